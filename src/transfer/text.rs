//! A whole transfer function from the texts of its entries.

use super::{
    EntryText, TransferFunction,
    expression::{Doubts, Fault, evaluate},
    ratio::{Arithmetic, Ratio},
};
use crate::{
    algebra::{Field, Polynomial},
    error::{Error, Result},
    watch,
};

/// The texts of a transfer function's entries, and of any denominator.
pub(crate) struct TransferText {
    pub(crate) rows: Vec<Vec<EntryText>>,
    pub(crate) denominator: Option<EntryText>,
}

/// Which of those texts is meant.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Entry { row: usize, col: usize },
    Denominator,
}

impl TransferFunction {
    /// The matrix with these rows over GF(`q`), divided by any `denominator`.
    ///
    /// An entry is made of `+ - * /`, `^` or `**`, round brackets, integers below the field's
    /// characteristic, `z` or `D`, and `a` for the root of Conway's polynomial. `2z` is `2*z`.
    /// Pasted signs such as `−`, `·`, `α` and the raised digit of `z²` are read too.
    /// Both `z` and `D` are the delay, also where a paper means the field's generator by `z`.
    ///
    /// # Errors
    /// If the rows are ragged, an entry cannot be read or has a pole at z = 0, or a size is past the
    /// [`limits`](crate::limits). The message has the place and the cause.
    pub fn from_text<T: AsRef<str>>(
        q: u32,
        rows: &[impl AsRef<[T]>],
        denominator: Option<&str>,
    ) -> Result<Self> {
        let text = TransferText::new(rows, denominator);
        Ok(text.read(Field::new(q)?, true, |_, _, error| error)?.0)
    }
}

impl TransferText {
    pub(crate) fn new<T: AsRef<str>>(rows: &[impl AsRef<[T]>], denominator: Option<&str>) -> Self {
        let entry = |text: &str| EntryText::from_iter(text.chars());
        let row = |row: &[T]| row.iter().map(|text| entry(text.as_ref())).collect();
        Self {
            rows: rows.iter().map(|it| row(it.as_ref())).collect(),
            denominator: denominator.map(entry),
        }
    }

    /// The function and the warnings about it. `place` may add to an error in one of the texts, and is
    /// told the index of the character.
    pub(crate) fn read(
        &self,
        field: Field,
        is_q_given: bool,
        place: impl Fn(Part, usize, Error) -> Error,
    ) -> Result<(TransferFunction, Vec<String>)> {
        let (l, m) = (self.rows.first().map_or(0, Vec::len), self.rows.len());
        if let Some(i) = self.rows.iter().position(|row| row.len() != l) {
            let len = self.rows[i].len();
            return Err(Error::argument(format!(
                "transfer, row {} has length {len}, but the first has {l}; the matrix is ragged",
                i + 1
            )));
        }
        let arithmetic = Arithmetic::new(field, l, m)?;
        let blame =
            |part: Part, Fault { index, error }| place(part, index, error.within(part.at(index)));
        let (mut first_minus, mut first_gap, mut first_d, mut has_z) = (None, None, None, false);
        let mut value_of = |part: Part, text: &EntryText| -> Result<Ratio> {
            let (value, Doubts { minus, gap }) =
                evaluate(text, &arithmetic).map_err(|fault| blame(part, fault))?;
            first_minus = first_minus.or(minus.map(|index| (part, index)));
            first_gap = first_gap.or(gap.map(|index| (part, index)));
            first_d = first_d.or(text.0.iter().position(|&it| it == b'D').map(|it| (part, it)));
            has_z |= text.0.contains(&b'z');
            Ok(value)
        };
        let scale = match &self.denominator {
            None => arithmetic.monomial(1, 0),
            Some(text) => arithmetic
                .reciprocal(value_of(Part::Denominator, text)?)
                .map_err(|error| blame(Part::Denominator, Fault { index: 0, error }))?,
        };

        let (mut entries, mut common) = (Vec::with_capacity(l * m), Polynomial::one(field));
        for (row, col) in (0..m).flat_map(|row| (0..l).map(move |col| (row, col))) {
            watch::step(entries.len(), l * m);
            let entry = value_of(Part::Entry { row, col }, &self.rows[row][col])?;
            let entry = arithmetic.in_lowest_terms(entry)?;
            common = arithmetic.lcm(&common, &entry.denominator)?;
            entries.push(entry);
        }
        let numerators = entries.into_iter().map(|entry| {
            let entry = arithmetic.numerator(&arithmetic.over(entry, &common)?);
            arithmetic.times(&entry, &arithmetic.numerator(&scale), 0)
        });
        let numerators = numerators.collect::<Result<_>>()?;
        let denominator = arithmetic.times(&common, &scale.denominator, 0)?;

        let doubts = [
            (
                first_minus.filter(|_| !is_q_given),
                "there is a minus, but no q is given, so it is read over GF(2), where a minus is a plus; give q",
            ),
            (
                first_gap,
                "the gap before this looks like the start of another entry, but the text is read as one; give each entry a text of its own, or close the gap",
            ),
            (
                first_d.filter(|_| has_z),
                "this is D, but z is used too, and both are read as the delay; use one of them, and write a for the field's generator",
            ),
        ];
        let warnings = doubts.into_iter().filter_map(|(first, doubt)| {
            first.map(|(part, index)| format!("{}: {doubt}", part.at(index)))
        });
        Ok((TransferFunction::cancelled(field, l, numerators, denominator)?, warnings.collect()))
    }
}

impl Part {
    /// Names the character with this index.
    fn at(self, index: usize) -> String {
        match self {
            Self::Entry { row, col } => {
                format!("transfer, row {}, entry {}, character {}", row + 1, col + 1, index + 1)
            }
            Self::Denominator => format!("denominator, character {}", index + 1),
        }
    }
}
