//! `audit`: exact counts for one key space or a sweep, as text, JSON, CSV or a plot.

mod axis;
mod charts;
mod delays;
mod plot;
mod point;
mod records;
mod single;
mod tables;

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, ValueEnum};
use fapkc_keygen::{
    Params, Seed,
    keyspace::{Estimate, Sample, Sweep, default_samples, least_size_for_bits},
    limits::{MAX_KEY_SIZE, MAX_SWEEP_BITS},
};

use self::point::Point;
use super::options::{EffortArgs, SpaceArgs};
use crate::{
    io::output::print_styled,
    ui::{
        failure::{Failure, Outcome},
        report::{NOT_A_SECURITY_LEVEL, Report},
        terminal::{self, with_progress},
        values::{self, List},
    },
};

#[derive(Args)]
pub struct AuditArgs {
    /// Entries in an input symbol, 1 to 128
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub l: List,
    /// Entries in an output symbol, 1 to 128
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub m: List,
    /// The size: entries in a state, 1 to 1024
    #[arg(long, required_unless_present = "bits", allow_negative_numbers = true, value_parser = values::list)]
    pub n: Option<List>,
    /// Find the least n that gives at least 2^B keys
    #[arg(long, value_name = "B", conflicts_with = "n", allow_negative_numbers = true, value_parser = values::natural)]
    pub bits: Option<u64>,
    /// The greatest delay; from n on it means any delay
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::list)]
    pub tau: List,
    #[command(flatten)]
    pub space: SpaceArgs,
    /// Make the estimator repeatable
    #[arg(long, value_name = "TEXT")]
    pub seed: Option<OsString>,
    #[command(flatten)]
    pub effort: EffortArgs,
    /// JSON is one object a line
    #[arg(long, value_enum, default_value_t = AuditFormat::Text)]
    pub format: AuditFormat,
    /// Also draw the sweep, or a single key space's delays
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Let the plot replace a file that is not an earlier plot
    #[arg(long, requires = "plot")]
    pub force: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum AuditFormat {
    Text,
    Json,
    Csv,
}

pub fn run(args: &AuditArgs) -> Outcome {
    args.effort.run(|| audit(args))
}

fn audit(args: &AuditArgs) -> Outcome {
    let (ls, ms, min_delay) = (args.l.sizes(), args.m.sizes(), args.space.min_delay.unwrap_or(0));
    let ns = args.n.as_ref().map_or(vec![MAX_KEY_SIZE], |ns| ns.sizes());
    let mut sweep = Sweep::grid(args.space.q, &ls, &ms, &ns, &args.tau.0, min_delay)?;
    if let Some(bits) = args.bits {
        sweep = least_sizes(&sweep, bits)?;
    }
    if args.format != AuditFormat::Text {
        records::check_size(sweep.points())?;
    }
    let plot = args
        .plot
        .as_deref()
        .map(|path| plot::Plot::prepare(path, args.force, args.bits, sweep.points()))
        .transpose()?;
    if let [params] = *sweep.points() {
        sweep = sweep.with_delays(delays::to_count(&params));
    }

    let audits = with_progress("counting", |progress| sweep.count(progress))?;
    let estimates = estimate(args, sweep.points())?;
    let points: Vec<Point> = audits
        .into_iter()
        .zip(estimates)
        .map(|(audit, estimate)| Point { audit, estimate })
        .collect();
    if let Some(plot) = plot {
        plot.draw(&points)?;
    }
    match args.format {
        AuditFormat::Text => print_styled(&text(args, &points)?.0),
        AuditFormat::Json => records::print_json(&points),
        AuditFormat::Csv => records::print_csv(&points),
    }
}

/// Each point at its least n with enough keys. It is a failure only if no point has one.
fn least_sizes(sweep: &Sweep, bits: u64) -> Outcome<Sweep> {
    let total = sweep.points().len() as f64;
    // Counting would refuse this too, but only after the search.
    if total > 1.0 && total * bits as f64 > MAX_SWEEP_BITS as f64 {
        return Err(Failure::usage(format!(
            "{total} counts of {bits} bits are past the limit of {MAX_SWEEP_BITS:.1e} bits for a sweep; split it"
        )));
    }
    let answers: Vec<Option<Params>> = with_progress("searching", |progress| {
        let search = |(done, point)| {
            least_size_for_bits(point, bits, |fraction| progress((done as f64 + fraction) / total))
        };
        sweep.points().iter().enumerate().map(search).collect()
    });
    let none = |which: &str| {
        format!(
            "no n within the limit of {MAX_KEY_SIZE} gives {bits} bits{which}; raise m or q, and keep l at most m"
        )
    };
    if answers.iter().all(Option::is_none) {
        return Err(Failure::usage(none("")));
    }
    for (point, _) in sweep.points().iter().zip(&answers).filter(|(_, answer)| answer.is_none()) {
        terminal::warn(none(&format!(
            " for l={}, m={}, tau={}",
            point.l(),
            point.m(),
            point.tau()
        )));
    }
    Ok(Sweep::new(answers.into_iter().flatten())?)
}

fn estimate(args: &AuditArgs, points: &[Params]) -> Outcome<Vec<Option<Estimate>>> {
    let samples = args.effort.samples.unwrap_or_else(|| default_samples(points));
    if samples == 0 {
        return Ok(vec![None; points.len()]);
    }
    let seed = args
        .seed
        .as_ref()
        .map_or_else(Seed::from_os, |text| Ok(Seed::from_text(text.as_encoded_bytes())))?;
    with_progress("sampling", |progress| {
        let mut estimates = Vec::new();
        // Points that differ only in τ stand together, and share a sample.
        for group in points.chunk_by(|a, b| (a.l(), a.m(), a.n()) == (b.l(), b.m(), b.n())) {
            let done = |fraction| {
                (estimates.len() as f64 + fraction * group.len() as f64) / points.len() as f64
            };
            let sample =
                Sample::draw(&group[0], samples, &seed, |fraction| progress(done(fraction)))?;
            estimates.extend(group.iter().map(|point| Some(sample.estimate(point.tau()))));
        }
        Ok(estimates)
    })
}

fn text(args: &AuditArgs, points: &[Point]) -> Outcome<Report> {
    let mut report = Report::default();
    match (points, args.bits) {
        ([point], bits) => single::write(&mut report, point, bits)?,
        (_, Some(bits)) => tables::write_least_sizes(&mut report, points, bits),
        (_, None) => tables::write_sweep(&mut report, points),
    }
    report.paragraph(NOT_A_SECURITY_LEVEL);
    Ok(report)
}
