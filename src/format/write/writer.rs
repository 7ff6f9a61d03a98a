//! Writes the file forms.
//!
//! This is not left to serde_json, which can neither put a matrix row on a line nor write a key
//! in the microsecond that it takes to draw one. All that is written is numbers, polynomials and fixed names.

use std::{
    fmt,
    io::{self, Write},
};

use super::diagram;
use crate::{
    algebra::{Field, Matrix},
    error::Result,
    format::{Content, Document, schema::*, text::Sink},
    key::Key,
    lft::{Inverse, Lft, MemoryForm},
    limits::LONGEST_ROW,
    pair::{Factor, Pair, Piece, PublicKey},
    transfer::{TransferFunction, write_polynomial},
    wiped::Wiped,
};

/// Writes keys and transducers as JSON objects, one after another. Call [`finish`](Self::finish)
/// to learn whether the last of them reached the underlying writer.
pub struct Writer<W: Write> {
    sink: Sink<W>,
    one_line: bool,
    /// How many objects and lists are open.
    depth: usize,
    /// Room for the longest row.
    entries: Wiped<u8>,
}

impl<W: Write> Writer<W> {
    /// A writer that puts each matrix row on a line of its own.
    pub fn new(writer: W) -> Self {
        Self {
            sink: Sink::new(writer),
            one_line: false,
            depth: 0,
            entries: Wiped::zeroed(LONGEST_ROW),
        }
    }

    /// A writer that puts each object on one line.
    pub fn one_per_line(writer: W) -> Self {
        Self { one_line: true, ..Self::new(writer) }
    }

    /// Writes a key.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_key(&mut self, key: &Key) -> Result<()> {
        self.key_fields(key)?;
        self.end()
    }

    /// Writes a plain transducer.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_lft(&mut self, lft: &Lft) -> Result<()> {
        self.begin_with_q(lft.q())?;
        self.matrices(lft)?;
        self.end()
    }

    /// Writes an inverse: a plain transducer with the fields `delay` and `state_map`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_inverse(&mut self, inverse: &Inverse) -> Result<()> {
        self.begin_with_q(inverse.lft().q())?;
        self.number(DELAY, inverse.delay() as u64)?;
        if inverse.state_map().rows() == 0 {
            self.number(ORIGINAL_N, inverse.state_map().cols() as u64)?;
        }
        self.matrices(inverse.lft())?;
        self.named_matrix(STATE_MAP, inverse.state_map())?;
        self.end()
    }

    /// Writes a memory form.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_memory_form(&mut self, form: &MemoryForm) -> Result<()> {
        self.begin_with_q(form.input_coefficients()[0].q())?;
        self.named_list(INPUTS, form.input_coefficients())?;
        self.named_list(OUTPUTS, form.output_coefficients())?;
        self.end()
    }

    /// Writes a transfer function: its numerator's entries and its denominator, as text that Sage reads.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_transfer(&mut self, function: &TransferFunction) -> Result<()> {
        self.begin_with_q(function.q())?;
        self.name_on_new_line(TRANSFER)?;
        self.list(false, |writer, between| {
            for (row, col) in
                (0..function.m()).flat_map(|row| (0..function.l()).map(move |col| (row, col)))
            {
                match col {
                    0 => writer.sink.text([&between[usize::from(row == 0)..], b"["].concat())?,
                    _ => writer.sink.text(",").and_then(|()| writer.space())?,
                }
                writer.polynomial(function.field(), function.entry(row, col))?;
                writer.sink.text(if col + 1 == function.l() { "]" } else { "" })?;
            }
            Ok(())
        })?;
        self.name_on_new_line(DENOMINATOR)?;
        self.polynomial(function.field(), function.denominator())?;
        self.end()
    }

    /// Writes the state diagram for Graphviz, with input/output on the edges. This is no JSON.
    ///
    /// # Errors
    /// If it would be too large to read by the [`limits`](crate::limits), or writing fails.
    pub fn write_dot(&mut self, lft: &Lft) -> Result<()> {
        diagram::write(&mut self.sink, lft)
    }

    /// Writes a key pair.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_pair(&mut self, pair: &Pair) -> Result<()> {
        let half = pair.nonlinear();
        let version = match (pair.inner.is_empty(), half.is_given) {
            (false, _) => VERSION_WITH_PIECES,
            (true, true) => VERSION_WITH_TERMS,
            (true, false) => FIRST_VERSION,
        };
        self.begin_with_format(Format::Pair, version)?;
        self.name_on_new_line(LINEAR)?;
        self.key_fields(pair.linear())?;
        self.close()?;
        self.name_on_new_line(NONLINEAR)?;
        self.piece(&half.piece, half.is_given)?;
        if version == VERSION_WITH_PIECES {
            self.name_on_new_line(INNER)?;
            self.list(false, |writer, between| {
                pair.inner.iter().enumerate().try_for_each(|(index, piece)| {
                    writer.sink.text(&between[usize::from(index == 0)..])?;
                    writer.piece(piece, true)
                })
            })?;
        }
        self.end_with_past([&pair.past.inputs, &pair.past.outputs], pair.public_key())
    }

    /// Writes a public key.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_public_key(&mut self, key: &PublicKey) -> Result<()> {
        let version = if key.is_entrywise() { FIRST_VERSION } else { VERSION_WITH_TERMS };
        self.begin_with_format(Format::PublicKey, version)?;
        self.field_and_lengths(key.q(), key.l(), key.m())?;
        self.name_on_same_line(DELAY)?;
        match key.delay() {
            Some(delay) => self.sink.number(delay as u64)?,
            None => self.sink.text("null")?,
        }
        if version == VERSION_WITH_TERMS {
            self.terms(key.terms())?;
        }
        self.named_list(INPUTS, key.input_coefficients())?;
        self.named_list(PRODUCTS, key.product_coefficients())?;
        self.named_list(OUTPUTS, key.output_coefficients())?;
        self.end_with_past([key.past_inputs(), key.past_outputs()], key)
    }

    /// Writes anything that a file can hold.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, content: &Content) -> Result<()> {
        match content {
            Content::Document(Document::Key(key)) => self.write_key(key),
            Content::Document(Document::Transducer(lft)) => self.write_lft(lft),
            Content::Document(Document::MemoryForm(form)) => self.write_memory_form(form),
            Content::Document(Document::Transfer(lft)) => self.write_transfer(&lft.transfer()?),
            Content::Inverse(inverse) => self.write_inverse(inverse),
            Content::Pair(pair) => self.write_pair(pair),
            Content::PublicKey(key) => self.write_public_key(key),
        }
    }

    /// Flushes all that has been written.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(mut self) -> Result<()> {
        Ok(self.sink.flush()?)
    }

    /// The underlying writer, with all that has been written.
    pub(super) fn flushed(&mut self) -> io::Result<&mut W> {
        self.sink.flush()?;
        Ok(&mut self.sink.writer)
    }

    /// Opens a key's object and fills it.
    fn key_fields(&mut self, key: &Key) -> io::Result<()> {
        let lft = key.lft();
        self.begin_with_format(Format::Key, FIRST_VERSION)?;
        self.field_and_lengths(lft.q(), lft.l(), lft.m())?;
        self.number(N, lft.n() as u64)?;
        if let Some(memory) = key.memory() {
            self.number(H, memory.h as u64)?;
            self.number(K, memory.k as u64)?;
        }
        self.number(TAU, key.tau())?;
        self.number(DELAY, key.delay() as u64)?;
        self.matrices(lft)?;
        self.name_on_new_line(FINGERPRINT)?;
        self.string(&key.fingerprint().to_ascii())
    }

    /// Writes the object for one piece of a pair. A drawn half is written without its terms and its
    /// delay, since its coefficients imply them.
    fn piece(&mut self, piece: &Piece, is_given: bool) -> io::Result<()> {
        self.begin(INPUTS)?;
        self.matrix_list(&piece.equation.inputs)?;
        self.named_list(PRODUCTS, &piece.equation.products)?;
        if is_given {
            self.terms(piece.equation.terms.list())?;
            self.name_on_new_line(DELAY)?;
            self.sink.number(piece.delay() as u64)?;
        }
        self.close()
    }

    fn end_with_past(&mut self, [inputs, outputs]: [&Matrix; 2], key: &PublicKey) -> Result<()> {
        self.named_matrix(PAST_INPUTS, inputs)?;
        self.named_matrix(PAST_OUTPUTS, outputs)?;
        self.name_on_new_line(FINGERPRINT)?;
        self.string(&key.fingerprint().to_ascii())?;
        self.end()
    }

    fn begin(&mut self, first_name: &str) -> io::Result<()> {
        self.sink.text("{")?;
        self.depth += 1;
        self.new_line()?;
        self.name(first_name)
    }

    fn begin_with_q(&mut self, q: u32) -> io::Result<()> {
        self.begin(Q)?;
        self.sink.number(q.into())
    }

    fn begin_with_format(&mut self, format: Format, version: u64) -> io::Result<()> {
        self.begin(FORMAT)?;
        self.string(format.name().as_bytes())?;
        self.number(VERSION, version)
    }

    fn field_and_lengths(&mut self, q: u32, l: usize, m: usize) -> io::Result<()> {
        self.name_on_new_line(Q)?;
        self.sink.number(q.into())?;
        self.number(L, l as u64)?;
        self.number(M, m as u64)
    }

    fn close(&mut self) -> io::Result<()> {
        self.depth -= 1;
        self.new_line()?;
        self.sink.text("}")
    }

    fn end(&mut self) -> Result<()> {
        self.close()?;
        Ok(self.sink.text("\n")?)
    }

    fn matrices(&mut self, lft: &Lft) -> io::Result<()> {
        let named = [(A, lft.a()), (B, lft.b()), (C, lft.c()), (D, lft.d())];
        named.into_iter().try_for_each(|(name, matrix)| self.named_matrix(name, matrix))
    }

    fn terms(&mut self, terms: &[Vec<Factor>]) -> io::Result<()> {
        self.name_on_new_line(TERMS)?;
        self.list(terms.is_empty(), |writer, between| {
            terms.iter().enumerate().try_for_each(|(index, term)| {
                writer.sink.text(&between[usize::from(index == 0)..])?;
                for (index, Factor { lag, entry }) in term.iter().enumerate() {
                    write!(writer.sink, "{}[{lag},{entry}]", if index == 0 { '[' } else { ',' })?;
                }
                writer.sink.text("]")
            })
        })
    }

    fn polynomial(&mut self, field: Field, coefficients: &[u8]) -> io::Result<()> {
        self.sink.text("\"")?;
        write_polynomial(&mut self.sink, field, coefficients)?;
        self.sink.text("\"")
    }

    fn named_matrix(&mut self, name: &str, matrix: &Matrix) -> io::Result<()> {
        self.name_on_new_line(name)?;
        self.matrix(matrix)
    }

    fn named_list(&mut self, name: &str, matrices: &[Matrix]) -> io::Result<()> {
        self.name_on_new_line(name)?;
        self.matrix_list(matrices)
    }

    fn matrix_list(&mut self, matrices: &[Matrix]) -> io::Result<()> {
        self.list(matrices.is_empty(), |writer, between| {
            matrices.iter().enumerate().try_for_each(|(index, matrix)| {
                writer.sink.text(&between[usize::from(index == 0)..])?;
                writer.matrix(matrix)
            })
        })
    }

    fn matrix(&mut self, matrix: &Matrix) -> io::Result<()> {
        self.list(matrix.rows() == 0, |writer, between| {
            let mut rows = 0..matrix.rows();
            while !rows.is_empty() {
                let first = rows.start;
                let len = matrix.unpack_rows(&mut rows, &mut writer.entries);
                let (entries, count) = (&writer.entries[..len], rows.start - first);
                writer.sink.rows(
                    matrix.field(),
                    entries,
                    count,
                    between,
                    usize::from(first == 0),
                )?;
            }
            Ok(())
        })
    }

    /// `items` is given what stands before each item. It starts with a comma, which the first omits.
    #[inline]
    fn list(
        &mut self,
        is_empty: bool,
        items: impl FnOnce(&mut Self, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.sink.text("[")?;
        self.depth += 1;
        items(self, self.comma_and_new_line())?;
        self.depth -= 1;
        if !is_empty {
            self.new_line()?;
        }
        self.sink.text("]")
    }

    #[inline]
    fn comma_and_new_line(&self) -> &'static [u8] {
        &b",\n          "[..if self.one_line { 1 } else { 2 + 2 * self.depth.min(5) }]
    }

    #[inline(always)]
    fn number(&mut self, name: &str, number: u64) -> io::Result<()> {
        self.name_on_same_line(name)?;
        self.sink.number(number)
    }

    #[inline(always)]
    fn name_on_same_line(&mut self, name: &str) -> io::Result<()> {
        self.sink.text(",")?;
        self.space()?;
        self.name(name)
    }

    #[inline(always)]
    fn name_on_new_line(&mut self, name: &str) -> io::Result<()> {
        self.sink.text(",")?;
        self.new_line()?;
        self.name(name)
    }

    #[inline(always)]
    fn name(&mut self, name: &str) -> io::Result<()> {
        self.string(name.as_bytes())?;
        self.sink.text(":")?;
        self.space()
    }

    #[inline(always)]
    fn string(&mut self, text: &[u8]) -> io::Result<()> {
        self.sink.text("\"")?;
        self.sink.text(text)?;
        self.sink.text("\"")
    }

    #[inline]
    fn space(&mut self) -> io::Result<()> {
        if self.one_line { Ok(()) } else { self.sink.text(" ") }
    }

    #[inline]
    fn new_line(&mut self) -> io::Result<()> {
        if self.one_line { Ok(()) } else { self.sink.text(&self.comma_and_new_line()[1..]) }
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("one_line", &self.one_line).finish_non_exhaustive()
    }
}
