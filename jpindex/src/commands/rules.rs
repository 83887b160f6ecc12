use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::answer::Form;
use crate::catalog::{Entry, IndexName};
use crate::settings::{Changes, Index};
use crate::terminal;

/// Print an index's rules as TOML, to edit and give back with --rules
#[derive(Debug, clap::Args)]
pub(crate) struct Rules {
    #[arg(value_parser = IndexName)]
    index: Entry,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    form: Form,
}

impl Rules {
    pub(crate) fn run(self) -> Result<()> {
        let (index, rulebook) =
            (self.changes.index(self.index)?, Changes::default().index(self.index)?);
        let rules = index.notes.iter().map(|note| {
            let meaning = note.meaning.iter().map(|line| line.trim()).join(" ");
            (note.name, meaning, &index.rules[note.name], &rulebook.rules[note.name])
        });
        if self.form.json {
            let rules = rules.map(|(name, meaning, value, default)| json!({ "name": name, "value": value, "default": default, "meaning": meaning }));
            terminal::json(
                &json!({ "index": index.profile.id, "rulebook_edition": index.profile.edition, "rules": rules.collect_vec() }),
            );
            return Ok(());
        }
        terminal::print(&preamble(&index));
        for (name, meaning, value, default) in rules {
            let changed = if value == default {
                String::new()
            } else {
                format!("\n# Changed. The default is {}.", inline(default))
            };
            terminal::print(&format!(
                "\n{}{changed}\n{name} = {}",
                terminal::wrap(&meaning, "# ", "# "),
                inline(value)
            ));
        }
        Ok(())
    }
}

fn preamble(index: &Index) -> String {
    let profile = &index.profile;
    let text = format!(
        "The rules of {}, at their defaults unless marked. Sections are those of the rulebook of {}, and readings are in docs/readings.md. Edit this, and give it to any command with --rules FILE.",
        profile.name, profile.edition
    );
    format!("{}\n\n[{}]", terminal::wrap(&text, "# ", "# "), profile.id)
}

/// A value as TOML, on one line.
fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(inline).join(", ")),
        Value::Object(fields) => format!(
            "{{ {} }}",
            fields.iter().map(|(key, value)| format!("{key} = {}", inline(value))).join(", ")
        ),
        Value::String(text) if text.parse::<chrono::NaiveDate>().is_ok() => text.clone(),
        Value::Number(number) => {
            number.as_f64().map_or_else(|| number.to_string(), |number| number.to_string())
        }
        other => other.to_string(),
    }
}
