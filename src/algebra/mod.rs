//! Fields, rows, matrices and elimination. Only this layer knows how entries are packed.

mod combine;
mod count;
mod echelon;
mod field;
mod lanes;
mod matrix;
mod row;
pub(crate) mod simd;

pub use count::Count;
pub use matrix::Matrix;

pub(crate) use count::{gaussian_binomials, independent_tuples, power, scale};
pub(crate) use echelon::Echelon;
pub(crate) use field::Field;
pub(crate) use lanes::{Lane, Lanes};
pub(crate) use row::{Row, Vector, copy_row};
