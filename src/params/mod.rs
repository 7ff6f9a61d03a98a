//! Checked parameters: which keys are meant.

mod grid;
mod shape;
mod size;
mod space;

pub use shape::{Delays, Memory, Shape};
pub use size::Params;
pub use space::KeySpace;

pub(crate) use grid::{check_point_count, require_any};
