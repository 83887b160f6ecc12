//! KABU+'s `japan-all-stock-data.csv`: listed shares and forecasts, on a day that it does not give.

use index_core::facts::ShareCount;
use index_core::{Decimal, Text};

use super::KABUPLUS_CODE;
use super::kabuplus_prices::index_number;
use crate::Error;
use crate::column::{Column, Kind};
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::checked::not_negative;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("KABU+ shares and forecasts", "KABU+ の株式数と予想配当"),
    header: "SC,名称,市場,業種,時価総額（百万円）,発行済株式数,配当利回り（予想）,1株配当（予想）",
    authority: Authority::KabuPlus,
    recognise: |sheet| has_headers(sheet, &["SC", "発行済株式数|1株配当（予想）"]),
    read,
};

const COLUMNS: &[Column] = &[
    KABUPLUS_CODE,
    Column::optional("発行済株式数", Kind::Number, ""),
    Column::optional("1株配当（予想）", Kind::Number, "1株配当"),
];

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let date = input.date()?;
    let rows = input.rows(COLUMNS, |row| {
        let code = row.get(0);
        let shares = not_negative(row, 1);
        let annual = not_negative(row, 2);
        Some((code.filter(|&code| index_number(code).is_none())?, shares, annual))
    })?;
    evidence.assume(Text::fixed(
        "A KABU+ forecast is for the fiscal year after the latest results.",
        "KABU+ の予想配当は、直近の決算の翌期のものとしました。",
    ));
    for (code, shares, annual) in rows {
        if shares.is_some_and(|shares| shares > Decimal::ZERO) {
            let mut count = ShareCount::new(code, date);
            count.listed_shares = shares;
            evidence.shares(count);
        }
        if let Some(annual) = annual {
            evidence.current_forecast(code, date, annual);
        }
    }
    Ok(())
}
