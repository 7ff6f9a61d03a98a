//! Reading: [`json`] turns an object's text into members, and [`interpret`] those into content.

mod interpret;
mod json;
mod quick_key;
mod reader;

pub use reader::{
    Reader, read_inverse, read_key, read_object, read_one, read_pair, read_public_key,
};

pub(super) use json::{MAX_DEPTH, items};
