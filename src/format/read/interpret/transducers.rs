//! Keys, plain transducers, inverses and memory forms, from an object's members.

use super::{
    key_claims::{KeyClaims, check_delay},
    shapes::Lengths,
};
use crate::{
    algebra::Field,
    error::Result,
    format::schema::*,
    format::{
        Content, Document,
        read::json::{Members, Value},
    },
    key::Key,
    lft::{Inverse, Lft, MemoryForm},
    limits::check_states,
    params::Memory,
    words::counted,
};

/// Any of these makes a transducer a key, which must then be whole.
pub(super) const KEY_MARKS: [&str; 4] = [FORMAT, VERSION, TAU, FINGERPRINT];
pub(super) const MATRICES: [&str; 4] = [A, B, C, D];

impl Members<'_> {
    pub(super) fn key(&self) -> Result<Key> {
        let field = self.field()?;
        let mut needed = KEY_MARKS.iter().chain(&[Q, L, M, N, DELAY]).chain(&MATRICES);
        if let Some(missing) = needed.find(|name| !self.has(name)) {
            let why = self
                .first_of(&KEY_MARKS)
                .map_or(String::new(), |mark| format!(", as it has the field {mark}"));
            return Err(self.wrong(missing, format!(
                "this is a key{why}, but its field {missing} is missing; use an undamaged copy, \
                 or keep only q, A, B, C and D to read it as a transducer with no claims"
            )));
        }
        let lft = self.matrices(field)?;
        let memory = match (self.size(H)?, self.size(K)?) {
            (Some(h), Some(k)) => Some(Memory { h, k }),
            (None, None) => None,
            (Some(_), None) => return Err(self.damaged(H, "h is given but k is missing", "key")),
            (None, Some(_)) => return Err(self.damaged(K, "k is given but h is missing", "key")),
        };
        let (Some(fingerprint), Some(tau), Some(delay)) =
            (self.fingerprint("key")?, self.number(TAU)?, self.number(DELAY)?)
        else {
            unreachable!("every field of a key is there");
        };
        KeyClaims { lft, memory, tau, delay, fingerprint }
            .check()
            .map_err(|(name, error)| self.blame(name, error))
    }

    pub(super) fn transducer(&self, field: Field) -> Result<Content> {
        let lft = self.matrices(field)?;
        if !self.has(STATE_MAP) {
            self.check_delay(&lft)?;
            return Ok(Document::Transducer(lft).into());
        }
        // An exported inverse: its `delay` is that of the transducer that it inverts.
        let (n, entries) = (lft.n(), self.array(STATE_MAP)?.entries.len());
        // A map with no rows cannot show its width.
        let cols = entries.checked_div(n).or(self.size(ORIGINAL_N)?).unwrap_or(0);
        check_states("the inverted transducer", cols)
            .map_err(|error| self.blame(STATE_MAP, error))?;
        let state_map = self.matrix(STATE_MAP, field, n, cols)?;
        self.check_numbers([(ORIGINAL_N, state_map.cols())])?;
        if state_map.rows() != n {
            let rows = counted(state_map.rows(), "row");
            return Err(self.wrong(
                STATE_MAP,
                format!("state_map has {rows} but must have {n}, one for each state"),
            ));
        }
        Ok(match self.size(DELAY)? {
            Some(delay) => Content::Inverse(Inverse::from_parts(lft, delay, state_map)),
            None => Document::Transducer(lft).into(),
        })
    }

    pub(super) fn memory_form(&self, field: Field) -> Result<MemoryForm> {
        self.array(OUTPUTS)?;
        let Lengths { l, m } = self.coefficient_lengths(&[OUTPUTS], None)?;
        let inputs = self.matrix_list(INPUTS, field, m, l)?;
        let outputs = self.matrix_list(OUTPUTS, field, m, m)?;
        let form = MemoryForm::new(inputs, outputs).map_err(|error| error.at(self.start()))?;
        for (name, actual) in [(H, form.memory().h), (K, form.memory().k)] {
            // Anything but a number is someone's own H or K.
            if let Some(Value::Number(_)) = self.peek(name) {
                self.check_numbers([(name, actual)])?;
            }
        }
        self.check_numbers([(L, l), (M, m)])?;
        if self.first_of(&[N, DELAY]).is_some() {
            let lft = form.to_lft();
            self.check_numbers([(N, lft.n())])?;
            self.check_delay(&lft)?;
        }
        Ok(form)
    }

    fn matrices(&self, field: Field) -> Result<Lft> {
        self.array(D)?;
        let n = self.array(A)?.written_shape().first().copied().unwrap_or(1);
        let a = self.matrix(A, field, n, n)?;
        let Lengths { l, m } = self.system_lengths(n)?;
        let d = self.matrix(D, field, m, l)?;
        let (b, c) = (self.matrix(B, field, n, l)?, self.matrix(C, field, m, n)?);
        let lft = Lft::new(a, b, c, d).map_err(|error| error.at(self.start()))?;
        self.check_numbers([(L, l), (M, m), (N, n)])?;
        Ok(lft)
    }

    pub(super) fn check_delay(&self, lft: &Lft) -> Result<()> {
        let Some(claimed) = self.number(DELAY)? else { return Ok(()) };
        check_delay(claimed, lft.delays_within(lft.n()))
            .map_err(|(name, error)| self.blame(name, error))
    }
}
