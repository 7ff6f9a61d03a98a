//! Each lane's delay, by Silverman's structure algorithm, which `lft/structure.rs` explains.

use fearless_simd::prelude::*;

use crate::algebra::simd::Lanes;

/// The rows `[d | c]` of the algorithm.
pub(super) struct Structure<V> {
    /// For each column of d, the row with its pivot there. It is zero until one is found.
    pivots: Vec<StructureRow<V>>,
    /// The c of the rows whose d became zero: in the last step, and in this one.
    waiting: Vec<V>,
    next: Vec<V>,
}

#[derive(Clone, Copy)]
struct StructureRow<V> {
    d: V,
    c: V,
}

impl<V> Structure<V> {
    pub(super) fn new() -> Self {
        Self { pivots: vec![], waiting: vec![], next: vec![] }
    }

    /// The delays, and the mask of the lanes that have one.
    #[inline(always)]
    pub(super) fn delays<S: Simd>(&mut self, l: usize, [a, b, c, d]: [&[V]; 4]) -> (V, V::Mask)
    where
        V: Lanes<S>,
    {
        let (Self { pivots, waiting, next }, zero) = (self, V::zero(d[0].token()));
        pivots.clear();
        pivots.resize(l, StructureRow { d: zero, c: zero });
        next.clear();
        for (&d, &c) in d.iter().zip(c) {
            push_to_first_gap(next, eliminate(pivots, StructureRow { d, c }));
        }
        let (mut delays, mut step) = (zero, 0);
        loop {
            let mut unfinished = !zero.is_zero();
            for pivot in pivots.iter() {
                unfinished |= pivot.d.is_zero();
            }
            std::mem::swap(waiting, next);
            next.clear();
            let first = waiting.first().copied().unwrap_or(zero);
            if step == a.len() || first.only(unfinished).is_zero().all_true() {
                return (delays, !unfinished);
            }
            for &row in waiting.iter() {
                let row = row.only(unfinished);
                if row.is_zero().any_false() {
                    let ([d], [c]) = (V::each_times([row], b), V::each_times([row], a));
                    push_to_first_gap(next, eliminate(pivots, StructureRow { d, c }));
                }
            }
            (delays, step) = (delays.count(unfinished), step + 1);
        }
    }
}

/// Reduces a row by the pivots, column by column. Where a column has no pivot yet, the row
/// becomes it and so reduces to zero. Returns what is left of c.
#[inline(always)]
fn eliminate<S: Simd, V: Lanes<S>>(
    pivots: &mut [StructureRow<V>],
    StructureRow { mut d, mut c }: StructureRow<V>,
) -> V {
    let mut column = V::one(d.token());
    for pivot in pivots {
        let (in_column, takes_place) = (d.has(column), (d & !pivot.d).has(column));
        *pivot =
            StructureRow { d: pivot.d | d.only(takes_place), c: pivot.c | c.only(takes_place) };
        (d, c) = (d ^ pivot.d.only(in_column), c ^ pivot.c.only(in_column));
        column += column;
    }
    c
}

/// Keeps each lane's rows at the front, so that the list is only as long as the longest needs.
#[inline(always)]
fn push_to_first_gap<S: Simd, V: Lanes<S>>(rows: &mut Vec<V>, mut row: V) {
    for slot in rows.iter_mut() {
        let moved = row.only(slot.is_zero());
        (*slot, row) = (*slot | moved, row ^ moved);
    }
    if row.is_zero().any_false() {
        rows.push(row);
    }
}
