//! A coming review's summary.

use std::cmp::Reverse;

use index_core::{Decimal, Decision, Text, text};
use itertools::Itertools;

use super::Book;
use super::content::{
    ChartKind, Grid, Line, Tone, Value, chance, hundredths, percent, side, weight, whole,
};
use crate::report::jargon::explained;
use crate::wording::word;
use crate::{Candidate, ComingReview, Dataset, Index, ReviewStatus, Trade};

/// The rows of a list, and the bars of a chart. The sheets have them all.
const LISTED: usize = 20;
const DRAWN: usize = 15;

const STOCK: Text = Text::fixed("Stock", "銘柄");
const OLD_WEIGHT: Text = Text::fixed("Old weight", "入替前\nウエイト");
const NEW_WEIGHT: Text = Text::fixed("New weight", "入替後\nウエイト");
const CHANCE: Text = Text::fixed("Chance of being in", "採用確率");
const RANK: Text = Text::fixed("Rank", "順位");
const AFTER: Text = Text::fixed("After the review", "入替後");
const BEFORE: Text = Text::fixed("Before the review", "入替前");

pub(crate) fn of_review<'a>(
    data: &'a Dataset,
    index: &'a Index,
    review: &'a ComingReview,
) -> Book<'a> {
    let mut body = outline(review);
    body.extend(weights(review));
    let joining = if review.is_initial {
        text!("Selected", "選定銘柄")
    } else {
        text!("Additions", "追加銘柄")
    };
    body.extend(decisions(review, Decision::Add).first_under(joining, LISTED, "reviews"));
    let leaving = text!("Deletions", "除外銘柄");
    body.extend(decisions(review, Decision::Delete).first_under(leaving, LISTED, "reviews"));
    body.extend(sectors(review));
    body.extend(odds(review));
    body.extend(trades(review));
    Book {
        path: format!("{}/review-workbook.xlsx", index.id()),
        title: text!(
            "{name}: the coming review",
            "{name}: 次回の定期入替",
            name = index.profile.name
        ),
        as_of: review.as_of,
        data,
        indices: vec![index],
        caveats: &review.basis.caveats,
        body,
    }
}

fn outline(review: &ComingReview) -> Vec<Line> {
    let status = match review.status {
        ReviewStatus::Preview => text!(
            "A preview. Not final: {open}.",
            "試算です。未確定の項目: {open}",
            open = Text::join(&review.not_final, text!("; ", "、")),
        ),
        ReviewStatus::Pending => text!(
            "The base date has passed, and the effective date is still to come.",
            "基準日を過ぎ、実施日を待っています。",
        ),
    };
    let mut lines = vec![
        Line::Heading(text!("The review", "定期入替の概要")),
        Line::fact(text!("Status", "状況"), status),
        Line::fact(text!("Base date", "基準日"), review.base_date),
    ];
    if let Some(date) = review.publication_date {
        lines.push(Line::fact(text!("Publication date", "公表日"), date));
    }
    lines.push(Line::fact(text!("Effective date", "実施日"), review.effective_date));
    let added = review.additions.len();
    let changes = if review.is_initial {
        text!(
            "An initial selection of {added}. Who joins and leaves is not known.",
            "{added}銘柄の初回選定です。追加・除外される銘柄は分かりません。",
        )
    } else {
        text!(
            "{added} added, {deleted} deleted, {kept} kept",
            "追加 {added}銘柄、除外 {deleted}銘柄、継続 {kept}銘柄",
            deleted = review.deletions.len(),
            kept = review.staying.len(),
        )
    };
    lines.push(Line::fact(text!("Members", "構成銘柄"), changes));
    let unknown = text!(
        "Not known, as the old weights are not",
        "入替前のウエイトが不明なため、計算できません"
    );
    let turnover = review.turnover.map_or(unknown.into(), percent);
    lines.push(Line::Fact(text!("One-way turnover", "回転率（片道）"), turnover));
    lines
}

/// Best rank first, and with no ranks the heaviest.
fn decisions(review: &ComingReview, decision: Decision) -> Grid {
    let headers = [STOCK, RANK, OLD_WEIGHT, NEW_WEIGHT, CHANCE, text!("Reason", "理由")];
    let order =
        |it: &&Candidate| (it.rank.unwrap_or(usize::MAX), Reverse(it.weight.max(it.old_weight)));
    let stocks =
        review.stocks.iter().filter(|stock| stock.decision == decision).sorted_by_key(order);
    let row = |stock: &Candidate| {
        let verdict = review.review.verdict(stock.company.code);
        [
            (&stock.company).into(),
            whole(stock.rank),
            weight(stock.old_weight),
            weight(stock.weight),
            chance(stock.chance),
            verdict.map_or(Value::Unknown, |it| explained(&Text::of(it.grounds.reason())).into()),
        ]
    };
    Grid::new(headers, stocks.map(row))
}

fn weights(review: &ComingReview) -> Option<Line> {
    let new = |stock: &Candidate| stock.weight.unwrap_or_default();
    let change = |stock: &Candidate| new(stock) - stock.old_weight.unwrap_or_default();
    let (figure, title): (&dyn Fn(&Candidate) -> Decimal, _) = match review.turnover {
        Some(_) => (&change, text!("The largest changes in weight", "ウエイトの変化が大きい銘柄")),
        None => {
            (&new, text!("The largest weights after the review", "入替後のウエイトが大きい銘柄"))
        }
    };
    let stocks = review.stocks.iter().filter(|stock| !figure(stock).is_zero());
    let largest = stocks.sorted_by_key(|stock| Reverse(figure(stock).abs())).take(DRAWN);
    let rows = largest.sorted_by_key(|stock| Reverse(figure(stock)));
    let rows = rows.map(|stock| [(&stock.company).into(), weight(figure(stock))]);
    let header = if review.turnover.is_some() { text!("Change", "変化") } else { AFTER };
    Grid::new([STOCK, header], rows).drawn(ChartKind::Bars, title)
}

fn sectors(review: &ComingReview) -> Option<Line> {
    let mut sectors = review.sectors();
    if sectors.iter().all(|sector| sector.name.is_none()) {
        return None;
    }
    let title = if sectors.len() > DRAWN {
        text!("The {DRAWN} largest sectors", "業種別ウエイト（上位{DRAWN}業種）")
    } else {
        text!("Weights by sector", "業種別ウエイト")
    };
    sectors.truncate(DRAWN);
    let rows = sectors.iter().map(|sector| {
        let name = word("sector", sector.name.unwrap_or("unclassified"));
        [name.into(), weight(sector.old_weight), weight(sector.weight)]
    });
    Grid::new([text!("Sector", "業種"), BEFORE, AFTER], rows).drawn(ChartKind::Bars, title)
}

fn odds(review: &ComingReview) -> Vec<Line> {
    let Some(method) = &review.odds else { return Vec::new() };
    let doubt = |stock: &Candidate| (stock.chance.unwrap_or_default() - 0.5).abs();
    let open =
        review.stocks.iter().filter(|it| it.chance.is_some_and(|it| (0.02..=0.98).contains(&it)));
    let rows = open.sorted_by(|a, b| doubt(a).total_cmp(&doubt(b))).map(|stock| {
        let decision = word("decision", stock.decision.name());
        [(&stock.company).into(), whole(stock.rank), decision.into(), chance(stock.chance)]
    });
    let heading = text!("The closest calls", "当落線上の銘柄");
    let grid = Grid::new([STOCK, RANK, text!("Today", "現時点"), CHANCE], rows);
    let mut lines = grid.first_under(heading, LISTED, "review_odds");
    let note = text!(
        "The chances come from {paths} simulated paths. They leave out {left_out}.",
        "採用確率は{paths}通りのシミュレーションによるものです。考慮していない要素: {left_out}",
        paths = method.paths,
        left_out = method.leaves_out,
    );
    lines.push(Line::Paragraph(Tone::Aside, note));
    lines
}

fn trades(review: &ComingReview) -> Vec<Line> {
    let Some((size, trades)) = review.fund_size.zip(review.trades.as_ref()) else {
        return Vec::new();
    };
    let amounts = trades.iter().map(|trade| trade.yen);
    let bought: Decimal = amounts.clone().filter(Decimal::is_sign_positive).sum();
    let sold: Decimal = amounts.filter(Decimal::is_sign_negative).sum();
    let mut lines = vec![
        Line::Heading(text!("A tracking fund's trades", "連動ファンドの売買")),
        Line::Fact(text!("Fund size, yen", "純資産（円）"), whole(size)),
        Line::Fact(text!("Bought, yen", "買付額（円）"), whole(bought)),
        Line::Fact(text!("Sold, yen", "売却額（円）"), whole(sold.abs())),
    ];
    if review.turnover.is_none() && !review.is_initial {
        let note = text!(
            "Only the additions are listed. For the rest, add the index's `published_weights`.",
            "追加銘柄だけを示しています。ほかの売買を求めるには、指数の `published_weights` を追加してください。",
        );
        lines.push(Line::Paragraph(Tone::Notice, explained(&note)));
    }
    let headers = [
        STOCK,
        text!("Side", "売買"),
        text!("Yen", "金額（円）"),
        text!("Lots of 100", "単元数"),
        text!("Days of traded value", "売買代金の\n日数"),
    ];
    let row = |trade: &Trade| {
        [
            (&trade.company).into(),
            side(trade.yen),
            whole(trade.yen.abs()),
            whole(trade.lots.abs()),
            hundredths(trade.days_of_traded_value),
        ]
    };
    let heading = text!("The largest trades", "金額の大きい売買");
    lines.extend(Grid::new(headers, trades.iter().map(row)).first_under(
        heading,
        LISTED,
        "review_trades",
    ));
    lines
}
