//! The indices that the command knows. A new index is one line here.

use index_core::{Error, Market, Methodology, Profile, Run, Span};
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

/// An index argument.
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
}

impl<M: Methodology + Clone> Calculator for M {
    fn profile(&self) -> Profile {
        Methodology::profile(self)
    }

    fn backtest(&self, market: &Market, span: Span) -> Result<Run, Error> {
        index_core::backtest(market, self.clone(), span)
    }
}

fn boxed(index: Result<impl Calculator + 'static, Error>) -> Built {
    Ok(Box::new(index?))
}
