//! Each lane's delay, by the structure algorithm of `lft/structure.rs`.

use crate::algebra::{Lane, Lanes};

/// The rows `[d | c]` of the algorithm.
pub(super) struct Structure<T, const N: usize> {
    /// For each column of d, the row with its pivot there. It is zero until one is found.
    pivots: Vec<Row<T, N>>,
    /// The c of the rows whose d became zero: in the last step, and in this one.
    waiting: Vec<Lanes<T, N>>,
    next: Vec<Lanes<T, N>>,
}

#[derive(Clone, Copy)]
struct Row<T, const N: usize> {
    d: Lanes<T, N>,
    c: Lanes<T, N>,
}

impl<T: Lane, const N: usize> Structure<T, N> {
    pub(super) fn new(l: usize) -> Self {
        Self {
            pivots: vec![Row { d: Lanes::zero(), c: Lanes::zero() }; l],
            waiting: vec![],
            next: vec![],
        }
    }

    /// The delays, and the mask of the lanes that have one.
    #[inline(always)]
    pub(super) fn delays(
        &mut self,
        [a, b, c, d]: [&[Lanes<T, N>]; 4],
    ) -> (Lanes<T, N>, Lanes<T, N>) {
        let Self { pivots, waiting, next } = self;
        pivots.fill(Row { d: Lanes::zero(), c: Lanes::zero() });
        next.clear();
        for (&d, &c) in d.iter().zip(c) {
            push_to_first_gap(next, eliminate(pivots, Row { d, c }));
        }
        let (mut delays, mut step) = (Lanes::zero(), 0);
        loop {
            let mut unfinished = Lanes::zero();
            for pivot in pivots.iter() {
                unfinished = unfinished | pivot.d.is_zero();
            }
            std::mem::swap(waiting, next);
            next.clear();
            if step == a.len() || !waiting.first().is_some_and(|&first| (first & unfinished).any())
            {
                return (delays, !unfinished);
            }
            for &row in waiting.iter() {
                let row = row & unfinished;
                if row.any() {
                    let one_step_later = Row { d: row.times(b), c: row.times(a) };
                    push_to_first_gap(next, eliminate(pivots, one_step_later));
                }
            }
            (delays, step) = (delays.count(unfinished), step + 1);
        }
    }
}

/// Reduces a row by the pivots, column by column. Where a column has no pivot yet, the row
/// becomes it and so reduces to zero. Returns what is left of c.
#[inline(always)]
fn eliminate<T: Lane, const N: usize>(
    pivots: &mut [Row<T, N>],
    Row { mut d, mut c }: Row<T, N>,
) -> Lanes<T, N> {
    for (column, pivot) in pivots.iter_mut().enumerate() {
        let column = Lanes::unit(column);
        let in_column = (d & column).equals(column);
        let takes_place = (d & !pivot.d & column).equals(column);
        *pivot = Row { d: pivot.d | (d & takes_place), c: pivot.c | (c & takes_place) };
        (d, c) = (d ^ (pivot.d & in_column), c ^ (pivot.c & in_column));
    }
    c
}

/// Keeps each lane's rows at the front, so that the list is only as long as the longest needs.
#[inline(always)]
fn push_to_first_gap<T: Lane, const N: usize>(rows: &mut Vec<Lanes<T, N>>, mut row: Lanes<T, N>) {
    for slot in rows.iter_mut() {
        let is_gap = slot.is_zero();
        (*slot, row) = (*slot | (row & is_gap), row & !is_gap);
    }
    if row.any() {
        rows.push(row);
    }
}
