//! GF(q) by polynomial arithmetic, with each Conway polynomial found from its definition.

use std::sync::OnceLock;

use fapkc_keygen::Matrix;

pub struct Gf {
    pub q: usize,
    sums: Vec<Vec<u8>>,
    products: Vec<Vec<u8>>,
}

impl Gf {
    pub fn of(q: u32) -> &'static Self {
        static FIELDS: [OnceLock<Gf>; 257] = [const { OnceLock::new() }; 257];
        FIELDS[q as usize].get_or_init(|| {
            let (p, k) = prime_power(q).unwrap();
            let ring = Ring { p, modulus: conway(p, k) };
            let table = |op: &dyn Fn(usize, usize) -> usize| {
                (0..q as usize).map(|a| (0..q as usize).map(|b| op(a, b) as u8).collect()).collect()
            };
            Self {
                q: q as usize,
                sums: table(&|a, b| ring.add(a, b)),
                products: table(&|a, b| ring.mul(a, b)),
            }
        })
    }

    pub fn add(&self, a: u8, b: u8) -> u8 {
        self.sums[a as usize][b as usize]
    }

    pub fn mul(&self, a: u8, b: u8) -> u8 {
        self.products[a as usize][b as usize]
    }

    pub fn neg(&self, a: u8) -> u8 {
        self.sums[a as usize].iter().position(|&sum| sum == 0).unwrap() as u8
    }

    pub fn inv(&self, a: u8) -> u8 {
        self.products[a as usize].iter().position(|&product| product == 1).unwrap() as u8
    }
}

fn prime_power(q: u32) -> Option<(usize, u32)> {
    (2..=q)
        .flat_map(|p| (1..=8).map(move |k| (p, k)))
        .find(|&(p, k)| p.checked_pow(k) == Some(q) && (2..p).all(|d| p % d != 0))
        .map(|(p, k)| (p as usize, k))
}

/// Polynomials over GF(p) modulo a monic one, of which `modulus` lists the lower coefficients.
struct Ring {
    p: usize,
    modulus: Vec<usize>,
}

impl Ring {
    fn digits(&self, a: usize) -> Vec<usize> {
        (0..self.modulus.len()).map(|i| a / self.p.pow(i as u32) % self.p).collect()
    }

    fn reduce(&self, mut digits: Vec<usize>) -> usize {
        while digits.len() > self.modulus.len() {
            let top = digits.pop().unwrap() % self.p;
            digits
                .iter_mut()
                .rev()
                .zip(self.modulus.iter().rev())
                .for_each(|(digit, c)| *digit += (self.p - top) * c);
        }
        digits.iter().rev().fold(0, |sum, digit| sum * self.p + digit % self.p)
    }

    fn add(&self, a: usize, b: usize) -> usize {
        self.reduce(self.digits(a).iter().zip(self.digits(b)).map(|(x, y)| x + y).collect())
    }

    fn mul(&self, a: usize, b: usize) -> usize {
        let mut product = vec![0; 2 * self.modulus.len()];
        for (i, x) in self.digits(a).into_iter().enumerate() {
            self.digits(b).into_iter().enumerate().for_each(|(j, y)| product[i + j] += x * y);
        }
        self.reduce(product)
    }
}

/// The least primitive polynomial, in Conway's order, whose root maps to the roots of the Conway
/// polynomials of the subfields.
fn conway(p: usize, k: u32) -> Vec<usize> {
    let q = p.pow(k);
    let signed = |code: usize, i: u32| match code / p.pow(i) % p {
        digit if (k - i) % 2 == 1 => (p - digit) % p,
        digit => digit,
    };
    let mut rings =
        (0..q).map(|code| Ring { p, modulus: (0..k).map(|i| signed(code, i)).collect() });
    let is_conway = |ring: &Ring| {
        let x = ring.reduce(vec![0, 1]);
        let powers: Vec<usize> =
            std::iter::successors(Some(1), |&power| Some(ring.mul(power, x))).take(q).collect();
        let fits_subfield = |d: u32| {
            let root = powers[(q - 1) / (p.pow(d) - 1)];
            conway(p, d).iter().rev().fold(1, |value, &c| ring.add(ring.mul(value, root), c)) == 0
        };
        powers[q - 1] == 1
            && !powers[1..q - 1].contains(&1)
            && (1..k).filter(|&d| k.is_multiple_of(d)).all(fits_subfield)
    };
    rings.find(is_conway).unwrap().modulus
}

#[test]
fn exactly_the_prime_powers_are_fields_and_they_are_conways() {
    for q in 0..=260 {
        let exists = q <= 256 && prime_power(q).is_some();
        assert_eq!(Matrix::new(q, 0, 0, &[]).is_ok(), exists, "q = {q}");
        if !exists {
            continue;
        }
        let (gf, elements) = (Gf::of(q), Vec::from_iter((0..q).map(|element| element as u8)));
        let pairs: Vec<u8> = elements.iter().flat_map(|&a| [a, 1]).collect();
        let matrix = Matrix::new(q, q as usize, 2, &pairs).unwrap();
        for &b in &elements {
            assert_eq!(matrix.apply(&[b, 0]).unwrap(), gf.products[b as usize], "q = {q}");
            assert_eq!(matrix.apply(&[1, b]).unwrap(), gf.sums[b as usize], "q = {q}");
        }
    }
}
