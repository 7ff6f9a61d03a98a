//! The one error type of the library.

use std::{fmt, io};

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, for programs to act on. The message of the [`Error`] is for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// An attack fails on a public key. That is no evidence of security.
    AttackFailed,
    /// A saved file is complete and in place, but its folder could not be synced.
    NotSynced,
}

/// A failure, with a message that names its cause. The message never holds key material.
#[derive(Debug)]
pub struct Error {
    // Only `worded` puts these together as a sentence. They must not be boxed together: the unused bytes
    // of an absent one would carry whatever was on the stack to the heap, where nothing wipes them.
    kind: ErrorKind,
    cause: Cause,
    position: Option<Position>,
    /// The parts of an argument or of an object in which the fault lies, the innermost first.
    parts: Vec<String>,
    hint: Option<Hint>,
}

/// Where a fault stands in a text, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub(crate) line: u64,
    pub(crate) column: Option<u64>,
}

/// Advice that the command can give better in its own terms. The library's text for it names no
/// command and no flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is said in `words`")]
pub enum Hint {
    Decrypt,
    UnwrapList,
    PickOne,
    TakeLinearHalf,
    UseAsPublicKey,
    Import,
    GivePair,
    MakePair,
    MakePublicKey,
    FillSeedFile,
    UseSymbols,
    GiveSizeOrMemory,
    GiveH,
    GiveK,
    GiveTau,
    InvertAsSymbols,
    Search,
    Bounds,
    SearchBelowTau,
    DelayAsInnerPiece,
}

impl Hint {
    fn words(self) -> &'static str {
        match self {
            Self::Decrypt => "decrypt it first, without putting it on a disk",
            Self::UnwrapList => "objects stand one after another, with no list around them",
            Self::PickOne => "pick one, or read them all",
            Self::TakeLinearHalf => "read it as a pair, and take its linear half",
            Self::UseAsPublicKey => "it has nonlinear terms, so encrypt with it or attack it",
            Self::Import => "import it to make one",
            Self::GivePair => "give the pair, or use the attack, which needs none",
            Self::MakePair => "make a pair from a key first",
            Self::MakePublicKey => "make a pair from a key first, and take its public key",
            Self::FillSeedFile => "give a file of 32 random bytes",
            Self::UseSymbols => "use symbols",
            Self::GiveSizeOrMemory => "give a size as n, or a memory as both h and k",
            Self::GiveH => "add h, the number of past inputs",
            Self::GiveK => "add k, the number of past outputs, which may be 0",
            Self::InvertAsSymbols => "invert such a ciphertext as symbols",
            Self::Search => "use `Decryptor::search`",
            Self::Bounds => "`KeySpace::key_bounds` gives proved bounds",
            Self::SearchBelowTau => "or give the values of h to search among",
            Self::DelayAsInnerPiece => {
                "if it delays entries of its input, give that delay as an inner piece of its own"
            }
            Self::GiveTau => "give tau, the greatest delay allowed",
        }
    }
}

#[derive(Debug)]
enum Cause {
    Message(String),
    Io(io::Error),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::of(kind, Cause::Message(message.into()))
    }

    fn of(kind: ErrorKind, cause: Cause) -> Self {
        Self { kind, cause, position: None, parts: Vec::new(), hint: None }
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

    /// The same failure, blamed on this position in a file and not on the caller. One that it already
    /// has is more exact, and stays.
    pub(crate) fn at(mut self, position: impl Into<Position>) -> Self {
        if self.kind == ErrorKind::InvalidArgument {
            self.kind = ErrorKind::InvalidData;
        }
        self.position.get_or_insert(position.into());
        self
    }

    /// For a text that the user has never seen, in which a position would mean nothing.
    pub(crate) fn without_position(mut self) -> Self {
        self.position = None;
        self
    }

    /// The same failure, in this part of an argument.
    pub(crate) fn within(mut self, part: impl fmt::Display) -> Self {
        self.parts.push(part.to_string());
        self
    }

    pub(crate) fn with_hint(mut self, hint: Hint) -> Self {
        self.hint = Some(hint);
        self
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

/// The message, with the caller's own advice where `words` has any.
pub fn worded(error: &Error, words: impl FnOnce(Hint) -> Option<&'static str>) -> String {
    let Error { cause, position, parts, hint, .. } = error;
    let message = match cause {
        Cause::Io(error) => return error.to_string(),
        Cause::Message(message) => message,
    };
    let mut text = match position {
        Some(Position { line, column: Some(column) }) => format!("line {line}, column {column}: "),
        Some(Position { line, column: None }) => format!("line {line}: "),
        None => String::new(),
    };
    for part in parts.iter().rev() {
        text += &format!("{part}: ");
    }
    text += message;
    if let Some(hint) = *hint {
        text += &format!("; {}", words(hint).unwrap_or(hint.words()));
    }
    text
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&worded(self, |_| None))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::of(ErrorKind::Io, Cause::Io(error))
    }
}
