//! The names of our formats, and of every JSON member in them.

/// How a member's value is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Only when it is asked for.
    Plain,
    Matrix,
    /// A list of matrices of one shape.
    Matrices,
    /// The same, with a column for each term.
    Products,
    Object,
}

macro_rules! members {
    ($($kind:ident: $($constant:ident = $name:literal),*;)*) => {
        $($(pub(super) const $constant: &str = $name;)*)*
        pub(super) const MEMBERS: &[(&str, Kind)] = &[$($(($constant, Kind::$kind)),*),*];
    };
}

members! {
    Plain: FORMAT = "format", VERSION = "version", FINGERPRINT = "fingerprint";
    Plain: Q = "q", L = "l", M = "m", N = "n", H = "h", K = "k", TAU = "tau", DELAY = "delay";
    Plain: ORIGINAL_N = "original_n", TRANSFER = "transfer", DENOMINATOR = "denominator";
    Plain: TERMS = "terms", INNER = "inner";
    Matrix: A = "A", B = "B", C = "C", D = "D", STATE_MAP = "state_map";
    Matrix: PAST_INPUTS = "past_inputs", PAST_OUTPUTS = "past_outputs";
    Matrices: INPUTS = "input_coefficients", OUTPUTS = "output_coefficients";
    Products: PRODUCTS = "product_coefficients";
    Object: LINEAR = "linear", NONLINEAR = "nonlinear", FIELD = "field";
}

/// The version of keys, of pairs with a drawn half, and of public keys with such a half's terms.
pub(super) const FIRST_VERSION: u64 = 1;
/// The version of public keys with other terms, and of pairs with someone's own half.
pub(super) const VERSION_WITH_TERMS: u64 = 2;
/// The version of pairs with inner pieces.
pub(super) const VERSION_WITH_PIECES: u64 = 3;

/// What a file's `format` field can say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Key,
    Pair,
    PublicKey,
}

impl Format {
    pub(super) const ALL: [Self; 3] = [Self::Key, Self::Pair, Self::PublicKey];

    pub(super) fn newest_version(self) -> u64 {
        match self {
            Self::Key => FIRST_VERSION,
            Self::Pair => VERSION_WITH_PIECES,
            Self::PublicKey => VERSION_WITH_TERMS,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Key => "fapkc-lft",
            Self::Pair => "fapkc-pair",
            Self::PublicKey => "fapkc-public",
        }
    }
}
