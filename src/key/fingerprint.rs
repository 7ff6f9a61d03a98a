//! The fingerprint of an equivalence class.

use std::{fmt, str::FromStr};

use sha2::{Digest, Sha256};

use crate::{
    algebra::Matrix,
    error::{Error, Result},
    lft::Lft,
    limits::LONGEST_ROW,
    wiped::Wiped,
};

const DOMAIN: &[u8] = b"fapkc-lft/1\0";
/// Room for unpacking the last row as a whole word.
const SPARE_BYTES: usize = 64;
const PREFIX: &str = "sha256:";

/// The SHA-256 of a canonical form, written as `sha256:` and 64 hexadecimal digits. Equivalent
/// transducers, and only they, share one. A public key has one too. Parsing accepts either letter case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    /// The digest itself.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }

    pub(crate) fn of_canonical(lft: &Lft) -> Self {
        let numbers = [lft.q(), lft.l() as u32, lft.m() as u32, lft.n() as u32];
        Self::of(DOMAIN, &numbers, &[&lft.a, &lft.b, &lft.c, &lft.d])
    }

    /// The hash of the domain, the numbers as big-endian, and the entries a byte each.
    #[inline]
    pub(crate) fn of(domain: &[u8], numbers: &[u32], matrices: &[&Matrix]) -> Self {
        // The text is gathered in a buffer, because the hash is much quicker on long pieces.
        let entries: usize = matrices.iter().map(|matrix| matrix.rows() * matrix.cols()).sum();
        let mut len = domain.len() + size_of_val(numbers);
        let (mut hasher, mut buffer) =
            (Sha256::new(), Wiped::zeroed(len + (entries + SPARE_BYTES).min(LONGEST_ROW)));
        buffer[..domain.len()].copy_from_slice(domain);
        for (slot, number) in buffer[domain.len()..].as_chunks_mut().0.iter_mut().zip(numbers) {
            *slot = number.to_be_bytes();
        }
        for matrix in matrices {
            let mut rows = 0..matrix.rows();
            loop {
                len += matrix.unpack_rows(&mut rows, &mut buffer[len..]);
                if rows.is_empty() {
                    break;
                }
                hasher.update(&buffer[..std::mem::take(&mut len)]);
            }
        }
        hasher.update(&buffer[..len]);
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

impl AsRef<[u8]> for Fingerprint {
    fn as_ref(&self) -> &[u8] {
        &self.0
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
