//! The drawing of a sweep: panels of curves along one axis.

use std::{collections::HashMap, ops::Range};

use fapkc_keygen::plumbing::{AuditRequest, AuditResult, counted};
use plotters::{
    coord::CoordTranslate,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{
    axis::{self, Axis},
    figure::{Area, COLOURS, Drawn, FONT, GRID, figure, frame, tick, typeset},
    labels::{label_without, search, varying},
};

/// Each round of colours has its own dashes: the length of a dash and of a gap.
const DASHES: [Option<(u32, u32)>; 3] = [None, Some((8, 4)), Some((2, 3))];
pub const MAX_CURVES: usize = COLOURS.len() * DASHES.len();
const PANEL_WIDTH: u32 = 420;
/// Curves that are never further apart than this share of a panel's height look like one.
const OVERLAP: f64 = 0.05;
/// A difference in bits or in percent that is not worth a panel.
const FLAT: f64 = 0.01;

/// A place on a curve, with the estimate and its interval if there is one.
#[derive(Clone, Copy, PartialEq)]
struct Mark {
    x: f64,
    y: f64,
    /// The lower bound, where only bounds are known and they differ enough to show in the plot. `y`
    /// is then the upper bound.
    lower_bound: Option<f64>,
    interval: Option<[f64; 3]>,
}

struct Panel {
    label: String,
    /// In the order of the legend.
    curves: Vec<Vec<Mark>>,
    /// Whether it has one curve that stands for all.
    is_summary: bool,
}

/// The panels that have something to show along `x`, with a curve for each value on `others`.
pub fn sweep(
    request: &AuditRequest,
    results: &[AuditResult],
    x: Axis,
    others: &[Axis],
) -> Drawn<String> {
    let mut series = axis::group_by(results, |result| axis::label(result.space(), others));
    for curve in series.iter_mut() {
        curve.sort_by_key(|result| x.of(result.space()));
    }
    let panel = |label: &str,
                 value: &dyn Fn(&AuditResult) -> Option<[f64; 2]>,
                 with_estimates: bool| {
        let mark = |result: &&AuditResult| {
            let estimate = result.estimate.as_ref().filter(|_| with_estimates);
            let interval = estimate.map(|e| [e.percent_low, e.percent, e.percent_high]);
            let [low, y] = value(result)?;
            let lower_bound = (y - low > FLAT).then_some(low);
            Some(Mark { x: x.of(result.space())? as f64, y, lower_bound, interval })
        };
        let curves = series.iter().map(|curve| curve.iter().filter_map(mark).collect()).collect();
        Panel { label: label.into(), curves, is_summary: false }
    };

    let mut panels = match search(request) {
        Some((bits, found)) => vec![panel(
            &format!(
                "least {}{} that gives 2^{bits} keys",
                found.name(),
                if request.searches_from_tau() { " ≥ τ" } else { "" }
            ),
            &|result| Some([found.of(result.space())? as f64; 2]),
            false,
        )],
        None => panel("log₂ of the keys", &AuditResult::key_bits, false).parted(),
    };
    let total_delay = |result: &AuditResult| {
        result.space().exponents().map(|_| [*result.space().total_delays().end() as f64; 2])
    };
    let more = [
        panel("total delay", &total_delay, false),
        panel(
            "random coefficients with these delays (%)",
            &AuditResult::memory_forms_percent,
            false,
        ),
        panel(
            "τ-injective classes of size at most n (%)",
            &|result| Some([result.exact()?.injective_percent()?; 2]),
            true,
        ),
    ];
    panels.extend(more.into_iter().filter(Panel::has_a_trend).map(Panel::merged));

    let title =
        format!("Keys over {}", label_without(request, &results[0], &varying(request, results)));
    let width = PANEL_WIDTH * panels.len().max(2) as u32;
    figure((width + 200, 500), &title, |area| {
        let (left, legend) = area.split_horizontally(width);
        let areas = left.split_evenly((1, panels.len()));
        panels.iter().zip(areas).try_for_each(|(panel, area)| panel.draw(&area, x))?;
        let has_ranges = panels.iter().any(Panel::has_ranges);
        draw_legend(&legend, &series, others, has_ranges)
    })
}

impl Panel {
    fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.curves.iter().flatten()
    }

    fn height(&self) -> f64 {
        height_of(self.marks())
    }

    fn has_ranges(&self) -> bool {
        self.marks().any(|mark| mark.lower_bound.is_some())
    }

    fn has_a_trend(&self) -> bool {
        self.marks().any(|mark| mark.interval.is_some())
            || self.curves.iter().any(|curve| height_of(curve.iter()) > FLAT)
    }

    /// One curve in place of several that are the same.
    fn merged(mut self) -> Self {
        if self.curves.len() > 1 && self.curves.iter().all(|curve| *curve == self.curves[0]) {
            self.curves.truncate(1);
            (self.label, self.is_summary) = (format!("{}, all curves", self.label), true);
        }
        self
    }

    /// Where the curves of key bits would lie on each other: their top, and each one's distance from it.
    fn parted(self) -> Vec<Self> {
        let mut top: HashMap<u64, Mark> = HashMap::new();
        for &mark in self.marks() {
            let highest = top.entry(mark.x.to_bits()).or_insert(mark);
            highest.y = highest.y.max(mark.y);
        }
        let below = |mark: &Mark| Mark { y: mark.y - top[&mark.x.to_bits()].y, ..*mark };
        let curves = self.curves.iter().map(|curve| curve.iter().map(below).collect()).collect();
        let gaps =
            Self {
                label: "log₂ of the keys, less the greatest".into(), curves, is_summary: false
            };
        if self.curves.len() < 2 || self.has_ranges() || gaps.height() >= OVERLAP * self.height() {
            return vec![self];
        }
        let mut top: Vec<Mark> = top.into_values().collect();
        top.sort_by(|a, b| a.x.total_cmp(&b.x));
        let top = Self {
            label: "log₂ of the keys, greatest of all curves".into(),
            curves: vec![top],
            is_summary: true,
        };
        [top].into_iter().chain((gaps.height() > FLAT).then_some(gaps)).collect()
    }

    fn draw(&self, area: &Area<'_>, axis: Axis) -> Drawn {
        let heights = self.marks().flat_map(|mark| {
            [mark.y].into_iter().chain(mark.lower_bound).chain(mark.interval.into_iter().flatten())
        });
        let mut chart =
            frame(area).build_cartesian_2d(span(self.marks().map(|mark| mark.x)), span(heights))?;
        let whole_numbers = |x: &f64| if x.fract() == 0.0 { tick(x) } else { String::new() };
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(GRID);
        mesh.label_style((FONT, 17)).axis_desc_style((FONT, 19));
        mesh.x_labels(9).x_label_formatter(&whole_numbers).y_label_formatter(&tick);
        mesh.x_desc(axis_title(axis)).y_desc(&self.label).draw()?;

        for (index, curve) in self.curves.iter().enumerate() {
            // Black, which is the last of the colours.
            let index = if self.is_summary { COLOURS.len() - 1 } else { index };
            // The curve joins only the marks whose height is known.
            for known in curve.split(|mark| mark.lower_bound.is_some()).filter(|it| !it.is_empty())
            {
                draw_curve(
                    chart.plotting_area(),
                    index,
                    known.iter().map(|mark| (mark.x, mark.y)).collect(),
                )?;
            }
            chart.draw_series(curve.iter().filter_map(|mark| {
                Some(PathElement::new(
                    [(mark.x, mark.lower_bound?), (mark.x, mark.y)],
                    range_style(colour(index)),
                ))
            }))?;
            chart.draw_series(curve.iter().filter_map(|mark| {
                let [low, middle, high] = mark.interval?;
                let stroke = colour(index).stroke_width(1);
                Some(ErrorBar::new_vertical(mark.x, low, middle, high, stroke, 6))
            }))?;
        }
        Ok(())
    }
}

fn height_of<'a>(marks: impl Iterator<Item = &'a Mark>) -> f64 {
    let (low, high) =
        marks.fold((f64::MAX, f64::MIN), |(low, high), mark| (low.min(mark.y), high.max(mark.y)));
    high - low
}

fn draw_curve<C: CoordTranslate<From: Copy>>(
    area: &DrawingArea<SVGBackend<'_>, C>,
    index: usize,
    path: Vec<C::From>,
) -> Drawn {
    let stroke = colour(index).stroke_width(2);
    match (&path[..], DASHES[index / COLOURS.len()]) {
        (&[alone], _) => area.draw(&Circle::new(alone, 3, stroke.filled())),
        (_, None) => area.draw(&PathElement::new(path, stroke)),
        (_, Some((dash, gap))) => {
            area.draw(&plotters::element::DashedPathElement::new(path, dash, gap, stroke))
        }
    }
}

fn draw_legend(
    area: &Area<'_>,
    series: &[Vec<&AuditResult>],
    curves: &[Axis],
    has_ranges: bool,
) -> Drawn {
    let row = |index: usize| 22 + 17 * index as i32;
    let style = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Left, VPos::Center));
    let text = |index, text: &str| area.draw_text(&typeset(text), &style, (38, row(index)));
    for (index, curve) in series.iter().enumerate() {
        draw_curve(area, index, vec![(2, row(index)), (30, row(index))])?;
        let label = axis::label(curve[0].space(), curves);
        text(index, if label.is_empty() { "counted" } else { &label })?;
    }
    if let Some(estimate) = &series[0][0].estimate {
        let (index, y) = (series.len() + 1, row(series.len() + 1));
        area.draw(&ErrorBar::new_vertical(16, y - 8, y, y + 8, BLACK.stroke_width(1), 6))?;
        text(index, "estimate, 99% interval")?;
        text(index + 1, &format!("({})", counted(estimate.samples, "sample")))?;
    }
    let (index, y) = (series.len() + 1, row(series.len() + 1));
    if series.iter().flatten().any(|result| result.has_bounds()) {
        text(index, "some proved by bounds")?;
    }
    if has_ranges {
        area.draw(&PathElement::new([(16, y + 9), (16, y + 25)], range_style(BLACK)))?;
        text(index + 1, "between the bounds")?;
    }
    Ok(())
}

/// The pale, broad line from a lower bound to an upper one.
fn range_style(colour: RGBColor) -> ShapeStyle {
    colour.mix(0.45).stroke_width(7)
}

fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// The range of the values with a margin, and never empty.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let ends = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = ends.unwrap_or((0.0, 1.0));
    let margin = (0.04 * (high - low)).max(0.005).max(high * 1e-9);
    low - margin..high + margin
}

fn axis_title(axis: Axis) -> &'static str {
    match axis {
        Axis::Q => "order of the field q",
        Axis::Delay => "delay",
        Axis::L => "input length l",
        Axis::M => "output length m",
        Axis::N => "size n",
        Axis::H => "memory of inputs h",
        Axis::K => "memory of outputs k",
        Axis::Tau => "bound on the delay τ",
    }
}
