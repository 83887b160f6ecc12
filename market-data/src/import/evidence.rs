//! What layouts hand over. Each says only what its own file says: whatever depends on another
//! file, such as a split or an earlier snapshot, is worked out later from all the evidence.

use std::collections::BTreeSet;

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Price, Ratio, Text, TradedValue, text};

use super::authority::Authority;
use super::checks::days::{is_a_day_early, long_bars};
use super::claim::Origin;
use super::disclosure::{CurrentForecast, Factor, Notice, Report};
use super::gathered::Gathered;
use super::input::Input;
use super::prices::{StockDay, date_of};
use super::series::traded;
use super::snapshots::List;
use super::{Closes, ImportSummary, Receipt, names};
use crate::Error;
use crate::header::key;
use crate::row::Row;
use crate::tables::CalendarDay;

/// The bars that are checked together. A longer sheet is checked in parts, to spare memory.
const BATCH: usize = 400_000;

/// One stock's day. With no close, it did not trade.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bar {
    pub(super) date: NaiveDate,
    pub(super) code: Code,
    pub(super) close: Option<Price>,
    pub(super) quote: Option<Price>,
    pub(super) traded_value: Option<TradedValue>,
}

impl Bar {
    pub(super) fn new(
        date: NaiveDate,
        code: Code,
        close: Option<Price>,
        traded_value: Option<TradedValue>,
    ) -> Self {
        Self { date, code, close, quote: None, traded_value }
    }

    /// Reads the columns of the `prices` table.
    pub(super) fn parse(row: &mut Row) -> Option<Self> {
        let date = date_of(row, 0);
        let code = row.get(1);
        let [close, quote] = [2, 3].map(|column| row.get(column));
        let traded_value = row.get(4);
        Some(Self { date: date?, code: code?, close, quote, traded_value })
    }
}

/// A row of a list of all stocks, or of all TOPIX's members. The cells are as the file has them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Listing {
    pub(super) code: Code,
    pub(super) name: Option<String>,
    pub(super) sector: Option<String>,
    /// Such as `TOPIX Core30`. Any other text, or none, means that it is not in TOPIX.
    pub(super) size_class: Option<String>,
    pub(super) market: Option<String>,
    pub(super) product: Option<String>,
    pub(super) name_en: Option<String>,
}

impl Listing {
    pub(super) fn new(code: Code) -> Self {
        Self {
            code,
            name: None,
            sector: None,
            size_class: None,
            market: None,
            product: None,
            name_en: None,
        }
    }

    /// What kind of security it is and where it trades, if the source's labels say.
    pub(super) fn segment(&self) -> Option<Segment> {
        // A class share is listed under its issuer's market. Only its fifth character tells.
        if self.code.bytes().count() == 5 && self.market.is_some() {
            return Some(Segment::Other);
        }
        // J-Quants' codes. Its market says nothing of a foreign stock, or of what "other" is.
        match (
            self.product.as_deref().map(|code| code.trim_start_matches('0')),
            self.market.as_deref()?.trim_start_matches('0'),
        ) {
            (Some("12"), _) => Some(Segment::Other),
            (Some("13"), _) => Some(Segment::Reit),
            (Some("14"), _) => Some(Segment::Etf),
            (Some("21" | "22" | "23" | "24"), _) => Some(Segment::Foreign),
            (_, "101" | "111") => Some(Segment::Prime),
            (_, "102" | "106" | "112") => Some(Segment::Standard),
            (_, "104" | "107" | "113") => Some(Segment::Growth),
            (_, "105") => Some(Segment::Pro),
            (_, "109") => Some(Segment::Other),
            (_, label) => crate::cell::segment(label).ok(),
        }
    }
}

/// A part of the name of each of TOPIX's size classes, from the largest.
pub(super) const SIZE_CLASSES: [&str; 4] = ["core30", "large70", "mid400", "small"];

pub(super) fn is_size_class(label: &str) -> bool {
    let label = key(label);
    SIZE_CLASSES.iter().any(|name| label.contains(name))
}

/// Takes what one sheet says. Its closes and levels pass the [checks](super::checks) on their way.
pub(super) struct Evidence<'a> {
    pub(super) gathered: &'a mut Gathered,
    pub(super) summary: &'a mut ImportSummary,
    pub(super) input: &'a Input<'a>,
    pub(super) receipt: Receipt,
    /// Whether the sheet lists a day's members.
    pub(super) has_list: bool,
    /// The bars that claim to be as traded and wait for their checks, each with its day's factor.
    bars: Vec<(Bar, Option<Factor>)>,
    /// The dates of every close and level.
    dates: BTreeSet<NaiveDate>,
    /// Why a batch of bars was refused.
    refusal: Option<Error>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        input: &'a Input,
        gathered: &'a mut Gathered,
        summary: &'a mut ImportSummary,
    ) -> Self {
        Self {
            gathered,
            summary,
            input,
            receipt: Receipt::default(),
            has_list: false,
            bars: Vec::new(),
            dates: BTreeSet::new(),
            refusal: None,
        }
    }

    /// Runs the checks that need the whole sheet, and returns what it was taken for.
    pub(super) fn finish(mut self) -> Result<Receipt, Error> {
        self.check_bars();
        if let Some(refusal) = self.refusal {
            return Err(refusal);
        }
        let name = self.input.file_name();
        if is_a_day_early(&self.dates) {
            let problem = Text::fixed(
                "has rows on Sundays and none on Fridays, so its dates are a day early",
                "日曜日の行があって金曜日の行がないため、日付が1日早くずれています",
            );
            return Err(self.input.error(
                problem,
                Text::fixed(
                    "Save its dates in Tokyo's time, not in UTC.",
                    "日付を UTC ではなく日本時間で保存してください。",
                ),
            ));
        }
        let Some(bars) = long_bars(&self.dates, names::is_of_longer_bars(&name)) else {
            return Ok(self.receipt);
        };
        let period = &bars.period;
        // One of our own tables says by its columns that each row is one day's.
        if bars.look_ahead && self.gathered.origin.authority != Authority::Table {
            let problem = text!(
                "has one row a {period}, each dated at its start: these are not daily bars",
                "1{period}に1行で、日付がその初日になっており、日足ではありません"
            );
            let remedy = Text::fixed(
                "Each close is that of a later day. Download the daily bars.",
                "終値は日付より後の日のものです。日足をダウンロードしてください。",
            );
            return Err(self.input.error(problem, remedy));
        }
        let concern = Text::fixed(
            "Files have one row a week or a month. Each was taken as that one day's close, traded \
             value and dividend. If they are the whole period's, import daily bars instead.",
            "週または月に1行のファイルがあります。\
             各行を、その日1日の終値、売買代金、配当とみなしました。\
             期間全体の値であれば、代わりに日足を取り込んでください。",
        );
        self.warn(concern, text!("{name}: one row a {period}", "{name}: 1{period}に1行"));
        Ok(self.receipt)
    }

    fn check_bars(&mut self) {
        let bars = std::mem::take(&mut self.bars);
        if self.refusal.is_none() {
            self.refusal = traded::hand_over(bars, self).err();
        }
    }

    pub(super) fn report(&mut self, row: Report) {
        self.gathered.claims.reports.push(self.gathered.origin.claim(row));
    }

    pub(super) fn notice(&mut self, row: Notice) {
        self.gathered.claims.notices.push(self.gathered.origin.claim(row));
    }

    /// A day's figures that the file gives as traded.
    pub(super) fn price(&mut self, bar: Bar) {
        self.price_and_factor(bar, None);
    }

    /// The same, with what earlier prices are multiplied by on that day.
    pub(super) fn price_and_factor(&mut self, bar: Bar, factor: Option<Factor>) {
        self.bars.push((bar, factor));
        if self.bars.len() >= BATCH {
            self.check_bars();
        }
    }

    /// A bar that has passed its checks. If its close is adjusted for the splits up to and on
    /// `until`, it is multiplied back by them, whichever file tells of them, and whenever.
    pub(super) fn checked_price(&mut self, bar: Bar, closes: Closes, until: Option<NaiveDate>) {
        self.dates.insert(bar.date);
        self.receipt.codes.insert(bar.code);
        self.receipt.closes.insert(closes);
        self.gathered.spool.push(StockDay::new(bar, Origin { until, ..self.gathered.origin }));
    }

    /// A dividend, which may be adjusted for the splits from its ex-date up to and on `until`.
    pub(super) fn dividend(&mut self, row: Dividend, until: Option<NaiveDate>) {
        self.gathered.claims.dividends.push(Origin { until, ..self.gathered.origin }.claim(row));
    }

    /// A split on its ex-date, in new shares per old.
    pub(super) fn split(&mut self, code: Code, date: NaiveDate, ratio: Ratio) {
        let mut event = Event::new(code, date, EventKind::Split);
        event.ratio = Some(ratio);
        self.gathered.claims.events.push(self.gathered.origin.claim(event));
    }

    /// A row of that day's snapshot of TOPIX and its size classes, which also names the stock.
    pub(super) fn listing(&mut self, date: NaiveDate, listing: Listing) {
        if let Some(class) =
            listing.size_class.as_deref().filter(|it| *it != "-" && !is_size_class(it))
        {
            let concern = Text::fixed(
                "Stocks have a size class that is not known. They were taken to be out of TOPIX. \
                 If they are members, correct the class, as in `TOPIX Small 1`.",
                "規模区分が不明な銘柄があり、TOPIX の構成銘柄ではないとみなしました。\
                 構成銘柄であれば、区分を `TOPIX Small 1` のように修正してください。",
            );
            self.warn(
                concern,
                text!(
                    "{code} on {date}: `{class}`",
                    "{date}の{code}: `{class}`",
                    code = listing.code,
                    class = class.escape_debug()
                ),
            );
        }
        self.has_list = true;
        self.gathered.snapshots.add(List::Classes, date, self.gathered.origin, listing);
    }

    /// A row of that day's snapshot of an index's members.
    pub(super) fn member(&mut self, index: &str, date: NaiveDate, code: Code) {
        self.note_index(index);
        self.has_list = true;
        self.gathered.snapshots.add(
            List::Index(index.to_owned()),
            date,
            self.gathered.origin,
            Listing::new(code),
        );
    }

    /// A stock's names and sector on a day. A [`listing`](Self::listing) outranks it.
    pub(super) fn security(&mut self, date: NaiveDate, row: Security) {
        let Security { code, name, sector, market, name_en, .. } = row;
        let market = market.map(|market| market.name().to_owned());
        let listing = Listing { name, sector, market, name_en, ..Listing::new(code) };
        self.gathered.snapshots.add(List::Names, date, self.gathered.origin, listing);
    }

    pub(super) fn level(&mut self, row: PublishedLevel) {
        self.note_index(&row.index);
        self.receipt.variants.insert(row.variant);
        self.dates.insert(row.date);
        self.gathered.claims.published_levels.push(self.gathered.origin.claim(row));
    }

    /// One source's weights for an index and a day stand or fall together, so any scale will do.
    pub(super) fn weight(&mut self, row: PublishedWeight) {
        self.note_index(&row.index);
        self.gathered.claims.published_weights.push(self.gathered.origin.claim(row));
    }

    /// Only a day that differs from the built-in calendar reaches the table.
    pub(super) fn calendar_day(&mut self, date: NaiveDate, open: bool) {
        self.gathered.claims.calendar.push(self.gathered.origin.claim(CalendarDay { date, open }));
    }

    /// A share count on the basis of its own day.
    pub(super) fn shares(&mut self, row: ShareCount) {
        self.gathered.claims.shares.push(self.gathered.origin.claim(row));
    }

    /// An annual forecast with no fiscal year. It is for the year after the last results by then.
    pub(super) fn current_forecast(&mut self, code: Code, date: NaiveDate, annual: Decimal) {
        self.gathered.claims.current_forecasts.push(self.gathered.origin.claim(CurrentForecast {
            code,
            date,
            annual,
        }));
    }

    pub(super) fn financials(&mut self, row: Financials) {
        self.gathered.claims.financials.push(self.gathered.origin.claim(row));
    }

    /// Notes the date of a bar that gives no close or level.
    pub(super) fn note_date(&mut self, date: NaiveDate) {
        self.dates.insert(date);
    }

    pub(super) fn note_index(&mut self, index: &str) {
        if !self.receipt.indices.contains(index) {
            self.receipt.indices.insert(index.to_owned());
        }
    }

    /// Something that the file left open, and how it was settled. A repeat is shown once.
    pub(super) fn assume(&mut self, note: Text) {
        self.summary.assume(note);
    }

    /// `concern` says what is wrong and what to do, in sentences. `case` names the file, or the
    /// stock, day and figures. Cases are listed under their concern.
    pub(super) fn warn(&mut self, concern: Text, case: Text) {
        self.summary.warn(concern, case);
    }
}
