//! `--plot`: what can be drawn, and where it may be written.

use std::{
    fs::File,
    io::{Read, Write},
    path::Path,
};

use fapkc_keygen::{
    KeySpace,
    format::Access,
    plumbing::{AuditRequest, AuditResult, has_tau_above_h, is_written_directly},
};

use super::{
    axis::{self, Axis},
    bar_charts,
    curves::{self, MAX_CURVES},
    labels::search,
};
use crate::{
    io::{output::Output, pipes::is_dash},
    ui::{
        failure::{Failure, Outcome},
        terminal,
    },
};

/// The last line of a plot. A file that ends with it can be drawn again without `--force`.
const SIGNATURE: &str = "<!-- drawn by fapkc-keygen -->\n";

pub struct Plot(Output);

impl Plot {
    /// Refuses what cannot be drawn or written before any counting is done.
    pub fn prepare(path: &Path, force: bool, request: &AuditRequest) -> Outcome<Self> {
        if is_dash(path)
            || path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"))
        {
            return Err(Failure::usage(
                "--plot writes an SVG file; give it a name that ends in .svg",
            ));
        }
        if request.bits.is_none() {
            let spaces = request.spaces()?.0;
            let up_to_h = spaces.iter().filter(|space| is_memory_up_to_h(space));
            match axes(request, spaces.iter()) {
                Err(_) if up_to_h.clone().next().is_some() => axes(request, up_to_h)?,
                all => all?,
            };
        }
        Ok(Self(Output::open(path, force || is_our_plot(path), Access::Ordinary, &[])?))
    }

    pub fn draw(self, request: &AuditRequest, results: &[AuditResult]) -> Outcome {
        let axes_of =
            |results: &[AuditResult]| axes(request, results.iter().map(AuditResult::space));
        let fewer;
        let mut results = results;
        // A plot of memories that has too many curves may still have room for those with τ ≤ h.
        if axes_of(results).is_err() {
            fewer =
                Vec::from_iter(results.iter().filter(|it| is_memory_up_to_h(it.space())).cloned());
            if (1..results.len()).contains(&fewer.len()) {
                terminal::warn(format_args!(
                    "the plot leaves out each tau above h, to stay within {MAX_CURVES} curves"
                ));
                results = &fewer;
            }
        }
        let svg = match axes_of(results)?.split_first() {
            None => bar_charts::delays(request, results),
            Some((&x, others)) => curves::sweep(request, results, x, others),
        };
        let svg = svg.map_err(|error| Failure::other(format!("cannot draw the plot: {error}")))?;
        (&self.0).write_all((svg + SIGNATURE).as_bytes())?;
        self.0.commit()
    }
}

/// The horizontal axis, then those that tell the curves apart. A searched n or h is no axis.
fn axes<'a>(
    request: &AuditRequest,
    spaces: impl Iterator<Item = &'a KeySpace> + Clone,
) -> Outcome<Vec<Axis>> {
    let searched = search(request).map(|(_, axis)| axis);
    let mut axes = Axis::varying(request, spaces.clone());
    axes.retain(|&axis| Some(axis) != searched);
    match axis::group_by(spaces, |space| axis::label(space, axes.get(1..).unwrap_or_default()))
        .len()
    {
        ..=MAX_CURVES => Ok(axes),
        curves => Err(Failure::usage(format!(
            "the plot would have {curves} curves, past the limit of {MAX_CURVES}; vary fewer parameters"
        ))),
    }
}

fn is_memory_up_to_h(space: &KeySpace) -> bool {
    space.shape().memory().is_some() && !has_tau_above_h(space)
}

fn is_our_plot(path: &Path) -> bool {
    const LARGEST_PLOT: u64 = 64 << 20;
    let mut svg = Vec::new();
    !is_written_directly(path)
        && path.is_file()
        && File::open(path).and_then(|file| file.take(LARGEST_PLOT).read_to_end(&mut svg)).is_ok()
        && svg.ends_with(SIGNATURE.as_bytes())
}
