//! Breaks a line between its words, so that it fits a terminal. A path, a command or a flag with its
//! value counts as one word, since someone may copy it.

use textwrap::{Options, WordSplitter, core::display_width};

/// Stands for a space at which no line may break, until the text is printed. Unicode keeps this code
/// point for a program's inner use.
pub const TIE: char = '\u{fdd0}';

/// Makes one word of `text`.
pub fn tie(text: &str) -> String {
    text.replace(' ', &TIE.to_string())
}

/// Gives the text its spaces back.
pub fn untie(text: &str) -> String {
    text.replace(TIE, " ")
}

/// Makes one word of each command between backquotes, and of each flag with the word after it.
pub fn tie_commands(text: &str) -> String {
    let (mut tied, mut is_in_command) = (String::new(), false);
    let mut words = text.split(' ').peekable();
    while let Some(word) = words.next() {
        // A lone backquote inside a word, as in a file's name, starts no command.
        is_in_command |= word.trim_start_matches('(').starts_with('`');
        is_in_command &= !word.trim_end_matches(['.', ',', ';', ':', ')']).ends_with('`');
        let is_flag =
            word.trim_start_matches('(').starts_with('-') && word.ends_with(char::is_alphabetic);
        tied += word;
        if words.peek().is_some() {
            tied.push(if is_in_command || is_flag { TIE } else { ' ' });
        }
    }
    tied
}

/// `label` and then `text`, which stays in its column on later lines. With no `width` it is one line.
///
/// A word is never broken. One that is too long for the column has a line to itself, and starts as far
/// left as it must.
pub fn hanging(label: &str, text: &str, width: Option<usize>) -> String {
    let Some(width) = width else { return untie(&format!("{label}{text}\n")) };
    let column = display_width(label);
    let options = Options::new(width.saturating_sub(column))
        .break_words(false)
        .word_splitter(WordSplitter::NoHyphenation);
    let mut lines = String::new();
    for (index, piece) in textwrap::wrap(&tie_commands(text), options).iter().enumerate() {
        let indent = column.min(width.saturating_sub(display_width(piece)));
        if index == 0 && indent == column {
            lines += &format!("{label}{piece}\n");
            continue;
        }
        if index == 0 && !label.trim().is_empty() {
            lines += &format!("{}\n", label.trim_end());
        }
        lines += &format!("{}{piece}\n", " ".repeat(indent));
    }
    untie(&lines)
}
