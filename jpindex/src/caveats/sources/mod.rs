//! Where a result came from: its incumbents, first members and first level, and what was not there.

mod concerns;

use std::collections::BTreeSet;

use chrono::NaiveDate;
use index_core::facts::{Action, Table};
use index_core::{
    Code, Concern, Decision, Error, FirstMembers, Incumbents, Market, Month, Need, Outlook,
    Profile, Review, Run, Start, Text, Variant, Warning, date, show, text,
};
use itertools::Itertools;

pub(crate) use self::concerns::*;
use crate::gap::Gap;
use crate::wording;

/// TOPIX's first fade began then, and `tradable_caps` says who was in it.
const FIRST_FADE: NaiveDate = date(2022, 10, 31);

pub(crate) fn of_run(market: &Market, run: &Run) -> Vec<Warning> {
    let mut found = first_levels(market, run);
    found.extend(first_members(market, run));
    found.extend(run.reviews.iter().filter_map(incumbents));
    found.extend(optional_tables(market, &run.profile, run.to()));
    if !run.profile.has_changed_basket {
        found.extend(other_members(market, run));
        found.extend(far_from_published(market, run));
    }
    found
}

pub(crate) fn of_outlook(market: &Market, outlook: &Outlook) -> Vec<Warning> {
    let mut found = optional_tables(market, &outlook.profile, outlook.as_of);
    found.extend(incumbents(&outlook.review));
    found
}

/// How far each table that the index reads goes by `last`, so that a reader can see a stale one.
pub(crate) fn tables_read(market: &Market, profile: &Profile, last: NaiveDate) -> Vec<Warning> {
    let facts = market.facts();
    let tables = profile.needs.iter().map(Need::table).chain([Table::Prices, Table::Dividends]);
    let universe = profile.needs.iter().find_map(|need| match need {
        Need::List(list) => Some(list),
        _ => None,
    });
    let describe = |table: Table| {
        let mut dates: Vec<_> = match table {
            Table::Prices => facts.prices.span().map(|(first, end)| vec![first, end.min(last)])?,
            Table::Shares => facts.shares.iter().map(|row| row.date).collect(),
            Table::Memberships => {
                let rows = facts.memberships.iter().filter(|row| Some(&row.index) == universe);
                rows.flat_map(|row| [Some(row.from), row.to]).flatten().collect()
            }
            Table::Dividends => facts.dividends.iter().map(|row| row.ex_date).collect(),
            Table::Forecasts => facts.forecasts.iter().map(|row| row.date).collect(),
            Table::Financials => facts.financials.iter().map(|row| row.announced).collect(),
            Table::Scores => facts.scores.iter().map(|row| row.date).collect(),
            _ => return None,
        };
        dates.retain(|&date| date <= last);
        let (first, newest) = dates.into_iter().minmax().into_option()?;
        // Each index reads its own list of that table.
        let list = universe.filter(|_| table == Table::Memberships);
        let list = list.map(|list| text!(" of `{list}`", "（`{list}`）")).unwrap_or_default();
        Some(TABLES.on(newest).saying(text!(
            "`{name}`{list} {first} to {newest}",
            "`{name}`{list} {first}〜{newest}",
            name = table.name()
        )))
    };
    tables.unique().filter_map(describe).collect()
}

/// Why an index was left out.
pub(crate) fn cannot_run(market: &Market, index: &str, error: &Error) -> Warning {
    CANNOT_RUN
        .on(last_priced(market))
        .saying(text!("{index} cannot run: {error}", "{index} は計算できません: {error}"))
}

/// Whether the caveat's date says nothing, because it is about the market or the arguments as a whole.
pub(super) fn is_undated(warning: &Warning) -> bool {
    [&CANNOT_RUN, &ABSENT, &TABLES, &IDLE_ACCEPTANCE].contains(&warning.concern)
}

/// Whether it says only where the first level came from.
pub(crate) fn is_about_the_level(concern: &Concern) -> bool {
    [&BASE_VALUE, &FIRST_LEVEL].iter().any(|it| it.name() == concern.name())
}

/// The date of a caveat that is about no day in particular.
pub(crate) fn last_priced(market: &Market) -> NaiveDate {
    market.facts().prices.span().unwrap_or_default().1
}

/// The variants whose first level is not the provider's.
pub(crate) fn unpublished_variants(market: &Market, run: &Run) -> Vec<Variant> {
    if !has_provider(market, &run.profile) {
        return Vec::new();
    }
    let mut variants = Variant::ALL.to_vec();
    variants.retain(|&variant| run.closes[0].level(variant).is_some() && !is_launch(run));
    for row in &market.facts().published_levels {
        if row.date == run.from() && row.index == run.profile.id {
            variants.retain(|&variant| variant != row.variant);
        }
    }
    variants
}

/// An index with no rulebook and no published level is the user's own, with nothing to differ from.
fn has_provider(market: &Market, profile: &Profile) -> bool {
    let mut levels = market.facts().published_levels.iter();
    !profile.edition.is_empty() || levels.any(|row| row.index == profile.id)
}

/// Whether the run starts where the index did, so that its base value is the published level.
fn is_launch(run: &Run) -> bool {
    run.reviews.first().is_some_and(|review| {
        review.incumbents == Incumbents::Launch && review.dates.effective == run.from()
    })
}

fn first_levels(market: &Market, run: &Run) -> Vec<Warning> {
    if !has_provider(market, &run.profile) {
        return Vec::new();
    }
    let level = |variant| Some(show::fixed(run.closes[0].level(variant)?.points(), 2));
    let unpublished = unpublished_variants(market, run);
    let published = Variant::ALL.into_iter().filter(|variant| !unpublished.contains(variant));
    let named =
        |variant| Some(Text::join([wording::variant(variant), Text::of(level(variant)?)], " "));
    let published = Text::list(published.filter_map(named));

    let mut found = Vec::new();
    if !published.is_empty() {
        let source = if is_launch(run) {
            text!("at the index's launch", "算出開始時の値")
        } else {
            text!("from `published_levels`", "`published_levels` の値")
        };
        found.push(
            FIRST_LEVEL
                .on(run.from())
                .saying(text!("{published}, {source}", "{published}（{source}）")),
        );
    }
    if let Some(start) = unpublished.first().and_then(|&variant| level(variant)) {
        let variants = Text::list(unpublished.iter().copied().map(wording::variant));
        found.push(
            BASE_VALUE
                .on(run.from())
                .saying(text!("{variants} at {start}", "{variants}は {start} から")),
        );
    }
    found
}

fn first_members(market: &Market, run: &Run) -> Vec<Warning> {
    let table = match run.first_members {
        FirstMembers::List(list) => {
            text!("the `{list}` rows of `memberships`", "`memberships` の `{list}` の行")
        }
        FirstMembers::PublishedWeights => Text::of("`published_weights`"),
        _ => {
            let has_weights = !published_members(market, &run.profile, run.from()).is_empty();
            if has_weights && run.profile.has_changed_basket {
                return vec![OTHER_START.on(run.from())];
            }
            let detail = text!(
                "our own review, as `published_weights` has none that day",
                "その日の `published_weights` がないため、jpindex による選定"
            );
            return vec![FIRST_MEMBERS.on(run.from()).saying(detail)];
        }
    };
    let detail = text!(
        "{count} stocks, from {table}",
        "{table}による{count}銘柄",
        count = run.closes[0].members
    );
    let mut found = vec![FIRST_MEMBERS.on(run.from()).saying(detail)];
    let first_review = run.reviews.first().map(|review| review.dates.effective);
    if run.profile.has_changed_basket && first_review.is_none_or(|day| day > run.from()) {
        let detail = match first_review.filter(|&day| day <= run.to()) {
            Some(day) => text!("the first takes effect on {day}", "最初の実施日は {day}"),
            None => text!(
                "none takes effect by {last}",
                "{last} までに実施される定期入替はありません",
                last = run.to()
            ),
        };
        found.push(RULES_WAIT.on(run.from()).saying(detail));
    }
    found
}

fn incumbents(review: &Review) -> Option<Warning> {
    let dates = review.dates;
    let count = review.with(Decision::Keep).chain(review.with(Decision::Delete)).count();
    let (concern, detail) = match review.incumbents {
        Incumbents::Own => return None,
        Incumbents::Memberships => (
            &INCUMBENTS,
            text!("{count} stocks, from `memberships`", "`memberships` による{count}銘柄"),
        ),
        Incumbents::PublishedWeights(day) => (
            &INCUMBENTS,
            text!(
                "{count} stocks, from the `published_weights` of {day}, carried forward",
                "{day} の `published_weights` を引き継いだ{count}銘柄"
            ),
        ),
        Incumbents::Pending(base) => (
            &INCUMBENTS,
            text!(
                "{count} stocks, from our result for the pending review of {base}",
                "実施前の定期入替（基準日 {base}）の計算結果による{count}銘柄"
            ),
        ),
        Incumbents::Launch => (
            &INCUMBENTS,
            text!(
                "none, as this selection launched the index",
                "指数の算出開始時の選定のため、なし"
            ),
        ),
        Incumbents::Replay(day) => (
            &REPLAYED,
            text!(
                "{count} stocks, replayed since {day}, the earliest that `prices` and the other tables allow",
                "`prices` などでさかのぼれる最も早い日（{day}）から再現した{count}銘柄"
            ),
        ),
        _ => {
            let month = show::month(Month::of(dates.effective));
            (
                &INITIAL,
                text!(
                    "the selection of {month} had no incumbents",
                    "{month}の選定には現構成銘柄がありません"
                ),
            )
        }
    };
    Some(concern.on(dates.base).saying(detail))
}

fn optional_tables(market: &Market, profile: &Profile, last: NaiveDate) -> Vec<Warning> {
    let facts = market.facts();
    let mut tables = Vec::new();
    if facts.events.iter().all(|row| row.date > last) {
        tables.push(Table::Events);
    }
    if facts.overrides.iter().all(|row| row.date > last) {
        tables.push(Table::Overrides);
    }
    // Any fade is already in `float_shares`.
    let has_floats = facts.shares.iter().any(|row| row.float_shares.is_none());
    let reads_topix = profile.needs.contains(&Need::List("topix".to_owned()));
    let may_fade = reads_topix && last >= FIRST_FADE && has_floats;
    if may_fade && facts.tradable_caps.is_empty() {
        tables.push(Table::TradableCaps);
    }

    let mut found = Vec::new();
    if !tables.is_empty() {
        let names = Text::list(tables.iter().map(|table| format!("`{}`", table.name())));
        found.push(ABSENT.on(last).saying(names));
    }
    if may_fade && !facts.tradable_caps.is_empty() {
        found.push(FADE.on(FIRST_FADE).saying(text!(
            "{count} stocks",
            "{count}銘柄",
            count = facts.tradable_caps.len()
        )));
    }
    let rows = facts.overrides.iter().filter(|row| row.index == profile.id && row.date <= last);
    found.extend(rows.map(|row| OVERRIDES.on(row.date).about(row.code).saying(action(row.action))));
    found
}

fn action(action: Action) -> Text {
    text!("{name}", "`{name}` の指定", name = action.name())
}

fn published_members(market: &Market, profile: &Profile, day: NaiveDate) -> BTreeSet<Code> {
    let rows = market.facts().published_weights.iter();
    rows.filter(|row| row.date == day && row.index == profile.id).map(|row| row.code).collect()
}

/// A dividend index's members against the last published ones since the review that it starts from.
fn other_members(market: &Market, run: &Run) -> Option<Warning> {
    let rows = market.facts().published_weights.iter();
    let since = run.reviews.iter().map(|review| review.dates.effective).fold(run.from(), Ord::min);
    let rows =
        rows.filter(|row| row.index == run.profile.id && (since..=run.to()).contains(&row.date));
    let day = rows.map(|row| row.date).max().filter(|_| run.profile.start == Start::Review)?;
    let published = published_members(market, &run.profile, day);
    let held = run.shares_on(day.max(run.from()));
    let common = held.keys().filter(|stock| published.contains(&stock.code())).count();
    (common < published.len().max(held.len())).then(|| {
        let others = held.len() - common;
        let detail = text!(
            "it holds {common} of the {all}, and {others} others",
            "公表の{all}銘柄のうち{common}銘柄と、それ以外の{others}銘柄を含みます",
            all = published.len()
        );
        OTHER_MEMBERS.on(day).saying(detail)
    })
}

fn far_from_published(market: &Market, run: &Run) -> Option<Warning> {
    let gaps = Variant::ALL.into_iter().filter_map(|variant| Gap::of(market, run, variant));
    let widest = gaps.max_by(|a, b| a.largest().1.abs().total_cmp(&b.largest().1.abs()))?;
    let (day, gap) = widest.largest();
    let detail = text!(
        "{gap:+.1} basis points, in the {variant} return",
        "{variant}で {gap:+.1}bp",
        variant = wording::variant(widest.variant)
    );
    (gap.abs() > FAR_BASIS_POINTS).then(|| FAR.on(day).saying(detail))
}
