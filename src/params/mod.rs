//! Checked parameters: which keys are meant.

mod space;

mod grid;
mod shape;
mod sized;
mod superseded;

pub use shape::{Delays, Memory, Shape};
pub use space::{KeySpace, parameter_list};
#[allow(deprecated)]
pub use superseded::Params;

pub(crate) use grid::{check_point_count, memory_shapes, require_any, without_meaningless};
pub(crate) use sized::SizedSpace;
pub(crate) use space::total;
