//! Keys with given exponents or a given memory, against a census made by the plain model.

use std::collections::{BTreeMap, HashMap};

use fapkc_keygen::{
    Count, Delays, ErrorKind, Fingerprint, Key, KeySpace, Memory, MemoryForm, Shape,
    format::{Document, Reader, Writer, read_key},
    keyspace::{Detail, SpaceAudit, audit_spaces},
};

use crate::{
    census::census,
    field::Gf,
    keys,
    model::{Dice, Model, Rows},
    own_designs::{form_of, is_full},
    uniformity::assert_fits,
};

pub fn memory(h: usize, k: usize) -> Shape {
    Shape::Memory(Memory { h, k })
}

pub fn space(q: u32, l: usize, m: usize, shape: Shape, tau: usize, delays: Delays) -> KeySpace {
    KeySpace::new(q, l, m, shape, Some(tau as u64), &delays).unwrap()
}

fn audit(space: &KeySpace) -> SpaceAudit {
    audit_spaces(std::slice::from_ref(space), Detail::Full, |_| ()).unwrap().remove(0)
}

/// A member of a census: a canonical LFT, or a memory form.
struct Listed {
    fingerprint: Fingerprint,
    exponents: Vec<usize>,
    form: Option<MemoryForm>,
    /// For a form: whether it is full. For a size, always.
    is_key: bool,
    is_reachable: bool,
}

/// Every injective form with this memory.
fn list_forms(q: u32, l: usize, m: usize, Memory { h, k }: Memory) -> Vec<Listed> {
    let (gf, inputs) = (Gf::of(q), (h + 1) * l);
    let listed = gf.matrices(m, inputs + k * m).filter_map(|rows| {
        let form = form_of(q, l, Memory { h, k }, &rows);
        let exponents = Model::of(&form.to_lft()).smith_exponents(l * h);
        (exponents.len() == l).then(|| Listed {
            fingerprint: form.to_lft().fingerprint(),
            exponents,
            is_key: is_full(q, &form),
            form: Some(form),
            is_reachable: false,
        })
    });
    listed.collect()
}

fn list(q: u32, l: usize, m: usize, shape: Shape) -> Vec<Listed> {
    let Some(n) = shape.size() else { return list_forms(q, l, m, shape.memory().unwrap()) };
    let listed = census(q, l, m, n).iter().map(|member| Listed {
        fingerprint: member.fingerprint,
        exponents: member.exponents.clone(),
        form: None,
        is_key: true,
        is_reachable: member.is_reachable,
    });
    listed.filter(|listed| listed.exponents.len() == l).collect()
}

fn fits(space: &KeySpace, exponents: &[usize]) -> bool {
    (space.min_delay()..=space.max_delay()).contains(exponents.last().unwrap())
        && space.exponents().is_none_or(|given| given == exponents)
}

/// Every range of delays, and every list of exponents that occurs.
fn subspaces(q: u32, l: usize, m: usize, shape: Shape, census: &[Listed]) -> Vec<KeySpace> {
    let longest = shape.size().unwrap_or_else(|| l * shape.memory().unwrap().h);
    let ranges =
        (0..=longest).flat_map(|tau| (0..=tau).map(move |least| (tau, Delays::AtLeast(least))));
    let lists: std::collections::BTreeSet<_> =
        census.iter().map(|listed| listed.exponents.clone()).collect();
    let lists = lists.into_iter().map(|list| (longest, Delays::Exponents(list)));
    ranges.chain(lists).map(|(tau, delays)| space(q, l, m, shape, tau, delays)).collect()
}

#[test]
fn counts_equal_a_census() {
    let memories = [
        (2, 1, 2, 2, 1),
        (2, 2, 2, 1, 1),
        (2, 2, 2, 2, 0),
        (3, 1, 2, 1, 1),
        (2, 2, 2, 0, 2),
        (2, 1, 2, 1, 2),
        (2, 2, 2, 2, 1),
        (2, 2, 3, 1, 0),
        (2, 2, 3, 0, 1),
        (3, 2, 2, 1, 0),
        (4, 1, 1, 2, 2),
        (5, 2, 2, 0, 0),
        (2, 1, 1, 5, 3),
        (2, 1, 3, 1, 1),
    ];
    let sizes = [(2, 1, 2, 3), (2, 2, 2, 2), (3, 1, 2, 2), (3, 2, 2, 1), (2, 1, 1, 4)];
    let memories = memories.map(|(q, l, m, h, k)| (q, l, m, memory(h, k)));
    for (q, l, m, shape) in
        memories.into_iter().chain(sizes.map(|(q, l, m, n)| (q, l, m, Shape::Size(n))))
    {
        assert_counts_equal_a_census(q, l, m, shape);
    }
}

#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn counts_equal_a_census_where_the_delay_can_be_far_above_h() {
    for (l, m, h, k) in [(3, 3, 1, 0), (2, 2, 3, 0)] {
        assert_counts_equal_a_census(2, l, m, memory(h, k));
    }
}

fn assert_counts_equal_a_census(q: u32, l: usize, m: usize, shape: Shape) {
    let census = list(q, l, m, shape);
    let mut forms_of_class: HashMap<Fingerprint, usize> = HashMap::new();
    for listed in census.iter() {
        *forms_of_class.entry(listed.fingerprint).or_default() += 1;
    }
    assert!(census.iter().all(|listed| !listed.is_key || forms_of_class[&listed.fingerprint] == 1));

    for space in subspaces(q, l, m, shape, &census) {
        let count = |wanted: &dyn Fn(&Listed) -> bool| {
            Count::from(census.iter().filter(|listed| wanted(listed)).count() as u64)
        };
        let is_key = |listed: &Listed| listed.is_key && fits(&space, &listed.exponents);
        let audit = audit(&space);
        assert_eq!(
            (&audit.keys, &space.count_keys()),
            (&count(&is_key), &count(&is_key)),
            "{space}"
        );
        assert_eq!(
            audit.memory_forms,
            shape.memory().map(|_| count(&|listed| fits(&space, &listed.exponents)))
        );
        assert_eq!(
            audit.reachable_keys,
            shape.size().map(|_| count(&|listed| is_key(listed) && listed.is_reachable))
        );
        for (delay, keys) in audit.every_delay().unwrap().into_iter().enumerate() {
            assert_eq!(*keys, count(&|listed| listed.is_key && listed.exponents[l - 1] == delay));
        }
        if let Some(Memory { h, k }) = shape.memory() {
            let all = f64::from(q).powi((m * (l * (h + 1) + m * k)) as i32);
            let forms = census.iter().filter(|listed| fits(&space, &listed.exponents)).count();
            assert!(
                (audit.memory_forms_percent().unwrap() - 100.0 * forms as f64 / all).abs() < 1e-9
            );
            if space.max_delay() > h && space.exponents().is_none() {
                assert!(audit.keys_by_total_delay.is_empty());
                continue;
            }
        }
        let totals = audit.every_total_delay().unwrap();
        assert_eq!(
            Count::from(
                totals
                    .iter()
                    .map(|keys| keys.as_biguint())
                    .sum::<fapkc_keygen::num_bigint::BigUint>()
            ),
            audit.keys
        );
        for (total, keys) in totals.into_iter().enumerate() {
            assert_eq!(
                *keys,
                count(&|listed| is_key(listed) && listed.exponents.iter().sum::<usize>() == total),
                "{space}, {total}"
            );
        }
    }
}

/// Every ascending list of l numbers up to `tau`.
fn exponent_lists(l: usize, tau: usize) -> Vec<Vec<usize>> {
    match l {
        0 => vec![vec![]],
        _ => (0..=tau)
            .flat_map(|last| {
                exponent_lists(l - 1, last).into_iter().map(move |list| [list, vec![last]].concat())
            })
            .collect(),
    }
}

/// Past the census, the sums in closed form must equal the sums of their terms.
#[test]
fn single_lists_of_exponents_add_up_to_the_whole() {
    for (q, l, m, shape, tau, least) in [
        (2, 5, 5, memory(3, 2), 3, 0),
        (2, 4, 7, memory(4, 6), 4, 2),
        (9, 3, 4, memory(5, 1), 5, 5),
        (251, 4, 4, memory(3, 1), 2, 1),
        (2, 5, 6, memory(2, 1), 5, 0),
        (3, 4, 4, memory(4, 2), 7, 6),
        (4, 3, 3, memory(2, 0), 6, 3),
        (2, 5, 6, Shape::Size(20), 4, 3),
        (5, 3, 3, Shape::Size(7), 6, 0),
    ] {
        let whole = audit(&space(q, l, m, shape, tau, Delays::AtLeast(least)));
        let mut by_total = BTreeMap::<usize, fapkc_keygen::num_bigint::BigUint>::new();
        for list in exponent_lists(l, tau).into_iter().filter(|list| list[l - 1] >= least) {
            if let Ok(part) = KeySpace::new(q, l, m, shape, None, &Delays::Exponents(list.clone()))
            {
                *by_total.entry(list.iter().sum()).or_default() += part.count_keys().as_biguint();
            }
        }
        assert_eq!(*whole.keys.as_biguint(), by_total.values().sum());
        let leading = audit_spaces(std::slice::from_ref(&whole.space), Detail::Leading, |_| ())
            .unwrap()
            .remove(0);
        for (total, keys) in whole.keys_by_total_delay.iter().chain(&leading.keys_by_total_delay) {
            assert_eq!(*keys.as_biguint(), by_total.get(total).cloned().unwrap_or_default());
        }
    }
}

#[test]
fn every_sampler_is_uniform_and_its_form_comes_back() {
    const DRAWS_PER_KEY: usize = 20;
    let exponents = |list: &[usize]| Delays::Exponents(list.to_vec());
    for space in [
        space(2, 1, 2, memory(2, 1), 2, Delays::AtLeast(0)),
        space(2, 2, 2, memory(1, 1), 1, Delays::AtLeast(0)),
        space(2, 2, 2, memory(1, 1), 1, Delays::AtLeast(1)),
        space(2, 2, 2, memory(2, 0), 2, Delays::AtLeast(1)),
        space(2, 2, 2, memory(2, 0), 1, Delays::AtLeast(0)),
        space(2, 2, 2, memory(0, 2), 0, Delays::AtLeast(0)),
        space(3, 1, 2, memory(1, 1), 1, Delays::AtLeast(0)),
        space(3, 1, 1, memory(2, 3), 2, Delays::AtLeast(1)),
        space(2, 2, 2, memory(2, 1), 2, exponents(&[2, 1])),
        space(2, 2, 3, memory(1, 0), 1, Delays::EvenExponents),
        space(2, 2, 2, memory(1, 0), 2, Delays::AtLeast(0)),
        space(2, 2, 2, memory(1, 1), 9, Delays::AtLeast(1)),
        space(2, 2, 2, memory(2, 0), 4, Delays::AtLeast(3)),
        space(2, 2, 2, memory(2, 1), 3, exponents(&[1, 3])),
        space(2, 2, 3, memory(1, 0), 2, Delays::EvenExponents),
        space(3, 2, 2, memory(1, 0), 2, Delays::AtLeast(2)),
        space(2, 2, 2, Shape::Size(2), 2, exponents(&[1, 1])),
        space(2, 2, 2, Shape::Size(2), 2, exponents(&[0, 0])),
        space(2, 2, 2, Shape::Size(3), 2, exponents(&[1, 2])),
        space(3, 2, 2, Shape::Size(1), 1, Delays::EvenExponents),
    ] {
        let mut census = list(space.q(), space.l(), space.m(), space.shape());
        census.retain(|listed| listed.is_key && fits(&space, &listed.exponents));
        let mut cells: HashMap<_, _> =
            census.iter().map(|listed| (listed.fingerprint, (listed, 0.0))).collect();
        for key in keys(&space).take(census.len() * DRAWS_PER_KEY) {
            let (listed, count) = cells.get_mut(&key.fingerprint()).unwrap();
            if *count == 0.0
                && let Some(form) = &listed.form
            {
                assert_eq!(key.memory_form().unwrap(), *form);
            }
            assert_eq!(
                (key.delay(), key.total_delay()),
                (listed.exponents[space.l() - 1], listed.exponents.iter().sum())
            );
            *count += 1.0;
        }
        let (each, what) = (DRAWS_PER_KEY as f64, space.to_string());
        assert_fits(cells.values().map(|&(_, count)| (count, each)), &what);
        // Pooling by exponents shows a wrong weight that is spread over many keys.
        let mut pools = BTreeMap::<_, (f64, f64)>::new();
        for (listed, count) in cells.into_values() {
            let pool = pools.entry(&listed.exponents).or_default();
            *pool = (pool.0 + count, pool.1 + each);
        }
        if pools.len() > 1 {
            assert_fits(pools.into_values(), &what);
        }
    }
}

pub fn written(key: &Key) -> String {
    let mut file = Vec::new();
    Writer::one_per_line(&mut file).write_key(key).unwrap();
    String::from_utf8(file).unwrap()
}

#[test]
fn a_file_keeps_its_memory_and_a_wrong_one_is_refused() {
    let mut dice = Dice::new(60);
    for _ in 0..150 {
        let (q, l, h, k) =
            (dice.pick(&[2, 2, 3, 16]), dice.pick(&[1, 2, 3, 9]), dice.below(9), dice.below(9));
        let (m, tau) = (l + dice.below(3), dice.below(h + 1));
        let key = keys(&space(q, l, m, memory(h, k), tau, Delays::EvenExponents)).next().unwrap();
        let file = written(&key);
        let form = read_key(file.as_bytes()).unwrap().memory_form().unwrap();
        assert_eq!(
            (form.memory(), form.to_lft().fingerprint()),
            (Memory { h, k }, key.fingerprint())
        );

        for (other_h, other_k) in
            [(h + 1, k), (h, k + 1), (h + 1, k + 1), (h.wrapping_sub(1), k), (h, k.wrapping_sub(1))]
        {
            // Another memory is right exactly when padding or trimming zeros gives a full form.
            let resized = |matrices: &[fapkc_keygen::Matrix], len: usize, cols| {
                let mut rows: Vec<Rows> = matrices.iter().map(|matrix| matrix.to_rows()).collect();
                let zero = vec![vec![0; cols]; m];
                (len < 99 && rows.iter().skip(len).all(|rows| *rows == zero)).then(|| {
                    rows.resize(len, zero);
                    rows.pop()
                })
            };
            let last = resized(form.input_coefficients(), other_h.saturating_add(1), l)
                .zip(resized(form.output_coefficients(), other_k, m));
            let is_right = match last {
                Some((Some(a), Some(b))) => {
                    Gf::of(q).rank(a.iter().zip(b).map(|(a, b)| [a.clone(), b].concat()).collect())
                        == m
                }
                other => other.is_some(),
            };
            let edited = file.replace(
                &format!("\"h\":{h},\"k\":{k}"),
                &format!("\"h\":{other_h},\"k\":{other_k}"),
            );
            assert_eq!(
                read_key(edited.as_bytes()).is_ok(),
                is_right,
                "{key:?}, {other_h}, {other_k}"
            );
        }
    }
}

#[test]
fn q_to_the_total_delay_inputs_share_an_output() {
    let mut dice = Dice::new(61);
    for (q, m, shape, exponents) in [
        (2, 2, memory(3, 1), vec![1, 3]),
        (2, 4, Shape::Size(5), vec![0, 1, 2]),
        (3, 2, memory(2, 0), vec![2, 2]),
        (4, 1, Shape::Size(4), vec![3]),
    ] {
        let (l, delay) = (exponents.len(), *exponents.last().unwrap());
        let key = keys(&space(q, l, m, shape, delay, Delays::Exponents(exponents))).next().unwrap();
        let (model, state) = (Model::of(key.lft()), dice.entries(q, key.lft().n()));
        assert_eq!(key.lft().total_delay(), Some(key.total_delay()));
        for len in [delay, delay + 2] {
            let mut inputs_of = HashMap::<_, u32>::new();
            model
                .gf
                .vectors(l * len)
                .for_each(|x| *inputs_of.entry(model.run(&state, &x)).or_default() += 1);
            assert!(inputs_of.values().all(|&inputs| inputs == q.pow(key.total_delay() as u32)));
        }
    }
}

#[test]
fn the_least_shape_for_some_bits_is_the_first_that_has_them() {
    for (q, l, m, k, tau) in [(2, 2, 3, Some(1), 3), (3, 1, 1, Some(0), 9), (2, 4, 4, None, 5)] {
        for delays in [Delays::EvenExponents, Delays::AtLeast(2)] {
            let at = |length| {
                KeySpace::new(
                    q,
                    l,
                    m,
                    k.map_or(Shape::Size(length), |k| memory(length, k)),
                    Some(tau),
                    &delays,
                )
            };
            for bits in [0, 30, 100, 101, 250] {
                // The search for a memory starts at h = τ.
                let first = (k.map_or(0, |_| tau as usize)..)
                    .filter_map(|length| at(length).ok())
                    .find(|space| space.count_keys().as_biguint().bits() > bits);
                assert_eq!(at(100).unwrap().least_for_bits(bits, |_| ()), first);
            }
            assert_eq!(at(100).unwrap().least_for_bits(100_000, |_| ()), None);
        }
    }
}

#[test]
fn impossible_spaces_say_what_would_fit() {
    let exponents = |list: &[usize]| Delays::Exponents(list.to_vec());
    for (shape, tau, delays, hint) in [
        (Shape::Size(4), None, exponents(&[2, 3]), "n = 5"),
        (memory(2, 0), None, exponents(&[2, 3]), "h = 3"),
        (memory(2, 0), Some(9), Delays::AtLeast(5), "above l·h = 4"),
        (memory(2, 0), None, exponents(&[1, 1024]), "limit of 512"),
        (memory(5, 0), Some(2), exponents(&[2, 3]), "raise tau to 3"),
        (memory(5, 0), None, exponents(&[2]), "l = 2"),
        (memory(5, 0), None, Delays::EvenExponents, "give tau"),
        (memory(5, 0), Some(2), Delays::AtLeast(3), "above tau"),
        (Shape::Size(4), Some(u64::MAX), Delays::EvenExponents, "limit of 1024"),
        (Shape::Size(4), None, exponents(&[usize::MAX; 2]), "limit of 1024"),
    ] {
        let error = KeySpace::new(2, 2, 2, shape, tau, &delays).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(hint),
            "{error}"
        );
    }
    assert_eq!(
        KeySpace::new(2, 8, 8, memory(0, 129), Some(0), &Delays::AtLeast(0)).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

/// The file holds two keys for each of these. If this fails, the change breaks a promise in
/// `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_keys_to_a_design_still_open_and_their_seed_still_gives_them() {
    let spaces = [
        space(2, 8, 8, memory(16, 0), 16, Delays::EvenExponents),
        space(2, 3, 4, memory(4, 2), 3, Delays::AtLeast(0)),
        space(3, 2, 2, memory(3, 5), 3, Delays::AtLeast(2)),
        space(256, 2, 3, memory(2, 1), 2, Delays::Exponents(vec![2, 1])),
        space(2, 4, 4, Shape::Size(12), 5, Delays::EvenExponents),
        space(9, 2, 3, Shape::Size(5), 4, Delays::Exponents(vec![0, 0])),
    ];
    let today = spaces.iter().flat_map(|space| keys(space).take(2)).map(Document::Key);
    let frozen = Reader::new(&include_bytes!("../data/design-keys.jsonl")[..]).map(Result::unwrap);
    assert_eq!(Vec::from_iter(frozen), Vec::from_iter(today));
}
