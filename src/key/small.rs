//! The kernel of `delayed` for GF(2) with m and n up to 64, where every row is one word.
//!
//! It makes the same draws and gives the same key. It is quicker since it needs one buffer and not
//! a hundred, and seldom branches on an entry.

use super::direct;
use crate::{
    lft::Lft,
    params::Params,
    random::Draws,
    wiped::{Wiped, wipe},
};

/// The key that `delayed::draw` gives, if the parameters are small enough.
pub(super) fn draw(params: &Params, exponents: &[usize], draws: &mut Draws) -> Option<Lft> {
    let Params { field, l, m, n, .. } = *params;
    if !field.is_binary() || m.max(n) > 64 {
        return None;
    }
    let mut indices = direct::draw_indices(field, m, n - exponents.iter().sum::<usize>(), draws);
    let mut buffer = Wiped::zeroed(m * (n + 1) + 3 * m + 6 * n + 1);
    let mut rest = &mut buffer[..];
    let [numerator, constants, direction, c, d, a, b, kept, reduced, tails] =
        [m * (n + 1), m, n + 1, m, m, n, n, n, n, n]
            .map(|len| rest.split_off_mut(..len).unwrap_or_default());

    // Row i of N starts at i·(n + 1), with its constant term.
    draw_full_rank(constants, l, draws);
    for ((row, &constant), &index) in numerator.chunks_mut(n + 1).zip(&*constants).zip(&*indices) {
        draw_polynomial(&mut row[..=index], constant, l, draws);
    }
    draw_full_rank(&mut constants[..exponents.len()], l, draws);
    // No step of raising draws anything, so each direction can be drawn when it is needed.
    for (&constant, &exponent) in constants.iter().zip(exponents) {
        draw_polynomial(&mut direction[..exponent], constant, l, draws);
        (0..exponent)
            .for_each(|order| raise_exponent(numerator, &mut indices, &direction[..=order]));
    }

    // The observer form. Elimination turns [P(0) | states due now | N(0)] into [I | C | D].
    draw_full_rank(constants, m, draws);
    let mut first_state = 0;
    for (i, &index) in indices.iter().enumerate() {
        (c[i], d[i]) = (if index > 0 { 1 << first_state } else { 0 }, numerator[i * (n + 1)]);
        first_state += index;
    }
    for column in 0..m {
        let pivot =
            (column..m).find(|&i| constants[i] >> column & 1 == 1).expect("P(0) has full rank");
        [&mut *constants, &mut *c, &mut *d].into_iter().for_each(|rows| rows.swap(column, pivot));
        for i in (0..m).filter(|&i| i != column) {
            let mask = mask_of(constants[i] >> column);
            [&mut *constants, &mut *c, &mut *d]
                .into_iter()
                .for_each(|rows| rows[i] ^= rows[column] & mask);
        }
    }
    let states = indices
        .iter()
        .enumerate()
        .flat_map(|(i, &index)| (1..=index).map(move |j| (i, j, j < index)));
    for (state, (i, j, has_next)) in states.enumerate() {
        let p = draws.bits(m);
        a[state] = times(p, c) ^ if has_next { 2 << state } else { 0 };
        b[state] = times(p, d) ^ numerator[i * (n + 1) + j];
    }

    // The canonical form. The observer form is minimal, so n rows are kept.
    let (mut key, mut rank) = (Lft::zero(field, l, m, n), 0);
    for index in 0..m + n {
        let row = if index < m { c[index] } else { times(kept[index - m], a) };
        let (mut left, mut coordinates) = (row, 0);
        for (&earlier, &tail) in reduced[..rank].iter().zip(&*tails) {
            let mask = mask_of(left >> earlier.trailing_zeros());
            (left, coordinates) = (left ^ earlier & mask, coordinates ^ tail & mask);
        }
        if left != 0 {
            (kept[rank], reduced[rank], tails[rank]) = (row, left, coordinates | 1 << rank);
            key.b.row_mut(rank)[0] = times(row, b);
            (coordinates, rank) = (1 << rank, rank + 1);
        }
        if index < m {
            (key.c.row_mut(index)[0], key.d.row_mut(index)[0]) = (coordinates, d[index]);
        } else {
            key.a.row_mut(index - m)[0] = coordinates;
        }
    }
    Some(key)
}

fn draw_full_rank(rows: &mut [u64], cols: usize, draws: &mut Draws) {
    let mut reduced = [0; 64];
    loop {
        for i in 0..rows.len() {
            rows[i] = draws.bits(cols);
            reduced[i] = reduced[..i].iter().fold(rows[i], |row, earlier| row.min(row ^ earlier));
        }
        if reduced[..rows.len()].iter().filter(|&&row| row != 0).count() == rows.len().min(cols) {
            return wipe(&mut reduced[..rows.len()]);
        }
    }
}

fn draw_polynomial(coefficients: &mut [u64], constant: u64, cols: usize, draws: &mut Draws) {
    coefficients[0] = constant;
    coefficients[1..].fill_with(|| draws.bits(cols));
}

/// `direction` holds the coefficients up to the order that is raised.
fn raise_exponent(numerator: &mut [u64], indices: &mut [usize], direction: &[u64]) {
    let stride = numerator.len() / indices.len();
    let (mut column, mut least) = (0, usize::MAX);
    for (i, (row, &index)) in numerator.chunks_exact(stride).zip(&*indices).enumerate() {
        let sum = row.iter().zip(direction.iter().rev()).fold(0, |sum, (n, w)| sum ^ n & w);
        let entry = u64::from(sum.count_ones() & 1);
        (column, least) =
            (column | entry << i, least.min(index << 6 | i | !mask_of(entry) as usize));
    }
    let (pivot, len) = (least % 64, least / 64 + 1);
    for j in (0..len).rev() {
        let coefficient = std::mem::take(&mut numerator[pivot * stride + j]);
        for i in 0..indices.len() {
            numerator[i * stride + j] ^= coefficient & mask_of((column ^ 1 << pivot) >> i);
        }
        numerator[pivot * stride + j + 1] = coefficient;
    }
    indices[pivot] += 1;
}

#[inline]
fn times(row: u64, matrix: &[u64]) -> u64 {
    matrix.iter().enumerate().fold(0, |sum, (i, term)| sum ^ term & mask_of(row >> i))
}

/// All ones if the lowest bit is set.
#[inline]
fn mask_of(bits: u64) -> u64 {
    (bits & 1).wrapping_neg()
}
