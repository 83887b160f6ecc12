//! One stock's or one index's days, adjusted for splits, perhaps under a row with its name.

use super::has_codes;
use super::series::{self, Adjusted, Day};
use crate::Error;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: "per-stock adjusted prices",
    header: "Date,Time,Open,High,Low,Close,Volume,OI",
    authority: Authority::Vendor,
    recognise: |sheet| {
        has_headers(sheet, &["Date|timestamp|日付|年月日", "Close|終値"]) && !has_codes(sheet)
    },
    read,
};

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let days = input.rows_under(&series::header(input, &series::COLUMNS)?, Day::read)?;
    series::hand_over_named(input, days, Adjusted::SplitsOnly, evidence)
}
