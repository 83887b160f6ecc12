//! II.5(1)b: the yearly selection, clause by clause.

use index_core::measures::{dividend_year, trailing_dividends};
use index_core::steps::{Buffer, Shortlist};
use index_core::{
    Basket, Decimal, Error, NaiveDate, Selection, View, Weighting, cap_basket, settle,
};

use crate::grounds::Figures;
use crate::{Grounds, ID, Reason, Rules};

pub(crate) fn select(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();

    // ① The universe, less the designated stocks.
    let universe = &rules.universe;
    let mut list = Shortlist::of_universe(view, ID, universe, incumbents, Reason::OutsideUniverse)?;
    list.exclude_designated(Reason::Designated);
    list.require(View::float_cap, Reason::NoData);

    // ② The dividends that went ex from the April before last to the last March (reading 21).
    let year = dividend_year(base, rules.dividend_lag_months);
    let dividends = trailing_dividends(view, ID, base, &year, &list.stocks(), &mut selection)?;
    let mut dividends = dividends.into_iter();

    // ③ The yield on the adopted price. A tie goes to the larger stock (reading 8).
    list.measure(|stock, figures: &mut Figures| {
        figures.dividend = dividends.next();
        figures.price = view.price(stock);
        figures.float_cap = view.float_cap(stock).map(settle);
        if let Some((dividend, price)) = figures.dividend.zip(figures.price) {
            figures.dividend_yield = Some(settle(dividend / price));
        }
    });
    list.break_ties_by(|_, figures| figures.float_cap);
    list.rank_by(|figures| figures.dividend_yield);

    // ④ Incumbents within the buffer stay, and the highest yields fill the rest (reading 20).
    let buffer = Buffer::within_rank(rules.count, rules.buffer);
    list.choose(buffer, incumbents, |place, _| Reason::of_place(place));

    // II.4: float-adjusted caps, with no weight over the cap on the base date.
    let mut basket = list.basket(|_, _| Some(Decimal::ONE));
    if let Err(warning) = cap_basket(view, Weighting::FloatCap, &mut basket, rules.cap) {
        selection.warn(warning);
    }

    list.record(&mut selection, &basket, |candidate, reason, holding| {
        Grounds::new(&year, candidate, reason, holding)
    });
    selection.expect(view, rules.count)?;
    Ok(selection)
}
