//! Saving, so that a file is never lost, exposed or left half written.

mod atomic;
mod descriptor;
mod exposure;
mod safe_file;

pub use atomic::{Access, Existing};
pub use exposure::exposed_mode;
pub use safe_file::SafeFile;
