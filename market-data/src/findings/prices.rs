//! Moves that trading cannot explain, and splits that the prices do not show.

use index_core::facts::EventKind;
use index_core::{Concern, Decimal, Market, NaiveDate, Stock, Warning, show};
use rust_decimal::dec;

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
        "events にない株式分割・併合と思われる株価の変動があります",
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
        "調整前の株価を使ってください。すべての表が調整済みなら、`split` を削除してください。",
    ],
);

/// A move by a smaller factor is never a finding. It is also the factor of `Prices::jumps`.
const LEAP: Decimal = dec!(1.4);
/// A price that is back within this many business days was an outlier.
const OUTLIER_DAYS: u32 = 5;
/// The most business days of limit moves that a gap between two trades is allowed.
const LIMIT_DAYS: usize = 5;
/// The exchange can widen the limit this much after two days at it.
const WIDENING: Decimal = dec!(4);
/// How far the day's own move may take a jump from a split's ratio.
const SPLIT_TOLERANCE: Decimal = dec!(1.08);
/// A smaller split is lost among ordinary moves.
const VISIBLE_SPLIT: Decimal = dec!(1.15);

/// A trade, and the one before it.
struct Move {
    stock: Stock,
    since: NaiveDate,
    date: NaiveDate,
    last: Decimal,
    /// `last`, after the splits, rights and spin-offs in between.
    base: Decimal,
    price: Decimal,
}

impl Move {
    fn to(market: &Market, stock: Stock, date: NaiveDate) -> Option<Self> {
        let mut trades = market.facts().prices.history(stock.code(), date).rev();
        let ((date, price), (since, last)) = (trades.next()?, trades.next()?);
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
        let days = 1..market.calendar().days(self.since, self.date).len().min(LIMIT_DAYS + 1);
        let width = if self.follows_two_limit_days(market) { WIDENING } else { Decimal::ONE };
        let (low, high) = days.fold((self.base, self.base), |(low, high), _| {
            (low - daily_limit(low) * width, high + daily_limit(high) * width)
        });
        factor(self.price, self.base) > LEAP && !(low..=high).contains(&self.price)
    }

    fn follows_two_limit_days(&self, market: &Market) -> bool {
        let before = |it: &Self| Self::to(market, it.stock, it.since);
        let at_limit = |it: &Self| {
            (it.price - it.base).abs() >= daily_limit(it.base)
                && (it.price > it.base) == (self.price > self.base)
        };
        std::iter::successors(before(self), before).take(2).filter(at_limit).count() == 2
    }

    fn is_undone_by(&self, next: &Self, market: &Market) -> bool {
        next.stock == self.stock
            && next.date <= market.calendar().after(self.date, OUTLIER_DAYS)
            && factor(next.price / next.base, self.base / self.price) <= LEAP
    }

    fn warning(&self, concern: &'static Concern, remark: &str) -> Warning {
        let (base, price) = (show::yen(self.base), show::yen(self.price));
        concern.on(self.date).about(self.stock.code()).with(format!("{base} to {price}{remark}"))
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

pub(super) fn jumps(market: &Market) -> Vec<Warning> {
    let jumps = market.facts().prices.jumps().into_iter();
    let moves = jumps.filter_map(|(code, date)| Move::to(market, market.stock(code)?, date));
    let (mut moves, mut found) = (moves.peekable(), Vec::new());
    while let Some(jump) = moves.next() {
        if !jump.is_impossible(market) {
            continue;
        }
        found.push(if let Some(back) = moves.next_if(|next| jump.is_undone_by(next, market)) {
            jump.warning(&OUTLIER, &format!(", then {} on {}", show::yen(back.price), back.date))
        } else if let Some(ratio) = split_ratio(factor(jump.price, jump.base)) {
            let like = if jump.price < jump.base { "" } else { "1/" };
            jump.warning(&UNRECORDED_SPLIT, &format!(", like a ratio of {like}{ratio}"))
        } else {
            jump.warning(&JUMP, "")
        });
    }
    found
}

pub(super) fn splits_on_adjusted_prices(market: &Market) -> impl Iterator<Item = Warning> {
    let (facts, calendar) = (market.facts(), market.calendar());
    facts.events.iter().filter(|event| event.kind == EventKind::Split).filter_map(move |split| {
        let soon = calendar.after(split.date, 20);
        let trades = facts.prices.history(split.code, soon).rev();
        let (first, _) = trades.take_while(|(day, _)| *day >= split.date).last()?;
        let across = Move::to(market, market.stock(split.code)?, first)?;
        let (as_given, as_split) =
            (factor(across.price, across.last), factor(across.price, across.base));
        // The price went less than a third of the way that the split should have taken it.
        let unmoved = as_given < LEAP && as_given * as_given < as_split;
        let (last, price, ratio) = (show::yen(across.last), show::yen(across.price), split.ratio?);
        (unmoved && as_split > VISIBLE_SPLIT).then(|| {
            let detail = format!("{last} to {price}, at a ratio of {ratio}");
            ALREADY_ADJUSTED.on(first).about(split.code).with(detail)
        })
    })
}
