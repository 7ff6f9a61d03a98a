//! Linear algebra over GF(q): fields, rows, matrices, polynomials and elimination. How entries are
//! packed into words is decided here, in [`row`]. Outside this module only the fast kernels and the
//! stream's machine rely on that.

mod arithmetic;
mod combine;
pub(crate) mod convolution;
mod count;
mod echelon;
mod field;
mod function;
mod lookups;
mod matrix;
mod polynomial;
mod row;
pub(crate) mod simd;

pub use count::Count;
pub use field::Field;
pub use matrix::Matrix;

pub(crate) use count::{
    gaussian_binomial, gaussian_binomials, independent_tuples, power, product_of_powers_less_one,
    rescale, scale,
};
pub(crate) use echelon::Echelon;
pub(crate) use function::FunctionTable;
pub(crate) use polynomial::{Polynomial, polynomial_product};
pub(crate) use row::{Row, Vector, clear_row, copy_row, copy_symbol};
