//! A saved JSON reply as a sheet: its keys are the header, and each object is a row.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;
use itertools::Itertools;
use serde_json::{Map, Value};

use super::ImportSummary;
use crate::sheet::{Body, Rows, Sheet, Source};
use crate::{Error, limits};

const ERROR_REPLY: &str = "A file holds an error message in place of data. Download it again.";

/// The file's rows as one sheet, no sheet if it has none, or `None` if it is not JSON. It may hold
/// several replies, a bare list, or one row a line.
pub(super) fn open(
    source: &Source,
    summary: &mut ImportSummary,
) -> Result<Option<Vec<Sheet>>, Error> {
    let mut name = source.name();
    let Some(text) = text(source).map_err(|cause| Error::unreadable(&name, cause))? else {
        return Ok(None);
    };
    let mut objects = Vec::new();
    let mut list = None;
    for value in serde_json::Deserializer::from_slice(&text).into_iter() {
        match value.map_err(|cause| Error::unreadable(&name, cause))? {
            Value::Object(mut reply) => {
                if let Some((key, Value::Array(rows))) = reply.iter_mut().find(|it| it.1.is_array())
                {
                    list = Some(key.clone());
                    objects.append(rows);
                } else if let Some(message) = reply.get("message") {
                    summary.warn(ERROR_REPLY, format!("{name}: {message}"));
                } else {
                    objects.push(Value::Object(reply));
                }
            }
            Value::Array(rows) => objects.extend(rows),
            other => objects.push(other),
        }
    }
    let objects: Option<Vec<_>> = objects.iter().map(Value::as_object).collect();
    let objects = objects.ok_or_else(|| {
        Error::file(&name, "is JSON, but not a list of rows", "Save the reply as it came.")
    })?;
    if objects.iter().all(|row| row.contains_key("LastModified") || row.contains_key("url")) {
        if !objects.is_empty() {
            summary.assume(format!("{name} only points to bulk files, and holds no data."));
        }
        return Ok(Some(Vec::new()));
    }
    // Only its key tells one of v1's replies from another with the same columns.
    if let Some(key) = list.filter(|key| key != "data") {
        name = format!("{name} ({key})");
    }
    let rows = grid(&objects);
    Ok(Some(vec![Sheet { name, head: rows.head(), body: Body::Rows(rows) }]))
}

fn grid(objects: &[&Map<String, Value>]) -> Rows {
    let keys = objects.iter().flat_map(|row| row.keys()).unique().take(200).collect_vec();
    let mut rows = Rows::default();
    keys.iter().zip(0..).for_each(|(key, column)| rows.push(1, column, key));
    for (object, line) in objects.iter().zip(2..) {
        for (key, column) in keys.iter().zip(0..) {
            match object.get(*key) {
                None | Some(Value::Null) => {}
                Some(Value::String(text)) => rows.push(line, column, text),
                Some(other) => rows.push(line, column, &other.to_string()),
            }
        }
    }
    rows
}

/// The whole text, unpacked, if it starts as JSON does.
fn text(source: &Source) -> io::Result<Option<Vec<u8>>> {
    let mut file = BufReader::new(source.open()?);
    let mut stream: Box<dyn BufRead> = match file.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(BufReader::new(MultiGzDecoder::new(file))),
        _ => Box::new(file),
    };
    if stream.fill_buf()?.starts_with("\u{feff}".as_bytes()) {
        stream.consume(3);
    }
    let mut start = stream.fill_buf()?.iter().filter(|byte| !byte.is_ascii_whitespace());
    if !matches!((start.next(), start.next()), (Some(b'{'), _) | (Some(b'['), Some(b'{' | b']'))) {
        return Ok(None);
    }
    let mut text = Vec::new();
    if stream.take(limits::WORKBOOK + 1).read_to_end(&mut text)? as u64 > limits::WORKBOOK {
        let limit = limits::in_mib(limits::WORKBOOK);
        return Err(io::Error::other(format!("it is past the limit on JSON, {limit}")));
    }
    Ok(Some(text))
}
