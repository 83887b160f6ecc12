//! Small random markets: 16 companies for 14 months, with one event of every kind.

use std::sync::LazyLock;

use index_core::facts::{
    Dividend, Event, EventKind, Facts, Financials, Forecast, Membership, PriceRow, ShareCount,
};
use index_core::{Calendar, Code, Decimal, Month, NaiveDate, Price, Ratio, TradedValue, date};
use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use rust_decimal::dec;

pub(crate) const COMPANIES: usize = 16;
/// Companies from this one on are never delisted or designated.
pub(crate) const FIRST_STAYER: usize = 5;
/// This company joins TOPIX only through its `prime_listing`.
const LATECOMER: usize = COMPANIES - 1;

pub(crate) const FIRST_DAY: NaiveDate = date(2024, 5, 27);
pub(crate) const LAST_DAY: NaiveDate = date(2025, 7, 15);
const LISTS: [&str; 4] = ["topix", "topix100", "topix500", "nikkei225"];

static TOKYO: LazyLock<Calendar> = LazyLock::new(Calendar::tokyo);

/// The choices that make one market.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    companies: Vec<Company>,
    /// One for each of [`EventKind::ALL`].
    incidents: Vec<Incident>,
}

#[derive(Clone, Debug)]
struct Company {
    price: u32,
    million_shares: u32,
    float_percent: u32,
    /// For each fiscal year from 2021, in hundredths of a percent.
    yields: Vec<u32>,
    /// Daily moves in tenths of a percent, which repeat. A zero is a day without trades.
    moves: Vec<i32>,
}

#[derive(Clone, Debug)]
struct Incident {
    company: usize,
    /// Events fall on few days, so that they often meet. They are all even ones.
    day: usize,
    size: u32,
}

pub(crate) fn plots() -> impl Strategy<Value = Plot> {
    let company = (200..9000u32, 10..3000u32, 20..=100u32, vec(50..700u32, 6), vec(-20..=20, 7))
        .prop_map(|(price, million_shares, float_percent, yields, moves)| Company {
            price,
            million_shares,
            float_percent,
            yields,
            moves,
        });
    let incident = (0..COMPANIES, 1..26usize, 1..=6u32)
        .prop_map(|(company, step, size)| Incident { company, day: step * 10, size });
    (vec(company, COMPANIES), vec(incident, EventKind::ALL.len()))
        .prop_map(|(companies, incidents)| Plot { companies, incidents })
}

pub(crate) fn code(company: usize) -> Code {
    Code::new((1301 + company).to_string()).unwrap()
}

/// The market's business day of this number, from 0.
pub(crate) fn day(number: usize) -> NaiveDate {
    TOKYO.days(FIRST_DAY, LAST_DAY)[number]
}

/// `facts` with other rows of `prices`.
pub(crate) fn with_prices(mut facts: Facts, rows: impl IntoIterator<Item = PriceRow>) -> Facts {
    facts.prices = Facts::new(TOKYO.clone()).prices;
    rows.into_iter().for_each(|row| facts.prices.insert(row).unwrap());
    facts
}

impl Plot {
    /// The same market, but every stock closes at its base price every day.
    pub(crate) fn becalmed(mut self) -> Self {
        self.companies.iter_mut().for_each(|company| company.moves.clear());
        self
    }

    pub(crate) fn facts(&self) -> Facts {
        let mut facts = Facts::new(TOKYO.clone());
        let incidents = EventKind::ALL.iter().zip(&self.incidents);
        facts.events = incidents.map(|(&kind, incident)| incident.event(kind)).collect();
        for (at, company) in self.companies.iter().enumerate() {
            let lists = &LISTS[usize::from(at == LATECOMER)..];
            let rows = lists.iter().map(|&list| Membership::new(list.into(), code(at), FIRST_DAY));
            facts.memberships.extend(rows);
            company.list(&mut facts, code(at), FIRST_DAY, company.price.into());
            company.report(&mut facts, code(at));
        }
        for event in facts.events.clone() {
            if let (Some(code), Some(listed)) = (event.other_code, event.listing_date) {
                self.companies[0].list(&mut facts, code, listed, event.price.unwrap());
            }
        }
        facts
    }
}

impl Incident {
    fn event(&self, kind: EventKind) -> Event {
        use EventKind::*;
        let company = match kind {
            Merger => 0,
            Succession => 1,
            Delisting => 2,
            DelistingPost => 3,
            SpecialAlert | AlertLifted => 4,
            PrimeListing => LATECOMER,
            _ => self.company.max(FIRST_STAYER),
        };
        let size = Decimal::from(self.size);
        let mut event = Event::new(code(company), day(self.day), kind);
        let mut lists = |company, price| {
            (event.other_code, event.price) = (Some(code(company)), Some(price));
            (event.ratio, event.listing_date) =
                (Ratio::new(size, dec!(4)), Some(day(self.day + 4)));
        };
        match kind {
            SpinOff => lists(COMPANIES, size),
            Succession => lists(COMPANIES + 1, size * dec!(300)),
            Split => event.ratio = Ratio::new(size * dec!(2), dec!(3)),
            RightsIssue | RightsOffering => {
                (event.ratio, event.price) = (Ratio::new(size, dec!(10)), Some(size * dec!(20)));
            }
            Merger => {
                event.other_code = Some(code(self.company.max(FIRST_STAYER)));
                (event.ratio, event.shares) = (Ratio::new(size, dec!(3)), Some(size * dec!(1e6)));
            }
            Delisting | DelistingPost | SpecialAlert | AlertLifted | PrimeListing => {}
            _ => {
                event.shares = Some(size * dec!(100_003));
                event.known = (self.size == 1).then(|| day(self.day + 20));
            }
        }
        event
    }
}

impl Company {
    /// Adds its share count, and its prices from `first` until it is delisted.
    fn list(&self, facts: &mut Facts, code: Code, first: NaiveDate, mut price: Decimal) {
        use EventKind::*;
        let mut count = ShareCount::new(code, first);
        count.listed_shares = Some(Decimal::from(self.million_shares) * dec!(1e6));
        count.free_float = Some(Decimal::new(self.float_percent.into(), 2));
        facts.shares.push(count);

        let events = facts.events.iter().filter(|event| event.code == code).collect_vec();
        let mut moves = self.moves.iter().cycle();
        for &date in TOKYO.days(first, LAST_DAY) {
            // Reading 3, in the order of reading 4.
            for event in events.iter().filter(|event| event.date == date) {
                let ratio = event.ratio.map(Ratio::value).unwrap_or_default();
                let other = ratio * event.price.unwrap_or_default();
                price = match event.kind {
                    Split => price / ratio,
                    RightsIssue | RightsOffering => (price + other) / (dec!(1) + ratio),
                    SpinOff => price - other,
                    Merger | Succession | Delisting => return,
                    _ => price,
                };
            }
            let change = moves.next().copied();
            if change == Some(0) && date > first {
                continue;
            }
            // Turning round each month keeps the price from running away.
            let sign = if Month::of(date).number().is_multiple_of(2) { 1 } else { -1 };
            price *= Decimal::new((1000 + sign * change.unwrap_or(0)).into(), 3);
            price = price.round_dp(7);
            let traded_value = TradedValue::new((self.million_shares * 1000).into()).unwrap();
            let row = PriceRow::new(date, code, Price::new(price), traded_value);
            facts.prices.insert(row).unwrap();
        }
    }

    /// Adds its results, dividends and forecasts, for years that end in March.
    fn report(&self, facts: &mut Facts, code: Code) {
        let worth = Decimal::from(self.price * self.million_shares) * dec!(1e6);
        for (year, &points) in (2021..).zip(&self.yields) {
            let rate = Decimal::new(points.into(), 4);
            let per_share = rate * Decimal::from(self.price);
            let period_end = date(year, 3, 31);
            let announced = date(year, 5, 12);

            let mut results = Financials::new(code, period_end, announced);
            results.sales = Some(worth * (dec!(1) + rate));
            results.net_income = Some(worth * (dec!(0.03) + rate));
            results.total_dividends = Some(worth * rate);
            results.net_assets = Some(worth * rate * dec!(20));
            (results.equity, results.total_assets) = (results.net_assets, Some(worth * dec!(2)));
            facts.financials.push(results);

            let mut dividend = Dividend::new(code, TOKYO.ex_date(period_end));
            dividend.forecast = points.is_multiple_of(2).then(|| per_share * dec!(0.9));
            (dividend.actual, dividend.announced) = (Some(per_share), Some(announced));
            facts.dividends.push(dividend);

            facts.forecasts.push(Forecast::new(code, period_end, date(year - 1, 5, 12), per_share));
            if points.is_multiple_of(12) {
                facts.forecasts.push(Forecast::new(
                    code,
                    period_end,
                    date(year - 1, 11, 8),
                    dec!(0),
                ));
            }
        }
    }
}
