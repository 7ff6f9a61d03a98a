//! Why a bare LFT hides nothing: linear algebra on a short stretch of known input and output
//! predicts all the output that follows. The attacker knows neither the key nor its state.
//!
//! Each output is a fixed linear function of the last few inputs and outputs. So once the windows
//! seen span a new window, the same combination of their outputs is its output.

use std::error::Error;

use fapkc_keygen::{ByteRunner, KeySpace, Seed};

const KEYS: u64 = 100;
const FRESH_SYMBOLS: usize = 1000;
/// The longest memory tried: 7 past inputs and outputs and the present input fill 120 bits.
const MAX_MEMORY: usize = 7;

/// Independent windows with their outputs, in echelon form.
struct Model {
    memory: usize,
    rows: Vec<(u128, u8)>,
}

impl Model {
    /// The model with the shortest memory that explains all the known symbols.
    fn learn(x: &[u8], y: &[u8]) -> Option<Self> {
        (0..=MAX_MEMORY).find_map(|memory| {
            let mut model = Self { memory, rows: Vec::new() };
            for t in memory..y.len() {
                match model.reduce(x, &y[..t], y[t]) {
                    (0, 0) => {}
                    (0, _) => return None,
                    row => model.rows.push(row),
                }
            }
            Some(model)
        })
    }

    /// Takes known rows away from the window that follows `y`, and from its output.
    fn reduce(&self, x: &[u8], y: &[u8], output: u8) -> (u128, u8) {
        let (t, start) = (y.len(), y.len().saturating_sub(self.memory));
        let window = x[start..=t]
            .iter()
            .chain(&y[start..])
            .fold(0, |bits, &byte| bits << 8 | u128::from(byte));
        self.rows
            .iter()
            .fold((window, output), |row, known| row.min((row.0 ^ known.0, row.1 ^ known.1)))
    }

    /// Continues `y` to the length of `x`, from its own predictions alone.
    fn predict(&self, x: &[u8], mut y: Vec<u8>) -> Option<Vec<u8>> {
        while y.len() < x.len() {
            let (0, output) = self.reduce(x, &y, 0) else { return None };
            y.push(output);
        }
        Some(y)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    for min_delay in [0, 10] {
        let space = KeySpace::of_size(8, 8, 16, 10)?.with_min_delay(min_delay)?;
        let keys = space.keys(&Seed::from_text("a public seed, for examples only"))?;
        let mut needed = Vec::new();
        for index in 0..KEYS {
            // The bytes of seeds serve as repeatable random data.
            let mut random =
                (0..).flat_map(|block| Seed::from_text(format!("{index} {block}")).to_bytes());
            let state: Vec<u8> = random.by_ref().take(16).map(|byte| byte & 1).collect();
            let x: Vec<u8> = random.take(200 + FRESH_SYMBOLS).collect();
            let y = ByteRunner::new(keys.key(index).lft(), Some(&state))?.push(&x)?;

            let is_enough = |&known: &usize| {
                let predicted = Model::learn(&x, &y[..known])
                    .and_then(|model| model.predict(&x, y[..known].to_vec()));
                predicted.as_ref() == Some(&y)
            };
            needed.push((1..200).find(is_enough).ok_or("the attack failed")?);
        }
        needed.sort_unstable();
        let (median, most) = (needed[needed.len() / 2], needed[needed.len() - 1]);
        println!(
            "{space}: {median} known symbols (median of {KEYS} keys; at most {most}) predict the next {FRESH_SYMBOLS}"
        );
    }
    Ok(())
}
