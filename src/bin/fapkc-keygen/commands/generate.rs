//! The main command: generate keys, and report on them.

use std::io::{self, Write};

use clap::Args;
use fapkc_keygen::{
    Fingerprint, KeySpace, Seed, Shape,
    format::{self, Access, Batch},
    keyspace::Detail,
    plumbing::Findings,
};

use super::options::{EffortArgs, SeedArgs, SpaceArgs, warn_if_short};
use crate::{
    io::output::{Output, OutputArgs},
    ui::{
        failure::{Failure, Outcome},
        figures, progress,
        report::{NOT_A_SECURITY_LEVEL, Report},
        terminal, values,
    },
};

// Clap requires l and m unless a command is given; then they are absent.
#[derive(Args)]
pub struct GenerateArgs {
    /// Entries in an input symbol, 1 to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub l: Option<usize>,
    /// Entries in an output symbol, l to 128
    #[arg(long, required = true, allow_negative_numbers = true, value_parser = values::size)]
    pub m: Option<usize>,
    /// The size: entries in a state, 1 to 1024
    #[arg(long, allow_negative_numbers = true, value_parser = values::size)]
    pub n: Option<usize>,
    /// In place of --n: the past inputs that an output depends on, from tau to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::size)]
    pub h: Option<usize>,
    /// With --h: the past outputs that an output depends on, 0 to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::size)]
    pub k: Option<usize>,
    /// The greatest delay; from n on it means any delay [default: the greatest of --exponents]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::natural)]
    pub tau: Option<u64>,
    #[command(flatten)]
    pub space: SpaceArgs,
    /// How many keys; several are written one a line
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
    let shape = Shape::given(args.n, args.h, args.k)?;
    let space = KeySpace::new(args.space.q, l, m, shape, args.tau, &args.space.delays()?)?;
    let (seed, seed_file) = args.seed.take(&[])?;
    progress::stage("generating");
    let generator = space.keys(&seed)?;

    let output = args.output.open(Access::OwnerOnly, seed_file.as_ref().as_slice())?;
    warn_if_short(&seed);
    output.warn_if_exposed();
    let (first, destination) = (generator.key(0), output.name().to_owned());
    let mut batch = Batch::from(&first);
    if args.count == 1 {
        output.write_whole(|writer| writer.write_key(&first))?;
    } else {
        batch = args
            .effort
            .run(|| format::write_keys(&generator, 0..args.count, Counted(&output, 0)))?
            .unwrap_or(batch);
        output.commit()?;
    }

    if !args.quiet {
        // The first part does not wait for the counts.
        terminal::say(
            describe_keys(&args, &space, first.fingerprint(), &batch, &destination).0 + "\n",
        );
        progress::stage("counting");
        terminal::say(args.effort.run(|| describe_key_space(&args, space, &seed))?.0);
    }
    Ok(())
}

fn describe_keys(
    args: &GenerateArgs,
    space: &KeySpace,
    fingerprint: Fingerprint,
    batch: &Batch,
    destination: &str,
) -> Report {
    let mut report = Report::default();
    report.heading(format_args!("Generated {}: {space}", figures::plural(args.count, "key")));
    report.polynomial(space.field());
    report.item("written to", destination);
    report.item("fingerprint", fingerprint);
    if args.count > 1 {
        report.item("", "of the first key; each key holds its own");
    }
    let (delays, wanted) = (figures::range(&batch.delays), space.max_delay());
    if args.space.min_delay.is_none()
        && space.exponents().is_none()
        && (*batch.delays.start() as u64) < space.tau()
    {
        report.item(
            "true delay",
            format_args!(
                "{delays}; tau is only a bound, and --min-delay {wanted} gives delay {wanted}"
            ),
        );
    } else {
        report.item("true delay", delays);
    }
    report.total_delay(space.q(), &batch.total_delays);
    report.better_keys(space);
    report
}

fn describe_key_space(args: &GenerateArgs, space: KeySpace, seed: &Seed) -> Outcome<Report> {
    let samples = args.effort.samples;
    let Findings { points, notes } =
        Findings::of(&[space], Detail::Totals, samples, seed, &progress::report)?;
    notes.iter().for_each(terminal::warn);
    let mut report = Report::default();
    report.key_space(&points[0].audit);
    report.papers_methods(&points[0].audit, points[0].estimate.as_ref())?;
    report.paragraph(NOT_A_SECURITY_LEVEL);
    Ok(report)
}
