//! `completions` and `man`, both generated from the definitions of the arguments.

use std::io::{self, Write};

use clap_complete::Shell;
use clap_mangen::{
    Man,
    roff::{Roff, bold, roman},
};

use crate::{io::output::Output, ui::failure::Outcome};

pub fn completions(shell: Shell, mut command: clap::Command) -> Outcome {
    // The generator panics on a failed write, so it writes to memory.
    let (name, mut script) = (env!("CARGO_BIN_NAME"), Vec::new());
    if shell == Shell::Bash {
        // Its bash script spells a hyphen in the name in two ways, so that no subcommand matches.
        let plain = name.replace('-', "_");
        clap_complete::generate(shell, &mut command, &plain, &mut script);
        script = String::from_utf8_lossy(&script)
            .replace(&format!(" {plain}\n"), &format!(" {name}\n"))
            .into_bytes();
    } else {
        clap_complete::generate(shell, &mut command, name, &mut script);
    }
    Ok((&Output::stdout()?).write_all(&script)?)
}

/// One page for all commands, since only one is printed.
pub fn man(command: clap::Command) -> Outcome {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let main = Man::new(command.clone());
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    render_body(&command, &mut page)?;
    render_subcommands(&command, "", &mut page)?;
    main.render_version_section(&mut page)?;
    Ok((&Output::stdout()?).write_all(&page)?)
}

fn render_subcommands(command: &clap::Command, prefix: &str, page: &mut Vec<u8>) -> io::Result<()> {
    for subcommand in command.get_subcommands() {
        let (name, mut body) = (format!("{prefix}{}", subcommand.get_name()), Vec::new());
        render_body(subcommand, &mut body)?;
        writeln!(page, ".SH \"COMMAND: {name}\"")?;
        page.extend(String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS ").bytes());
        render_subcommands(subcommand, &format!("{name} "), page)?;
    }
    Ok(())
}

/// The generator's own synopsis leaves out the options' values.
fn render_synopsis(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let (positionals, options): (Vec<_>, Vec<_>) =
        command.get_arguments().partition(|argument| argument.is_positional());
    let words = options.into_iter().chain(positionals).map(|argument| {
        if argument.is_required_set() || argument.is_positional() {
            roman(format!(" {argument}"))
        } else {
            roman(format!(" [{argument}]"))
        }
    });
    let name = command.get_bin_name().unwrap_or(command.get_name());
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).control("ad", ["l"]).control("nh", []);
    if command.get_arguments().any(|argument| argument.get_id() != "help")
        || !command.has_subcommands()
    {
        roff.text(Vec::from_iter([bold(name)].into_iter().chain(words))).control("br", []);
    }
    if command.has_subcommands() {
        roff.text([bold(name), roman(" <COMMAND>")]);
    }
    roff.to_writer(page)
}

fn render_body(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    render_synopsis(command, page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in examples.lines().skip(1) {
        roff.text([roman(line.trim_start())]);
    }
    roff.control("fi", []).to_writer(page)
}
