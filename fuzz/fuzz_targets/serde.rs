//! serde accepts no JSON that the reader refuses, and what it accepts survives each format.
#![no_main]

use std::fmt::Debug;

use fapkc_keygen::{Result, format};
use serde::{Serialize, de::DeserializeOwned};

fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    input: &[u8],
    read: fn(&[u8]) -> Result<T>,
) {
    let from_json = serde_json::from_slice::<T>(input).ok();
    // serde_json rounds a number with a point or an exponent, which the reader does not.
    let is_exact =
        !input.windows(2).any(|pair| pair[0].is_ascii_digit() && b".eE".contains(&pair[1]));
    if let Some(value) = &from_json {
        match read(input) {
            Ok(loaded) => assert!(loaded == *value || !is_exact),
            // Only a delay of null may be left out.
            Err(error) => {
                assert!(!is_exact || error.to_string().contains("field delay is missing"))
            }
        }
    }
    for value in from_json.into_iter().chain(postcard::from_bytes::<T>(input)) {
        assert_eq!(read(&serde_json::to_vec(&value).unwrap()).unwrap(), value);
        assert_eq!(
            postcard::from_bytes::<T>(&postcard::to_allocvec(&value).unwrap()).unwrap(),
            value
        );
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check(input, |text| format::read_key(text));
    check(input, |text| format::read_one(text).map(|document| document.lft().into_owned()));
    check(input, |text| format::read_pair(text));
    check(input, |text| format::read_public_key(text));
});
