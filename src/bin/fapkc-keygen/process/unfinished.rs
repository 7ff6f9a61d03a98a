//! The one new file that a command may be writing. It is kept here, and not with the code that writes
//! it, so that whichever thread hears of a signal can close and remove it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use fapkc_keygen::{Result, format::SafeFile, plumbing::commit_unless};

static FILE: Mutex<Option<SafeFile>> = Mutex::new(None);

/// The right to use the unfinished file. Dropping this removes the file.
pub struct Unfinished(());

impl Unfinished {
    /// Keeps the file that `create` makes. Signals must be held already.
    pub fn new(create: impl FnOnce() -> Result<SafeFile>) -> Result<Self> {
        let mut file = lock();
        assert!(file.is_none(), "a command makes only one file");
        *file = Some(create()?);
        Ok(Self(()))
    }

    pub fn with<T>(&self, work: impl FnOnce(&SafeFile) -> T) -> T {
        work(lock().as_ref().expect("only the end of the process takes the file away"))
    }

    /// Gives the file its name, unless `is_cancelled` says otherwise at the last moment.
    pub fn commit(self, is_cancelled: &dyn Fn() -> bool) -> Result<()> {
        let mut file = lock();
        file.take().map_or(Ok(()), |file| commit_unless(file, is_cancelled))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        *lock() = None;
    }
}

/// Removes the file, if there is one. No other thread can make, write or name a file while the result
/// is kept, so the caller keeps it until the process has ended.
pub(super) fn abandon() -> impl Sized {
    let mut file = lock();
    *file = None;
    file
}

fn lock() -> MutexGuard<'static, Option<SafeFile>> {
    FILE.lock().unwrap_or_else(PoisonError::into_inner)
}
