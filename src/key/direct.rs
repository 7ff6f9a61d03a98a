//! The sampler for a size with no least delay. It draws a uniform canonical transducer, and starts
//! again unless that is injective with delay τ.
//!
//! Read from the top, each row of a canonical `[C; A]` is the next unit vector, or a *dependent row*:
//! any combination of the unit vectors above it. There are m dependent rows. If `r_1 ≤ … ≤ r_m = n`
//! are the ranks at those rows, there are `q^(r_1 + … + r_m)` ways to fill them. So the ranks are
//! drawn with that weight, and the entries uniformly.

use crate::{
    algebra::{Field, Matrix},
    lft::{DelaySummary, Lft},
    params::SizedSpace,
    random::Draws,
    wiped::Wiped,
};

/// A uniform key with no least delay, and its delays. At least 28% of the attempts succeed.
pub(super) fn draw(space: &SizedSpace, draws: &mut Draws) -> (Lft, DelaySummary) {
    let SizedSpace { field, l, m, n, .. } = *space;
    loop {
        let (mut a, mut c) = (Matrix::zero(field, n, n), Matrix::zero(field, m, n));
        for (index, kind) in row_kinds(&draw_dependent_ranks(field, m, n, draws)).enumerate() {
            let row = if index < m { c.row_mut(index) } else { a.row_mut(index - m) };
            match kind {
                RowKind::Unit(rank) => field.set(row, rank, 1),
                RowKind::Dependent(rank) => draws.fill(field, row, rank),
            }
        }
        let (b, d) = (draws.matrix(field, n, l), draws.matrix(field, m, l));
        let lft = Lft { a, b, c, d };
        if let Some(delay) = lft.delays_within(space.max_delay()) {
            return (lft, delay);
        }
    }
}

/// The observability indices of a uniform canonical LFT of size n: the unit rows that each output has.
pub(super) fn draw_indices(field: Field, m: usize, n: usize, draws: &mut Draws) -> Wiped<usize> {
    let mut indices = Wiped::zeroed(m);
    let mut output_of_row: Wiped<usize> = (0..m).collect();
    for (index, kind) in row_kinds(&draw_dependent_ranks(field, m, n, draws)).enumerate() {
        if let RowKind::Unit(_) = kind {
            let output = output_of_row[index];
            indices[output] += 1;
            output_of_row.push(output);
        }
    }
    indices
}

/// The ranks at the dependent rows. The weight makes the gap `r_(j+1) − r_j` geometric with ratio `q^−j`.
fn draw_dependent_ranks(field: Field, m: usize, n: usize, draws: &mut Draws) -> Wiped<usize> {
    let mut ranks = Wiped::zeroed(m);
    loop {
        for j in 1..m {
            ranks[j] = ranks[j - 1];
            while draws.one_in_power(field, j) {
                ranks[j] += 1;
            }
        }
        if let Some(first) = n.checked_sub(ranks[m - 1]) {
            ranks.iter_mut().for_each(|rank| *rank += first);
            return ranks;
        }
    }
}

/// A row of `[C; A]`, with the rank of the rows above it.
enum RowKind {
    Unit(usize),
    Dependent(usize),
}

fn row_kinds(mut ranks: &[usize]) -> impl Iterator<Item = RowKind> {
    let mut rank = 0;
    std::iter::from_fn(move || {
        let (&next_rank, later) = ranks.split_first()?;
        if next_rank == rank {
            ranks = later;
            return Some(RowKind::Dependent(rank));
        }
        rank += 1;
        Some(RowKind::Unit(rank - 1))
    })
}
