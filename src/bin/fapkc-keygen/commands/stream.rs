//! `run` and `invert`.

use std::path::PathBuf;

use clap::Args;
use fapkc_keygen::{
    ByteDecoder, ByteRunner, Decoder, Lft, Result, Runner,
    format::{self, Content},
};
use zeroize::Zeroizing;

use crate::{
    io::transfer::{Transfer, TransferArgs},
    ui::failure::{Failure, Outcome},
};

#[derive(Args)]
pub struct StreamArgs {
    /// A file with one key, plain transducer or memory form
    key: PathBuf,
    /// The starting state: n entries separated by commas [default: zero]
    #[arg(long, value_name = "DIGITS")]
    state: Option<String>,
    #[command(flatten)]
    data: TransferArgs,
}

pub fn run(args: &StreamArgs) -> Outcome {
    if args.data.symbols {
        let (runner, transfer) = start(args, Runner::new)?;
        return transfer.with(|input, output| format::run_symbols(runner, input, output));
    }
    let (runner, transfer) = start(args, ByteRunner::new)?;
    transfer.refuse_terminal()?;
    transfer.bytes(runner, ByteRunner::push, ByteRunner::finish)
}

pub fn invert(args: &StreamArgs) -> Outcome {
    if args.data.symbols {
        let (decoder, transfer) = start(args, Decoder::new)?;
        return transfer.with(|input, output| format::invert_symbols(decoder, input, output));
    }
    let (decoder, transfer) = start(args, ByteDecoder::new)?;
    transfer.bytes(decoder, ByteDecoder::push, ByteDecoder::finish)
}

fn start<S>(
    args: &StreamArgs,
    new: impl FnOnce(&Lft, Option<&[u8]>) -> Result<S>,
) -> Outcome<(S, Transfer)> {
    let state = args.state.as_deref().map(parse_state).transpose()?;
    let pick = |content: Content| Ok(content.into_document()?.lft().into_owned());
    let (lft, transfer) = args.data.open(&args.key, pick, Lft::q)?;
    let stream = transfer.started(new(&lft, state.as_ref().map(|state| state.as_slice())))?;
    Ok((stream, transfer))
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
