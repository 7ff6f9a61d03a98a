//! The list of commands, with their help. Each command's arguments are in its own file.

use clap::{Parser, Subcommand};

use crate::commands::{
    audit::AuditArgs,
    convert::{ExportArgs, ImportArgs},
    generate::GenerateArgs,
    inspect::InspectArgs,
    pair::PairCommand,
    stream::StreamArgs,
};

/// Generate exactly uniform keys for the linear half of FAPKC
///
/// A linear finite transducer over GF(q) reads symbols of l field elements, writes symbols of m,
/// and keeps a state of n. It has delay d if each input can be recovered once d further outputs are
/// known. A key is such a transducer with a delay of at most tau.
///
/// With no command, this prints a random key, and reports on it and on the number of keys on
/// standard error. Give either the size --n, or the memory --h and --k.
///
/// FAPKC is a research system with published breaks. The size of a key space is not a security
/// level.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    override_usage = "fapkc-keygen --l <L> --m <M> (--n <N> | --h <H> --k <K>) --tau <T> [OPTIONS]\n       fapkc-keygen <COMMAND>",
    after_help = "\
Examples:
  fapkc-keygen --l 8 --m 8 --n 16 --tau 10
  fapkc-keygen --l 8 --m 8 --n 16 --delay 10 -o key.json
  fapkc-keygen --l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even -o design.json
  fapkc-keygen --l 2 --m 3 --n 6 --tau 4 --q 9 --count 1000 --quiet -o keys.jsonl
  fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10

Exit status: 0 for success, 2 for a wrong or impossible call, 1 for any other failure."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub generate: GenerateArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count the keys exactly, for one choice of parameters or for many
    ///
    /// --l, --m, --n, --h, --k, --tau, --delay and --q take a number, a list (2,4,8), an inclusive range
    /// (1..10), or a list of these. Where an exact count would take too long, the text report gives proved
    /// bounds, and with --bounds so do JSON and CSV. The size of a key space is not a security level.
    #[command(after_help = "\
Examples:
  fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10
  fapkc-keygen audit --l 8 --m 8 --bits 256 --tau 10
  fapkc-keygen audit --l 8 --m 8 --h 16..20 --k 0..2 --tau 16 --exponents even
  fapkc-keygen audit --l 8 --m 8 --n 16 --delay 0..4 --q 2..4
  fapkc-keygen audit --l 8 --m 8 --h 16 --k 0 --tau 40 --bounds --format json
  fapkc-keygen audit --l 5 --m 5 --n 1..10 --tau 0..10 --format csv
  fapkc-keygen audit --l 8 --m 8 --n 1..16 --tau 0,1,2,10 --plot sweep.svg")]
    Audit(AuditArgs),

    /// Verify a key or a pair, describe any transducer, or test a public key or a nonlinear half
    #[command(after_help = "\
Examples:
  fapkc-keygen inspect key.json
  fapkc-keygen inspect key.json memory.json --format json")]
    Inspect(InspectArgs),

    /// Make a key of your own transducer, given by matrices, a memory form or a transfer function
    #[command(after_help = "\
Examples:
  fapkc-keygen import memory.json --tau 10 -o imported.json")]
    Import(ImportArgs),

    /// Write a transducer's canonical form, memory form, inverse, transfer function or diagram
    #[command(after_help = "\
Examples:
  fapkc-keygen export key.json --to memory -o memory.json
  fapkc-keygen export key.json --to inverse -o inverse.json
  fapkc-keygen export key.json --to transfer
  fapkc-keygen --l 1 --m 2 --n 2 --tau 1 | fapkc-keygen export - --to dot")]
    Export(ExportArgs),

    /// Run a transducer on bytes or symbols. This is not encryption
    ///
    /// A short stretch of known input and output reveals how a transducer behaves. Bytes need q to
    /// be a power of two, and are padded so that `invert` gives back exactly the same bytes.
    #[command(after_help = "\
Examples:
  fapkc-keygen run key.json data.txt -o data.lft
  echo 1 0 1 1 0 0 1 0 | fapkc-keygen run key.json --symbols")]
    Run(StreamArgs),

    /// Recover the input of `run`. This is not encryption or decryption
    ///
    /// Give it the same key and --state as `run`, and --symbols if `run` had it. With --symbols and a
    /// delay of d, the last d inputs are not yet determined, so it prints d lines fewer than it reads.
    /// It refuses data that `run` cannot have produced, but that is no integrity check.
    #[command(after_help = "\
Examples:
  fapkc-keygen invert key.json data.lft
  fapkc-keygen run key.json < data.txt | fapkc-keygen invert key.json")]
    Invert(StreamArgs),

    /// Make whole key pairs, use their cipher, and break it. They protect nothing
    ///
    /// They are for study and teaching. A pair with no inner piece falls to `pair attack --search`, which
    /// needs only the public key. One with inner pieces often withstands that, which is no evidence of
    /// security: those that we tried fall to elimination.
    #[command(after_help = "\
Examples:
  fapkc-keygen pair new key.json -o my-pair.json
  echo hello | fapkc-keygen pair encrypt my-pair.json | fapkc-keygen pair attack my-pair.json")]
    Pair {
        #[command(subcommand)]
        command: PairCommand,
    },

    /// Print a completion script for a shell
    #[command(after_help = "\
Examples:
  fapkc-keygen completions bash > fapkc-keygen.bash")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },

    /// Print the manual page
    #[command(after_help = "\
Examples:
  fapkc-keygen man > fapkc-keygen.1")]
    Man,
}
