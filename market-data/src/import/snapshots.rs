//! Lists of stocks as of a day. A daily list hardly changes, so only its changes are kept.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use index_core::{Code, NaiveDate};
use itertools::{EitherOrBoth, Itertools};

use super::claim::{self, Claim, Entry, Origin};
use super::commit::Commit;
use super::disclosure::entry;
use super::evidence::Listing;
use super::register::{FileId, Kinship, Register};
use crate::column::{Column, Kind};
use crate::row::Row;
use crate::tables::ToCell;
use crate::{Error, formula};

const NAME: &str = "snapshots";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum List {
    /// Names and sectors only.
    Names,
    /// Stocks with their TOPIX size classes.
    Classes,
    /// An index's members.
    Index(String),
}

entry! {
    /// A snapshot's difference from the one before it of the same list and source. Each snapshot
    /// opens with a row that has no code.
    Change {
        list: String = Kind::Text, "";
        date: NaiveDate = Kind::Date, "";
    } {
        added: bool = Kind::Word, "";
        code: Code = Kind::Code, "";
        name: String = Kind::Text, "";
        sector: String = Kind::Text, "";
        size_class: String = Kind::Text, "";
        market: String = Kind::Text, "";
        product: String = Kind::Text, "";
        name_en: String = Kind::Text, "";
    }
}

/// One list on one day, from one source.
pub(super) struct Snapshot<'a> {
    pub(super) list: &'a List,
    pub(super) date: NaiveDate,
    pub(super) origin: Origin,
    /// Its rows, by their numbers, which are equal where the rows are.
    pub(super) numbers: &'a [u32],
}

#[derive(Default)]
pub(super) struct Snapshots {
    listings: Vec<Listing>,
    numbers: HashMap<Listing, u32>,
    taken: BTreeMap<(List, NaiveDate, Origin, FileId), Vec<u32>>,
}

impl Snapshots {
    pub(super) fn add(&mut self, list: List, date: NaiveDate, origin: Origin, listing: Listing) {
        let number = self.number(listing);
        self.taken.entry((list, date, origin, origin.file)).or_default().push(number);
    }

    fn number(&mut self, mut listing: Listing) -> u32 {
        for text in [
            &mut listing.name,
            &mut listing.sector,
            &mut listing.size_class,
            &mut listing.market,
            &mut listing.product,
            &mut listing.name_en,
        ] {
            formula::unguard(text);
        }
        *self.numbers.entry(listing).or_insert_with_key(|listing| {
            self.listings.push(listing.clone());
            self.listings.len() as u32 - 1
        })
    }

    /// In order of list, day and source.
    pub(super) fn iter(&self) -> impl Iterator<Item = Snapshot<'_>> {
        let taken = self.taken.iter();
        taken.map(|((list, date, origin, _), numbers)| Snapshot {
            list,
            date: *date,
            origin: *origin,
            numbers,
        })
    }

    /// In order of code.
    pub(super) fn rows(&self, snapshot: &Snapshot) -> impl Iterator<Item = &Listing> {
        snapshot.numbers.iter().map(|&number| &self.listings[number as usize]).sorted()
    }

    /// Calls `count` with the file of each kept snapshot.
    pub(super) fn count(
        folder: &Path,
        count: &mut impl FnMut(FileId, &'static str),
    ) -> Result<(), Error> {
        let changes = claim::kept::<Change>(NAME, folder)?;
        for change in changes {
            if change.row.code.is_none() {
                count(change.origin.file, "lists");
            }
        }
        Ok(())
    }

    /// Adds the snapshots of earlier imports, and keeps them all. A file's list for a day takes the
    /// place of the one that came from the same path.
    pub(super) fn keep(
        &mut self,
        register: &mut Register,
        commit: &mut Commit,
    ) -> Result<(), Error> {
        let mut fresh = std::mem::take(&mut self.taken);
        fresh.retain(|(.., file), _| !register.outdated.contains(file));
        let files = fresh
            .keys()
            .map(|(list, date, _, file)| ((list.clone(), *date), *file))
            .into_group_map();
        self.replay(&claim::kept(NAME, commit.folder())?);
        let before = self.taken.len();
        self.taken.retain(|(list, date, _, old), _| {
            for &new in files.get(&(list.clone(), *date)).into_iter().flatten() {
                if let Some(kinship @ (Kinship::Itself | Kinship::SamePath)) =
                    register.kinship(new, *old)
                {
                    register.note_correction(new, *old, kinship);
                    return false;
                }
            }
            !register.withdrawn.contains(old)
        });
        register.in_use.extend(self.taken.keys().map(|(.., file)| *file));
        let has_news = !fresh.is_empty() || self.taken.len() < before;
        self.taken.extend(fresh);
        for numbers in self.taken.values_mut() {
            numbers.sort_unstable();
            numbers.dedup();
        }
        if has_news { claim::write(NAME, self.changes(), Change::HEADER, commit) } else { Ok(()) }
    }

    fn replay(&mut self, changes: &[Claim<Change>]) {
        let mut latest = BTreeMap::<_, BTreeSet<u32>>::new();
        for snapshot in changes.chunk_by(|_, next| next.row.code.is_some()) {
            let Claim { row: opening, origin } = &snapshot[0];
            let rows = latest.entry((&opening.list, origin.authority)).or_default();
            for Claim { row, .. } in snapshot {
                let Some(code) = row.code else { continue };
                let Change { name, sector, size_class, market, product, name_en, .. } = row.clone();
                let number = self.number(Listing {
                    code,
                    name,
                    sector,
                    size_class,
                    market,
                    product,
                    name_en,
                });
                if row.added == Some(true) {
                    rows.insert(number)
                } else {
                    rows.remove(&number)
                };
            }
            let list = match opening.list.strip_prefix("index:") {
                Some(index) => List::Index(index.to_owned()),
                None if opening.list == "names" => List::Names,
                None => List::Classes,
            };
            self.taken
                .entry((list, opening.date, *origin, origin.file))
                .or_default()
                .extend(rows.iter());
        }
    }

    fn changes(&self) -> impl Iterator<Item = (Vec<String>, Origin)> {
        let mut latest = BTreeMap::new();
        self.iter().flat_map(move |Snapshot { list, date, origin, numbers }| {
            let before = latest.insert((list, origin.authority), numbers).unwrap_or_default();
            let changed =
                before.iter().merge_join_by(numbers, Ord::cmp).filter_map(|pair| match pair {
                    EitherOrBoth::Left(&gone) => Some((false, &self.listings[gone as usize])),
                    EitherOrBoth::Right(&new) => Some((true, &self.listings[new as usize])),
                    EitherOrBoth::Both(..) => None,
                });
            let list = match list {
                List::Names => "names".to_owned(),
                List::Classes => "classes".to_owned(),
                List::Index(index) => format!("index:{index}"),
            };
            [None].into_iter().chain(changed.sorted().map(Some)).map(move |change| {
                let (added, row) = change.unzip();
                let text =
                    |cell: fn(&Listing) -> &Option<String>| row.and_then(|row| cell(row).clone());
                let change = Change {
                    list: list.clone(),
                    date,
                    added,
                    code: row.map(|row| row.code),
                    name: text(|row| &row.name),
                    sector: text(|row| &row.sector),
                    size_class: text(|row| &row.size_class),
                    market: text(|row| &row.market),
                    product: text(|row| &row.product),
                    name_en: text(|row| &row.name_en),
                };
                (change.write(), origin)
            })
        })
    }
}
