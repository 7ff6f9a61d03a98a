//! The page, the frame and the colours that all drawings share.

use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use crate::ui::report::NOT_A_SECURITY_LEVEL;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less their pale yellow.
pub const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
pub const GRID: RGBColor = RGBColor(228, 228, 228);
pub const FONT: &str = "sans-serif";

/// A white page with a title above what `draw` draws, and the caveat below.
pub fn figure(
    size: (u32, u32),
    title: &str,
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Drawn<String> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let centred =
            |points| TextStyle::from((FONT, points)).pos(Pos::new(HPos::Center, VPos::Center));
        let (middle, bottom) = (size.0 as i32 / 2, size.1 as i32);
        page.draw_text(&typeset(title), &centred(22), (middle, 24))?;
        let grey = centred(14).color(&RGBColor(90, 90, 90));
        page.draw_text(NOT_A_SECURITY_LEVEL, &grey, (middle, bottom - 14))?;
        draw(&page.margin(40, 24, 0, 0))?;
        page.present()?;
    }
    Ok(svg)
}

pub fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(12).x_label_area_size(48).y_label_area_size(72);
    builder
}

pub fn tick(value: &f64) -> String {
    // Adding zero turns −0 into 0.
    format!("{}", (value * 1e4).round() / 1e4 + 0.0)
}

pub fn typeset(text: &str) -> String {
    text.replace("min-delay=", "delay ≥ ").replace("tau", "τ").replace('=', " = ")
}
