//! How a command fails, and with which exit status.

use std::{fmt::Display, io, process::ExitCode};

use fapkc_keygen::{
    Error, ErrorKind,
    plumbing::{self, Hint},
};

use super::terminal;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// The call is wrong or impossible.
    Usage(String),
    Other(String),
    /// The messages have been printed already.
    Reported,
    /// The call is wrong, and the message has been printed already.
    ReportedUsage,
    /// The reader has all that it wants, as with `| head`.
    ClosedPipe,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    pub fn other(message: impl Into<String>) -> Self {
        Self::Other(message.into())
    }

    /// A library error about the contents of the file `name`. Only a wrong argument is the call's
    /// fault, and an I/O error names its own file.
    pub fn in_file(name: impl Display, error: Error) -> Self {
        match error.kind() {
            ErrorKind::Io | ErrorKind::InvalidArgument => error.into(),
            _ => Self::other(format!("{name}: {}", plumbing::worded(&error, advice))),
        }
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Usage(message) => {
                terminal::error(message);
                ExitCode::from(2)
            }
            Self::Other(message) => {
                terminal::error(message);
                ExitCode::FAILURE
            }
            Self::Reported => ExitCode::FAILURE,
            Self::ReportedUsage => ExitCode::from(2),
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }

    fn of_io(error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::other(error.to_string()),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match (error.kind(), error.io_error()) {
            (_, Some(error)) => Self::of_io(error),
            (ErrorKind::InvalidArgument | ErrorKind::Limit, _) => {
                Self::usage(plumbing::worded(&error, advice))
            }
            _ => Self::other(plumbing::worded(&error, advice)),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::of_io(&error)
    }
}

/// The library's advice, in terms of a shell.
pub fn advice(hint: Hint) -> Option<&'static str> {
    Some(match hint {
        Hint::Decrypt => "decrypt it into a pipe: `age -d FILE | fapkc-keygen inspect -`",
        Hint::UnwrapList => "objects stand one after another, as `jq '.[]'` prints them",
        Hint::PickOne => "pick one, as `jq -s '.[0]' FILE` does",
        Hint::TakeLinearHalf => {
            "use the `pair` commands, or take out its linear half, as `jq .linear FILE` does"
        }
        Hint::UseAsPublicKey => "it has nonlinear terms, so use `pair encrypt` or `pair attack`",
        Hint::Import => "`import` makes one of it",
        Hint::GivePair => "give the pair, or use `pair attack`, which needs none",
        Hint::MakePair => "`pair new` makes one from a key",
        Hint::MakePublicKey => {
            "`pair new` makes a pair from a key, and `pair public KEY --half HALF` a public key with your own nonlinear half"
        }
        Hint::FillSeedFile => {
            "give a file of random text, such as `head -c 32 /dev/urandom | base64` prints"
        }
        Hint::UseSymbols => "add --symbols",
        Hint::GiveSizeOrMemory => "give --n, or --h and --k",
        Hint::GiveH => "add --h, the number of past inputs",
        Hint::GiveK => "add --k 0 if outputs do not depend on past outputs",
        Hint::GiveTau => "give --tau, the greatest delay allowed, or --delay for an exact one",
        Hint::InvertAsSymbols => "for that, give --symbols both to `pair encrypt` and to `invert`",
        Hint::Search => "add --search",
        Hint::Bounds => "--bounds gives proved bounds instead",
        Hint::SearchBelowTau => "or give --h a range to search in",
        Hint::DelayAsInnerPiece => {
            "if it delays entries of its input, give that delay as a piece of its own, with --inner"
        }
        _ => return None,
    })
}

/// The same kind of error, saying what was being done to which file.
pub fn explain(action: &str, name: &str, error: &io::Error) -> io::Error {
    let hint = match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "; check the path",
        io::ErrorKind::IsADirectory => "; name a file",
        io::ErrorKind::PermissionDenied => "; check the permissions of the file and its folder",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "; make room, or write elsewhere"
        }
        _ => "",
    };
    io::Error::new(error.kind(), format!("cannot {action} {name}: {error}{hint}"))
}
