//! The options that several commands share.

use clap::{Args, value_parser};

use crate::ui::{
    failure::{Failure, Outcome},
    values,
};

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

/// Sets the number of threads for all counting and sampling. By default there is one a core.
pub fn use_threads(threads: Option<u16>) -> Outcome {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    pool.build_global()
        .map_err(|error| Failure::other(format!("cannot start threads: {error}; lower --threads")))
}
