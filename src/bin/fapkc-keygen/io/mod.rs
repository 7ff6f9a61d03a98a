//! The command's files, pipes and signals, and the rules that keep it from losing or exposing data.

pub mod company;
pub mod data;
pub mod descriptors;
pub mod input;
pub mod output;
pub mod pipes;
pub mod signals;
