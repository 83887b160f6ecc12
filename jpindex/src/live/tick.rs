//! One line of CSV as a tick.

use index_core::{Code, NaiveDate, Price, Ticker, text};
use itertools::Itertools;

use super::SkipReason;
use super::time::{Time, number};
use crate::Result;
use crate::error::fail;

const COLUMNS: [&str; 4] = ["time", "code", "price", "kind"];

pub(super) struct Tick {
    pub(super) time: Time,
    /// The member's place in the ticker.
    pub(super) place: usize,
    pub(super) news: News,
}

pub(super) enum News {
    Trade(Price),
    /// `None` lifts the quote.
    Quote(Option<Price>),
}

impl News {
    /// Trades and quotes each have their own order of time.
    pub(super) fn slot(&self) -> usize {
        usize::from(matches!(self, Self::Quote(_)))
    }
}

/// Which cell of a line is which.
pub(super) struct Layout {
    /// For each cell, its place in [`COLUMNS`].
    roles: Vec<Option<usize>>,
    date: NaiveDate,
}

impl Layout {
    pub(super) fn new(header: &[u8], line: u64, date: NaiveDate) -> Result<Self> {
        let header = header.strip_prefix("\u{feff}".as_bytes()).unwrap_or(header);
        let role =
            |cell: &[u8]| COLUMNS.iter().position(|it| cell.eq_ignore_ascii_case(it.as_bytes()));
        let roles = cells(header).map(role).collect_vec();
        for (at, name) in COLUMNS.into_iter().enumerate() {
            let problem = match roles.iter().filter(|role| **role == Some(at)).count() {
                0 if name != "kind" => text!("no `{name}` column", "`{name}` 列がありません"),
                0 | 1 => continue,
                _ => text!("more than one `{name}` column", "`{name}` 列が複数あります"),
            };
            fail!(
                Input,
                "stdin, line {line}: the header has {problem}.\n  \
                 Start with the line time,code,price or time,code,price,kind.",
                "標準入力、{line}行目: 見出しに {problem}。\n  先頭行を `time,code,price` または `time,code,price,kind` にしてください。"
            );
        }
        Ok(Self { roles, date })
    }

    /// `None` for a stock that is not in the index.
    pub(super) fn tick(&self, line: &[u8], ticker: &Ticker) -> Result<Option<Tick>, SkipReason> {
        let (mut found, mut cells) = ([&line[..0]; 4], cells(line));
        for role in &self.roles {
            match (cells.next(), role) {
                (Some(cell), Some(role)) => found[*role] = cell,
                (Some(_), None) | (None, Some(3)) => {}
                (None, _) => return Err(SkipReason::Cells),
            }
        }
        if cells.any(|extra| !extra.is_empty()) {
            return Err(SkipReason::Cells);
        }
        let [time, stock, yen, kind] = found;
        let Some(place) = ticker.place(code(stock).ok_or(SkipReason::Code)?) else {
            return Ok(None);
        };
        let news = if kind.is_empty() || kind.eq_ignore_ascii_case(b"trade") {
            News::Trade(price(yen)?)
        } else if kind.eq_ignore_ascii_case(b"quote") {
            News::Quote((!yen.is_empty()).then(|| price(yen)).transpose()?)
        } else {
            return Err(SkipReason::Kind);
        };
        let time = Time::parse(time, self.date)?;
        if !Time::SESSION.contains(&time) {
            return Err(SkipReason::OutOfHours);
        }
        Ok(Some(Tick { time, place, news }))
    }
}

/// A line's cells, without the space and the quotation marks around them.
fn cells(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut quoted = false;
    let ends_cell = move |byte: &u8| {
        quoted ^= *byte == b'"';
        *byte == b',' && !quoted
    };
    line.split(ends_cell).map(|cell| match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    })
}

fn code(text: &[u8]) -> Option<Code> {
    let plain = (text.len() == 4).then(|| Code::new(text)).flatten();
    plain.or_else(|| market_data::parse_code(str::from_utf8(text).ok()?))
}

fn price(text: &[u8]) -> Result<Price, SkipReason> {
    let quick = || {
        let Some(point) = text.iter().position(|&byte| byte == b'.') else {
            return Price::from_digits(number(text)?, 0);
        };
        let whole = number(&text[..point])?;
        let fraction = &text[point + 1..];
        let scale = fraction.len() as u32;
        let digits =
            whole.checked_mul(10u64.checked_pow(scale)?)?.checked_add(number(fraction)?)?;
        Price::from_digits(digits, scale)
    };
    // More than nine decimals are rounded, as in the `prices` table.
    let rounded = || Price::new(str::from_utf8(text).ok()?.parse().ok()?);
    quick().or_else(rounded).ok_or(SkipReason::Price)
}
