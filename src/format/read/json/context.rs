//! What the input side and the visitors share while serde_json stands between them.

use std::cell::{Cell, RefCell};

use crate::error::Error;
use crate::format::text::{Number, Place};

#[derive(Default)]
pub(super) struct Context {
    pub(super) place: Cell<Place>,
    /// The last number in the text, which serde_json sees as `0`.
    pub(super) number: Cell<Number>,
    /// The true cause, when parsing is stopped through serde_json's own error type.
    pub(super) stop: RefCell<Option<Error>>,
}

impl Context {
    pub(super) fn place(&self) -> Place {
        self.place.get()
    }

    pub(super) fn stop(&self, error: Error) {
        self.stop.borrow_mut().get_or_insert(error.at(self.place()));
    }
}
