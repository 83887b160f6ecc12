//! The columns of each evening file. `docs/daily.md` describes them.

use index_core::{
    Adjustment, Close, Evening, Level, Market, Payout, Position, Profile, Shares, Upcoming, Variant,
};
use itertools::{Either, Itertools, chain};

use super::state::Difference;
use crate::caveats::Caveats;
use crate::output::tables::{self, FRACTION, SHARES, YEN};
use crate::output::{Cell, Column, Table};

/// Their names differ from those of a backtest's tables, so the two can share a folder.
pub(super) const NAMES: [&str; 6] =
    ["history", "close", "open", "upcoming", "differences", "caveats"];

pub(super) fn of<'a>(
    market: &'a Market,
    profile: &Profile,
    evening: &'a Evening,
    history: &'a [Close],
    changed: &[Difference],
    caveats: &'a Caveats,
) -> [Table<'a>; 6] {
    let [levels, close, open, later, differing, rests_on] = NAMES.map(str::to_owned);
    [
        tables::levels(levels, profile, history),
        members(close, market, profile, (evening.carry.close(), &evening.closing)),
        members(open, market, profile, (&evening.open, &evening.opening)),
        upcoming(later, market, &evening.upcoming),
        differences(differing, changed),
        tables::caveats(rests_on, caveats),
    ]
}

/// Each variant that differs, with its published and its recalculated level.
pub(super) fn changed_levels(
    (then, now): Difference,
) -> impl Iterator<Item = (Variant, Level, Level)> {
    let levels =
        Variant::ALL.map(|variant| Some((variant, then.level(variant)?, now.level(variant)?)));
    levels.into_iter().flatten().filter(|(_, then, now)| then != now)
}

fn members<'a>(
    path: String,
    market: &'a Market,
    profile: &Profile,
    (figures, positions): (&'a Close, &'a [Position]),
) -> Table<'a> {
    let bases = tables::base_columns(profile);
    let columns = chain!(
        [
            Column::date("date"),
            Column::text("code"),
            Column::number("index_shares"),
            Column::number("price"),
            Column::number("weight"),
            Column::text("name")
        ],
        [
            Column::number("price_level"),
            Column::number("total_level"),
            Column::number("net_level"),
            Column::number("market_value")
        ],
        bases.iter().copied().map(Column::number),
    );
    Table::new(path, columns, positions, move |position: &Position| {
        let code = position.stock.code();
        chain!(
            [figures.date.into(), code.into()],
            [position.shares.count(), position.price].map(|it| Cell::rounded(it, SHARES)),
            [Cell::rounded(position.weight, FRACTION), tables::name(market, code).into()],
            Variant::ALL.map(|variant| figures.level(variant).map(Level::points).into()),
            [Cell::rounded(figures.market_value, YEN)],
            Variant::ALL.map(|variant| Cell::rounded(figures.base(variant), YEN)),
        )
    })
}

fn upcoming<'a>(path: String, market: &'a Market, upcoming: &'a Upcoming) -> Table<'a> {
    type Row<'a> = Either<&'a Adjustment, &'a Payout>;
    let columns = chain!(
        [
            Column::date("date"),
            Column::text("code"),
            Column::text("kind"),
            Column::text("cause"),
            Column::number("index_shares_change"),
            Column::number("index_shares"),
            Column::number("price")
        ],
        [
            Column::date("ex_date"),
            Column::number("per_share"),
            Column::number("amount"),
            Column::text("section"),
            Column::text("name")
        ],
    );
    let key = |row: &Row| row.either(|it| (it.date, it.stock), |it| (it.date, it.stock));
    let adjustments = upcoming.adjustments.iter();
    let payouts = upcoming.payouts.iter();
    let rows = chain!(adjustments.map(Either::Left), payouts.map(Either::Right));
    Table::new(path, columns, rows.sorted_by_key(key).collect_vec(), move |row: &Row| {
        let (date, stock) = key(row);
        let name = tables::name(market, stock.code());
        chain!([date.into(), stock.code().into()], row.either(adjustment, payout), [name.into()])
    })
}

fn adjustment(adjustment: &Adjustment) -> [Cell<'static>; 9] {
    let shares = [adjustment.shares_before, adjustment.shares_after];
    let kind = match shares {
        [None, _] => "add",
        [_, None] => "delete",
        _ => "adjustment",
    };
    let [before, after] = shares.map(|shares| shares.map(Shares::count).unwrap_or_default());
    [
        kind.into(),
        adjustment.cause.name().into(),
        Cell::rounded(after - before, SHARES),
        Cell::rounded(after, SHARES),
        Cell::rounded(adjustment.price, SHARES),
        Cell::Empty,
        Cell::Empty,
        Cell::rounded(adjustment.amount, YEN),
        adjustment.section.into(),
    ]
}

fn payout(payout: &Payout) -> [Cell<'static>; 9] {
    [
        "dividend".into(),
        if payout.is_true_up() { "true_up" } else { "estimate" }.into(),
        Cell::Empty,
        Cell::rounded(payout.shares.count(), SHARES),
        Cell::Empty,
        payout.ex_date.into(),
        Cell::rounded(payout.per_share, SHARES),
        Cell::rounded(payout.amount, YEN),
        Cell::Empty,
    ]
}

fn differences<'a>(path: String, differences: &[Difference]) -> Table<'a> {
    let rows = differences.iter().flat_map(|&difference| {
        changed_levels(difference).map(move |(variant, then, now)| -> [Cell; 4] {
            let date = difference.0.date;
            [date.into(), variant.name().into(), then.points().into(), now.points().into()]
        })
    });
    let columns = [
        Column::date("date"),
        Column::text("variant"),
        Column::number("published"),
        Column::number("recalculated"),
    ];
    Table::new(path, columns, rows.collect_vec(), <[Cell; 4]>::clone)
}
