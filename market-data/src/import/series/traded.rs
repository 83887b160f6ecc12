//! Bars that a file gives as traded. Those that cannot have traded are kept as adjusted ones, which
//! any close that did trade outranks.

use index_core::facts::PublishedLevel;
use index_core::{Decimal, NaiveDate, Text, text};
use itertools::Itertools;

use super::{crowded, shown, warn_of_marks};
use crate::Error;
use crate::import::checks::splits::{self, Mark};
use crate::import::checks::{Trade, ticks};
use crate::import::disclosure::Factor;
use crate::import::evidence::{Bar, Evidence};
use crate::import::{Closes, names};

const NOT_TRADED: Text = Text::fixed(
    "Closes cannot be as traded: they are off Tokyo's ticks, or run level through a split. They \
     are adjusted. They were kept as they are, and any close that did trade outranks them. To have \
     their splits undone, give --closes split-adjusted. If they did trade, give --closes traded.",
    "東証の呼値の単位に合わないか、株式分割の前後で変わらないため、調整後と判断した終値があります。\
     そのまま残しましたが、調整前の終値があればそちらを優先します。\
     分割の調整を戻すには `--closes split-adjusted` を、\
     実際に付いた値であれば `--closes traded` を指定してください。",
);

type Row = (Bar, Option<Factor>);

pub(in crate::import) fn hand_over(
    mut rows: Vec<Row>,
    evidence: &mut Evidence,
) -> Result<(), Error> {
    rows.sort_by_key(|(bar, _)| (bar.code, bar.date));
    rows.dedup();
    let last_day = rows.iter().map(|(bar, _)| bar.date).max();
    let saved = evidence.input.hints.date.max(last_day);
    for series in rows.chunk_by(|a, b| a.0.code == b.0.code) {
        let code = series[0].0.code.to_string();
        let priced = series.iter().filter(|(bar, _)| bar.close.is_some());
        if let Some(((bar, _), _)) =
            priced.tuple_windows().find(|(a, b)| a.0.date == b.0.date && a.0 != b.0)
        {
            return Err(crowded(evidence, &code, bar.date));
        }
        let is_code = code.starts_with(|c: char| c.is_ascii_digit());
        let Some((index, variant)) = (!is_code).then(|| names::index(&code)).flatten() else {
            stock(series, saved, evidence);
            continue;
        };
        let variant = variant.unwrap_or_else(|| evidence.input.variant());
        for (Bar { date, close, .. }, _) in series {
            let Some(level) = close else { continue };
            evidence.level(PublishedLevel::new(index.to_owned(), variant, *date, level.yen()));
        }
    }
    Ok(())
}

/// One stock's bars, in order of date. `saved` is the day of the download.
fn stock(series: &[Row], saved: Option<NaiveDate>, evidence: &mut Evidence) {
    let trade = |(bar, _): &Row| Some(Trade { date: bar.date, close: bar.close?.yen().as_f64() });
    let trades = series.iter().filter_map(trade).collect_vec();
    let level_until = factors(series, &trades, evidence);

    if let Some(closes) = evidence.input.hints.closes {
        let until = saved.filter(|_| closes != Closes::Traded);
        series.iter().for_each(|(bar, _)| evidence.checked_price(*bar, closes, until));
        return;
    }
    let adjusted = [ticks::last_adjusted(&trades), level_until].into_iter().flatten();
    let last_adjusted = adjusted.max_by_key(|trade| trade.date);
    if let Some(Trade { date, close }) = last_adjusted {
        let case = text!(
            "{code} up to {date}, at {close}",
            "{code}（{date}まで、終値 {close}）",
            code = series[0].0.code,
            close = shown(close)
        );
        evidence.warn(NOT_TRADED, case);
    }
    for (bar, _) in series {
        if last_adjusted.is_some_and(|last| bar.date <= last.date) {
            // What it is adjusted for is not known, so no split may be undone in it.
            evidence.checked_price(*bar, Closes::SplitAdjusted, Some(bar.date));
        } else {
            evidence.checked_price(*bar, Closes::Traded, None);
        }
    }
}

/// Hands over the price factors, each split's once and on its ex-date. Returns the last trade before
/// a split that the closes do not show.
fn factors(series: &[Row], trades: &[Trade], evidence: &mut Evidence) -> Option<Trade> {
    let factors = series.iter().filter_map(|(_, factor)| factor.clone());
    let (ones, factors): (Vec<_>, Vec<_>) = factors.partition(|it| it.factor == Decimal::ONE);
    let marks = factors.iter().map(|it| Mark { date: it.date, ratio: 1.0 / it.factor.as_f64() });
    let mut level_until = None;
    let mut days = Vec::new();
    for split in splits::locate(trades, &marks.collect_vec()) {
        let factor = &factors[split.mark];
        warn_of_marks(evidence, factor.code, factor.date, &split);
        if split.is_level {
            level_until = trades.iter().rfind(|trade| trade.date < split.date).copied();
        }
        evidence.gathered.factor(Factor { date: split.date, ..factor.clone() });
        days.push(split.date);
    }
    for one in ones.into_iter().filter(|it| days.binary_search(&it.date).is_err()) {
        evidence.gathered.factor(one);
    }
    level_until
}
