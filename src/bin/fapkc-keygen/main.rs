//! The `fapkc-keygen` command: arguments, reports and safe output. The mathematics is the library's.

mod cli;
mod commands;
mod io;
mod process;
mod ui;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use cli::{Cli, Command};
use commands::{audit, convert, generate, inspect, manual, pair, stream};
use io::{company, descriptors, output};
use process::signals;
use ui::{
    failure::{Failure, Outcome},
    help, progress, slips, terminal,
};

fn main() -> ExitCode {
    if signals::is_first_process() {
        signals::hold();
    }
    let outcome = parse_and_run();
    // A failure may be only the signal's doing, as when it has cut the input short.
    signals::obey();
    let status = outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    progress::finish();
    signals::obey();
    signals::release();
    status
}

fn parse_and_run() -> Outcome {
    let words = Vec::from_iter(std::env::args_os());
    slips::refuse_file_text(&words)?;
    let parsed = Cli::command().try_get_matches_from(&words);
    let error = match parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches))) {
        Ok((cli, matches)) => {
            descriptors::note_those_not_open(&matches);
            if company::may_show_progress(&matches) {
                return progress::shown_during(|| dispatch(cli));
            }
            return dispatch(cli);
        }
        Err(error) => error,
    };
    if let Some(cause) = slips::real_cause(&error, &Cli::command(), &words) {
        return Err(Failure::usage(cause));
    }
    let text = help::render(Cli::command(), &words);
    if error.use_stderr() {
        terminal::say(text);
        return Err(Failure::ReportedUsage);
    }
    output::print_styled(&text)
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
