//! Passes a file through a stream: bytes as they are, and symbols as text with one on each line.

use std::io::{Read, Write};

use super::{Number, REDUCE, Sink, Text, decode::read_some};
use crate::{
    error::{Error, Position, Result},
    pair::{Decryptor, Encryptor, Framing, PublicKey},
    stream::{Decoder, Runner, Stream, SymbolShape},
    wiped::Wiped,
    words::counted,
};

/// Room for 128 entries in NumPy's longest spelling, many times over.
const MAX_LINE_BYTES: usize = 64 << 10;

/// Runs a transducer on text with a symbol a line, and writes as many lines.
///
/// Entries are separated by spaces, tabs, commas or semicolons, and may be spelled like `1.0`.
/// Brackets around a symbol, blank lines and lines that start with `#` or `%` are skipped.
/// Output is flushed whenever the input has to be waited for.
///
/// # Errors
/// If reading or writing fails, or a line is not a symbol of the transducer.
pub fn run_symbols(runner: Runner, input: impl Read, output: impl Write) -> Result<()> {
    pass_through(Box::new(runner), input, output)
}

/// Inverts what [`run_symbols`] wrote, and writes `delay` fewer lines.
///
/// # Errors
/// As [`run_symbols`], and if no input gives these symbols.
pub fn invert_symbols(decoder: Decoder, input: impl Read, output: impl Write) -> Result<()> {
    pass_through(Box::new(decoder), input, output)
}

/// Encrypts text as [`run_symbols`] reads it, and writes `delay` more lines. **This protects nothing.**
///
/// # Errors
/// As [`run_symbols`], and if the operating system gives no randomness.
pub fn encrypt_symbols(key: &PublicKey, input: impl Read, output: impl Write) -> Result<()> {
    let encryptor = Encryptor::new(key, Framing::Symbols)?;
    pass_through(Box::new(encryptor), input, output)
}

/// Decrypts what [`encrypt_symbols`] wrote, and writes `delay` fewer lines.
///
/// # Errors
/// As [`run_symbols`], if `decryptor` is for bytes, and if the ciphertext is truncated or impossible.
pub fn decrypt_symbols(decryptor: Decryptor, input: impl Read, output: impl Write) -> Result<()> {
    if decryptor.symbols().is_none() {
        return Err(Error::argument("this decryptor is for bytes; make one for symbols"));
    }
    pass_through(Box::new(decryptor), input, output)
}

/// Passes all of `input` through `stream` to `output`: as text, if it is a stream of symbols.
pub fn pass_through(
    mut stream: Box<dyn Stream>,
    mut input: impl Read,
    mut output: impl Write,
) -> Result<()> {
    if let Some(shape) = stream.symbols() {
        return pass_lines(stream, shape, input, output);
    }
    let mut buffer = vec![0; 64 << 10];
    while let len @ 1.. = read_some(&mut input, &mut buffer)? {
        output.write_all(&stream.push(&buffer[..len])?)?;
    }
    Ok(output.write_all(&stream.finish()?)?)
}

fn pass_lines(
    stream: Box<dyn Stream>,
    shape: SymbolShape,
    input: impl Read,
    output: impl Write,
) -> Result<()> {
    let mut lines = Lines { stream, shape, sink: Sink::new(output), waiting: Wiped::default() };
    let read = read_lines(Text::new(input), &mut lines);
    // The symbols before a faulty line are still passed on, and a fault among them comes first.
    lines.pass_on()?;
    read?;
    let Lines { stream, mut sink, .. } = lines;
    write_symbols(&mut sink, &shape, &stream.finish()?)?;
    Ok(sink.flush()?)
}

/// A stream of symbols on its way to text. Symbols that have been read wait until more input must be
/// waited for, since a stream takes many of them more quickly than one at a time.
struct Lines<W: Write> {
    stream: Box<dyn Stream>,
    shape: SymbolShape,
    sink: Sink<W>,
    waiting: Wiped<u8>,
}

impl<W: Write> Lines<W> {
    fn pass_on(&mut self) -> Result<()> {
        let symbols = std::mem::take(&mut self.waiting);
        if symbols.is_empty() {
            return Ok(());
        }
        let mut before = self.stream.duplicate();
        match self.stream.push(&symbols) {
            Ok(output) => write_symbols(&mut self.sink, &self.shape, &output),
            Err(error) => {
                // A failed call returns no output, so this finds all that came before the failure.
                for symbol in symbols.chunks(self.shape.input_len) {
                    write_symbols(&mut self.sink, &self.shape, &before.push(symbol)?)?;
                }
                Err(error)
            }
        }
    }
}

fn read_lines(mut text: Text<impl Read>, lines: &mut Lines<impl Write>) -> Result<()> {
    let mut is_first = true;
    let (mut line, mut symbol) = (Wiped::default(), Wiped::default());
    loop {
        if text.is_drained() {
            lines.pass_on()?;
            lines.sink.flush()?;
        }
        let character = text.next()?;
        let at_line = |error: Error| error.at(Position { line: text.place().line, column: None });
        match character {
            None | Some(b'\n' | b'\r') => {
                parse_line(&lines.shape, &line, is_first, &mut symbol).map_err(at_line)?;
                is_first &= symbol.is_empty();
                lines.waiting.extend(&symbol);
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
            return Ok(());
        }
    }
}

fn write_symbols(sink: &mut Sink<impl Write>, shape: &SymbolShape, symbols: &[u8]) -> Result<()> {
    for entries in symbols.chunks(shape.output_len) {
        sink.entries(shape.field, entries, b' ', b'\n')?;
    }
    Ok(())
}

/// Sets `symbol` to the line's entries: none for a blank line, and otherwise a whole symbol.
fn parse_line(
    shape: &SymbolShape,
    line: &[u8],
    is_first: bool,
    symbol: &mut Wiped<u8>,
) -> Result<()> {
    symbol.truncate(0);
    if let [b'#' | b'%', comment @ ..] = line.trim_ascii()
        && !is_spreadsheet_error(comment)
    {
        return check_comment(comment.trim_ascii());
    }
    let line = without_brackets(line);
    if is_first && is_header(line) {
        return Err(Error::data(
            "this line has only names, so it looks like a header; remove it if it is one, and otherwise write its entries as integers",
        ));
    }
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
            let not_whole = |fault: &str, hint: &str| {
                Error::data(format!(
                    "entry {position} is {fault}not a whole number from 0 to q − 1; {hint}"
                ))
            };
            match Number::of(unquoted(word)) {
                Some(Number::Natural(entry)) if entry < shape.field.order().into() => {
                    symbol.push(entry as u8)
                }
                Some(Number::Natural(_)) => {
                    return Err(shape.field.outside(format_args!("entry {position}")));
                }
                Some(Number::Negative) => return Err(not_whole("negative, ", REDUCE)),
                Some(Number::Fraction) => {
                    return Err(not_whole("a fraction, ", "round it if it is meant to be one"));
                }
                None => return Err(not_whole("", "write one symbol a line, as integers")),
            }
        }
    }
    match (symbol.len(), shape.input_len) {
        (found, needed) if found == 0 || found == needed => Ok(()),
        (found, needed) => Err(Error::data(format!(
            "a symbol has {}, but this line has {found}; write one symbol a line, with spaces between entries",
            counted(needed, "entry")
        ))),
    }
}

/// A cell such as `#N/A` or `#DIV/0!` starts as a comment does, but stands in a row of data.
fn is_spreadsheet_error(after_mark: &[u8]) -> bool {
    let cell = after_mark.split(is_separator).next();
    matches!(cell, Some(b"N/A" | b"NV" | [b'A'..=b'Z', .., b'!' | b'?']))
}

/// Octave says in a comment when the lines that follow are not the rows of a matrix.
fn check_comment(comment: &[u8]) -> Result<()> {
    let kind = comment.strip_prefix(b"type: ").unwrap_or_default();
    let other_layouts: [&[u8]; 4] = [b"sparse", b"diagonal", b"permutation", b"range"];
    let is_other = |layout: &&[u8]| kind.windows(layout.len()).any(|word| word == *layout);
    if comment.starts_with(b"ndims:") || other_layouts.iter().any(is_other) {
        return Err(Error::data(
            "Octave did not save this matrix a row a line; save full(double(x)), or use dlmwrite",
        ));
    }
    Ok(())
}

/// A line without the brackets in which Sage and NumPy print a vector or a row.
fn without_brackets(line: &[u8]) -> &[u8] {
    let is_outside = |brackets: &[u8], character: &u8| {
        character.is_ascii_whitespace() || brackets.contains(character)
    };
    let start = line.iter().take_while(|character| is_outside(b"([", character)).count();
    let after =
        line[start..].iter().rev().take_while(|character| is_outside(b")],", character)).count();
    &line[start..line.len() - after]
}

/// A header has nothing but names. What tools write for a value that is missing, or for a truth
/// value, is no name: a line with that is a symbol, and must not be removed.
fn is_header(line: &[u8]) -> bool {
    const VALUES: [&str; 9] =
        ["nan", "na", "n/a", "inf", "null", "none", "missing", "true", "false"];
    let is_name = |word: &[u8]| {
        word.first().is_some_and(|first| !first.is_ascii_digit() && !b"#+-.".contains(first))
            && !VALUES.iter().any(|value| value.as_bytes().eq_ignore_ascii_case(word))
    };
    let mut words = line.split(is_separator).map(unquoted).filter(|word| !word.is_empty());
    line.iter().any(u8::is_ascii_alphabetic) && words.all(is_name)
}

fn is_separator(character: &u8) -> bool {
    character.is_ascii_whitespace() || b",;".contains(character)
}

fn unquoted(mut word: &[u8]) -> &[u8] {
    while let [b'"', rest @ ..] | [rest @ .., b'"'] = word {
        word = rest;
    }
    word
}
