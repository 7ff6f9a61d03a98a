//! `pair`: whole key pairs, their cipher, and the attack on it.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use fapkc_keygen::{
    Delays,
    format::{Access, Content},
    pair::{Decryptor, Encryptor, NonlinearParams, Pair},
    plumbing::count_within,
};

use super::{
    convert::key_of,
    options::{SeedArgs, warn_if_short},
};
use crate::{
    io::{
        data::{DataArgs, Written},
        input::Input,
        output::OutputArgs,
        pipes::refuse_shared_stream,
    },
    ui::{
        failure::{Failure, Outcome},
        figures,
        key_report::{self, Destination},
        progress,
        report::{Report, field_name},
        space_report::SECONDS_TO_COUNT,
        terminal, values,
    },
};

#[derive(Subcommand)]
pub enum PairCommand {
    /// Make a key pair from a key, by adding a random nonlinear half. The pair protects nothing
    #[command(after_help = "\
Examples:
  fapkc-keygen pair new design.json -o pair.json
  fapkc-keygen pair new key.json --memory 6 --delay 2 -o delayed-pair.json")]
    New(NewArgs),

    /// Write a pair's public key, or make one from a key and your own nonlinear half
    ///
    /// With --half, the public key feeds your half's output to the key, and its delay is the sum of
    /// theirs. To decrypt, use --symbols both to encrypt and to `invert` with the key, and then invert
    /// your half. On bytes your half changes the padding too, so `invert` may fail, or succeed with wrong
    /// bytes; examples/sbox.py decrypts bytes. The key adds no security: anyone can strip it off.
    #[command(after_help = "\
Examples:
  fapkc-keygen pair public pair.json -o public.json")]
    Public(PublicArgs),

    /// Encrypt with a public key. This protects nothing
    ///
    /// Random symbols follow the message, to push it through the delay. So with --symbols it prints
    /// `delay` lines more than it reads. A seed makes them repeatable.
    #[command(after_help = "\
Examples:
  echo hello | fapkc-keygen pair encrypt public.json -o message.bin")]
    Encrypt(EncryptArgs),

    /// Decrypt by inverting both halves of a pair. The scheme is broken, and has no integrity
    #[command(after_help = "\
Examples:
  fapkc-keygen pair decrypt pair.json message.bin")]
    Decrypt(WithPair),

    /// Decrypt with the public key alone, by the linear attack
    ///
    /// The attack solves for each symbol by linear algebra, with the nonlinear terms as further
    /// unknowns. It succeeds on every pair that `pair new` makes. Where it fails on someone's own public key,
    /// the exit status is 1, and that is no evidence of security. Where it needs more than the key's
    /// delay, it prints all that it can determine, and warns of the rest.
    #[command(after_help = "\
Examples:
  fapkc-keygen pair attack public.json message.bin")]
    Attack(WithPublicKey),
}

#[derive(Args)]
pub struct NewArgs {
    /// A file with one key, which becomes the linear half; - is standard input
    key: PathBuf,
    /// The nonlinear half depends on at most this many past inputs, from T + 2 to 1024/l [default: T + 4]
    #[arg(long, value_name = "R", allow_negative_numbers = true, value_parser = values::size)]
    memory: Option<usize>,
    /// The nonlinear half's delay
    #[arg(long, value_name = "T", default_value_t = 0, allow_negative_numbers = true, value_parser = values::size)]
    delay: usize,
    #[command(flatten)]
    seed: SeedArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Show neither the report nor progress. Warnings still show
    #[arg(long)]
    quiet: bool,
}

#[derive(Args)]
pub struct PublicArgs {
    /// A file with one pair or public key, or with --half one key; - is standard input
    pair: PathBuf,
    /// Your own nonlinear half, written as a public key with no output_coefficients and no past
    #[arg(long, value_name = "FILE")]
    half: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    _quiet: progress::QuietArg,
}

#[derive(Args)]
pub struct WithPublicKey {
    /// A file with one public key or pair
    public: PathBuf,
    #[command(flatten)]
    data: DataArgs,
}

#[derive(Args)]
pub struct EncryptArgs {
    #[command(flatten)]
    files: WithPublicKey,
    #[command(flatten)]
    seed: SeedArgs,
}

#[derive(Args)]
pub struct WithPair {
    /// A file with one pair
    pair: PathBuf,
    #[command(flatten)]
    data: DataArgs,
}

pub fn run(command: PairCommand) -> Outcome {
    match command {
        PairCommand::New(args) => new(args),
        PairCommand::Public(args) => public(&args),
        PairCommand::Encrypt(args) => encrypt(args),
        PairCommand::Decrypt(WithPair { pair, data }) => {
            data.pass(&pair, None, Written::Message, |content, framing| {
                Ok(Box::new(Decryptor::new(&content.into_pair()?, framing)?))
            })
        }
        PairCommand::Attack(WithPublicKey { public, data }) => {
            data.pass(&public, None, Written::Message, |content, framing| {
                let decryptor = Decryptor::attack_in_part(&content.into_public_key()?, framing)?;
                decryptor.warning().into_iter().for_each(terminal::warn);
                Ok(Box::new(decryptor))
            })
        }
    }
}

fn new(mut args: NewArgs) -> Outcome {
    let params = NonlinearParams::new(args.memory, args.delay)?;
    let (seed, seed_file) = args.seed.take(&[("the key", &args.key)])?;
    progress::stage("checking the key");
    let input = Input::open(&args.key)?;
    let key = input.only(Content::into_key)?;
    progress::stage("making the pair");
    let pair = Pair::from_seed(key, params, &seed)?;

    let output = args
        .output
        .open(Access::OwnerOnly, &Vec::from_iter([&input].into_iter().chain(&seed_file)))?;
    warn_if_short(&seed);
    output.warn_if_exposed();
    let destination = output.destination();
    output.write_whole(|writer| writer.write_pair(&pair))?;
    if !args.quiet {
        progress::stage("describing the pair");
        terminal::say(describe(&pair, destination).text());
    }
    Ok(())
}

fn describe(pair: &Pair, destination: Destination) -> Report {
    let (key, public, mut report) = (pair.linear(), pair.public_key(), Report::for_stderr());
    let (field, l, m) = (field_name(public.field()), public.l(), public.m());
    report.heading(format_args!("Made a key pair over {field} with l={l}, m={m}"));
    destination.write(&mut report, "pair");
    key_report::write_halves(&mut report, pair);
    key_report::write_public_key(&mut report, public, key_report::DelaySource::Pair);

    report.heading("How many halves could stand in the place of each");
    // A file does not say which delays were asked for, so both ends of that are counted.
    let spaces = [Delays::Exponents(key.lft().smith_exponents()), Delays::AtLeast(0)];
    if let [Ok(narrow), Ok(wide)] = spaces.map(|delays| key.space(&delays)) {
        let [few, many] = [&narrow, &wide]
            .map(|it| figures::key_count(&count_within(it, SECONDS_TO_COUNT / 2.0)));
        let (shape, greatest) = (narrow.shape(), wide.max_delay());
        report.item("linear", format_args!("{few} with {shape} and this key's Smith exponents"));
        report.item("", format_args!("{many} with {shape} and any delay up to {greatest}"));
    } else {
        let why = "keys with a memory are counted only where m*max(h, k) is at most 1024";
        report.item("linear", format_args!("unknown, since {why}"));
    }
    let nonlinear = figures::count_and_bits(&pair.nonlinear().count_alike());
    report.item("nonlinear", format_args!("{nonlinear} with this memory and delay"));
    report.paragraph("This pair protects nothing: `pair attack` breaks it at once. A count is not a security level.");
    report
}

fn public(args: &PublicArgs) -> Outcome {
    let half = args.half.as_deref();
    refuse_shared_stream(
        [("the key", &*args.pair)].into_iter().chain(half.map(|half| ("the half", half))),
    )?;
    progress::stage("making the public key");
    let (input, half) = (Input::open(&args.pair)?, half.map(Input::open).transpose()?);
    let key = match &half {
        None => input.only(Content::into_public_key)?,
        Some(file) => {
            let (key, half) = (input.only(Ok)?, file.only(Ok)?);
            let is_nonlinear =
                |it: &Content| matches!(it, Content::PublicKey(_) | Content::Pair(_));
            if !is_nonlinear(&half) {
                let fix = match is_nonlinear(&key) {
                    true => "the two files look swapped, so name the key first",
                    false => {
                        "write a half with input_coefficients and product_coefficients, or let `pair new` draw one"
                    }
                };
                let (name, kind) = (file.name(), half.kind());
                return Err(Failure::other(format!(
                    "{name}: --half needs a nonlinear half, but the file holds {kind}; {fix}"
                )));
            }
            let key = key.into_document().and_then(|it| key_of(&it, None, input.name()));
            let (key, half) = (
                key.map_err(|error| Failure::in_file(input.name(), error))?,
                half.into_public_key()?,
            );
            terminal::warn_about(file.name(), half.warning_as_half());
            // Whatever does not fit is in the files, and not in the call.
            half.then(&key).map_err(|error| Failure::other(format!("{}: {error}", file.name())))?
        }
    };
    let inputs = Vec::from_iter([&input].into_iter().chain(&half));
    args.output.open(Access::Ordinary, &inputs)?.write_whole(|writer| writer.write_public_key(&key))
}

fn encrypt(
    EncryptArgs { files: WithPublicKey { public, data }, mut seed }: EncryptArgs,
) -> Outcome {
    let (seed, seed_file) = seed.take(&[("the key", &public), data.named_input()])?;
    data.pass(&public, seed_file.as_ref(), Written::Binary, |content, framing| {
        let encryptor = Encryptor::new(&content.into_public_key()?, framing)?.with_seed(&seed);
        terminal::warn(
            "this protects nothing: FAPKC is broken, and `pair attack` decrypts every pair's messages with the public key alone",
        );
        Ok(Box::new(encryptor))
    })
}
