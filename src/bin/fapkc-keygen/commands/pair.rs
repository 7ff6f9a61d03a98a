//! `pair`: whole key pairs, their cipher, and the attack on it.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use fapkc_keygen::{
    Error,
    format::{Access, Content},
    pair::{Decryptor, Encryptor, NonlinearHalf, NonlinearParams, Pair, PublicKey},
    plumbing::{self, PROTECTS_NOTHING, PieceFiles, attacker, doubt_about_half},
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
        failure::{Failure, Outcome, advice},
        pair_report, progress, terminal, values,
    },
};

#[derive(Subcommand)]
pub enum PairCommand {
    /// Make a key pair from a key, by adding a nonlinear half. The pair protects nothing
    ///
    /// The half is random, unless you give your own with --half. A message passes through each --inner
    /// piece in the order given, then the half, and then the key. We must be able to invert the half and
    /// each piece by itself, as `inspect` shows.
    ///
    /// Inner pieces give the owner a trapdoor: decryption inverts them one by one, while the public key
    /// is only their composition. `pair attack` often fails on that, but other attacks exist.
    #[command(after_help = "\
Examples:
  fapkc-keygen pair new design.json -o pair.json
  fapkc-keygen pair new key.json --memory 6 --delay 2 -o delayed-pair.json
  fapkc-keygen pair new key.json --inner design.json -o trapdoor-pair.json")]
    New(NewArgs),

    /// Write a pair's public key, or make one from a key and your own nonlinear half
    ///
    /// With --half, it writes only the composition of your half and the key, whose delay is the sum of
    /// theirs. It warns unless we can show that to be decryptable. For a pair that decrypts, use
    /// `pair new --half`.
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

    /// Decrypt by inverting each piece of a pair. The scheme is broken, and has no integrity
    #[command(after_help = "\
Examples:
  fapkc-keygen pair decrypt pair.json message.bin")]
    Decrypt(WithPair),

    /// Decrypt with the public key alone, by the linear attack or a search
    ///
    /// The attack solves for each symbol by linear algebra, with the nonlinear terms as further
    /// unknowns. It breaks every pair that has a random half and no inner piece, and with --search every
    /// pair that has no inner piece. Where it fails, the exit status is 1, and that is no evidence of
    /// security. Where it needs more than the key's delay, it prints all that it can determine, and warns
    /// of the rest.
    #[command(after_help = "\
Examples:
  fapkc-keygen pair attack public.json message.bin")]
    Attack(AttackArgs),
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
    /// Your own nonlinear half, written as a public key with no output_coefficients and no past
    #[arg(long, value_name = "FILE", conflicts_with_all = ["memory", "delay"])]
    half: Option<PathBuf>,
    /// A secret piece in front of the half: a key, memory form, transfer function or half, with no
    /// feedback. Repeat it for several, in the order in which a message passes through them
    #[arg(long, value_name = "FILE")]
    inner: Vec<PathBuf>,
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
pub struct AttackArgs {
    #[command(flatten)]
    files: WithPublicKey,
    /// Where the linear attack fails, strip the linear half off, and search for the inputs that fit
    #[arg(long)]
    search: bool,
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
                let decryptor = Decryptor::new(&content.into_pair()?, framing)?;
                warn_about_decoding(&decryptor);
                Ok(Box::new(decryptor))
            })
        }
        PairCommand::Attack(AttackArgs { files: WithPublicKey { public, data }, search }) => data
            .pass(&public, None, Written::Message, |content, framing| {
                let decryptor = attacker(&content.into_public_key()?, framing, search)?;
                warn_about_decoding(&decryptor);
                Ok(Box::new(decryptor))
            }),
    }
}

fn warn_about_decoding(decryptor: &Decryptor) {
    for warning in plumbing::decoding_warnings(decryptor) {
        terminal::warn(warning);
    }
}

fn new(mut args: NewArgs) -> Outcome {
    let params = NonlinearParams::new(args.memory, args.delay)?;
    let (seed, seed_file) = args.seed.take(&roles(&args.key, args.half.as_deref(), &args.inner))?;
    progress::stage("checking the key");
    let (input, half) =
        (Input::open(&args.key)?, args.half.as_deref().map(Input::open).transpose()?);
    let inner = args.inner.iter().map(|path| Input::open(path)).collect::<Outcome<Vec<_>>>()?;
    let key = input.only(Ok)?;
    let own = half.as_ref().map(|file| read_half(file, &key)).transpose()?;
    let key = key.into_key().map_err(|error| Failure::in_file(input.name(), error))?;
    let pieces = inner.iter().map(read_piece).collect::<Outcome<Vec<_>>>()?;

    progress::stage("making the pair");
    let halves = match half.as_ref().zip(own) {
        None => Pair::from_seed(key, params, &seed)?,
        Some((file, own)) => NonlinearHalf::try_from(&own)
            .and_then(|own| Pair::with_half(key, own, &seed))
            .map_err(|error| unfit(file, &error))?,
    };
    let files = PieceFiles {
        inner: inner.iter().map(|file| file.name().into()).collect(),
        half: half.as_ref().map(|file| file.name().into()),
    };
    let pair = plumbing::pair_behind(halves, &pieces, &files, &seed)
        .map_err(|error| Failure::other(error.to_string()))?;

    let inputs = Vec::from_iter([&input].into_iter().chain(&half).chain(&inner).chain(&seed_file));
    let output = args.output.open(Access::OwnerOnly, &inputs)?;
    warn_if_short(&seed);
    for note in plumbing::slow_pieces(&pair, &files) {
        terminal::warn(note.worded(advice));
    }
    output.warn_if_exposed();
    let destination = output.destination();
    output.write_whole(|writer| writer.write_pair(&pair))?;
    if !args.quiet {
        progress::stage("describing the pair");
        terminal::say(pair_report::describe(&pair, &destination).text());
    }
    Ok(())
}

/// The inputs, each with what it is for.
fn roles<'a>(
    key: &'a Path,
    half: Option<&'a Path>,
    inner: &'a [PathBuf],
) -> Vec<(&'static str, &'a Path)> {
    let mut roles = vec![("the key", key)];
    if let Some(half) = half {
        roles.push(("the half", half));
    }
    for (index, path) in inner.iter().enumerate() {
        roles.push((if index == 0 { "an inner piece" } else { "a further inner piece" }, path));
    }
    roles
}

/// The piece in a file that `--inner` names.
fn read_piece(file: &Input) -> Outcome<PublicKey> {
    let content = file.only(Ok)?;
    // If the file holds a key or a pair, the reader has already warned that others can read it.
    if !plumbing::is_secret(&content) {
        file.warn_if_exposed("an inner piece, which is a secret");
    }
    plumbing::piece_of(content).map_err(|error| unfit(file, &error))
}

/// The half that `--half` names. `key` is what the other file holds.
fn read_half(file: &Input, key: &Content) -> Outcome<PublicKey> {
    let is_nonlinear = |it: &Content| matches!(it, Content::PublicKey(_) | Content::Pair(_));
    let half = file.only(Ok)?;
    if matches!(half, Content::PublicKey(_)) {
        // If the file holds a pair, the reader has already warned that others can read it.
        file.warn_if_exposed("a nonlinear half, which is a secret");
    }
    if is_nonlinear(&half) {
        return Ok(half.into_public_key()?);
    }
    let fix = if is_nonlinear(key) {
        "the two files look swapped, so name the key first"
    } else {
        "write a half with input_coefficients and product_coefficients, or let `pair new` draw one"
    };
    let (name, kind) = (file.name(), half.kind());
    Err(Failure::other(format!(
        "{name}: --half needs a nonlinear half, but the file holds {kind}; {fix}"
    )))
}

/// Whatever is wrong with a half or a piece, or does not fit the key, is in the files and not in the call.
fn unfit(file: &Input, error: &Error) -> Failure {
    Failure::other(format!("{}: {error}", file.name()))
}

fn public(args: &PublicArgs) -> Outcome {
    refuse_shared_stream(roles(&args.pair, args.half.as_deref(), &[]))?;
    progress::stage("making the public key");
    let (input, half) =
        (Input::open(&args.pair)?, args.half.as_deref().map(Input::open).transpose()?);
    let key = match &half {
        None => input.only(Content::into_public_key)?,
        Some(file) => {
            let key = input.only(Ok)?;
            let half = read_half(file, &key)?;
            let key = key.into_document().and_then(|it| key_of(&it, None, input.name()));
            let key = key.map_err(|error| Failure::in_file(input.name(), error))?;
            let public = half.then(&key).map_err(|error| unfit(file, &error))?;
            progress::stage("testing the half");
            terminal::warn_about(
                file.name(),
                doubt_about_half(&half, &half.injectivity()).as_deref(),
            );
            public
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
        terminal::warn(PROTECTS_NOTHING);
        Ok(Box::new(encryptor))
    })
}
