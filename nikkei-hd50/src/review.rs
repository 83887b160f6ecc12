//! 3(3) and 3(5): the yearly selection.

use index_core::facts::Table;
use index_core::{Basket, Concern, Error, Holding, Month, NaiveDate, Selection, View};

use crate::ranking::{self, Candidate};
use crate::{Grounds, Reason, Rules, factors};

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
    ["Fill in `net_income` in `financials`.", "`financials` の `net_income` を埋めてください。"],
);

pub(crate) fn select(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();
    let candidates = view.candidates(&rules.universe, incumbents)?.into_iter();
    let (universe, outside): (Vec<_>, Vec<_>) =
        candidates.partition(|&stock| view.is_member(&rules.universe, stock));
    for stock in outside {
        selection.record(
            stock,
            None,
            None,
            Grounds::new(Reason::OutsideUniverse(rules.universe.clone())),
        );
    }
    let mut ranking = ranking::rank(rules, view, base, universe);
    check_data(&ranking)?;
    warn_of_gaps(rules, view, &ranking, &mut selection);
    if Month::of(base).year() >= rules.groups_since {
        choose_by_group(rules, incumbents, &mut ranking);
    } else {
        choose_top_ranks(rules, &mut ranking);
    }

    let chosen = ranking.iter_mut().filter(|(_, grounds)| grounds.reason.is_selected());
    let weigh = |(stock, grounds): &mut Candidate| {
        Some((*stock, Holding::new(factors::weight_factor(rules, grounds)?)))
    };
    let mut basket: Basket = chosen.filter_map(weigh).collect();
    if let Err(warning) = factors::cap(rules, view, &mut basket) {
        selection.warn(warning);
    }
    for (stock, grounds) in ranking {
        let holding = basket.get(&stock).copied();
        let weight_factor = holding.map(|holding| holding.factor);
        selection.record(stock, grounds.rank, holding, Grounds { weight_factor, ..grounds });
    }
    selection.expect(view, rules.count)?;
    Ok(selection)
}

/// 3(3): groups ①, ② and ③ fill the places in that order, each by rank.
fn choose_by_group(rules: &Rules, incumbents: &Basket, ranking: &mut [Candidate]) {
    let Rules { count, entry_rank, buffer, .. } = *rules;
    let mut queue = Vec::new();
    for (stock, grounds) in ranking.iter_mut().filter(|(_, grounds)| grounds.reason.is_open()) {
        let Some(rank) = grounds.rank else { continue };
        if rank <= entry_rank {
            queue.push((1, Reason::TopRank { entry_rank }, grounds));
        } else if !incumbents.contains_key(stock) {
            queue.push((3, Reason::FillsPlace { count }, grounds));
        } else if rank <= buffer {
            queue.push((2, Reason::WithinBuffer { buffer }, grounds));
        } else {
            grounds.reason = Reason::BeyondBuffer { buffer };
        }
    }
    queue.sort_by_key(|(group, ..)| *group);
    for (_, reason, grounds) in queue.into_iter().take(count) {
        grounds.reason = reason;
    }
}

/// 3(5): the early reviews took the top ranks, and a zero forecast kept nobody out (reading 28).
fn choose_top_ranks(rules: &Rules, ranking: &mut [Candidate]) {
    let reasons = ranking.iter_mut().map(|(_, grounds)| &mut grounds.reason);
    let open = reasons.filter(|reason| reason.is_open() || **reason == Reason::ZeroDividend);
    for (place, reason) in open.enumerate() {
        let count = rules.count;
        *reason = if place < count {
            Reason::EarlyReview { count }
        } else {
            Reason::NoPlaceLeft { count }
        };
    }
}

/// Refuses a ranking that rests on no data.
fn check_data(ranking: &[Candidate]) -> Result<(), Error> {
    let priced =
        || ranking.iter().map(|(_, grounds)| grounds).filter(|grounds| grounds.price.is_some());
    if priced().next().is_some() {
        if priced().all(is_untraded) {
            let problem =
                "no candidate has a traded value in the year before, for its liquidity factor";
            return Err(Error::lacking(Table::Prices, problem, "Add `traded_value` to `prices`."));
        } else if priced().all(|grounds| grounds.dividend.is_none()) {
            let problem = "no candidate has a dividend forecast for a year that is still open";
            return Err(Error::lacking(Table::Forecasts, problem, "Add them to `forecasts`."));
        } else if priced().all(|grounds| grounds.rank.is_none()) {
            let problem = "no candidate has results for its last fiscal year";
            return Err(Error::lacking(Table::Financials, problem, "Add them to `financials`."));
        }
    }
    Ok(())
}

/// Warns of each stock that a review or a refill ranked on too little data.
pub(crate) fn warn_of_gaps(
    rules: &Rules,
    view: &View,
    ranking: &[Candidate],
    selection: &mut Selection,
) {
    for (stock, grounds) in ranking {
        selection.warn_of_gap(view, *stock, grounds.reason == Reason::NoPrice);
        let gap = match grounds.reason {
            Reason::NoForecast => Some((&NO_FORECAST, Table::Forecasts)),
            Reason::ResultsOverdue => Some((&NO_FORECAST, Table::Financials)),
            _ if grounds.price.is_some() && is_untraded(grounds) => {
                Some((&NO_TRADED_VALUE, Table::Prices))
            }
            _ => None,
        };
        if let Some((concern, table)) = gap {
            selection.warn(concern.on(view.date()).about(stock.code()));
            selection.lacks(*stock, table);
        }
        if grounds.reason.is_open() && ranking::may_hide_losses(rules, view, *stock) {
            selection.warn(NO_INCOME.on(view.date()).about(stock.code()));
        }
    }
}

fn is_untraded(grounds: &Grounds) -> bool {
    grounds.traded_value.is_none_or(|value| value.is_zero())
}
