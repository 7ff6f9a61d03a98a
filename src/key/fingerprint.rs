//! The fingerprint of an equivalence class.

use std::{fmt, str::FromStr};

use sha2::{Digest, Sha256};

use crate::{Error, Lft, Result, limits::MAX_STATES, wiped::wipe};

const PREFIX: &str = "sha256:";

/// The SHA-256 of a canonical form, written as `sha256:` and 64 hexadecimal digits. Equivalent
/// transducers, and only they, share one. Parsing accepts either letter case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    /// The digest itself.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }

    pub(crate) fn of_canonical(lft: &Lft) -> Self {
        let mut hasher = Sha256::new();
        hasher.update(b"fapkc-lft/1\0");
        for number in [lft.q(), lft.l() as u32, lft.m() as u32, lft.n() as u32] {
            hasher.update(number.to_be_bytes());
        }
        // Rows are gathered, because the hash is much quicker on long pieces.
        let mut entries = [0; MAX_STATES];
        let (mut len, mut longest) = (0, 0);
        for matrix in [&lft.a, &lft.b, &lft.c, &lft.d] {
            for i in 0..matrix.rows() {
                if len + matrix.cols() > entries.len() {
                    hasher.update(&entries[..len]);
                    (len, longest) = (0, entries.len());
                }
                lft.field().unpack(matrix.row(i), &mut entries[len..][..matrix.cols()]);
                len += matrix.cols();
            }
        }
        hasher.update(&entries[..len]);
        wipe(&mut entries[..len.max(longest)]);
        Self(hasher.finalize().into())
    }

    /// The text of the fingerprint.
    pub(crate) fn to_ascii(self) -> [u8; PREFIX.len() + 64] {
        let mut text = [0; PREFIX.len() + 64];
        let (prefix, digits) = text.split_at_mut(PREFIX.len());
        prefix.copy_from_slice(PREFIX.as_bytes());
        for (pair, byte) in digits.as_chunks_mut().0.iter_mut().zip(self.0) {
            *pair = [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
        }
        text
    }
}

impl Lft {
    /// The name of this transducer's equivalence class.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of_canonical(&self.canonical())
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(&self.to_ascii()))
    }
}

impl fmt::Debug for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Fingerprint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed =
            || Error::argument("a fingerprint must be \"sha256:\" and 64 hexadecimal digits");
        let (prefix, digits) =
            text.as_bytes().split_at_checked(PREFIX.len()).ok_or_else(malformed)?;
        if !prefix.eq_ignore_ascii_case(PREFIX.as_bytes()) || digits.len() != 64 {
            return Err(malformed());
        }
        let mut digest = [0; 32];
        for (index, &digit) in digits.iter().enumerate() {
            digest[index / 2] = digest[index / 2] << 4
                | char::from(digit).to_digit(16).ok_or_else(malformed)? as u8;
        }
        Ok(Self(digest))
    }
}
