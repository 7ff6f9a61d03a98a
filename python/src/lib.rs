//! `fapkc_keygen._native`: the library, on integers and bytes. The Python files beside it take
//! arrays, and hold the public names and their help.

mod convert;
mod counts;
mod files;
mod job;
mod keys;
mod lft;
mod pair;
mod pipes;
mod seeds;
mod stream;
mod transfer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        convert::{FieldFacts, digits, version},
        counts::{audit, estimate, recurrence},
        files::{dumps, load, loads, save},
        keys::generate,
        lft::{Inverse, Lft, MemoryForm},
        pair::{Pair, PublicKey},
        stream::Stream,
        transfer::{Transfer, polynomial_text},
    };

    #[pymodule_export]
    const PROTECTS_NOTHING: &str = fapkc_keygen::plumbing::PROTECTS_NOTHING;
}
