//! The drawings, as SVG.

use std::ops::Range;

use fapkc_keygen::keyspace::Audit;
use plotters::{
    coord::{CoordTranslate, Shift},
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{
    axis::{self, Axis},
    delays,
    point::Point,
};
use crate::ui::{figures, report::NOT_A_SECURITY_LEVEL};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less their pale yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// Each round of colours has its own dashes: the length of a dash and of a gap.
const DASHES: [Option<(u32, u32)>; 3] = [None, Some((8, 4)), Some((2, 3))];
pub const MAX_CURVES: usize = COLOURS.len() * DASHES.len();
const GRID: RGBColor = RGBColor(228, 228, 228);
const FONT: &str = "sans-serif";

/// Key bits and the injective share along `x`, with a curve for each value on the axes `curves`.
pub fn sweep(points: &[Point], x: Axis, curves: &[Axis]) -> Drawn<String> {
    let mut series = axis::group_by(points, |point| axis::label(&point.audit.params, curves));
    series.iter_mut().for_each(|curve| curve.sort_by_key(|point| x.of(&point.audit.params)));
    let varying = Axis::varying(points.iter().map(|point| &point.audit.params));
    let title =
        format!("τ-injective LFTs over {}", axis::label_without(&points[0].audit.params, &varying));
    figure((1100, 500), &title, |area| {
        let (panels, legend) = area.split_horizontally(900);
        let (left, right) = panels.split_horizontally(450);
        let bits = Panel {
            label: "log₂ of the keys of size exactly n",
            value: Audit::key_bits,
            shows_estimates: false,
        };
        let share = Panel {
            label: "τ-injective classes of size at most n (%)",
            value: |audit| Some(audit.injective_percent()),
            shows_estimates: true,
        };
        bits.draw(&left, &series, x)?;
        share.draw(&right, &series, x)?;
        draw_legend(&legend, &series, curves)
    })
}

/// The share of the keys that has each true delay.
pub fn delays(audit: &Audit) -> Drawn<String> {
    let bars = delays::bars(audit);
    let height = |bar: &delays::Bar| 100.0 * bar.keys.share_of(&audit.keys);
    let top = 1.1 * bars.iter().map(height).fold(1.0, f64::max);
    figure((900, 500), &format!("True delay of the keys over {}", audit.params), |area| {
        let mut chart = frame(area).build_cartesian_2d(-0.6..bars.len() as f64 - 0.4, 0.0..top)?;
        let label = |x: &f64| {
            bars.get(*x as usize)
                .filter(|_| x.fract() == 0.0)
                .map_or(String::new(), |bar| bar.label.clone())
        };
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style((FONT, 17))
            .axis_desc_style((FONT, 19));
        mesh.x_labels(bars.len() + 1).x_label_formatter(&label).y_label_formatter(&tick);
        mesh.x_desc("true delay").y_desc("share of the keys (%)").draw()?;
        let placed = || bars.iter().enumerate().map(|(x, bar)| (x as f64, bar));
        chart.draw_series(placed().map(|(x, bar)| {
            Rectangle::new([(x - 0.4, 0.0), (x + 0.4, height(bar))], COLOURS[0].filled())
        }))?;
        let above = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Center, VPos::Bottom));
        chart.draw_series(placed().map(|(x, bar)| {
            EmptyElement::at((x, height(bar)))
                + Text::new(figures::percent(&bar.keys, &audit.keys, 2), (0, -4), above.clone())
        }))?;
        Ok(())
    })
}

struct Panel {
    label: &'static str,
    value: fn(&Audit) -> Option<f64>,
    shows_estimates: bool,
}

impl Panel {
    fn draw(&self, area: &Area<'_>, series: &[Vec<&Point>], axis: Axis) -> Drawn {
        let x = |point: &Point| axis.of(&point.audit.params) as f64;
        let interval = |point: &Point| {
            let estimate = point.estimate.as_ref().filter(|_| self.shows_estimates)?;
            Some([estimate.percent_low, estimate.percent, estimate.percent_high])
        };
        let all = || series.iter().flatten();
        let heights = all().flat_map(|point| {
            (self.value)(&point.audit).into_iter().chain(interval(point).into_iter().flatten())
        });
        let mut chart =
            frame(area).build_cartesian_2d(span(all().map(|point| x(point))), span(heights))?;
        let whole_numbers = |x: &f64| if x.fract() == 0.0 { tick(x) } else { String::new() };
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(GRID)
            .label_style((FONT, 17))
            .axis_desc_style((FONT, 19));
        mesh.x_labels(9).x_label_formatter(&whole_numbers).y_label_formatter(&tick);
        mesh.x_desc(axis_title(axis)).y_desc(self.label).draw()?;

        for (index, curve) in series.iter().enumerate() {
            let line: Vec<(f64, f64)> = curve
                .iter()
                .filter_map(|point| Some((x(point), (self.value)(&point.audit)?)))
                .collect();
            draw_curve(chart.plotting_area(), index, line)?;
            chart.draw_series(curve.iter().filter_map(|point| {
                let [low, middle, high] = interval(point)?;
                Some(ErrorBar::new_vertical(
                    x(point),
                    low,
                    middle,
                    high,
                    colour(index).stroke_width(1),
                    6,
                ))
            }))?;
        }
        Ok(())
    }
}

/// A white page with a title above what `draw` draws, and the caveat below.
fn figure(size: (u32, u32), title: &str, draw: impl FnOnce(&Area<'_>) -> Drawn) -> Drawn<String> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let centred =
            |points| TextStyle::from((FONT, points)).pos(Pos::new(HPos::Center, VPos::Center));
        let (middle, bottom) = (size.0 as i32 / 2, size.1 as i32);
        page.draw_text(&typeset(title), &centred(22), (middle, 24))?;
        page.draw_text(
            NOT_A_SECURITY_LEVEL,
            &centred(14).color(&RGBColor(90, 90, 90)),
            (middle, bottom - 14),
        )?;
        draw(&page.margin(40, 24, 0, 0))?;
        page.present()?;
    }
    Ok(svg)
}

fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(12).x_label_area_size(48).y_label_area_size(72);
    builder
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

fn draw_legend(area: &Area<'_>, series: &[Vec<&Point>], curves: &[Axis]) -> Drawn {
    let row = |index: usize| 22 + 17 * index as i32;
    let text = |index, text: &str| {
        area.draw_text(
            &typeset(text),
            &TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Left, VPos::Center)),
            (38, row(index)),
        )
    };
    for (index, curve) in series.iter().enumerate() {
        draw_curve(area, index, vec![(2, row(index)), (30, row(index))])?;
        let label = axis::label(&curve[0].audit.params, curves);
        text(index, &if label.is_empty() { "exact".into() } else { format!("{label}, exact") })?;
    }
    if let Some(estimate) = &series[0][0].estimate {
        let (index, y) = (series.len() + 1, row(series.len() + 1));
        area.draw(&ErrorBar::new_vertical(16, y - 8, y, y + 8, BLACK.stroke_width(1), 6))?;
        text(index, "estimate, 99% interval")?;
        text(index + 1, &format!("({})", figures::plural(estimate.samples, "sample")))?;
    }
    Ok(())
}

fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// The range of the values with a margin, and never empty.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0.0, 1.0));
    let margin = (0.04 * (high - low)).max(0.005).max(high * 1e-9);
    low - margin..high + margin
}

fn tick(value: &f64) -> String {
    // Adding zero turns −0 into 0.
    format!("{}", (value * 1e4).round() / 1e4 + 0.0)
}

fn axis_title(axis: Axis) -> &'static str {
    match axis {
        Axis::L => "input length l",
        Axis::M => "output length m",
        Axis::N => "size n",
        Axis::Tau => "bound on the delay τ",
    }
}

fn typeset(text: &str) -> String {
    text.replace("min-delay=", "delay ≥ ").replace("tau", "τ").replace('=', " = ")
}
