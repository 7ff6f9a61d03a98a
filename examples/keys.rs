//! Audits some parameters, then generates, saves and loads a key.

use std::{
    error::Error,
    fs::{self, File},
};

use fapkc_keygen::{
    KeySpace,
    format::{self, Existing},
};

fn main() -> Result<(), Box<dyn Error>> {
    // Most keys have a delay far below τ, so ask for the delay itself.
    let wanted = KeySpace::of_size(8, 8, 16, 10)?.with_min_delay(10)?;
    let space = wanted.least_for_bits(256, |_| ()).ok_or("no size gives 256 bits")?;
    println!("{space} has {:e} keys. That is not a security level.", space.audit()?.keys);

    let key = space.generate()?;

    // The file appears whole, for its owner alone, and never over another.
    let path = std::env::temp_dir().join(format!("fapkc-example-{}.json", std::process::id()));
    key.save(&path, Existing::Keep)?;
    let loaded = format::read_key(File::open(&path)?)?;
    fs::remove_file(&path)?;
    assert_eq!(loaded, key);
    println!("Saved and loaded {}, with delay {}.", loaded.fingerprint(), loaded.delay());
    Ok(())
}
