//! The traits that a prototype expects of our types.

use std::{
    collections::BTreeSet,
    hash::{BuildHasher, Hash},
};

use fapkc_keygen::{
    ByteDecoder, Count, Delays, Error, ErrorKind, Fingerprint, Key, KeyGenerator, KeySpace, Lft,
    Seed, TransferFunction,
    format::{Content, Object},
    num_bigint::BigUint,
    pair::{Decryptor, Pair, PublicKey},
};
use zeroize::ZeroizeOnDrop;

use crate::key_with_delay;

/// These compile only if the types have the traits.
const _: () = {
    const fn secret<T: ZeroizeOnDrop + Clone + Send + Sync + 'static>() {}
    const fn value<T: Clone + Eq + Hash + Send + Sync + 'static>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    secret::<(Seed, KeyGenerator, Key, Lft, TransferFunction, Pair, Content, ByteDecoder, Decryptor)>(
    );
    value::<(KeySpace, KeyGenerator, Key, Lft, Pair, PublicKey, Fingerprint, Object)>();
    error::<Error>();
};

#[test]
fn conversions_and_defaults_lose_nothing() {
    let key = key_with_delay(2, 2, 2, 3, 1);
    assert_eq!(
        (key.as_ref(), key.fingerprint().as_ref()),
        (key.lft(), &key.fingerprint().as_bytes()[..])
    );
    assert_eq!(format!("{:?}", key.fingerprint()), key.fingerprint().to_string());
    let hasher = std::hash::RandomState::new();
    let [a, again, b] = ["a", "a", "b"].map(|text| hasher.hash_one(Seed::from_text(text)));
    assert!(a == again && a != b);
    assert_eq!(BigUint::from(Count::from(7)), BigUint::from(7u8));
    assert_eq!(key.space(&Delays::default()).unwrap(), KeySpace::of_size(2, 2, 3, 1).unwrap());
    assert_eq!(BTreeSet::from([ErrorKind::Io, ErrorKind::Limit, ErrorKind::Io]).len(), 2);
}
