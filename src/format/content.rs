//! The types for whatever a file holds, and the conversions between them.

use std::borrow::Cow;

use crate::{
    error::{Error, Hint, Result},
    key::Key,
    lft::{Inverse, Lft, MemoryForm},
    pair::{Pair, PublicKey},
};

/// A transducer, in the form that a file gave it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Document {
    /// A key, all of whose claims have been checked.
    Key(Key),
    /// A plain transducer: in any basis, minimal or not, injective or not.
    Transducer(Lft),
    /// A memory form.
    MemoryForm(MemoryForm),
    /// A transfer function, as the reachable transducer that it stands for.
    Transfer(Lft),
}

impl Document {
    /// The transducer, whatever form it was written in.
    pub fn lft(&self) -> Cow<'_, Lft> {
        match self {
            Self::Key(key) => Cow::Borrowed(key.lft()),
            Self::Transducer(lft) | Self::Transfer(lft) => Cow::Borrowed(lft),
            Self::MemoryForm(form) => Cow::Owned(form.to_lft()),
        }
    }

    /// A memory form as it is, a key's [own](Key::memory_form), or else [`Lft::memory_form`]. With it
    /// comes whether it is equivalent: see [`Lft::memory_form_is_equivalent`].
    ///
    /// # Errors
    /// If the memory form would have too many states.
    pub fn to_memory_form(&self) -> Result<(MemoryForm, bool)> {
        match self {
            Self::Key(key) if key.memory().is_some() => Ok((key.memory_form()?, true)),
            Self::MemoryForm(form) => Ok((form.clone(), true)),
            _ => {
                let canonical = self.lft().canonical();
                Ok((canonical.memory_form()?, canonical.memory_form_is_equivalent()))
            }
        }
    }

    /// The equivalent key. `tau` defaults to a key's own, or else to the delay. A key keeps
    /// its memory, and so does a [full memory form](MemoryForm::to_key).
    ///
    /// # Errors
    /// As [`Key::import`].
    pub fn to_key(&self, tau: Option<u64>) -> Result<Key> {
        match self {
            Self::Key(key) => key.clone().with_tau(tau.unwrap_or(key.tau())),
            Self::MemoryForm(form) => form.to_key(tau),
            _ => Key::import(&self.lft(), tau),
        }
    }
}

/// One object of a file, with what a person should be told about how it was read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Object {
    /// What it is.
    pub content: Content,
    /// Fields that were ignored, and choices that were made for it. They hold no entry of it.
    pub warnings: Vec<String>,
    pub(crate) states_delay: bool,
}

/// Anything that a file can hold. A pair or a public key is no [`Document`], since it is not linear.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// A key, a plain transducer, a memory form or a transfer function.
    Document(Document),
    /// An exported inverse.
    Inverse(Inverse),
    /// A key pair, all of whose claims have been checked.
    Pair(Box<Pair>),
    /// A public key.
    PublicKey(Box<PublicKey>),
}

impl Content {
    /// What this is, in words such as "a key pair".
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Document(Document::Key(_)) => "a key",
            Self::Document(Document::Transducer(_)) => "a plain transducer",
            Self::Document(Document::MemoryForm(_)) => "a memory form",
            Self::Document(Document::Transfer(_)) => "a transfer function",
            Self::Inverse(_) => "an inverse",
            Self::Pair(_) => "a key pair",
            Self::PublicKey(_) => "a public key",
        }
    }

    /// The transducer. An inverse counts as a plain one.
    ///
    /// # Errors
    /// If this is a pair or a public key, whose nonlinear terms are never dropped.
    pub fn into_document(self) -> Result<Document> {
        let hint = match self {
            Self::Document(document) => return Ok(document),
            Self::Inverse(inverse) => return Ok(Document::Transducer(inverse.lft().clone())),
            Self::Pair(_) => Hint::TakeLinearHalf,
            Self::PublicKey(_) => Hint::UseAsPublicKey,
        };
        Err(self.is_not("a linear transducer").with_hint(hint))
    }

    /// The key.
    ///
    /// # Errors
    /// If this is anything else.
    pub fn into_key(self) -> Result<Key> {
        match self.into_document()? {
            Document::Key(key) => Ok(key),
            _ => Err(Error::data("this is a transducer that is not a key").with_hint(Hint::Import)),
        }
    }

    pub(super) fn into_inverse(self) -> Result<Inverse> {
        match self {
            Self::Inverse(inverse) => Ok(inverse),
            _ => Err(self.is_not("an inverse; export one, which has delay and state_map")),
        }
    }

    /// The pair.
    ///
    /// # Errors
    /// If this is anything else.
    pub fn into_pair(self) -> Result<Pair> {
        match self {
            Self::Pair(pair) => Ok(*pair),
            Self::PublicKey(_) => Err(self.is_not("a key pair").with_hint(Hint::GivePair)),
            _ => Err(self.is_not("a key pair").with_hint(Hint::MakePair)),
        }
    }

    /// The public key, for which a pair serves too.
    ///
    /// # Errors
    /// If this is anything else.
    pub fn into_public_key(self) -> Result<PublicKey> {
        match self {
            Self::PublicKey(key) => Ok(*key),
            Self::Pair(pair) => Ok(pair.public_key().clone()),
            _ => Err(self.is_not("a public key").with_hint(Hint::MakePublicKey)),
        }
    }

    fn is_not(&self, wanted: &str) -> Error {
        Error::data(format!("this is {}, not {wanted}", self.kind()))
    }
}

impl From<Document> for Content {
    fn from(document: Document) -> Self {
        Self::Document(document)
    }
}
