//! Every canonical LFT of some size, listed and classified by the model alone.

use crate::{field::Gf, model::Model};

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
