//! Audits some parameters, then generates, saves and loads a key.

use std::{error::Error, fs::File};

use fapkc_keygen::{
    Key, Params,
    format::{self, Writer},
    keyspace::{Audit, least_size_for_bits},
};

fn main() -> Result<(), Box<dyn Error>> {
    // Most keys have a delay far below τ, so ask for the delay itself.
    let wanted = Params::new(8, 8, 16, 10)?.with_min_delay(10)?;
    let params = least_size_for_bits(&wanted, 256, |_| ()).ok_or("no size gives 256 bits")?;
    let audit = Audit::of(&params);
    println!("{params} has {:e} keys. That is not a security level.", audit.keys);

    let key = Key::generate(&params)?;

    // The file is created for its owner alone, and never over another.
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("key.json");
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.write(true).create_new(true).open(&path)?;
    let mut writer = Writer::new(&file);
    writer.write_key(&key)?;
    writer.finish()?;
    file.sync_all()?;

    let loaded = format::read_key(File::open(&path)?)?;
    assert_eq!(loaded, key);
    println!("Saved and loaded {}, with delay {}.", loaded.fingerprint(), loaded.delay());
    Ok(())
}
