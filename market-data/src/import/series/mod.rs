//! One stock's days, from any layout, on their way through the [checks](super::checks).

pub(super) mod adjusted;
pub(super) mod traded;

use index_core::{Code, Decimal, NaiveDate};
use rust_decimal::prelude::FromPrimitive;

use super::checks::splits::Split;
use super::evidence::Evidence;
use crate::Error;

/// Yen without the noise of 32-bit floats. Tokyo's smallest tick is ¥0.1.
pub(super) fn tidy(yen: f64) -> Option<Decimal> {
    let on_tick = (yen - (yen * 10.0).round() / 10.0).abs() <= yen * 5e-6;
    Some(Decimal::from_f64(yen)?.round_dp(if on_tick { 1 } else { 4 }).normalize())
}

fn shown(yen: f64) -> String {
    tidy(yen).unwrap_or_default().to_string()
}

/// The refusal of a series that has several closes on a day.
fn crowded(evidence: &Evidence, subject: &str, day: NaiveDate) -> Error {
    evidence.input.error(
        format!("has several closes for {subject} on {day}"),
        "If its rows are minutes or hours, download daily bars. If they are of several stocks, name \
         the column of codes, as in `--map Symbol=code`. Otherwise keep one row a day.",
    )
}

/// Says where a split's marks were overruled. `marked` is the date of its first.
fn warn_of_marks(evidence: &mut Evidence, code: Code, marked: NaiveDate, split: &Split) {
    if split.date != marked {
        let concern =
            "A split is marked on another day than the closes step. The step's day was taken.";
        evidence.warn(concern, format!("{code} on {}, not {marked}", split.date));
    }
    for repeat in &split.repeats {
        let concern = "A split is marked twice within 14 days. It was taken as one.";
        evidence.warn(concern, format!("{code} on {marked} and {repeat}"));
    }
}
