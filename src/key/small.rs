//! A faster version of the sampler in `delayed.rs`, for GF(2) with m and n up to 64, where every
//! row is one word.
//!
//! It makes the same draws and gives the same key. It is quicker since it needs one buffer and not
//! a hundred, and seldom branches on an entry.

use super::direct;
use crate::{
    lft::Lft,
    params::SizedSpace,
    random::Draws,
    wiped::{Wiped, wipe},
};

/// The key that `delayed::draw` gives, if the parameters are small enough.
pub(super) fn draw(space: &SizedSpace, exponents: &[usize], draws: &mut Draws) -> Option<Lft> {
    let SizedSpace { field, l, m, n, .. } = *space;
    if !field.is_binary() || m.max(n) > 64 {
        return None;
    }
    let mut indices = direct::draw_indices(field, m, n - exponents.iter().sum::<usize>(), draws);
    let mut buffer = Wiped::zeroed(m * (n + 1) + 4 * m + l + 6 * n);
    let room = &mut Room(&mut buffer);

    let mut numerator = Numerator::draw(space, &mut indices, room, draws);
    let (constants, direction) = (&mut room.take(l)[..exponents.len()], room.take(n));
    draw_full_rank(constants, l, draws);
    // No step of raising draws anything, so each direction can be drawn when it is needed.
    for (&constant, &exponent) in constants.iter().zip(exponents) {
        draw_polynomial(&mut direction[..exponent], constant, l, draws);
        (0..exponent).for_each(|order| numerator.raise_exponent(&direction[..=order]));
    }
    Some(numerator.over_drawn_denominator(room, draws).canonical(space, room))
}

/// What is left of the one buffer. Each step takes its zero rows from here.
struct Room<'a>(&'a mut [u64]);

impl<'a> Room<'a> {
    fn take(&mut self, rows: usize) -> &'a mut [u64] {
        self.0.split_off_mut(..rows).expect("the buffer has room for every step")
    }
}

/// N(z). Row i has degree at most `indices[i]`, and its coefficient of `z^j` is word `i·stride + j`.
struct Numerator<'a> {
    words: &'a mut [u64],
    stride: usize,
    indices: &'a mut [usize],
}

/// A minimal transducer, a word a row.
struct Observer<'a> {
    a: &'a mut [u64],
    b: &'a mut [u64],
    c: &'a mut [u64],
    d: &'a mut [u64],
}

impl<'a> Numerator<'a> {
    /// A uniform one with delay 0.
    fn draw(
        &SizedSpace { l, m, n, .. }: &SizedSpace,
        indices: &'a mut [usize],
        room: &mut Room<'a>,
        draws: &mut Draws,
    ) -> Self {
        let (constants, words, stride) = (room.take(m), room.take(m * (n + 1)), n + 1);
        draw_full_rank(constants, l, draws);
        for ((row, &constant), &index) in words.chunks_mut(stride).zip(&*constants).zip(&*indices) {
            draw_polynomial(&mut row[..=index], constant, l, draws);
        }
        Self { words, stride, indices }
    }

    /// As `delayed::raise_exponent`. `direction` holds the coefficients up to the order that is raised.
    fn raise_exponent(&mut self, direction: &[u64]) {
        let Self { words, stride, indices } = self;
        // Bit i of `column` is row i's entry. `least` is the least (index, i) that has a 1 there.
        let (mut column, mut least) = (0, usize::MAX);
        for (i, (row, &index)) in words.chunks_exact(*stride).zip(&**indices).enumerate() {
            let sum = row.iter().zip(direction.iter().rev()).fold(0, |sum, (n, w)| sum ^ n & w);
            let entry = u64::from(sum.count_ones() & 1);
            column |= entry << i;
            least = least.min(index << 6 | i | !mask_of(entry) as usize);
        }
        // Add the pivot row to the others with a 1, and multiply it by z.
        let (pivot, degree) = (least % 64, least / 64);
        for j in (0..=degree).rev() {
            let coefficient = std::mem::take(&mut words[pivot * *stride + j]);
            for i in 0..indices.len() {
                words[i * *stride + j] ^= coefficient & mask_of((column ^ 1 << pivot) >> i);
            }
            words[pivot * *stride + j + 1] = coefficient;
        }
        indices[pivot] += 1;
    }

    /// Draws P(z), and gives `Fraction::observer_form` of `Py = Nx`.
    fn over_drawn_denominator(&self, room: &mut Room<'a>, draws: &mut Draws) -> Observer<'a> {
        let (m, n) = (self.indices.len(), self.stride - 1);
        let (p0, c, d) = (room.take(m), room.take(m), room.take(m));
        draw_full_rank(p0, m, draws);
        let mut first_state = 0;
        for (i, &index) in self.indices.iter().enumerate() {
            c[i] = if index > 0 { 1 << first_state } else { 0 };
            d[i] = self.words[i * self.stride];
            first_state += index;
        }
        divide_by(p0, c, d);

        let (a, b) = (room.take(n), room.take(n));
        let states = self
            .indices
            .iter()
            .enumerate()
            .flat_map(|(i, &index)| (1..=index).map(move |j| (i, j, j < index)));
        for (state, (i, j, has_next)) in states.enumerate() {
            let p = draws.bits(m);
            a[state] = times(p, c) ^ if has_next { 2 << state } else { 0 };
            b[state] = times(p, d) ^ self.words[i * self.stride + j];
        }
        Observer { a, b, c, d }
    }
}

impl Observer<'_> {
    /// As `Lft::canonical`. The observer form is minimal, so n rows are kept.
    fn canonical(
        &self,
        &SizedSpace { field, l, m, n, .. }: &SizedSpace,
        room: &mut Room<'_>,
    ) -> Lft {
        // The kept rows, the same after elimination, and which kept rows each of those sums.
        let (kept, reduced, tails) = (room.take(n), room.take(n), room.take(n));
        let (mut key, mut rank) = (Lft::zero(field, l, m, n), 0);
        for index in 0..m + n {
            let row = if index < m { self.c[index] } else { times(kept[index - m], self.a) };
            let (mut left, mut coordinates) = (row, 0);
            for (&earlier, &tail) in reduced[..rank].iter().zip(&*tails) {
                let mask = mask_of(left >> earlier.trailing_zeros());
                (left, coordinates) = (left ^ earlier & mask, coordinates ^ tail & mask);
            }
            if left != 0 {
                (kept[rank], reduced[rank], tails[rank]) = (row, left, coordinates | 1 << rank);
                key.b.row_mut(rank)[0] = times(row, self.b);
                (coordinates, rank) = (1 << rank, rank + 1);
            }
            if index < m {
                (key.c.row_mut(index)[0], key.d.row_mut(index)[0]) = (coordinates, self.d[index]);
            } else {
                key.a.row_mut(index - m)[0] = coordinates;
            }
        }
        key
    }
}

/// Elimination that turns `[p0 | c | d]` into `[I | p0⁻¹·c | p0⁻¹·d]`.
fn divide_by(p0: &mut [u64], c: &mut [u64], d: &mut [u64]) {
    let m = p0.len();
    for column in 0..m {
        let pivot = (column..m).find(|&i| p0[i] >> column & 1 == 1).expect("P(0) has full rank");
        for rows in [&mut *p0, &mut *c, &mut *d].into_iter() {
            rows.swap(column, pivot);
        }
        for i in (0..m).filter(|&i| i != column) {
            let mask = mask_of(p0[i] >> column);
            for rows in [&mut *p0, &mut *c, &mut *d].into_iter() {
                rows[i] ^= rows[column] & mask;
            }
        }
    }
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

#[inline]
fn times(row: u64, matrix: &[u64]) -> u64 {
    matrix.iter().enumerate().fold(0, |sum, (i, term)| sum ^ term & mask_of(row >> i))
}

/// All ones if the lowest bit is set.
#[inline]
fn mask_of(bits: u64) -> u64 {
    (bits & 1).wrapping_neg()
}
