//! A vendor's days with their dividends and splits, and their way back to figures as traded.

use chrono::Datelike;
use index_core::facts::{Dividend, PublishedLevel};
use index_core::{Calendar, Code, Decimal, NaiveDate, Price, Ratio, Text, TradedValue, text};
use itertools::Itertools;
use rust_decimal::prelude::FromPrimitive;

use super::{crowded, shown, tidy, warn_of_marks};
use crate::Error;
use crate::import::checks::splits::{self, Leap, Mark, Step};
use crate::import::checks::{Trade, days, factor, ticks};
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
            let remedy = Text::fixed("Give --code for a stock, or start its name with the code, as in 7203.T.csv. For \
                an index, give --index and any --variant. For a column of codes, give `--map NAME=code`.", "銘柄であれば、`--code` を指定するか、`7203.T.csv` のようにファイル名を銘柄コードで始めてください。指数であれば、`--index` と、必要なら `--variant` を指定してください。銘柄コードの列があれば、`--map NAME=code` を指定してください。");
            input.error(Text::fixed("does not say which stock or index it is for", "どの銘柄または指数のファイルか分かりません"), remedy)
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
            Text::fixed("These closes are probably adjusted for dividends, and the file does not say by how \
             much. Earlier prices are too low, and a total return counts dividends twice. Prefer \
             J-Quants, or yfinance with auto_adjust=False. If they are not, give --closes.", "終値は配当調整後と思われますが、調整額がファイルにありません。過去の株価が低すぎ、配当込み指数では配当を二重に計上します。J-Quants を使うか、yfinance で `auto_adjust=False` を指定してください。配当調整後でなければ、`--closes` を指定してください。"),
            Text::of(evidence.input.file_name()),
        );
    } else if closes == Closes::DividendAdjusted {
        undo_dividends(&mut days, evidence);
    }
    estimate_traded_values(&mut days, evidence);
    mark_steps_in_quotient(code, &mut days, closes, evidence);
    settle_splits(code, &mut days, closes, evidence);
    if closes == Closes::Traded {
        return as_traded(code, &days, evidence);
    }
    mend_dividends_on_split_days(code, &mut days, evidence);
    let restored = multiplied_back(code, &days, closes, evidence)?;
    if is_restorable && let Some(trade) = ticks::last_adjusted(&restored) {
        evidence.warn(
            Text::fixed("Closes are still off Tokyo's ticks, so they are also adjusted for splits or dividends that \
             the file does not list. A split is undone if `events` has it by the file's last day, or by \
             --date. For dividends, download the history up to today, or with auto_adjust=False.", "調整を戻した後も終値が東証の呼値の単位に合わないため、ファイルにない株式分割か配当でも調整されています。株式分割は、ファイルの最終日か `--date` の日までの分が `events` にあれば戻します。配当の場合は、今日までの時系列をダウンロードするか、`auto_adjust=False` を指定してください。"),
            text!("{code} up to {date}, at {close}", "{code}（{date}まで、終値 {close}）", date = trade.date, close = shown(trade.close)),
        );
    }
    Ok(())
}

fn trades(days: &[VendorDay]) -> Vec<Trade> {
    days.iter().filter_map(|day| Some(Trade { date: day.date, close: day.close? })).collect()
}

fn float(ratio: Ratio) -> f64 {
    ratio.value().as_f64()
}

fn case(code: Code, step: Step) -> Text {
    text!(
        "{code} on {date}: {before} to {after}",
        "{date}の{code}: {before} から {after} へ",
        date = step.after.date,
        before = shown(step.before),
        after = shown(step.after.close)
    )
}

/// Yahoo scales every close before an ex-date by 1 − dividend / the true close of the day before.
fn undo_dividends(days: &mut [VendorDay], evidence: &mut Evidence) {
    if days.iter().any(|day| day.dividend > 0.0) {
        evidence.assume(Text::fixed(
            "yfinance's adjustment of closes for dividends was undone.",
            "yfinance による終値の配当調整を元に戻しました。",
        ));
    }
    let mut scale = 1.0;
    let mut owed = 0.0;
    for day in days.iter_mut().rev() {
        if let Some(close) = &mut day.close {
            *close = *close / scale + owed;
            scale *= 1.0 - owed / *close;
            owed = 0.0;
        }
        owed += day.dividend;
    }
}

/// Close × volume is the same on any share basis, so it is taken before that is mended.
fn estimate_traded_values(days: &mut [VendorDay], evidence: &mut Evidence) {
    let estimate = |day: &VendorDay| tidy(day.close?)?.checked_mul(Decimal::from_f64(day.volume?)?);
    let mut is_estimated = false;
    for day in days.iter_mut().filter(|day| day.traded_value.is_none()) {
        day.traded_value = estimate(day).and_then(|yen| TradedValue::new(yen.round()));
        is_estimated |= day.traded_value.is_some();
    }
    if is_estimated {
        evidence.assume(Text::fixed(
            "Where a vendor gives no traded value, it is estimated as close × volume.",
            "売買代金のないファイルでは、終値×出来高で推定しました。",
        ));
    }
}

/// A step between a close and the vendor's adjusted close is a split, if no mark is near it.
fn mark_steps_in_quotient(
    code: Code,
    days: &mut [VendorDay],
    closes: Closes,
    evidence: &mut Evidence,
) {
    /// The most shares on the smaller side of a split, as in 21 for 20.
    const SIMPLE: u32 = 20;
    let both = days.iter().enumerate();
    let both =
        both.filter_map(|(at, day)| Some((at, day.close?, day.adjusted_close?))).collect_vec();
    // Beside a close that is not said to be as traded, the adjusted one also steps at dividends.
    let (smallest, slack) = if closes == Closes::Traded { (1.0, 0.0) } else { (1.4, 0.04) };
    let is_same_series =
        both.last().is_some_and(|&(_, close, adjusted)| factor(close, adjusted) < 2.0);
    if closes != Closes::Traded && !is_same_series {
        return;
    }
    for (&(_, last, last_adjusted), &(at, close, adjusted)) in both.iter().tuple_windows() {
        let step = (last / last_adjusted) / (close / adjusted);
        // An adjusted close may be rounded to the yen.
        let error = 0.5 / last_adjusted + 0.5 / adjusted;
        // Joined downloads step too, but there it is the adjusted close that jumps.
        let is_seam = factor(last_adjusted, adjusted) > factor(last, close).max(1.4);
        if (step - 1.0).abs() <= error || factor(step, 1.0) < smallest || is_seam {
            continue;
        }
        let reach = splits::NEAR_DAYS as usize;
        let near = &days[at.saturating_sub(reach)..days.len().min(at + reach)];
        if near.iter().filter_map(|day| day.split).any(|ratio| factor(float(ratio), step) < 1.1) {
            continue;
        }
        days[at].split = days[at].split.or(splits::simple_ratio(step, SIMPLE, error + slack));
        if days[at].split.is_some() {
            evidence.assume(Text::fixed(
                "A step between a close and its adjusted close is a split.",
                "終値と調整後終値の比が変わる日は、株式分割とみなしました。",
            ));
        } else {
            evidence.warn(
                Text::fixed("An adjusted close steps by no simple ratio. Add the split or rights to `events`.", "調整後終値が、単純な比率ではない幅で変わっています。株式分割か株主割当を `events` に追加してください。"),
                text!("{code} on {date}: by {step:.4}", "{date}の{code}: {step:.4}倍", date = days[at].date),
            );
        }
    }
}

/// Leaves one mark for each split, on its ex-date. Adjusted closes must run level through it: where
/// they step by its ratio, one way or the other, it was not applied or was applied twice.
fn settle_splits(code: Code, days: &mut [VendorDay], closes: Closes, evidence: &mut Evidence) {
    let marked =
        days.iter_mut().filter_map(|day| Some((day.date, day.split.take()?))).collect_vec();
    let marks =
        marked.iter().map(|&(date, ratio)| Mark { date, ratio: float(ratio) }).collect_vec();
    for split in splits::locate(&trades(days), &marks) {
        let (date, ratio) = marked[split.mark];
        warn_of_marks(evidence, code, date, &split);
        let ex_day = days.partition_point(|day| day.date < split.date);
        days[ex_day].split = Some(ratio);

        for (step, excess) in split.steps.into_iter().filter(|_| closes != Closes::Traded) {
            let fault = if excess == float(ratio) {
                Text::fixed("not to be applied", "反映されていない")
            } else {
                Text::fixed("to be applied twice", "二重に反映されている")
            };
            evidence.warn(
                text!("A split seems {fault} to the earlier closes. They were repaired. Check them.", "株式分割がそれ以前の終値に{fault}ようです。終値を補正しましたので、確認してください。"),
                text!("{step}, at a ratio of {ratio}", "{step}（比率 {ratio}）", step = case(code, step)),
            );
            // A dividend is on the share basis of the close before it.
            let at = days.partition_point(|day| day.date < step.after.date);
            days[..at].iter_mut().filter_map(|day| day.close.as_mut()).for_each(|it| *it /= excess);
            days[..=at].iter_mut().for_each(|day| day.dividend /= excess);
        }
    }
}

/// A vendor may leave unadjusted the one dividend that goes ex on a split's day.
fn mend_dividends_on_split_days(code: Code, days: &mut [VendorDay], evidence: &mut Evidence) {
    let paid = days.iter().filter(|day| day.dividend > 0.0).map(|day| (day.date, day.dividend));
    let paid = paid.collect_vec();
    for day in days.iter_mut().filter(|day| day.dividend > 0.0) {
        let Some(ratio) = day.split.map(float) else { continue };
        let at = paid.partition_point(|(date, _)| *date < day.date);
        let near = paid[at.saturating_sub(4)..paid.len().min(at + 5)].iter();
        let others =
            near.filter(|(date, _)| (1..=380).contains(&(*date - day.date).num_days().abs()));
        let neighbours = others.map(|(_, amount)| *amount).collect_vec();
        if !splits::is_per_old_share(day.dividend, ratio, &neighbours) {
            continue;
        }
        let case = text!(
            "{code} on {date}: {amount}, beside {neighbour}",
            "{date}の{code}: {amount}（前後の配当は {neighbour}）",
            date = day.date,
            amount = shown(day.dividend),
            neighbour = shown(neighbours[0])
        );
        // A year-end dividend is often twice the interim one, so a small ratio needs more to go by.
        let outcome = if factor(ratio, 1.0) >= 3.0 || neighbours.len() >= 3 {
            day.dividend /= ratio;
            Text::fixed("It was taken as per old share.", "分割前の1株当たりとみなしました。")
        } else {
            Text::fixed(
                "It was taken as per new share, like them.",
                "前後と同じく、分割後の1株当たりとみなしました。",
            )
        };
        let concern = text!(
            "A dividend on a split's day is out of line with its neighbours, by about the split's ratio. {outcome} Check it.",
            "株式分割と同じ日の配当が、前後の配当とほぼ分割比率の分だけ違います。\
             {outcome}金額を確認してください。"
        );
        evidence.warn(concern, case);
    }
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
                Text::fixed("Closes are far from those before and after them, beyond Tokyo's daily price \
                 limits. They were kept. Correct them, or remove their rows.", "東証の制限値幅を超えて前後から外れた終値があり、そのまま残しました。修正するか、その行を削除してください。"),
                case(code, step),
            ),
            Leap::LikeSplit(step) | Leap::Other(step) => evidence.warn(
                Text::fixed("Closes move beyond Tokyo's daily price limits, and the file marks no split. None \
                 was inferred. If there was one, check that `events` has it.", "終値が東証の制限値幅を超えて動いていますが、ファイルに株式分割の記載はなく、推定もしていません。分割があった場合は、`events` にあるか確認してください。"),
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
        Some(saved) => text!("Adjusted prices were downloaded on {saved}, or on their last day if that is later.", "調整後の株価は、{saved}（データの最終日のほうが後なら、その日）にダウンロードしたものとしました。"),
        None => Text::fixed("Adjusted prices were downloaded on their last day. If it was after a later split, give --date.", "調整後の株価は、データの最終日にダウンロードしたものとしました。その後の株式分割より後にダウンロードした場合は、`--date` を指定してください。"),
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
