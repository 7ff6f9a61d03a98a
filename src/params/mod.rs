//! Checked parameters: which keys are meant.

mod space;

mod grid;
mod shape;
mod size;

pub use shape::{Delays, Memory, Shape};
pub use size::Params;
pub use space::KeySpace;

pub(crate) use grid::{check_point_count, require_any};
pub(crate) use space::total;
