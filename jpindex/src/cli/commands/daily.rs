use std::path::PathBuf;

use crate::cli::language::say;
use chrono::NaiveDate;
use index_core::{Text, Variant};

use crate::cli::answer::Form;
use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, terminal};
use crate::error::fail;
use crate::{DailyOptions, PublishedIndex, Result};

#[derive(Debug, clap::Args)]
#[command(about = say!("Publish a day's close, the next day's opening basket, and what is known of later days", "当日の終値、翌営業日の寄り付き時点の構成、その後の予定を公表します"))]
pub(crate) struct Daily {
    #[arg(help = say!("The indices: built-in ones, or index files NAME.toml [default: each one that has a history or that the data allow]", "組み込みの指数、または指数ファイル NAME.toml [既定値: 履歴があるか、データで計算できるすべての指数]"))]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<IndexArgument>,

    #[arg(help = say!("The day to publish. Missed days before it are caught up", "公表する日。それ以前の未公表の日もあわせて公表します"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    #[command(flatten)]
    input: Input,

    #[arg(help = say!("The first day of a new history [default: the earliest that works]", "新しい履歴の初日 [既定値: 計算できる最も早い日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[arg(help = say!("The result folder, which keeps the history", "履歴を保存する結果フォルダ"))]
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    #[command(flatten)]
    form: Form,
}

impl Daily {
    pub(crate) fn run(self) -> Result<()> {
        if let Some(from) = self.from.filter(|&from| from > self.date) {
            fail!(
                Usage,
                "--from {from} is after --date {date}. Swap them.",
                "--from {from} が --date {date} より後です。入れ替えてください。",
                date = self.date
            );
        }
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.data(&indices)?;
        let date = data.market().calendar().roll_back(self.date);
        if date != self.date {
            terminal::note(say!(
                "Tokyo is closed on {asked}, so the day is {date}.",
                "{asked} は休業日のため、{date} を対象とします。",
                asked = self.date
            ));
        }
        let options = DailyOptions {
            from: self.from,
            may_leave_out: self.indices.is_empty(),
            on_wait: || {
                terminal::note(say!(
                    "Waiting for another run of `daily` in the same folder.",
                    "同じフォルダで実行中の `daily` の終了を待っています。"
                ))
            },
            ..DailyOptions::new(date, &self.out)
        };
        let publication =
            progress::during(say!("Calculating", "計算中"), || data.daily(&indices, &options))?;

        if self.form.json {
            publication.caveats.warn();
        } else {
            publication.caveats.print();
            terminal::heading(say!("The close of {date}", "{date} の終値"));
            let headers = [
                say!("index", "指数"),
                say!(">price", ">配当なし"),
                say!(">total", ">配当込み"),
                say!(">net", ">税引後配当込み"),
                say!("published", "公表"),
            ];
            terminal::print(terminal::table(&headers, publication.indices.iter().map(row)));
        }
        publication
            .indices
            .iter()
            .filter_map(|it| it.corrections.as_ref())
            .for_each(terminal::warning);
        if self.indices.is_empty() && !publication.other_histories.is_empty() {
            terminal::warning(say!(
                "these histories were not advanced: {ids}\n  Run `daily` with their index files too.",
                "次の履歴は更新していません: {ids}\n  それぞれの指数ファイルも指定して `daily` を実行してください。",
                ids = Text::list(&publication.other_histories)
            ));
        }
        if self.form.json {
            return terminal::json(&publication);
        }
        terminal::print(say!(
            "The results are unofficial. They are in the folder {folder}",
            "この結果は非公式です。出力先: {folder}",
            folder = self.out.display()
        ));
        Ok(())
    }
}

fn row(published: &PublishedIndex) -> Vec<String> {
    let mut row = vec![published.index.to_owned()];
    for variant in Variant::ALL {
        let level = published.close.as_ref().and_then(|close| close.level(variant));
        row.push(level.map_or("-".to_owned(), |level| level.to_string()));
    }
    row.push(match published.new_days {
        0 => say!("already, up to {last}", "公表済み（{last} まで）", last = published.last_day),
        1 => say!("now", "今回"),
        days => say!("now, {days} days", "今回（{days}日分）"),
    });
    row
}
