//! Vector instructions, chosen at run time. This is the library's only `unsafe` code.
#![allow(unsafe_code)]

/// Runs `kernel` compiled for the widest vectors that the processor has.
///
/// The kernel is ordinary safe code. It gains only where it is inlined here, so it and its inner
/// loops carry `#[inline(always)]`.
#[inline(always)]
pub(crate) fn widest<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if avx2::is_available() {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::run(kernel) };
    }
    kernel()
}

/// `sum[i] ^= map[row[i]]`, for a map that is linear over GF(2) on the bytes of `row`.
#[inline]
pub(super) fn xor_mapped(sum: &mut [u8], map: &[u8; 256], row: &[u8]) {
    #[cfg(target_arch = "x86_64")]
    let (sum, row) = match row.len() >= 32 && avx2::is_available() {
        // SAFETY: the processor has AVX2.
        true => unsafe { avx2::xor_mapped(sum, map, row) },
        false => (sum, row),
    };
    sum.iter_mut().zip(row).for_each(|(sum, &byte)| *sum ^= map[usize::from(byte)]);
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    #[inline]
    pub(super) fn is_available() -> bool {
        #[cfg(test)]
        if super::PORTABLE_ONLY.get() {
            return false;
        }
        is_x86_feature_detected!("avx2")
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn run<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    /// Maps 32 bytes a step, half a byte a shuffle, and returns the bytes left over.
    #[target_feature(enable = "avx2")]
    pub(super) fn xor_mapped<'s, 'r>(
        sum: &'s mut [u8],
        map: &[u8; 256],
        row: &'r [u8],
    ) -> (&'s mut [u8], &'r [u8]) {
        let low_map: [u8; 16] = std::array::from_fn(|i| map[i]);
        let high_map: [u8; 16] = std::array::from_fn(|i| map[i << 4]);
        let low_map = _mm256_broadcastsi128_si256(cast(low_map));
        let high_map = _mm256_broadcastsi128_si256(cast(high_map));
        let half = _mm256_set1_epi8(0x0f);
        let (sum_blocks, sum_rest) = sum.as_chunks_mut::<32>();
        let (row_blocks, row_rest) = row.as_chunks::<32>();
        for (sum, &bytes) in sum_blocks.iter_mut().zip(row_blocks) {
            let bytes: __m256i = cast(bytes);
            let low = _mm256_shuffle_epi8(low_map, _mm256_and_si256(bytes, half));
            let high = _mm256_shuffle_epi8(
                high_map,
                _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), half),
            );
            *sum = cast(_mm256_xor_si256(cast(*sum), _mm256_xor_si256(low, high)));
        }
        (sum_rest, row_rest)
    }
}

#[cfg(test)]
thread_local! {
    static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs `check` on this thread without vector instructions, and again with them.
#[cfg(test)]
pub(crate) fn on_every_path(mut check: impl FnMut()) {
    for portable_only in [true, false] {
        PORTABLE_ONLY.set(portable_only);
        check();
    }
}
