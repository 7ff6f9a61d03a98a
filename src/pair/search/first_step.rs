//! Whether two inputs can give the same output after the same past. If not, the delay is 0.
//!
//! Only the constant coefficient matters here, and so only the entries that its terms read. Those
//! entries are *tried*: we tabulate the output for every value of them. Any other entry of the
//! latest input is *linear*, and is removed by elimination.
//!
//! Take `y_t = (x_t[0], x_t[1] + x_t[0]·x_(t−9)[1])` over GF(2). The entry `x_t[1]` is linear, and
//! eliminating it uses up the second output. The first output remains, and we tabulate it on the
//! four values of `x_t[0]` and `x_(t−9)[1]`.

use std::collections::BTreeSet;

use super::{Columns, preimages::Preimages};
use crate::{
    algebra::{Echelon, Field, Matrix},
    pair::Collision,
    stream::{Factor, Lookup},
    wiped::Wiped,
};

/// The inverse of an equation with delay 0.
pub(super) struct FirstStep {
    field: Field,
    l: usize,
    /// The entries that are tried: first `tried_now` of the latest input, and then those of the past.
    tried: Vec<Factor>,
    tried_now: usize,
    /// The entries of the latest input that no term reads.
    linear: Vec<usize>,
    /// Two matrices that split an output symbol into two parts. The output times the first matrix
    /// does not depend on the linear entries. The output times the second matrix is the linear
    /// entries, plus a function of the tried entries.
    combinations: [Matrix; 2],
    /// The table of both parts of the output for each value of the tried entries, with the linear
    /// entries at zero.
    preimages: Preimages,
}

impl FirstStep {
    /// Returns the inverse if the equation has delay 0, and otherwise a collision of one symbol.
    /// The error is `None` if the terms read too many entries for the question to be decided.
    pub(super) fn search(
        columns: &Columns,
        latest: &Matrix,
    ) -> Result<Self, Option<Box<Collision>>> {
        // If the terms read too many entries, we keep only the combinations of outputs in which the
        // oldest terms cancel, and try again. Those combinations may be enough to determine the
        // input.
        let terms = 0..columns.monomials.len() - columns.l;
        let lag_of = |term: usize| columns.monomials[term].iter().map(|factor| factor.lag).max();
        let mut outputs = Matrix::unit(columns.field, latest.rows());
        let mut is_whole = true;
        loop {
            let coefficient = outputs.times(latest);
            let in_use =
                Vec::from_iter(terms.clone().filter(|&term| !coefficient.is_zero_column(term)));
            let tried =
                BTreeSet::from_iter(in_use.iter().flat_map(|&term| &columns.monomials[term]));
            if columns.field.points(tried.len()).is_some() {
                let tried = tried.into_iter().copied().collect();
                // Two inputs that agree in only some combinations of the outputs may differ in the
                // others, so they are no collision.
                return Self::on(columns, &outputs, latest, tried)
                    .map_err(|it| is_whole.then_some(it));
            }
            let oldest = in_use.iter().map(|&term| lag_of(term)).max().flatten();
            let dropped = Vec::from_iter(in_use.into_iter().filter(|&term| lag_of(term) == oldest));
            outputs = eliminate(&coefficient.columns(&dropped)).free.times(&outputs);
            is_whole = false;
        }
    }

    /// Searches the combinations of output entries that are the rows of `outputs`. The terms in
    /// those combinations read only the entries in `tried`, which is in ascending order.
    fn on(
        columns: &Columns,
        outputs: &Matrix,
        latest: &Matrix,
        tried: Vec<Factor>,
    ) -> Result<Self, Box<Collision>> {
        let &Columns { field, l, lag, .. } = columns;
        let linear =
            Vec::from_iter((0..l).filter(|&entry| !tried.contains(&Factor { lag: 0, entry })));
        let linear_columns = Vec::from_iter(linear.iter().map(|entry| latest.cols() - l + entry));
        let of_linear = outputs.times(&latest.columns(&linear_columns));
        let Eliminated { free, solving: Some(solving) } = eliminate(&of_linear) else {
            let kernel = eliminate(&of_linear.transpose()).free;
            let mut collision = Collision::of_zeros(field, l, 0, 1);
            for (j, &entry) in linear.iter().enumerate() {
                collision.second.set(0, entry, kernel.at(0, j));
            }
            return Err(Box::new(collision));
        };

        let combinations = [free, solving].map(|rows| rows.times(outputs));
        let table =
            columns.tabulate(&tried, &combinations.each_ref().map(|rows| rows.times(latest)));
        let tried_now = l - linear.len();
        let inputs = (field.order() as usize).pow(tried_now as u32);
        let preimages = Preimages::new(table, inputs, field.words(combinations[0].rows()));
        let combinations = combinations.map(|rows| rows.transpose());
        let step = Self { field, l, tried, tried_now, linear, combinations, preimages };

        let mut rows = 0..step.preimages.table.len();
        let Some(equal) = rows.find_map(|row| Some([row, step.preimages.after(row)?])) else {
            return Ok(step);
        };
        let mut collision = Collision::of_zeros(field, l, lag, 1);
        for (factor, digit) in step.tried.iter().zip(field.digits_of(equal[0])).skip(tried_now) {
            collision.past.set(factor.lag - 1, factor.entry, digit);
        }
        let (mut symbol, zeros) =
            (Wiped::zeroed(l), field.zero_vector(step.combinations[1].cols()));
        for (input, row) in [&mut collision.first, &mut collision.second].into_iter().zip(equal) {
            step.write_symbol(row, zeros.clone(), &mut symbol);
            field.pack(&symbol, input.row_mut(0));
        }
        Err(Box::new(collision))
    }

    /// Writes an input symbol. Its tried entries are those of this `row` of the table. Its linear
    /// entries are chosen so that the second part of the output equals `sums`.
    fn write_symbol(&self, row: usize, mut sums: Wiped<u64>, symbol: &mut [u8]) {
        let field = self.field;
        for (factor, digit) in self.tried[..self.tried_now].iter().zip(field.digits_of(row)) {
            symbol[factor.entry] = digit;
        }
        let of_tried = &self.preimages.table.row(row)[field.words(self.combinations[0].cols())..];
        field.add_scaled(&mut sums, field.neg(1), of_tried);
        for (j, &entry) in self.linear.iter().enumerate() {
            symbol[entry] = field.get(&sums, j);
        }
    }
}

impl Lookup for FirstStep {
    fn find(&self, output: &[u8], recent: &[u8], message: &mut [u8]) -> bool {
        let (field, output) = (self.field, self.field.vector(output));
        let [free, sums] = self.combinations.each_ref().map(|combinations| {
            let mut part = field.zero_vector(combinations.cols());
            combinations.add_row_product(&mut part, &output);
            part
        });
        let read = self.tried[self.tried_now..].iter();
        let past =
            field.number_of(read.map(|factor| recent[(factor.lag - 1) * self.l + factor.entry]));
        let Some(row) = self.preimages.first(past, &free) else { return false };
        self.write_symbol(row, sums, message);
        true
    }
}

/// What elimination finds about the rows of a matrix. Each row of these two matrices holds the
/// factors of one combination of those rows. Where there is no such combination, the matrix has a
/// single row of zeros.
struct Eliminated {
    /// A basis of the combinations that give zero.
    free: Matrix,
    /// The combinations that give each unit vector, if the columns are independent.
    solving: Option<Matrix>,
}

fn eliminate(matrix: &Matrix) -> Eliminated {
    let (field, rows, cols) = (matrix.field(), matrix.rows(), matrix.cols());
    let mut echelon = Echelon::new(field, cols, field.words(rows));
    let (mut free, mut free_rows) = (Matrix::zero(field, rows, rows), 0);
    for i in 0..rows {
        let (head, tail) = echelon.candidate();
        head.copy_from_slice(matrix.row(i));
        tail.fill(0);
        field.set(tail, i, 1);
        match echelon.reduce() {
            Some(pivot) => echelon.keep(pivot),
            None => {
                free.row_mut(free_rows).copy_from_slice(echelon.candidate().1);
                free_rows += 1;
            }
        }
    }
    let solving = (echelon.rank() == cols).then(|| {
        let mut solving = Matrix::zero(field, cols.max(1), rows);
        for j in 0..cols {
            solving.row_mut(j).copy_from_slice(echelon.solve(j).expect("the rank is full"));
        }
        solving
    });
    Eliminated { free: free.block(0..free_rows.max(1), 0..rows), solving }
}
