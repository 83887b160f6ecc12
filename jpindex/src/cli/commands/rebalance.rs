use std::cmp::Reverse;
use std::path::PathBuf;

use anyhow::Result;
use chrono::NaiveDate;
use index_core::{Code, Decimal, show};
use index_portfolio::Limits;
use itertools::Itertools;

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::progress;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::error::fail;
use crate::wording::{percent, weight};
use crate::{DividendMonth, Error, Order, Orders, RebalanceOptions};

/// The orders that the terminal shows. JSON and files have them all.
const SHOWN: usize = 50;

/// The whole-lot orders that bring your account closest to an index
#[derive(Debug, clap::Args)]
pub(crate) struct Rebalance {
    /// A built-in index, or an index file NAME.toml
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    /// What you hold: a table of code and shares, or the list that SBI or Rakuten exports
    #[arg(long, value_name = "FILE")]
    holdings: Option<PathBuf>,

    /// The cash to invest, as in 500万. A negative amount is a withdrawal
    #[arg(long, value_name = "YEN", default_value = "0", allow_hyphen_values = true, value_parser = usage::signed_yen)]
    cash: Decimal,

    #[command(flatten)]
    input: Input,

    /// Use this day's closes, and only what was known then [default: the last priced day]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    as_of: Option<NaiveDate>,

    /// Track the coming review's basket, and not today's
    #[arg(long)]
    after_review: bool,

    /// Leave this holding alone. Repeat it for several
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = usage::code)]
    keep: Vec<Code>,

    /// Never buy this stock. Repeat it for several
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = usage::code)]
    exclude: Vec<Code>,

    /// The shares in a lot. Give 1 for an account that trades odd lots
    #[arg(long, value_name = "N", default_value_t = Limits::default().lot, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    lot: u32,

    /// What a purchase or a sale costs, in basis points of its value
    #[arg(long, value_name = "BP", default_value_t = Limits::default().cost, value_parser = usage::basis_points)]
    cost: Decimal,

    /// Place no order that is smaller than this
    #[arg(long, value_name = "YEN", default_value = "0", value_parser = usage::signed_yen)]
    min_order: Decimal,

    /// Hold at most this many stocks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_stocks: Option<u32>,

    /// The tax on dividends, in percent. Give 0 for a NISA account
    #[arg(long, value_name = "PERCENT", default_value = "20.315", value_parser = usage::percentage)]
    tax: Decimal,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

impl Rebalance {
    pub(crate) fn run(self) -> Result<()> {
        if self.min_order < Decimal::ZERO {
            fail!(Usage, "--min-order is negative. Give 0 or more.");
        }
        let index = self.input.index(&self.index)?;
        let holdings = self.holdings.map(market_data::read_holdings).transpose();
        let mut limits = Limits::default();
        limits.lot = self.lot;
        limits.cost = self.cost;
        limits.min_order = self.min_order;
        limits.max_stocks = self.max_stocks.map(|count| count as usize);
        let options = RebalanceOptions {
            holdings: holdings.map_err(Error::from)?.unwrap_or_default(),
            cash: self.cash,
            as_of: self.as_of,
            after_review: self.after_review,
            keep: self.keep.into_iter().collect(),
            exclude: self.exclude.into_iter().collect(),
            limits,
            tax_rate: self.tax,
        };
        // An order's size in days needs traded values, whatever the index reads.
        let data = self.input.whole_data()?;
        let orders = progress::during("Calculating", || data.rebalance(&index, &options))?;
        self.destination.write(|output| orders.write(output))?;
        self.form.print(&index, &orders.basis, &orders, || render(&orders, &limits))
    }
}

fn yen(amount: Decimal) -> String {
    format!("¥{}", show::fixed(amount.abs(), 0))
}

fn render(orders: &Orders, limits: &Limits) -> Answer {
    let mut answer = Answer::new(format!("orders at the closes of {}", orders.as_of));
    if let Some(date) = orders.effective_date {
        answer.say(format!("The target is the basket that takes effect on {date}."));
    }
    let trades = orders.stocks.iter().filter(|it| it.shares_change != 0);
    let trades = trades.sorted_by_key(|it| Reverse(it.yen.abs())).collect_vec();
    let held = |shares: fn(&Order) -> u64| orders.stocks.iter().filter(|it| shares(it) > 0).count();
    if !trades.is_empty() {
        answer.say(format!(
            "Buy {} and sell {}. That is a turnover of {}, and costs {} at {} basis points.",
            yen(orders.bought),
            yen(orders.sold),
            percent(orders.turnover.as_f64(), 1),
            yen(orders.cost),
            limits.cost,
        ));
    } else if orders.stocks.is_empty() {
        answer.say("No orders: the cash buys no lot that would help. Try more cash, or --lot 1.");
    } else {
        answer.say("No orders: none would lower the tracking error enough to be worth placing.");
    }
    if orders.cash < Decimal::ZERO {
        answer.say(format!(
            "The cash afterwards is what is left once you withdraw {}.",
            yen(orders.cash)
        ));
    }
    let row = |label: &str, before: String, after: String| vec![label.to_owned(), before, after];
    answer.table(
        &format!("The account, of {}", yen(orders.value)),
        &["", ">before", ">after"],
        [
            row(
                "stocks",
                held(|it| it.shares_before).to_string(),
                held(|it| it.shares_after).to_string(),
            ),
            row("cash", yen(orders.cash.max(Decimal::ZERO)), yen(orders.cash_left.floor())),
            row(
                "expected tracking error",
                percent(orders.tracking_error_before, 2),
                percent(orders.tracking_error_after, 2),
            ),
        ],
    );
    answer.table(
        "Orders, largest first",
        &["stock", "", ">shares", ">price", ">yen", ">weight after", ">in index", ">days"],
        trades.iter().take(SHOWN).map(|order| order_row(order)),
    );
    if trades.len() > SHOWN {
        answer.say(format!("and {} more. --out and --json have them all.", trades.len() - SHOWN));
    }
    dividends(&mut answer, orders);
    answer.skip_a_line();
    answer.say(orders.notice);
    answer
}

fn order_row(order: &Order) -> Vec<String> {
    vec![
        order.company.label(),
        if order.shares_change > 0 { "buy" } else { "sell" }.to_owned(),
        show::fixed(order.shares_change.abs().into(), 0),
        show::number(order.price, 1),
        show::fixed(order.yen.abs(), 0),
        weight(order.weight_after.as_f64(), 2),
        weight(order.index_weight.as_f64(), 2),
        order.days_of_traded_value.map_or("-".to_owned(), |days| show::fixed(days, 2)),
    ]
}

fn dividends(answer: &mut Answer, orders: &Orders) {
    let row = |label: &str, months: &[DividendMonth]| {
        let sum = |amount: fn(&DividendMonth) -> Decimal| yen(months.iter().map(amount).sum());
        vec![label.to_owned(), sum(|it| it.before_tax), sum(|it| it.after_tax)]
    };
    let mut rows = orders.dividends.chunks(1).map(|one| row(&one[0].month, one)).collect_vec();
    if !rows.is_empty() {
        rows.push(row("in all", &orders.dividends));
    }
    let after_tax =
        format!(">after {}% tax", show::number(orders.tax_rate * Decimal::ONE_HUNDRED, 3));
    answer.table(
        "Expected dividends in the next twelve months, by month of ex-date",
        &["month", ">before tax", &after_tax],
        rows,
    );
}
