//! Works out the shapes of an object's matrices. Octave and MATLAB flatten a matrix with one row or
//! column, so a shape may have to be inferred from the other matrices.

use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    format::{read::json::Members, schema::*},
};

/// The entries in an input symbol and in an output symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lengths {
    pub(super) l: usize,
    pub(super) m: usize,
}

impl Members<'_> {
    /// l and m for A, B, C and D, which has n states.
    pub(super) fn system_lengths(&self, n: usize) -> Result<Lengths> {
        let (b, c) = (self.array(B)?, self.array(C)?);
        let others_fit = |Lengths { l, m }| b.fits(&[n, l]) && c.fits(&[m, n]);
        let candidates = self.candidates(D, |Lengths { l, m }| vec![m, l], others_fit)?;
        self.only_candidate(D, &candidates)
    }

    /// l and m for lists of coefficients, and any past that goes with them. `terms` counts any that are given.
    pub(super) fn coefficient_lengths(
        &self,
        others: &[&str],
        terms: Option<usize>,
    ) -> Result<Lengths> {
        let inputs = self.array(INPUTS)?;
        let others =
            others.iter().filter(|name| self.has(name)).map(|&name| Ok((name, self.array(name)?)));
        let others = others.collect::<Result<Vec<_>>>()?;
        let others_fit = |Lengths { l, m }| {
            others.iter().all(|(name, array)| {
                let cols = match *name {
                    OUTPUTS | PAST_OUTPUTS => m,
                    PRODUCTS => terms.unwrap_or(l),
                    _ => l,
                };
                let shape = [m, cols];
                array.fits(&array.list_of(&shape[3 - array.depth..]))
            })
        };
        let mut candidates =
            self.candidates(INPUTS, |Lengths { l, m }| inputs.list_of(&[m, l]), others_fit)?;

        // A cell array keeps the outermost list, so that reading is by far the likeliest.
        let (count, several) = (inputs.written_shape().first().copied(), candidates.len() > 1);
        narrow(&mut candidates, |&Lengths { l, m }| Some(inputs.list_of(&[m, l])[0]) == count);
        let Lengths { l, m } = self.only_candidate(INPUTS, &candidates)?;
        if several {
            self.warnings.borrow_mut().push(format!("{INPUTS} is flattened, and is read as a list of {m}×{l} matrices; give l and m to be sure"));
        }
        Ok(Lengths { l, m })
    }

    /// The matrix `name`: as it is written, or in this shape if it is flattened.
    pub(super) fn matrix(
        &self,
        name: &str,
        field: Field,
        rows: usize,
        cols: usize,
    ) -> Result<Matrix> {
        let shape = self.settled_shape(name, field, vec![rows, cols])?;
        Ok(self.array(name)?.matrix(field, 0, shape[0], shape[1]))
    }

    /// The matrix `name`, with rows of this length.
    pub(super) fn rows(&self, name: &str, field: Field, cols: usize) -> Result<Matrix> {
        self.matrix(name, field, self.array(name)?.list_of(&[cols])[0], cols)
    }

    /// The list of matrices `name`: as they are written, or in this shape if they are flattened.
    pub(super) fn matrix_list(
        &self,
        name: &str,
        field: Field,
        rows: usize,
        cols: usize,
    ) -> Result<Vec<Matrix>> {
        let array = self.array(name)?;
        let shape = self.settled_shape(name, field, array.list_of(&[rows, cols]))?;
        Ok((0..shape[0]).map(|index| array.matrix(field, index, shape[1], shape[2])).collect())
    }

    fn settled_shape(&self, name: &str, field: Field, expected: Vec<usize>) -> Result<Vec<usize>> {
        let array = self.array(name)?;
        if let Some(position) = field.first_outside(&array.entries) {
            // A pair and its halves have no q of their own, but take that of the pair's key.
            let is_of_a_pair = self.has(LINEAR) || !self.is_outermost();
            let hint = if self.has(Q) || is_of_a_pair || !field.is_binary() {
                ""
            } else {
                "; q is missing, and so taken to be 2"
            };
            return Err(self
                .wrong(name, format!("{}{hint}", field.outside(array.describe_entry(position)))));
        }
        match array.written_shape() {
            written if written.len() == array.depth => Ok(written),
            _ if array.fits(&expected) => Ok(expected),
            written if written == [0] => Ok(vec![0; array.depth]),
            _ => Err(self.flattened(name, "does not fit the other shapes")),
        }
    }

    /// The values of l and m that the array `name` allows, narrowed by the other arrays and then by
    /// the members l and m. Where those allow none, their own checks will say so.
    fn candidates(
        &self,
        name: &str,
        shape: impl Fn(Lengths) -> Vec<usize>,
        others_fit: impl Fn(Lengths) -> bool,
    ) -> Result<Vec<Lengths>> {
        let array = self.array(name)?;
        let lengths = [array.written_shape(), vec![1]].concat();
        if let [.., m, l, _] = lengths[..]
            && lengths.len() > array.depth
        {
            return Ok(vec![Lengths { l, m }]);
        }
        let all = lengths.iter().flat_map(|&l| lengths.iter().map(move |&m| Lengths { l, m }));
        let mut candidates: Vec<Lengths> = all
            .filter(|&candidate| candidate.l * candidate.m > 0 && array.fits(&shape(candidate)))
            .collect();
        candidates.sort_unstable();
        candidates.dedup();
        let (l, m) = (self.size(L)?, self.size(M)?);
        narrow(&mut candidates, |&candidate| others_fit(candidate));
        narrow(&mut candidates, |candidate| {
            l.is_none_or(|l| l == candidate.l) && m.is_none_or(|m| m == candidate.m)
        });
        Ok(candidates)
    }

    fn only_candidate(&self, name: &str, candidates: &[Lengths]) -> Result<Lengths> {
        match *candidates {
            [] => Ok(Lengths { l: 0, m: 0 }),
            [only] => Ok(only),
            _ => Err(self.flattened(
                name,
                "the other shapes do not settle whether it holds rows or columns",
            )),
        }
    }

    fn flattened(&self, name: &str, fault: &str) -> Error {
        self.wrong(name, format!(
            "{name} is flattened, as Octave and MATLAB write a matrix with one row or column, and {fault}; \
             give l and m, or write each matrix as a list of rows"
        ))
    }
}

/// Keeps the candidates that pass, unless none does.
fn narrow(candidates: &mut Vec<Lengths>, passes: impl Fn(&Lengths) -> bool) {
    if candidates.iter().any(&passes) {
        candidates.retain(passes);
    }
}
