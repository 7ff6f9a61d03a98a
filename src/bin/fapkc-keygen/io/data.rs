//! The input and output of the commands that pass data through a key: `run`, `invert`, and those of
//! `pair`.

use std::path::{Path, PathBuf};

use clap::Args;
use fapkc_keygen::{
    Result,
    format::{Access, Content},
    pair::Framing,
    plumbing::{Stream, pass_through},
};

use super::{input::Input, output::OutputArgs, pipes::refuse_shared_stream};
use crate::ui::{
    failure::{Failure, Outcome},
    progress::{self, QuietArg},
};

#[derive(Args)]
pub struct DataArgs {
    /// The data; - is standard input
    #[arg(default_value = "-")]
    input: PathBuf,
    /// Read and write text in place of bytes: one symbol on each line, with spaces between its field
    /// elements. This works for every q
    #[arg(long)]
    symbols: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    _quiet: QuietArg,
}

/// What a command writes where the data is bytes.
#[derive(PartialEq)]
pub enum Written {
    /// What the user began with, which may well be text.
    Message,
    Binary,
}

impl DataArgs {
    pub fn named_input(&self) -> (&str, &Path) {
        ("the data", &self.input)
    }

    /// Passes the data through the stream that `start` makes of the object in the file `key`.
    pub fn pass(
        &self,
        key: &Path,
        seed_file: Option<&Input>,
        written: Written,
        start: impl FnOnce(Content, Framing) -> Result<Box<dyn Stream>>,
    ) -> Outcome {
        refuse_shared_stream([("the key", key), self.named_input()])?;
        let (key, framing) =
            (Input::open(key)?, if self.symbols { Framing::Symbols } else { Framing::Bytes });
        progress::stage("preparing");
        let stream = key.only(|content| start(content, framing))?;
        let input = Input::open(&self.input)?;
        let output = self.output.open(
            Access::OwnerOnly,
            &Vec::from_iter([&key, &input].into_iter().chain(seed_file)),
        )?;
        if written == Written::Binary
            && !self.symbols
            && self.output.path.is_none()
            && output.is_terminal()
        {
            return Err(Failure::usage(
                "the output is binary, and this is a terminal; use -o FILE, --symbols, or -o - to insist",
            ));
        }
        progress::stage("streaming");
        pass_through(stream, &input, &output)
            .map_err(|error| Failure::in_file(input.name(), error))?;
        output.commit()
    }
}
