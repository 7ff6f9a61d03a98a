//! Every canonical LFT of some size, listed and classified by the model alone.

use std::{
    collections::BTreeMap,
    sync::{Mutex, OnceLock},
};

use fapkc_keygen::Fingerprint;

use crate::{field::Gf, model::Model};

/// A canonical LFT, with what the model finds out about it.
pub struct Member {
    pub model: Model,
    pub exponents: Vec<usize>,
    pub delay: Option<usize>,
    pub is_reachable: bool,
    /// From the library, to recognise a key that is drawn.
    pub fingerprint: Fingerprint,
}

/// Each census is made once, for all the tests that ask for it.
pub fn census(q: u32, l: usize, m: usize, n: usize) -> &'static [Member] {
    type Shared = &'static OnceLock<Vec<Member>>;
    static MADE: Mutex<BTreeMap<[usize; 4], Shared>> = Mutex::new(BTreeMap::new());
    let size = [q as usize, l, m, n];
    let shared = *MADE.lock().unwrap().entry(size).or_insert_with(|| Box::leak(Box::default()));
    let member = |model: Model| {
        let exponents = model.smith_exponents(n);
        let (delay, fingerprint) = (exponents.get(l - 1).copied(), model.lft().fingerprint());
        Member { is_reachable: model.is_reachable(), model, exponents, delay, fingerprint }
    };
    shared.get_or_init(|| canonical_lfts(q, l, m, n).map(member).collect())
}

pub fn canonical_lfts(q: u32, l: usize, m: usize, n: usize) -> impl Iterator<Item = Model> {
    let gf = Gf::of(q);
    // Being canonical is a matter of A and C.
    let pairs = gf.matrices(n + m, n).map(move |mut a| {
        let c = a.split_off(n);
        Model { gf, a, b: vec![], c, d: vec![] }
    });
    pairs.filter(Model::is_canonical).flat_map(move |pair| {
        gf.matrices(n + m, l).map(move |mut b| {
            let d = b.split_off(n);
            Model { b, d, ..pair.clone() }
        })
    })
}
