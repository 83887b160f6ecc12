//! A run in a few lines, for the terminal.

use chrono::NaiveDate;
use index_core::{Decimal, Decision, Market, Review, Variant, show};
use itertools::Itertools;

use super::terminal;
use crate::caveats::sources;
use crate::output::tables;
use crate::wording::{self, percent, signed_percent};
use crate::{Caveats, EffectKind, Index, IndexRun, Performance, Relative};

/// The additions or deletions of a review that are named.
const NAMED: usize = 12;

/// The lines that mark a result as not the rulebook's, or as resting on estimates.
pub(crate) fn marks(index: &Index, caveats: &Caveats) -> Vec<String> {
    let marks = [
        ("  Under changed rules:", index.changes()),
        ("  With stand-ins:", caveats.stand_ins().iter().join(", ")),
    ];
    marks
        .iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(label, items)| terminal::paragraph(label, items))
        .collect()
}

pub(crate) fn print(market: &Market, index_run: &IndexRun) {
    let IndexRun { index, run, caveats, record, .. } = index_run;
    let profile = &run.profile;
    let last = &run.closes[run.closes.len() - 1];
    terminal::heading(&format!(
        "{} ({}), {} to {}",
        profile.name,
        profile.id,
        run.from(),
        run.to()
    ));
    marks(index, caveats).iter().for_each(|line| terminal::print(line));
    let mut rows = Vec::new();
    for variant in Variant::ALL {
        if let Some((level, figures)) = last.level(variant).zip(record.performance(variant)) {
            rows.push(row(variant.name().to_owned(), level.points(), figures));
        }
    }
    if let Some(cost) = index_run.cost
        && let Some(level) = index_run.levels_after_cost().and_then(|mut levels| levels.pop())
        && let Some(figures) = index_run.performance_after_cost()
    {
        rows.push(row(format!("total after {cost} bp cost"), level, figures));
    }
    terminal::print(&terminal::table(
        &["", ">last level", ">return", ">a year", ">volatility", ">largest drawdown"],
        rows,
    ));
    let unpublished = sources::unpublished_variants(market, run);
    if !unpublished.is_empty() {
        let variants = unpublished.iter().map(|variant| variant.name()).join(", ");
        terminal::print(&format!("  Not comparable with the published level: {variants}"));
    }
    let period = if record.years() < 1.0 { "in all" } else { "a year" };
    terminal::print(&format!(
        "  {} members, turnover {} {period}",
        last.members,
        percent(record.turnover(), 1)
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
        format!("{} {}", kind.name(), signed_percent(rows.map(|row| row.effect).sum::<f64>(), 1))
    };
    terminal::print(&format!(
        "  Total return against {}, {} to {}",
        relative.benchmark, relative.from, relative.to
    ));
    terminal::print(&terminal::table(
        &[
            ">excess return",
            ">a year",
            ">tracking error",
            ">information ratio",
            ">beta",
            ">active share",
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
    terminal::print(&wording::list("  The excess return came from", kinds.map(effect)));
}

fn summarise_review(market: &Market, review: &Review, today: NaiveDate) {
    let tense = if review.dates.effective > today { "takes" } else { "took" };
    if review.is_initial() {
        let dates = review.dates;
        let count = review.with(Decision::Add).count();
        terminal::print(&format!(
            "  The initial selection of {}, of {count} stocks, {tense} effect on {}",
            dates.base, dates.effective
        ));
        return;
    }
    let changes = [("    added:  ", Decision::Add), ("    deleted:", Decision::Delete)];
    let unchanged = changes.iter().all(|(_, decision)| review.with(*decision).next().is_none());
    let ending = if unchanged { ", with no additions or deletions" } else { "" };
    terminal::print(&format!(
        "  The review of {} {tense} effect on {}{ending}",
        review.dates.base, review.dates.effective
    ));
    for (label, decision) in changes.into_iter().filter(|_| !unchanged) {
        let stocks = review.with(decision).map(|verdict| verdict.stock.code()).collect_vec();
        let named = stocks
            .iter()
            .take(NAMED)
            .map(|&code| format!("{code} {}", tables::name(market, code)).trim_end().to_owned());
        let rest = match stocks.len() {
            0 => Some("none".to_owned()),
            count => (count > NAMED).then(|| format!("and {} more", count - NAMED)),
        };
        terminal::print(&wording::list(label, named.chain(rest)));
    }
}
