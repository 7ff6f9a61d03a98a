//! A slow, plain model of an LFT that follows the definitions.

use fapkc_keygen::{Lft, Matrix};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::field::Gf;

pub type Rows = Vec<Vec<u8>>;

#[derive(Clone)]
pub struct Model {
    pub gf: &'static Gf,
    pub a: Rows,
    pub b: Rows,
    pub c: Rows,
    pub d: Rows,
}

impl Gf {
    pub fn dot(&self, left: &[u8], right: &[u8]) -> u8 {
        left.iter().zip(right).fold(0, |sum, (&x, &y)| self.add(sum, self.mul(x, y)))
    }

    pub fn apply(&self, matrix: &Rows, vector: &[u8]) -> Vec<u8> {
        matrix.iter().map(|row| self.dot(row, vector)).collect()
    }

    pub fn sum(&self, left: &[u8], right: &[u8]) -> Vec<u8> {
        left.iter().zip(right).map(|(&x, &y)| self.add(x, y)).collect()
    }

    pub fn product(&self, left: &Rows, right: &Rows, cols: usize) -> Rows {
        let columns = transpose(right, cols);
        left.iter().map(|row| self.apply(&columns, row)).collect()
    }

    /// The non-zero rows of the reduced row echelon form.
    pub fn echelon(&self, mut rows: Rows) -> Rows {
        let mut rank = 0;
        for col in 0..rows.first().map_or(0, Vec::len) {
            let Some(found) = (rank..rows.len()).find(|&i| rows[i][col] != 0) else { continue };
            rows.swap(rank, found);
            let inverse = self.inv(rows[rank][col]);
            let pivot: Vec<u8> = rows[rank].iter().map(|&entry| self.mul(inverse, entry)).collect();
            for row in rows.iter_mut().filter(|row| row[col] != 0) {
                let factor = self.neg(row[col]);
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, &p)| *entry = self.add(*entry, self.mul(factor, p)));
            }
            rows[rank] = pivot;
            rank += 1;
        }
        rows.truncate(rank);
        rows
    }

    pub fn rank(&self, rows: Rows) -> usize {
        self.echelon(rows).len()
    }

    /// Every vector of this length.
    pub fn vectors(&self, len: usize) -> impl Iterator<Item = Vec<u8>> + Clone + use<> {
        let q = self.q;
        (0..q.pow(len as u32))
            .map(move |code| (0..len).map(|i| (code / q.pow(i as u32) % q) as u8).collect())
    }

    /// Every matrix of this shape.
    pub fn matrices(&self, rows: usize, cols: usize) -> impl Iterator<Item = Rows> + Clone + use<> {
        self.vectors(rows * cols)
            .map(move |entries| (0..rows).map(|i| entries[i * cols..][..cols].to_vec()).collect())
    }
}

pub fn transpose(rows: &Rows, cols: usize) -> Rows {
    (0..cols).map(|j| rows.iter().map(|row| row[j]).collect()).collect()
}

impl Model {
    pub fn of(lft: &Lft) -> Self {
        let [a, b, c, d] = [lft.a(), lft.b(), lft.c(), lft.d()].map(Matrix::to_rows);
        Self { gf: Gf::of(lft.q()), a, b, c, d }
    }

    /// Every transducer with these dimensions.
    pub fn all(q: u32, l: usize, m: usize, n: usize) -> impl Iterator<Item = Self> {
        let gf = Gf::of(q);
        gf.matrices(n + m, n + l).map(move |system| {
            let block = |rows: &[Vec<u8>], from: usize, to: usize| {
                rows.iter().map(|row| row[from..to].to_vec()).collect()
            };
            let (top, bottom) = system.split_at(n);
            Self {
                gf,
                a: block(top, 0, n),
                b: block(top, n, n + l),
                c: block(bottom, 0, n),
                d: block(bottom, n, n + l),
            }
        })
    }

    pub fn dimensions(&self) -> (usize, usize, usize) {
        (self.d[0].len(), self.d.len(), self.a.len())
    }

    pub fn lft(&self) -> Lft {
        let (l, _, n) = self.dimensions();
        let matrix = |rows: &Rows, cols| {
            Matrix::new(self.gf.q as u32, rows.len(), cols, &rows.concat()).unwrap()
        };
        Lft::new(matrix(&self.a, n), matrix(&self.b, l), matrix(&self.c, n), matrix(&self.d, l))
            .unwrap()
    }

    pub fn run(&self, state: &[u8], input: &[u8]) -> Vec<u8> {
        let (gf, mut state, mut output) = (self.gf, state.to_vec(), Vec::new());
        for x in input.chunks(self.dimensions().0) {
            let entry = |(on_state, on_input): (&Vec<u8>, &Vec<u8>)| {
                gf.add(gf.dot(on_state, &state), gf.dot(on_input, x))
            };
            output.extend(self.c.iter().zip(&self.d).map(entry));
            state = self.a.iter().zip(&self.b).map(entry).collect();
        }
        output
    }

    /// `[start; start·A; …]`, with n blocks.
    fn krylov(&self, start: &Rows, a: &Rows) -> Rows {
        let n = a.len();
        std::iter::successors(Some(start.clone()), |block| Some(self.gf.product(block, a, n)))
            .take(n)
            .flatten()
            .collect()
    }

    pub fn diagnostic(&self) -> Rows {
        self.krylov(&self.c, &self.a)
    }

    pub fn is_reachable(&self) -> bool {
        let (l, _, n) = self.dimensions();
        self.gf.rank(self.krylov(&transpose(&self.b, l), &transpose(&self.a, n))) == n
    }

    /// The paper's definition: the columns of the diagnostic matrix are in reduced echelon form.
    pub fn is_canonical(&self) -> bool {
        let columns = transpose(&self.diagnostic(), self.a.len());
        self.gf.echelon(columns.clone()) == columns
    }

    /// By the ranks of block Toeplitz matrices (Massey and Sain), looking no further than `bound`.
    pub fn smith_exponents(&self, bound: usize) -> Vec<usize> {
        let (gf, (l, m, n)) = (self.gf, self.dimensions());
        let (mut markov, mut c_times_power) = (vec![self.d.clone()], self.c.clone());
        let (mut exponents, mut last_rank) = (Vec::new(), 0);
        for t in 0..=bound {
            let row = |i: usize| {
                let block = |j: usize| {
                    (i / m).checked_sub(j).map_or(vec![0; l], |age| markov[age][i % m].clone())
                };
                (0..=t).flat_map(block).collect()
            };
            let rank = gf.rank((0..(t + 1) * m).map(row).collect());
            exponents.resize(rank - last_rank, t);
            last_rank = rank;
            if exponents.len() == l.min(m) {
                break;
            }
            markov.push(gf.product(&c_times_power, &self.b, l));
            c_times_power = gf.product(&c_times_power, &self.a, n);
        }
        exponents
    }

    pub fn delay(&self) -> Option<usize> {
        let (l, _, n) = self.dimensions();
        self.smith_exponents(n).get(l - 1).copied()
    }
}

/// Seeded test data.
pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn entries(&mut self, q: u32, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.below(q as usize) as u8).collect()
    }

    pub fn rows(&mut self, q: u32, rows: usize, cols: usize) -> Rows {
        (0..rows).map(|_| self.entries(q, cols)).collect()
    }

    /// Some matrices are made sparse, for uniform ones rarely have a delay or surplus states.
    pub fn model(&mut self, q: u32, l: usize, m: usize, n: usize) -> Model {
        let [a, b, c, d] = [(n, n), (n, l), (m, n), (m, l)].map(|(rows, cols)| {
            let (mut matrix, one_in) =
                (self.rows(q, rows, cols), self.pick(&[1, 1, 3, 1 + cols / 2]));
            matrix
                .iter_mut()
                .flatten()
                .for_each(|entry| *entry *= u8::from(self.below(one_in) == 0));
            matrix
        });
        Model { gf: Gf::of(q), a, b, c, d }
    }

    pub fn small_model(&mut self) -> Model {
        let q = self.pick(&[2, 2, 2, 3, 4, 5, 9, 16, 251, 256]);
        let (l, excess, n) = (1 + self.below(3), self.below(3), self.below(13));
        self.model(q, l, l + excess, n)
    }

    /// Feeds `data` to `push` in pieces of random sizes, and joins what it returns.
    pub fn in_pieces(
        &mut self,
        mut data: &[u8],
        mut push: impl FnMut(&[u8]) -> Vec<u8>,
    ) -> Vec<u8> {
        let mut output = Vec::new();
        while !data.is_empty() {
            let longest = self.pick(&[3, 40, data.len()]).min(data.len());
            let (piece, rest) = data.split_at(self.below(longest + 1));
            output.extend(push(piece));
            data = rest;
        }
        output
    }
}
