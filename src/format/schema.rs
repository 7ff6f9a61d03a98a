//! The names of our formats, and of every JSON member in them.

/// How a member's value is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Only when it is asked for.
    Plain,
    Matrix,
    /// A list of matrices of one shape.
    Matrices,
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
    Matrix: A = "A", B = "B", C = "C", D = "D", STATE_MAP = "state_map";
    Matrix: PAST_INPUTS = "past_inputs", PAST_OUTPUTS = "past_outputs";
    Matrices: INPUTS = "input_coefficients", OUTPUTS = "output_coefficients";
    Matrices: PRODUCTS = "product_coefficients";
    Object: LINEAR = "linear", NONLINEAR = "nonlinear", FIELD = "field";
}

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
