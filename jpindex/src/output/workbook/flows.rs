//! The summary of the coming flows.

use index_core::{Language, Text, text};
use itertools::Itertools;

use super::Book;
use super::content::{ChartKind, Grid, Line, Tone, Value, chance, hundredths, side, whole};
use crate::wording::word;
use crate::{Dataset, Flow, FlowDay, Flows, ReviewStatus, TrackedIndex};

/// The stocks that are listed, and drawn. The sheet has them all.
const LISTED: usize = 20;
const DRAWN: usize = 15;

const IN_FORCE: Text = Text::fixed("In force", "実施日");
const STOCK: Text = Text::fixed("Stock", "銘柄");
const CAUSE: Text = Text::fixed("Cause", "事由");
const STATUS: Text = Text::fixed("Status", "状況");

pub(crate) fn of_flows<'a>(data: &'a Dataset, flows: &'a Flows, language: Language) -> Book<'a> {
    let mut body = indices(flows);
    body.extend(calendar(flows));
    if flows.days.len() > 1 {
        body.extend(yen_by_day(flows, language));
    }
    body.extend(days_by_stock(flows));
    body.extend(largest(flows));
    Book {
        path: "flows-workbook.xlsx".to_owned(),
        title: text!("The coming flows of tracking funds", "指数連動ファンドの売買予定"),
        as_of: flows.as_of,
        data,
        indices: flows.indices.iter().map(|tracked| &tracked.index).collect(),
        caveats: &flows.caveats,
        body,
    }
}

fn indices(flows: &Flows) -> Vec<Line> {
    let headers = [
        text!("Index", "指数"),
        text!("Base date", "基準日"),
        text!("Effective date", "実施日"),
        text!("Tracking assets, yen", "連動資産（円）"),
        STATUS,
    ];
    let row = |tracked: &TrackedIndex| {
        let status = match tracked.status {
            ReviewStatus::Preview => text!("A preview", "試算"),
            ReviewStatus::Pending => text!("The base date has passed", "基準日を経過"),
        };
        [
            tracked.index.profile.name.clone().into(),
            tracked.base_date.into(),
            tracked.effective_date.into(),
            whole(tracked.assets),
            Value::Text(status),
        ]
    };
    let heading = text!("The indices and their coming reviews", "対象の指数と次回の定期入替");
    Grid::new(headers, flows.indices.iter().map(row)).under(heading)
}

fn yen_by_day(flows: &Flows, language: Language) -> Option<Line> {
    let unit = if language == Language::Japanese { 1e8 } else { 1e9 };
    let headers = [IN_FORCE, text!("Billions of yen", "億円")];
    let row = |day: &FlowDay| [Text::of(day.date).into(), hundredths(day.yen.as_f64() / unit)];
    let title = text!("Traded each way, in billions of yen", "実施日ごとの売買額（片道、億円）");
    Grid::new(headers, flows.days.iter().map(row)).drawn(ChartKind::Columns, title)
}

fn days_by_stock(flows: &Flows) -> Option<Line> {
    let days = |flow: &Flow| {
        let days = flow.days_of_traded_value.unwrap_or_default();
        if flow.yen.is_sign_negative() { -days } else { days }
    };
    let largest = flows.largest().into_iter().take(DRAWN).sorted_by_key(|flow| -days(flow));
    let rows = largest.map(|flow| [(&flow.company).into(), hundredths(days(flow))]);
    let title = text!(
        "The largest flows, in days of traded value (sales are negative)",
        "売買代金の日数が大きい銘柄（売りはマイナス）",
    );
    Grid::new([STOCK, text!("Days", "日数")], rows).drawn(ChartKind::Bars, title)
}

fn causes(names: &[&str]) -> Value {
    Text::list(names.iter().map(|name| word("cause", name))).into()
}

fn status(is_final: bool) -> Value {
    if is_final { text!("final", "確定") } else { text!("not final", "未確定") }.into()
}

fn calendar(flows: &Flows) -> Vec<Line> {
    if flows.days.is_empty() {
        let none = text!("The rules imply no trade.", "ルール上、予定される売買はありません。");
        return vec![Line::Paragraph(Tone::Strong, none)];
    }
    let headers = [
        IN_FORCE,
        text!("Trade date", "売買日"),
        STATUS,
        text!("Each way, yen", "売買額（片道、円）"),
        text!("Buys", "買い銘柄数"),
        text!("Sales", "売り銘柄数"),
        CAUSE,
    ];
    let row = |day: &FlowDay| {
        [
            day.date.into(),
            day.trade_date.into(),
            status(day.is_final),
            whole(day.yen),
            whole(day.buys),
            whole(day.sales),
            causes(&day.causes),
        ]
    };
    let mut lines = Grid::new(headers, flows.days.iter().map(row)).under(text!("Calendar", "日程"));
    let note = text!(
        "Amounts are at the prices of {date}, and are netted across the indices. Funds trade at the close of the trade date.",
        "金額は{date}の株価によるもので、指数間の売りと買いは相殺しています。連動ファンドは売買日の終値で売買します。",
        date = flows.as_of,
    );
    lines.push(Line::Paragraph(Tone::Aside, note));
    lines
}

fn largest(flows: &Flows) -> Vec<Line> {
    let headers = [
        STOCK,
        IN_FORCE,
        text!("Side", "売買"),
        text!("Yen", "金額（円）"),
        text!("Days of traded value", "売買代金の\n日数"),
        text!("Chance", "確率"),
        STATUS,
        CAUSE,
    ];
    let row = |flow: &Flow| {
        let has_caveat = text!("see caveats", "注意事項あり");
        [
            (&flow.company).into(),
            flow.date.into(),
            side(flow.yen),
            whole(flow.yen.abs()),
            hundredths(flow.days_of_traded_value),
            chance(flow.chance),
            if flow.caveats.is_empty() { status(flow.is_final) } else { has_caveat.into() },
            causes(&flow.causes),
        ]
    };
    let heading = text!(
        "The stocks with the most days of traded value, each on its largest day",
        "売買代金の日数が大きい銘柄（銘柄ごとに最大の日）",
    );
    Grid::new(headers, flows.largest().into_iter().map(row)).first_under(heading, LISTED, "flows")
}
