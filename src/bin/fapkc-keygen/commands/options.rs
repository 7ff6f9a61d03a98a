//! The options that several commands share.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use clap::{Args, value_parser};
use fapkc_keygen::{Delays, Seed, format, plumbing};
use zeroize::Zeroizing;

use crate::{
    io::{input::Input, pipes::refuse_shared_stream},
    ui::{
        failure::{Failure, Outcome},
        terminal, values,
    },
};

#[derive(Args)]
pub struct DelayArgs {
    /// Only keys whose delay is at least D
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = values::size)]
    min_delay: Option<usize>,
    /// Only keys with these l Smith exponents, as in 0,2,4. Each is the delay of one combination of
    /// the input's entries. `even` spreads them from 0 to tau
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = str::parse::<Delays>)]
    exponents: Option<Delays>,
}

#[derive(Args)]
pub struct SeedArgs {
    /// Derive all randomness from this text, so that the result can be repeated. Other users of this
    /// machine can see a command line
    #[arg(long, value_name = "TEXT", conflicts_with = "seed_file")]
    seed: Option<OsString>,
    /// Derive all randomness from this file's contents
    #[arg(long, value_name = "FILE")]
    seed_file: Option<PathBuf>,
}

#[derive(Args)]
pub struct EffortArgs {
    /// How many random transducers the estimator of Amorim, Machiavelo and Reis tries; 0 turns it off [default: 20000, fewer at large sizes]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = values::natural)]
    pub samples: Option<u64>,
    /// How many threads to use. No result depends on it [default: one for each core]
    #[arg(long, value_name = "J", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl DelayArgs {
    pub fn given(&self) -> Outcome<Option<Delays>> {
        Ok(plumbing::given_delays(self.min_delay, self.exponents.clone())?)
    }
}

impl SeedArgs {
    /// The seed, and the file that it was read from, which may not be one stream with `others`.
    pub fn take(&mut self, others: &[(&str, &Path)]) -> Outcome<(Seed, Option<Input>)> {
        let own = self.seed_file.as_deref().map(|path| ("the seed", path));
        refuse_shared_stream(others.iter().copied().chain(own))?;
        let file = self.seed_file.as_deref().map(Input::open).transpose()?;
        let seed = match (self.seed.take(), &file) {
            (Some(text), _) => plumbing::given_seed(&Zeroizing::new(text.into_encoded_bytes()))?,
            (None, Some(file)) => {
                let seed = format::read_seed(file)
                    .map_err(|error| Failure::in_file(file.name(), error))?;
                file.warn_if_exposed("a seed");
                seed
            }
            (None, None) => Seed::from_os()?,
        };
        Ok((seed, file))
    }
}

pub fn warn_if_short(seed: &Seed) {
    if seed.is_short() {
        terminal::warn(
            "the seed is short, so the key is guessable; for a secret key leave it out, or use 32 random bytes",
        );
    }
}

impl EffortArgs {
    /// Runs `work` on the threads that were asked for.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match self.threads {
            Some(threads) => fapkc_keygen::with_threads(threads.into(), work),
            None => work(),
        }
    }
}
