//! Conversions between the objects of files, with the warnings that a person should get.

use crate::{
    algebra::Field,
    error::Result,
    format::{Content, Document, Object},
    key::Key,
    transfer::{TransferFunction, TransferText, write_polynomial},
};

/// [`Document::to_key`], with a warning if the key cannot keep a form's memory.
pub fn import(document: &Document, tau: Option<u64>) -> Result<(Key, Option<&'static str>)> {
    let key = document.to_key(tau)?;
    let is_lost = matches!(document, Document::MemoryForm(_)) && key.memory().is_none();
    Ok((key, is_lost.then_some(
        "the memory form is not full, since [b_k | a_h] has a rank below m, so the key cannot keep its h and k; \
         it is the same transducer, but its memory form, its pairs and its counts may be those of another design",
    )))
}

/// Whether the object's delay was stated in its text. Only a plain public key can leave it out.
pub fn states_delay(object: &Object) -> bool {
    object.states_delay
}

/// [`Lft::transfer`](crate::Lft::transfer), with a warning if there are states that it does not show.
pub fn transfer_with_warning(
    document: &Document,
) -> Result<(TransferFunction, Option<&'static str>)> {
    let lft = document.lft();
    let canonical = lft.canonical();
    let function = canonical.transfer()?;
    let warning = match canonical.is_reachable() {
        false => Some(
            "the transfer function does not show the states that no input reaches, so it stands for a smaller transducer with another fingerprint; from the zero state its outputs are the same",
        ),
        true if canonical.n() < lft.n() => Some(
            "the transfer function does not show the states that act like others, so it stands for a smaller transducer with the same fingerprint",
        ),
        true => None,
    };
    Ok((function, warning))
}

/// Whether a file that holds `content` should be for its owner alone: a key or a pair.
pub fn is_secret(content: &Content) -> bool {
    matches!(content, Content::Document(Document::Key(_)) | Content::Pair(_))
}

/// A transfer function as a person gives it, with the warnings about it. q is 2 unless it is given.
pub fn read_transfer(
    q: Option<u32>,
    rows: &[Vec<String>],
    denominator: Option<&str>,
) -> Result<(TransferFunction, Vec<String>)> {
    let text = TransferText::new(rows, denominator);
    text.read(Field::new(q.unwrap_or(2))?, q.is_some(), |_, _, error| error)
}

/// The polynomial with these coefficients, as an entry's text. The copy is the caller's to wipe.
pub fn polynomial_text(q: u32, coefficients: &[u8]) -> Result<String> {
    let (field, mut text) = (Field::new(q)?, Vec::new());
    field.check_entries("the polynomial", coefficients)?;
    write_polynomial(&mut text, field, coefficients)?;
    Ok(String::from_utf8_lossy(&text).into())
}
