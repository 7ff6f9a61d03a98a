//! The command line.

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use crate::values::{self, List};

/// Generate exactly uniform keys for the linear half of FAPKC
///
/// A key is a canonical linear finite transducer (LFT) over GF(q) that is injective with delay
/// tau. With no command, this prints a key, and reports its fingerprint and exact key space on
/// standard error.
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
    after_help = "\
Examples:
  fapkc-keygen --l 8 --m 8 --n 16 --tau 10
  fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --min-delay 10 -o key.json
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
    /// Count a key space exactly, or sweep over many
    ///
    /// --l, --m, --n and --tau take a number, a list (2,4,8), an inclusive range (1..10), or a
    /// list of these. The size of a key space is not a security level.
    #[command(after_help = "\
Examples:
  fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10
  fapkc-keygen audit --l 8 --m 8 --bits 256 --tau 10
  fapkc-keygen audit --l 5 --m 5 --n 1..10 --tau 0..10 --format csv
  fapkc-keygen audit --l 8 --m 8 --n 1..16 --tau 0,1,2,10 --plot sweep.svg")]
    Audit(AuditArgs),

    /// Verify keys, describe any transducers, and say which are equivalent
    #[command(after_help = "\
Examples:
  fapkc-keygen inspect key.json
  fapkc-keygen inspect key.json memory.json --format json")]
    Inspect(InspectArgs),

    /// Turn an injective transducer or memory form into a key
    #[command(after_help = "\
Examples:
  fapkc-keygen import memory.json --tau 10 -o imported.json")]
    Import(ImportArgs),

    /// Write a transducer's canonical form, memory form or inverse
    #[command(after_help = "\
Examples:
  fapkc-keygen export key.json --to memory -o memory.json
  fapkc-keygen export key.json --to inverse -o inverse.json")]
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
    /// Give it the same key, starting state and mode as `run`. With --symbols it prints as many
    /// lines fewer than it reads as the transducer's delay. It refuses input that `run` cannot have
    /// produced, but that is no integrity check.
    #[command(after_help = "\
Examples:
  fapkc-keygen invert key.json data.lft
  fapkc-keygen run key.json < data.txt | fapkc-keygen invert key.json")]
    Invert(StreamArgs),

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

// Clap requires l, m, n and tau unless a command is given; then they are absent.
#[derive(Args)]
pub struct GenerateArgs {
    /// Entries in an input symbol, 1 to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub l: Option<usize>,
    /// Entries in an output symbol, l to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub m: Option<usize>,
    /// The size: entries in a state, 1 to 1024
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub n: Option<usize>,
    /// The greatest delay; from n on it means any delay
    #[arg(long, value_name = "T", required = true, allow_negative_numbers = true, value_parser = values::natural)]
    pub tau: Option<u64>,
    #[command(flatten)]
    pub space: SpaceArgs,
    /// How many keys; several are written one a line
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = values::count)]
    pub count: u64,
    /// Derive the keys from this text, not from the system. Other users can see a command line
    #[arg(long, value_name = "TEXT", conflicts_with = "seed_file")]
    pub seed: Option<OsString>,
    /// Derive the keys from this file's contents
    #[arg(long, value_name = "FILE")]
    pub seed_file: Option<PathBuf>,
    #[command(flatten)]
    pub effort: EffortArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Neither print nor compute the report. Warnings still show
    #[arg(long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct AuditArgs {
    /// Entries in an input symbol, 1 to 128
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub l: List,
    /// Entries in an output symbol, 1 to 128
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub m: List,
    /// The size: entries in a state, 1 to 1024
    #[arg(long, required_unless_present = "bits", allow_negative_numbers = true, value_parser = values::list)]
    pub n: Option<List>,
    /// Find the least n that gives at least 2^B keys
    #[arg(long, value_name = "B", conflicts_with = "n", allow_negative_numbers = true, value_parser = values::natural)]
    pub bits: Option<u64>,
    /// The greatest delay; from n on it means any delay
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::list)]
    pub tau: List,
    #[command(flatten)]
    pub space: SpaceArgs,
    /// Make the estimator repeatable
    #[arg(long, value_name = "TEXT")]
    pub seed: Option<OsString>,
    #[command(flatten)]
    pub effort: EffortArgs,
    /// JSON is one object a line
    #[arg(long, value_enum, default_value_t = AuditFormat::Text)]
    pub format: AuditFormat,
    /// Also draw the sweep, or a single key space's delays
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Let the plot replace a file that is not an earlier plot
    #[arg(long, requires = "plot")]
    pub force: bool,
}

#[derive(Args)]
pub struct InspectArgs {
    /// Files of keys, plain transducers or memory forms; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// JSON is one object a line
    #[arg(long, value_enum, default_value_t = InspectFormat::Text)]
    pub format: InspectFormat,
}

#[derive(Args)]
pub struct ImportArgs {
    /// A file of plain transducers, memory forms or keys; - is standard input
    pub file: PathBuf,
    /// The bound on the delay to record [default: a key's own, or else the true delay]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::natural)]
    pub tau: Option<u64>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Args)]
pub struct ExportArgs {
    /// A file of keys, plain transducers or memory forms; - is standard input
    pub file: PathBuf,
    /// The form to write. Each reveals the key
    #[arg(long, value_enum, value_name = "FORM")]
    pub to: ExportForm,
    #[command(flatten)]
    pub output: OutputArgs,
}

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

#[derive(Args)]
pub struct SpaceArgs {
    /// The order of the field: a prime power up to 256
    #[arg(long, default_value_t = 2, allow_negative_numbers = true, value_parser = values::order)]
    pub q: u32,
    /// Only keys whose true delay is at least D
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = values::size)]
    pub min_delay: Option<usize>,
}

#[derive(Args)]
pub struct EffortArgs {
    /// Samples for the paper's estimator; 0 turns it off [default: 20000, fewer at large sizes]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = values::natural)]
    pub samples: Option<u64>,
    /// Threads for counting and sampling. No result depends on it [default: one a core]
    #[arg(long, value_name = "J", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args)]
pub struct OutputArgs {
    /// Write to this file, readable only by you, and not to standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum AuditFormat {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum InspectFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExportForm {
    /// A plain transducer in canonical form
    Canonical,
    /// The coefficients of past inputs and outputs, as FAPKC's literature writes them
    Memory,
    /// A left inverse with the least delay, as a plain transducer
    Inverse,
}
