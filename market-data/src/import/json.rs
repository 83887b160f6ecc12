//! A saved JSON reply as a sheet: its keys are the header, and each object is a row.
//!
//! It is read as a stream. Only the cells are held, as CSV, which is a fraction of the JSON's size.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;
use index_core::{Text, text};
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::ImportSummary;
use crate::csv_text::{self, BYTE_ORDER_MARK};
use crate::sheet::{self, Sheet, Source};
use crate::{Error, limits};

const ERROR_REPLY: Text = Text::fixed(
    "A file holds an error message in place of data. Download it again.",
    "データではなくエラーメッセージが入ったファイルがあります。ダウンロードし直してください。",
);
const LEFT_OUT: Text = Text::fixed(
    "Only the first list of rows in a JSON reply is read, and these parts were left out. If they \
     hold data, save each as a file of its own.",
    "JSON の応答は最初の行リストだけを読むため、次の部分を除きました。\
     データであれば、それぞれ別のファイルに保存してください。",
);
/// The keys beside a reply's rows that hold no data.
const PAGING: [&str; 3] = ["pagination_key", "cursor", "message"];
const COLUMNS: usize = 200;
/// Ends the parsing early. No user sees it: the [`Table`] knows why, and [`open`] says so.
const STOP: &str = "stop";

/// The file's rows as one sheet, no sheet if it has none, or `None` if it is not JSON. It may hold
/// several replies, a bare list, or one row a line.
pub(super) fn open(
    source: &Source,
    summary: &mut ImportSummary,
) -> Result<Option<Vec<Sheet>>, Error> {
    let name = source.name();
    let Some(stream) = stream(source).map_err(|cause| Error::unreadable(&name, cause))? else {
        return Ok(None);
    };
    let limit = limits::unpacked(source.size()).max(limits::WORKBOOK);
    let mut stream = BufReader::new(stream.take(limit));
    let mut table = Table::default();
    let outcome = table.read(&mut stream);
    if stream.get_ref().limit() == 0 || table.is_full() {
        let cells = limits::in_mib(limits::JSON_CELLS as u64);
        let problem = text!(
            "is past the limit on JSON: {size}, or {cells} of values",
            "JSON の上限（全体で {size}、値の合計で {cells}）を超えています",
            size = limits::in_mib(limit)
        );
        return Err(Error::file(
            name,
            problem,
            Text::fixed(
                "Split it into several files, or save it as CSV.",
                "複数のファイルに分けるか、CSV で保存してください。",
            ),
        ));
    } else if table.has_other_values {
        return Err(Error::file(
            name,
            Text::fixed("is JSON, but not a list of rows", "JSON ですが、行のリストではありません"),
            Text::fixed("Save the reply as it came.", "応答を加工せずに保存してください。"),
        ));
    }
    outcome.map_err(|cause| Error::undecodable(&name, cause))?;
    for message in &table.messages {
        summary.warn(ERROR_REPLY, text!("{name}: {message}", "{name}: `{message}`"));
    }
    for key in &table.left_out {
        summary.warn(LEFT_OUT, Text::of(format_args!("{name}: `{}`", key.escape_debug())));
    }
    if table.rows == table.links {
        if table.rows > 0 {
            summary.assume(text!(
                "{name} only points to bulk files, and holds no data.",
                "{name} は一括ファイルの場所を示すだけで、データを含みません。"
            ));
        }
        return Ok(Some(Vec::new()));
    }
    // Only its key tells one of v1's replies from another with the same columns.
    let name = match &table.list {
        Some(key) if key != "data" => format!("{name} ({key})"),
        _ => name,
    };
    sheet::open(&Source::Memory { name, bytes: table.into_text().into() }).map(Some)
}

#[derive(Default)]
struct Table {
    keys: Vec<String>,
    /// The rows as CSV, one a line.
    text: Vec<u8>,
    rows: usize,
    /// The rows that only point to a bulk file.
    links: usize,
    /// The key that the rows were under.
    list: Option<String>,
    messages: Vec<String>,
    left_out: Vec<String>,
    has_other_values: bool,
}

/// A row's cells as they are written, by their keys.
type Object = BTreeMap<String, Box<RawValue>>;

impl Table {
    fn read(&mut self, stream: &mut impl BufRead) -> io::Result<()> {
        loop {
            match stream.fill_buf()?.first() {
                None => return Ok(()),
                Some(byte) if byte.is_ascii_whitespace() => stream.consume(1),
                Some(_) => {
                    let mut json = serde_json::Deserializer::from_reader(&mut *stream);
                    let part = Part { table: self, is_reply: true, takes_rows: true };
                    if let Found::Cell(_) = part.deserialize(&mut json)? {
                        self.has_other_values = true;
                        return Ok(());
                    }
                }
            }
        }
    }

    fn is_full(&self) -> bool {
        self.text.len() > limits::JSON_CELLS - 2 * limits::LINE
    }

    fn push<E: de::Error>(&mut self, row: &Object) -> Result<(), E> {
        if !self.keys.iter().eq(row.keys()) {
            for key in row.keys() {
                if self.keys.len() < COLUMNS && !self.keys.contains(key) {
                    self.keys.push(key.clone());
                }
            }
        }
        for key in &self.keys {
            match row.get(key).map_or("null", |value| value.get()) {
                "null" => {}
                text if text.starts_with('"') => {
                    push_text(
                        &serde_json::from_str::<String>(text).map_err(E::custom)?,
                        &mut self.text,
                    );
                }
                nested if nested.starts_with(['{', '[']) => self.text.extend(b"..."),
                number => self.text.extend(number.as_bytes()),
            }
            self.text.push(b',');
        }
        self.text.pop_if(|last| *last == b',');
        self.text.push(b'\n');
        self.rows += 1;
        self.links += usize::from(row.contains_key("LastModified") || row.contains_key("url"));
        if self.is_full() { Err(E::custom(STOP)) } else { Ok(()) }
    }

    fn into_text(mut self) -> Vec<u8> {
        let mut header = BYTE_ORDER_MARK.as_bytes().to_vec();
        for key in &self.keys {
            push_text(key, &mut header);
            header.push(b',');
        }
        header.pop_if(|last| *last == b',');
        header.push(b'\n');
        self.text.splice(..0, header);
        self.text
    }
}

/// A quoted cell on one line.
fn push_text(cell: &str, text: &mut Vec<u8>) {
    const BREAKS: [char; 3] = ['\n', '\r', '\0'];
    if cell.contains(BREAKS) {
        csv_text::push_quoted(&cell.replace(BREAKS, " "), text);
    } else {
        csv_text::push_quoted(cell, text);
    }
}

/// A whole reply, or one of its values.
struct Part<'a> {
    table: &'a mut Table,
    is_reply: bool,
    takes_rows: bool,
}

enum Found {
    /// A list of so many items.
    List(usize),
    Object,
    Cell(Value),
}

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = Found;

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<Found, D::Error> {
        json.deserialize_any(self)
    }
}

macro_rules! visit_cells {
    ($($visit:ident: $type:ty),+) => {
        $(fn $visit<E>(self, value: $type) -> Result<Found, E> {
            Ok(Found::Cell(value.into()))
        })+
    };
}

impl<'de> Visitor<'de> for Part<'_> {
    type Value = Found;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("rows")
    }

    visit_cells!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Found, E> {
        Ok(Found::Cell(Value::Null))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Found, A::Error> {
        let mut items = 0;
        while let Some(item) = list.next_element::<Box<RawValue>>()? {
            items += 1;
            if !self.takes_rows {
                continue;
            } else if !item.get().starts_with('{') || item.get().len() > limits::LINE {
                self.table.has_other_values = true;
                return Err(de::Error::custom(STOP));
            }
            self.table.push(&serde_json::from_str(item.get()).map_err(de::Error::custom)?)?;
        }
        Ok(Found::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Found, A::Error> {
        let Self { table, is_reply, .. } = self;
        if !is_reply {
            while map.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
            return Ok(Found::Object);
        }
        let mut cells = Object::new();
        let mut has_list = false;
        let mut takes_rows = true;
        while let Some(key) = map.next_key::<String>()? {
            let cell = match map.next_value_seed(Part { table, is_reply: false, takes_rows })? {
                Found::List(items) => {
                    has_list = true;
                    if items > 0 && takes_rows {
                        takes_rows = false;
                        table.list = Some(key);
                    } else if items > 0 && table.left_out.len() < COLUMNS {
                        table.left_out.push(key);
                    }
                    continue;
                }
                Found::Object => Value::from("..."),
                Found::Cell(value) => value,
            };
            if cells.len() < COLUMNS {
                cells.insert(
                    key,
                    serde_json::value::to_raw_value(&cell).map_err(de::Error::custom)?,
                );
            }
        }
        if has_list && takes_rows {
            table.left_out.extend(cells.into_keys().filter(|key| !PAGING.contains(&key.as_str())));
        } else if let Some(message) = cells.get("message").filter(|_| !has_list) {
            table.messages.push(message.get().to_owned());
        } else if !has_list {
            table.push(&cells)?;
        }
        Ok(Found::Object)
    }
}

/// The text, unpacked, if it starts as JSON does.
fn stream(source: &Source) -> io::Result<Option<Box<dyn BufRead>>> {
    let mut file = BufReader::new(source.open()?);
    let mut stream: Box<dyn BufRead> = match file.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(BufReader::new(MultiGzDecoder::new(file))),
        _ => Box::new(file),
    };
    if stream.fill_buf()?.starts_with(BYTE_ORDER_MARK.as_bytes()) {
        stream.consume(3);
    }
    let mut start = stream.fill_buf()?.iter().filter(|byte| !byte.is_ascii_whitespace());
    let is_json =
        matches!((start.next(), start.next()), (Some(b'{'), _) | (Some(b'['), Some(b'{' | b']')));
    Ok(is_json.then_some(stream))
}
