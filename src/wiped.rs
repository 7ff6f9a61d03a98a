//! The buffer that holds all key material on the heap.

use std::{
    io,
    ops::{Deref, DerefMut},
};

/// A vector that is wiped on drop and, unlike `Zeroizing<Vec<T>>`, when it moves to grow.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Wiped<T: Copy + Default>(Vec<T>);

impl<T: Copy + Default> Wiped<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    #[inline]
    pub(crate) fn zeroed(len: usize) -> Self {
        // Not `vec![0; len]`: glibc's `calloc` bypasses the per-thread cache, and most buffers are small.
        let mut items = Vec::with_capacity(len);
        items.resize(len, T::default());
        Self(items)
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.reserve(1);
        self.0.push(item);
    }

    #[inline]
    pub(crate) fn extend(&mut self, items: &[T]) {
        self.reserve(items.len());
        self.0.extend_from_slice(items);
    }

    /// Wipes what it cuts off, so that spare capacity never holds anything.
    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        if let Some(tail) = self.0.get_mut(len..) {
            wipe(tail);
        }
        self.0.truncate(len);
    }

    /// Cuts it, or fills it up with zeros.
    pub(crate) fn resize(&mut self, len: usize) {
        self.truncate(len);
        self.reserve(len - self.0.len());
        self.0.resize(len, T::default());
    }

    pub(crate) fn remove_first(&mut self, count: usize) {
        self.0.copy_within(count.., 0);
        self.truncate(self.0.len() - count);
    }

    /// Hands the items over to a caller, who must wipe them.
    pub(crate) fn into_vec(mut self) -> Vec<T> {
        std::mem::take(&mut self.0)
    }

    /// Cuts it at `at`, and returns the part before that.
    pub(crate) fn take_first(&mut self, at: usize) -> Self {
        let later = self[at..].iter().copied().collect();
        self.truncate(at);
        std::mem::replace(self, later)
    }

    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) {
        if self.0.capacity() - self.0.len() < more {
            self.move_to_larger(more);
        }
    }

    #[cold]
    fn move_to_larger(&mut self, more: usize) {
        let mut larger =
            Vec::with_capacity((self.0.len() + more).max(2 * self.0.capacity()).max(16));
        larger.extend_from_slice(&self.0);
        *self = Self(larger);
    }
}

/// Zeroes `items` in a way that the optimiser may not remove.
#[inline]
pub(crate) fn wipe<T: Copy + Default>(items: &mut [T]) {
    items.fill(T::default());
    zeroize::optimization_barrier(items);
}

impl<T: Copy + Default> Drop for Wiped<T> {
    #[inline]
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

impl<T: Copy + Default> Deref for Wiped<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Copy + Default> DerefMut for Wiped<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// The vector must never have moved, and its spare capacity must hold nothing.
impl<T: Copy + Default> From<Vec<T>> for Wiped<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T: Copy + Default> FromIterator<T> for Wiped<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut wiped = Self::with_capacity(items.size_hint().0);
        items.for_each(|item| wiped.push(item));
        wiped
    }
}

impl io::Write for Wiped<u8> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
