//! Draws the summary sheet.
//!
//! Excel does not fit a row to merged cells, so each row's height is worked out here. So are the
//! page breaks, which would otherwise cut through a chart.

use index_core::{Language, Text};
use itertools::Itertools;
use rust_xlsxwriter::{
    Format, FormatAlign, FormatBorder, FormatUnderline, Url, Worksheet, XlsxError,
};

use super::chart;
use super::content::{Chart, Grid, Line, Tone, Value};
use crate::output::style::{self, LINE, Sizes, TALLEST_ROW, lines, room_for};

const COLUMNS: usize = 8;
/// The first column's least and greatest width, and the others' least, in digits.
const LABEL_WIDTH: usize = 30;
const WIDEST_LABEL: usize = 42;
const FIGURE_WIDTH: usize = 13;
/// Heights, in pixels.
const PADDING: u32 = 4;
const GAP: u32 = 12;
/// The height of a printed page over its width, less a little for the printers that differ.
const PAGE_SHAPE: f64 = 1.34;
const GREY: u32 = 0x59_5959;
const RULE: u32 = 0xD9_D9D9;

struct Summary<'a> {
    sheet: &'a mut Worksheet,
    language: Language,
    widths: [usize; COLUMNS],
    /// Each finished row's height.
    heights: Vec<u32>,
    /// The first row of each section, which a printed page keeps whole if it can.
    sections: Vec<usize>,
    /// The column of the charts' sheet in which the next chart's data start.
    data_column: u16,
}

/// A cell, or several that are merged.
struct Entry {
    value: Value,
    format: Format,
    columns: usize,
    /// Its font's size over the usual one, in tenths.
    scale: usize,
}

pub(super) fn write(
    sheet: &mut Worksheet,
    lines: &[&Line],
    language: Language,
) -> Result<(), XlsxError> {
    let widths = widths(lines, language);
    for (&width, column) in widths.iter().zip(0..) {
        sheet.set_column_width(column, width as f64)?;
    }
    style::set_up_printing(sheet.set_screen_gridlines(false));
    let mut summary =
        Summary { sheet, language, widths, heights: Vec::new(), sections: vec![0], data_column: 0 };
    for line in lines {
        summary.line(line)?;
    }
    let page = (f64::from(summary.pixels_across()) * PAGE_SHAPE) as u32;
    summary.sheet.set_page_breaks(&page_breaks(&summary.heights, &summary.sections, page))?;
    summary.sheet.set_print_area(0, 0, summary.row() - 1, COLUMNS as u16 - 1)?;
    Ok(())
}

/// The first row of each printed page but the first. Only a section that is taller than a page is cut.
fn page_breaks(heights: &[u32], sections: &[usize], page: u32) -> Vec<u32> {
    let mut breaks = Vec::new();
    let mut used = 0;
    for (first, end) in sections.iter().copied().chain([heights.len()]).tuple_windows() {
        let whole: u32 = heights[first..end].iter().sum();
        for (row, &height) in (first..end).zip(&heights[first..end]) {
            let needed = match whole {
                _ if row > first => height,
                whole if whole <= page => whole,
                _ => page / 4,
            };
            if used > 0 && used + needed > page {
                breaks.push(row as u32);
                used = 0;
            }
            used += height;
        }
    }
    breaks
}

fn widths(lines: &[&Line], language: Language) -> [usize; COLUMNS] {
    let mut widths = [FIGURE_WIDTH; COLUMNS];
    widths[0] = LABEL_WIDTH;
    for line in lines {
        let Line::Grid(grid) = line else { continue };
        for (width, column) in widths.iter_mut().zip(0..grid.headers.len()) {
            for row in &grid.rows {
                let needed = match &row[column] {
                    value @ Value::Number(_, shown) => grid.sizes(column, value).width(*shown),
                    Value::Text(label) if column == 0 => {
                        WIDEST_LABEL.min(room_for(label.in_language(language)))
                    }
                    Value::Sheet(name) => room_for(name),
                    _ => 0,
                };
                *width = needed.max(*width);
            }
        }
    }
    widths
}

impl Summary<'_> {
    fn line(&mut self, line: &Line) -> Result<(), XlsxError> {
        let plain = style::plain(self.language).set_text_wrap().set_align(FormatAlign::Left);
        let across = |text: &Text, format, scale| {
            [Entry { value: text.clone().into(), format, columns: COLUMNS, scale }]
        };
        let heavy = plain.clone().set_bold().set_font_color(style::DARK);
        match line {
            Line::Title(text) => self.put(&across(text, heavy.set_font_size(16), 17)),
            Line::Heading(text) => {
                self.start_section()?;
                self.put(&across(text, heavy.set_font_size(12), 12))
            }
            Line::Paragraph(tone, text) => {
                let format = match tone {
                    Tone::Plain => plain,
                    Tone::Notice => plain.set_background_color(0xFF_F4CE),
                    Tone::Strong => plain.set_bold(),
                    Tone::Indented => plain.set_indent(1),
                    Tone::Aside => plain.set_font_color(GREY),
                };
                self.put(&across(text, format, 10))
            }
            Line::Fact(label, value) => {
                let label = Entry::new(label.clone().into(), plain.clone().set_font_color(GREY), 1);
                let format = value.format(plain, Sizes::default());
                self.put(&[label, Entry::new(value.clone(), format, COLUMNS - 1)])
            }
            Line::Grid(grid) => self.grid(grid),
            Line::Chart(chart) => self.chart(chart),
        }
    }

    /// A last column of words takes the rest of the sheet's width.
    fn grid(&mut self, grid: &Grid) -> Result<(), XlsxError> {
        let count = grid.headers.len();
        let place = |column: usize, format: Format| {
            let is_words = grid.rows.iter().any(|row| matches!(row[column], Value::Text(_)));
            let format = format.set_text_wrap();
            match column {
                0 => (format.set_align(FormatAlign::Left), 1),
                _ if is_words && column + 1 == count => (
                    format.set_align(FormatAlign::Left).set_indent(1),
                    COLUMNS.saturating_sub(column).max(1),
                ),
                _ => (format.set_align(FormatAlign::Right), 1),
            }
        };
        let mut entries = Vec::new();
        for (column, header) in grid.headers.iter().enumerate() {
            let (format, columns) = place(column, style::header(self.language));
            entries.push(Entry::new(header.clone().into(), format, columns));
        }
        self.put(&entries)?;
        let ruled = style::plain(self.language)
            .set_border_bottom(FormatBorder::Thin)
            .set_border_bottom_color(RULE);
        for row in &grid.rows {
            entries.clear();
            for (column, value) in row.iter().enumerate() {
                let (format, columns) = place(column, ruled.clone());
                let format = value.format(format, grid.sizes(column, value));
                entries.push(Entry::new(value.clone(), format, columns));
            }
            self.put(&entries)?;
        }
        Ok(())
    }

    fn chart(&mut self, chart: &Chart) -> Result<(), XlsxError> {
        let rows = chart::height(chart).div_ceil(LINE);
        let mut drawn = chart::draw(chart, self.data_column, self.language);
        drawn.set_width(self.pixels_across() - PADDING).set_height(rows * LINE - PADDING);
        self.data_column += chart::columns(chart);
        self.start_section()?;
        self.sheet.insert_chart_with_offset(self.row(), 0, &drawn, 1, PADDING / 2)?;
        (0..rows).try_for_each(|_| self.skip(LINE))
    }

    /// Writes a row that is tall enough for its words.
    fn put(&mut self, entries: &[Entry]) -> Result<(), XlsxError> {
        let row = self.row();
        let mut first = 0;
        let mut height = LINE;
        for Entry { value, format, columns, scale } in entries {
            let last = first + columns - 1;
            if last > first {
                self.sheet.merge_range(row, first as u16, row, last as u16, "", format)?;
            }
            value.write(self.sheet, (row, first as u16), format, self.language)?;
            if let Value::Text(text) = value {
                let room: usize = self.widths.iter().take(last + 1).skip(first).sum();
                let lines = lines(text.in_language(self.language), room * 10 / scale);
                height = height.max(LINE * (lines * scale) as u32 / 10);
            }
            first = last + 1;
        }
        self.skip(TALLEST_ROW.min(height + PADDING))
    }

    /// Ends the row, at this height.
    fn skip(&mut self, height: u32) -> Result<(), XlsxError> {
        self.sheet.set_row_height_pixels(self.row(), height)?;
        self.heights.push(height);
        Ok(())
    }

    fn start_section(&mut self) -> Result<(), XlsxError> {
        self.skip(GAP)?;
        self.sections.push(self.heights.len());
        Ok(())
    }

    /// The row that is being written.
    fn row(&self) -> u32 {
        self.heights.len() as u32
    }

    fn pixels_across(&self) -> u32 {
        self.widths.iter().map(|&width| 7 * width as u32 + 5).sum()
    }
}

impl Entry {
    fn new(value: Value, format: Format, columns: usize) -> Self {
        Self { value, format, columns, scale: 10 }
    }
}

impl Grid {
    /// The sizes of a column's numbers that are of the same kind as `value`.
    pub(super) fn sizes(&self, column: usize, value: &Value) -> Sizes {
        let mut sizes = Sizes::default();
        for row in &self.rows {
            if let (Value::Number(number, shown), Value::Number(_, kind)) = (&row[column], value)
                && shown == kind
            {
                sizes.add(*number);
            }
        }
        sizes
    }
}

impl Value {
    pub(super) fn format(&self, format: Format, sizes: Sizes) -> Format {
        match self {
            Self::Unknown | Self::Text(_) => format.set_num_format(style::TEXT),
            Self::Sheet(_) => {
                format.set_font_color(0x05_63C1).set_underline(FormatUnderline::Single)
            }
            Self::Date(_) => format.set_num_format(style::DATE),
            Self::Number(_, shown) => format.set_num_format(sizes.code(*shown)),
        }
    }

    pub(super) fn write(
        &self,
        sheet: &mut Worksheet,
        (row, column): (u32, u16),
        format: &Format,
        language: Language,
    ) -> Result<(), XlsxError> {
        match self {
            Self::Unknown => sheet.write_string_with_format(row, column, "-", format),
            Self::Text(text) => {
                sheet.write_string_with_format(row, column, text.in_language(language), format)
            }
            Self::Sheet(name) => {
                let link = Url::new(format!("internal:'{name}'!A1")).set_text(name);
                sheet.write_url_with_format(row, column, link, format)
            }
            Self::Date(date) => sheet.write_datetime_with_format(row, column, date, format),
            Self::Number(number, _) => sheet.write_number_with_format(row, column, *number, format),
        }
        .map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_breaks_before_a_section_unless_no_page_could_hold_it() {
        assert_eq!(page_breaks(&[30; 5], &[0, 2], 100), [2]);
        assert_eq!(page_breaks(&[30; 7], &[0, 2], 100), [3, 6]);
    }
}
