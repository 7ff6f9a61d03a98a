//! Key pairs and public keys, from an object's members.

use std::fmt::Display;

use super::shapes::Lengths;
use crate::{
    algebra::Field,
    error::{Error, Result},
    format::{
        read::json::{Members, Value, items, unlisted},
        schema::*,
        text::Number,
    },
    limits::{MAX_FACTORS, MAX_INNER_PIECES, MAX_TERMS},
    pair::{Factor, NonlinearHalf, Pair, Past, Piece, PieceNames, PublicKey, check_inner_count},
    stream::Terms,
};

const PAST: [&str; 2] = [PAST_INPUTS, PAST_OUTPUTS];

impl<'t> Members<'t> {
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
        let version = self.number(VERSION)?;
        let is_given = match version {
            Some(VERSION_WITH_PIECES) => nonlinear.first_of(&[TERMS, DELAY]).is_some(),
            _ => version == Some(VERSION_WITH_TERMS),
        };
        let half = if is_given {
            let invert = |half: &PublicKey| {
                NonlinearHalf::try_from(half).map(|it| (it.params().delay(), it))
            };
            self.given_piece(NONLINEAR, "the nonlinear half", nonlinear, field, invert)?
        } else {
            let [f, g] = [INPUTS, PRODUCTS].map(|name| nonlinear.matrix_list(name, field, l, l));
            NonlinearHalf::new(f?, g?).map_err(|error| self.damaged_pair(NONLINEAR, error))?
        };
        let inner =
            if version == Some(VERSION_WITH_PIECES) { self.inner_pieces(field)? } else { vec![] };
        let l = inner.first().unwrap_or(&half.piece).equation.inputs[0].cols();
        self.check_numbers([(Q, field.order() as usize), (L, l), (M, m)])?;
        let past =
            Past { inputs: self.rows(PAST[0], field, l)?, outputs: self.rows(PAST[1], field, m)? };
        let pair = Pair::from_parts(key, half, inner, past)
            .map_err(|error| self.damaged_pair(NONLINEAR, error))?;
        self.check_fingerprint(pair.public_key(), "key pair")?;
        Ok(pair)
    }

    fn inner_pieces(&self, field: Field) -> Result<Vec<Piece>> {
        self.require_whole("key pair", &[INNER])?;
        let text = self.text(INNER)?.unwrap_or_default();
        // Octave and MATLAB write a list of one object as that object.
        let objects = items(text, MAX_INNER_PIECES).unwrap_or(vec![text]);
        check_inner_count(objects.len()).map_err(|error| self.blame(INNER, error))?;
        if objects.is_empty() || !objects.iter().all(|object| object.starts_with('{')) {
            return Err(self.damaged_pair(INNER, "inner is not a list of one object or more"));
        }
        let invert = |piece: &PublicKey| Piece::new(piece, "piece").map(|it| (it.delay(), it));
        let names = PieceNames::plain(objects.len()).inner;
        let piece = |(object, name): (&'t str, String)| {
            self.given_piece(INNER, &name, &self.nested(object)?, field, invert)
        };
        objects.into_iter().zip(names).map(piece).collect()
    }

    /// Reads a given half or an inner piece from `object`. Errors point to this object's `member`,
    /// and call the piece `name`. `invert` returns the piece and the delay with which it is
    /// inverted, which must equal the delay that `object` states.
    fn given_piece<T>(
        &self,
        member: &str,
        name: &str,
        object: &Self,
        field: Field,
        invert: impl Fn(&PublicKey) -> Result<(usize, T)>,
    ) -> Result<T> {
        let missing = |part: &str| self.damaged_pair(member, format_args!("{name} has no {part}"));
        let terms = object.terms()?.ok_or_else(|| missing(TERMS))?;
        let delay = object.size(DELAY)?.ok_or_else(|| missing(DELAY))?;
        let Lengths { l, m } = object.coefficient_lengths(&[PRODUCTS], Some(terms.len()))?;
        let inputs = object.matrix_list(INPUTS, field, m, l)?;
        let products = object.matrix_list(PRODUCTS, field, m, terms.len())?;
        let (found, piece) = PublicKey::with_terms(inputs, products, vec![], terms, Some(0))
            .and_then(|transducer| invert(&transducer))
            .map_err(|error| self.damaged_pair(member, error.within(name)))?;
        if found != delay {
            let fault = format!("{name} states the delay {delay}, but it is inverted with {found}");
            return Err(self.damaged_pair(member, fault));
        }
        Ok(piece)
    }

    fn damaged_pair(&self, member: &str, fault: impl Display) -> Error {
        self.damaged(member, &fault.to_string(), "key pair")
    }

    pub(super) fn public_key(&self, field: Field) -> Result<PublicKey> {
        const LISTS: [&str; 3] = [INPUTS, PRODUCTS, OUTPUTS];
        if self.has(FORMAT) {
            self.require_whole("public key", &[&[Q, L, M, DELAY], &LISTS[..]].concat())?;
        }
        // Version 1 has no terms, and may have any other members.
        let version = self.number(VERSION)?.filter(|_| self.has(FORMAT));
        if version == Some(VERSION_WITH_TERMS) {
            self.require_whole("public key", &[TERMS])?;
        }
        let terms = if version == Some(FIRST_VERSION) { None } else { self.terms()? };
        let term_count = terms.as_ref().map(Vec::len);
        let Lengths { l, m } =
            self.coefficient_lengths(&[&LISTS[1..], &PAST].concat(), term_count)?;
        let inputs = self.matrix_list(INPUTS, field, m, l)?;
        let products = self.matrix_list(PRODUCTS, field, m, term_count.unwrap_or(l))?;
        let delay = match self.value(DELAY)? {
            Some(Value::Null) => None,
            _ => self.size(DELAY)?,
        };
        let outputs = self.matrix_list(OUTPUTS, field, m, m)?;
        let key = match terms {
            Some(terms) => PublicKey::with_terms(inputs, products, outputs, terms, delay),
            None => PublicKey::new(inputs, products, outputs, delay),
        };
        let key = key.map_err(|error| error.at(self.start()))?;
        self.check_numbers([(L, l), (M, m)])?;
        let [past_inputs, past_outputs] = [(PAST[0], l), (PAST[1], m)]
            .map(|(name, cols)| self.has(name).then(|| self.rows(name, field, cols)).transpose());
        let key = key
            .with_past(past_inputs?.as_ref(), past_outputs?.as_ref())
            .map_err(|error| error.at(self.start()))?;
        if version == Some(FIRST_VERSION)
            && self.has(TERMS)
            && self.fingerprint("public key")? != Some(key.fingerprint())
        {
            return Err(self.damaged(VERSION, "version 1 has no terms", "public key"));
        }
        self.check_fingerprint(&key, "public key")?;
        Ok(key)
    }

    fn terms(&self) -> Result<Option<Vec<Vec<Factor>>>> {
        let Some(text) = self.text(TERMS)?.filter(|&text| Value::of(text) != Value::Null) else {
            return Ok(None);
        };
        let misshapen = |part: &str| {
            let shape = "a list of terms, each a list of factors [lag, entry] with whole numbers from 0, as in [[[0, 0], [1, 1]]]";
            Error::data(format!("{TERMS} must be {shape}")).at(self.place(part, 0))
        };
        let listed = |text, limit| match items(text, limit) {
            Some(items) if items.len() > limit => Err(self.blame(TERMS, Terms::too_many())),
            items => items.ok_or_else(|| misshapen(text)),
        };
        let number = |text| match Value::of(unlisted(text)) {
            Value::Number(Number::Natural(number)) => Ok(number.try_into().unwrap_or(usize::MAX)),
            _ => Err(misshapen(text)),
        };
        let factor = |text| match items(text, 2).as_deref() {
            Some(&[lag, entry]) => Ok(Factor { lag: number(lag)?, entry: number(entry)? }),
            _ => Err(misshapen(text)),
        };
        let mut room = MAX_FACTORS;
        let terms = listed(text, MAX_TERMS)?.into_iter().map(|term| {
            let factors = listed(term, room)?;
            room -= factors.len();
            factors.into_iter().map(factor).collect()
        });
        terms.collect::<Result<_>>().map(Some)
    }

    /// Refuses an object that lacks one of these members, or of those that both formats have.
    fn require_whole(&self, what: &str, own: &[&str]) -> Result<()> {
        let mut needed = [FORMAT, VERSION, FINGERPRINT].iter().chain(&PAST).chain(own);
        match needed.find(|name| !self.has(name)) {
            Some(missing) => {
                let fault = format!("this is a {what}, but its field {missing} is missing");
                Err(self.wrong(missing, fault + "; use an undamaged copy"))
            }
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
