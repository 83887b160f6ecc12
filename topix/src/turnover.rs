//! II.3(4): annual turnover.

use index_core::{Decimal, Month, NaiveDate, Stock, View};
use itertools::Itertools;

const MONTHS: i32 = 12;

/// The first day of the year that ends with `last`.
pub(crate) fn first_day(last: Month) -> NaiveDate {
    last.plus(1 - MONTHS).first_day()
}

/// The monthly turnovers of the year that ends with `last`, summed.
pub(crate) fn annual(view: &View, stock: Stock, last: Month) -> Decimal {
    let months = (1 - MONTHS..=0).map(|back| last.plus(back));
    months
        .filter_map(|month| monthly(view, stock, month))
        .fold(Decimal::ZERO, Decimal::saturating_add)
}

/// Median daily traded value × business days / float-adjusted cap at the month's end, before the
/// transition factor. A day without trades counts as zero (reading 18).
fn monthly(view: &View, stock: Stock, month: Month) -> Option<Decimal> {
    let month_end = view.on(month.last_day());
    let values = month_end.traded_values(stock, month.first_day()).sorted_unstable().collect_vec();
    let days = values.len();
    let median = (values.get(days / 2)?.yen() + values[(days - 1) / 2].yen()) / Decimal::TWO;
    (median * Decimal::from(days)).checked_div(month_end.float_cap(stock)?)
}
