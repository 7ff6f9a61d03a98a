//! `completions` and `man`, both generated from the definitions of the arguments.

use std::io::{self, Write};

use clap_complete::Shell;
use clap_mangen::{
    Man,
    roff::{Roff, roman},
};

use crate::{io::output::Output, ui::failure::Outcome};

pub fn completions(shell: Shell, mut command: clap::Command) -> Outcome {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, env!("CARGO_BIN_NAME"), &mut script);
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
    for subcommand in command.get_subcommands() {
        let mut body = Vec::new();
        render_body(subcommand, &mut body)?;
        writeln!(page, ".SH \"COMMAND: {}\"", subcommand.get_name())?;
        page.extend(String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS ").bytes());
    }
    main.render_version_section(&mut page)?;
    Ok((&Output::stdout()?).write_all(&page)?)
}

fn render_body(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    man.render_synopsis_section(page)?;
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
