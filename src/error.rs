//! The one error type of the library.

use std::{fmt, io};

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, for programs to act on. The message of the [`Error`] is for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is wrong, or asks for something that does not exist.
    InvalidArgument,
    /// A size is past one of the [`limits`](crate::limits).
    Limit,
    /// The transducer is not injective, or not with the delay asked for.
    NotInjective,
    /// A file or a stream is damaged, ambiguous or not what it claims to be.
    InvalidData,
    /// Reading or writing failed; see [`Error::io_error`].
    Io,
    /// The operating system gave no randomness.
    Randomness,
    /// Two independent computations disagree. This is a bug in the library.
    Inconsistent,
    /// The linear attack fails on a public key. That is no evidence of security.
    AttackFailed,
    /// A saved file is complete and in place, but its folder could not be synced.
    NotSynced,
}

/// A failure, with a message that names its cause. The message never holds key material.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    cause: Cause,
}

#[derive(Debug)]
enum Cause {
    Message(String),
    Io(io::Error),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, cause: Cause::Message(message.into()) }
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidData, message)
    }

    /// The same failure, blamed on `place` in a file and not on the caller.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        match (self.kind, &self.cause) {
            (_, Cause::Io(_)) => self,
            (ErrorKind::InvalidArgument, _) => Self::data(format!("{place}: {self}")),
            (kind, _) => Self::new(kind, format!("{place}: {self}")),
        }
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The reader's or writer's own error, when the kind is [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.cause {
            Cause::Io(error) => Some(error),
            Cause::Message(_) => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Message(message) => f.write_str(message),
            Cause::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self { kind: ErrorKind::Io, cause: Cause::Io(error) }
    }
}
