//! The `fapkc-keygen` command: arguments, reports and safe output. The mathematics is the library's.

mod cli;
mod commands;
mod io;
mod ui;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{ArgMatches, CommandFactory, FromArgMatches};
use cli::{Cli, Command};
use commands::{audit, convert, generate, inspect, manual, pair, stream};
use io::{output, pipes, signals};
use ui::{
    failure::{Failure, Outcome},
    progress, slips,
};

fn main() -> ExitCode {
    let status = parse_and_run().map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    progress::finish();
    status
}

fn parse_and_run() -> Outcome {
    let words = Vec::from_iter(std::env::args_os());
    slips::refuse_file_text(&words)?;
    let parsed = Cli::command().try_get_matches_from(&words);
    let error = match parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches))) {
        Ok((cli, matches)) => {
            if progress::has_terminal() && may_show_progress(&matches) {
                signals::watch();
                progress::start();
            }
            return dispatch(cli);
        }
        Err(error) => error,
    };
    match slips::real_cause(&error, &Cli::command(), &words) {
        Some(cause) => Err(Failure::usage(cause)),
        None if error.use_stderr() => error.exit(),
        // Clap itself would ignore a failed write.
        None => output::print_styled(&error.render().ansi().to_string()),
    }
}

/// Whether the command is neither quiet nor joined to another program by a pipe. It is decided for
/// all commands here, from every path that they were given.
fn may_show_progress(matches: &ArgMatches) -> bool {
    if let Some((_, subcommand)) = matches.subcommand() {
        return may_show_progress(subcommand);
    }
    let paths_of =
        |name| matches.try_get_many::<PathBuf>(name).ok().flatten().into_iter().flatten();
    let output = paths_of("output").next().map_or(Path::new("-"), PathBuf::as_path);
    let others = matches.ids().filter(|name| *name != "output");
    matches!(matches.try_get_one("quiet"), Ok(Some(false)))
        && !pipes::is_pipe(output, std::io::stdout())
        && !others
            .flat_map(|name| paths_of(name.as_str()))
            .any(|path| pipes::is_pipe(path, std::io::stdin()))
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
