//! The indices that the command knows. A new index is one line here.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};
use index_core::{
    Carry, Error, Evening, Market, Methodology, NaiveDate, Outlook, Profile, Run, Span, Ticker,
};
use itertools::Itertools;
use nikkei_hd50::Hd50;
use topix::Topix;
use topix_hd_growth::HdGrowth;
use topix_hd40::Hd40;

use crate::settings::Reader;
use crate::usage::suggestion;

pub(crate) const INDICES: &[Entry] = &[
    Entry::new("topix", |rules| boxed(Topix::new(rules.own()?))),
    Entry::new("topix-listed-cap", |rules| boxed(Topix::listed_cap(rules.own()?))),
    Entry::new("topix-hd40", |rules| boxed(Hd40::new(rules.own()?))),
    Entry::new("topix-hd-growth", |rules| {
        boxed(HdGrowth::on_topix(rules.own()?, rules.of("topix")?))
    }),
    Entry::new("nikkei-hd50", |rules| boxed(Hd50::new(rules.own()?))),
];

type Built = Result<Box<dyn Calculator>, Error>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) id: &'static str,
    pub(crate) build: fn(&mut Reader) -> Built,
}

impl Entry {
    const fn new(id: &'static str, build: fn(&mut Reader) -> Built) -> Self {
        Self { id, build }
    }
}

/// Each crate's name and version, and for a family the rulebook edition that it follows.
pub(crate) fn crates() -> Vec<(&'static str, &'static str, &'static str)> {
    let indices = crate::settings::Changes::default().indices(INDICES).unwrap_or_default();
    let families = indices
        .iter()
        .map(|index| (index.profile.package, index.profile.version, index.profile.edition));
    let engine = [
        ("jpindex", env!("CARGO_PKG_VERSION"), ""),
        ("index-core", index_core::VERSION, ""),
        ("market-data", market_data::VERSION, ""),
    ];
    engine.into_iter().chain(families).unique().collect()
}

/// Reads an index argument, and tells help and completions which there are.
#[derive(Clone)]
pub(crate) struct IndexName;

impl TypedValueParser for IndexName {
    type Value = Entry;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        name: &OsStr,
    ) -> Result<Entry, clap::Error> {
        find.parse_ref(command, argument, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(INDICES.iter().map(|entry| entry.id.into())))
    }
}

/// The index of the given name.
pub(crate) fn find(name: &str) -> Result<Entry, String> {
    let name = name.to_lowercase().replace('_', "-");
    INDICES.iter().copied().find(|entry| entry.id == name).ok_or_else(|| {
        let ids = || INDICES.iter().map(|entry| entry.id);
        format!(
            "there is no such index. {}The indices are: {}.",
            suggestion(&name, ids()),
            ids().join(", ")
        )
    })
}

/// A [`Methodology`] whose type the command need not know.
pub(crate) trait Calculator: Send + Sync {
    fn profile(&self) -> Profile;
    fn backtest(&self, market: &Market, span: Span) -> Result<Run, Error>;
    fn outlook<'a>(
        &self,
        market: &'a Market,
        as_of: Option<NaiveDate>,
    ) -> Result<Outlook<'a>, Error>;
    fn next_outlook<'a>(
        &self,
        market: &'a Market,
        as_of: Option<NaiveDate>,
    ) -> Result<Outlook<'a>, Error>;
    fn evening(
        &self,
        market: &Market,
        known: &Market,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<Evening, Error>;
    fn ticker(&self, market: &Market, span: Span, carry: Option<&Carry>) -> Result<Ticker, Error>;
}

impl<M: Methodology + Clone + 'static> Calculator for M {
    fn profile(&self) -> Profile {
        Methodology::profile(self)
    }

    fn backtest(&self, market: &Market, span: Span) -> Result<Run, Error> {
        index_core::backtest(market, self.clone(), span)
    }

    fn outlook<'a>(
        &self,
        market: &'a Market,
        as_of: Option<NaiveDate>,
    ) -> Result<Outlook<'a>, Error> {
        Outlook::new(market, self.clone(), as_of)
    }

    fn next_outlook<'a>(
        &self,
        market: &'a Market,
        as_of: Option<NaiveDate>,
    ) -> Result<Outlook<'a>, Error> {
        Outlook::next(market, self.clone(), as_of)
    }

    fn evening(
        &self,
        market: &Market,
        known: &Market,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<Evening, Error> {
        Evening::new(market, known, self.clone(), span, carry)
    }

    fn ticker(&self, market: &Market, span: Span, carry: Option<&Carry>) -> Result<Ticker, Error> {
        Ticker::after(market, self.clone(), span, carry)
    }
}

fn boxed(index: Result<impl Calculator + 'static, Error>) -> Built {
    Ok(Box::new(index?))
}
