//! A grid of success rates. Lines would not do: most of them lie on top of each other.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::chart::{Area, BLUE, INK, ORANGE, WIDTH, font, page};

const ROW: i32 = 20;
const LEFT: i32 = 270;
/// Above a block's rows stands its title, and below them its axis.
const HEAD: i32 = 32;
const FOOT: i32 = 28;

/// Rows that share a scheme and its budget.
pub(super) struct Block {
    pub(super) title: String,
    pub(super) columns: Vec<String>,
    /// How many of the columns are within the budget.
    pub(super) within_budget: usize,
    /// A label, and a rate from 0 to 1 for each column.
    pub(super) rows: Vec<(String, Vec<f64>)>,
}

impl Block {
    fn height(&self) -> i32 {
        HEAD + self.rows.len() as i32 * ROW + FOOT
    }

    fn draw(&self, root: &Area<'_>, top: i32) -> Result<()> {
        let width = (WIDTH as i32 - LEFT - 10) / self.columns.len() as i32;
        let x = |column: usize| LEFT + column as i32 * width;
        let y = |row: usize| top + HEAD + row as i32 * ROW;
        let (centred, bottom) = (font(16, HPos::Center), y(self.rows.len()));
        root.draw_text(&self.title, &font(17, HPos::Left), (10, y(0) - 16))?;
        for (row, (label, rates)) in self.rows.iter().enumerate() {
            root.draw_text(label, &font(16, HPos::Right), (LEFT - 8, y(row) + ROW / 2))?;
            for (column, &rate) in rates.iter().enumerate() {
                let corners = [(x(column) + 2, y(row) + 1), (x(column + 1) - 2, y(row + 1) - 1)];
                root.draw(&Rectangle::new(corners, shade(rate).filled()))?;
                let centre = (x(column) + width / 2, y(row) + ROW / 2 + 1);
                root.draw_text(&format!("{:.0}", 100.0 * rate), &centred.color(&WHITE), centre)?;
            }
        }
        for (column, label) in self.columns.iter().enumerate() {
            root.draw_text(label, &centred, (x(column) + width / 2, bottom + 13))?;
        }
        let edge = x(self.within_budget);
        root.draw(&PathElement::new(
            [(edge, y(0) - 22), (edge, bottom + 22)],
            INK.stroke_width(2),
        ))?;
        Ok(root.draw_text("past the budget →", &font(16, HPos::Left), (edge + 8, y(0) - 14))?)
    }
}

fn shade(rate: f64) -> RGBColor {
    let mix = |low: u8, high: u8| (f64::from(low) * (1.0 - rate) + f64::from(high) * rate) as u8;
    RGBColor(mix(ORANGE.0, BLUE.0), mix(ORANGE.1, BLUE.1), mix(ORANGE.2, BLUE.2))
}

pub(super) fn svg(title: &str, x_label: &str, blocks: &[Block]) -> Result<String> {
    let height = blocks.iter().map(Block::height).sum::<i32>() + 64;
    page(height as u32, |root| {
        root.draw_text(title, &font(18, HPos::Center), (WIDTH as i32 / 2, 18))?;
        let mut top = 34;
        for block in blocks {
            block.draw(root, top)?;
            top += block.height();
        }
        Ok(root.draw_text(
            x_label,
            &font(17, HPos::Center),
            ((LEFT + WIDTH as i32) / 2, top + 12),
        )?)
    })
}
