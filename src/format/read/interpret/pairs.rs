//! Key pairs and public keys, from an object's members.

use super::shapes::Lengths;
use crate::{
    algebra::Field,
    error::{Error, Result},
    format::{
        read::json::{Members, Value},
        schema::*,
    },
    pair::{NonlinearHalf, Pair, Past, PublicKey},
};

const PAST: [&str; 2] = [PAST_INPUTS, PAST_OUTPUTS];

impl Members<'_> {
    pub(super) fn pair(&self) -> Result<Pair> {
        self.require_whole("key pair", &[LINEAR, NONLINEAR])?;
        let (linear, nonlinear) = (self.object(LINEAR)?, self.object(NONLINEAR)?);
        if linear.format()?.is_some_and(|format| format != Format::Key) {
            return Err(self.damaged(LINEAR, "the linear half is not a key", "key pair"));
        }
        let key = linear.key()?;
        self.warnings.borrow_mut().extend(linear.warnings.take());
        let (field, l, m) = (key.lft().field(), key.lft().l(), key.lft().m());
        self.check_polynomials(field, true)?;
        self.check_numbers([(Q, field.order() as usize), (L, l), (M, m)])?;

        let [f, g] = [INPUTS, PRODUCTS].map(|name| nonlinear.matrix_list(name, field, l, l));
        let damaged = |error: Error| self.damaged(NONLINEAR, &error.to_string(), "key pair");
        let half = NonlinearHalf::new(f?, g?).map_err(damaged)?;
        let past =
            Past { inputs: self.rows(PAST[0], field, l)?, outputs: self.rows(PAST[1], field, m)? };
        let pair = Pair::from_parts(key, half, past).map_err(damaged)?;
        self.check_fingerprint(pair.public_key(), "key pair")?;
        Ok(pair)
    }

    pub(super) fn public_key(&self, field: Field) -> Result<PublicKey> {
        const LISTS: [&str; 3] = [INPUTS, PRODUCTS, OUTPUTS];
        if self.has(FORMAT) {
            self.require_whole("public key", &[&[Q, L, M, DELAY], &LISTS[..]].concat())?;
        }
        let Lengths { l, m } = self.coefficient_lengths(&[&LISTS[1..], &PAST].concat())?;
        let [inputs, products] =
            [LISTS[0], LISTS[1]].map(|name| self.matrix_list(name, field, m, l));
        let delay = match self.value(DELAY)? {
            Some(Value::Null) => None,
            _ => self.size(DELAY)?,
        };
        let key =
            PublicKey::new(inputs?, products?, self.matrix_list(LISTS[2], field, m, m)?, delay);
        let key = key.map_err(|error| error.at(self.start()))?;
        self.check_numbers([(L, l), (M, m)])?;
        let [past_inputs, past_outputs] = [(PAST[0], l), (PAST[1], m)]
            .map(|(name, cols)| self.has(name).then(|| self.rows(name, field, cols)).transpose());
        let key = key
            .with_past(past_inputs?.as_ref(), past_outputs?.as_ref())
            .map_err(|error| error.at(self.start()))?;
        self.check_fingerprint(&key, "public key")?;
        Ok(key)
    }

    /// Refuses an object that lacks one of these members, or of those that both formats have.
    fn require_whole(&self, what: &str, own: &[&str]) -> Result<()> {
        let mut needed = [FORMAT, VERSION, FINGERPRINT].iter().chain(&PAST).chain(own);
        match needed.find(|name| !self.has(name)) {
            Some(missing) => Err(self.wrong(
                missing,
                format!(
                    "this is a {what}, but its field {missing} is missing; use an undamaged copy"
                ),
            )),
            None => Ok(()),
        }
    }

    fn check_fingerprint(&self, key: &PublicKey, what: &str) -> Result<()> {
        match self.fingerprint(what)? {
            Some(claimed) if claimed != key.fingerprint() => {
                Err(self.damaged(FINGERPRINT, "the fingerprint does not match the matrices", what))
            }
            _ => Ok(()),
        }
    }
}
