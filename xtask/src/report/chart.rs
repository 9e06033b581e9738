//! Charts of lines and points. They have no background, and every colour has a contrast of at least
//! 3 against both white and a dark theme's near-black.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Scale};

pub(super) const INK: RGBColor = RGBColor(0x7a, 0x81, 0x8b);
pub(super) const BLUE: RGBColor = RGBColor(0x2f, 0x7d, 0xe8);
pub(super) const ORANGE: RGBColor = RGBColor(0xd9, 0x6c, 0x0a);
pub(super) const GREEN: RGBColor = RGBColor(0x1a, 0x9c, 0x6e);
pub(super) const PURPLE: RGBColor = RGBColor(0xb0, 0x5c, 0xd6);

pub(super) const WIDTH: u32 = 860;
const PLOT_HEIGHT: u32 = 420;
const LEGEND_ROW: u32 = 22;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// How a series is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashes,
    /// A line through dots.
    Dots,
    /// A line through rings.
    Rings,
    /// A line through triangles.
    Triangles,
    LoneRings,
    LoneCrosses,
    /// The points pair up as the edges of vertical bands.
    Bands,
}

#[derive(Clone)]
pub(super) struct Series {
    pub(super) label: String,
    pub(super) colour: RGBColor,
    pub(super) mark: Mark,
    pub(super) points: Vec<(f64, f64)>,
}

impl Series {
    pub(super) fn new(
        label: impl Into<String>,
        colour: RGBColor,
        mark: Mark,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self { label: label.into(), colour, mark, points: points.into_iter().collect() }
    }

    /// Draws at these pixels. Bands span `rows`.
    fn draw(&self, area: &Area<'_>, pixels: &[(i32, i32)], rows: Range<i32>) -> Result<()> {
        let (stroke, fill) = (self.colour.stroke_width(2), self.colour.filled());
        match self.mark {
            Mark::LoneRings | Mark::LoneCrosses => {}
            Mark::Bands => {
                for &[(left, _), (right, _)] in pixels.as_chunks().0 {
                    let corners = [(left, rows.start), (right, rows.end)];
                    area.draw(&Rectangle::new(corners, self.colour.mix(0.35).filled()))?;
                }
            }
            Mark::Dashes => area.draw(&DashedPathElement::new(pixels.to_vec(), 6, 5, stroke))?,
            _ => area.draw(&PathElement::new(pixels, stroke))?,
        }
        for &pixel in pixels {
            match self.mark {
                Mark::Dots => area.draw(&Circle::new(pixel, 4, fill))?,
                Mark::Rings | Mark::LoneRings => area.draw(&Circle::new(pixel, 4, stroke))?,
                Mark::Triangles => area.draw(&TriangleMarker::new(pixel, 6, fill))?,
                Mark::LoneCrosses => area.draw(&Cross::new(pixel, 4, stroke))?,
                Mark::Line | Mark::Dashes | Mark::Bands => {}
            }
        }
        Ok(())
    }
}

pub(super) struct Panel {
    pub(super) title: String,
    pub(super) x: (&'static str, Scale),
    pub(super) y: (&'static str, Scale),
    pub(super) series: Vec<Series>,
}

impl Panel {
    fn draw(&self, root: &Area<'_>, area: &Area<'_>) -> Result<()> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let x = Axis::fit(self.x.1, points().map(|point| point.0));
        let y = Axis::fit(self.y.1, points().map(|point| point.1));
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, font(18, HPos::Left).pos(Pos::default()))
            .margin(10)
            .x_label_area_size(46)
            .y_label_area_size(if self.y.1 == Scale::Bytes { 84 } else { 62 })
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .bold_line_style(INK.mix(0.22))
            .axis_style(INK)
            .label_style(font(16, HPos::Center))
            .axis_desc_style(font(17, HPos::Center))
            .x_desc(self.x.0)
            .y_desc(self.y.0)
            .draw()?;
        let rows = chart.plotting_area().get_pixel_range().1;
        for series in &self.series {
            let mut pixels: Vec<_> = series.points.iter().map(|p| chart.backend_coord(p)).collect();
            if series.mark != Mark::Bands {
                pixels.dedup();
            }
            series.draw(root, &pixels, rows.clone())?;
        }
        Ok(())
    }
}

pub(super) fn font(size: u32, anchor: HPos) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK).pos(Pos::new(anchor, VPos::Center))
}

/// The SVG of whatever `draw` puts on a page of this height.
pub(super) fn page(height: u32, draw: impl FnOnce(&Area<'_>) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    let root = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
    draw(&root)?;
    root.present()?;
    drop(root);
    Ok(svg)
}

/// The panels side by side, over one legend in two columns.
pub(super) fn svg(panels: &[Panel]) -> Result<String> {
    let mut legend: Vec<&Series> = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        if !series.points.is_empty() && legend.iter().all(|seen| seen.label != series.label) {
            legend.push(series);
        }
    }
    let rows = legend.len().div_ceil(2);
    page(PLOT_HEIGHT + rows as u32 * LEGEND_ROW + 12, |root| {
        let areas = root.split_vertically(PLOT_HEIGHT).0.split_evenly((1, panels.len()));
        panels.iter().zip(&areas).try_for_each(|(panel, area)| panel.draw(root, area))?;
        for (index, series) in legend.iter().enumerate() {
            let x = 40 + (index / rows) as i32 * (WIDTH as i32 / 2 - 10);
            let y = (PLOT_HEIGHT + (index % rows) as u32 * LEGEND_ROW + 12) as i32;
            series.draw(root, &[(x, y), (x + 28, y)], y - 7..y + 7)?;
            root.draw_text(&series.label, &font(16, HPos::Left), (x + 40, y))?;
        }
        Ok(())
    })
}
