use std::cmp::Reverse;
use std::path::PathBuf;

use crate::cli::help;
use crate::cli::language::{say, shown};
use chrono::NaiveDate;
use index_core::{Code, Decimal, show};
use index_portfolio::Limits;
use itertools::Itertools;

use crate::cli::answer::{Answer, Form};
use crate::cli::destination::Destination;
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, summary};
use crate::wording::{percent, weight};
use crate::{DividendMonth, Error, Order, Orders, RebalanceOptions, Result};

/// The orders that the terminal shows. JSON and files have them all.
const SHOWN: usize = 50;

#[derive(Debug, clap::Args)]
#[command(about = say!("The whole-lot orders that bring your account closest to an index", "口座を指数に最も近づける、単元株の注文を求めます"))]
pub(crate) struct Rebalance {
    #[arg(help = help::index())]
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[arg(help = say!("What you hold: a table of code and shares, or the list that SBI or Rakuten exports", "保有銘柄。銘柄コードと株数のテーブル、または SBI証券・楽天証券の保有一覧"))]
    #[arg(long, value_name = "FILE")]
    holdings: Option<PathBuf>,

    #[arg(help = say!("The cash to invest, as in 500万. A negative amount is a withdrawal", "投資する金額（例: 500万）。マイナスは引き出しです"))]
    #[arg(long, value_name = "YEN", default_value = "0", allow_hyphen_values = true, value_parser = crate::parse::yen)]
    cash: Decimal,

    #[command(flatten)]
    input: Input,

    #[arg(help = say!("Use this day's closes, and only what was known then [default: the last priced day]", "この日の終値と、その時点の情報だけを使います [既定値: 株価のある最後の日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    as_of: Option<NaiveDate>,

    #[arg(help = say!("Track the coming review's basket, and not today's", "現在の構成ではなく、次回の定期入替後の構成に連動させます"))]
    #[arg(long)]
    after_review: bool,

    #[arg(help = say!("Leave this holding alone. Repeat it for several", "この保有銘柄を据え置きます。複数指定できます"))]
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = usage::code)]
    keep: Vec<Code>,

    #[arg(help = say!("Never buy this stock. Repeat it for several", "この銘柄は買いません。複数指定できます"))]
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = usage::code)]
    exclude: Vec<Code>,

    #[arg(help = say!("The shares in a lot. Give 1 for an account that trades odd lots", "1単元の株数。単元未満株を売買できる口座では 1 を指定します"))]
    #[arg(long, value_name = "N", default_value_t = Limits::default().lot, value_parser = usage::whole::<u32>(1..=1_000_000))]
    lot: u32,

    #[arg(help = say!("What a purchase or a sale costs, in basis points of its value", "売買コスト（約定金額に対する bp）"))]
    #[arg(long, value_name = "BP", default_value_t = Limits::default().cost, value_parser = usage::basis_points)]
    cost: Decimal,

    #[arg(help = say!("Place no order that is smaller than this", "この金額に満たない注文は出しません"))]
    #[arg(long, value_name = "YEN", default_value = "0", value_parser = crate::parse::yen)]
    min_order: Decimal,

    #[arg(help = say!("Hold at most this many stocks", "保有する銘柄数の上限"))]
    #[arg(long, value_name = "N", value_parser = usage::whole::<u32>(1..=1_000_000))]
    max_stocks: Option<u32>,

    #[arg(help = say!("The tax on dividends, in percent. Give 0 for a NISA account", "配当の税率（%）。NISA 口座では 0 を指定します"))]
    #[arg(long, value_name = "PERCENT", default_value = "20.315", value_parser = usage::percentage)]
    tax: Decimal,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    form: Form,
}

impl Rebalance {
    pub(crate) fn run(self) -> Result<()> {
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
        let orders = progress::during(say!("Calculating", "計算中"), || {
            data.rebalance(&index, &options)
        })?;
        self.destination.write(|output| orders.write(output))?;
        self.form.print(&index, &orders.basis, &orders, || render(&orders, &limits))
    }
}

fn yen(amount: Decimal) -> String {
    say!("¥{amount}", "{amount}円", amount = show::fixed(amount.abs(), 0))
}

fn render(orders: &Orders, limits: &Limits) -> Answer {
    let mut answer = Answer::new(say!(
        "orders at the closes of {as_of}",
        "{as_of} の終値による注文",
        as_of = orders.as_of
    ));
    if let Some(date) = orders.effective_date {
        answer.say(say!(
            "The target is the basket that takes effect on {date}.",
            "目標は {date} に実施される定期入替後の構成です。"
        ));
    }
    let trades = orders.stocks.iter().filter(|it| it.shares_change != 0);
    let trades = trades.sorted_by_key(|it| Reverse(it.yen.abs())).collect_vec();
    let held = |shares: fn(&Order) -> u64| orders.stocks.iter().filter(|it| shares(it) > 0).count();
    if !trades.is_empty() {
        answer.say(say!("Buy {bought} and sell {sold}. That is a turnover of {turnover}, and costs {cost} at {rate} basis points.", "買付額は{bought}、売却額は{sold}です。回転率は {turnover}、売買コストは{cost}（{rate}bp）です。", bought = yen(orders.bought), sold = yen(orders.sold), turnover = percent(orders.turnover.as_f64(), 1), cost = yen(orders.cost), rate = limits.cost));
    } else if orders.stocks.is_empty() {
        answer.say(say!("No orders: the cash buys no lot that would help. Try more cash, or --lot 1.", "注文はありません。この金額では、連動に役立つ単元を買えません。金額を増やすか、--lot 1 を試してください。"));
    } else {
        answer.say(say!(
            "No orders: none would lower the tracking error enough to be worth placing.",
            "注文はありません。トラッキングエラーを十分に下げる注文がないためです。"
        ));
    }
    if orders.cash < Decimal::ZERO {
        answer.say(say!(
            "The cash afterwards is what is left once you withdraw {amount}.",
            "注文後の現金は、{amount}を引き出した残りです。",
            amount = yen(orders.cash)
        ));
    }
    let row = |label: String, before: String, after: String| vec![label, before, after];
    answer.table(
        say!("The account, of {value}", "口座（評価額 {value}）", value = yen(orders.value)),
        &[String::new(), say!(">before", ">注文前"), say!(">after", ">注文後")],
        [
            row(
                say!("stocks", "銘柄数"),
                held(|it| it.shares_before).to_string(),
                held(|it| it.shares_after).to_string(),
            ),
            row(
                say!("cash", "現金"),
                yen(orders.cash.max(Decimal::ZERO)),
                yen(orders.cash_left.floor()),
            ),
            row(
                say!("expected tracking error", "推定トラッキングエラー"),
                percent(orders.tracking_error_before, 2),
                percent(orders.tracking_error_after, 2),
            ),
        ],
    );
    answer.table(
        say!("Orders, largest first", "注文（金額の大きい順）"),
        &[
            say!("stock", "銘柄"),
            String::new(),
            say!(">shares", ">株数"),
            say!(">price", ">株価"),
            say!(">yen", ">金額（円）"),
            say!(">weight after", ">注文後のウエイト"),
            say!(">in index", ">指数のウエイト"),
            say!(">days", ">日数"),
        ],
        trades.iter().take(SHOWN).map(|order| order_row(order)),
    );
    if trades.len() > SHOWN {
        answer.say(say!(
            "and {rest} more. --out and --json have them all.",
            "ほか{rest}件。全件は --out または --json で出力できます。",
            rest = trades.len() - SHOWN
        ));
    }
    dividends(&mut answer, orders);
    answer.skip_a_line();
    answer.say(&orders.notice);
    answer
}

fn order_row(order: &Order) -> Vec<String> {
    vec![
        shown(order.company.label()),
        summary::side(order.shares_change > 0),
        show::fixed(order.shares_change.abs().into(), 0),
        show::number(order.price, 1),
        show::fixed(order.yen.abs(), 0),
        weight(order.weight_after.as_f64(), 2),
        weight(order.index_weight.as_f64(), 2),
        order.days_of_traded_value.map_or("-".to_owned(), |days| show::fixed(days, 2)),
    ]
}

fn dividends(answer: &mut Answer, orders: &Orders) {
    let row = |label: String, months: &[DividendMonth]| {
        let sum = |amount: fn(&DividendMonth) -> Decimal| yen(months.iter().map(amount).sum());
        vec![label, sum(|it| it.before_tax), sum(|it| it.after_tax)]
    };
    let mut rows =
        orders.dividends.chunks(1).map(|one| row(one[0].month.clone(), one)).collect_vec();
    if !rows.is_empty() {
        rows.push(row(say!("in all", "合計"), &orders.dividends));
    }
    let after_tax = say!(
        ">after {rate}% tax",
        ">税引後（税率 {rate}%）",
        rate = show::number(orders.tax_rate * Decimal::ONE_HUNDRED, 3)
    );
    answer.table(
        say!(
            "Expected dividends in the next twelve months, by month of ex-date",
            "今後12か月の予想配当（権利落ち月別）"
        ),
        &[say!("month", "月"), say!(">before tax", ">税引前"), after_tax],
        rows,
    );
}
