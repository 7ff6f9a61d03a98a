//! Each limit that `docs/commands.md` states, at the limit and just past it. The numbers are written
//! out, so that a changed constant fails here.

#![expect(deprecated, reason = "some of these hold for the superseded items too")]

use fapkc_keygen::{
    ErrorKind, Field, Key, KeySpace, Lft, Matrix, MemoryForm, Result, Runner, Seed, Shape,
    TransferFunction,
    format::{self, Writer, read_key, read_object},
    keyspace::check_record_digits,
    pair::{NonlinearParams, Pair, PublicKey},
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{designs::written, key_with_delay, keys, sized};

#[track_caller]
fn holds<T>(limit: usize, attempt: impl Fn(usize) -> Result<T>) {
    assert_eq!(attempt(limit).err().map(|error| error.to_string()), None);
    assert_eq!(attempt(limit + 1).err().map(|error| error.kind()), Some(ErrorKind::Limit));
}

fn zero(rows: usize, cols: usize) -> Matrix {
    Matrix::new(2, rows, cols, &vec![0; rows * cols]).unwrap()
}

fn blank(l: usize, m: usize, n: usize) -> Result<Lft> {
    Lft::new(zero(n, n), zero(n, l), zero(m, n), zero(m, l))
}

fn read(text: impl ToString) -> Result<()> {
    read_object(text.to_string().as_bytes()).map(drop)
}

/// The form that delays its one entry by h steps.
fn shift(h: usize) -> Result<MemoryForm> {
    let one = Matrix::new(2, 1, 1, &[1]).unwrap();
    MemoryForm::new([vec![zero(1, 1); h], vec![one]].concat(), vec![])
}

#[test]
fn key_spaces() {
    holds(128, |l| KeySpace::of_size(l, 1, 1, 0));
    holds(128, |m| KeySpace::of_size(1, m, 1, 0));
    holds(1024, |n| KeySpace::of_size(1, 1, n, 0));
    holds(256, |q| Field::new(q as u32));
    holds(341, |h| KeySpace::of_memory(1, 3, h, 0, 0));
    holds(128, |k| KeySpace::of_memory(1, 8, 0, k, 0));
    let any_delay = KeySpace::of_memory(3, 3, 7, 0, u64::MAX).unwrap();
    assert!(any_delay.clone().with_min_delay(21).is_ok() && any_delay.with_min_delay(22).is_err());
}

/// These keys are z^1024 over any polynomial of degree at most 1024 whose constant term is 1.
#[test]
fn the_greatest_delay_is_counted_by_itself() {
    let audit = sized(2, 1, 1, 1024, 1024).with_min_delay(1024).unwrap().audit().unwrap();
    for counts in [audit.keys_by_delay, audit.keys_by_total_delay] {
        assert_eq!(counts[&1024].log2(), Some(1024.0));
    }
}

#[test]
fn sweeps() {
    let grid = |n, taus: usize| {
        let taus = Vec::from_iter(0..taus as u64);
        KeySpace::grid(2, &[1], &[1], &[Shape::Size(n)], &taus, &Default::default())
    };
    holds(100_000, |taus| grid(1, taus));
    // Each has 2^(10^6) transducers, which is 301,030 digits.
    holds(3321, |taus| check_record_digits(&grid(999, taus)?));
}

#[test]
fn transducers_and_keys() {
    holds(128, |l| blank(l, 1, 0));
    holds(128, |m| blank(1, m, 0));
    holds(4096, |n| blank(1, 1, n));
    holds(4096, shift);
    holds(1 << 14, |size| Matrix::identity(2, size));
    holds(128, |l| MemoryForm::new(vec![zero(1, l)], vec![]));
    holds(128, |m| MemoryForm::new(vec![zero(m, 1)], vec![]));
    holds(1024, |n| shift(n)?.to_key(None));
    holds(128, |l| read(json!({"A": [], "B": [], "C": [[]], "D": [vec![0; l]]})));
    holds(128, |m| read(json!({"input_coefficients": [vec![[0]; m]], "output_coefficients": []})));
    holds(4096, |h| {
        read(json!({"input_coefficients": vec![[[0]]; h + 1], "output_coefficients": []}))
    });
    holds(1024, |n| {
        let lft = shift(n)?.to_lft().canonical();
        let mut key = json!(lft);
        let claims = json!({"format": "fapkc-lft", "version": 1, "l": 1, "m": 1, "n": n, "tau": n, "delay": n, "fingerprint": lft.fingerprint()});
        key.as_object_mut().unwrap().extend(claims.as_object().unwrap().clone());
        read(key)
    });
}

/// With k = 0 any larger h is true, so only the limit on a form's states refuses one.
#[test]
fn the_memory_in_a_keys_file() {
    let key = keys(&KeySpace::of_memory(2, 3, 1, 0, 1).unwrap()).next().unwrap();
    let with_h =
        |h: usize| read_key(written(&key).replace("\"h\":1", &format!("\"h\":{h}")).as_bytes());
    assert_eq!(with_h(2048).unwrap().memory_form().unwrap().memory().h, 2048);
    assert!(with_h(2049).is_err() && with_h(usize::MAX).is_err());

    let file = written(&shift(1).unwrap().to_key(None).unwrap());
    let with_h = |h: usize| read_key(file.replace("\"h\":1", &format!("\"h\":{h}")).as_bytes());
    assert!(with_h(4096).is_ok() && with_h(4097).is_err());

    // y_t = x_t + y_(t−k) has any h too.
    let one = || Matrix::new(2, 1, 1, &[1]).unwrap();
    let feedback = [vec![zero(1, 1); 9], vec![one()]].concat();
    let file = written(&MemoryForm::new(vec![one()], feedback).unwrap().to_key(None).unwrap());
    let with_h = |h: usize| read_key(file.replace("\"h\":0", &format!("\"h\":{h}")).as_bytes());
    assert!(with_h(4086).is_ok() && with_h(4087).is_err());
}

#[test]
fn transfer_functions() {
    let of = |entry: String| TransferFunction::from_text(2, &[[entry]], None);
    holds(4096, |degree| of(format!("z^{degree}")));
    holds(4096, |degree| of(format!("1 + z^{degree}")));
    holds(4096, |degree| of(format!("1/(1 + z^{degree})")));
    holds(4096, |degree| of(format!("z^96 * z^{}", degree - 96)));
    holds(4096, |degree| of(format!("z^96 * (1 + z^{})", degree - 96)));
    holds(4096, |degree| of(format!("(1 + z)^{degree}")));
    holds(2048, |power| of(format!("(z^2)^{power}")));
    holds(4096, |degree| of(format!("z^{}/(1 + z) + 1/(1 + z + z^2)", degree - 2)));
    holds(4096, |degree| {
        TransferFunction::from_text(2, &[["1"]], Some(&format!("1 + z^{degree}")))
    });
    holds(32, |depth| of(format!("{}z{} + (1)", "(".repeat(depth), ")".repeat(depth))));
    holds(256, |degree| {
        let mut rows = vec![vec!["0".to_owned(); 128]; 128];
        rows[5][7] = format!("z^{degree}");
        TransferFunction::from_text(2, &rows, None)
    });
    holds(128, |l| TransferFunction::from_text(2, &[vec!["1"; l]], None));
    holds(128, |m| TransferFunction::from_text(2, &vec![["1"]; m], None));
    holds(128, |l| read(json!({"transfer": [vec![1; l]]})));
    holds(128, |m| read(json!({"transfer": vec![[1]; m]})));
    holds(4096, |states| {
        let second = format!("z^{}", states - 4000);
        TransferFunction::from_text(2, &[["z^4000", "0"], ["0", &second]], None)?.to_lft()
    });
}

#[test]
fn diagrams() {
    let draw = |l, n| Writer::new(std::io::sink()).write_dot(&blank(l, 1, n)?);
    holds(5, |n| draw(1, n));
    holds(2, |l| draw(l, 5));
    holds(7, |l| draw(l, 0));
}

#[test]
fn pairs_and_public_keys() {
    let pair = |key: &Key, memory| {
        Pair::from_seed(key.clone(), NonlinearParams::new(Some(memory), 0)?, &Seed::from_text("x"))
    };
    let wide = key_with_delay(2, 64, 64, 1, 0);
    holds(16, |memory| pair(&wide, memory));
    let tall = keys(&KeySpace::of_memory(1, 128, 8, 0, 0).unwrap()).next().unwrap();
    holds(24, |memory| pair(&tall, memory));

    let (a, b) = (zero(128, 1), zero(128, 128));
    holds(32, |h| PublicKey::new(vec![a.clone(); h + 1], vec![], vec![], Some(0)));
    holds(32, |products| {
        PublicKey::new(vec![a.clone()], vec![a.clone(); products], vec![], Some(0))
    });
    holds(32, |k| PublicKey::new(vec![a.clone()], vec![], vec![b.clone(); k], Some(0)));
    holds(32, |delay| PublicKey::new(vec![a.clone()], vec![], vec![], Some(delay)));
    holds(128, |l| PublicKey::new(vec![zero(1, l)], vec![], vec![], Some(0)));
    holds(128, |m| PublicKey::new(vec![zero(m, 1)], vec![], vec![], Some(0)));

    let with_terms = |terms: Vec<Vec<[usize; 2]>>| {
        let products = [[vec![0; terms.len()]]];
        read(
            json!({"terms": terms, "input_coefficients": [[[1, 0]]], "product_coefficients": products, "output_coefficients": []}),
        )
    };
    let two_factors = |index: usize| vec![[0, 0], [1 + index / 2, index % 2]];
    holds(4096, |count| with_terms((0..count).map(two_factors).collect()));
    holds(4096, |lag| with_terms(vec![vec![[0, 0], [lag, 0]]]));
    holds(1 << 19, |factors| {
        // 256 different terms of 2048 factors each, and any further factor in the first.
        let term = |index| (0..2047).map(|lag| [lag, 0]).chain([[index, 1]]).collect();
        let mut terms: Vec<Vec<_>> = (0..256).map(term).collect();
        terms[0].extend((1 << 19..factors).map(|_| [3000, 0]));
        with_terms(terms)
    });
}

const SMALLEST: &str = r#""A": 0, "B": 1, "C": 1, "D": 0"#;

#[test]
fn texts() {
    holds(1 << 20, |len| read(format!(r#"{{"note": "{}", {SMALLEST}}}"#, "x".repeat(len))));
    // Spaces take the brackets through the reader's quick path too.
    for gap in ["", "                "] {
        holds(127, |depth| {
            let [open, close] = ["[", "]"].map(|it| format!("{it}{gap}").repeat(depth - 1));
            read(format!(r#"{{"note": {open}{close}, {SMALLEST}}}"#))
        });
    }
    holds(64 << 10, |len| format::read_seed(&vec![b'x'; len][..]));
    let key = keys(&sized(2, 1, 1, 1, 0)).next().unwrap();
    holds(64 << 10, |len| {
        let line = format!("1{}\n", " ".repeat(len - 1));
        format::run_symbols(Runner::new(key.lft(), None)?, line.as_bytes(), vec![])
    });

    let under_serde = |depth: usize| {
        let note = (2..depth).fold(json!([]), |inner, _| Value::Array(vec![inner]));
        let mut object = json!({"A": 0, "B": 1, "C": 1, "D": 0});
        object["note"] = note;
        Lft::deserialize(object).is_ok()
    };
    assert!(under_serde(127) && !under_serde(128));
}

#[test]
#[ignore = "long; .ci/run includes it"]
fn the_largest_object() {
    let object = |len: usize| format!("{{{SMALLEST}{}}}", " ".repeat(len - SMALLEST.len() - 2));
    holds(160 << 20, |len| read(object(len)));
    let as_bytes = |len| {
        let text = object(len);
        let bytes = serde::de::value::BytesDeserializer::new(text.as_bytes());
        Lft::deserialize(bytes).map_err(|error: serde::de::value::Error| error.to_string())
    };
    assert!(as_bytes(160 << 20).is_ok());
    assert!(as_bytes((160 << 20) + 1).unwrap_err().contains("160 MiB"));
}

#[test]
#[ignore = "long; .ci/run includes it"]
fn the_largest_matrix_in_a_file() {
    holds(4096, |n| {
        let row = json!(vec![0; n]).to_string();
        let (a, b) = (vec![&*row; n].join(","), json!(vec![[0]; n]));
        read(format!(r#"{{"A": [{a}], "B": {b}, "C": [{row}], "D": 0}}"#))
    });
}

/// After a number that is not finite the reader says nothing of limits, so serde must keep them.
#[test]
#[ignore = "long; .ci/run includes it"]
fn a_damaged_value_under_serde_is_given_up_at_the_limit() {
    use serde::de::value::{Error, MapDeserializer};
    let (name, mut mebibytes) = ("x".repeat(1 << 20), 0);
    let endless = std::iter::repeat_with(|| {
        mebibytes += 1;
        assert!(mebibytes <= 160, "more was taken than an object may hold");
        (name.as_str(), f64::NAN)
    });
    assert!(Lft::deserialize(MapDeserializer::<_, Error>::new(endless)).is_err());
    assert_eq!(mebibytes, 160);
}
