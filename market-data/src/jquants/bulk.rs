//! Bulk files: their list, and their download from a signed URL.

use index_core::{Month, NaiveDate, text};
use serde::Deserialize;

use super::client::Request;
use super::dataset::Dataset;
use super::error::Failure;
use super::transport::{Target, cut_off};
use super::{Client, Error, Span};

/// The characters of a key that go into a file's name.
const NAME_WIDTH: usize = 60;

/// A row of `/bulk/list`.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(super) struct Listing {
    key: String,
    pub(super) last_modified: String,
}

#[derive(Deserialize)]
struct Link {
    url: String,
}

/// A whole gzipped CSV file.
pub(super) struct Download {
    pub(super) bytes: Vec<u8>,
    /// From its earliest row to its latest.
    pub(super) days: Option<Span>,
}

impl Listing {
    /// The day of a daily file, whose key ends in `_YYYYMMDD.csv.gz`.
    pub(super) fn day(&self) -> Option<NaiveDate> {
        let stem = self.key.trim_end_matches(".csv.gz");
        let digits = stem.rsplit(['_', '/']).next().filter(|digits| digits.len() == 8)?;
        NaiveDate::parse_from_str(digits, "%Y%m%d").ok()
    }

    /// A name that is safe on any system. A key is opaque, so a checksum tells alike ones apart.
    pub(super) fn file_name(&self) -> String {
        let end = self.key.rsplit('/').next().unwrap_or_default().trim_end_matches(".csv.gz");
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let stem: String = end.chars().map(safe).take(NAME_WIDTH).collect();
        format!("bulk-{stem}-{}.csv.gz", super::archive::checksum(self.key.as_bytes()))
    }
}

impl Client<'_> {
    /// The files of every month that `span` touches, as far as the plan has them.
    pub(super) fn list(&mut self, dataset: Dataset, span: Span) -> Result<Vec<Listing>, Error> {
        let Some(span) = dataset.part_of(span) else { return Ok(Vec::new()) };
        let first = Month::of(span.first);
        let last = Month::of(span.last);
        match self.list_months(dataset, first, last) {
            // A plan's window starts in mid-month, and the service may hold that against the month.
            Err(Error::OutsidePlan { window, .. }) if window.contains(span.first) => {
                if first < last {
                    self.list_months(dataset, first.plus(1), last)
                } else {
                    Ok(vec![])
                }
            }
            listed => listed,
        }
    }

    fn list_months(&mut self, of: Dataset, from: Month, to: Month) -> Result<Vec<Listing>, Error> {
        let text = |month: Month| format!("{}-{:02}", month.year(), month.number());
        let request = Request::new("/bulk/list").with("endpoint", of.path);
        self.rows(&request.with("from", text(from)).with("to", text(to)))
    }

    /// A signed URL is for one use, so each try asks for its own. `None` if the file is gone.
    pub(super) fn download(
        &mut self,
        dataset: Dataset,
        listing: &Listing,
    ) -> Result<Option<Download>, Error> {
        let request = Request::new("/bulk/get").with("key", &listing.key);
        self.persist(&request, |client| {
            let link = client.ask::<Link>(&request)?;
            link.map(|link| client.follow(&link, dataset)).transpose()
        })
    }

    fn follow(&self, link: &Link, dataset: Dataset) -> Result<Download, Failure> {
        let reply = self.transport.get(&link.url, Target::SignedFile)?;
        if reply.status != 200 {
            // The body is left out, because a file store quotes the signature.
            return Err(Failure::Passing(text!(
                "its file gave status {status}.",
                "ファイルの取得でステータス{status}が返されました。",
                status = reply.status
            )));
        } else if !reply.is_gzip() {
            return Err(cut_off());
        }
        let days = days_in(&self.transport.content(&reply)?, dataset.date_column);
        Ok(Download { bytes: reply.body, days })
    }
}

/// Rows without a readable date are for the importer to report.
fn days_in(csv: &[u8], column: &str) -> Option<Span> {
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(csv);
    let at = reader.byte_headers().ok()?.iter().position(|name| name == column.as_bytes())?;
    let day = |row: csv::ByteRecord| str::from_utf8(row.get(at)?).ok()?.parse().ok();
    reader.byte_records().flatten().filter_map(day).map(Span::day).reduce(Span::hull)
}
