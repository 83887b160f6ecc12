//! Who is listed, designated and in which universe, and the notices of each day.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;

use super::{Stock, equal_range, numbered};
use crate::facts::{Event, EventKind, Facts};
use crate::{Cause, Ratio};

/// The exchange's warnings about a stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Designation {
    /// To be delisted (整理銘柄).
    DelistingPost,
    /// On special alert (特別注意銘柄).
    SpecialAlert,
}

impl From<Designation> for Cause {
    fn from(designation: Designation) -> Self {
        Self::Event(match designation {
            Designation::DelistingPost => EventKind::DelistingPost,
            Designation::SpecialAlert => EventKind::SpecialAlert,
        })
    }
}

/// Something that may move a stock into or out of an index before a day's open.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// The stock.
    pub stock: Stock,
    /// What happens to it.
    pub kind: NoticeKind,
}

/// What a [`Notice`] says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoticeKind {
    /// It is delisted today, by a delisting, a merger or a succession.
    Delisted(EventKind),
    /// Today another stock takes its place: the survivor of a merger, or a new company that lists.
    Replaced {
        /// The survivor or the new company.
        heir: Stock,
        /// The heir's shares for each of its shares.
        ratio: Ratio,
        /// A merger or a succession.
        by: EventKind,
    },
    /// A company that it spun off lists today.
    SpunOff {
        /// The new company.
        child: Stock,
        /// The child's shares for each of its shares.
        ratio: Ratio,
    },
    /// Today is the adjustment day of its designation on the given date.
    Designated(Designation, NaiveDate),
    /// Today is the adjustment day of its listing on the Prime market on the given date.
    PrimeListed(NaiveDate),
    /// Its `memberships` row of the given list starts today.
    Joined(Arc<str>),
    /// Its membership of the given list ends today.
    Left(Arc<str>),
}

#[derive(Debug)]
pub(super) struct Listing {
    /// For each list, each stock's spells on it, in order of code.
    lists: BTreeMap<Arc<str>, Vec<(Stock, Range<NaiveDate>)>>,
    /// In order of day. Apart, so that a day's notices are a slice.
    notice_days: Vec<NaiveDate>,
    notices: Vec<Notice>,
}

impl Listing {
    pub(super) fn new(facts: &Facts) -> Self {
        let calendar = facts.prices.calendar();
        let mut notices: Vec<_> = facts.events.iter().flat_map(|e| notices_of(facts, e)).collect();
        let mut lists = BTreeMap::new();
        for rows in facts.memberships.chunk_by(|a, b| a.index == b.index) {
            let list: Arc<str> = rows[0].index.as_str().into();
            let spells = rows.iter().map(|row| {
                // A delisting ends every membership that began before it (reading 8).
                let events = equal_range(&facts.events, &row.code, |event| event.code);
                let delisted = delistings(events).map(|e| e.date).find(|&d| d > row.from);
                let to = row.to.into_iter().chain(delisted).min().unwrap_or(NaiveDate::MAX);
                (numbered(facts, row.code), row.from..to)
            });
            let spells = spells.filter(|(_, spell)| !spell.is_empty()).coalesce(join).collect_vec();
            for &(stock, ref spell) in &spells {
                let from = calendar.roll_forward(spell.start);
                let to = calendar.roll_forward(spell.end);
                if from < to {
                    notices.push((from, Notice { stock, kind: NoticeKind::Joined(list.clone()) }));
                    notices.push((to, Notice { stock, kind: NoticeKind::Left(list.clone()) }));
                }
            }
            lists.insert(list, spells);
        }
        notices.sort_by_key(|(day, notice)| (*day, notice.stock));
        let (notice_days, notices) = notices.into_iter().unzip();
        Self { lists, notice_days, notices }
    }

    pub(super) fn spells(&self, list: &str) -> &[(Stock, Range<NaiveDate>)] {
        self.lists.get(list).map_or(&[], Vec::as_slice)
    }

    pub(super) fn notices_on(&self, day: NaiveDate) -> &[Notice] {
        &self.notices[super::equal_span(&self.notice_days, &day, |day| *day)]
    }
}

type Spell = (Stock, Range<NaiveDate>);

/// Makes one spell of two that touch or overlap.
fn join(first: Spell, second: Spell) -> Result<Spell, (Spell, Spell)> {
    if first.0 == second.0 && second.1.start <= first.1.end {
        Ok((first.0, first.1.start..first.1.end.max(second.1.end)))
    } else {
        Err((first, second))
    }
}

fn notices_of(facts: &Facts, event: &Event) -> impl Iterator<Item = (NaiveDate, Notice)> {
    let calendar = facts.prices.calendar();
    let day = event.adjustment_day(calendar);
    let other = event.other_code.map(|code| numbered(facts, code)).zip(event.ratio);
    let designated = |designation| Some((day, NoticeKind::Designated(designation, event.date)));
    let own = match event.kind {
        by @ (EventKind::Merger | EventKind::Succession) => {
            other.map(|(heir, ratio)| (day, NoticeKind::Replaced { heir, ratio, by }))
        }
        EventKind::SpinOff => other.zip(event.listing_date).map(|((child, ratio), listed)| {
            (calendar.roll_forward(listed), NoticeKind::SpunOff { child, ratio })
        }),
        EventKind::DelistingPost => designated(Designation::DelistingPost),
        EventKind::SpecialAlert => designated(Designation::SpecialAlert),
        EventKind::PrimeListing => Some((day, NoticeKind::PrimeListed(event.date))),
        _ => None,
    };
    let delisted = is_delisting(event)
        .then(|| (calendar.roll_forward(event.date), NoticeKind::Delisted(event.kind)));
    let stock = numbered(facts, event.code);
    own.into_iter().chain(delisted).map(move |(day, kind)| (day, Notice { stock, kind }))
}

fn is_delisting(event: &Event) -> bool {
    matches!(event.kind, EventKind::Delisting | EventKind::Merger | EventKind::Succession)
}

/// Those of a stock's events that delist it. There can be several: a code can list again.
pub(super) fn delistings(events: &[Event]) -> impl Iterator<Item = &Event> {
    events.iter().filter(|event| is_delisting(event))
}

/// Whether a stock's events leave a designation in force on `date`. Lifting it or delisting the
/// stock ends it.
pub(super) fn is_designated(events: &[Event], as_: Designation, date: NaiveDate) -> bool {
    let so_far = events.iter().rev().skip_while(|event| event.date > date);
    so_far
        .take_while(|event| event.kind != EventKind::AlertLifted && !is_delisting(event))
        .any(|event| Cause::Event(event.kind) == as_.into())
}

/// A predecessor stays at its last price until its successor lists (reading 13), whatever rows a
/// vendor has filled in for those days.
pub(super) fn stop_prices_of_predecessors(facts: &mut Facts) {
    for event in facts.events.iter().filter(|event| event.kind == EventKind::Succession) {
        let stock = numbered(facts, event.code);
        let calendar = facts.prices.calendar();
        for day in calendar.span(event.date, calendar.before(event.adjustment_day(calendar), 1)) {
            facts.prices.clear(stock.number, day);
        }
    }
}
