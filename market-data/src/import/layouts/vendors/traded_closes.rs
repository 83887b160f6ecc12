//! One stock's days as traded, beside an adjusted close, under a row with its code and name.

use index_core::{Code, Decimal, Price, Ratio, TradedValue};
use itertools::Itertools;
use rust_decimal::dec;

use super::has_codes;
use super::series::ESTIMATED_VALUE;
use crate::Error;
use crate::cell::{self, fold};
use crate::column::{Column, DATE, Kind};
use crate::header::Header;
use crate::import::authority::Authority;
use crate::import::evidence::{Bar, Evidence};
use crate::import::input::Input;
use crate::import::layouts::checked::not_negative;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: "per-stock prices as traded",
    header: "日付,始値,高値,安値,終値,出来高,終値調整値",
    authority: Authority::Vendor,
    recognise: |sheet| has_headers(sheet, &["終値", "終値調整値|調整後終値"]) && !has_codes(sheet),
    read,
};

const COLUMNS: &[Column] = &[
    DATE,
    Column::optional("終値", Kind::Number, ""),
    Column::optional("終値調整値", Kind::Number, "調整後終値"),
    Column::optional("出来高", Kind::Number, ""),
];

/// The most shares on the smaller side of a split, as in 21 for 20.
const SIMPLE: u32 = 20;

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let header = Header::find(input.sheet, COLUMNS)?;
    let code = code_in_title(input, &header).map_or_else(|| input.code(), Ok)?;
    let mut rows = input.rows_under(&header, |row| {
        let (date, close, adjusted) = (row.get(0), row.get::<Price>(1), row.get::<Price>(2));
        let value =
            close.zip(not_negative(row, 3)).map(|(it, volume)| it.yen().saturating_mul(volume));
        Some((
            Bar { date: date?, code, close, traded_value: value.and_then(TradedValue::new) },
            adjusted,
        ))
    })?;
    rows.sort_by_key(|(bar, _)| bar.date);
    if header.has(3) {
        evidence.assume(ESTIMATED_VALUE);
    }
    let both = rows.iter().filter_map(|&(bar, it)| Some((bar.date, bar.close?.yen(), it?.yen())));
    for ((_, last, last_adjusted), (date, close, adjusted)) in both.tuple_windows() {
        let Some(step) = (last / last_adjusted).checked_div(close / adjusted) else { continue };
        // An adjusted close may be rounded to the yen.
        let error = dec!(0.5) / last_adjusted + dec!(0.5) / adjusted;
        // Joined downloads step too, but there it is the adjusted close that jumps.
        let leap = |a: Decimal, b: Decimal| a.max(b) / a.min(b);
        let is_seam = leap(last_adjusted, adjusted) > leap(last, close).max(dec!(1.4));
        if (step - Decimal::ONE).abs() <= error || is_seam {
            continue;
        }
        match simplest_ratio(step, error) {
            Some(ratio) => {
                evidence.assume("A step between a close and its adjusted close is a split.");
                evidence.split(code, date, ratio);
            }
            None => evidence.warn(
                "An adjusted close steps by no simple ratio. Add the split or rights to `events`.",
                format!("{code} on {date}: by {}", step.round_dp(4)),
            ),
        }
    }
    rows.into_iter().for_each(|(bar, _)| evidence.price(bar));
    Ok(())
}

fn code_in_title(input: &Input, header: &Header) -> Option<Code> {
    input.sheet.head[..header.row].iter().find_map(|title| {
        let title = fold(title.cells.first()?);
        let word = title.split_whitespace().next()?;
        let is_code = matches!(word.len(), 4 | 5) && word.starts_with(|c: char| c.is_ascii_digit());
        cell::code(word).filter(|_| is_code)
    })
}

/// The ratio with the fewest shares that is within the fraction `error` of `step`.
fn simplest_ratio(step: Decimal, error: Decimal) -> Option<Ratio> {
    let larger = step.max(Decimal::ONE.checked_div(step)?);
    (1..=SIMPLE).map(Decimal::from).find_map(|few| {
        let exact = larger.checked_mul(few)?;
        let many = exact.round();
        let (new, old) = if step > Decimal::ONE { (many, few) } else { (few, many) };
        Ratio::new(new, old).filter(|_| many != few && (many - exact).abs() / exact <= error)
    })
}
