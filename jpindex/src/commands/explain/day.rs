//! Why the index moved on the last day of a run.

use anyhow::{Context, Result};
use index_core::{Run, Variant, show};
use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{adjustment_json, describe, describe_payout, payout_json};
use crate::answer::{self, Answer, label, number};
use crate::attribution::{Day, Parts};
use crate::caveats::Caveats;
use crate::input::Data;
use crate::settings::Index;
use crate::terminal::{percent, signed, signed_percent};

/// The rows of one table that the terminal shows. JSON has them all.
const SHOWN: usize = 10;

pub(super) fn explain(index: &Index, data: &Data, run: &Run, caveats: &Caveats) -> Result<Answer> {
    let (market, date) = (&data.market, run.to());
    let day = Day::new(market, run, date)
        .with_context(|| format!("{date} is the first day that {} can be calculated, so it has no move.\n  Choose a later --date.", run.profile.id))?;
    let parts = Variant::ALL.into_iter().filter_map(|variant| day.parts(variant)).collect_vec();
    let mut answer = Answer::new(&format!("the move of {date}"), index, data, caveats);
    answer.field("date", json!(date));
    answer.say(format!("The levels are those of a run from {}.", run.from()));
    sum_of_parts(&mut answer, &parts);

    let points = |contribution: f64| contribution * parts[0].scale;
    let (largest, others) = day.moves.split_at(SHOWN.min(day.moves.len()));
    let rows = largest.iter().map(|it| {
        let [base, close] = [it.base_price, it.price].map(|price| show::number(price, 2));
        vec![
            label(market, it.stock.code()),
            percent(it.weight, 2),
            base,
            close,
            signed_percent(it.change(), 2),
            signed(points(it.contribution), 3),
        ]
    });
    let rest = (!others.is_empty()).then(|| {
        let (weight, contribution) =
            others.iter().fold((0.0, 0.0), |sum, it| (sum.0 + it.weight, sum.1 + it.contribution));
        vec![
            format!("{} others", others.len()),
            percent(weight, 2),
            String::new(),
            String::new(),
            String::new(),
            signed(points(contribution), 3),
        ]
    });
    answer.table(
        "Stocks, in points of the price return",
        &["stock", ">weight", ">base price", ">price", ">change", ">points"],
        rows.chain(rest),
    );
    let stocks = day.moves.iter().map(|it| {
        let fields = json!({ "weight": it.weight, "base_price": number(it.base_price), "price": number(it.price), "points": points(it.contribution) });
        answer::stock(market, it.stock.code(), fields)
    });
    answer.field("stocks", stocks.collect::<Value>());

    let (payouts, adjustments) = (run.payouts_on(date), run.adjustments_on(date));
    let paid = payouts.iter().map(|it| (it.stock, it.amount, describe_payout(it))).collect_vec();
    let adjusted = adjustments.iter().map(|it| (it.stock, it.amount, describe(it))).collect_vec();
    for (name, entries) in [("Dividends", paid), ("Adjustments", adjusted)] {
        let caption = if entries.len() > SHOWN {
            format!("{name}: the largest {SHOWN} of {}", entries.len())
        } else {
            name.to_owned()
        };
        let largest = entries.into_iter().sorted_by_key(|(_, amount, _)| -amount.abs()).take(SHOWN);
        answer.table(
            &caption,
            &["stock", ">yen", ""],
            largest.map(|(stock, yen, what)| {
                vec![label(market, stock.code()), show::number(yen, 0), what]
            }),
        );
    }
    answer.field(
        "dividends",
        payouts.iter().map(|payout| payout_json(market, payout)).collect::<Value>(),
    );
    answer.field(
        "adjustments",
        adjustments.iter().map(|adjustment| adjustment_json(market, adjustment)).collect::<Value>(),
    );
    Ok(answer)
}

fn sum_of_parts(answer: &mut Answer, variants: &[Parts]) {
    let row = |name: &str, cell: &dyn Fn(&Parts) -> String| {
        [name.to_owned()].into_iter().chain(variants.iter().map(cell)).collect()
    };
    let rows = [
        row("previous level", &|parts| show::fixed(parts.previous, 2) + " "),
        row("stocks", &|parts| signed(parts.stocks, 3)),
        row("dividends", &|parts| signed(parts.dividends, 3)),
        row("adjustments", &|parts| signed(parts.adjustments, 3)),
        row("new base", &|parts| signed(parts.base, 3)),
        row("rounding", &|parts| signed(parts.rounding, 3)),
        row("level", &|parts| show::fixed(parts.level, 2) + " "),
    ];
    answer.table("In index points", &["", ">price", ">total", ">net"][..=variants.len()], rows);
    let fields = variants.iter().map(|it| {
        let parts = json!({
            "previous_level": number(it.previous),
            "stocks": it.stocks,
            "dividends": it.dividends,
            "adjustments": it.adjustments,
            "new_base": it.base,
            "rounding": it.rounding,
            "level": number(it.level),
        });
        (it.variant.name().to_owned(), parts)
    });
    answer.field("variants", fields.collect::<Map<_, _>>());
}
