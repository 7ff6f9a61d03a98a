//! The drawing of a single key space: its distributions, or its exponents.

use plotters::{
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use fapkc_keygen::plumbing::{AuditRequest, AuditResult};

use super::{
    delays::{self, Bar},
    figure::{Area, COLOURS, Drawn, FONT, GRID, figure, frame, tick},
    labels::label_without,
};
use crate::ui::figures;

struct Chart {
    x_title: String,
    y_title: &'static str,
    bars: Vec<Column>,
}

#[derive(PartialEq)]
struct Column {
    label: String,
    /// A lower and an upper bound on the bar's height. The part between them is drawn paler.
    height: [f64; 2],
    /// The label above the bar.
    text: String,
}

pub fn delays(request: &AuditRequest, results: &[AuditResult]) -> Drawn<String> {
    let result = &results[0];
    let space = result.space();
    let shares = |x_title: &str, bars: Vec<Bar>| {
        let bar = |bar: Bar| Column {
            label: bar.label,
            height: bar.share.map(|it| 100.0 * it),
            text: bar.percent,
        };
        Chart {
            x_title: x_title.into(),
            y_title: if result.has_bounds() {
                "share of the keys (%), proved by bounds"
            } else {
                "share of the keys (%)"
            },
            bars: bars.into_iter().map(bar).collect(),
        }
    };
    let mut charts = match space.exponents() {
        Some(exponents) => {
            let text = |exponent: usize| {
                if exponents.len() <= 32 { exponent.to_string() } else { String::new() }
            };
            let bars = (1..).zip(exponents).map(|(direction, &exponent): (usize, _)| Column {
                label: direction.to_string(),
                height: [exponent as f64; 2],
                text: text(exponent),
            });
            let x_title = format!(
                "the exponents in rising order; the total delay is {}",
                figures::range(&space.total_delays())
            );
            vec![Chart { x_title, y_title: "Smith exponent", bars: bars.collect() }]
        }
        None => {
            [("delay", delays::by_delay(result)), ("total delay", delays::by_total_delay(result))]
                .into_iter()
                .filter_map(|(x_title, bars)| Some(shares(x_title, bars?)))
                .collect()
        }
    };
    // One bar says nothing, and with l = 1 the two charts are the same.
    charts.dedup_by(|second, first| second.bars == first.bars);
    if charts.len() > 1 && charts[0].bars.len() == 1 {
        charts.remove(0);
    }
    let title = format!("Delays of the keys over {}", label_without(request, result, &[]));
    if charts.is_empty() {
        return figure((900, 100), &format!("{title}: too costly to count"), |_| Ok(()));
    }
    figure((900, 100 + 360 * charts.len() as u32), &title, |area| {
        let areas = area.split_evenly((charts.len(), 1));
        charts.iter().zip(areas).try_for_each(|(chart, area)| chart.draw(&area))
    })
}

impl Chart {
    fn draw(&self, area: &Area<'_>) -> Drawn {
        let top = 1.1 * self.bars.iter().map(|bar| bar.height[1]).fold(1.0, f64::max);
        let mut chart =
            frame(area).build_cartesian_2d(-0.6..self.bars.len() as f64 - 0.4, 0.0..top)?;
        let label = |x: &f64| {
            let bar = self.bars.get(*x as usize).filter(|_| x.fract() == 0.0);
            bar.map_or(String::new(), |bar| bar.label.clone())
        };
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh().max_light_lines(0).bold_line_style(GRID);
        mesh.label_style((FONT, 17)).axis_desc_style((FONT, 19));
        mesh.x_labels(self.bars.len().min(16) + 1)
            .x_label_formatter(&label)
            .y_label_formatter(&tick);
        mesh.x_desc(&self.x_title).y_desc(self.y_title).draw()?;
        let placed = || self.bars.iter().enumerate().map(|(x, bar)| (x as f64, bar));
        let block = |x: f64, [from, to]: [f64; 2], opacity| {
            Rectangle::new([(x - 0.4, from), (x + 0.4, to)], COLOURS[0].mix(opacity).filled())
        };
        chart.draw_series(placed().map(|(x, bar)| block(x, [0.0, bar.height[0]], 1.0)))?;
        let uncertain = placed().filter(|(_, bar)| bar.height[1] - bar.height[0] > top / 1000.0);
        chart.draw_series(uncertain.map(|(x, bar)| block(x, bar.height, 0.3)))?;
        let above = TextStyle::from((FONT, 15)).pos(Pos::new(HPos::Center, VPos::Bottom));
        for (x, bar) in placed() {
            // Two bounds on one line would run into the next bar's.
            let text = bar.text.replace(" to ", " to\n");
            chart.draw_series(text.lines().rev().zip(0..).map(|(line, row)| {
                EmptyElement::at((x, bar.height[1]))
                    + Text::new(line.to_owned(), (0, -4 - 14 * row), above.clone())
            }))?;
        }
        Ok(())
    }
}
