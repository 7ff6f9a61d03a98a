//! The names of our formats.

/// The newest version of each format.
pub(super) const FORMAT_VERSION: u64 = 1;

/// What a file's `format` field can say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Key,
    Pair,
    PublicKey,
}

impl Format {
    pub(super) const ALL: [Self; 3] = [Self::Key, Self::Pair, Self::PublicKey];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Key => "fapkc-lft",
            Self::Pair => "fapkc-pair",
            Self::PublicKey => "fapkc-public",
        }
    }
}
