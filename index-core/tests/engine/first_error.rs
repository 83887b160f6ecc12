//! Dividends are posted some days behind the values. A run still fails at its earliest error.

use index_core::{
    Basket, Calendar, Error, Methodology, NaiveDate, Opening, Profile, ReviewDates, Selection,
    Span, Start, View, Weighting, backtest, date,
};
use itertools::Itertools;

/// One share of each stock on the list. It fails at the open of a day.
#[derive(Clone)]
struct FailingOn(NaiveDate);

impl Methodology for FailingOn {
    fn profile(&self) -> Profile {
        let mut profile = Profile::new("failing", "Failing", Weighting::Factor);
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
        if day.date() == self.0 { Err(Error::new("it gives up", "Try again.")) } else { Ok(()) }
    }
}

#[test]
fn the_earlier_of_a_dividends_error_and_the_indexs_is_the_runs() {
    let calendar = Calendar::tokyo();
    let days = calendar.days(date(2023, 1, 4), date(2024, 12, 30));
    let prices = days.iter().map(|day| format!("{day},1301,100")).join("\n");
    let prices = format!("date,code,close\n{prices}");
    let span = Span::default().from(days[0]).to(days[days.len() - 1]);
    for too_rich in [1, 127, 128, 129, 300] {
        let dividends = format!("ex_date,code,forecast\n{},1301,500", days[too_rich]);
        let market = market_data::from_text(&[
            ("prices", &prices),
            ("dividends", &dividends),
            ("memberships", "index,code,from\nmine,1301,2023-01-04"),
        ])
        .unwrap();
        for giving_up in [2, 128, 129, 130, 257, 450] {
            let error = backtest(&market, FailingOn(days[giving_up]), span).unwrap_err();
            // The index has its say before the day's dividends are counted.
            let problem = if too_rich < giving_up { "whole index is worth" } else { "it gives up" };
            assert!(error.to_string().contains(problem), "{too_rich}, {giving_up}: {error}");
            assert_eq!(error.date(), Some(days[too_rich.min(giving_up)]));
        }
    }
}
