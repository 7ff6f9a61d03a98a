//! What people type and read: values, reports, figures, failures and the terminal.

pub mod bounded;
pub mod failure;
pub mod figures;
pub mod help;
pub mod key_report;
pub mod pair_report;
pub mod progress;
pub mod public_report;
pub mod report;
pub mod slips;
pub mod space_report;
pub mod terminal;
pub mod values;
pub mod wrap;
