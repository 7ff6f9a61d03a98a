//! Transducers whose invariants were computed in Sage.

use fapkc_keygen::{Lft, format};
use serde_json::{Value, json};

pub fn cases() -> Vec<(Lft, Value)> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/sage-cases.json")).unwrap();
    let read = |case: &Value| {
        format::read_one(case["transducer"].to_string().as_bytes()).unwrap().lft().into_owned()
    };
    cases.into_iter().map(|case| (read(&case), case)).collect()
}

#[test]
fn every_case_agrees() {
    let cases = cases();
    assert_eq!(cases.len(), 238);
    for (number, (lft, case)) in cases.iter().enumerate() {
        let canonical = lft.canonical();
        let [a, b, c, d] = [canonical.a(), canonical.b(), canonical.c(), canonical.d()]
            .map(|matrix| matrix.to_rows());
        let ours = json!({
            "transducer": case["transducer"],
            "smith_exponents": lft.smith_exponents(),
            "delay": lft.delay(),
            "minimal_n": lft.minimal_size(),
            "canonical": {"A": a, "B": b, "C": c, "D": d},
            "fingerprint": lft.fingerprint().to_string(),
        });
        assert_eq!(ours, *case, "case {number}");
    }
}
