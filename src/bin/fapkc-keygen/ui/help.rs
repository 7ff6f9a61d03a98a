//! Keeps clap from wrapping the help inside an example or a command, which could then not be copied.

use std::ffi::OsString;

use clap::{Command, builder::StyledStr};

use super::wrap::{tie, tie_commands, untie};

/// The help, or the error, that `command` gives for these words of the command line, with its styles.
pub fn render(command: Command, words: &[OsString]) -> String {
    match with_commands_tied(command).try_get_matches_from(words) {
        Ok(_) => String::new(),
        Err(message) => untie(&message.render().ansi().to_string()),
    }
}

fn with_commands_tied(mut command: Command) -> Command {
    let prose = |text: &StyledStr| tie_commands(&text.to_string());
    if let Some(about) = command.get_about().map(prose) {
        command = command.about(about);
    }
    if let Some(about) = command.get_long_about().map(prose) {
        command = command.long_about(about);
    }
    if let Some(examples) = command.get_after_help().map(ToString::to_string) {
        let line = |line: &str| if line.starts_with(' ') { tie(line) } else { line.into() };
        command = command.after_help(Vec::from_iter(examples.lines().map(line)).join("\n"));
    }
    command.mut_subcommands(with_commands_tied).mut_args(|argument| {
        match argument.get_help().map(prose) {
            Some(help) => argument.help(help),
            None => argument,
        }
    })
}
