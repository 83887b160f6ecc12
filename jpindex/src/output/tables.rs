//! The columns of each result table. `docs/results.md` describes them.

use index_core::{
    Adjustment, Calculation, Close, Code, Market, Payout, Position, Profile, Review, Run, Shares,
    Variant, Verdict,
};
use itertools::{Itertools, chain};

use super::table::{Cell, Column, Table};
use crate::Index;
use crate::caveats::{Caveat, Caveats};

/// The decimals of an amount in yen, of index shares and prices, and of a weight or other figure.
pub(crate) const YEN: u32 = 4;
pub(crate) const SHARES: u32 = 10;
pub(crate) const FRACTION: u32 = 12;

pub(crate) fn of_run<'a>(market: &'a Market, run: &'a Run) -> [Table<'a>; 6] {
    let path = |name| format!("{}/{name}", run.profile.id);
    [
        levels(path("levels"), &run.profile, &run.closes),
        reviews(path("reviews"), market, &run.reviews),
        reviews(path("refills"), market, &run.refills),
        adjustments(path("adjustments"), run),
        dividends(path("dividends"), run),
        holdings(path("holdings"), market, run),
    ]
}

/// The table, with a column for each thing that keeps it from being the rulebook's plain result.
pub(crate) fn marked<'a>(table: Table<'a>, index: &Index, caveats: &Caveats) -> Table<'a> {
    table
        .marked("changed_rules", index.changes())
        .marked("stand_ins", caveats.stand_ins().iter().join(" "))
}

pub(crate) fn caveats<'a>(path: String, caveats: &'a Caveats) -> Table<'a> {
    let columns = [
        Column::text("name"),
        Column::text("category"),
        Column::date("date"),
        Column::text("code"),
        Column::text("detail"),
        Column::text("accepted"),
        Column::text("message"),
        Column::text("remedy"),
    ];
    Table::new(path, columns, caveats.iter().collect_vec(), |&caveat: &&'a Caveat| {
        let warning = &caveat.warning;
        [
            warning.concern.name().into(),
            caveat.category().name().into(),
            warning.date.into(),
            warning.code.into(),
            warning.detail_text().into(),
            if caveat.is_accepted { "true" } else { "false" }.into(),
            warning.concern.message().into(),
            warning.concern.remedy().into(),
        ]
    })
}

/// A company's name, or nothing.
pub(crate) fn name(market: &Market, code: Code) -> &str {
    market.security(code).and_then(|security| security.name.as_deref()).unwrap_or_default()
}

/// The names of an index's bases, in the order of [`Variant::ALL`].
pub(crate) fn base_columns(profile: &Profile) -> &'static [&'static str] {
    match profile.calculation {
        Calculation::Divisor(_) => &["divisor"],
        _ => &["base_market_value", "total_base_market_value", "net_base_market_value"],
    }
}

pub(crate) fn levels<'a>(path: String, profile: &Profile, closes: &'a [Close]) -> Table<'a> {
    let bases = base_columns(profile);
    let columns = chain!(
        [
            Column::date("date"),
            Column::hundredths("price"),
            Column::hundredths("total"),
            Column::hundredths("net"),
            Column::whole("market_value")
        ],
        bases.iter().copied().map(Column::number),
        [Column::count("members")]
    );
    Table::new(path, columns, closes, move |close: &Close| {
        let levels =
            Variant::ALL.map(|variant| close.level(variant).map(|level| level.points()).into());
        let base_values = Variant::ALL.map(|variant| Cell::rounded(close.base(variant), YEN));
        let value = Cell::rounded(close.market_value, YEN);
        chain!(
            [close.date.into()],
            levels,
            [value],
            base_values.into_iter().take(bases.len()),
            [close.members.into()]
        )
    })
}

pub(crate) fn reviews<'a>(path: String, market: &'a Market, reviews: &'a [Review]) -> Table<'a> {
    let rows = reviews
        .iter()
        .flat_map(|review| review.verdicts.iter().map(move |verdict| (review, verdict)))
        .collect_vec();
    let figures = rows
        .iter()
        .map(|(_, verdict)| verdict.grounds.figures())
        .find(|figures| !figures.is_empty());
    let columns = chain!(
        [
            Column::date("base_date"),
            Column::date("effective_date"),
            Column::text("code"),
            Column::text("decision"),
            Column::count("rank"),
            Column::weight("weight"),
            Column::text("reason")
        ],
        figures.into_iter().flatten().map(|figure| if figure.is_rate {
            Column::percent(figure.name)
        } else {
            Column::number(figure.name)
        }),
        [Column::date("publication_date"), Column::text("name"), Column::text("selection")],
    );
    let columns = columns.collect_vec();
    let figure_count = columns.len() - 10;
    Table::new(path, columns, rows, move |&(review, verdict): &(&Review, &Verdict)| {
        let dates = review.dates;
        let code = verdict.stock.code();
        let figures = verdict
            .grounds
            .figures()
            .into_iter()
            .map(|figure| Cell::rounded(figure.value, FRACTION));
        chain!(
            [
                dates.base.into(),
                dates.effective.into(),
                code.into(),
                verdict.decision.name().into()
            ],
            [
                verdict.rank.into(),
                Cell::rounded(verdict.weight, FRACTION),
                verdict.grounds.reason().to_string().into()
            ],
            figures.pad_using(figure_count, |_| Cell::Empty),
            [dates.publication.into(), name(market, code).into()],
            [if review.is_initial() { "initial" } else { "regular" }.into()],
        )
    })
}

fn adjustments(path: String, run: &Run) -> Table<'_> {
    let columns = [
        Column::date("date"),
        Column::text("code"),
        Column::text("cause"),
        Column::number("index_shares_change"),
        Column::hundredths("price"),
        Column::whole("amount"),
        Column::number("base_before"),
        Column::number("base_after"),
        Column::text("section"),
        Column::number("index_shares"),
    ];
    let bases =
        run.closes.iter().map(|close| Cell::rounded(close.base(Variant::Price), YEN)).collect_vec();
    let dates = run.closes.iter().map(|close| close.date).collect_vec();
    Table::new(path, columns, &run.adjustments, move |adjustment: &Adjustment| {
        let day = dates.partition_point(|&date| date < adjustment.date);
        let [before, after] = [adjustment.shares_before, adjustment.shares_after]
            .map(|shares| shares.map(Shares::count).unwrap_or_default());
        [
            adjustment.date.into(),
            adjustment.stock.code().into(),
            adjustment.cause.name().into(),
            Cell::rounded(after - before, SHARES),
            Cell::rounded(adjustment.price, SHARES),
            Cell::rounded(adjustment.amount, YEN),
            bases[day - 1].clone(),
            bases[day].clone(),
            adjustment.section.into(),
            Cell::rounded(after, SHARES),
        ]
    })
}

fn dividends(path: String, run: &Run) -> Table<'_> {
    let columns = [
        Column::date("date"),
        Column::text("code"),
        Column::text("kind"),
        Column::date("ex_date"),
        Column::number("index_shares"),
        Column::hundredths("per_share"),
        Column::whole("amount"),
    ];
    Table::new(path, columns, &run.payouts, |payout: &Payout| {
        [
            payout.date.into(),
            payout.stock.code().into(),
            if payout.is_true_up() { "true_up" } else { "estimate" }.into(),
            payout.ex_date.into(),
            Cell::rounded(payout.shares.count(), SHARES),
            Cell::rounded(payout.per_share, SHARES),
            Cell::rounded(payout.amount, YEN),
        ]
    })
}

pub(crate) fn holdings_columns() -> [Column; 6] {
    [
        Column::date("date"),
        Column::text("code"),
        Column::number("index_shares"),
        Column::hundredths("price"),
        Column::weight("weight"),
        Column::text("name"),
    ]
}

fn holdings<'a>(path: String, market: &'a Market, run: &'a Run) -> Table<'a> {
    Table::new(path, holdings_columns(), &run.holdings, move |position: &Position| {
        [
            run.to().into(),
            position.stock.code().into(),
            Cell::rounded(position.shares.count(), SHARES),
            Cell::rounded(position.price, SHARES),
            Cell::rounded(position.weight, FRACTION),
            name(market, position.stock.code()).into(),
        ]
    })
}
