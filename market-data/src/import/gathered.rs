//! All that one import's files say, on its way to being kept and merged.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Text};

use super::ImportSummary;
use super::authority::Authority;
use super::claim::{self, Claim, Origin};
use super::commit::Commit;
use super::corrections::{amended, repeated};
use super::disclosure::{CurrentForecast, Factor, Notice, Report};
use super::prices::Spool;
use super::register::{FileId, Register};
use super::snapshots::Snapshots;
use crate::sheet::Source;
use crate::tables::CalendarDay;
use crate::{Error, formula};

/// Declares [`Claims`]. Each kind is kept in a file of its name.
macro_rules! claims {
    (tables { $($table:ident: $table_row:ty,)+ } $($name:ident: $row:ty,)+) => {
        /// The evidence that comes as single rows.
        #[derive(Default)]
        pub(super) struct Claims {
            $(pub(super) $table: Vec<Claim<$table_row>>,)+
            $(pub(super) $name: Vec<Claim<$row>>,)+
        }

        impl Claims {
            fn keep(
                &mut self,
                register: &mut Register,
                commit: &mut Commit,
                summary: &mut ImportSummary,
            ) -> Result<(), Error> {
                $(claim::keep(stringify!($table), &mut self.$table, amended, register, commit, summary)?;)+
                $(
                    claim::keep(stringify!($name), &mut self.$name, repeated, register, commit, summary)?;
                    // Two files may say the same.
                    self.$name.dedup();
                )+
                Ok(())
            }

            /// Calls `count` with the file and the kind of each kept row.
            pub(super) fn count(
                folder: &Path,
                count: &mut impl FnMut(FileId, &'static str),
            ) -> Result<(), Error> {
                for name in [$(stringify!($table),)+ $(stringify!($name),)+] {
                    claim::origins(name, folder)?.iter().for_each(|origin| count(origin.file, name));
                }
                Ok(())
            }
        }
    };
}

claims! {
    tables {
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
        scores: Score,
    }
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
    pub(super) register: Register,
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
            register: Register::new(folder),
            factor_days: factors.iter().map(|it| (it.row.code, it.row.date)).collect(),
        })
    }

    /// What follows is from a sheet of `source`, in the layout of that name and authority.
    pub(super) fn begin(
        &mut self,
        source: &Source,
        layout: &'static str,
        authority: Authority,
        revision: u64,
    ) {
        let file = self.register.add(source, layout, authority, revision);
        self.origin = Origin { authority, revision, until: None, file };
    }

    /// Sets the files that were `given`, each after its revision, against those of earlier imports.
    pub(super) fn recall(
        &mut self,
        folder: &Path,
        given: &[(u64, PathBuf)],
        summary: &mut ImportSummary,
    ) -> Result<(), Error> {
        for (id, file) in &mut self.register.fresh {
            file.prices = self.spool.days_of(*id);
        }
        self.register.read(folder)?;
        self.register.compare(given, summary);
        for (id, file) in &self.register.fresh {
            if self.register.earlier.get(id).is_some_and(|earlier| earlier.flags != file.flags) {
                let concern = Text::fixed(
                    "A file was imported before under other flags, and what it gave then stays. If \
                     that was a mistake, give --forget its id, and import it once more.",
                    "以前に別のオプションで取り込んだファイルがあり、そのときの内容も残っています。\
                     誤りであれば、その ID を `--forget` に指定してから取り込み直してください。",
                );
                summary.warn(concern, Text::of(format_args!("{id} ({})", file.path)));
            }
        }
        Ok(())
    }

    /// Joins this with the evidence of earlier imports, and keeps the whole for later ones.
    pub(super) fn keep(
        &mut self,
        commit: &mut Commit,
        summary: &mut ImportSummary,
    ) -> Result<(), Error> {
        self.claims.keep(&mut self.register, commit, summary)?;
        for claim in &mut self.claims.securities {
            formula::unguard_names(&mut claim.row);
        }
        self.snapshots.keep(&mut self.register, commit)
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
