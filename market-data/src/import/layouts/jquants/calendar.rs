//! `/markets/calendar`.

use index_core::Text;

use crate::Error;
use crate::column::{Column, DATE, Kind};
use crate::complaint::Complaint;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("J-Quants calendar", "J-Quants の取引カレンダー"),
    header: "Date,HolDiv",
    authority: Authority::JQuants,
    recognise: |sheet| has_headers(sheet, &["Date", "HolDiv|HolidayDivision"]),
    read,
};

const COLUMNS: &[Column] = &[DATE, Column::required("HolDiv", Kind::Number, "HolidayDivision")];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let days = input.rows(COLUMNS, |row| {
        let date = row.get(0);
        let kind = row.get::<u32>(1)?;
        if kind > 3 {
            row.refuse(
                1,
                Complaint::fixed(
                    &["is not a kind of day", "休日区分の値ではありません"],
                    &[
                        "Use 1 or 2 if open, 0 or 3 if closed.",
                        "営業日は 1 か 2、休業日は 0 か 3 としてください。",
                    ],
                ),
            );
        }
        Some((date?, matches!(kind, 1 | 2)))
    })?;
    days.into_iter().for_each(|(date, open)| evidence.calendar_day(date, open));
    Ok(())
}
