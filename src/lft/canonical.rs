//! Minimality, equivalence, the canonical form and the size of a class. All follow from the
//! observability matrix `[C; CA; CA²; …]`, which the paper calls the diagnostic matrix. It maps a
//! state to the outputs that follow with no input, so its first independent rows serve as a
//! canonical state.

use super::Lft;
use crate::{
    algebra::{Count, Echelon, Matrix, independent_tuples, scale, simd},
    error::Result,
    watch,
};

impl Lft {
    /// The diagnostic matrix `[C; CA; …; CA^(n−1)]`. Its rank is [`minimal_size`](Self::minimal_size).
    ///
    /// # Errors
    /// If it would have more than 2^28 entries. Every key's has fewer.
    pub fn diagnostic_matrix(&self) -> Result<Matrix> {
        let (m, n) = (self.m(), self.n());
        Matrix::check_size(m * n, n)?;
        let mut diagnostic = Matrix::zero(self.field(), m * n, n);
        let mut block = self.c.clone();
        for power in 0..n {
            diagnostic.paste(power * m, 0, &block);
            block = block.times(&self.a);
        }
        Ok(diagnostic)
    }

    /// The size of the smallest equivalent transducer: the rank of the diagnostic matrix.
    pub fn minimal_size(&self) -> usize {
        diagnostic_rank(&self.a, &self.c)
    }

    /// Whether no two states act alike. This is observability; it does not imply reachability.
    pub fn is_minimal(&self) -> bool {
        self.minimal_size() == self.n()
    }

    /// Whether some input leads from the zero state to every state.
    pub fn is_reachable(&self) -> bool {
        diagnostic_rank(&self.a.transpose(), &self.b.transpose()) == self.n()
    }

    /// The smallest transducer with this one's outputs from the zero state: the canonical form of
    /// the states that input can reach. It is the one reachable class with this transfer function.
    pub fn reachable_part(&self) -> Self {
        // What input can reach is what the dual's output can show.
        self.dual().canonical().dual().canonical()
    }

    fn dual(&self) -> Self {
        let [a, b, c, d] = [&self.a, &self.c, &self.b, &self.d].map(Matrix::transpose);
        Self { a, b, c, d }
    }

    /// The one canonical transducer that is equivalent to this one. It is minimal.
    pub fn canonical(&self) -> Self {
        self.canonical_with_state_map().0
    }

    /// Whether this transducer is its own canonical form.
    pub fn is_canonical(&self) -> bool {
        let (field, m, n) = (self.field(), self.m(), self.n());
        // From the top, each row of [C; A] is the next unit vector, or a combination of those before.
        let rank = (0..m + n).try_fold(0, |rank, index| {
            let row = match index.checked_sub(m) {
                None => self.c.row(index),
                Some(state) if state < rank => self.a.row(state),
                Some(_) => return None,
            };
            match field.last_nonzero(row).filter(|&last| last >= rank) {
                None => Some(rank),
                Some(last) => (last == rank
                    && field.first_nonzero(row) == Some(rank)
                    && field.get(row, rank) == 1)
                    .then_some(rank + 1),
            }
        });
        rank == Some(n)
    }

    /// Whether each state of either transducer acts like some state of the other.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        self.d == other.d && self.canonical() == other.canonical()
    }

    /// How many transducers of this size are equivalent to this one: the paper's `EquivClassSize`.
    ///
    /// The count has about `n² log2 q` bits. Where its magnitude is enough,
    /// [`class_size_log2`](Self::class_size_log2) is quicker.
    pub fn class_size(&self) -> Count {
        let (q, n, rank) = (self.q(), self.n(), self.minimal_size());
        Count(scale(&independent_tuples(q, n, rank), q, (n + self.l()) * (n - rank)))
    }

    /// The base-2 logarithm of [`class_size`](Self::class_size).
    pub fn class_size_log2(&self) -> f64 {
        class_size_log2(self.q(), self.l(), self.n(), self.minimal_size())
    }

    /// The canonical form, and the matrix T that takes a state to the one that acts like it there.
    pub(crate) fn canonical_with_state_map(&self) -> (Self, Matrix) {
        let (field, m, n) = (self.field(), self.m(), self.n());
        // A tail says which combination of kept rows has been added to its head. So the
        // coordinates of each row read, in the kept rows, are the next row of [C'; A'].
        let mut coordinates = Matrix::zero(field, m + n, n);
        let mut rows = DiagnosticRows::new(&self.a, &self.c, field.words(n));
        while let Some(index) = rows.offer_next() {
            let rank = rows.echelon.rank();
            let (head, tail) = rows.echelon.candidate();
            rows.kept.row_mut(rank).copy_from_slice(head);
            tail.fill(0);
            let pivot = rows.echelon.reduce();
            let tail = rows.echelon.candidate().1;
            if let Some(pivot) = pivot {
                field.set(tail, rank, 1);
                rows.echelon.keep(pivot);
                coordinates.set(index, rank, 1);
            } else {
                field.add_scaled(coordinates.row_mut(index), field.neg(1), tail);
            }
        }
        let rank = rows.echelon.rank();
        let state_map = rows.kept.block(0..rank, 0..n);
        let canonical = Self {
            a: coordinates.block(m..m + rank, 0..rank),
            b: state_map.times(&self.b),
            c: coordinates.block(0..m, 0..rank),
            d: self.d.clone(),
        };
        (canonical, state_map)
    }
}

/// log2 of `∏_{i<rank} (q^n − q^i) · q^((n+l)(n−rank))`.
pub(crate) fn class_size_log2(q: u32, l: usize, n: usize, rank: usize) -> f64 {
    let q = f64::from(q);
    let shortfall: f64 = (0..rank).map(|i| (1.0 - q.powi(i as i32 - n as i32)).log2()).sum();
    (n * rank + (n + l) * (n - rank)) as f64 * q.log2() + shortfall
}

fn diagnostic_rank(a: &Matrix, c: &Matrix) -> usize {
    if let Some(rank) = simd::diagnostic_rank(a, c) {
        return rank;
    }
    let mut rows = DiagnosticRows::new(a, c, 0);
    while rows.offer_next().is_some() {
        if let Some(pivot) = rows.echelon.reduce() {
            if rows.echelon.rank() + 1 == a.rows() {
                return a.rows();
            }
            // The reduced row leads to the same span, and its zeros make the product cheaper.
            rows.kept.row_mut(rows.echelon.rank()).copy_from_slice(rows.echelon.candidate().0);
            rows.echelon.keep(pivot);
        }
    }
    rows.echelon.rank()
}

/// Reads the diagnostic matrix from the top, leaving out what follows a dependent row: if `c` is
/// dependent, so is `cA`. The rows read are those of C, then each kept row times A.
struct DiagnosticRows<'a> {
    a: &'a Matrix,
    c: &'a Matrix,
    /// The kept rows, which the caller writes, and room for one more.
    kept: Matrix,
    echelon: Echelon,
    read: usize,
}

impl<'a> DiagnosticRows<'a> {
    fn new(a: &'a Matrix, c: &'a Matrix, tail_words: usize) -> Self {
        let (field, n) = (a.field(), a.rows());
        Self {
            a,
            c,
            kept: Matrix::zero(field, n + 1, n),
            echelon: Echelon::new(field, n, tail_words),
            read: 0,
        }
    }

    /// Makes the next row the echelon's candidate, and returns its number.
    fn offer_next(&mut self) -> Option<usize> {
        let (index, rank) = (self.read, self.echelon.rank());
        watch::step(rank, self.a.rows());
        let head = self.echelon.candidate().0;
        match index.checked_sub(self.c.rows()) {
            None => head.copy_from_slice(self.c.row(index)),
            Some(parent) if parent < rank => {
                head.fill(0);
                self.a.add_row_product(head, self.kept.row(parent));
            }
            Some(_) => return None,
        }
        self.read += 1;
        Some(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{algebra::Field, random::Seed};

    #[test]
    fn the_diagnostic_rank_is_the_same_on_every_path() {
        let (field, mut draws, mut ranks) =
            (Field::new(2).unwrap(), Seed::from_text("panels").draws(0), vec![]);
        for (n, m) in
            [65, 127, 128, 131, 257].into_iter().flat_map(|n| [3, 8, 9, 70].map(|m| (n, m)))
        {
            // States from `seen` on cannot be observed, until a change of basis mixes them in.
            for (seen, sparseness) in [(n, 0), (n, 6), (n - 1, 0), (n / 2, 0), (n / 2, 4), (0, 0)] {
                let [mut a, mut c] = [n, m].map(|rows| Matrix::zero(field, rows, n));
                for (matrix, rows) in [(&mut a, n), (&mut c, m)] {
                    for (i, j) in (0..rows).flat_map(|i| (0..seen).map(move |j| (i, j))) {
                        matrix.set(i, j, draws.one_in_power(field, 1 + sparseness).into());
                    }
                }
                let basis = draws.full_rank_matrix(field, n, n);
                let mixed = (basis.inverse().unwrap().times(&a).times(&basis), c.times(&basis));
                ranks.clear();
                simd::on_every_path(|| {
                    ranks.extend([diagnostic_rank(&a, &c), diagnostic_rank(&mixed.0, &mixed.1)])
                });
                assert!(
                    ranks.iter().all(|&rank| rank == ranks[0] && rank <= seen),
                    "n={n}, m={m}: {ranks:?}"
                );
            }
        }
    }
}
