//! Fetches what an archive lacks: bulk files first, and then the days that they leave.

use std::collections::HashSet;
use std::io::{self, Write};
use std::time::Duration;

use chrono::Days;
use flate2::Compression;
use flate2::write::GzEncoder;
use index_core::{Month, Text};
use itertools::Itertools;

use super::bulk::Listing;
use super::client::RawRow;
use super::dataset::Dataset;
use super::limiter::WINDOW;
use super::{Archive, Client, Error, Span};

/// A day is asked for again until it is this old, because the service fills in and corrects it.
const SETTLING: Days = Days::new(7);
static BULK_FILES: Text = Text::fixed("Fetching bulk files", "一括ファイルを取得中");
static DAYS: Text = Text::fixed("Fetching days", "日別のデータを取得中");

/// Saves in `archive` whatever is new or corrected in `span`, on the client's plan.
///
/// Returns the span that it covered, which is shorter if the service turns down some of the days.
///
/// # Errors
///
/// If a request fails for good, or the archive cannot be written. What came before stays saved.
pub fn fetch(client: &mut Client, archive: &mut Archive, span: Span) -> Result<Span, Error> {
    let mut run = Fetcher { client, archive, span, asked: HashSet::new() };
    loop {
        let Err(error) = run.all() else { return Ok(run.span) };
        // The window moves at midnight, and may differ from the plan's usual one.
        let Error::OutsidePlan { window, .. } = error else { return Err(error) };
        let narrower = run.span.within(Some(window.first), Some(window.last));
        run.span = narrower.filter(|narrower| *narrower != run.span).ok_or(error)?;
    }
}

struct Fetcher<'a, 'clock> {
    client: &'a mut Client<'clock>,
    archive: &'a mut Archive,
    span: Span,
    /// The replies of this run, which a narrower span does not ask for again.
    asked: HashSet<String>,
}

impl Fetcher<'_, '_> {
    fn all(&mut self) -> Result<(), Error> {
        let plan = self.client.plan;
        let mut files = Vec::new();
        for &dataset in Dataset::of(plan).iter().filter(|it| it.comes_in_bulk(plan)) {
            let listed = self.client.list(dataset, self.span)?;
            files.extend(listed.into_iter().map(|listing| (dataset, listing)));
        }
        // Where files overlap, the one that is saved later wins.
        files.sort_by(|a, b| a.1.last_modified.cmp(&b.1.last_modified));
        let stale = files.iter().filter(|file| !self.is_current(file)).collect_vec();
        self.each(&BULK_FILES, &stale, |_| "/bulk/get", |run, file| run.save_file(file))?;

        let days = Dataset::of(plan).iter().flat_map(|&it| self.missing(it, &files)).collect_vec();
        self.each(&DAYS, &days, |(dataset, _)| dataset.path, Self::save_reply)
    }

    /// Does the steps of one stage, each of which is a request to its `path`.
    fn each<T>(
        &mut self,
        activity: &'static Text,
        steps: &[T],
        path: impl Fn(&T) -> &'static str,
        work: impl Fn(&mut Self, &T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let clock = self.client.clock;
        let progress = self.client.progress();
        let costs = steps.iter().map(|step| WINDOW / self.client.rate(path(step))).collect_vec();
        let start = clock.now();
        let mut least = costs.iter().sum::<Duration>();
        for (done, (step, cost)) in steps.iter().zip(costs).enumerate() {
            progress.advance(activity, (done, steps.len()), clock.now() - start, least);
            work(self, step)?;
            least -= cost;
        }
        Ok(())
    }

    fn is_current(&self, file: &(Dataset, Listing)) -> bool {
        let saved = self.archive.entry(&file_name(file)).and_then(|it| it.modified.as_ref());
        saved == Some(&file.1.last_modified)
    }

    fn save_file(&mut self, file @ (dataset, listing): &(Dataset, Listing)) -> Result<(), Error> {
        match self.client.download(*dataset, listing) {
            Ok(Some(download)) => {
                let modified = Some(listing.last_modified.clone());
                let name = file_name(file);
                let now = self.client.clock.now();
                self.archive.save(name, Some(&download.bytes), download.days, modified, now)
            }
            // Its days are asked for one by one, as far as the plan has them.
            Ok(None) | Err(Error::OutsidePlan { .. }) => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// The requests for the days that neither a bulk file nor a settled reply holds.
    fn missing(&self, dataset: Dataset, files: &[(Dataset, Listing)]) -> Vec<(Dataset, Span)> {
        let mut held = self.archive.settled(&dataset.folder());
        let mut monthly = Vec::new();
        for file in files.iter().filter(|file| file.0 == dataset) {
            let Some(entry) = self.archive.entry(&file_name(file)) else { continue };
            match file.1.day() {
                Some(day) => held.push(Span::day(day)),
                None => monthly.extend(entry.days),
            }
        }
        // Many days have no disclosure, so a monthly file speaks for its whole month. Only the
        // newest may still be growing.
        let end = monthly.iter().map(|days| days.last).max();
        for days in monthly {
            let first = Month::of(days.first).first_day();
            let last = Month::of(days.last).last_day();
            held.extend(Span { first, last }.within(None, end));
        }
        let missing = dataset.missing(self.span, |day| held.iter().any(|days| days.contains(day)));
        let requests = missing.into_iter().map(|days| (dataset, days));
        requests.filter(|request| !self.asked.contains(&reply_name(request))).collect()
    }

    fn save_reply(&mut self, request @ &(dataset, days): &(Dataset, Span)) -> Result<(), Error> {
        let name = reply_name(request);
        let rows = self.client.rows::<RawRow>(&dataset.request(days))?;
        let bytes = (!rows.is_empty()).then(|| as_one_reply(&rows)).transpose();
        let bytes = bytes.map_err(Error::disk(name.as_ref()))?;
        let settled = days.within(None, Some(self.client.clock.today() - SETTLING));
        self.asked.insert(name.clone());
        self.archive.save(name, bytes.as_deref(), settled, None, self.client.clock.now())
    }
}

fn file_name((dataset, listing): &(Dataset, Listing)) -> String {
    format!("{}/{}", dataset.folder(), listing.file_name())
}

fn reply_name((dataset, days): &(Dataset, Span)) -> String {
    format!("{}/{}.json.gz", dataset.folder(), [days.first, days.last].iter().dedup().join("_"))
}

/// The rows of all pages as one gzipped reply, so that a day is saved whole or not at all.
fn as_one_reply(rows: &[RawRow]) -> io::Result<Vec<u8>> {
    let json = format!("{{\"data\":[\n{}\n]}}\n", rows.iter().format(",\n"));
    let mut packed = GzEncoder::new(Vec::new(), Compression::default());
    packed.write_all(json.as_bytes())?;
    packed.finish()
}
