//! A whole prototype of the original FAPKC over GF(2), with a byte as a symbol.
//!
//! **This scheme is broken**: see Bao and Igarashi, *Break finite automata public key
//! cryptosystem* (1995). It is here to show how a key from this library fits in.

use std::error::Error;

use fapkc_keygen::{Decoder, Key, Matrix, MemoryForm, Params};
use rand::{RngExt, rand_core::UnwrapErr, rngs::SysRng};

const DELAY: usize = 16;
/// How many past inputs the nonlinear half looks at.
const MEMORY: usize = 4;

/// An 8×8 matrix, as its columns.
type Map = [u8; 8];

fn apply(map: &Map, byte: u8) -> u8 {
    (0..8).filter(|i| byte >> i & 1 == 1).fold(0, |sum, i| sum ^ map[i])
}

fn to_map(matrix: &Matrix) -> Map {
    std::array::from_fn(|j| (0..8).filter(|&i| matrix.get(i, j) == Some(1)).map(|i| 1 << i).sum())
}

/// The product of two polynomials whose coefficients are matrices.
fn convolve(left: &[Map], right: &[Map]) -> Vec<Map> {
    let mut product = vec![[0; 8]; left.len() + right.len() - 1];
    for (i, outer) in left.iter().enumerate() {
        for (sum, inner) in product[i..].iter_mut().zip(right) {
            (0..8).for_each(|column| sum[column] ^= apply(outer, inner[column]));
        }
    }
    product
}

/// `Σ_j maps[j] · (the j-th of values)`. Values that are missing are zero.
fn weigh(maps: &[Map], values: impl Iterator<Item = u8>) -> u8 {
    maps.iter().zip(values).fold(0, |sum, (map, value)| sum ^ apply(map, value))
}

/// `Σ_j F_j x_(t−j) + Σ_j G_j (x_(t−j) ∘ x_(t−j−1))`, where ∘ is the entrywise product.
struct Quadratic {
    f: Vec<Map>,
    g: Vec<Map>,
}

impl Quadratic {
    /// With `F_0` invertible and `G_0` zero, it can be inverted with no delay.
    fn random_invertible() -> Self {
        let mut maps = std::iter::repeat_with(|| UnwrapErr(SysRng).random::<Map>());
        let f_0 = maps.find(|map| (1..=255).all(|byte| apply(map, byte) != 0));
        Self {
            f: f_0.into_iter().chain(maps.by_ref().take(MEMORY)).collect(),
            g: [[0; 8]].into_iter().chain(maps.take(MEMORY - 1)).collect(),
        }
    }

    /// The value at the last of these inputs.
    fn value(&self, x: &[u8]) -> u8 {
        weigh(&self.f, x.iter().rev().copied())
            ^ weigh(&self.g, x.windows(2).rev().map(|pair| pair[0] & pair[1]))
    }

    fn invert(&self, values: &[u8]) -> Vec<u8> {
        let mut f_0_inverse = [0; 256];
        (0..=255).for_each(|byte| f_0_inverse[usize::from(apply(&self.f[0], byte))] = byte);
        let mut x = Vec::new();
        for (t, value) in values.iter().enumerate() {
            x.push(0);
            x[t] = f_0_inverse[usize::from(value ^ self.value(&x))];
        }
        x
    }
}

/// The nonlinear half substituted into the linear half's memory form. It holds the products
/// `a·F` and `a·G` and the feedback b, but neither a nor F and G.
struct PublicKey {
    inputs: Quadratic,
    feedback: Vec<Map>,
}

impl PublicKey {
    fn new(nonlinear: &Quadratic, linear: &MemoryForm) -> Self {
        let a: Vec<Map> = linear.input_coefficients().iter().map(to_map).collect();
        Self {
            inputs: Quadratic { f: convolve(&a, &nonlinear.f), g: convolve(&a, &nonlinear.g) },
            feedback: linear.output_coefficients().iter().map(to_map).collect(),
        }
    }

    /// Arbitrary symbols follow the message, to push it through the delay.
    fn encrypt(&self, message: &[u8]) -> Vec<u8> {
        let x = [message, &UnwrapErr(SysRng).random::<[u8; DELAY]>()].concat();
        let mut y = Vec::new();
        for t in 0..x.len() {
            y.push(self.inputs.value(&x[..=t]) ^ weigh(&self.feedback, y.iter().rev().copied()));
        }
        y
    }
}

fn decrypt(
    nonlinear: &Quadratic,
    linear: &Key,
    ciphertext: &[u8],
) -> fapkc_keygen::Result<Vec<u8>> {
    let entries: Vec<u8> =
        ciphertext.iter().flat_map(|byte| (0..8).map(move |i| byte >> i & 1)).collect();
    let mut decoder = Decoder::new(linear.lft(), None)?;
    let between_halves = decoder.push(&entries)?;
    decoder.finish()?;
    let to_byte = |symbol: &[u8]| symbol.iter().rev().fold(0, |byte, entry| byte << 1 | entry);
    Ok(nonlinear.invert(&between_halves.chunks(8).map(to_byte).collect::<Vec<u8>>()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let linear = Key::generate(&Params::new(8, 8, 24, DELAY as u64)?.with_min_delay(DELAY)?)?;
    let nonlinear = Quadratic::random_invertible();
    let public = PublicKey::new(&nonlinear, &linear.lft().memory_form()?);

    let message = b"Finite automata, composed.";
    let ciphertext = public.encrypt(message);
    let decrypted = decrypt(&nonlinear, &linear, &ciphertext)?;
    assert_eq!(decrypted, message);

    println!(
        "ciphertext: {}",
        ciphertext.iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    );
    println!("decrypted:  {}", String::from_utf8(decrypted)?);
    println!("This scheme is broken (Bao and Igarashi, 1995). Do not protect anything with it.");
    Ok(())
}
