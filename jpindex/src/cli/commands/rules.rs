use crate::Result;
use crate::cli::help;
use crate::cli::language::say;
use itertools::Itertools;
use serde_json::Value;

use crate::Index;
use crate::cli::answer::Form;
use crate::cli::input::Changes;
use crate::cli::terminal;
use crate::cli::usage::{IndexArgument, IndexName};

#[derive(Debug, clap::Args)]
#[command(about = say!("Print an index's rules as TOML, to edit and give back with --rules", "指数のルールを TOML で出力します。編集して --rules に指定できます"))]
pub(crate) struct Rules {
    #[arg(help = help::index())]
    #[arg(value_parser = IndexName)]
    index: IndexArgument,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    form: Form,
}

impl Rules {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.changes.read()?.apply(&self.index.read()?)?;
        let rules = index.rules();
        if self.form.json {
            return terminal::json(&rules);
        }
        terminal::print(preamble(&index));
        for rule in rules.rules {
            let mut comment = terminal::wrap(&rule.meaning, "# ", "# ");
            if rule.value != rule.default {
                comment += &say!(
                    "\n# Changed. The default is {default}.",
                    "\n# 変更されています。既定値は {default} です。",
                    default = inline(&rule.default)
                );
            }
            terminal::print(format!("\n{comment}\n{} = {}", key(rule.name), inline(&rule.value)));
        }
        Ok(())
    }
}

fn preamble(index: &Index) -> String {
    let profile = &index.profile;
    let source = if index.is_file {
        say!(
            "docs/index-file.md describes each key.",
            "各キーの説明は docs/index-file.md にあります。"
        )
    } else {
        say!(
            "Sections are those of the rulebook of {edition}, and readings are in docs/readings.md.",
            "条項は {edition} 版の算出要領のもので、解釈は docs/readings.md にあります。",
            edition = profile.edition
        )
    };
    let text = say!(
        "The rules of {name}, at their defaults unless marked. {source} Edit this, and give it to any command with --rules FILE.",
        "{name} のルールです。注記がなければ既定値です。{source}編集したファイルは、どのコマンドにも --rules FILE で指定できます。",
        name = index.profile.name
    );
    format!("{}\n\n[{}]", terminal::wrap(&text, "# ", "# "), profile.id)
}

/// A name as one key of TOML.
fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if is_bare { name.to_owned() } else { Value::from(name).to_string() }
}

/// A value as TOML, on one line.
fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(inline).join(", ")),
        Value::Object(fields) => format!(
            "{{ {} }}",
            fields
                .iter()
                .map(|(name, value)| format!("{} = {}", key(name), inline(value)))
                .join(", ")
        ),
        Value::String(text) if text.parse::<chrono::NaiveDate>().is_ok() => text.clone(),
        Value::Number(number) => {
            number.as_f64().map_or_else(|| number.to_string(), |number| number.to_string())
        }
        Value::Null => "\"none\"".to_owned(),
        other => other.to_string(),
    }
}
