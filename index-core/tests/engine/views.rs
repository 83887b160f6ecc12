//! A view returns no later fact, and keeps a review's measures apart.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use index_core::{
    Basket, Calendar, Decimal, Error, Holding, Market, Methodology, Month, Outlook, Profile,
    ReviewDates, Selection, Step, View, Weighting, date,
};

/// On Friday 11 July, the company reports its results, a forecast and its March dividend.
fn market() -> Market {
    market_data::from_text(&[
        ("prices", "date,code,close\n2025-07-10,1001,100\n2025-07-11,1001,110"),
        ("memberships", "index,code,from\nmine,1001,2025-07-10"),
        ("financials", "code,period_end,announced,net_income\n1001,2025-03-31,2025-07-11,5"),
        ("forecasts", "code,date,period_end,annual\n1001,2025-07-11,2026-03-31,4"),
        ("dividends", "code,ex_date,actual,announced\n1001,2025-03-28,3,2025-07-11"),
    ])
    .unwrap()
}

#[test]
fn a_days_announcements_are_unknown_before_its_open() {
    let market = market();
    let stock = market.stocks()[0];
    let known = |view: View| {
        let dividends = view.dividends(stock).filter_map(|row| row.actual);
        [view.results(stock).count(), view.forecasts(stock).count(), dividends.count()]
    };
    let friday = market.view(date(2025, 7, 11));
    assert_eq!(known(friday.at_open()), [0, 0, 0]);
    assert_eq!(known(friday.at_open().on(friday.date())), [0, 0, 0]);
    assert_eq!(known(friday), [1, 1, 1]);
    assert_eq!(known(market.view(date(2025, 7, 14)).at_open()), [1, 1, 1]);
}

#[test]
fn going_back_from_a_closed_day_reveals_no_later_close() {
    let market = market();
    let stock = market.stocks()[0];
    let saturday = market.view(date(2025, 7, 12)).at_open();
    assert_eq!(saturday.price(stock), Some(100.into()));
    assert_eq!(saturday.on(date(2025, 7, 11)).price(stock), Some(100.into()));
}

/// Takes several measures of one type, and counts how many are really taken.
#[derive(Clone, Default)]
struct Measuring(Arc<AtomicUsize>);

impl Methodology for Measuring {
    fn profile(&self) -> Profile {
        Profile::new("measuring", "Measuring", Weighting::Factor)
    }

    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let day = calendar.month_end(Month::new(year, 12));
        vec![ReviewDates::new(day, day)]
    }

    fn review(&self, view: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
        let stock = view.members("mine")[0];
        let times = |view: &View, factor: u32| {
            self.0.fetch_add(1, Ordering::Relaxed);
            view.price(stock).unwrap() * Decimal::from(factor)
        };
        assert_eq!(*view.measured_once(|view| times(view, 1)), 110.into());
        assert_eq!(*view.measured_once(|view| times(view, 2)), 220.into());
        for factor in [3, 4] {
            assert_eq!(*view.measured_once(|view| times(view, factor)), (110 * factor).into());
        }
        for (view, price) in [(*view, 110), (view.at_open(), 100)] {
            assert_eq!(*view.measured_once(|view| times(view, 1)), price.into());
        }
        let mut selection = Selection::default();
        selection.record(stock, None, Some(Holding::new(Decimal::ONE)), Step::new("", "listed"));
        Ok(selection)
    }
}

#[test]
fn measures_of_one_type_stay_apart_and_each_is_taken_once() {
    let market = market();
    let stock = market.stocks()[0];
    let index = Measuring::default();
    let outlook = Outlook::new(&market, index.clone(), None).unwrap();
    index.0.store(0, Ordering::Relaxed);
    for factor in [2, 3, 4] {
        assert_eq!(outlook.at_prices([(stock, factor.into())]).unwrap(), [stock]);
    }
    assert_eq!(index.0.load(Ordering::Relaxed), 6);
}
