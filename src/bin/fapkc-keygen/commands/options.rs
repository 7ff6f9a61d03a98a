//! The options that several commands share.

use clap::{Args, value_parser};

use crate::ui::values;

#[derive(Args)]
pub struct SpaceArgs {
    /// The order of the field: a prime power up to 256
    #[arg(long, default_value_t = 2, allow_negative_numbers = true, value_parser = values::order)]
    pub q: u32,
    /// Only keys whose true delay is at least D
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = values::size)]
    pub min_delay: Option<usize>,
}

#[derive(Args)]
pub struct EffortArgs {
    /// Samples for the paper's estimator; 0 turns it off [default: 20000, fewer at large sizes]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = values::natural)]
    pub samples: Option<u64>,
    /// Threads for counting and sampling. No result depends on it [default: one a core]
    #[arg(long, value_name = "J", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl EffortArgs {
    /// Runs `work` on the threads that were asked for.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        fapkc_keygen::with_threads(self.threads.map_or(0, usize::from), work)
    }
}
