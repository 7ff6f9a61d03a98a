//! Breaks a line between its words, so that it fits a terminal.

use textwrap::{Options, WordSplitter, core::display_width};

/// `label` and then `text`, which stays in its column on later lines. With no `width` it is one line.
///
/// A word is never broken, since it may be a fingerprint or a path that someone will copy. One that
/// is too long for the column has a line to itself, and starts as far left as it must.
pub fn hanging(label: &str, text: &str, width: Option<usize>) -> String {
    let Some(width) = width else { return format!("{label}{text}\n") };
    let column = display_width(label);
    let options = Options::new(width.saturating_sub(column))
        .break_words(false)
        .word_splitter(WordSplitter::NoHyphenation);
    let mut lines = String::new();
    for (index, piece) in textwrap::wrap(text, options).iter().enumerate() {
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
    lines
}
