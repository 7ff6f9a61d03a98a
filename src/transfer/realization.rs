//! From a transfer function to the one reachable transducer that has it.

use super::TransferFunction;
use crate::{
    algebra::{Field, Polynomial, Vector},
    error::{Error, Result},
    lft::Lft,
    limits::MAX_STATES,
    watch,
    wiped::Wiped,
};

impl TransferFunction {
    /// The smallest transducer with this transfer function. It is reachable and canonical.
    ///
    /// # Errors
    /// If it would have too many states.
    pub fn to_lft(&self) -> Result<Lft> {
        let (field, l, m, degree) = (self.field, self.l, self.m(), self.degree());
        // Reading (i, j) is row i of [H_(j+1) … H_(j+degree)], which is row i of CA^j times
        // [B AB …]. Taken in the order of the diagnostic matrix, the independent ones are the states.
        let series = self.series(2 * degree + 2);
        let mut readings = Vec::from_iter((0..m).map(|output| (output, 0)));
        let mut basis = Basis::new(field, degree * l, MAX_STATES.min(degree * l.min(m)));
        // The rows of [C; A].
        let mut coordinates = Vec::new();
        while let Some(&(output, steps)) = readings.get(coordinates.len()) {
            let rank = basis.rows.len();
            watch::step(rank, basis.room);
            coordinates.push(basis.express(&series[output][(steps + 1) * l..][..degree * l])?);
            readings.extend((basis.rows.len() > rank).then_some((output, steps + 1)));
        }

        let n = basis.rows.len();
        let mut lft = Lft::zero(field, l, m, n);
        for (index, (row, &(output, steps))) in coordinates.iter().zip(&readings).enumerate() {
            // A reading of H_0 is a row of D, and a state's first block its row of B.
            let (left, right, i) = match index.checked_sub(m) {
                None => (&mut lft.c, &mut lft.d, index),
                Some(state) => (&mut lft.a, &mut lft.b, state),
            };
            left.row_mut(i).copy_from_slice(&row[..field.words(n)]);
            field.pack(&series[output][steps * l..][..l], right.row_mut(i));
        }
        Ok(lft)
    }

    /// For each i: row i of `H_0, H_1, …`, end to end, for `len` terms.
    fn series(&self, len: usize) -> Vec<Wiped<u8>> {
        let field = self.field;
        // Long division from the constant term up gives 1 / denominator.
        let (mut rest, mut reciprocal) = (Polynomial::one(field), Wiped::zeroed(len));
        for (degree, term) in reciprocal.iter_mut().enumerate() {
            *term = rest.coefficient(degree);
            rest.add_multiple(field.neg(*term), degree, &self.denominator);
        }
        let reciprocal = Polynomial::new(field, &reciprocal);
        let row = |(done, entries): (usize, &[Polynomial])| {
            watch::slow_step(done, self.m());
            let entries = Vec::from_iter(entries.iter().map(|entry| entry.times(&reciprocal)));
            (0..len).flat_map(|t| entries.iter().map(move |entry| entry.coefficient(t))).collect()
        };
        self.entries.chunks(self.l).enumerate().map(row).collect()
    }
}

/// Elimination on rows that can be far longer than they are many. An `Echelon` has a row for every
/// column, which would not fit in memory.
struct Basis {
    field: Field,
    head_words: usize,
    /// The most rows that there can be.
    room: usize,
    /// Each has a pivot with a 1, and then a tail: the combination of kept readings that it is.
    rows: Vec<(usize, Vector)>,
}

impl Basis {
    fn new(field: Field, cols: usize, room: usize) -> Self {
        Self { field, head_words: field.words(cols), room, rows: Vec::new() }
    }

    /// The coordinates of a reading in the kept ones. If it is independent, it is kept first.
    fn express(&mut self, reading: &[u8]) -> Result<Vector> {
        let (field, head_words, rank) = (self.field, self.head_words, self.rows.len());
        let mut row = Vector::zeroed(head_words + field.words(self.room));
        field.pack(reading, &mut row);
        for (pivot, earlier) in &self.rows {
            let factor = field.neg(field.get(&row, *pivot));
            field.add_scaled(&mut row, factor, earlier);
        }
        let mut coordinates = field.zero_vector(self.room);
        match field.first_nonzero(&row[..head_words]) {
            None => field.add_scaled(&mut coordinates, field.neg(1), &row[head_words..]),
            Some(_) if rank == self.room => {
                return Err(Error::limit(format!(
                    "this transfer function needs more states than the limit of {MAX_STATES}; lower its degrees"
                )));
            }
            Some(pivot) => {
                field.set(&mut coordinates, rank, 1);
                field.set(&mut row[head_words..], rank, 1);
                let inverse = field.inv(field.get(&row, pivot));
                field.scale(&mut row, inverse);
                self.rows.push((pivot, row));
            }
        }
        Ok(coordinates)
    }
}
