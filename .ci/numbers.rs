//! Numbers read alike in a build that turns on serde_json's `arbitrary_precision`.

use fapkc_keygen::{Lft, format::read_one};

fn main() {
    let with_d = |d| format!(r#"{{"A": [], "B": [], "C": [[]], "D": [[{d}]], "note": 1e999}}"#);
    let [whole, float, fraction] = ["1", "1.0", "0.5"].map(|d| read_one(with_d(d).as_bytes()));
    assert_eq!(whole.unwrap(), float.unwrap());
    assert!(fraction.unwrap_err().to_string().contains("fraction"));

    let [whole, float, fraction] =
        ["1", "1.0", "0.5"].map(|d| serde_json::from_str::<Lft>(&with_d(d)));
    let whole = whole.unwrap();
    assert_eq!(whole, float.unwrap());
    assert!(fraction.unwrap_err().to_string().contains("fraction"));
    assert_eq!(
        serde_json::to_string(&whole).unwrap(),
        r#"{"q":2,"A":[],"B":[],"C":[[]],"D":[[1]]}"#
    );
}
