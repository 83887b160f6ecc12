//! All that one import's files say, on its way to being kept and merged.

use std::collections::BTreeSet;
use std::path::Path;

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate};

use super::authority::Authority;
use super::claim::{self, Claim, Origin};
use super::commit::Commit;
use super::disclosure::{CurrentForecast, Factor, Notice, Report};
use super::prices::Spool;
use super::snapshots::Snapshots;
use crate::Error;
use crate::sheet::Source;
use crate::tables::CalendarDay;

/// Declares [`Claims`]. Each kind is kept in a file of its name.
macro_rules! claims {
    ($($name:ident: $row:ty,)+) => {
        /// The evidence that comes as single rows.
        #[derive(Default)]
        pub(super) struct Claims {
            $(pub(super) $name: Vec<Claim<$row>>,)+
        }

        impl Claims {
            fn keep(&mut self, commit: &mut Commit) -> Result<(), Error> {
                $(claim::keep(stringify!($name), &mut self.$name, commit)?;)+
                Ok(())
            }
        }
    };
}

claims! {
    shares: ShareCount,
    memberships: Membership,
    dividends: Dividend,
    forecasts: Forecast,
    financials: Financials,
    events: Event,
    tradable_caps: TradableCaps,
    overrides: Override,
    securities: Security,
    published_levels: PublishedLevel,
    published_weights: PublishedWeight,
    calendar: CalendarDay,
    factors: Factor,
    reports: Report,
    notices: Notice,
    current_forecasts: CurrentForecast,
}

pub(super) struct Gathered {
    /// That of the sheet being read.
    pub(super) origin: Origin,
    pub(super) claims: Claims,
    pub(super) snapshots: Snapshots,
    pub(super) spool: Spool,
    /// The days that have had a price factor, which a corrected file may take back.
    factor_days: BTreeSet<(Code, NaiveDate)>,
}

impl Gathered {
    pub(super) fn new(folder: &Path) -> Result<Self, Error> {
        let factors = claim::kept::<Factor>("factors", folder)?;
        Ok(Self {
            origin: Origin::default(),
            claims: Claims::default(),
            snapshots: Snapshots::default(),
            spool: Spool::near(folder),
            factor_days: factors.iter().map(|it| (it.row.code, it.row.date)).collect(),
        })
    }

    /// What follows is from a sheet of `source`, in the layout of that name and authority.
    pub(super) fn begin(
        &mut self,
        _source: &Source,
        _layout: &'static str,
        authority: Authority,
        revision: u64,
    ) {
        self.origin = Origin { authority, revision, until: None };
    }

    /// Joins this with the evidence of earlier imports, and keeps the whole for later ones.
    pub(super) fn keep(&mut self, commit: &mut Commit) -> Result<(), Error> {
        self.claims.keep(commit)?;
        self.snapshots.keep(commit)
    }

    /// A day's price factor, which is 1 on most.
    pub(super) fn factor(&mut self, row: Factor) {
        let day = (row.code, row.date);
        if row.factor != Decimal::ONE || self.origin.revision > 0 && self.factor_days.contains(&day)
        {
            self.factor_days.insert(day);
            self.claims.factors.push(self.origin.claim(row));
        }
    }
}
