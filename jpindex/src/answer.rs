//! A command's answer about one index, in two forms that are built side by side: text and JSON.

use index_core::{Code, Decimal, Market, round};
use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::caveats::Caveats;
use crate::input::Data;
use crate::output::tables;
use crate::settings::Index;
use crate::summary::marks;
use crate::terminal;

/// The columns that a company's name may take in a table.
const NAME_WIDTH: usize = 22;

#[derive(Debug, clap::Args)]
pub(crate) struct Form {
    /// Print JSON, and nothing else, on stdout
    #[arg(long)]
    pub(crate) json: bool,
}

pub(crate) struct Answer {
    title: String,
    lines: Vec<String>,
    fields: Map<String, Value>,
    caveats: Caveats,
}

impl Answer {
    /// An answer that says what it rests on.
    pub(crate) fn new(title: &str, index: &Index, data: &Data, caveats: &Caveats) -> Self {
        let profile = &index.profile;
        let mut answer = Self {
            title: format!("{} ({}): {title}", profile.name, profile.id),
            lines: marks(index, caveats),
            fields: Map::new(),
            caveats: caveats.clone(),
        };
        answer.field("index", profile.id);
        answer.field("made_up_sample", data.is_sample());
        answer.field("changed_rules", index.changed.clone());
        answer.field("stand_ins", caveats.stand_ins());
        answer.field("caveats", caveats.to_json());
        answer
    }

    pub(crate) fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.to_owned(), value.into());
    }

    pub(crate) fn get(&self, name: &str) -> &Value {
        self.fields.get(name).unwrap_or(&Value::Null)
    }

    /// A sentence, wrapped to the terminal.
    pub(crate) fn say(&mut self, text: impl AsRef<str>) {
        self.lines.push(terminal::wrap(text.as_ref(), "  ", "  "));
    }

    pub(crate) fn skip_a_line(&mut self) {
        self.lines.push(String::new());
    }

    /// A table under a caption. One with no rows is left out.
    pub(crate) fn table(
        &mut self,
        caption: &str,
        headers: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let rows = rows.into_iter().collect_vec();
        if !rows.is_empty() {
            self.lines.push(format!(
                "\n{}\n{}",
                terminal::wrap(caption, "", ""),
                terminal::table(headers, rows)
            ));
        }
    }

    pub(crate) fn print(mut self, form: &Form) {
        if form.json {
            self.field("warnings", self.caveats.warnings_json());
            self.caveats.warn();
            terminal::json(&self.fields.into());
        } else {
            self.caveats.print();
            terminal::heading(&self.title);
            terminal::print(&self.lines.join("\n"));
        }
    }
}

/// A stock's code and as much of its name as fits a column.
pub(crate) fn label(market: &Market, code: Code) -> String {
    format!("{code} {}", terminal::clip(tables::name(market, code), NAME_WIDTH))
        .trim_end()
        .to_owned()
}

/// A stock's code and name, followed by the fields of `more`.
pub(crate) fn stock(market: &Market, code: Code, more: Value) -> Value {
    let mut stock = json!({ "code": code.to_string(), "name": market.security(code).and_then(|row| row.name.as_ref()) });
    if let (Some(fields), Value::Object(more)) = (stock.as_object_mut(), more) {
        fields.extend(more);
    }
    stock
}

/// A figure with the digits that a JSON reader can keep.
pub(crate) fn number(figure: impl Into<Option<Decimal>>) -> Value {
    figure.into().and_then(|figure| round(figure, 12).to_string().parse::<f64>().ok()).into()
}
