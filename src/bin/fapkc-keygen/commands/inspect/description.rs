//! What `inspect` says of one object, as JSON and as text.

use std::borrow::Cow;

use fapkc_keygen::{
    Field, Fingerprint, Lft,
    format::Document,
    pair::{Injectivity, PublicKey},
};
use serde::Serialize;

use crate::ui::{
    figures, key_report,
    report::{Report, field_name},
};

/// A transducer. Its JSON is one line of `--format json`.
#[derive(Serialize)]
pub struct Description<'a> {
    q: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    polynomial: Option<String>,
    l: usize,
    m: usize,
    n: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    h: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    k: Option<usize>,
    minimal_n: usize,
    canonical: bool,
    reachable: bool,
    smith_exponents: Vec<usize>,
    delay: Option<usize>,
    total_delay: Option<usize>,
    /// Left empty for text, which needs only its logarithm.
    class_size: &'a str,
    pub fingerprint: Fingerprint,
}

/// A public key, or the public key of a pair.
#[derive(Serialize)]
pub struct PublicDescription {
    q: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    polynomial: Option<String>,
    l: usize,
    m: usize,
    delay: Option<usize>,
    entries: usize,
    linear_attack: bool,
    attack_delay: Option<usize>,
    fingerprint: Fingerprint,
    injective: Option<bool>,
    least_delay: Option<usize>,
    search_delay: Option<usize>,
    collision: Option<CollidingInputs>,
}

/// Each is a list of symbols.
#[derive(Serialize)]
struct CollidingInputs {
    past: Vec<Vec<u8>>,
    first: Vec<Vec<u8>>,
    second: Vec<Vec<u8>>,
}

/// The digits of the last class size. The keys of a file nearly always share it.
#[derive(Default)]
pub struct ClassSize {
    depends_on: (u32, usize, usize, usize),
    digits: String,
}

impl<'a> Description<'a> {
    /// `lft` is the document's.
    pub fn of(document: &Document, lft: &Lft) -> Self {
        let canonical = lft.is_canonical();
        let minimal = if canonical { Cow::Borrowed(lft) } else { Cow::Owned(lft.canonical()) };
        let (fingerprint, memory) = match document {
            Document::Key(key) => (key.fingerprint(), key.memory()),
            _ => (minimal.fingerprint(), None),
        };
        let smith_exponents = minimal.smith_exponents();
        let delay = smith_exponents.get(lft.l() - 1).copied();
        Self {
            q: lft.q(),
            polynomial: lft.field().polynomial_text(),
            l: lft.l(),
            m: lft.m(),
            n: lft.n(),
            h: memory.map(|memory| memory.h),
            k: memory.map(|memory| memory.k),
            minimal_n: minimal.n(),
            canonical,
            reachable: lft.is_reachable(),
            delay,
            total_delay: delay.map(|_| smith_exponents.iter().sum()),
            smith_exponents,
            class_size: "",
            fingerprint,
        }
    }

    pub fn with_class_size(self, lft: &Lft, last: &'a mut ClassSize) -> Self {
        let depends_on = (self.q, self.l, self.n, self.minimal_n);
        if last.depends_on != depends_on {
            *last = ClassSize { depends_on, digits: lft.class_size().to_string() };
        }
        Self { class_size: &last.digits, ..self }
    }

    pub fn write(&self, report: &mut Report, lft: &Lft) {
        let &Self { l, m, n, minimal_n, canonical, reachable, delay, .. } = self;
        let memory = self.h.zip(self.k).map_or(String::new(), |(h, k)| format!(", h={h}, k={k}"));
        write_parameters(report, lft.field(), l, m, &format!(", n={n}{memory}"));
        let states = if minimal_n == n {
            "minimal (no two states act alike)".into()
        } else {
            format!("not minimal (n={minimal_n} would do)")
        };
        report.item(
            "form",
            format_args!("{}canonical, {states}", if canonical { "" } else { "not " }),
        );
        let reach = if reachable {
            "yes: input can lead from the zero state to every state"
        } else {
            "no: there are states that no input leads to from the zero state"
        };
        report.item("reachable", reach);
        report.item("delay", match delay {
            Some(delay) => delay.to_string(),
            None if l > m => "none: it is not injective, since l is above m. If this is a generator matrix from coding theory, transpose it".into(),
            None => "none: it is not injective".into(),
        });
        if let Some(total) = self.total_delay {
            key_report::write_total_delay(report, &(total..=total));
        }
        let exponents = match &self.smith_exponents[..] {
            [] => "none: the transfer function is zero".into(),
            all => figures::exponents(all) + ", in the Smith form of the transfer function",
        };
        report.item("exponents", exponents);
        let bits = lft.class_size_log2();
        report.item(
            "its class",
            format_args!("2^{bits:.2} choices of A, B, C and D with n={n} act as it does, which says nothing of its strength"),
        );
        report.item("fingerprint", self.fingerprint);
    }
}

impl PublicDescription {
    pub fn new(key: &PublicKey, verdict: Injectivity) -> Self {
        let attack_delay = key.attack_delay();
        Self {
            q: key.q(),
            polynomial: key.field().polynomial_text(),
            l: key.l(),
            m: key.m(),
            delay: key.delay(),
            entries: key.entries(),
            linear_attack: attack_delay.is_some(),
            attack_delay,
            fingerprint: key.fingerprint(),
            injective: verdict.injective,
            least_delay: verdict.least_delay,
            search_delay: verdict.search_delay,
            collision: verdict.collision.map(|collision| CollidingInputs {
                past: collision.past.to_rows(),
                first: collision.first.to_rows(),
                second: collision.second.to_rows(),
            }),
        }
    }
}

pub fn write_parameters(report: &mut Report, field: Field, l: usize, m: usize, more: &str) {
    report.item("parameters", format_args!("{}, l={l}, m={m}{more}", field_name(field)));
}
