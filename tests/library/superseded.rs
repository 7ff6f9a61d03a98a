//! The hidden items that earlier releases taught give what today's do.

use fapkc_keygen::{
    ErrorKind, Key, KeyGenerator, KeySpace, Params, Seed, Shape,
    keyspace::{self, Audit, Sample, Sweep},
    pair::{Framing, PublicKey},
    plumbing::{Cell, Hint, Record, Stream, SymbolShape},
};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

use crate::sized;

pub fn params(q: u32, l: usize, m: usize, n: usize, tau: u64) -> Params {
    Params::new(l, m, n, tau).unwrap().with_q(q).unwrap()
}

pub fn falls_to_linear_attack(key: &PublicKey) -> bool {
    key.falls_to_linear_attack()
}

#[test]
fn each_agrees_with_its_method_of_key_space() {
    let (seed, rng) = (Seed::from_text("superseded"), || ChaCha20Rng::seed_from_u64(1));
    for (q, l, m, n, tau, least) in [(2, 8, 8, 16, 10, 0), (3, 2, 3, 5, 4, 2), (2, 2, 2, 70, 99, 1)]
    {
        let params = params(q, l, m, n, tau).with_min_delay(least).unwrap();
        let space = sized(q, l, m, n, tau).with_min_delay(least).unwrap();
        assert_eq!((space.params(), KeySpace::from(params)), (Some(params), space.clone()));
        assert_eq!(KeyGenerator::new(&params, &seed).unwrap(), space.keys(&seed).unwrap());
        assert_eq!(
            Key::generate_with_rng(&params, &mut rng()).unwrap(),
            space.generate_with_rng(&mut rng()).unwrap()
        );
        assert_ne!(Key::generate(&params).unwrap(), Key::generate(&params).unwrap());

        let estimate = space.estimate(500, &seed).unwrap();
        assert_eq!(keyspace::estimate_injective_percent(&params, 500, &seed).unwrap(), estimate);
        assert_eq!(
            keyspace::estimate_injective_classes(&params, 500, &seed).unwrap(),
            estimate.injective_classes
        );
        // One sample serves every tau.
        let sample = Sample::draw(&sized(q, l, m, n, 0).params().unwrap(), 500, &seed, |_| ());
        assert_eq!(sample.unwrap().estimate(tau), estimate);

        let (old, new) = (Audit::of(&params), space.audit().unwrap());
        assert_eq!((&old.keys, &old.keys_by_delay), (&new.keys, &new.keys_by_delay));
        assert_eq!(keyspace::count_canonical_by_recurrence(&params), old.canonical);
        let sweep = Sweep::grid(q, &[l], &[m], &[n], &[tau], least).unwrap().with_delays(0..=n);
        assert_eq!(sweep.count(|_| ()).unwrap(), [old]);
        assert_eq!(
            keyspace::least_size_for_bits(&params, 99, |_| ()).map(KeySpace::from),
            space.least_for_bits(99, |_| ())
        );
    }
}

#[test]
fn a_disagreement_with_the_recurrence_is_an_error() {
    let mut audit = Audit::of(&params(3, 1, 2, 4, 1));
    audit.check_against_recurrence().unwrap();
    audit.canonical = 1.into();
    assert_eq!(audit.check_against_recurrence().unwrap_err().kind(), ErrorKind::Inconsistent);
}

/// These were released with types of `plumbing` in their signatures, so those must stay as well.
#[test]
fn the_hidden_methods_keep_their_types() {
    let key = crate::key_with_delay(2, 1, 1, 1, 1);
    let mut runner: Box<dyn Stream> = Framing::Symbols.runner(key.lft(), None).unwrap();
    let SymbolShape { field, input_len, output_len } = runner.symbols().unwrap();
    assert_eq!((field.order(), input_len, output_len, runner.state()), (2, 1, 1, Some(&[0][..])));
    let mut decoder = Framing::Symbols.decoder(key.lft(), None).unwrap().duplicate();
    assert_eq!(decoder.push(&runner.push(&[1, 0, 1]).unwrap()).unwrap(), [1, 0]);
    assert_eq!(decoder.finish().unwrap(), [0; 0]);

    let error = Shape::given(None, Some(1), None).unwrap_err();
    assert!(
        error.worded(|hint| (hint == Hint::GiveK).then_some("own words")).ends_with("own words")
    );
    let record: Record<'_> = keyspace::Estimate::record(None);
    assert!(matches!(
        record[..3],
        [("samples", Cell::Integer(None)), (_, Cell::Estimated(None)), (_, Cell::Float(None))]
    ));
}
