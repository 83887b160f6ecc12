//! A vendor's days with their dividends and splits, and their way back to figures as traded.

use chrono::Datelike;
use index_core::facts::{Dividend, PublishedLevel};
use index_core::{Calendar, Code, Decimal, NaiveDate, Price, Ratio, Text, TradedValue, text};
use itertools::Itertools;
use rust_decimal::prelude::FromPrimitive;

use super::repairs::{self, case, float, trades};
use super::{crowded, shown, tidy};
use crate::Error;
use crate::import::checks::splits::{self, Leap};
use crate::import::checks::{Trade, days, ticks};
use crate::import::evidence::{Bar, Evidence};
use crate::import::{Closes, names};

/// One row. Vendors calculate in floats, so these are floats until they are tidied.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) struct VendorDay {
    pub(in crate::import) date: NaiveDate,
    pub(in crate::import) close: Option<f64>,
    /// The vendor's own adjusted close, where it gives both.
    pub(in crate::import) adjusted_close: Option<f64>,
    pub(in crate::import) volume: Option<f64>,
    pub(in crate::import) traded_value: Option<TradedValue>,
    /// 0 if there is none.
    pub(in crate::import) dividend: f64,
    pub(in crate::import) split: Option<Ratio>,
}

/// What a layout says of its closes.
#[derive(Clone, Copy)]
pub(in crate::import) struct Basis {
    pub(in crate::import) closes: Closes,
    /// Whether the file has a column of dividends, with which their adjustment can be undone.
    pub(in crate::import) lists_dividends: bool,
}

/// Whom a series is of.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::import) enum Subject {
    Stock(Code),
    Index(String),
}

impl Subject {
    /// The one that the flags or the file's name give, for a file that has no column for it.
    pub(in crate::import) fn of_file(
        evidence: &mut Evidence,
        days: &[VendorDay],
    ) -> Result<Self, Error> {
        let input = evidence.input;
        let years = days.iter().map(|day| day.date.year()).minmax().into_option();
        let years = years.map(|(first, last)| first..=last);
        let hints = input.hints;
        if let Some(named) = names::code(&input.source.name(), years.clone())
            && hints.code.map_or(hints.index.is_some(), |code| code != named)
        {
            let concern = Text::fixed(
                "A flag overruled the code in a file's name. If it was meant for other files, take \
                 this import back with --forget, and import them apart.",
                "ファイル名の銘柄コードよりもオプションの指定を優先しました。\
                 ほかのファイル向けの指定だった場合は、`--forget` で取り消してから、\
                 別々に取り込んでください。",
            );
            evidence.warn(
                concern,
                text!(
                    "{file}: {flags}",
                    "{file}: `{flags}`",
                    file = input.file_name(),
                    flags = hints.subject()
                ),
            );
        }
        let is_index = hints.index.is_some() && hints.code.is_none();
        if !is_index && let Some(code) = input.code(years) {
            return Ok(Self::Stock(code));
        }
        input.index_of_levels().map(Self::Index).map_err(|error| {
            if input.index().is_ok() {
                return error;
            }
            let remedy = Text::fixed(
                "Give --code for a stock, or start its name with the code, as in 7203.T.csv. For \
                 an index, give --index and any --variant. For a column of codes, give `--map \
                 NAME=code`.",
                "銘柄であれば、`--code` を指定するか、\
                 `7203.T.csv` のようにファイル名を銘柄コードで始めてください。\
                 指数であれば、`--index` と、必要なら `--variant` を指定してください。\
                 銘柄コードの列があれば、`--map NAME=code` を指定してください。",
            );
            input.error(
                Text::fixed(
                    "does not say which stock or index it is for",
                    "どの銘柄または指数のファイルか分かりません",
                ),
                remedy,
            )
        })
    }
}

pub(in crate::import) fn hand_over(
    subject: &Subject,
    days: Vec<VendorDay>,
    basis: Basis,
    evidence: &mut Evidence,
) -> Result<(), Error> {
    match subject {
        Subject::Stock(code) => {
            let days = in_order(days, &code.to_string(), evidence)?;
            stock(*code, days, basis, evidence)
        }
        Subject::Index(index) => {
            let days = in_order(days, index, evidence)?;
            let calendar = Calendar::tokyo();
            let variant = evidence.input.variant();
            // A vendor may fill in holidays. Their dates still show whether the bars are daily.
            days.iter().for_each(|day| evidence.note_date(day.date));
            for day in days.iter().filter(|day| calendar.is_open(day.date)) {
                let Some(level) = day.close.and_then(Decimal::from_f64) else { continue };
                evidence.level(PublishedLevel::new(
                    index.clone(),
                    variant,
                    day.date,
                    level.round_dp(2),
                ));
            }
            Ok(())
        }
    }
}

/// Oldest first, with the last row of a repeated day.
fn in_order(
    mut days: Vec<VendorDay>,
    subject: &str,
    evidence: &Evidence,
) -> Result<Vec<VendorDay>, Error> {
    days.sort_by_key(|day| day.date);
    days.dedup();
    let priced = days.iter().filter(|day| day.close.is_some()).map(|day| day.date);
    if let Some(day) = days::crowded_day(&priced.collect_vec()) {
        return Err(crowded(evidence, subject, day));
    }
    days.dedup_by(|later, kept| {
        let is_repeat = later.date == kept.date;
        if is_repeat {
            let dividend = if later.dividend > 0.0 { later.dividend } else { kept.dividend };
            let row = if later.close.is_some() { *later } else { *kept };
            *kept = VendorDay { dividend, split: later.split.or(kept.split), ..row };
        }
        is_repeat
    });
    Ok(days)
}

fn stock(
    code: Code,
    mut days: Vec<VendorDay>,
    basis: Basis,
    evidence: &mut Evidence,
) -> Result<(), Error> {
    let closes = evidence.input.hints.closes.unwrap_or(basis.closes);
    let is_restorable = closes != Closes::DividendAdjusted || basis.lists_dividends;
    if !is_restorable {
        evidence.warn(
            Text::fixed(
                "These closes are probably adjusted for dividends, and the file does not say by \
                 how much. Earlier prices are too low, and a total return counts dividends twice. \
                 Prefer J-Quants, or yfinance with auto_adjust=False. If they are not, give \
                 --closes.",
                "終値は配当調整後と思われますが、調整額がファイルにありません。\
                 過去の株価が低すぎ、配当込み指数では配当を二重に計上します。\
                 J-Quants を使うか、yfinance で `auto_adjust=False` を指定してください。\
                 配当調整後でなければ、`--closes` を指定してください。",
            ),
            Text::of(evidence.input.file_name()),
        );
    } else if closes == Closes::DividendAdjusted {
        repairs::undo_dividends(&mut days, evidence);
    }
    repairs::estimate_traded_values(&mut days, evidence);
    repairs::mark_steps_in_quotient(code, &mut days, closes, evidence);
    repairs::settle_splits(code, &mut days, closes, evidence);
    if closes == Closes::Traded {
        return as_traded(code, &days, evidence);
    }
    repairs::mend_dividends_on_split_days(code, &mut days, evidence);
    let restored = multiplied_back(code, &days, closes, evidence)?;
    if is_restorable && let Some(trade) = ticks::last_adjusted(&restored) {
        evidence.warn(
            Text::fixed(
                "Closes are still off Tokyo's ticks, so they are also adjusted for splits or \
                 dividends that the file does not list. A split is undone if `events` has it by \
                 the file's last day, or by --date. For dividends, download the history up to \
                 today, or with auto_adjust=False.",
                "調整を戻した後も終値が東証の呼値の単位に合わないため、\
                 ファイルにない株式分割か配当でも調整されています。\
                 株式分割は、ファイルの最終日か `--date` の日までの分が `events` にあれば戻します。\
                 配当の場合は、今日までの時系列をダウンロードするか、\
                 `auto_adjust=False` を指定してください。",
            ),
            text!(
                "{code} up to {date}, at {close}",
                "{code}（{date}まで、終値 {close}）",
                date = trade.date,
                close = shown(trade.close),
            ),
        );
    }
    Ok(())
}

fn out_of_range(code: Code, day: &VendorDay, evidence: &Evidence) -> Error {
    let problem = text!(
        "gives {code} a figure that is out of range on {date}",
        "{code} の{date}の数値が許容範囲を外れます",
        date = day.date
    );
    evidence.input.error(
        problem,
        Text::fixed(
            "Check its dividends and splits.",
            "その銘柄の配当と株式分割を確認してください。",
        ),
    )
}

fn as_traded(code: Code, days: &[VendorDay], evidence: &mut Evidence) -> Result<(), Error> {
    for day in days {
        let close = day.close.map(|yen| tidy(yen).and_then(Price::new));
        let close =
            close.map(|it| it.ok_or_else(|| out_of_range(code, day, evidence))).transpose()?;
        evidence.price(Bar::new(day.date, code, close, day.traded_value));
        if let Some(ratio) = day.split {
            evidence.split(code, day.date, ratio);
        }
        if day.dividend > 0.0 {
            let mut dividend = Dividend::new(code, day.date);
            dividend.actual = tidy(day.dividend);
            evidence.dividend(dividend, None);
        }
    }
    Ok(())
}

/// Warns of each move that trading cannot explain. Returns the days of those that look like a split.
fn unmarked_steps(code: Code, days: &[VendorDay], evidence: &mut Evidence) -> Vec<NaiveDate> {
    let mut like_splits = Vec::new();
    for leap in splits::leaps(&trades(days)) {
        match leap {
            Leap::Outlier(step) => evidence.warn(
                Text::fixed(
                    "Closes are far from those before and after them, beyond Tokyo's daily price \
                     limits. They were kept. Correct them, or remove their rows.",
                    "東証の制限値幅を超えて前後から外れた終値があり、そのまま残しました。\
                     修正するか、その行を削除してください。",
                ),
                case(code, step),
            ),
            Leap::LikeSplit(step) | Leap::Other(step) => evidence.warn(
                Text::fixed(
                    "Closes move beyond Tokyo's daily price limits, and the file marks no split. \
                     None was inferred. If there was one, check that `events` has it.",
                    "終値が東証の制限値幅を超えて動いていますが、ファイルに株式分割の記載はなく、\
                     推定もしていません。分割があった場合は、`events` にあるか確認してください。",
                ),
                case(code, step),
            ),
        }
        if let Leap::LikeSplit(step) = leap {
            like_splits.push(step.after.date);
        }
    }
    like_splits
}

/// Hands over the splits, and the closes and dividends with the day that they are adjusted to.
/// Returns the closes as they are once the file's own splits are undone.
fn multiplied_back(
    code: Code,
    days: &[VendorDay],
    closes: Closes,
    evidence: &mut Evidence,
) -> Result<Vec<Trade>, Error> {
    let Some(last) = days.last().map(|day| day.date) else { return Ok(Vec::new()) };
    let steps = unmarked_steps(code, days, evidence);
    let saved = evidence.input.hints.date;
    evidence.assume(match saved {
        Some(saved) => text!(
            "Adjusted prices were downloaded on {saved}, or on their last day if that is later.",
            "調整後の株価は、{saved}（データの最終日のほうが後なら、\
             その日）にダウンロードしたものとしました。",
        ),
        None => Text::fixed(
            "Adjusted prices were downloaded on their last day. If it was after a later split, \
             give --date.",
            "調整後の株価は、データの最終日にダウンロードしたものとしました。\
             その後の株式分割より後にダウンロードした場合は、`--date` を指定してください。",
        ),
    });
    let mut until = saved.map_or(last, |saved| saved.max(last));
    // The marked splits after the day, and those of them that are not after `until`.
    let mut later = 1.0;
    let mut pending = Decimal::ONE;
    let mut restored = Vec::new();
    for day in days.iter().rev() {
        let restated =
            |yen: f64, later: f64, pending: Decimal| tidy(yen * later)?.checked_div(pending);
        if let Some(yen) = day.close {
            let close = restated(yen, later, pending).and_then(Price::new);
            let close = close.ok_or_else(|| out_of_range(code, day, evidence))?;
            let bar = Bar::new(day.date, code, Some(close), day.traded_value);
            evidence.checked_price(bar, closes, Some(until));
            restored.push(Trade { date: day.date, close: yen * later });
        }
        if let Some(ratio) = day.split {
            evidence.split(code, day.date, ratio);
            later *= float(ratio);
            pending = ratio.times(pending).ok_or_else(|| out_of_range(code, day, evidence))?;
        }
        // The figures before an unmarked step are not adjusted for it.
        if steps.binary_search(&day.date).is_ok() {
            until = day.date.pred_opt().unwrap_or(day.date);
            pending = Decimal::ONE;
        }
        if day.dividend > 0.0 {
            let mut dividend = Dividend::new(code, day.date);
            let amount = restated(day.dividend, later, pending);
            dividend.actual = Some(amount.ok_or_else(|| out_of_range(code, day, evidence))?);
            evidence.dividend(dividend, Some(until));
        }
    }
    restored.reverse();
    Ok(restored)
}
