mod day;
mod stock;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::{Adjustment, Code, Decimal, Market, Shares, Span, show};
use serde_json::{Value, json};

use crate::answer::{self, Form, number};
use crate::catalog::{Entry, IndexName};
use crate::input::Input;
use crate::usage;

/// Why a stock is in or out, or why the index moved on a day
#[derive(Debug, clap::Args)]
pub(crate) struct Explain {
    #[arg(value_parser = IndexName)]
    index: Entry,

    #[command(flatten)]
    input: Input,

    /// The day
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    /// Follow this stock through the latest review [default: split the day's move]
    #[arg(long, value_parser = usage::code)]
    code: Option<Code>,

    /// The day of the first level, as in a backtest [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[command(flatten)]
    form: Form,
}

impl Explain {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(self.index)?;
        let data = self.input.market(std::slice::from_ref(&index))?;
        let calendar = data.market.calendar();
        if self.code.is_none() && !calendar.is_open(self.date) {
            bail!(
                "the exchange was closed on {}.\n  Try --date {}.",
                self.date,
                calendar.roll_back(self.date)
            );
        }
        let run = data.run(&index, Span::default().from(self.from).to(self.date));
        let answer = match self.code {
            Some(code) => stock::explain(&self.input, &index, &data, run, code, self.date)?,
            None => {
                let (run, caveats) = run?;
                day::explain(&index, &data, &run, &self.input.vetted(&data, &caveats)?)?
            }
        };
        answer.print(&self.form);
        Ok(())
    }
}

fn share_change(adjustment: &Adjustment) -> Decimal {
    let count = |shares: Option<Shares>| shares.unwrap_or_default().count();
    count(adjustment.shares_after) - count(adjustment.shares_before)
}

/// What an adjustment did, in words.
fn describe(adjustment: &Adjustment) -> String {
    let (shares, price) =
        (show::number(share_change(adjustment).abs(), 0), show::yen(adjustment.price));
    let what = match (adjustment.shares_before, adjustment.shares_after) {
        (None, _) => format!("joined with {shares} index shares at {price}"),
        (_, None) => format!("left with {shares} index shares at {price}"),
        (before, after) if before == after => format!("base price moved to {price}"),
        (before, after) => format!(
            "{shares} {} index shares at {price}",
            if after > before { "more" } else { "fewer" }
        ),
    };
    let section = if adjustment.section.is_empty() {
        String::new()
    } else {
        format!(" [{}]", adjustment.section)
    };
    format!("{}: {what}{section}", adjustment.cause.name())
}

fn adjustment_json(market: &Market, adjustment: &Adjustment) -> Value {
    let fields = json!({
        "date": adjustment.date,
        "cause": adjustment.cause.name(),
        "index_shares_change": number(share_change(adjustment)),
        "price": number(adjustment.price),
        "amount": number(adjustment.amount),
        "section": adjustment.section,
    });
    answer::stock(market, adjustment.stock.code(), fields)
}

fn payout_json(market: &Market, payout: &index_core::Payout) -> Value {
    let fields = json!({
        "date": payout.date,
        "kind": if payout.is_true_up() { "true_up" } else { "estimate" },
        "ex_date": payout.ex_date,
        "per_share": number(payout.per_share),
        "amount": number(payout.amount),
    });
    answer::stock(market, payout.stock.code(), fields)
}

/// What a dividend was, in words.
fn describe_payout(payout: &index_core::Payout) -> String {
    let amount = show::yen(payout.per_share);
    match payout.is_true_up() {
        true => format!("true-up of {amount} a share, for the dividend of {}", payout.ex_date),
        false => format!("dividend of {amount} a share"),
    }
}
