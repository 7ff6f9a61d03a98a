//! `run` and `invert`.

use std::{
    io::{self, Read, Write},
    path::PathBuf,
};

use clap::Args;
use fapkc_keygen::{
    ByteDecoder, ByteRunner, Decoder, Lft, Result, Runner,
    format::{self, Document},
};
use zeroize::Zeroizing;

use crate::{
    io::{
        input::{Input, is_dash},
        output::{Output, OutputArgs},
    },
    ui::failure::{Failure, Outcome},
};

#[derive(Args)]
pub struct StreamArgs {
    /// A file with one key, plain transducer or memory form
    pub key: PathBuf,
    /// The data; - is standard input
    #[arg(default_value = "-")]
    pub input: PathBuf,
    /// Read and write text: a symbol a line, entries separated by spaces. Works for every q
    #[arg(long)]
    pub symbols: bool,
    /// The starting state: n entries separated by commas [default: zero]
    #[arg(long, value_name = "DIGITS")]
    pub state: Option<String>,
    #[command(flatten)]
    pub output: OutputArgs,
}

const READ_BYTES: usize = 64 << 10;

pub fn run(args: &StreamArgs) -> Outcome {
    let job = Job::new(args)?;
    if args.symbols {
        let runner = job.start(Runner::new)?;
        return job.finish(|input, output| format::run_symbols(runner, input, output));
    }
    let mut runner = job.start(ByteRunner::new)?;
    if job.output.is_terminal() && args.output.path.is_none() {
        return Err(Failure::usage(
            "the output is binary, and this is a terminal; use -o FILE, --symbols, or -o - to insist",
        ));
    }
    job.finish(|input, mut output| {
        copy_through(input, output, |piece| runner.push(piece))?;
        Ok(output.write_all(&runner.finish()?)?)
    })
}

pub fn invert(args: &StreamArgs) -> Outcome {
    let job = Job::new(args)?;
    if args.symbols {
        let decoder = job.start(Decoder::new)?;
        return job.finish(|input, output| format::invert_symbols(decoder, input, output));
    }
    let mut decoder = job.start(ByteDecoder::new)?;
    job.finish(|input, mut output| {
        copy_through(input, output, |piece| decoder.push(piece))?;
        Ok(output.write_all(&decoder.finish()?)?)
    })
}

struct Job {
    key_name: String,
    lft: Lft,
    state: Option<Zeroizing<Vec<u8>>>,
    input: Input,
    output: Output,
}

impl Job {
    fn new(args: &StreamArgs) -> Outcome<Self> {
        if is_dash(&args.key) && is_dash(&args.input) {
            return Err(Failure::usage(
                "the key and the data cannot both come from standard input; name a file for one",
            ));
        }
        let state = args.state.as_deref().map(parse_state).transpose()?;
        let key = Input::open(&args.key)?;
        let document =
            format::read_one(&key).map_err(|error| Failure::in_file(key.name(), error))?;
        if let Document::Key(_) = document {
            key.warn_if_exposed("a key");
        }
        let lft = document.lft().into_owned();
        let q = lft.q();
        if !args.symbols && !q.is_power_of_two() {
            return Err(Failure::usage(format!(
                "bytes need q to be a power of two, but q is {q}; add --symbols"
            )));
        }
        let input = Input::open(&args.input)?;
        let output = Output::private(&args.output, &[&key, &input])?;
        Ok(Self { key_name: key.name().into(), lft, state, input, output })
    }

    fn start<T>(&self, new: impl FnOnce(&Lft, Option<&[u8]>) -> Result<T>) -> Outcome<T> {
        let state = self.state.as_ref().map(|state| state.as_slice());
        new(&self.lft, state).map_err(|error| Failure::in_file(&self.key_name, error))
    }

    fn finish(self, stream: impl FnOnce(&Input, &Output) -> Result<()>) -> Outcome {
        stream(&self.input, &self.output)
            .map_err(|error| Failure::in_file(self.input.name(), error))?;
        self.output.commit()
    }
}

fn copy_through(
    mut input: &Input,
    mut output: &Output,
    mut push: impl FnMut(&[u8]) -> Result<Vec<u8>>,
) -> Result<()> {
    let mut buffer = vec![0; READ_BYTES];
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => output.write_all(&push(&buffer[..len])?)?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
}

/// Not left to clap, whose errors quote the value.
fn parse_state(text: &str) -> Outcome<Zeroizing<Vec<u8>>> {
    let mut state = Zeroizing::new(Vec::with_capacity(text.len()));
    for (position, entry) in (1..).zip(text.split_terminator(',')) {
        state.push(entry.trim().parse().map_err(|_| {
            Failure::usage(format!("entry {position} of --state is not a field element; write n numbers with commas, as in 1,0,1"))
        })?);
    }
    Ok(state)
}
