//! Moves that trading cannot explain, and splits that the prices do not show.

use std::collections::BTreeSet;

use index_core::facts::{Event, EventKind};
use index_core::{Concern, Decimal, Market, NaiveDate, Stock, Text, Warning, show, text};
use rust_decimal::dec;

use super::events::repeats;

static OUTLIER: Concern = Concern::new(
    "price-outlier",
    [
        "prices are far from those before and after them, and were used as they are",
        "前後の株価から大きく外れた株価があり、そのまま使用しています",
    ],
    [
        "Correct those rows of `prices`, or remove them.",
        "`prices` の該当行を修正するか、削除してください。",
    ],
);

static UNRECORDED_SPLIT: Concern = Concern::new(
    "unrecorded-split",
    [
        "prices jump as if by a split or a consolidation that `events` lacks",
        "`events` にない株式分割・併合と思われる株価の変動があります",
    ],
    [
        "Add the `split` or `spin_off` to `events`, or put the stock's prices on one share basis.",
        "`events` に `split` か `spin_off` を追加するか、株価の株数基準をそろえてください。",
    ],
);

static JUMP: Concern = Concern::new(
    "price-jump",
    [
        "prices move further than the exchange's daily limits allow",
        "制限値幅を超える株価の変動があります",
    ],
    [
        "Check the prices, and whether `events` lacks a split, a rights issue or a spin-off.",
        "株価と、`events` に株式分割・新株予約権の割当・スピンオフの漏れがないかを確認してください。",
    ],
);

static ALREADY_ADJUSTED: Concern = Concern::new(
    "split-on-adjusted-prices",
    [
        "prices do not move at a split, so it probably counts twice",
        "株式分割の前後で株価が変わらず、分割を二重に反映しているおそれがあります",
    ],
    [
        "Give the prices as traded. If every table is already adjusted, remove the `split`.",
        "調整前の株価を使ってください。\
         すべてのテーブルが調整済みなら、`split` を削除してください。",
    ],
);

static MISDATED: Concern = Concern::new(
    "split-misdated",
    [
        "prices step by a split's ratio on another day than its date in `events`",
        "`events` の株式分割の日付と、株価がその比率で変わった日が一致しません",
    ],
    [
        "Change that row's `date` to the ex-date, the day of the step. Do not add another split.",
        "その行の `date` を、株価が変わった日（権利落ち日）に修正してください。分割は追加しないでください。",
    ],
);

static WRONG_TERMS: Concern = Concern::new(
    "event-does-not-fit-prices",
    [
        "prices do not move as the terms of that day's split, rights issue or spin-off say",
        "株式分割・株主割当・スピンオフの条件と、その日の株価の変動が合いません",
    ],
    [
        "Check that row's `ratio` and `price` in `events`. A split's ratio is new shares for each old one.",
        "`events` の該当行の `ratio` と `price` を確認してください。分割比率は旧株1株に対する新株数です。",
    ],
);

/// A move by a smaller factor is never a finding. It is also the factor of `Prices::jumps`.
const LEAP: Decimal = dec!(1.4);
/// A price that is back within this many business days was an outlier.
const OUTLIER_DAYS: u32 = 5;
/// The most business days of limit moves that a gap between two trades is allowed.
const LIMIT_DAYS: usize = 5;
/// The exchange can widen the limit this much, after so many days at it.
const WIDENING: Decimal = dec!(4);
const DAYS_TO_WIDEN: usize = 2;
/// How far the day's own move may take a jump from a split's ratio.
const SPLIT_TOLERANCE: Decimal = dec!(1.08);
/// A smaller split is lost among ordinary moves.
const VISIBLE_SPLIT: Decimal = dec!(1.15);

/// A split may be dated this many business days from its step, as by its effective date.
const MISDATED_DAYS: u32 = 20;

/// Whether the finding says that a stock's amounts per share may be on different share bases.
pub(super) fn is_about_share_basis(finding: &Warning) -> bool {
    [&UNRECORDED_SPLIT, &ALREADY_ADJUSTED, &MISDATED, &WRONG_TERMS].contains(&finding.concern)
}

/// A trade, and the one before it.
struct PriceMove {
    stock: Stock,
    since: NaiveDate,
    date: NaiveDate,
    last: Decimal,
    /// `last`, after the splits, rights and spin-offs in between.
    base: Decimal,
    price: Decimal,
}

impl PriceMove {
    fn to(market: &Market, stock: Stock, date: NaiveDate) -> Option<Self> {
        let mut trades = market.facts().prices.history(stock.code(), date).rev();
        let (date, price) = trades.next()?;
        let (since, last) = trades.next()?;
        let view = market.view(date);
        let base = view.at_open().price(stock)?;
        // A code that lists again is another company.
        (!view.delisted_since(stock, since)).then(|| Self {
            stock,
            since,
            date,
            last: last.yen(),
            base,
            price: price.yen(),
        })
    }

    fn is_impossible(&self, market: &Market) -> bool {
        // A day without a trade may have been one more day of quotes at the limit.
        let days = market.calendar().days(self.since, self.date).len() - 1;
        let earlier = self.limit_days_before(market);
        let mut low = self.base;
        let mut high = self.base;
        for day in 0..days.min(LIMIT_DAYS) {
            let width = if earlier + day >= DAYS_TO_WIDEN { WIDENING } else { Decimal::ONE };
            low -= daily_limit(low) * width;
            high += daily_limit(high) * width;
        }
        factor(self.price, self.base) > LEAP && !(low..=high).contains(&self.price)
    }

    /// How many of the trades just before it were at the limit, in its direction.
    fn limit_days_before(&self, market: &Market) -> usize {
        let before = |it: &Self| Self::to(market, it.stock, it.since);
        let at_limit = |it: &Self| {
            (it.price - it.base).abs() >= daily_limit(it.base)
                && (it.price > it.base) == (self.price > self.base)
        };
        std::iter::successors(before(self), before).take(DAYS_TO_WIDEN).take_while(at_limit).count()
    }

    /// The events that took the base price from the last trade.
    fn repricings<'a>(&self, market: &'a Market) -> impl Iterator<Item = &'a Event> {
        use EventKind::{RightsIssue, RightsOffering, SpinOff, Split};
        let events = events_of(market, self.stock, self.since, self.date).iter();
        events.filter(|event| {
            matches!(event.kind, Split | RightsIssue | RightsOffering | SpinOff)
                && self.since < event.date
        })
    }

    /// Whether the prices step as `split` would make them, though no event is dated then.
    fn is_step_of(&self, split: &Event, market: &Market) -> bool {
        let expected = split.ratio.and_then(|ratio| ratio.divide(self.last));
        let calendar = market.calendar();
        let near =
            calendar.before(split.date, MISDATED_DAYS)..=calendar.after(split.date, MISDATED_DAYS);
        near.contains(&self.date)
            && self.repricings(market).next().is_none()
            && expected.is_some_and(|expected| {
                let miss = factor(self.price, expected);
                miss <= VISIBLE_SPLIT && miss * miss < factor(self.price, self.last)
            })
    }

    fn is_undone_by(&self, next: &Self, market: &Market) -> bool {
        next.stock == self.stock
            && next.date <= market.calendar().after(self.date, OUTLIER_DAYS)
            && factor(next.price / next.base, self.base / self.price) <= LEAP
    }

    fn warning(&self, concern: &'static Concern, remark: Text) -> Warning {
        let base = show::yen_text(self.base);
        let price = show::yen_text(self.price);
        concern
            .on(self.date)
            .about(self.stock.code())
            .saying(text!("{base} to {price}{remark}", "{base}から{price}へ{remark}"))
    }
}

/// The larger of two positive figures over the smaller.
fn factor(a: Decimal, b: Decimal) -> Decimal {
    a.max(b).checked_div(a.min(b)).unwrap_or(Decimal::MAX)
}

/// How far Tokyo lets a price move in a day (制限値幅). From ¥1,000 the steps repeat by tens.
pub(crate) fn daily_limit(price: Decimal) -> Decimal {
    #[rustfmt::skip]
    const STEPS: [(u32, u32); 11] = [
        (100, 30), (200, 50), (500, 80), (700, 100), (1_000, 150), (1_500, 300),
        (2_000, 400), (3_000, 500), (5_000, 700), (7_000, 1_000), (10_000, 1_500),
    ];
    let step = STEPS.into_iter().find(|&(under, _)| price < under.into());
    step.map_or_else(|| daily_limit(price / Decimal::TEN) * Decimal::TEN, |(_, limit)| limit.into())
}

/// The usual ratio of a split that is near `seen`, if there is one.
pub(crate) fn split_ratio(seen: Decimal) -> Option<Decimal> {
    let whole = [2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 50, 100, 200, 500, 1000].map(Decimal::from);
    let ratios = whole.into_iter().chain([dec!(1.5), dec!(2.5)]);
    ratios.min_by_key(|&it| factor(it, seen)).filter(|&it| factor(it, seen) <= SPLIT_TOLERANCE)
}

/// A stock's events from one day up to and on another.
fn events_of(market: &Market, stock: Stock, from: NaiveDate, to: NaiveDate) -> &[Event] {
    let events = &market.facts().events;
    let first = events.partition_point(|event| (event.code, event.date) < (stock.code(), from));
    let count =
        events[first..].partition_point(|event| (event.code, event.date) <= (stock.code(), to));
    &events[first..first + count]
}

/// Each fault gets one finding, whose remedy mends it. So a step that belongs to a misdated split is
/// no unrecorded one, and nothing here is said of a split that `events` has twice.
pub(super) fn findings(market: &Market) -> Vec<Warning> {
    let mut found = Vec::new();
    for split in market.facts().events.iter().filter(|event| event.kind == EventKind::Split) {
        found.extend(split_without_step(market, split));
    }
    let misdated = found.iter().filter(|it| it.concern == &MISDATED);
    let misdated: BTreeSet<_> = misdated.map(|it| (it.code, it.date)).collect();
    let is_misdated = |jump: &PriceMove| misdated.contains(&(Some(jump.stock.code()), jump.date));
    let jumps = market.facts().prices.jumps().into_iter();
    let moves = jumps.filter_map(|(code, date)| PriceMove::to(market, market.stock(code)?, date));
    let moves: Vec<_> = moves.filter(|jump| !is_misdated(jump)).collect();

    let mut moves = moves.into_iter().peekable();
    while let Some(jump) = moves.next() {
        if !jump.is_impossible(market) {
            continue;
        }
        if let Some(back) = moves.next_if(|next| jump.is_undone_by(next, market)) {
            let remark = text!(
                ", then {price} on {date}",
                "変動し、{date}に{price}",
                price = show::yen_text(back.price),
                date = back.date
            );
            found.push(jump.warning(&OUTLIER, remark));
        } else if let Some(event) = jump.repricings(market).next() {
            if !is_repeated(market, jump.stock, event) {
                let remark = text!(
                    ", after a `{kind}` from {last}",
                    "変動（`{kind}` の前は{last}）",
                    kind = event.kind.name(),
                    last = show::yen_text(jump.last)
                );
                found.push(jump.warning(&WRONG_TERMS, remark));
            }
        } else if let Some(ratio) = split_ratio(factor(jump.price, jump.base)) {
            let like = if jump.price < jump.base { "" } else { "1/" };
            found.push(jump.warning(
                &UNRECORDED_SPLIT,
                text!(", like a ratio of {like}{ratio}", "変動（比率 {like}{ratio} に相当）"),
            ));
        } else {
            found.push(jump.warning(&JUMP, Text::fixed("", "変動")));
        }
    }
    found
}

fn is_repeated(market: &Market, stock: Stock, event: &Event) -> bool {
    let near = chrono::Duration::days(super::events::SAME_SPLIT_DAYS);
    events_of(market, stock, event.date - near, event.date + near)
        .iter()
        .any(|other| repeats(event, other))
}

/// A finding, if the prices do not step on the split's date.
fn split_without_step(market: &Market, split: &Event) -> Option<Warning> {
    let stock = market.stock(split.code)?;
    let calendar = market.calendar();
    let earliest = calendar.before(split.date, MISDATED_DAYS);
    let trades =
        market.facts().prices.history(split.code, calendar.after(split.date, MISDATED_DAYS));
    let days: Vec<_> =
        trades.rev().map(|(day, _)| day).take_while(|&day| day >= earliest).collect();
    let across = PriceMove::to(market, stock, *days.iter().rfind(|&&day| day >= split.date)?)?;

    let as_given = factor(across.price, across.last);
    let as_split = factor(across.price, across.base);
    // The price went less than a third of the way that the split should have taken it.
    let unmoved = as_given < LEAP && as_given * as_given < as_split;
    if !unmoved || as_split <= VISIBLE_SPLIT || is_repeated(market, stock, split) {
        return None;
    }
    let ratio = split.ratio?;
    let mut moves = days.into_iter().filter_map(|day| PriceMove::to(market, stock, day));
    if let Some(step) = moves.find(|step| step.is_step_of(split, market)) {
        let remark = text!(
            ", but the split of {ratio} is dated {date}",
            "変動（比率 {ratio} の分割の日付は{date}）",
            date = split.date
        );
        return Some(step.warning(&MISDATED, remark));
    }
    let detail = text!(
        "{last} to {price}, at a ratio of {ratio}",
        "{last}から{price}へ（比率 {ratio}）",
        last = show::yen_text(across.last),
        price = show::yen_text(across.price)
    );
    Some(ALREADY_ADJUSTED.on(across.date).about(split.code).saying(detail))
}
