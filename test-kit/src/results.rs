use index_core::{Adjustment, Decimal, Month, Review, Run, Shares, Variant, round};
use itertools::Itertools;

use crate::day;

/// A figure to six decimals.
pub fn figure(value: Decimal) -> Decimal {
    round(value, 6).normalize()
}

/// Each adjustment as `day code cause: change in index shares at price = amount`.
pub fn adjustments(run: &Run) -> Vec<String> {
    let line = |a: &Adjustment| {
        let [before, after] =
            [a.shares_before, a.shares_after].map(|s| s.map_or(Decimal::ZERO, Shares::count));
        let [change, price, amount] = [after - before, a.price, a.amount].map(figure);
        format!("{} {} {}: {change} at {price} = {amount}", a.date, a.stock, a.cause.name())
    };
    run.adjustments.iter().map(line).collect()
}

/// Each member on the last day as `code: index shares`.
pub fn holdings(run: &Run) -> Vec<String> {
    run.holdings.iter().map(|p| format!("{}: {}", p.stock, figure(p.shares.count()))).collect()
}

/// The level on the last day.
pub fn level(run: &Run, variant: Variant) -> String {
    run.closes.last().unwrap().level(variant).unwrap().to_string()
}

/// The codes that the run warns of under the given name.
pub fn warned(run: &Run, concern: &str) -> Vec<String> {
    let warnings = run.warnings.iter().filter(|warning| warning.concern.name() == concern);
    warnings.map(|warning| warning.code.map(|code| code.to_string()).unwrap_or_default()).collect()
}

/// The codes that a review selected.
pub fn selected(review: &Review) -> String {
    review.verdicts.iter().filter(|v| v.weight.is_some()).map(|v| v.stock.code()).join(" ")
}

/// Each adjustment's day, code and cause.
pub fn changes(run: &Run) -> Vec<String> {
    let adjustments = run.adjustments.iter();
    adjustments.map(|a| format!("{} {} {}", a.date, a.stock.code(), a.cause.name())).collect()
}

/// The levels of a day, in the order price, total, net.
pub fn levels(run: &Run, date: &str) -> String {
    let close = run.close(day(date)).unwrap();
    Variant::ALL.iter().filter_map(|&variant| close.level(variant)).join(" ")
}

/// A table of the first close and of each year's last, for a snapshot.
pub fn year_ends(run: &Run) -> String {
    let mut text = format!("{:10} {:>9} {:>9} {:>9} members\n", "date", "price", "total", "net");
    let years = run.closes.chunk_by(|a, b| Month::of(a.date).year() == Month::of(b.date).year());
    for close in run.closes.first().into_iter().chain(years.filter_map(<[_]>::last)) {
        let [price, total, net] =
            Variant::ALL.map(|v| close.level(v).map_or("-".to_owned(), |level| level.to_string()));
        text += &format!("{} {price:>9} {total:>9} {net:>9} {:>7}\n", close.date, close.members);
    }
    text
}
