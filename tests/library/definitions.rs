//! Injectivity, equivalence and class size from their definitions, for every tiny transducer.

use std::collections::{BTreeSet, HashMap};

use fapkc_keygen::{Count, Lft};

use crate::model::Model;

const TINY: [(u32, usize, usize, usize); 7] = [
    (2, 1, 1, 2),
    (2, 1, 2, 2),
    (2, 2, 2, 1),
    (2, 2, 1, 1),
    (3, 1, 1, 1),
    (3, 1, 2, 1),
    (4, 1, 1, 1),
];

/// From every state, τ + 1 outputs determine the first input.
fn is_injective_by_definition(model: &Model, tau: usize) -> bool {
    let (l, _, n) = model.dimensions();
    model.gf.vectors(n).all(|state| {
        let mut first_inputs = HashMap::new();
        model.gf.vectors(l * (tau + 1)).all(|x| {
            *first_inputs.entry(model.run(&state, &x)).or_insert(x[..l].to_vec()) == x[..l]
        })
    })
}

/// For each state, its outputs on every input of `len` symbols.
fn behaviour(model: &Model, len: usize) -> BTreeSet<Vec<u8>> {
    let (l, _, n) = model.dimensions();
    model
        .gf
        .vectors(n)
        .map(|state| model.gf.vectors(l * len).flat_map(|x| model.run(&state, &x)).collect())
        .collect()
}

#[test]
fn injectivity() {
    assert_injectivity(&TINY);
}

#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn injectivity_with_two_states_over_gf3() {
    assert_injectivity(&[(3, 1, 1, 2)]);
}

fn assert_injectivity(sizes: &[(u32, usize, usize, usize)]) {
    for &(q, l, m, n) in sizes {
        for model in Model::all(q, l, m, n) {
            let lft = model.lft();
            let by_definition: Vec<bool> =
                (0..=n + 1).map(|tau| is_injective_by_definition(&model, tau)).collect();
            assert_eq!(
                Vec::from_iter((0..=n as u64 + 1).map(|tau| lft.is_injective(tau))),
                by_definition
            );
            assert_eq!(lft.delay(), by_definition.iter().position(|&injective| injective));
        }
    }
}

#[test]
fn equivalence_minimality_and_class_size() {
    for (q, l, m, n) in TINY {
        // Two states of machines of size n that differ at all do so within 2n + 1 symbols.
        let mut classes: HashMap<_, Vec<Lft>> = HashMap::new();
        for model in (0..=n).flat_map(|size| Model::all(q, l, m, size)) {
            classes.entry(behaviour(&model, 2 * n + 1)).or_default().push(model.lft());
        }
        let mut fingerprints = BTreeSet::new();
        let mut previous: Option<&Lft> = None;
        for (states, members) in &classes {
            assert!(fingerprints.insert(members[0].fingerprint()));
            assert!(
                previous.replace(&members[0]).is_none_or(|other| !other.is_equivalent(&members[0]))
            );
            assert_eq!(members.iter().filter(|lft| lft.is_canonical()).count(), 1);
            for lft in members {
                assert!(lft.is_equivalent(&members[0]));
                assert_eq!(lft.fingerprint(), members[0].fingerprint());
                assert_eq!(lft.is_minimal(), states.len() == (q as usize).pow(lft.n() as u32));
                let of_its_size = members.iter().filter(|other| other.n() == lft.n()).count();
                assert_eq!(lft.class_size(), Count::from(of_its_size as u64));
                assert!((lft.class_size_log2() - (of_its_size as f64).log2()).abs() < 1e-9);
            }
        }
    }
}
