//! The summary of an account's orders.

use std::cmp::Reverse;

use index_core::{Decimal, Text, text};
use itertools::Itertools;

use super::Book;
use super::content::{ChartKind, Grid, Line, Tone, hundredths, percent, side, weight, whole};
use crate::{DividendMonth, Order, Orders};

/// The orders that are listed, and the stocks that are drawn. The sheet has them all.
const LISTED: usize = 40;
const DRAWN: usize = 15;

const STOCK: Text = Text::fixed("Stock", "銘柄");
const BEFORE: Text = Text::fixed("Before", "注文前");
const AFTER: Text = Text::fixed("After", "注文後");

pub(crate) fn of_orders(orders: &Orders) -> Book<'_> {
    let name = &orders.index.profile.name;
    let mut body = account(orders);
    body.extend(weights(orders));
    body.extend(list(orders));
    body.extend(dividends(orders));
    Book {
        path: format!("{}/rebalance-workbook.xlsx", orders.basis.index),
        title: text!("Orders to track {name}", "{name}に連動させるための注文"),
        as_of: orders.as_of,
        data: &orders.data,
        indices: vec![&orders.index],
        caveats: &orders.basis.caveats,
        body,
    }
}

fn account(orders: &Orders) -> Vec<Line> {
    let mut lines = vec![
        Line::Heading(text!("The account", "口座の概要")),
        Line::Paragraph(Tone::Plain, orders.notice.clone()),
    ];
    if let Some(date) = orders.effective_date {
        let target =
            text!("The basket that takes effect on {date}", "{date}に実施される定期入替後の構成");
        lines.push(Line::fact(text!("Target", "目標"), target));
    }
    lines.push(Line::Fact(text!("Value, yen", "評価額（円）"), whole(orders.value)));
    if orders.cash < Decimal::ZERO {
        lines.push(Line::Fact(text!("Withdrawn, yen", "出金額（円）"), whole(-orders.cash)));
    }
    lines.extend([
        Line::Fact(text!("Bought, yen", "買付額（円）"), whole(orders.bought)),
        Line::Fact(text!("Sold, yen", "売却額（円）"), whole(orders.sold)),
        Line::Fact(text!("Trading cost, yen", "売買コスト（円）"), whole(orders.cost)),
        Line::Fact(text!("One-way turnover", "回転率（片道）"), percent(orders.turnover)),
    ]);
    let held =
        |shares: fn(&Order) -> u64| whole(orders.stocks.iter().filter(|it| shares(it) > 0).count());
    let rows = [
        [text!("Stocks", "銘柄数").into(), held(|it| it.shares_before), held(|it| it.shares_after)],
        [
            text!("Cash, yen", "現金（円）").into(),
            whole(orders.cash.max(Decimal::ZERO)),
            whole(orders.cash_left.floor()),
        ],
        [
            text!("Expected tracking error", "推定トラッキングエラー").into(),
            percent(orders.tracking_error_before),
            percent(orders.tracking_error_after),
        ],
    ];
    let heading = text!("Before and after the orders", "注文の前と後");
    lines.extend(Grid::new([Text::default(), BEFORE, AFTER], rows).under(heading));
    lines
}

fn list(orders: &Orders) -> Vec<Line> {
    let headers = [
        STOCK,
        text!("Side", "売買"),
        text!("Shares", "株数"),
        text!("Price", "株価（円）"),
        text!("Yen", "金額（円）"),
        text!("Weight after", "注文後の\nウエイト"),
        text!("Index weight", "指数の\nウエイト"),
    ];
    let row = |order: &Order| {
        [
            (&order.company).into(),
            side(order.shares_change.into()),
            whole(Decimal::from(order.shares_change).abs()),
            hundredths(order.price),
            whole(order.yen.abs()),
            weight(order.weight_after),
            weight(order.index_weight),
        ]
    };
    let trades = orders.stocks.iter().filter(|it| it.shares_change != 0);
    let grid = Grid::new(headers, trades.sorted_by_key(|it| Reverse(it.yen.abs())).map(row));
    if orders.stocks.is_empty() {
        let none = text!(
            "No orders: the cash buys no lot that would help.",
            "注文はありません。この金額では、連動に役立つ単元を買えません。"
        );
        return vec![Line::Paragraph(Tone::Strong, none)];
    } else if grid.rows.is_empty() {
        let none = text!(
            "No orders: none would lower the tracking error enough to be worth placing.",
            "トラッキングエラーを十分に下げる注文はありません。",
        );
        return vec![Line::Paragraph(Tone::Strong, none)];
    }
    grid.first_under(text!("Orders, largest first", "注文（金額の大きい順）"), LISTED, "orders")
}

fn weights(orders: &Orders) -> Option<Line> {
    let had_stocks = orders.stocks.iter().any(|it| it.shares_before > 0);
    let row = |order: &Order| {
        [
            (&order.company).into(),
            weight(had_stocks.then_some(order.weight_before)),
            weight(order.weight_after),
            weight(order.index_weight),
        ]
    };
    let largest =
        orders.stocks.iter().sorted_by_key(|it| Reverse(it.weight_after.max(it.weight_before)));
    let title = text!("The largest holdings, against the index", "主な保有銘柄と指数のウエイト");
    Grid::new([STOCK, BEFORE, AFTER, text!("Index", "指数")], largest.take(DRAWN).map(row))
        .drawn(ChartKind::Bars, title)
}

fn dividends(orders: &Orders) -> Vec<Line> {
    let row = |label: Text, months: &[DividendMonth]| {
        let sum = |amount: fn(&DividendMonth) -> Decimal| {
            whole(months.iter().map(amount).sum::<Decimal>())
        };
        [label.into(), sum(|it| it.before_tax), sum(|it| it.after_tax)]
    };
    let mut rows =
        orders.dividends.chunks(1).map(|one| row(Text::of(&one[0].month), one)).collect_vec();
    if !rows.is_empty() {
        rows.push(row(text!("In all", "合計"), &orders.dividends));
    }
    let headers = [
        text!("Month of ex-date", "権利落ち月"),
        text!("Before tax", "税引前"),
        text!("After tax", "税引後"),
    ];
    Grid::new(headers, rows).under(text!(
        "Expected dividends in the next twelve months, in yen, with a tax of {rate}%",
        "今後12か月の予想配当（円、税率{rate}%）",
        rate = (orders.tax_rate * Decimal::ONE_HUNDRED).normalize(),
    ))
}
