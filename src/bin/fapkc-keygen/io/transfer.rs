//! Data on its way through a key, from a file or standard input to the output.

use std::{
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use clap::Args;
use fapkc_keygen::{
    Result,
    format::{Access, Content},
};

use super::{
    input::{Input, is_dash},
    output::{Output, OutputArgs},
};
use crate::ui::failure::{Failure, Outcome};

const READ_BYTES: usize = 64 << 10;

#[derive(Args)]
pub struct TransferArgs {
    /// The data; - is standard input
    #[arg(default_value = "-")]
    input: PathBuf,
    /// Read and write text: a symbol a line, entries separated by spaces. Works for every q
    #[arg(long)]
    pub symbols: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub struct Transfer {
    key: Input,
    input: Input,
    output: Output,
    is_output_named: bool,
}

impl TransferArgs {
    /// Reads the key at `path` as `pick` takes it, and opens the data and the output. `order_of`
    /// gives the key's q.
    pub fn open<K>(
        &self,
        path: &Path,
        pick: impl FnOnce(Content) -> Result<K>,
        order_of: impl FnOnce(&K) -> u32,
    ) -> Outcome<(K, Transfer)> {
        if is_dash(path) && is_dash(&self.input) {
            return Err(Failure::usage(
                "the key and the data cannot both come from standard input; name a file for one",
            ));
        }
        let file = Input::open(path)?;
        let key = file.only(pick)?;
        let q = order_of(&key);
        if !self.symbols && !q.is_power_of_two() {
            return Err(Failure::usage(format!(
                "bytes need q to be a power of two, but q is {q}; add --symbols"
            )));
        }
        let input = Input::open(&self.input)?;
        let output = self.output.open(Access::OwnerOnly, &[&file, &input])?;
        Ok((
            key,
            Transfer { key: file, input, output, is_output_named: self.output.path.is_some() },
        ))
    }
}

impl Transfer {
    /// Blames the key's file for a stream that cannot be started.
    pub fn started<S>(&self, stream: Result<S>) -> Outcome<S> {
        stream.map_err(|error| Failure::in_file(self.key.name(), error))
    }

    pub fn refuse_terminal(&self) -> Outcome {
        if self.output.is_terminal() && !self.is_output_named {
            return Err(Failure::usage(
                "the output is binary, and this is a terminal; use -o FILE, --symbols, or -o - to insist",
            ));
        }
        Ok(())
    }

    /// Has `convert` read all the data and write the result.
    pub fn with(self, convert: impl FnOnce(&Input, &Output) -> Result<()>) -> Outcome {
        convert(&self.input, &self.output)
            .map_err(|error| Failure::in_file(self.input.name(), error))?;
        self.output.commit()
    }

    /// Pushes the data through `stream` as bytes.
    pub fn bytes<S>(
        self,
        mut stream: S,
        push: impl Fn(&mut S, &[u8]) -> Result<Vec<u8>>,
        finish: impl FnOnce(S) -> Result<Vec<u8>>,
    ) -> Outcome {
        self.with(|mut input, mut output| {
            let mut buffer = vec![0; READ_BYTES];
            loop {
                match input.read(&mut buffer) {
                    Ok(0) => return Ok(output.write_all(&finish(stream)?)?),
                    Ok(len) => output.write_all(&push(&mut stream, &buffer[..len])?)?,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error.into()),
                }
            }
        })
    }
}
