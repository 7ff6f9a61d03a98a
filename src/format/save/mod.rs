//! Saving, so that a file is never lost, exposed or left half written.

mod atomic;
mod descriptor;
mod paths;
mod safe_file;
mod system;

pub use atomic::{Access, Existing};
pub use descriptor::names_descriptor;
pub use safe_file::{SafeFile, is_written_directly};
