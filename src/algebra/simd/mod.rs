//! Vector instructions, chosen at run time. This file has the library's only `unsafe` code: the
//! calls to kernels, each made once the processor is known to have what the kernel needs.

#[cfg(target_arch = "x86_64")]
mod digits;
#[cfg(target_arch = "x86_64")]
mod even;
mod lanes;
#[cfg(target_arch = "x86_64")]
mod panels;
#[cfg(target_arch = "x86_64")]
mod prime;
#[cfg(target_arch = "x86_64")]
mod rows;
#[cfg(target_arch = "x86_64")]
mod shuffle;

pub(crate) use lanes::{Lane, Lanes};

use super::{Field, Matrix};

/// The sets of instructions that there are kernels for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
enum Level {
    Portable,
    /// AVX2, together with BMI and LZCNT, which processors gained at the same time.
    Avx2,
    /// The F, BW, DQ, VL and VBMI parts of AVX-512, together with GFNI.
    Avx512,
}

#[inline]
fn level() -> Level {
    static DETECTED: std::sync::LazyLock<Level> = std::sync::LazyLock::new(|| {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
        {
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

/// The widest vectors that the processor has, for code that is written with [`Lanes`].
pub(crate) fn vector_level() -> fearless_simd::Level {
    let widest = fearless_simd::Level::new();
    match level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => widest.as_avx2().map_or(widest, fearless_simd::Level::Avx2),
        Level::Portable => fearless_simd::Level::baseline(),
        _ => widest,
    }
}

/// A vector kernel that this processor can run, for rows of one length with an entry in each byte.
/// Byte i of `factors` is always for row i.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct RowKernel(Field, &'static RowFunctions);

/// The functions behind the methods of a [`RowKernel`].
struct RowFunctions {
    add: unsafe fn(Field, &mut [u8], u64, &[u8], usize),
    add_to_each: unsafe fn(Field, &mut [u8], u64, &[u8]),
}

#[allow(unsafe_code)]
impl RowKernel {
    #[inline]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(super) fn new(field: Field, len: usize) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if len >= 8 && level() >= Level::Avx2 {
            use rows::{EVEN, PRIME, add_rows, add_to_each};

            const fn by_length<const KIND: usize>() -> [RowFunctions; 3] {
                [
                    RowFunctions { add: add_rows::<KIND, 8>, add_to_each: add_to_each::<KIND, 8> },
                    RowFunctions {
                        add: add_rows::<KIND, 16>,
                        add_to_each: add_to_each::<KIND, 16>,
                    },
                    RowFunctions {
                        add: add_rows::<KIND, 32>,
                        add_to_each: add_to_each::<KIND, 32>,
                    },
                ]
            }
            static BY_KIND: [[RowFunctions; 3]; 5] = [
                by_length::<EVEN>(),
                by_length::<1>(),
                by_length::<2>(),
                by_length::<3>(),
                by_length::<PRIME>(),
            ];
            let length = usize::from(len > 16) + usize::from(len >= 32);
            return Some(Self(field, &BY_KIND[rows::kind_of(field)][length]));
        }
        None
    }

    /// Adds multiples of up to eight rows, each `stride` bytes after the one before. The factors may
    /// not all be zero, and only the rows up to the last such factor need exist.
    #[inline]
    pub(super) fn add(self, sum: &mut [u8], factors: u64, rows: &[u8], stride: usize) {
        // SAFETY: `new` has found that the processor has AVX2, BMI and LZCNT.
        unsafe { (self.1.add)(self.0, sum, factors, rows, stride) }
    }

    /// Adds a multiple of `row` to each of up to eight rows, which `sums` holds end to end.
    #[inline]
    pub(super) fn add_to_each(self, sums: &mut [u8], factors: u64, row: &[u8]) {
        // SAFETY: `new` has found that the processor has AVX2, BMI and LZCNT.
        unsafe { (self.1.add_to_each)(self.0, sums, factors, row) }
    }
}

/// `sum + Σ factors[i] · rows[i]` for rows of one word, in eights, if the processor can run a kernel
/// for that. A stream's outputs are such sums.
#[inline]
#[allow(unsafe_code)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn add_words(field: Field, sum: u64, factors: &[u64], rows: &[[u64; 8]]) -> Option<u64> {
    #[cfg(target_arch = "x86_64")]
    if level() >= Level::Avx2 {
        let (lookups, p) = (field.lookups(), field.characteristic());
        // SAFETY: the processor has AVX2.
        return Some(unsafe {
            match lookups.digits.parts {
                _ if p == 2 => even::add_words(lookups, sum, factors, rows),
                _ if p == field.order() => prime::add_words(lookups.modulus, sum, factors, rows),
                1 => digits::add_words::<1>(&lookups.digits, sum, factors, rows),
                2 => digits::add_words::<2>(&lookups.digits, sum, factors, rows),
                _ => digits::add_words::<3>(&lookups.digits, sum, factors, rows),
            }
        });
    }
    None
}

/// The rank of `[C; CA; CA²; …]`, where a kernel is quicker than general elimination.
#[allow(unsafe_code)]
pub(crate) fn diagnostic_rank(a: &Matrix, c: &Matrix) -> Option<usize> {
    // The kernel works on eight rows at a time, and takes as long if only one of them is in use. So
    // it is slower than general elimination where C has few rows.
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

/// Runs `check` on this thread without vector instructions, and again with each set of them. A set
/// that the processor lacks is reported.
#[cfg(test)]
pub(crate) fn on_every_path(mut check: impl FnMut()) {
    static REPORT: std::sync::Once = std::sync::Once::new();
    for highest in [Level::Portable, Level::Avx2, Level::Avx512] {
        HIGHEST.set(highest);
        if level() == highest {
            check();
            continue;
        }
        // This writes past the test harness, which hides what a passing test prints.
        let line = format!("NOT RUN: the paths from {highest:?} on, which this processor lacks\n");
        REPORT.call_once(|| {
            std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap()
        });
    }
}
