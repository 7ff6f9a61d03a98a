//! From an object's members to a transducer, a key or a pair, with every claim checked.

mod key_claims;
mod pairs;
mod shapes;
mod transducers;
mod transfer;
mod which_form;

pub(super) use key_claims::KeyClaims;
