//! 3(3) and 3(5): the yearly selection.

use index_core::facts::Table;
use index_core::steps::{Buffer, Candidate};
use index_core::{Basket, Concern, Error, Month, NaiveDate, Selection, View, text};

use crate::{Figures, Grounds, ID, List, Reason, Rules, factors, ranking};

static NO_FORECAST: Concern = Concern::new(
    "candidate-without-forecast",
    [
        "candidates had no current dividend forecast or results, and were not ranked",
        "予想配当または直近の決算がなく、ランキングの対象外とした銘柄があります",
    ],
    [
        "If they had published them, add their rows to `forecasts` and `financials`.",
        "公表済みであれば、`forecasts` と `financials` に追加してください。",
    ],
);

static NO_TRADED_VALUE: Concern = Concern::new(
    "candidate-without-traded-value",
    [
        "candidates had no traded value, and got the lowest liquidity rank",
        "売買代金がなく、流動性を最下位とした銘柄があります",
    ],
    [
        "Add `traded_value` to their rows of `prices`.",
        "`prices` に `traded_value` を追加してください。",
    ],
);

static NO_INCOME: Concern = Concern::new(
    "candidate-without-net-income",
    [
        "candidates lack the net income that the test for straight losses needs, and passed it",
        "連続赤字の判定に必要な当期純利益がなく、除外しなかった銘柄があります",
    ],
    ["Fill in `net_income` in `financials`.", "`financials` の `net_income` を入力してください。"],
);

pub(crate) fn select(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();
    let mut list =
        List::of_universe(view, ID, &rules.universe, incumbents, Reason::OutsideUniverse)?;
    ranking::rank(rules, view, base, &mut list);
    let has_groups = Month::of(base).year() >= rules.groups_since;
    if has_groups {
        ranking::exclude_zero_dividends(view, &mut list);
    }
    check_data(&list)?;
    warn_of_gaps(rules, view, &list, &mut selection);

    if has_groups {
        // 3(3): groups ①, ② and ③ fill the places in that order. No incumbent is in group ③.
        let groups = Buffer::within_rank(rules.count, rules.buffer)
            .after_top_ranks(rules.entry_rank)
            .without_second_chance();
        list.choose(groups, incumbents, |place, _| Reason::of_place(place));
    } else {
        // 3(5): the early reviews took the top ranks, even with a zero forecast (reading 28).
        let count = rules.count;
        list.choose(Buffer::none(count), incumbents, |place, _| {
            if place.is_selected() {
                Reason::EarlyReview { count }
            } else {
                Reason::of_place(place)
            }
        });
    }

    // 4(4)
    let mut basket = list.basket(|_, figures| factors::weight_factor(rules, figures));
    if let Err(warning) = factors::cap(rules, view, &mut basket) {
        selection.warn(warning);
    }
    list.record(&mut selection, &basket, Grounds::new);
    selection.expect(view, rules.count)?;
    Ok(selection)
}

/// Refuses a ranking that rests on no data.
fn check_data(list: &List) -> Result<(), Error> {
    let all = list.all().map(|(candidate, _)| candidate);
    let priced: Vec<_> = all.filter(|it| it.figures.price.is_some()).collect();
    if priced.is_empty() {
        return Ok(()); // `Selection::expect` reports this.
    }
    if priced.iter().all(|it| is_untraded(&it.figures)) {
        let problem = text!(
            "no candidate has a traded value in the year before, for its liquidity factor",
            "流動性係数に必要な直近1年間の売買代金が、どの候補銘柄にもありません"
        );
        return Err(Error::stated(
            problem,
            text!(
                "Add `traded_value` to `prices`.",
                "`prices` に `traded_value` を追加してください。"
            ),
        )
        .for_lack_of(Table::Prices));
    }
    if priced.iter().all(|it| it.figures.dividend.is_none()) {
        let problem = text!(
            "no candidate has a dividend forecast for a year that is still open",
            "決算が未発表の期の予想配当が、どの候補銘柄にもありません"
        );
        return Err(Error::stated(
            problem,
            text!("Add them to `forecasts`.", "`forecasts` に追加してください。"),
        )
        .for_lack_of(Table::Forecasts));
    }
    if priced.iter().all(|it| it.rank.is_none()) {
        let problem = text!(
            "no candidate has results for its last fiscal year",
            "前期の決算が、どの候補銘柄にもありません"
        );
        return Err(Error::stated(
            problem,
            text!("Add them to `financials`.", "`financials` に追加してください。"),
        )
        .for_lack_of(Table::Financials));
    }
    Ok(())
}

/// Warns of each stock that a review or a refill ranked on too little data.
pub(crate) fn warn_of_gaps(rules: &Rules, view: &View, list: &List, selection: &mut Selection) {
    for (Candidate { stock, figures, .. }, reason) in list.all() {
        selection.warn_of_gap(view, *stock, reason == Some(&Reason::NoPrice));
        let gap = match reason {
            Some(Reason::NoForecast) => Some((&NO_FORECAST, Table::Forecasts)),
            Some(Reason::ResultsOverdue) => Some((&NO_FORECAST, Table::Financials)),
            _ if figures.price.is_some() && is_untraded(figures) => {
                Some((&NO_TRADED_VALUE, Table::Prices))
            }
            _ => None,
        };
        if let Some((concern, table)) = gap {
            selection.warn(concern.on(view.date()).about(stock.code()));
            selection.lacks(*stock, table);
        }
        if reason.is_none() && ranking::may_hide_losses(rules, view, *stock) {
            selection.warn(NO_INCOME.on(view.date()).about(stock.code()));
        }
    }
}

fn is_untraded(figures: &Figures) -> bool {
    figures.traded_value.is_none_or(|value| value.is_zero())
}
