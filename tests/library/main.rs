//! The library, through its public API, against things that do not share its code.

mod above_h;
mod arguments;
mod bounds;
mod census;
mod compose;
mod counts;
mod definitions;
mod designs;
mod estimator;
mod field;
mod files;
mod framing;
mod functions;
mod halves;
mod injectivity;
mod inversion;
mod layers;
mod limits;
mod long_streams;
mod model;
mod own_designs;
mod own_halves;
mod pairs;
mod pieces;
mod progress;
mod properties;
mod sage;
mod seeds;
mod serde;
mod states;
#[allow(deprecated)]
mod superseded;
mod toolkit;
mod traits;
mod transfer;
mod uniformity;

use fapkc_keygen::{Key, KeySpace, Seed};

fn sized(q: u32, l: usize, m: usize, n: usize, tau: u64) -> KeySpace {
    KeySpace::of_size(l, m, n, tau).unwrap().with_q(q).unwrap()
}

fn keys(space: &KeySpace) -> impl Iterator<Item = Key> + use<> {
    let generator = space.keys(&Seed::from_text("a public seed for the tests")).unwrap();
    (0..).map(move |index| generator.key(index))
}

/// The first test key whose delay is exactly `delay`.
fn key_with_delay(q: u32, l: usize, m: usize, n: usize, delay: usize) -> Key {
    keys(&sized(q, l, m, n, delay as u64).with_min_delay(delay).unwrap()).next().unwrap()
}
