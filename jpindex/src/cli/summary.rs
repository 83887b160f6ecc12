//! A run in a few lines, for the terminal.

use chrono::NaiveDate;
use index_core::{Decimal, Decision, Market, Review, Text, Variant, show, text};
use itertools::Itertools;

use super::language::{say, shown};
use super::terminal;
use crate::caveats::sources;
use crate::wording::{self, percent, signed_percent};
use crate::{Caveats, Company, EffectKind, Index, IndexRun, Performance, Relative};

/// The additions or deletions of a review that are named.
const NAMED: usize = 12;

/// The lines that mark a result as not the rulebook's, or as resting on estimates.
pub(crate) fn marks(index: &Index, caveats: &Caveats) -> Vec<String> {
    let marks = [
        (say!("  Under changed rules:", "  ルールの変更:"), index.changes()),
        (say!("  With stand-ins:", "  代用値:"), caveats.stand_ins().iter().join(", ")),
    ];
    marks
        .iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(label, items)| terminal::paragraph(label, items))
        .collect()
}

/// The side of a trade.
pub(crate) fn side(is_purchase: bool) -> String {
    if is_purchase { say!("buy", "買い") } else { say!("sell", "売り") }
}

pub(crate) fn print(market: &Market, index_run: &IndexRun) {
    let IndexRun { index, run, caveats, record, .. } = index_run;
    let profile = &run.profile;
    let last = &run.closes[run.closes.len() - 1];
    terminal::heading(say!(
        "{name} ({id}), {from} to {to}",
        "{name}（{id}）、{from}〜{to}",
        name = index.profile.name,
        id = profile.id,
        from = run.from(),
        to = run.to()
    ));
    marks(index, caveats).iter().for_each(terminal::print);
    let mut rows = Vec::new();
    for variant in Variant::ALL {
        if let Some((level, figures)) = last.level(variant).zip(record.performance(variant)) {
            rows.push(row(shown(wording::variant(variant)), level.points(), figures));
        }
    }
    if let Some(cost) = index_run.cost
        && let Some(level) = index_run.levels_after_cost().and_then(|mut levels| levels.pop())
        && let Some(figures) = index_run.performance_after_cost()
    {
        rows.push(row(
            say!("total after {cost} bp cost", "配当込み（コスト{cost}bp控除後）"),
            level,
            figures,
        ));
    }
    terminal::print(terminal::table(
        &[
            String::new(),
            say!(">last level", ">直近の指数値"),
            say!(">return", ">騰落率"),
            say!(">annualised", ">年率"),
            say!(">volatility", ">ボラティリティ"),
            say!(">largest drawdown", ">最大ドローダウン"),
        ],
        rows,
    ));
    let unpublished = sources::unpublished_variants(market, run);
    if !unpublished.is_empty() {
        let variants = Text::list(unpublished.into_iter().map(wording::variant));
        terminal::print(say!(
            "  Not comparable with the published level: {variants}",
            "  公表値と水準を比較できません: {variants}"
        ));
    }
    let period = if record.years() < 1.0 {
        say!("in all", "期間合計")
    } else {
        say!("a year", "年率")
    };
    terminal::print(say!(
        "  {members} members, turnover {turnover} {period}",
        "  構成銘柄数 {members}、回転率 {turnover}（{period}）",
        members = last.members,
        turnover = percent(record.turnover(), 1)
    ));
    if let Some(relative) = &index_run.relative {
        summarise_relative(relative);
    }
    if let Some(review) = run.reviews.last() {
        summarise_review(market, review, run.to());
    }
    terminal::print("");
}

fn row(label: String, level: Decimal, figures: Performance) -> Vec<String> {
    vec![
        label,
        show::fixed(level, 2),
        percent(figures.total_return, 1),
        percent(figures.annual_return, 1),
        percent(figures.volatility, 1),
        percent(figures.drawdown, 1),
    ]
}

fn summarise_relative(relative: &Relative) {
    let ratio = |ratio: Option<f64>| ratio.map_or("-".to_owned(), |ratio| format!("{ratio:.2}"));
    let effect = |kind: EffectKind| {
        let rows = relative.attribution.iter().filter(|row| row.kind == kind);
        format!(
            "{} {}",
            shown(wording::term("effect", kind.name())),
            signed_percent(rows.map(|row| row.effect).sum::<f64>(), 1)
        )
    };
    terminal::print(say!(
        "  Total return against {benchmark}, {from} to {to}",
        "  {benchmark} との比較（配当込み）、{from}〜{to}",
        benchmark = relative.benchmark,
        from = relative.from,
        to = relative.to
    ));
    terminal::print(terminal::table(
        &[
            say!(">excess return", ">超過リターン"),
            say!(">annualised", ">年率"),
            say!(">tracking error", ">トラッキングエラー"),
            say!(">information ratio", ">インフォメーションレシオ"),
            say!(">beta", ">ベータ"),
            say!(">active share", ">アクティブシェア"),
        ],
        [vec![
            signed_percent(relative.excess_return, 1),
            signed_percent(relative.annual_excess_return, 1),
            percent(relative.tracking_error, 1),
            ratio(relative.information_ratio),
            ratio(relative.beta),
            percent(relative.active_share, 1),
        ]],
    ));
    let kinds = [EffectKind::Allocation, EffectKind::Selection, EffectKind::Dividends];
    terminal::print(wording::list(
        text!("  The excess return came from", "  超過リターンの要因:"),
        kinds.map(effect),
    ));
}

fn summarise_review(market: &Market, review: &Review, today: NaiveDate) {
    let tense = if review.dates.effective > today {
        say!("takes", "実施予定")
    } else {
        say!("took", "実施済み")
    };
    if review.is_initial() {
        let dates = review.dates;
        let count = review.with(Decision::Add).count();
        terminal::print(say!(
            "  The initial selection of {base}, of {count} stocks, {tense} effect on {effective}",
            "  初回選定（基準日 {base}、{count}銘柄）は {effective} に{tense}",
            base = dates.base,
            effective = dates.effective
        ));
        return;
    }
    let changes = [
        (text!("    added:  ", "    追加:"), Decision::Add),
        (text!("    deleted:", "    除外:"), Decision::Delete),
    ];
    let unchanged = changes.iter().all(|(_, decision)| review.with(*decision).next().is_none());
    let ending = if unchanged {
        say!(", with no additions or deletions", "（追加・除外なし）")
    } else {
        String::new()
    };
    terminal::print(say!(
        "  The review of {base} {tense} effect on {effective}{ending}",
        "  定期入替（基準日 {base}）は {effective} に{tense}{ending}",
        base = review.dates.base,
        effective = review.dates.effective
    ));
    for (label, decision) in changes.into_iter().filter(|_| !unchanged) {
        let stocks = review.with(decision).map(|verdict| verdict.stock.code()).collect_vec();
        let named = stocks.iter().take(NAMED).map(|&code| shown(Company::of(market, code).label()));
        let rest = match stocks.len() {
            0 => Some(say!("none", "なし")),
            count => (count > NAMED)
                .then(|| say!("and {rest} more", "ほか{rest}銘柄", rest = count - NAMED)),
        };
        terminal::print(wording::list(label, named.chain(rest)));
    }
}
