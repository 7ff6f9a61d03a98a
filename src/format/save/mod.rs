//! Saving, so that a file is never lost, exposed or left half written.

mod atomic;
mod descriptor;
mod safe_file;

pub use atomic::{Access, Existing};
pub use safe_file::SafeFile;
