//! The `fapkc-keygen` command: arguments, reports and safe output. The mathematics is the library's.

mod args;
mod atomic;
mod audit;
mod convert;
mod failure;
mod figures;
mod generate;
mod input;
mod inspect;
mod manual;
mod output;
mod report;
mod stream;
mod terminal;
mod values;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use failure::{Failure, Outcome};

fn main() -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(cli) => dispatch(cli),
        Err(wrong_call) if wrong_call.use_stderr() => wrong_call.exit(),
        // Clap itself would ignore a failed write.
        Err(help) => output::print_styled(&help.render().ansi().to_string()),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(cli: Cli) -> Outcome {
    match cli.command {
        None => generate::run(cli.generate),
        Some(Command::Audit(args)) => audit::run(&args),
        Some(Command::Inspect(args)) => inspect::run(&args),
        Some(Command::Import(args)) => convert::import(&args),
        Some(Command::Export(args)) => convert::export(&args),
        Some(Command::Run(args)) => stream::run(&args),
        Some(Command::Invert(args)) => stream::invert(&args),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
    }
}

/// Sets the number of threads for all counting and sampling. By default there is one a core.
fn use_threads(threads: Option<u16>) -> Outcome {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    pool.build_global()
        .map_err(|error| Failure::other(format!("cannot start threads: {error}; lower --threads")))
}
