//! A run in a few lines, for the terminal.

use chrono::NaiveDate;
use index_core::{Decision, Market, Review, Variant, show};
use itertools::Itertools;

use super::terminal;
use crate::caveats::sources;
use crate::output::tables;
use crate::wording::{self, percent};
use crate::{Caveats, Index, IndexRun};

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

pub(crate) fn print(market: &Market, IndexRun { index, run, caveats, record }: &IndexRun) {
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
    let rows = Variant::ALL.into_iter().filter_map(|variant| {
        let figures = record.performance(variant)?;
        let rates = [
            Some(figures.total_return),
            figures.annual_return,
            figures.volatility,
            Some(figures.drawdown),
        ];
        let level = show::fixed(last.level(variant)?.points(), 2);
        Some(
            [variant.name().to_owned(), level]
                .into_iter()
                .chain(rates.map(|rate| percent(rate, 1)))
                .collect(),
        )
    });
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
    if let Some(review) = run.reviews.last() {
        summarise_review(market, review, run.to());
    }
    terminal::print("");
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
