//! `run` and `invert`.

use std::path::PathBuf;

use clap::Args;
use fapkc_keygen::plumbing;
use zeroize::Zeroizing;

use crate::{
    io::data::{DataArgs, Written},
    ui::failure::{Failure, Outcome},
};

#[derive(Args)]
pub struct StreamArgs {
    /// A file with one key, transducer, memory form or transfer function
    key: PathBuf,
    /// The starting state: n field elements separated by commas [default: zero]
    #[arg(long, value_name = "DIGITS")]
    state: Option<String>,
    #[command(flatten)]
    data: DataArgs,
}

pub fn run(args: &StreamArgs) -> Outcome {
    let state = args.state.as_deref().map(parse_state).transpose()?;
    args.data.pass(&args.key, None, Written::Binary, |content, framing| {
        plumbing::runner(
            framing,
            &content.into_document()?.lft(),
            state.as_deref().map(Vec::as_slice),
        )
    })
}

pub fn invert(args: &StreamArgs) -> Outcome {
    let state = args.state.as_deref().map(parse_state).transpose()?;
    args.data.pass(&args.key, None, Written::Message, |content, framing| {
        plumbing::decoder(
            framing,
            &content.into_document()?.lft(),
            state.as_deref().map(Vec::as_slice),
        )
    })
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
