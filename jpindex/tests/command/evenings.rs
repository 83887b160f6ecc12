//! The engine under `daily` and `live`, on the busiest days of the sample.

use std::sync::LazyLock;

use index_core::facts::EventKind;
use index_core::{
    Carry, Cause, Evening, Market, Methodology, NaiveDate, Price, Span, Ticker, Variant, backtest,
    date,
};
use nikkei_hd50::Hd50;
use topix::Topix;
use topix_hd_growth::HdGrowth;
use topix_hd40::Hd40;

/// From before March's ex-dates, so that their true-ups are stored and read back.
const FROM: NaiveDate = date(2026, 3, 25);
const TO: NaiveDate = date(2026, 9, 1);
const SPLIT: NaiveDate = date(2026, 6, 29);
/// Around the ex-dates, the split, the true-ups and the reviews. The days between are caught up.
const EVENINGS: [(u32, u32); 9] =
    [(3, 27), (3, 30), (5, 28), (5, 29), (6, 26), (6, 29), (6, 30), (8, 28), (8, 31)];

static SAMPLE: LazyLock<Market> = LazyLock::new(|| {
    let mut facts = market_data::sample_facts();
    // Every index gets a split whose base price is a repeating decimal, and TOPIX a short replay.
    let mut recent = index_core::facts::Facts::new(facts.prices.calendar().clone()).prices;
    for row in facts.prices.rows().filter(|row| row.date >= date(2025, 5, 1)) {
        if row.date != SPLIT || row.code.bytes().last() != Some(b'1') {
            recent.insert(row).unwrap();
        }
    }
    for row in facts.prices.rows().filter(|row| row.date == SPLIT) {
        let mut split = index_core::facts::Event::new(row.code, SPLIT, EventKind::Split);
        split.ratio = index_core::Ratio::new(3.into(), 1.into());
        facts.events.push(split);
    }
    facts.prices = recent;
    Market::new(facts).unwrap()
});

fn agrees_with_a_backtest(index: impl Methodology + Clone, has_review: bool) {
    let market = &*SAMPLE;
    let span = Span::default().from(FROM);
    let run = backtest(market, index.clone(), span.to(TO)).unwrap();
    let has = |cause| run.adjustments.iter().any(|it| it.cause == cause);
    assert!(has(Cause::Event(EventKind::Split)) && has(Cause::Review) == has_review);
    assert!(run.payouts.iter().any(|payout| payout.is_true_up()));

    let mut stored = None::<String>;
    let mut published = Vec::new();
    for (month, day) in EVENINGS {
        let at = run.closes.partition_point(|close| close.date < date(2026, month, day));
        let today = &run.closes[at];
        let tomorrow = &run.closes[at + 1];
        let carry = stored.map(|text| serde_json::from_str::<Carry>(&text).unwrap());
        let span = span.to(today.date);
        let evening = Evening::new(market, market, index.clone(), span, carry.as_ref()).unwrap();
        published.extend_from_slice(&evening.closes);
        assert_eq!(published, run.closes[..=at]);
        assert_eq!(
            Variant::ALL.map(|v| evening.open.base(v)),
            Variant::ALL.map(|v| tomorrow.base(v))
        );
        let shares = evening.opening.iter().map(|member| (member.stock, member.shares));
        assert!(shares.eq(run.shares_on(tomorrow.date)));

        let mut ticker = Ticker::after(market, index.clone(), span, Some(&evening.carry)).unwrap();
        for code in evening.opening.iter().map(|member| member.stock.code()) {
            let last = market.facts().prices.history(code, tomorrow.date).next_back();
            if let Some((_, close)) = last.filter(|(day, _)| *day == tomorrow.date) {
                let place = ticker.place(code).unwrap();
                ticker.trade(place, Price::from_digits(987_654_321, 3).unwrap());
                ticker.trade(place, close);
            }
        }
        assert_eq!(ticker.level().ok(), tomorrow.level(Variant::Price), "{}", tomorrow.date);
        stored = Some(serde_json::to_string(&evening.carry).unwrap());
    }
}

#[test]
fn topix_day_after_day() {
    agrees_with_a_backtest(Topix::new(Default::default()).unwrap(), false);
}

#[test]
fn listed_cap_day_after_day() {
    agrees_with_a_backtest(Topix::listed_cap(Default::default()).unwrap(), false);
}

#[test]
fn hd40_day_after_day() {
    agrees_with_a_backtest(Hd40::new(Default::default()).unwrap(), true);
}

#[test]
fn hd_growth_day_after_day() {
    agrees_with_a_backtest(HdGrowth::new(Default::default()).unwrap(), true);
}

#[test]
fn nikkei_day_after_day() {
    agrees_with_a_backtest(Hd50::new(Default::default()).unwrap(), true);
}
