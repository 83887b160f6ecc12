//! 3(3) and 3(5): the yearly selection.

use index_core::facts::Table;
use index_core::{Basket, Concern, Error, Holding, Month, NaiveDate, Selection, View};

use crate::{Candidate, Grounds, Reason, Rules, factors, ranking};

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
    let mut universe = Vec::new();
    for stock in view.candidates(&rules.universe, incumbents)? {
        if view.is_member(&rules.universe, stock) {
            universe.push(stock);
        } else {
            let reason = Reason::OutsideUniverse(rules.universe.clone());
            selection.record(stock, None, None, Grounds::new(reason));
        }
    }
    let mut ranking = ranking::rank(rules, view, base, universe);
    check_data(&ranking)?;
    warn_of_gaps(rules, view, &ranking, &mut selection);
    if Month::of(base).year() >= rules.groups_since {
        choose_by_group(rules, incumbents, &mut ranking);
    } else {
        choose_top_ranks(rules, &mut ranking);
    }

    let mut basket = Basket::new();
    for Candidate { stock, grounds } in &mut ranking {
        if grounds.reason.is_selected()
            && let Some(factor) = factors::weight_factor(rules, grounds)
        {
            basket.insert(*stock, Holding::new(factor));
        }
    }
    if let Err(warning) = factors::cap(rules, view, &mut basket) {
        selection.warn(warning);
    }
    for Candidate { stock, grounds } in ranking {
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
    let mut top_ranks = Vec::new();
    let mut buffered = Vec::new();
    let mut newcomers = Vec::new();
    for Candidate { stock, grounds } in ranking {
        let Some(rank) = grounds.rank else { continue };
        if !grounds.reason.is_open() {
            continue;
        }
        if rank <= entry_rank {
            top_ranks.push(grounds);
        } else if !incumbents.contains_key(stock) {
            newcomers.push(grounds);
        } else if rank <= buffer {
            buffered.push(grounds);
        } else {
            grounds.reason = Reason::BeyondBuffer { buffer };
        }
    }
    let mut places = count;
    for (group, reason) in [
        (top_ranks, Reason::TopRank { entry_rank }),
        (buffered, Reason::WithinBuffer { buffer }),
        (newcomers, Reason::FillsPlace { count }),
    ] {
        for grounds in group.into_iter().take(places) {
            grounds.reason = reason.clone();
            places -= 1;
        }
    }
}

/// 3(5): the early reviews took the top ranks, and a zero forecast kept nobody out (reading 28).
fn choose_top_ranks(rules: &Rules, ranking: &mut [Candidate]) {
    let count = rules.count;
    let mut places = count;
    for Candidate { grounds, .. } in ranking {
        if !grounds.reason.is_open() && grounds.reason != Reason::ZeroDividend {
            continue;
        }
        if places > 0 {
            grounds.reason = Reason::EarlyReview { count };
            places -= 1;
        } else {
            grounds.reason = Reason::NoPlaceLeft { count };
        }
    }
}

/// Refuses a ranking that rests on no data.
fn check_data(ranking: &[Candidate]) -> Result<(), Error> {
    let all = ranking.iter().map(|candidate| &candidate.grounds);
    let priced: Vec<_> = all.filter(|grounds| grounds.price.is_some()).collect();
    if priced.is_empty() {
        return Ok(()); // `Selection::expect` reports this.
    }
    if priced.iter().all(|grounds| is_untraded(grounds)) {
        let problem =
            "no candidate has a traded value in the year before, for its liquidity factor";
        return Err(Error::lacking(Table::Prices, problem, "Add `traded_value` to `prices`."));
    }
    if priced.iter().all(|grounds| grounds.dividend.is_none()) {
        let problem = "no candidate has a dividend forecast for a year that is still open";
        return Err(Error::lacking(Table::Forecasts, problem, "Add them to `forecasts`."));
    }
    if priced.iter().all(|grounds| grounds.rank.is_none()) {
        let problem = "no candidate has results for its last fiscal year";
        return Err(Error::lacking(Table::Financials, problem, "Add them to `financials`."));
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
    for Candidate { stock, grounds } in ranking {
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
