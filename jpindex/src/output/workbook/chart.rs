//! The summary's charts, and the sheet that has their data side by side.

use index_core::Language;
use itertools::Itertools;
use rust_xlsxwriter::{
    Chart as Drawn, ChartAxis, ChartAxisDateUnitType, ChartAxisLabelPosition, ChartFont,
    ChartFormat, ChartLegendPosition, ChartLine, ChartSolidFill, ChartType, FormatAlign, Worksheet,
    XlsxError,
};

use super::CHART_DATA;
use super::content::{Chart, ChartKind, Value};
use crate::output::style::{self, Sizes};

/// Okabe and Ito's colours, which most colour-blind readers can tell apart.
const COLOURS: [u32; 7] =
    [0x00_72B2, 0xE6_9F00, 0x00_9E73, 0xCC_79A7, 0x56_B4E9, 0xD5_5E00, 0x00_0000];
const RULE: u32 = 0xD9_D9D9;
/// The row of the data's headers. Their chart's title is above it.
const HEADER_ROW: u32 = 1;

/// In pixels.
pub(super) fn height(chart: &Chart) -> u32 {
    match chart.kind {
        ChartKind::Lines => 380,
        ChartKind::Columns => 300,
        ChartKind::Bars => 120 + 22 * chart.data.rows.len() as u32,
    }
}

/// The columns that its data take, with an empty one after them.
pub(super) fn columns(chart: &Chart) -> u16 {
    chart.data.headers.len() as u16 + 1
}

pub(super) fn write_data(
    sheet: &mut Worksheet,
    charts: &[&Chart],
    language: Language,
) -> Result<(), XlsxError> {
    let plain = style::plain(language);
    let header = style::header(language).set_text_wrap();
    let mut first = 0;
    for chart in charts {
        let title = chart.title.in_language(language);
        sheet.write_string_with_format(0, first, title, &plain.clone().set_bold())?;
        for (at, name) in chart.data.headers.iter().enumerate() {
            let column = first + at as u16;
            let align = if at == 0 { FormatAlign::Left } else { FormatAlign::Right };
            sheet.set_column_width(column, if at == 0 { 30 } else { 18 })?;
            Value::Text(name.clone()).write(
                sheet,
                (HEADER_ROW, column),
                &header.clone().set_align(align),
                language,
            )?;
            // A gap stays empty, as a chart would draw a dash as zero.
            let values = chart.data.rows.iter().map(|row| &row[at]).zip(HEADER_ROW + 1..);
            for (value, row) in values.filter(|(value, _)| !matches!(value, Value::Unknown)) {
                let format = value.format(plain.clone().set_align(align), Sizes::default());
                value.write(sheet, (row, column), &format, language)?;
            }
        }
        first += columns(chart);
    }
    style::set_up_printing(sheet);
    sheet.set_freeze_panes(HEADER_ROW + 1, 0)?.set_repeat_rows(0, HEADER_ROW)?;
    Ok(())
}

/// `first` is the column in which its data start.
pub(super) fn draw(chart: &Chart, first: u16, language: Language) -> Drawn {
    let sheet = CHART_DATA.in_language(language).to_owned();
    let last_row = HEADER_ROW + chart.data.rows.len() as u32;
    let range = |column| (sheet.as_str(), HEADER_ROW + 1, column, last_row, column);
    let mut drawn = Drawn::new(match chart.kind {
        ChartKind::Lines => ChartType::Line,
        ChartKind::Bars => ChartType::Bar,
        ChartKind::Columns => ChartType::Column,
    });
    let series_count = chart.data.headers.len() - 1;
    for (column, &colour) in (first + 1..).zip(COLOURS.iter().cycle()).take(series_count) {
        let series = drawn.add_series();
        series.set_name((sheet.as_str(), HEADER_ROW, column));
        series.set_categories(range(first)).set_values(range(column));
        match chart.kind {
            ChartKind::Lines => {
                series.set_format(ChartLine::new().set_color(colour).set_width(1.25))
            }
            _ => series.set_format(ChartSolidFill::new().set_color(colour)).set_gap(60),
        };
    }

    let title = chart.title.in_language(language);
    let mut font = ChartFont::new();
    font.set_name(style::font(language)).set_size(9);
    drawn
        .title()
        .set_name(title)
        .set_font(font.clone().set_size(12).set_bold().set_color(style::DARK));
    drawn.set_alt_text(title);
    drawn.chart_area().set_format(ChartFormat::new().set_border(ChartLine::new().set_color(RULE)));
    drawn.legend().set_position(ChartLegendPosition::Bottom).set_font(&font);
    if series_count == 1 && chart.kind != ChartKind::Lines {
        drawn.legend().set_hidden();
    }
    let (labels, values) = match chart.kind {
        ChartKind::Bars => (Drawn::y_axis as Axis, Drawn::x_axis as Axis),
        _ => (Drawn::x_axis as Axis, Drawn::y_axis as Axis),
    };
    set_up_labels(labels(&mut drawn).set_font(&font), chart);
    set_up_values(values(&mut drawn).set_font(&font), chart);
    drawn
}

type Axis = fn(&mut Drawn) -> &mut ChartAxis;

fn set_up_labels(axis: &mut ChartAxis, chart: &Chart) {
    axis.set_label_position(ChartAxisLabelPosition::Low);
    let days = chart.data.rows.len();
    match chart.kind {
        ChartKind::Bars => axis.set_reverse().set_label_interval(1),
        ChartKind::Columns => axis.set_text_axis(true),
        ChartKind::Lines if days > 120 => {
            // About 20 business days make a month.
            let months = [1, 2, 3, 6, 12, 24].into_iter().find(|months| days / (20 * months) < 13);
            axis.set_date_axis(true).set_num_format("yyyy-mm");
            axis.set_major_unit_date_type(ChartAxisDateUnitType::Months);
            axis.set_major_unit(months.unwrap_or(60) as u32)
        }
        ChartKind::Lines => {
            axis.set_date_axis(true).set_num_format(style::DATE);
            axis.set_major_unit_date_type(ChartAxisDateUnitType::Days);
            axis.set_major_unit((days / 5).max(1) as u32)
        }
    };
}

fn set_up_values(axis: &mut ChartAxis, chart: &Chart) {
    let numbers = chart.data.rows.iter().flatten().filter_map(|value| match value {
        Value::Number(number, shown) => Some((*number, shown.is_percentage())),
        _ => None,
    });
    let is_percentage = numbers.clone().any(|(_, is_percentage)| is_percentage);
    let (low, high) = numbers.map(|(number, _)| number).minmax().into_option().unwrap_or_default();
    let size = low.abs().max(high.abs());
    axis.set_major_gridlines_line(ChartLine::new().set_color(RULE));
    axis.set_num_format(match is_percentage {
        true if size < 0.01 => "0.00%",
        true => "0.0%",
        false if size < 1000.0 => "General",
        false => "#,##0",
    });
    if chart.kind == ChartKind::Lines {
        axis.set_min((low / 10.0).floor() * 10.0);
    } else if low >= 0.0 {
        // Excel may start the axis above zero, and a bar's length then misleads.
        axis.set_min(0.0);
    }
}
