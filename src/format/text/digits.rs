//! Reads a run of single digits with the same separator between them, which is most of a matrix
//! over a small field.

/// JSON's white space.
pub(crate) fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// Reads digits into `entries` for as long as each is followed by the same comma and white space as
/// the first. Returns how many, and the length of their text. No branch depends on which they are.
#[inline]
pub(crate) fn leading_digits(text: &[u8], entries: &mut [u8]) -> (usize, usize) {
    const WINDOW: usize = 16;
    let Some(first @ [_, b',', after @ ..]) = text.first_chunk::<WINDOW>() else { return (0, 0) };
    let stride = 2 + after.iter().take_while(|byte| is_space(byte)).count();
    let (first, separator) =
        (u128::from_le_bytes(*first), u128::MAX >> (8 * (WINDOW - stride)) & !0xff);
    let mut count = 0;
    for entry in entries {
        match text[count * stride..].first_chunk::<WINDOW>() {
            Some(&next @ [digit @ b'0'..=b'9', ..])
                if (u128::from_le_bytes(next) ^ first) & separator == 0 =>
            {
                (*entry, count) = (digit - b'0', count + 1);
            }
            _ => break,
        }
    }
    (count, count * stride)
}
