//! Keys, plain transducers, inverses and memory forms, from an object's members.

use super::{
    key_claims::{KeyClaims, check_delay},
    shapes::Lengths,
};
use crate::{
    algebra::Field,
    error::Result,
    format::{
        Content, Document,
        read::json::{Members, Value},
    },
    key::Key,
    lft::{Inverse, Lft, MemoryForm},
    params::Memory,
};

/// Any of these makes a transducer a key, which must then be whole.
pub(super) const KEY_MARKS: [&str; 4] = ["format", "version", "tau", "fingerprint"];
pub(super) const MATRICES: [&str; 4] = ["A", "B", "C", "D"];

impl Members {
    pub(super) fn key(&self) -> Result<Key> {
        let field = self.field()?;
        let mut needed = KEY_MARKS.iter().chain(&["q", "l", "m", "n", "delay"]).chain(&MATRICES);
        if let Some(missing) = needed.find(|name| !self.has(name)) {
            let why = self
                .first_of(&KEY_MARKS)
                .map_or(String::new(), |mark| format!(", as it has the field {mark}"));
            return Err(self.wrong(missing, format!(
                "this is a key{why}, but its field {missing} is missing; use an undamaged copy, \
                 or keep only q, A, B, C and D to read it as a plain transducer"
            )));
        }
        let lft = self.matrices(field)?;
        let memory = match (self.size("h")?, self.size("k")?) {
            (Some(h), Some(k)) => Some(Memory { h, k }),
            (None, None) => None,
            (Some(_), None) => return Err(self.damaged("h", "h is given but k is missing", "key")),
            (None, Some(_)) => return Err(self.damaged("k", "k is given but h is missing", "key")),
        };
        let (Some(fingerprint), Some(tau), Some(delay)) =
            (self.fingerprint("key")?, self.number("tau")?, self.number("delay")?)
        else {
            unreachable!("every field of a key is there");
        };
        KeyClaims { lft, memory, tau, delay, fingerprint }
            .check()
            .map_err(|(name, error)| self.blame(name, error))
    }

    pub(super) fn transducer(&self, field: Field) -> Result<Content> {
        let lft = self.matrices(field)?;
        if !self.has("state_map") {
            self.check_delay(&lft)?;
            return Ok(Document::Transducer(lft).into());
        }
        // An exported inverse: its `delay` is that of the transducer that it inverts.
        let (n, entries) = (lft.n(), self.array("state_map")?.entries.len());
        let state_map = self.matrix("state_map", field, n, entries.checked_div(n).unwrap_or(0))?;
        if state_map.rows() != n {
            let rows = state_map.rows();
            return Err(self.wrong(
                "state_map",
                format!("state_map has {rows} rows but must have one for each of the {n} states"),
            ));
        }
        Ok(match self.size("delay")? {
            Some(delay) => Content::Inverse(Inverse::from_parts(lft, delay, state_map)),
            None => Document::Transducer(lft).into(),
        })
    }

    pub(super) fn memory_form(&self, field: Field) -> Result<MemoryForm> {
        self.array("output_coefficients")?;
        let Lengths { l, m } = self.coefficient_lengths(&["output_coefficients"])?;
        let inputs = self.matrix_list("input_coefficients", field, m, l)?;
        let outputs = self.matrix_list("output_coefficients", field, m, m)?;
        let form = MemoryForm::new(inputs, outputs).map_err(|error| error.at(self.start))?;
        for (name, actual) in [("h", form.memory().h), ("k", form.memory().k)] {
            // Anything but a number is someone's own H or K.
            if let Some(Value::Number(_)) = self.peek(name) {
                self.check_numbers([(name, actual)])?;
            }
        }
        self.check_numbers([("l", l), ("m", m)])?;
        if self.first_of(&["n", "delay"]).is_some() {
            let lft = form.to_lft();
            self.check_numbers([("n", lft.n())])?;
            self.check_delay(&lft)?;
        }
        Ok(form)
    }

    fn matrices(&self, field: Field) -> Result<Lft> {
        self.array("D")?;
        let n = self.array("A")?.written_shape().first().copied().unwrap_or(1);
        let a = self.matrix("A", field, n, n)?;
        let Lengths { l, m } = self.system_lengths(n)?;
        let d = self.matrix("D", field, m, l)?;
        let (b, c) = (self.matrix("B", field, n, l)?, self.matrix("C", field, m, n)?);
        let lft = Lft::new(a, b, c, d).map_err(|error| error.at(self.start))?;
        self.check_numbers([("l", l), ("m", m), ("n", n)])?;
        Ok(lft)
    }

    fn check_delay(&self, lft: &Lft) -> Result<()> {
        let Some(claimed) = self.number("delay")? else { return Ok(()) };
        check_delay(claimed, lft.delays_within(lft.n()))
            .map_err(|(name, error)| self.blame(name, error))
    }
}
