//! Where a path leads, without opening anything.

use std::path::{Path, PathBuf};

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, and then each path that its symbolic links lead to in turn. Unlike `canonicalize`, this
/// keeps a relative path relative, so it needs no access to the folders above the working directory.
pub(super) fn through_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    // No system follows more links than this.
    const MAX_LINKS: usize = 64;
    let target = |path: &PathBuf| Some(folder_of(path).join(path.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS + 1)
}
