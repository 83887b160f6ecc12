use crate::Result;
use crate::cli::language::{say, shown};
use index_core::Text;
use itertools::Itertools;
use serde::Serialize;

use crate::cli::answer::Form;
use crate::cli::terminal;

#[derive(Debug, clap::Args)]
#[command(about = say!("List the measures that an index file can screen, rank or weight by", "指数ファイルで絞り込み、順位付け、ウエイト付けに使える指標を一覧にします"))]
pub(crate) struct Measures {
    #[command(flatten)]
    form: Form,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    label_ja: String,
    definition: String,
    definition_ja: String,
    /// The tables that it reads, besides `prices`.
    tables: Vec<&'static str>,
}

impl Measures {
    pub(crate) fn run(self) -> Result<()> {
        let mut rows = Vec::new();
        for note in index_file::measures() {
            rows.push(Row {
                name: note.name,
                label_ja: note.label.japanese().to_owned(),
                definition: note.definition.english().to_owned(),
                definition_ja: note.definition.japanese().to_owned(),
                tables: note.needs.iter().map(|need| need.table().name()).unique().collect(),
            });
        }
        if self.form.json {
            return terminal::json(&rows);
        }
        terminal::print(say!(
            "Each is as known on the base date. Yields and ratios are fractions.",
            "いずれも基準日時点で判明している値です。利回りと比率は小数で表します。"
        ));
        terminal::print(say!(
            "A stock lacks a ratio whose denominator is not above zero, and is then left out.",
            "分母が0以下の銘柄には比率がなく、その銘柄は対象外になります。"
        ));
        for row in rows {
            terminal::heading(format!("\n{} ({})", row.name, row.label_ja));
            let tables = if row.tables.is_empty() {
                "prices".to_owned()
            } else {
                shown(Text::list(&row.tables))
            };
            terminal::print(terminal::wrap(
                say!(
                    "{english} From: {tables}.",
                    "{japanese}使うテーブル: {tables}",
                    english = row.definition,
                    japanese = row.definition_ja
                ),
                "  ",
                "  ",
            ));
        }
        Ok(())
    }
}
