//! What people type and read: values, reports, figures, failures and the terminal.

pub mod failure;
pub mod figures;
pub mod progress;
pub mod report;
pub mod slips;
pub mod terminal;
pub mod values;
