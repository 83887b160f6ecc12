//! One stock's days, from any layout, on their way through the [checks](super::checks).

pub(super) mod adjusted;
mod repairs;
pub(super) mod traded;

use index_core::{Code, Decimal, NaiveDate, Text, text};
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
        text!("has several closes for {subject} on {day}", "{subject} の{day}の終値が複数あります"),
        Text::fixed(
            "If its rows are minutes or hours, download daily bars. If they are of several stocks, \
             name the column of codes, as in `--map Symbol=code`. Otherwise keep one row a day.",
            "分足や時間足であれば、日足をダウンロードしてください。\
             複数の銘柄を含む場合は、`--map Symbol=code` のように銘柄コードの列を指定してください。\
             どちらでもなければ、1日1行にしてください。",
        ),
    )
}

/// Says where a split's marks were overruled. `marked` is the date of its first.
fn warn_of_marks(evidence: &mut Evidence, code: Code, marked: NaiveDate, split: &Split) {
    if split.date != marked {
        let concern = Text::fixed(
            "A split is marked on another day than the closes step. The step's day was taken.",
            "株式分割の記載された日と、終値が変わった日が違います。\
             終値が変わった日を採用しました。",
        );
        evidence.warn(
            concern,
            text!(
                "{code} on {date}, not {marked}",
                "{code}: {marked}ではなく{date}",
                date = split.date
            ),
        );
    }
    for repeat in &split.repeats {
        let concern = Text::fixed(
            "A split is marked twice within 14 days. It was taken as one.",
            "14日以内に株式分割が2回記載されています。1回の分割とみなしました。",
        );
        evidence.warn(
            concern,
            text!("{code} on {marked} and {repeat}", "{code}（{marked}と{repeat}）"),
        );
    }
}
