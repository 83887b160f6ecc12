//! What is mended in a vendor's days before they are multiplied back.

use index_core::{Code, Decimal, Ratio, Text, TradedValue, text};
use itertools::Itertools;
use rust_decimal::prelude::FromPrimitive;

use super::adjusted::VendorDay;
use super::{shown, tidy, warn_of_marks};
use crate::import::Closes;
use crate::import::checks::splits::{self, Mark, Step};
use crate::import::checks::{Trade, factor};
use crate::import::evidence::Evidence;

pub(super) fn trades(days: &[VendorDay]) -> Vec<Trade> {
    days.iter().filter_map(|day| Some(Trade { date: day.date, close: day.close? })).collect()
}

pub(super) fn float(ratio: Ratio) -> f64 {
    ratio.value().as_f64()
}

pub(super) fn case(code: Code, step: Step) -> Text {
    text!(
        "{code} on {date}: {before} to {after}",
        "{date}の{code}: {before} から {after} へ",
        date = step.after.date,
        before = shown(step.before),
        after = shown(step.after.close)
    )
}

/// Yahoo scales every close before an ex-date by 1 − dividend / the true close of the day before.
pub(super) fn undo_dividends(days: &mut [VendorDay], evidence: &mut Evidence) {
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
pub(super) fn estimate_traded_values(days: &mut [VendorDay], evidence: &mut Evidence) {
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
pub(super) fn mark_steps_in_quotient(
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
                Text::fixed(
                    "An adjusted close steps by no simple ratio. Add the split or rights to \
                     `events`.",
                    "調整後終値が、単純な比率ではない幅で変わっています。\
                     株式分割か株主割当を `events` に追加してください。",
                ),
                text!(
                    "{code} on {date}: by {step:.4}",
                    "{date}の{code}: {step:.4}倍",
                    date = days[at].date,
                ),
            );
        }
    }
}

/// Leaves one mark for each split, on its ex-date. Adjusted closes must run level through it: where
/// they step by its ratio, one way or the other, it was not applied or was applied twice.
pub(super) fn settle_splits(
    code: Code,
    days: &mut [VendorDay],
    closes: Closes,
    evidence: &mut Evidence,
) {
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
                text!(
                    "A split seems {fault} to the earlier closes. They were repaired. Check them.",
                    "株式分割がそれ以前の終値に{fault}ようです。\
                     終値を補正しましたので、確認してください。",
                ),
                text!(
                    "{step}, at a ratio of {ratio}",
                    "{step}（比率 {ratio}）",
                    step = case(code, step),
                ),
            );
            // A dividend is on the share basis of the close before it.
            let at = days.partition_point(|day| day.date < step.after.date);
            days[..at].iter_mut().filter_map(|day| day.close.as_mut()).for_each(|it| *it /= excess);
            days[..=at].iter_mut().for_each(|day| day.dividend /= excess);
        }
    }
}

/// A vendor may leave unadjusted the one dividend that goes ex on a split's day.
pub(super) fn mend_dividends_on_split_days(
    code: Code,
    days: &mut [VendorDay],
    evidence: &mut Evidence,
) {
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
            "A dividend on a split's day is out of line with its neighbours, by about the \
             split's ratio. {outcome} Check it.",
            "株式分割と同じ日の配当が、前後の配当とほぼ分割比率の分だけ違います。\
             {outcome}金額を確認してください。"
        );
        evidence.warn(concern, case);
    }
}
