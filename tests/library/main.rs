//! The library, through its public API, against things that do not share its code.

mod arguments;
mod census;
mod counts;
mod definitions;
mod designs;
mod estimator;
mod field;
mod files;
mod framing;
mod halves;
mod inversion;
mod model;
mod pairs;
mod properties;
mod sage;
mod seeds;
mod states;
mod toolkit;
mod transfer;
mod uniformity;

use fapkc_keygen::{Key, KeyGenerator, Params, Seed};

fn params(q: u32, l: usize, m: usize, n: usize, tau: u64) -> Params {
    Params::new(l, m, n, tau).unwrap().with_q(q).unwrap()
}

fn keys(params: Params) -> impl Iterator<Item = Key> {
    let generator =
        KeyGenerator::new(&params, &Seed::from_text("a public seed for the tests")).unwrap();
    (0..).map(move |index| generator.key(index))
}

/// The first test key whose delay is exactly `delay`.
fn key_with_delay(q: u32, l: usize, m: usize, n: usize, delay: usize) -> Key {
    keys(params(q, l, m, n, delay as u64).with_min_delay(delay).unwrap()).next().unwrap()
}
