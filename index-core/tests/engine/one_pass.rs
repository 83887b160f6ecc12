//! `with_run` gives what a backtest and a second replay give, from one replay.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use index_core::{
    Basket, Calendar, Error, Evening, Market, Methodology, NaiveDate, Opening, Profile,
    ReviewDates, Selection, Span, Start, Ticker, Variant, View, Weighting, backtest, date,
};

/// One share of each stock on the list. It counts the opens that it and its copies go through.
#[derive(Clone, Default)]
struct Counting(Arc<AtomicUsize>);

impl Counting {
    fn opens(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}

impl Methodology for Counting {
    fn profile(&self) -> Profile {
        let mut profile = Profile::new("counting", "Counting", Weighting::Factor);
        profile.start = Start::List("mine");
        profile
    }

    fn schedule(&self, _: &Calendar, _: i32) -> Vec<ReviewDates> {
        Vec::new()
    }

    fn review(&self, _: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
        Ok(Selection::default())
    }

    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        if day.date() <= LAST {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    }
}

const LAST: NaiveDate = date(2025, 7, 11);

/// Five closes from Monday 7 July, so four opens. The stray date gives the run a warning.
fn market(first_close: u32) -> Market {
    let prices = format!(
        "date,code,close\n2020-01-06,1001,1\n2025-07-07,1001,{first_close}\n2025-07-08,1001,110\n\
         2025-07-09,1001,120\n2025-07-10,1001,130\n2025-07-11,1001,140"
    );
    let list = "index,code,from\nmine,1001,2020-01-06";
    market_data::from_text(&[("prices", &prices), ("memberships", list)]).unwrap()
}

fn evening_of(market: &Market, day: NaiveDate) -> Evening {
    Evening::new(market, market, Counting::default(), Span::default().to(day), None).unwrap()
}

#[test]
fn the_run_is_the_backtest_and_the_evening_is_that_of_its_days() {
    let published = evening_of(&market(100), date(2025, 7, 9));
    let corrected = market(50);
    let closed = Span::default().from(date(2025, 7, 7)).to(LAST);
    for span in [Span::default(), Span::default().to(LAST), closed] {
        for carry in [None, Some(&published.carry)] {
            let index = Counting::default;
            let expected = backtest(&corrected, index(), span).unwrap();
            let expected_evening = Evening::new(&corrected, &corrected, index(), closed, carry);
            let (run, evening) =
                Evening::with_run(&corrected, &corrected, index(), span, carry).unwrap();
            assert_eq!(format!("{run:?}"), format!("{expected:?}"));
            assert_eq!(format!("{evening:?}"), format!("{:?}", expected_evening.unwrap()));

            let (run, ticker) = Ticker::with_run(&corrected, index(), span, carry).unwrap();
            assert_eq!(format!("{run:?}"), format!("{expected:?}"));
            // The published history began at ¥100, and the corrected one at ¥50.
            let level = if carry.is_some() { "1400.00" } else { "2800.00" };
            assert_eq!(ticker.level().unwrap().to_string(), level);
            assert_eq!(evening.open.level(Variant::Price).unwrap().to_string(), level);
        }
    }
}

#[test]
fn only_the_days_after_a_carry_are_opened_twice() {
    let market = market(100);
    let span = Span::default().to(LAST);
    let alone = Counting::default();
    backtest(&market, alone.clone(), span).unwrap();

    let published = evening_of(&market, date(2025, 7, 9));
    for (carry, again) in [(None, 0), (Some(&published.carry), 2)] {
        let index = Counting::default();
        Evening::with_run(&market, &market, index.clone(), span, carry).unwrap();
        assert_eq!(index.opens(), alone.opens() + again);

        let index = Counting::default();
        Ticker::with_run(&market, index.clone(), span, carry).unwrap();
        assert_eq!(index.opens(), alone.opens() + again);
    }
}

#[test]
fn a_carry_from_outside_the_run_is_refused() {
    let market = market(100);
    let published = evening_of(&market, date(2025, 7, 9));
    for span in [Span::default().to(date(2025, 7, 8)), Span::default().from(date(2025, 7, 10))] {
        let index = Counting::default();
        let error = Evening::with_run(&market, &market, index, span, Some(&published.carry));
        assert!(error.unwrap_err().problem().contains("no business day of the run"));
    }
}
