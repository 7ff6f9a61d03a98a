//! `--plot`: what can be drawn, and where it may be written.

use std::{
    fs::File,
    io::{Read, Write},
    path::Path,
};

use fapkc_keygen::{KeySpace, format::Access};

use super::{
    axis::{self, Axis},
    bar_charts, curves,
    point::Study,
};
use crate::{
    io::{input::is_dash, output::Output},
    ui::failure::{Failure, Outcome},
};

/// The last line of a plot. A file that ends with it can be drawn again without `--force`.
const SIGNATURE: &str = "<!-- drawn by fapkc-keygen -->\n";

pub struct Plot {
    output: Output,
    /// The horizontal axis, then those that tell the curves apart. None for a single point.
    axes: Vec<Axis>,
}

impl Plot {
    /// Refuses what cannot be drawn or written before any counting is done.
    pub fn prepare(
        path: &Path,
        force: bool,
        searched: Option<Axis>,
        points: &[KeySpace],
    ) -> Outcome<Self> {
        if is_dash(path)
            || path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"))
        {
            return Err(Failure::usage(
                "--plot writes an SVG file; give it a name that ends in .svg",
            ));
        }
        let mut axes = Axis::varying(points.iter());
        // With --bits, n or h is an answer and not an axis.
        axes.retain(|&axis| Some(axis) != searched);
        let curves =
            axis::group_by(points, |point| axis::label(point, axes.get(1..).unwrap_or_default()))
                .len();
        if curves > curves::MAX_CURVES {
            return Err(Failure::usage(format!(
                "the plot would have {curves} curves, past the limit of {}; vary fewer parameters",
                curves::MAX_CURVES
            )));
        }
        Ok(Self {
            output: Output::open(path, force || is_our_plot(path), Access::Ordinary, &[])?,
            axes,
        })
    }

    pub fn draw(self, study: &Study) -> Outcome {
        let svg = match self.axes.split_first() {
            None => bar_charts::delays(study),
            Some((&x, others)) => curves::sweep(study, x, others),
        };
        let svg = svg.map_err(|error| Failure::other(format!("cannot draw the plot: {error}")))?;
        (&self.output).write_all((svg + SIGNATURE).as_bytes())?;
        self.output.commit()
    }
}

fn is_our_plot(path: &Path) -> bool {
    const LARGEST_PLOT: u64 = 64 << 20;
    let mut svg = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(LARGEST_PLOT).read_to_end(&mut svg)).is_ok()
        && svg.ends_with(SIGNATURE.as_bytes())
}
