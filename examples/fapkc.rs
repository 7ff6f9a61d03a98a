//! A whole FAPKC pair with Bao and Igarashi's parameters, a message under it, and its break.

use fapkc_keygen::{
    KeySpace,
    pair::{NonlinearParams, Pair},
};

fn main() -> fapkc_keygen::Result<()> {
    let linear = KeySpace::of_memory(8, 8, 16, 0, 16)?.with_even_exponents()?.generate()?;
    let pair = Pair::generate(linear, NonlinearParams::default())?;

    let ciphertext = pair.public_key().encrypt(b"Finite automata, composed.")?;
    let (decrypted, attacked) =
        (pair.decrypt(&ciphertext)?, pair.public_key().attack(&ciphertext)?);
    assert_eq!(decrypted, attacked);
    println!("With the pair:       {}", String::from_utf8_lossy(&decrypted));
    println!("With no private key: {}", String::from_utf8_lossy(&attacked));
    println!("This scheme is broken. Do not protect anything with it.");
    Ok(())
}
