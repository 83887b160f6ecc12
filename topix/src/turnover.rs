//! II.3(4): annual turnover.

use index_core::{Decimal, Month, NaiveDate, Stock, View};
use itertools::Itertools;

use crate::Rules;

/// The months of the year that ends with `last`.
pub(crate) fn months(rules: &Rules, last: Month) -> impl Iterator<Item = Month> + use<> {
    (1 - rules.turnover_months as i32..=0).map(move |back| last.plus(back))
}

/// The first day of that year.
pub(crate) fn first_day(rules: &Rules, last: Month) -> NaiveDate {
    last.plus(1 - rules.turnover_months as i32).first_day()
}

/// Its monthly turnovers, summed. Each is on the float-adjusted cap at the month's end, before the
/// transition factor.
pub(crate) fn annual(rules: &Rules, view: &View, stock: Stock, last: Month) -> Decimal {
    let monthly = |month: Month| {
        let month_end = view.on(month.last_day());
        let (value, _) = typical_value(&month_end, stock, month.first_day())?;
        value.checked_div(month_end.float_cap(stock)?)
    };
    months(rules, last).filter_map(monthly).fold(Decimal::ZERO, Decimal::saturating_add)
}

/// Median daily traded value × business days, from `first` to the view, and the number of those
/// days. A day without trades counts as zero (reading 18).
pub(crate) fn typical_value(
    view: &View,
    stock: Stock,
    first: NaiveDate,
) -> Option<(Decimal, usize)> {
    let values = view.traded_values(stock, first).sorted_unstable().collect_vec();
    let days = values.len();
    let median = (values.get(days / 2)?.yen() + values[(days - 1) / 2].yen()) / Decimal::TWO;
    Some((median * Decimal::from(days), days))
}

/// Whether the stock has any traded value from `first` to the view.
pub(crate) fn has_traded(view: &View, stock: Stock, first: NaiveDate) -> bool {
    view.traded_values(stock, first).any(|value| !value.yen().is_zero())
}
