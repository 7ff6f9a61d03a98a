//! Packs entries of a few bits each into bytes, the first in the lowest bits, and unpacks them.

use fearless_simd::dispatch;

use crate::algebra::simd;

/// For fewer entries than this, choosing the widest vectors at run time would cost more than it
/// saves.
const LONG: usize = 1024;

/// Calls `$function::<BITS>`, so that its loop has fixed sizes, and can use vectors.
macro_rules! with_fixed_bits {
    ($bits:expr, $function:ident $arguments:tt) => {
        match $bits {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            5 => $function::<5> $arguments,
            6 => $function::<6> $arguments,
            7 => $function::<7> $arguments,
            _ => $function::<8> $arguments,
        }
    };
}

/// Unpacks `bytes` into `entries`, until either ends. Each entry takes `bits` bits.
pub(super) fn read_entries(bytes: &[u8], bits: usize, entries: &mut [u8]) {
    if entries.len() < LONG {
        with_fixed_bits!(bits, read_eights(bytes, entries));
    } else {
        dispatch!(simd::vector_level(), _ => with_fixed_bits!(bits, read_eights(bytes, entries)));
    }
}

/// Packs `entries` into the start of `bytes`, until either ends. Later bytes keep their values.
pub(super) fn write_entries(entries: &[u8], bits: usize, bytes: &mut [u8]) {
    let reached = (entries.len() * bits).div_ceil(8).min(bytes.len());
    let bytes = &mut bytes[..reached];
    if entries.len() < LONG {
        with_fixed_bits!(bits, write_eights(entries, bytes));
    } else {
        dispatch!(simd::vector_level(), _ => with_fixed_bits!(bits, write_eights(entries, bytes)));
    }
}

/// Unpacks eight entries at a time, which fill `BITS` bytes. The entries are moved apart within one
/// word in three rounds: first into two runs of four, then into four runs of two, and then into a
/// byte each.
#[inline(always)]
fn read_eights<const BITS: usize>(bytes: &[u8], entries: &mut [u8]) {
    by_words::<BITS, 8>(bytes, entries, |word| {
        [4, 2, 1].into_iter().fold(word, |word, count| {
            let low = low_entries(count, BITS);
            word & low | (word >> (count * BITS) & low) << (count * 8)
        })
    });
}

#[inline(always)]
fn write_eights<const BITS: usize>(entries: &[u8], bytes: &mut [u8]) {
    by_words::<8, BITS>(entries, bytes, |word| {
        [1, 2, 4].into_iter().fold(word, |word, count| {
            let low = low_entries(count, BITS);
            word & low | (word >> (count * 8) & low) << (count * BITS)
        })
    });
}

/// A mask that selects `count` packed entries at the start of every `2 · count` bytes of a word.
#[inline(always)]
fn low_entries(count: usize, bits: usize) -> u64 {
    let starts = u64::MAX / (u64::MAX >> (64 - 16 * count));
    starts * ((1 << (count * bits)) - 1)
}

/// Applies `convert` to each chunk of `FROM` bytes, and writes a chunk of `TO` bytes, until either
/// slice ends. The last chunk of either slice may be shorter.
#[inline(always)]
fn by_words<const FROM: usize, const TO: usize>(
    from: &[u8],
    to: &mut [u8],
    convert: impl Fn(u64) -> u64,
) {
    let converted = |bytes: &[u8]| {
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        convert(u64::from_le_bytes(word)).to_le_bytes()
    };
    let whole = (from.len() / FROM).min(to.len() / TO);
    for (from, to) in from.as_chunks::<FROM>().0.iter().zip(to.as_chunks_mut::<TO>().0) {
        to.copy_from_slice(&converted(from)[..TO]);
    }
    if let Some((from, to)) =
        from[whole * FROM..].chunks(FROM).zip(to[whole * TO..].chunks_mut(TO)).next()
    {
        to.copy_from_slice(&converted(from)[..to.len()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn each_bit_stands_in_its_place_on_every_path() {
        let mut bytes = vec![0; LONG + 16];
        Seed::from_text("packing").draws(0).fill_bytes(&mut bytes);
        let bit = |bytes: &[u8], index: usize| bytes[index / 8] >> (index % 8) & 1;
        simd::on_every_path(|| {
            for bits in 1..=8 {
                for len in (0..20).chain(LONG - 1..LONG + 9) {
                    let (mut entries, mut packed) = (vec![0; len], vec![0; bytes.len()]);
                    read_entries(&bytes, bits, &mut entries);
                    write_entries(&entries, bits, &mut packed);
                    for index in 0..len * bits {
                        assert_eq!(entries[index / bits] >> (index % bits) & 1, bit(&bytes, index));
                        assert_eq!(bit(&packed, index), bit(&bytes, index));
                    }
                    assert!(entries.iter().all(|&entry| u32::from(entry) >> bits == 0));
                }
            }
        });
    }
}
