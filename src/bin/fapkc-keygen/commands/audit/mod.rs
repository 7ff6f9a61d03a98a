//! `audit`: exact counts for one key space or a sweep, as text, JSON, CSV or a plot.

mod axis;
mod bar_charts;
mod curves;
mod delays;
mod figure;
mod plot;
mod point;
mod records;
mod single;
mod tables;

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, ValueEnum};
use fapkc_keygen::{
    Delays, KeySpace, Params, Seed, Shape,
    keyspace::{
        Detail, Estimate, audit_spaces, check_record_digits, default_samples, estimate_each,
    },
    limits::{MAX_KEY_SIZE, MAX_SWEEP_BITS},
};

use self::{
    axis::Axis,
    plot::Plot,
    point::{Point, Study},
};
use super::options::{EffortArgs, SizeOrMemory, SpaceArgs};
use crate::{
    io::{output::print_styled, signals},
    ui::{
        failure::{Failure, Outcome},
        figures,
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
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub n: Option<List>,
    /// In place of --n: the past inputs that an output depends on, from tau to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub h: Option<List>,
    /// With --h or --bits: the past outputs that an output depends on, 0 to 1024/m
    #[arg(long, allow_negative_numbers = true, value_parser = values::list)]
    pub k: Option<List>,
    /// Find the least n that gives at least 2^B keys, or with --k the least h
    #[arg(long, value_name = "B", conflicts_with_all = ["n", "h"], allow_negative_numbers = true, value_parser = values::natural)]
    pub bits: Option<u64>,
    /// The greatest delay; from n on it means any delay [default: the greatest of --exponents]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::list)]
    pub tau: Option<List>,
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
    if args.plot.is_some() {
        signals::watch();
    }
    args.effort.run(|| audit(args))
}

fn audit(args: &AuditArgs) -> Outcome {
    let delays = args.space.delays(args.tau.is_some())?;
    let mut spaces = grid(args, &delays)?;
    let search = args.bits.map(|bits| (bits, if args.k.is_some() { Axis::H } else { Axis::N }));
    if let Some((bits, axis)) = search {
        spaces = least_for_bits(&spaces, bits, axis)?;
    }
    if args.format != AuditFormat::Text {
        check_record_digits(&spaces)
            .map_err(|error| Failure::usage(format!("{error}, or use --format text")))?;
    }
    let prepare = |path| Plot::prepare(path, args.force, search.map(|(_, axis)| axis), &spaces);
    let plot = args.plot.as_deref().map(prepare).transpose()?;
    let detail = match (spaces.len(), args.format) {
        (1, AuditFormat::Json) => Detail::Full,
        (1, _) => Detail::Leading,
        _ => Detail::Totals,
    };

    let audits = with_progress("counting", |progress| audit_spaces(&spaces, detail, progress))?;
    let mut estimates =
        estimate(args, &Vec::from_iter(spaces.iter().filter_map(KeySpace::params)))?.into_iter();
    let points =
        audits.into_iter().map(|audit| Point { audit, estimate: estimates.next() }).collect();
    let study = Study { points, restriction: restriction(&delays), search };
    if let Some(plot) = plot {
        plot.draw(&study)?;
    }
    match args.format {
        AuditFormat::Text => print_styled(&text(&study)?.0),
        AuditFormat::Json => records::print_json(&study.points),
        AuditFormat::Csv => records::print_csv(&study.points),
    }
}

/// Every combination of the arguments.
fn grid(args: &AuditArgs, delays: &Delays) -> Outcome<Vec<KeySpace>> {
    let [ls, ms] = [&args.l, &args.m].map(List::sizes);
    let [n, h, k] = [&args.n, &args.h, &args.k].map(|list| list.as_ref().map(List::sizes));
    let taus = args.tau.as_ref().map_or(&[][..], |taus| &taus.0);
    let shapes = match args.bits {
        Some(_) => Shape::to_search_from(k.as_deref(), taus, delays),
        None => match SizeOrMemory::of(n, h, k)? {
            SizeOrMemory::Size(ns) => ns.into_iter().map(Shape::Size).collect(),
            SizeOrMemory::Memory { h, k } => Shape::memories(&h, &k)?,
        },
    };
    let spaces = KeySpace::grid(args.space.q, &ls, &ms, &shapes, taus, delays)?;
    let left_out = ls.len() * ms.len() * shapes.len() * taus.len().max(1) - spaces.len();
    if left_out > 0 {
        terminal::warn(format_args!(
            "left out {} whose tau is above h or below an exponent",
            figures::plural(left_out as u64, "combination")
        ));
    }
    Ok(spaces)
}

fn restriction(delays: &Delays) -> Option<String> {
    match delays {
        Delays::AtLeast(least @ 1..) => Some(format!("min-delay={least}")),
        Delays::Exponents(exponents) => Some(format!(
            "exponents={}",
            Vec::from_iter(exponents.iter().map(usize::to_string)).join(",")
        )),
        Delays::EvenExponents => Some("even exponents".into()),
        _ => None,
    }
}

/// Each space at its least n or h with enough keys. It is a failure only if no space has one.
fn least_for_bits(spaces: &[KeySpace], bits: u64, searched: Axis) -> Outcome<Vec<KeySpace>> {
    let total = spaces.len() as f64;
    // Counting would refuse this too, but only after the search.
    if total > 1.0 && total * bits as f64 > MAX_SWEEP_BITS as f64 {
        return Err(Failure::usage(format!(
            "{total} counts of {bits} bits are past the limit of {MAX_SWEEP_BITS:.1e} bits for a sweep; split it"
        )));
    }
    let answers: Vec<Option<KeySpace>> = with_progress("searching", |progress| {
        let search = |(done, space): (usize, &KeySpace)| {
            space.least_for_bits(bits, |fraction| progress((done as f64 + fraction) / total))
        };
        spaces.iter().enumerate().map(search).collect()
    });
    let none = |which: &str| {
        let (name, per) = (searched.name(), if searched == Axis::H { "/m" } else { "" });
        format!(
            "no {name} within the limit of {MAX_KEY_SIZE}{per} gives {bits} bits{which}; raise m or q, and keep l at most m"
        )
    };
    if answers.iter().all(Option::is_none) {
        return Err(Failure::usage(none("")));
    }
    for (space, _) in spaces.iter().zip(&answers).filter(|(_, answer)| answer.is_none()) {
        terminal::warn(none(&format!(
            " for {}",
            axis::label(space, &[Axis::L, Axis::M, Axis::K, Axis::Tau])
        )));
    }
    Ok(answers.into_iter().flatten().collect())
}

/// An estimate for each point, or none at all.
fn estimate(args: &AuditArgs, points: &[Params]) -> Outcome<Vec<Estimate>> {
    if points.is_empty() {
        args.effort.warn_if_sampling();
    }
    let samples = args.effort.samples.unwrap_or_else(|| default_samples(points));
    if samples == 0 {
        return Ok(vec![]);
    }
    let seed = args
        .seed
        .as_ref()
        .map_or_else(Seed::from_os, |text| Ok(Seed::from_text(text.as_encoded_bytes())))?;
    Ok(with_progress("sampling", |progress| estimate_each(points, samples, &seed, progress))?)
}

fn text(study: &Study) -> Outcome<Report> {
    let mut report = Report::default();
    match (&study.points[..], study.search) {
        ([point], search) => single::write(&mut report, point, search)?,
        (_, Some((bits, searched))) => tables::write_least(&mut report, study, bits, searched),
        (_, None) => tables::write_sweep(&mut report, study),
    }
    if study.points.len() > 1 {
        report.polynomial(study.points[0].space().field());
    }
    report.paragraph(NOT_A_SECURITY_LEVEL);
    Ok(report)
}
