//! `audit`: exact counts for one key space or a sweep, as text, JSON, CSV or a plot.

mod axis;
mod bar_charts;
mod curves;
mod delays;
mod figure;
mod labels;
mod plot;
mod records;
mod single;
mod tables;

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, ValueEnum};
use fapkc_keygen::{
    keyspace::Detail,
    plumbing::{AuditRequest, AuditResult},
};

use self::plot::Plot;
use super::options::{DelayArgs, EffortArgs};
use crate::{
    io::output::print_styled,
    ui::{
        bounded::PROVED_BY_BOUNDS,
        failure::{Outcome, advice},
        progress,
        report::{NOT_A_SECURITY_LEVEL, Report},
        terminal,
        values::{self, List, Orders},
    },
};

#[derive(Args)]
pub struct AuditArgs {
    /// The field elements in an input symbol, from 1 to 128
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub l: List,
    /// The field elements in an output symbol, from 1 to 128
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub m: List,
    /// The size: the field elements in the state, from 1 to 1024
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub n: Option<List>,
    /// In place of --n: an output depends on at most this many past inputs, from 0 to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub h: Option<List>,
    /// With --h or --bits: an output depends on at most this many past outputs, from 0 to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub k: Option<List>,
    /// Find the least n that gives at least 2^B keys, or with --k the least h from tau up. With --n or --h, search just those values
    #[arg(long, value_name = "B", allow_negative_numbers = true, value_parser = values::natural)]
    pub bits: Option<u64>,
    /// The greatest delay allowed. No delay exceeds n or l*h, so a larger value sets no limit [default: the greatest of --exponents]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::list)]
    pub tau: Option<List>,
    /// In place of --tau: only keys whose delay is exactly T
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::list)]
    pub delay: Option<List>,
    /// The order of the field: a prime power up to 256. A range means the prime powers in it
    #[arg(long, default_value = "2", allow_negative_numbers = true, value_parser = values::orders)]
    pub q: Orders,
    #[command(flatten)]
    pub delays: DelayArgs,
    /// Spend only about a second on exact counts with a delay above h, and give proved bounds for the
    /// others. JSON and CSV gain keys_at_least and keys_at_most, and keys may be null
    #[arg(long)]
    pub bounds: bool,
    /// The estimator's seed, to repeat an estimate [default: one is drawn, and shown]
    #[arg(long, value_name = "TEXT")]
    pub seed: Option<OsString>,
    #[command(flatten)]
    pub effort: EffortArgs,
    /// The form of the report. JSON has one object on each line
    #[arg(long, value_enum, default_value_t = AuditFormat::Text)]
    pub format: AuditFormat,
    /// Also plot the counts, or for one choice of parameters the keys' delays
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Let the plot replace a file that is not an earlier plot
    #[arg(long, requires = "plot")]
    pub force: bool,
    #[command(flatten)]
    _quiet: progress::QuietArg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum AuditFormat {
    Text,
    Json,
    Csv,
}

pub fn run(args: &AuditArgs) -> Outcome {
    let request = AuditRequest {
        q: args.q.0.clone(),
        l: args.l.sizes(),
        m: args.m.sizes(),
        n: args.n.as_ref().map(List::sizes),
        h: args.h.as_ref().map(List::sizes),
        k: args.k.as_ref().map(List::sizes),
        tau: args.tau.as_ref().map(|taus| taus.0.clone()),
        delay: args.delay.as_ref().map(|delays| delays.0.clone()),
        delays: args.delays.given()?,
        bits: args.bits,
        bounds: args.bounds,
        samples: args.effort.samples,
        seed: args.seed.clone().map(OsString::into_encoded_bytes),
        detail: Some(if args.format == AuditFormat::Json { Detail::Full } else { Detail::Leading }),
        makes_records: args.format != AuditFormat::Text,
    };
    let plot =
        args.plot.as_deref().map(|path| Plot::prepare(path, args.force, &request)).transpose()?;
    progress::stage("counting");
    let (results, notes) = args.effort.run(|| request.run())?;
    for note in notes {
        terminal::warn(note.worded(advice));
    }
    if let Some(plot) = plot {
        plot.draw(&request, &results)?;
    }
    match args.format {
        AuditFormat::Text => print_styled(text(&request, &results)?.text()),
        AuditFormat::Json => records::print_json(&results),
        AuditFormat::Csv => records::print_csv(&results),
    }
}

fn text(request: &AuditRequest, results: &[AuditResult]) -> Outcome<Report> {
    let mut report = Report::for_stdout();
    match (results, labels::search(request)) {
        ([result], _) => single::write(&mut report, request, result)?,
        (_, Some((bits, searched))) => {
            tables::write_least(&mut report, request, results, bits, searched)
        }
        (_, None) => tables::write_sweep(&mut report, request, results),
    }
    if results.iter().any(AuditResult::has_bounds) {
        report.paragraph(PROVED_BY_BOUNDS);
    }
    if let Some(seed) = &results[0].drawn_seed {
        report.paragraph(format_args!(
            "The estimator drew its own seed. To repeat its figures, add --seed {seed}"
        ));
    }
    report.paragraph(NOT_A_SECURITY_LEVEL);
    Ok(report)
}
