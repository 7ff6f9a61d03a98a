//! The state diagram of a small transducer, in Graphviz's language.

use std::io::{self, Write};

use crate::{
    algebra::Field,
    error::{Error, Result},
    lft::Lft,
    limits::{MAX_DIAGRAM_STATES, MAX_DIAGRAM_TRANSITIONS},
    wiped::Wiped,
};

const STYLE: &str = "  rankdir=LR;\n  node [shape=circle, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=11];";

/// States and inputs are numbered as they count in base q, with the first entry highest.
pub(super) fn write(dot: &mut impl Write, lft: &Lft) -> Result<()> {
    let (field, q, l, n) = (lft.field(), lft.q() as usize, lft.l(), lft.n());
    let (states, transitions) = (q.saturating_pow(n as u32), q.saturating_pow((n + l) as u32));
    if states > MAX_DIAGRAM_STATES || transitions > MAX_DIAGRAM_TRANSITIONS {
        return Err(Error::limit(format!(
            "a diagram with {q}^{n} states and {q}^{} transitions is too large to read; \
             the limits are {MAX_DIAGRAM_STATES} and {MAX_DIAGRAM_TRANSITIONS}, so draw a smaller transducer",
            n + l
        )));
    }
    let digits = |number: usize, len: usize| {
        Vec::from_iter((0..len as u32).rev().map(|i| (number / q.pow(i) % q) as u8))
    };
    let (system, inputs) = (lft.system(), transitions / states);

    writeln!(dot, "digraph transducer {{\n{STYLE}")?;
    for state in 0..states {
        write!(dot, "  s{state} [label=\"")?;
        write_word(dot, field, &digits(state, n))?;
        writeln!(dot, "\"{}];", if state == 0 { ", penwidth=2" } else { "" })?;
    }
    for state in 0..states {
        // For each input: the next state, and then the output.
        let steps = Vec::from_iter((0..inputs).map(|input| {
            let operand = field.vector(&digits(state * inputs + input, n + l));
            Wiped::from_iter((0..system.rows()).map(|i| field.dot(system.row(i), &operand)))
        }));
        for next in 0..states {
            // Inputs that lead to one state share an edge, a line each.
            let mut arriving =
                (0..inputs).filter(|&input| steps[input][..n] == digits(next, n)).peekable();
            if arriving.peek().is_some() {
                write!(dot, "  s{state} -> s{next} [label=\"")?;
            }
            while let Some(input) = arriving.next() {
                write_word(dot, field, &digits(input, l))?;
                write!(dot, "/")?;
                write_word(dot, field, &steps[input][n..])?;
                write!(dot, "{}", if arriving.peek().is_some() { "\\n" } else { "\"];\n" })?;
            }
        }
    }
    Ok(writeln!(dot, "}}")?)
}

/// Entries of one digit stand side by side, as textbooks write them.
fn write_word(dot: &mut impl Write, field: Field, entries: &[u8]) -> io::Result<()> {
    entries.iter().enumerate().try_for_each(|(index, entry)| {
        write!(dot, "{}{entry}", if index > 0 && field.order() > 10 { "," } else { "" })
    })
}
