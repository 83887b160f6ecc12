use anyhow::Result;
use itertools::Itertools;
use serde_json::Value;

use crate::Index;
use crate::cli::answer::Form;
use crate::cli::input::Changes;
use crate::cli::terminal;
use crate::cli::usage::IndexName;

/// Print an index's rules as TOML, to edit and give back with --rules
#[derive(Debug, clap::Args)]
pub(crate) struct Rules {
    #[arg(value_parser = IndexName)]
    index: Index,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    form: Form,
}

impl Rules {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.changes.read()?.apply(&self.index)?;
        let rules = index.rules();
        if self.form.json {
            return terminal::json(&rules);
        }
        terminal::print(&preamble(&index));
        for rule in rules.rules {
            let mut comment = terminal::wrap(&rule.meaning, "# ", "# ");
            if rule.value != rule.default {
                comment += &format!("\n# Changed. The default is {}.", inline(&rule.default));
            }
            terminal::print(&format!("\n{comment}\n{} = {}", rule.name, inline(&rule.value)));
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
