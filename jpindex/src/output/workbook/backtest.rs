//! A backtest's summary.

use index_core::{Decimal, Text, Variant, text};
use itertools::{Itertools, chain};

use super::Book;
use super::content::{ChartKind, Grid, Line, Tone, Value, hundredths, percent, whole};
use crate::backtest::WORKBOOK;
use crate::{Backtest, Dataset, IndexRun, Performance};

const INDEX: Text = Text::fixed("Index", "指数");

pub(crate) fn of_backtest<'a>(data: &'a Dataset, backtest: &'a Backtest) -> Book<'a> {
    let runs = &backtest.indices[..];
    let title = match runs {
        [only] => text!("{name}: backtest", "{name}: バックテスト", name = only.index.profile.name),
        _ => text!("Backtest of {count} indices", "{count}指数のバックテスト", count = runs.len()),
    };
    let mut body = Vec::from_iter(growth(runs));
    body.extend(of_variant(runs, Variant::Total, text!("Total return", "配当込み")));
    body.extend(after_cost(runs));
    body.extend(of_variant(runs, Variant::Price, text!("Price return", "配当なし")));
    body.extend(of_variant(runs, Variant::Net, text!("Net return", "税引後配当込み")));
    body.extend(turnover_and_yield(runs));
    body.extend(against_benchmark(runs));
    Book {
        path: WORKBOOK.to_owned(),
        title,
        as_of: runs.iter().map(|it| it.run.to()).max().unwrap_or_default(),
        data,
        indices: runs.iter().map(|it| &it.index).collect(),
        caveats: &backtest.caveats,
        body,
    }
}

/// A figure that is copied out of the sheet must not pass for the rulebook's.
fn name(run: &IndexRun) -> Text {
    let name = &run.index.profile.name;
    if run.index.changed.is_empty() {
        name.clone()
    } else {
        text!("{name} (changed rules)", "{name}（ルール変更）")
    }
}

/// The total returns, from the first day that all have. If they share no days, each is from its own.
fn growth(runs: &[IndexRun]) -> Option<Line> {
    let first_shared = runs.iter().map(|it| it.run.from()).max()?;
    let start = Some(first_shared).filter(|&day| runs.iter().all(|it| day < it.run.to()));
    let dates = runs.iter().flat_map(|it| &it.run.closes).map(|close| close.date);
    let dates = dates.filter(|&date| Some(date) >= start).sorted().dedup();
    let rebased = |it: &IndexRun, date| {
        let level = |date| Some(it.run.close(date)?.level(Variant::Total)?.points().as_f64());
        Some(100.0 * level(date)? / level(start.unwrap_or(it.run.from()))?)
    };
    let row = |date| {
        chain!([Value::Date(date)], runs.iter().map(|it| hundredths(rebased(it, date))))
            .collect_vec()
    };
    let headers = chain!([text!("Date", "日付")], runs.iter().map(name));
    let title = match start {
        Some(day) => text!("Total return ({day} = 100)", "配当込み指数の推移（{day} = 100）"),
        None => {
            text!("Total return (each first day = 100)", "配当込み指数の推移（各指数の初日 = 100）")
        }
    };
    let grid = Grid::new(headers, dates.map(row));
    // One day makes no line.
    Some(grid).filter(|grid| grid.rows.len() > 1)?.drawn(ChartKind::Lines, title)
}

fn of_variant(runs: &[IndexRun], variant: Variant, heading: Text) -> Vec<Line> {
    let figures = |it: &IndexRun| {
        Some((it.run.closes.last()?.level(variant)?.points(), it.performance(variant)?))
    };
    performance(runs, figures).under(heading)
}

fn after_cost(runs: &[IndexRun]) -> Vec<Line> {
    let Some(cost) = runs.iter().find_map(|it| it.cost) else { return Vec::new() };
    let figures =
        |it: &IndexRun| Some((it.levels_after_cost()?.pop()?, it.performance_after_cost()?));
    performance(runs, figures).under(text!(
        "Total return after a trading cost of {cost} bp",
        "配当込み（売買コスト{cost}bp控除後）",
    ))
}

/// `figures` gives an index's last level and its performance.
fn performance(
    runs: &[IndexRun],
    figures: impl Fn(&IndexRun) -> Option<(Decimal, Performance)>,
) -> Grid {
    let headers = [
        INDEX,
        text!("From", "開始日"),
        text!("To", "終了日"),
        text!("Last level", "指数値"),
        text!("Return", "騰落率"),
        text!("Annualised", "年率"),
        text!("Volatility", "ボラティリティ"),
        text!("Largest drawdown", "最大\nドローダウン"),
    ];
    let row = |it: &IndexRun| {
        let (level, figures) = figures(it)?;
        Some([
            name(it).into(),
            it.run.from().into(),
            it.run.to().into(),
            hundredths(level),
            percent(figures.total_return),
            percent(figures.annual_return),
            percent(figures.volatility),
            percent(figures.drawdown),
        ])
    };
    Grid::new(headers, runs.iter().filter_map(row))
}

/// A run of under a year has its figures for the whole period, in columns of their own.
fn turnover_and_yield(runs: &[IndexRun]) -> Vec<Line> {
    let headers = [
        INDEX,
        text!("Members", "構成銘柄数"),
        text!("Turnover, annualised", "回転率\n（年率）"),
        text!("Yield, annualised", "配当利回り\n（年率）"),
        text!("Turnover, whole period", "回転率\n（期間合計）"),
        text!("Yield, whole period", "配当利回り\n（期間合計）"),
    ];
    let row = |it: &IndexRun| {
        let mut figures =
            [percent(it.turnover()), percent(it.dividend_yield()), Value::Unknown, Value::Unknown];
        if it.record.years() < 1.0 {
            figures.rotate_right(2);
        }
        chain!([name(it).into(), whole(it.run.closes.last().map(|close| close.members))], figures)
            .collect_vec()
    };
    let heading = text!("One-way turnover and dividend yield", "回転率（片道）と配当利回り");
    Grid::new(headers, runs.iter().map(row)).under(heading)
}

fn against_benchmark(runs: &[IndexRun]) -> Vec<Line> {
    let compared = runs.iter().filter_map(|it| Some((it, it.relative.as_ref()?))).collect_vec();
    let Some((_, first)) = compared.first() else { return Vec::new() };
    let headers = [
        INDEX,
        text!("Excess return", "超過リターン"),
        text!("Annualised", "年率"),
        text!("Tracking error", "トラッキング\nエラー"),
        text!("Information ratio", "インフォメー\nションレシオ"),
        text!("Beta", "ベータ"),
        text!("Active share", "アクティブ\nシェア"),
    ];
    let rows = compared.iter().map(|(it, relative)| {
        [
            name(it).into(),
            percent(relative.excess_return),
            percent(relative.annual_excess_return),
            percent(relative.tracking_error),
            hundredths(relative.information_ratio),
            hundredths(relative.beta),
            percent(relative.active_share),
        ]
    });
    let heading =
        text!("Total return against {name}", "{name}との比較（配当込み）", name = first.name);
    let mut lines = Grid::new(headers, rows).under(heading);
    let note = text!(
        "Each index is compared over the days that it shares with the benchmark.",
        "各指数とベンチマークに共通する期間で比較しています。",
    );
    lines.push(Line::Paragraph(Tone::Aside, note));
    lines
}
