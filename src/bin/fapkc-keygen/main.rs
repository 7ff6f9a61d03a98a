//! The `fapkc-keygen` command: arguments, reports and safe output. The mathematics is the library's.

mod cli;
mod commands;
mod io;
mod ui;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use cli::{Cli, Command};
use commands::{audit, convert, generate, inspect, manual, pair, stream};
use io::output;
use ui::failure::{Failure, Outcome};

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
        Some(Command::Pair { command }) => pair::run(command),
        Some(Command::Completions { shell }) => manual::completions(shell, Cli::command()),
        Some(Command::Man) => manual::man(Cli::command()),
    }
}
