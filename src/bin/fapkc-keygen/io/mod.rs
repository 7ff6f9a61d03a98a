//! The command's files and pipes, and the rules that keep it from losing or exposing data.

pub mod company;
pub mod data;
pub mod descriptors;
pub mod input;
pub mod output;
pub mod pipes;
