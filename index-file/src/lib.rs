//! An index of your own, declared in a TOML file.
//!
//! ```
//! use index_core::{Span, backtest, date};
//! use index_file::IndexFile;
//!
//! let index = IndexFile::parse(r#"
//!     id = "yield-20"
//!     schedule.base_months = [5]
//!     universe.list = "topix100"
//!     rank = { by = "trailing_yield", count = 20 }
//!     weights.by = "equal"
//! "#)?;
//! let run = backtest(&market_data::sample(), index, Span::default().from(date(2026, 6, 30)))?;
//! assert_eq!(run.first_holdings.len(), 20);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The text becomes a flat list of keys (`document`), which is checked (`parse`) to give a
//! `Definition`. Each `review` takes its `readings` of the measures, and goes through the shared
//! steps of `index-core`. This crate does no I/O.

#![expect(
    clippy::result_large_err,
    reason = "a file is read once, and its error has two languages"
)]

mod definition;
mod document;
mod error;
mod examples;
mod grounds;
mod keys;
mod measure;
mod names;
mod parse;
mod readings;
mod review;
mod shortfall;
mod streaks;
mod syntax;
mod values;

use std::sync::Arc;

use index_core::steps::Schedule;
use index_core::{
    Basket, Calendar, Cause, Error, Inheritance, Methodology, Opening, Profile, ReviewDates,
    Selection, View, Weighting,
};
use serde_json::Value;

use crate::definition::Definition;
use crate::document::Document;
pub use crate::error::{FileError, Position};
pub use crate::examples::{EXAMPLES, Example};
pub use crate::keys::{Key, is_key};
pub use crate::measure::{MeasureNote, measures};

/// This crate's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// An index that a file declares.
#[derive(Clone, Debug)]
pub struct IndexFile {
    document: Arc<Document>,
    definition: Arc<Definition>,
    /// Whether it selects or weights otherwise than the file as it is written.
    has_changed_basket: bool,
}

impl IndexFile {
    /// Reads the text of an index file.
    ///
    /// # Errors
    ///
    /// The first mistake in it, with its line and column.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        Self::of(Document::parse(text)?)
    }

    /// This index, with other values for some keys, such as `rank.count` or `screen.1.max`.
    ///
    /// # Errors
    ///
    /// If there is no such key, or it cannot have that value.
    pub fn with<'a>(
        &self,
        changes: impl IntoIterator<Item = (&'a str, &'a Value)>,
    ) -> Result<Self, FileError> {
        let mut document = Document::clone(&self.document);
        for (key, value) in changes {
            document.change(key, value)?;
        }
        let changed = Self::of(document)?;
        let of_basket =
            |index: &Self| index.keys().into_iter().filter(|key| key.name != "base_value");
        let has_changed_basket =
            self.has_changed_basket || !of_basket(self).eq(of_basket(&changed));
        Ok(Self { has_changed_basket, ..changed })
    }

    fn of(document: Document) -> Result<Self, FileError> {
        let definition = parse::definition(&document)?;
        Ok(Self {
            document: Arc::new(document),
            definition: Arc::new(definition),
            has_changed_basket: false,
        })
    }

    /// Every key that decides its levels, with its value or its default.
    pub fn keys(&self) -> Vec<Key> {
        keys::of(&self.definition)
    }

    /// Where the file gives a key its value.
    pub fn position(&self, key: &str) -> Option<Position> {
        self.document.entry(key)?.value_at
    }
}

impl Methodology for IndexFile {
    fn profile(&self) -> Profile {
        let definition = &self.definition;
        let mut profile =
            Profile::new(definition.id, definition.name.clone(), definition.weighting());
        profile.package = env!("CARGO_PKG_NAME");
        profile.version = VERSION;
        profile.base_value = definition.base_value;
        profile.ranking = Some(definition.ranking());
        profile.count = definition.count;
        profile.has_changed_basket = self.has_changed_basket;
        profile.needs = definition.needs();
        profile.set_provisional(
            &["the figures behind its measures", "designations"],
            &["指標の元になる数値", "整理銘柄・特別注意銘柄の指定"],
        );
        profile
    }

    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let Definition { base_months, months_to_effect, .. } = &*self.definition;
        Schedule::month_ends(base_months, *months_to_effect).in_year(calendar, year)
    }

    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        review::select(&self.definition, view, dates.base, incumbents)
    }

    /// Readings 13, 14 and 27. Nobody is drawn in to fill a gap.
    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        if self.definition.weighting() == Weighting::FloatCap {
            day.replace_delisted(Inheritance::SmallestFactor)?;
        } else {
            day.add_spin_offs()?;
            day.replace_delisted(Inheritance::ExchangedShares)?;
        }
        day.remove_designated();
        Ok(())
    }

    fn section(&self, cause: Cause) -> &'static str {
        match cause {
            Cause::Review => "rank",
            Cause::Override => "overrides",
            _ => "weights",
        }
    }
}
