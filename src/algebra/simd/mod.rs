//! Vector instructions, chosen at run time. This file has the library's only `unsafe` code: the
//! calls to kernels, each made once the processor is known to have what the kernel needs.

#[cfg(target_arch = "x86_64")]
mod chacha;
#[cfg(target_arch = "x86_64")]
mod combination;
#[cfg(target_arch = "x86_64")]
mod panels;

use super::{Field, Matrix};

/// The bytes of key stream that [`chacha20_blocks`] makes at a time: sixteen blocks.
pub(crate) const CHACHA_BYTES: usize = 1024;

/// The sets of instructions that there are kernels for.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
enum Level {
    Portable,
    Avx2,
    /// With its F, BW, DQ, VL and VBMI parts, and GFNI.
    Avx512,
}

#[inline]
fn level() -> Level {
    static DETECTED: std::sync::LazyLock<Level> = std::sync::LazyLock::new(|| {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            let has_avx512 = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512vbmi")
                && is_x86_feature_detected!("gfni");
            return if has_avx512 { Level::Avx512 } else { Level::Avx2 };
        }
        Level::Portable
    });
    #[cfg(test)]
    if HIGHEST.get() < *DETECTED {
        return HIGHEST.get();
    }
    *DETECTED
}

/// Runs `kernel` compiled for the widest vectors that the processor has.
///
/// The kernel is ordinary safe code. It gains only where it is inlined here, so it and its inner
/// loops carry `#[inline(always)]`.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn widest<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if level() == Level::Avx512 {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn run<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: the processor has these parts of AVX-512.
        return unsafe { run(kernel) };
    }
    up_to_avx2(kernel)
}

/// As [`widest`], for rows that may be too short to fill wider vectors.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn up_to_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if level() >= Level::Avx2 {
        #[target_feature(enable = "avx2")]
        fn run<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { run(kernel) };
    }
    kernel()
}

/// `sum += factor · row` in characteristic 2, for an entry a byte.
#[inline]
#[allow(unsafe_code)]
pub(super) fn xor_multiple(field: Field, sum: &mut [u8], factor: u8, row: &[u8]) {
    #[cfg(target_arch = "x86_64")]
    let (sum, row) = match row.len() >= 32 && level() >= Level::Avx2 {
        // SAFETY: the processor has AVX2.
        true => unsafe { combination::xor_multiple(sum, field.half_byte_multiples(factor), row) },
        false => (sum, row),
    };
    let multiples = field.multiples(factor);
    sum.iter_mut().zip(row).for_each(|(sum, &byte)| *sum ^= multiples[usize::from(byte)]);
}

/// `Field::add_combination` for an entry a byte. It is false, and does nothing, if there is no
/// kernel for this field and processor.
#[inline]
#[allow(unsafe_code)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn add_combination(
    field: Field,
    sum: &mut [u64],
    factors: &[u64],
    rows: &[u64],
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if [2, field.order()].contains(&field.characteristic()) && level() >= Level::Avx2 {
        let add = if sum.len() < 4 { combination::add_short } else { combination::add_long };
        // SAFETY: the processor has AVX2.
        unsafe { add(field, sum, factors, rows) };
        return true;
    }
    false
}

/// Fills a buffer with the ChaCha20 key stream for a key and a nonce, from a block on.
pub(crate) type ChaChaBlocks = fn(&[u8; 32], u64, u64, &mut [u8; CHACHA_BYTES]);

/// A kernel that is quicker than rand_chacha, if the processor can run one.
#[allow(unsafe_code)]
pub(crate) fn chacha20_blocks() -> Option<ChaChaBlocks> {
    match level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => {
            // SAFETY: the processor has AVX-512F.
            Some(|key, nonce, block, out| unsafe { chacha::blocks(key, nonce, block, out) })
        }
        _ => None,
    }
}

/// The rank of `[C; CA; CA²; …]`, where a kernel is quicker than plain elimination.
#[allow(unsafe_code)]
pub(crate) fn diagnostic_rank(a: &Matrix, c: &Matrix) -> Option<usize> {
    // A panel takes as long with one row as with eight.
    match (a.field().is_binary() && a.rows() > 64 && c.rows() >= 3).then(level)? {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor has AVX-512F, BW and VBMI, and GFNI.
        Level::Avx512 => Some(unsafe { panels::diagnostic_rank(a, c) }),
        _ => None,
    }
}

#[cfg(test)]
thread_local! {
    static HIGHEST: std::cell::Cell<Level> = const { std::cell::Cell::new(Level::Avx512) };
}

/// Runs `check` on this thread without vector instructions, and again with each set of them.
#[cfg(test)]
pub(crate) fn on_every_path(mut check: impl FnMut()) {
    for highest in [Level::Portable, Level::Avx2, Level::Avx512] {
        HIGHEST.set(highest);
        check();
    }
}
