//! The main command: generate keys, and report on them.

use std::io::{self, Write};

use clap::Args;
use fapkc_keygen::{
    Fingerprint, KeySpace, Seed,
    format::{self, Access, Batch},
    plumbing::{
        self, AuditResult, Counts, bounds_within, count_and_estimate, counted, is_quick_to_count,
    },
};

use super::options::{DelayArgs, EffortArgs, SeedArgs, warn_if_short};
use crate::{
    io::output::{Output, OutputArgs},
    ui::{
        bounded::PROVED_BY_BOUNDS,
        failure::{Failure, Outcome, advice},
        figures,
        key_report::{self, Destination},
        progress,
        report::{NOT_A_SECURITY_LEVEL, Report},
        space_report::{self, SECONDS_TO_COUNT},
        terminal, values,
    },
};

// Clap requires l and m unless a command is given; then they are absent.
#[derive(Args)]
pub struct GenerateArgs {
    /// The field elements in an input symbol, from 1 to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub l: Option<usize>,
    /// The field elements in an output symbol, from l to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub m: Option<usize>,
    /// The size: the field elements in the state, from 1 to 1024
    #[arg(long, allow_negative_numbers = true, value_parser = values::size)]
    pub n: Option<usize>,
    /// In place of --n: an output depends on at most this many past inputs, from 0 to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::size)]
    pub h: Option<usize>,
    /// With --h: an output depends on at most this many past outputs, from 0 to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::size)]
    pub k: Option<usize>,
    /// The greatest delay allowed. No delay exceeds n or l*h, so a larger value sets no limit [default: the greatest of --exponents]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::natural)]
    pub tau: Option<u64>,
    /// In place of --tau: only keys whose delay is exactly T
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::natural)]
    pub delay: Option<u64>,
    /// The order of the field: a prime power up to 256
    #[arg(long, default_value_t = 2, allow_negative_numbers = true, value_parser = values::order)]
    pub q: u32,
    #[command(flatten)]
    pub delays: DelayArgs,
    /// How many keys to generate. Several are written one to a line
    #[arg(long, default_value_t = 1, value_parser = values::count)]
    pub count: u64,
    #[command(flatten)]
    pub seed: SeedArgs,
    #[command(flatten)]
    pub effort: EffortArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Show neither the report nor progress. Warnings still show
    #[arg(long)]
    pub quiet: bool,
}

/// Shows the bytes that it has written.
struct Counted<'a>(&'a Output, u64);

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.0.write(bytes)?;
        self.1 += len as u64;
        progress::bytes(self.1, None);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn run(mut args: GenerateArgs) -> Outcome {
    let (Some(l), Some(m)) = (args.l, args.m) else {
        return Err(Failure::usage("--l and --m are both needed"));
    };
    let shape = plumbing::given_shape(args.n, args.h, args.k)?;
    let (tau, delays) = plumbing::given_tau(args.tau, args.delay, args.delays.given()?)?;
    let space = KeySpace::new(args.q, l, m, shape, tau, &delays)?;
    let (seed, seed_file) = args.seed.take(&[])?;
    progress::stage("generating");
    let generator = space.keys(&seed)?;

    let output = args.output.open(Access::OwnerOnly, seed_file.as_ref().as_slice())?;
    warn_if_short(&seed);
    output.warn_if_exposed();
    let (first, destination) = (generator.key(0), output.destination());
    let mut batch = Batch::from(&first);
    if args.count == 1 {
        output.write_whole(|writer| writer.write_key(&first))?;
    } else {
        let write = || format::write_keys(&generator, 0..args.count, Counted(&output, 0));
        batch = args.effort.run(write)?.unwrap_or(batch);
        output.commit()?;
    }

    if !args.quiet {
        // The first part does not wait for the counts.
        let keys = describe_keys(&args, &space, first.fingerprint(), &batch, destination);
        terminal::say(format_args!("{}\n", keys.text()));
        progress::stage("counting");
        terminal::say(args.effort.run(|| describe_key_space(&args, space, &seed))?.text());
    }
    Ok(())
}

fn describe_keys(
    args: &GenerateArgs,
    space: &KeySpace,
    fingerprint: Fingerprint,
    batch: &Batch,
    destination: Destination,
) -> Report {
    let mut report = Report::for_stderr();
    let keys = counted(args.count, "key");
    report.heading(format_args!("Generated {keys} {}", space_report::parameters(space)));
    destination.write(&mut report, if args.count == 1 { "key" } else { "keys" });
    let whose = if args.count > 1 { " (the first key's)" } else { "" };
    report.item("fingerprint", format_args!("{fingerprint}{whose}"));
    let (delays, greatest) = (figures::range(&batch.delays), space.max_delay());
    let is_any_delay = matches!(args.delays.given(), Ok(None));
    let note = if is_any_delay && *batch.delays.start() < greatest {
        format!(" (tau is only an upper bound; --delay {greatest} asks for exactly {greatest})")
    } else {
        String::new()
    };
    report.item("delay", format_args!("{delays}{note}"));
    key_report::write_total_delay(&mut report, &batch.total_delays);
    report
}

fn describe_key_space(args: &GenerateArgs, space: KeySpace, seed: &Seed) -> Outcome<Report> {
    let mut report = Report::for_stderr();
    let result = if is_quick_to_count(&space, SECONDS_TO_COUNT) {
        let (result, note) = count_and_estimate(&space, args.effort.samples, seed)?;
        if let Some(note) = note {
            terminal::warn(note.worded(advice));
        }
        Some(result)
    } else {
        let bounds = bounds_within(&space, SECONDS_TO_COUNT);
        bounds.map(|bounds| AuditResult::from(Counts::Bounded(space.clone(), bounds)))
    };
    let Some(result) = result else {
        space_report::write_uncounted_keys(&mut report);
        report.paragraph(NOT_A_SECURITY_LEVEL);
        return Ok(report);
    };
    space_report::write_keys(&mut report, &result)?;
    if let Some(n) = space.shape().size() {
        space_report::write_short_estimate(
            &mut report,
            result.estimate.as_ref(),
            n,
            space.max_delay(),
        );
    }
    if result.has_bounds() {
        report.paragraph(PROVED_BY_BOUNDS);
    }
    report.paragraph(format_args!("{NOT_A_SECURITY_LEVEL} `audit` has the details."));
    Ok(report)
}
