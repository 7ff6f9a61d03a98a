//! What the command owes to the shell and the kernel: signals, job control and the standard streams.

pub mod foreground;
#[cfg(unix)]
mod pending;
pub mod signals;
pub mod standard;
pub mod unfinished;
