//! Symbols as text: a symbol a line.

use std::io::{Read, Write};

use super::{natural, sink::Sink, text::Text};
use crate::{
    error::{Error, Result},
    stream::{Decoder, Runner, SymbolShape},
    wiped::Wiped,
};

/// Room for 128 entries in NumPy's longest spelling, many times over.
const MAX_LINE_BYTES: usize = 64 << 10;

/// Runs a transducer on text with a symbol a line, and writes as many lines.
///
/// Entries are separated by spaces, tabs, commas or semicolons, and may be spelled like `1.0`.
/// Blank lines are skipped. Output is flushed whenever the input has to be waited for.
///
/// # Errors
/// If reading or writing fails, or a line is not a symbol of the transducer.
pub fn run_symbols(mut runner: Runner, input: impl Read, output: impl Write) -> Result<()> {
    convert(&runner.shape(), input, output, |symbol| runner.push(symbol))?;
    runner.finish()
}

/// Inverts what [`run_symbols`] wrote, and writes `delay` fewer lines.
///
/// # Errors
/// As [`run_symbols`], and if no input gives these symbols.
pub fn invert_symbols(mut decoder: Decoder, input: impl Read, output: impl Write) -> Result<()> {
    convert(&decoder.shape(), input, output, |symbol| decoder.push(symbol))?;
    decoder.finish()
}

fn convert(
    shape: &SymbolShape,
    input: impl Read,
    output: impl Write,
    mut push: impl FnMut(&[u8]) -> Result<Vec<u8>>,
) -> Result<()> {
    let (mut text, mut sink) = (Text::new(input), Sink::new(output));
    let (mut line, mut symbol) = (Wiped::default(), Wiped::default());
    loop {
        if text.is_drained() {
            sink.flush()?;
        }
        let character = text.next()?;
        let at_line = |error: Error| error.at(format_args!("line {}", text.place().line));
        match character {
            None | Some(b'\n' | b'\r') => {
                parse_line(shape, &line, &mut symbol).map_err(at_line)?;
                for entries in push(&symbol)?.chunks(shape.output_len) {
                    sink.entries(shape.field, entries, b' ', b'\n')?;
                }
                line.truncate(0);
            }
            Some(_) if line.len() == MAX_LINE_BYTES => {
                return Err(at_line(Error::limit(
                    "the line is past the limit of 64 KiB; write one symbol a line",
                )));
            }
            Some(character) => line.push(character),
        }
        if character.is_none() {
            return Ok(sink.flush()?);
        }
    }
}

/// Sets `symbol` to the line's entries: none for a blank line, and otherwise a whole symbol.
fn parse_line(shape: &SymbolShape, line: &[u8], symbol: &mut Wiped<u8>) -> Result<()> {
    symbol.truncate(0);
    let mut after_empty_cell = false;
    for cell in line.split(|character| b",;".contains(character)) {
        let mut words =
            cell.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).peekable();
        after_empty_cell |= words.peek().is_none();
        for word in words {
            let position = symbol.len() + 1;
            if after_empty_cell {
                return Err(Error::data(format!(
                    "entry {position} is empty; write a number before each comma"
                )));
            }
            let number = str::from_utf8(word)
                .ok()
                .and_then(|word| word.trim_matches('"').parse().ok())
                .and_then(natural);
            match number.ok_or_else(|| {
                Error::data(format!("entry {position} is not a whole number from 0 to q − 1"))
            })? {
                entry if entry < shape.field.order().into() => symbol.push(entry as u8),
                _ => return Err(shape.field.outside(format_args!("entry {position}"))),
            }
        }
    }
    match (symbol.len(), shape.input_len) {
        (found, needed) if found == 0 || found == needed => Ok(()),
        (found, needed) => Err(Error::data(format!(
            "a symbol has {needed} entries, but this line has {found}; write one symbol a line, with spaces between entries"
        ))),
    }
}
