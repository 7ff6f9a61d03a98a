//! Checked parameters: which keys are meant.

mod space;

mod grid;
mod shape;
mod sized;

pub use shape::{Delays, Memory, Shape, given_delays, given_shape};
pub use space::{KeySpace, parameter_list};

pub(crate) use grid::{check_point_count, memory_shapes, require_any};
pub(crate) use sized::SizedSpace;
pub(crate) use space::total;
