//! The Cabinet Office's `syukujitsu.csv`. It lacks the exchange's own closures, so it opens no day.

use std::ops::RangeInclusive;

use chrono::Datelike;
use index_core::{Calendar, NaiveDate, Text};

use crate::Error;
use crate::column::{Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("Cabinet Office holidays", "内閣府の祝日一覧"),
    header: "国民の祝日・休日月日,国民の祝日・休日名称",
    authority: Authority::Provider,
    recognise: |sheet| {
        has_headers(sheet, &["国民の祝日・休日月日|国民の祝日・休日名称|国民の祝日月日"])
    },
    read,
};

const COLUMNS: &[Column] =
    &[Column::required("国民の祝日・休日月日", Kind::Date, "国民の祝日月日|日付|date")];

/// Holidays were moved for the Olympic Games, and an old download has them on their usual days.
const MOVED_YEARS: RangeInclusive<i32> = 2020..=2021;

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let days = input.rows(COLUMNS, |row| row.get::<NaiveDate>(0))?;
    let calendar = Calendar::tokyo();
    for day in days.into_iter().filter(|day| Calendar::RANGE.contains(day)) {
        if MOVED_YEARS.contains(&day.year()) && calendar.is_open(day) {
            evidence.warn(
                Text::fixed(
                    "A list has holidays that were later moved. Those days stay open. Download it \
                     again.",
                    "後に移動された祝日が一覧に残っています。その日は営業日のままとしました。\
                     ダウンロードし直してください。",
                ),
                Text::of(format_args!("{}: {day}", input.file_name())),
            );
        } else {
            evidence.calendar_day(day, false);
        }
    }
    Ok(())
}
