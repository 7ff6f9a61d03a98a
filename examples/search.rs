//! What the total delay d means. A naive search with the public key alone extends every candidate
//! message by a symbol, and keeps those that give the ciphertext. There are never more than 2^d.
//!
//! A large d slows only this search. Linear algebra strips the linear half from either key at once,
//! as `sbox.py` shows, so neither key is safer than the other.

use fapkc_keygen::{
    KeySpace, Result,
    pair::{Encryptor, Framing, NonlinearParams, Pair, PublicKey},
};

const WIDTH: usize = 4;
const DELAY: usize = 5;

/// Returns a message that fits, and the most candidates that were kept at once.
fn search(key: &PublicKey, ciphertext: &[u8]) -> Result<(Vec<u8>, usize)> {
    let (mut candidates, mut most) = (vec![(vec![], Encryptor::new(key, Framing::Symbols)?)], 0);
    for observed in ciphertext.chunks(WIDTH) {
        let mut extended = Vec::new();
        for (message, encryptor) in &candidates {
            for code in 0..1 << WIDTH {
                let symbol: [u8; WIDTH] = std::array::from_fn(|i| code >> i & 1);
                let mut next = encryptor.clone();
                if next.push(&symbol)? == observed {
                    extended.push(([message, &symbol[..]].concat(), next));
                }
            }
        }
        (most, candidates) = (most.max(extended.len()), extended);
    }
    Ok((candidates.swap_remove(0).0, most))
}

fn main() -> Result<()> {
    let message: Vec<u8> =
        b"fall".iter().flat_map(|byte| (0..8).map(move |i| byte >> i & 1)).collect();
    let all = KeySpace::of_memory(WIDTH, WIDTH, DELAY, 0, DELAY as u64)?;
    for space in [all.clone().with_exponents(&[0, 0, 0, DELAY])?, all.with_even_exponents()?] {
        let pair = Pair::generate(space.generate()?, NonlinearParams::default())?;
        let mut encryptor = Encryptor::new(pair.public_key(), Framing::Symbols)?;
        let ciphertext = [encryptor.push(&message)?, encryptor.finish()?].concat();

        let (found, most) = search(pair.public_key(), &ciphertext)?;
        let total = pair.linear().total_delay();
        assert!(found.starts_with(&message) && most == 1 << total);
        println!("{space}: total delay {total}; read with at most {most} candidates");
    }
    Ok(())
}
