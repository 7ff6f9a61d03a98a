//! Writes the file forms.
//!
//! This is not left to serde_json, which can neither put a matrix row on a line nor write a key
//! in the microsecond that it takes to draw one. All that is written is numbers and fixed names.

use std::{
    fmt,
    io::{self, Write},
};

use super::{FORMAT_NAME, FORMAT_VERSION, sink::Sink};
use crate::{
    algebra::Matrix,
    error::Result,
    key::Key,
    lft::{Inverse, Lft, MemoryForm},
    limits::MAX_STATES,
    wiped::Wiped,
};

/// Writes keys and transducers as JSON objects, one after another. Call [`finish`](Self::finish)
/// to learn whether the last of them reached the underlying writer.
pub struct Writer<W: Write> {
    sink: Sink<W>,
    one_line: bool,
    row: Wiped<u8>,
}

impl<W: Write> Writer<W> {
    /// A writer that puts each matrix row on a line of its own.
    pub fn new(writer: W) -> Self {
        Self { sink: Sink::new(writer), one_line: false, row: Wiped::zeroed(MAX_STATES) }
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
        let lft = key.lft();
        self.begin("format")?;
        self.string(FORMAT_NAME.as_bytes())?;
        self.number("version", FORMAT_VERSION)?;
        self.name_on_new_line("q")?;
        self.sink.number(lft.q().into())?;
        for (name, number) in [("l", lft.l()), ("m", lft.m()), ("n", lft.n())] {
            self.number(name, number as u64)?;
        }
        if let Some(memory) = key.memory() {
            self.number("h", memory.h as u64)?;
            self.number("k", memory.k as u64)?;
        }
        self.number("tau", key.tau())?;
        self.number("delay", key.delay() as u64)?;
        self.matrices(lft)?;
        self.name_on_new_line("fingerprint")?;
        self.string(&key.fingerprint().to_ascii())?;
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
        self.number("delay", inverse.delay() as u64)?;
        self.matrices(inverse.lft())?;
        self.name_on_new_line("state_map")?;
        self.matrix(inverse.state_map(), 1)?;
        self.end()
    }

    /// Writes a memory form.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_memory_form(&mut self, form: &MemoryForm) -> Result<()> {
        self.begin_with_q(form.input_coefficients()[0].q())?;
        for (name, matrices) in [
            ("input_coefficients", form.input_coefficients()),
            ("output_coefficients", form.output_coefficients()),
        ] {
            self.name_on_new_line(name)?;
            self.list(matrices.len(), 1, |writer, i| writer.matrix(&matrices[i], 2))?;
        }
        self.end()
    }

    /// Flushes all that has been written.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(mut self) -> Result<()> {
        Ok(self.sink.flush()?)
    }

    fn begin(&mut self, first_name: &str) -> io::Result<()> {
        self.sink.text("{")?;
        self.new_line(1)?;
        self.name(first_name)
    }

    fn begin_with_q(&mut self, q: u32) -> io::Result<()> {
        self.begin("q")?;
        self.sink.number(q.into())
    }

    fn end(&mut self) -> Result<()> {
        self.new_line(0)?;
        Ok(self.sink.text("}\n")?)
    }

    fn matrices(&mut self, lft: &Lft) -> io::Result<()> {
        for (name, matrix) in [("A", lft.a()), ("B", lft.b()), ("C", lft.c()), ("D", lft.d())] {
            self.name_on_new_line(name)?;
            self.matrix(matrix, 1)?;
        }
        Ok(())
    }

    fn matrix(&mut self, matrix: &Matrix, depth: usize) -> io::Result<()> {
        self.list(matrix.rows(), depth, |writer, i| {
            let entries = &mut writer.row[..matrix.cols()];
            matrix.field().unpack(matrix.row(i), entries);
            writer.sink.text("[")?;
            writer.sink.entries(matrix.field(), entries, b',', b']')
        })
    }

    fn list(
        &mut self,
        len: usize,
        depth: usize,
        mut item: impl FnMut(&mut Self, usize) -> io::Result<()>,
    ) -> io::Result<()> {
        self.sink.text("[")?;
        for i in 0..len {
            if i > 0 {
                self.sink.text(",")?;
            }
            self.new_line(depth + 1)?;
            item(self, i)?;
        }
        if len > 0 {
            self.new_line(depth)?;
        }
        self.sink.text("]")
    }

    /// A field on the same line as the one before it.
    #[inline]
    fn number(&mut self, name: &str, number: u64) -> io::Result<()> {
        self.sink.text(",")?;
        self.space()?;
        self.name(name)?;
        self.sink.number(number)
    }

    #[inline]
    fn name_on_new_line(&mut self, name: &str) -> io::Result<()> {
        self.sink.text(",")?;
        self.new_line(1)?;
        self.name(name)
    }

    #[inline]
    fn name(&mut self, name: &str) -> io::Result<()> {
        self.string(name.as_bytes())?;
        self.sink.text(":")?;
        self.space()
    }

    #[inline]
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
    fn new_line(&mut self, depth: usize) -> io::Result<()> {
        if self.one_line { Ok(()) } else { self.sink.text(&"\n      "[..1 + 2 * depth]) }
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("one_line", &self.one_line).finish_non_exhaustive()
    }
}
