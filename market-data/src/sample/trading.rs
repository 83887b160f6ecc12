//! A day's trading: market, sector and stock moves, on a tether to each company's fair price.

use index_core::facts::PriceRow;
use index_core::{Calendar, NaiveDate, Price, TradedValue, date};

use super::names::SECTORS;
use super::{World, tokyo};

const OUTAGE: NaiveDate = date(2020, 10, 1);

const MARKET_DRIFT: f64 = 0.09 / Calendar::BUSINESS_DAYS_A_YEAR;
const MARKET_VOLATILITY: f64 = 0.009;
const SECTOR_VOLATILITY: f64 = 0.004;
/// The part of the gap to the fair price that closes each day.
const TETHER: f64 = 1.0 / Calendar::BUSINESS_DAYS_A_YEAR;
/// The part of a stock's own move that is news about its business, and so lasts.
const NEWS: f64 = 0.75;
/// A stock that usually trades less than this many yen a day has days without a trade.
const THIN: f64 = 3e6;

/// Falls and rallies: the first day, the last day and the market's daily drift.
const STORMS: [(NaiveDate, NaiveDate, f64); 7] = [
    (date(2016, 1, 4), date(2016, 2, 12), -0.006),
    (date(2018, 10, 3), date(2018, 12, 25), -0.003),
    (date(2020, 2, 21), date(2020, 3, 16), -0.019),
    (date(2020, 3, 17), date(2020, 6, 5), 0.003),
    (date(2023, 3, 20), date(2023, 7, 31), 0.003),
    (date(2024, 8, 1), date(2024, 8, 5), -0.06),
    (date(2024, 8, 6), date(2024, 8, 16), 0.016),
];

impl World<'_> {
    pub(super) fn trade(&mut self) {
        let today = self.today;
        let dice = &mut self.dice;
        if today == OUTAGE {
            return;
        }
        let storm = STORMS.iter().find(|(first, last, _)| (first..=last).contains(&&today));
        let (drift, unrest) = storm.map_or((MARKET_DRIFT, 1.0), |&(.., drift)| (drift, 1.7));
        let market = drift + MARKET_VOLATILITY * unrest * dice.bell();
        let sectors = SECTORS.each_ref().map(|_| SECTOR_VOLATILITY * dice.bell());

        for company in self.companies.iter_mut().filter(|c| c.listed.contains(&today)) {
            let own = company.volatility * dice.bell() + sectors[company.sector];
            let fair = company.fair_price();
            let gap = 2.0 * (fair - company.price) / (fair + company.price);
            company.price *= 1.0 + company.beta * market + own + TETHER * gap;
            company.business.outlook *= 1.0 + NEWS * own;

            let usual = company.float_cap() * company.turnover / Calendar::BUSINESS_DAYS_A_YEAR;
            if usual < THIN && today != company.listed.start && dice.chance(0.03) {
                continue;
            }
            let close = tokyo::closing_price(company.price, company.close);
            company.close = close as f64;
            let bustle = 1.0 + 0.22 * dice.bell();
            let lots = (usual * unrest * bustle * bustle / company.close / 100.0) as u64 + 1;
            let traded_value = TradedValue::from_digits(lots * 100 * close, 0).unwrap_or_default();
            let row =
                PriceRow::new(today, company.code, Price::from_digits(close, 0), traded_value);
            self.facts.prices.insert(row).expect("a stock has one row a day");
        }
    }
}
