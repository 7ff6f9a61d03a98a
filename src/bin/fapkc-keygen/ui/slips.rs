//! Catches mistakes on the command line for which clap's own message would name the wrong cause,
//! print the help, or quote a secret.

use std::{ffi::OsString, iter, path::Path};

use clap::error::{ContextKind, ErrorKind};
use fapkc_keygen::plumbing::is_file_text;

use super::{
    failure::{Failure, Outcome},
    terminal,
};

const SHORT_FLAGS: [&str; 6] = ["-l", "-m", "-n", "-h", "-k", "-q"];
const LIST_FLAGS: [&str; 10] =
    ["--exponents", "--state", "--l", "--m", "--n", "--h", "--k", "--tau", "--delay", "--q"];

/// A seed may be any text, but every other word could end up in a message.
pub fn refuse_file_text(words: &[OsString]) -> Outcome {
    let is_seed = |pair: &&[OsString]| {
        pair[0] == "--seed" || pair[1].as_encoded_bytes().starts_with(b"--seed=")
    };
    let mut others = words.windows(2).filter(|pair| !is_seed(pair));
    if others.any(|pair| is_file_text(Path::new(&pair[1]))) {
        Err(Failure::usage(
            "an argument is the text of a file, and not its name; name the file, or pipe the text in and give -",
        ))
    } else {
        Ok(())
    }
}

/// The real cause of what the parser made of `words`, if it is one that we know.
pub fn real_cause(
    error: &clap::Error,
    command: &clap::Command,
    words: &[OsString],
) -> Option<String> {
    let words = Vec::from_iter(words.iter().map(|word| word.to_str().unwrap_or_default()));
    let stray = [ContextKind::InvalidSubcommand, ContextKind::InvalidArg]
        .into_iter()
        .find_map(|kind| error.get(kind));
    let stray = stray.map(ToString::to_string).unwrap_or_default();
    let is_numeric =
        |word: &str| word.trim_start_matches([',', '=']).starts_with(|c: char| c.is_ascii_digit());
    let is_stray = match error.kind() {
        ErrorKind::UnknownArgument | ErrorKind::InvalidSubcommand => true,
        ErrorKind::ArgumentConflict => error.get(ContextKind::InvalidSubcommand).is_some(),
        _ => false,
    };

    for (index, word) in words.iter().enumerate() {
        let next = |distance: usize| words.get(index + distance).copied().unwrap_or_default();
        if let Some((flag, rest)) =
            word.split_at_checked(2).filter(|(flag, _)| SHORT_FLAGS.contains(flag))
            && is_numeric(if rest.is_empty() { next(1) } else { rest })
            && (is_stray || error.kind() == ErrorKind::DisplayHelp)
        {
            let help = if flag == "-h" { "; -h alone shows the help" } else { "" };
            return Some(format!(
                "{flag} takes no number, but -{flag} does: write two hyphens{help}"
            ));
        }
        let (flag, after) =
            word.split_once('=').map_or((*word, next(2)), |(flag, _)| (flag, next(1)));
        if LIST_FLAGS.contains(&flag) && (is_numeric(after) || after == ",") && error.use_stderr() {
            return Some(format!(
                "the shell split the list after {flag} at its spaces; leave them out, or put it in quotes"
            ));
        }
    }
    if error.kind() == ErrorKind::MissingRequiredArgument
        && words.get(1..3) == Some(&["pair", "new"])
    {
        let names = (2..).map(|number| format!("pair-{number}.json"));
        let name = iter::once("pair.json".into()).chain(names).find(|name| is_unused(name))?;
        return Some(format!(
            "a pair is made from a key; name its file, or pipe a new one in:\n  \
             fapkc-keygen --l 8 --m 8 --n 16 --tau 10 | fapkc-keygen pair new - -o {name}"
        ));
    }
    let is_first = words.get(1) == Some(&&*stray) || words.get(1..3) == Some(&["pair", &stray]);
    if !is_stray || is_first || stray.starts_with('-') {
        return None;
    }
    let hint = match words[1] {
        first if first.starts_with('-') && command.find_subcommand(&stray).is_some() => {
            "a command comes before its options"
        }
        // Whoever writes to a file that exists loses what it holds, and that may be a key.
        "audit" if !is_unused(&stray) => {
            "`audit` takes parameters, such as --l 8, and no file; to look at a key's file, use `inspect`"
        }
        _ if !is_unused(&stray) => {
            "this command takes no further file, and --help says what it takes"
        }
        "audit" | "completions" | "man" => "to write to a new file, put > before its name",
        _ => "to write to a new file, put -o before its name",
    };
    Some(format!("unexpected argument '{}'; {hint}", terminal::printable(Path::new(&stray))))
}

/// Whether nothing has this name. clap replaces the bytes of a name that are not UTF-8, and then we
/// cannot tell.
fn is_unused(name: &str) -> bool {
    !name.contains(char::REPLACEMENT_CHARACTER) && Path::new(name).symlink_metadata().is_err()
}
