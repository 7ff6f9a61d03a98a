//! Saving, so that a file is never lost, exposed or left half written.

mod atomic;
mod descriptor;
mod exposure;
mod paths;
mod safe_file;
mod system;

pub use atomic::{Access, Existing};
pub use descriptor::names_descriptor;
pub use exposure::exposed_mode;
pub use paths::is_file_text;
pub use safe_file::{SafeFile, commit_unless, is_written_directly};
