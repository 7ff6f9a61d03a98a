//! The main command: generate keys, and report on them.

use std::{ffi::OsString, ops::RangeInclusive, path::PathBuf};

use clap::Args;
use fapkc_keygen::{
    Fingerprint, KeyGenerator, Params, Seed,
    format::{self, Writer},
    keyspace::{Sample, Sweep, default_samples},
};
use zeroize::Zeroizing;

use super::options::{EffortArgs, SpaceArgs};
use crate::{
    io::{
        input::Input,
        output::{Output, OutputArgs},
    },
    ui::{
        failure::{Failure, Outcome},
        figures,
        report::{NOT_A_SECURITY_LEVEL, Report},
        terminal::{self, with_progress},
        values,
    },
};

// Clap requires l, m, n and tau unless a command is given; then they are absent.
#[derive(Args)]
pub struct GenerateArgs {
    /// Entries in an input symbol, 1 to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub l: Option<usize>,
    /// Entries in an output symbol, l to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub m: Option<usize>,
    /// The size: entries in a state, 1 to 1024
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub n: Option<usize>,
    /// The greatest delay; from n on it means any delay
    #[arg(long, value_name = "T", required = true, allow_negative_numbers = true, value_parser = values::natural)]
    pub tau: Option<u64>,
    #[command(flatten)]
    pub space: SpaceArgs,
    /// How many keys; several are written one a line
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = values::count)]
    pub count: u64,
    /// Derive the keys from this text, not from the system. Other users can see a command line
    #[arg(long, value_name = "TEXT", conflicts_with = "seed_file")]
    pub seed: Option<OsString>,
    /// Derive the keys from this file's contents
    #[arg(long, value_name = "FILE")]
    pub seed_file: Option<PathBuf>,
    #[command(flatten)]
    pub effort: EffortArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Neither print nor compute the report. Warnings still show
    #[arg(long)]
    pub quiet: bool,
}

/// What the report says of the keys once they are gone.
struct Written {
    first_fingerprint: Fingerprint,
    delays: RangeInclusive<usize>,
}

pub fn run(mut args: GenerateArgs) -> Outcome {
    let (Some(l), Some(m), Some(n), Some(tau)) = (args.l, args.m, args.n, args.tau) else {
        return Err(Failure::usage("--l, --m, --n and --tau are all needed"));
    };
    let params = Params::new(l, m, n, tau)?
        .with_q(args.space.q)?
        .with_min_delay(args.space.min_delay.unwrap_or(0))?;
    let seed_file = args.seed_file.as_deref().map(Input::open).transpose()?;
    let seed = choose_seed(&mut args, seed_file.as_ref())?;
    let generator = KeyGenerator::new(&params, &seed)?;

    let output = Output::private(&args.output, seed_file.as_ref().as_slice())?;
    if seed.is_short() {
        terminal::warn(
            "the seed is short, so the key is guessable; for a secret key leave it out, or use 32 random bytes",
        );
    }
    output.warn_if_exposed();
    let written = write_keys(&generator, args.count, &output)?;
    let destination = output.name().to_owned();
    output.commit()?;

    if !args.quiet {
        // The first part does not wait for the counts.
        terminal::say(describe_keys(&args, &params, &written, &destination).0 + "\n");
        terminal::say(args.effort.run(|| describe_key_space(&args, &params, &seed))?.0);
    }
    Ok(())
}

fn choose_seed(args: &mut GenerateArgs, file: Option<&Input>) -> Outcome<Seed> {
    match (args.seed.take(), file) {
        (Some(text), _) if text.is_empty() => {
            Err(Failure::usage("--seed is empty; give it a text, or leave it out"))
        }
        (Some(text), _) => Ok(Seed::from_text(Zeroizing::new(text.into_encoded_bytes()))),
        (None, Some(file)) => {
            let seed =
                format::read_seed(file).map_err(|error| Failure::in_file(file.name(), error))?;
            file.warn_if_exposed("a seed");
            Ok(seed)
        }
        (None, None) => Ok(Seed::from_os()?),
    }
}

fn write_keys(generator: &KeyGenerator, count: u64, output: &Output) -> Outcome<Written> {
    let mut writer = if count == 1 { Writer::new(output) } else { Writer::one_per_line(output) };
    let first = generator.key(0);
    writer.write_key(&first)?;
    let (mut least, mut greatest) = (first.delay(), first.delay());
    for key in (1..count).map(|index| generator.key(index)) {
        writer.write_key(&key)?;
        (least, greatest) = (least.min(key.delay()), greatest.max(key.delay()));
    }
    writer.finish()?;
    Ok(Written { first_fingerprint: first.fingerprint(), delays: least..=greatest })
}

fn describe_keys(
    args: &GenerateArgs,
    params: &Params,
    written: &Written,
    destination: &str,
) -> Report {
    let mut report = Report::default();
    report.heading(format_args!("Generated {}: {params}", figures::plural(args.count, "key")));
    report.field("written to", destination);
    report.field("fingerprint", written.first_fingerprint);
    if args.count > 1 {
        report.field("", "of the first key; each key holds its own");
    }
    let (least, greatest, wanted) =
        (*written.delays.start(), *written.delays.end(), params.max_delay());
    let delays = figures::range(least, greatest);
    match args.space.min_delay {
        None if (least as u64) < params.tau() => {
            report.field(
                "true delay",
                format_args!(
                    "{delays}; tau is only a bound, and --min-delay {wanted} gives delay {wanted}"
                ),
            );
        }
        _ => report.field("true delay", delays),
    }
    report
}

fn describe_key_space(args: &GenerateArgs, params: &Params, seed: &Seed) -> Outcome<Report> {
    let sweep = Sweep::new([*params])?;
    let audit = with_progress("counting", |progress| sweep.count(progress))?.remove(0);
    let estimate = match args.effort.samples.unwrap_or_else(|| default_samples(sweep.points())) {
        0 => None,
        samples => Some(
            with_progress("sampling", |progress| Sample::draw(params, samples, seed, progress))?
                .estimate(params.tau()),
        ),
    };
    let mut report = Report::default();
    report.key_space(&audit);
    report.papers_methods(&audit, estimate.as_ref())?;
    report.paragraph(NOT_A_SECURITY_LEVEL);
    Ok(report)
}
