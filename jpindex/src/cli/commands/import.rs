use std::path::{Path, PathBuf};

use crate::cli::language::{say, shown};
use chrono::NaiveDate;
use clap::builder::TypedValueParser;
use index_core::{Code, Text, Variant};
use itertools::Itertools;
use market_data::{Closes, ImportSummary};

use crate::advice::Advice;
use crate::cli::{progress, receipt, terminal, usage};
use crate::{Folder, Index, Result, catalog};

/// The cases of one warning that are shown without `--all`.
const CASES: usize = 10;

#[derive(Debug, clap::Args)]
#[command(about = say!("Turn files from J-Quants, index providers and data vendors into a market folder", "J-Quants、指数算出者、データベンダーのファイルを、市場フォルダに取り込みます"))]
pub(crate) struct Import {
    #[arg(help = say!("Files, zip archives, or folders of them. Each is recognised by its content", "ファイル、zip、またはそれらの入ったフォルダ。種類は内容から判別します"))]
    #[arg(required_unless_present = "holdings", value_name = "FILE_OR_FOLDER")]
    paths: Vec<PathBuf>,

    #[arg(help = say!("The market folder. It is created if need be", "市場フォルダ。なければ作成します"))]
    #[arg(long, value_name = "DIR")]
    data: PathBuf,

    #[arg(help = say!("The stock, for a file that does not name it", "銘柄コード（ファイルに記載がない場合）"))]
    #[arg(long, value_parser = code)]
    code: Option<Code>,

    #[arg(help = say!("The index, for a file that does not name it", "指数（ファイルに記載がない場合）"))]
    #[arg(long, value_parser = index_names(), ignore_case = true)]
    index: Option<String>,

    #[arg(help = say!("The day, for a file that does not give it", "日付（ファイルに記載がない場合）"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: Option<NaiveDate>,

    #[arg(help = say!("The return, for a file of index levels that does not name it [default: price]", "リターンの種類（指数値のファイルに記載がない場合） [既定値: price]"))]
    #[arg(long, value_parser = variant(), ignore_case = true)]
    variant: Option<Variant>,

    #[arg(help = say!("What the closes are adjusted for [default: told from each file]", "終値の調整の種類 [既定値: ファイルごとに判別します]"))]
    #[arg(long, value_name = "BASIS", value_parser = closes(), ignore_case = true)]
    closes: Option<Closes>,

    #[arg(help = say!("Read a column by another name, as in Last=close. With no TO, it is ignored", "列を別の名前で読みます（例: Last=close）。TO を省くと、その列を無視します"))]
    #[arg(long, value_name = "FROM=TO", value_parser = mapping)]
    map: Vec<(String, String)>,

    #[arg(help = say!("Import the sound rows of a file that has bad ones, and list those", "不正な行を一覧にして読み飛ばし、正しい行だけを取り込みます"))]
    #[arg(long)]
    skip_bad_rows: bool,

    #[arg(help = say!("Show what would change, and change nothing", "何も変更せず、変更される内容だけを表示します"))]
    #[arg(long)]
    dry_run: bool,

    #[arg(help = say!("Show every case of a warning, not only the first ten", "警告の該当例を、最初の10件だけでなくすべて表示します"))]
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    holdings: super::holdings::Holdings,
}

fn code(text: &str) -> Result<Code, String> {
    Code::new(text.trim_end_matches(".T"))
        .ok_or(say!("write it as 7203 or 285A", "7203 や 285A の形で指定してください"))
}

fn mapping(text: &str) -> Result<(String, String), String> {
    let parts = text.rsplit_once('=').filter(|(from, _)| !from.trim().is_empty());
    let (from, to) = parts.ok_or(say!(
        "write it as FROM=TO, such as Last=close",
        "Last=close のように、FROM=TO の形で指定してください"
    ))?;
    Ok((from.trim().to_owned(), to.trim().to_owned()))
}

fn variant() -> impl TypedValueParser<Value = Variant> {
    usage::one_of(&Variant::ALL, Variant::name)
}

fn closes() -> impl TypedValueParser<Value = Closes> {
    usage::one_of(Closes::ALL, Closes::name)
}

fn index_names() -> clap::builder::PossibleValuesParser {
    let lists = ["topix100", "topix500", "nikkei225"];
    clap::builder::PossibleValuesParser::new(catalog::ids().chain(lists))
}

impl Import {
    pub(crate) fn run(self) -> Result<()> {
        if self.holdings.is_asked() {
            return self.holdings.run(&self.data, self.dry_run, self.all);
        }
        let mut import = market_data::Import::new(&self.data)
            .code(self.code)
            .index(self.index)
            .date(self.date)
            .variant(self.variant)
            .closes(self.closes)
            .skip_bad_rows(self.skip_bad_rows);
        for (from, to) in self.map {
            import = import.map(from, to);
        }
        let summary = progress::during(say!("Importing", "取り込み中"), || {
            import.dry_run(self.dry_run).files(&self.paths)
        })?;
        print_summary(&summary, self.dry_run, self.all);
        if self.dry_run {
            terminal::print(say!(
                "\nThis was a dry run. Nothing was changed.",
                "\nこれは試行です。何も変更していません。"
            ));
            return Ok(());
        }
        print_lacks(&self.data)
    }
}

/// Says what was read, added and assumed, and warns on standard error.
pub(super) fn print_summary(summary: &ImportSummary, dry_run: bool, all: bool) {
    terminal::heading(say!("Read", "読み込んだファイル"));
    for receipt in &summary.receipts {
        terminal::print(receipt::describe(receipt, all));
    }
    if summary.layouts.is_empty() {
        terminal::print(say!("  No data.", "  データがありません。"));
    }
    terminal::print("");
    print_changes(summary, dry_run, all);
}

/// The same, without the files.
pub(super) fn print_changes(summary: &ImportSummary, dry_run: bool, all: bool) {
    terminal::heading(if dry_run {
        say!("Rows that would change", "変更される行")
    } else {
        say!("Rows", "行の変更")
    });
    for (table, change) in &summary.tables {
        let counts = [
            (change.added, say!("added", "行を追加")),
            (change.changed, say!("changed", "行を変更")),
            (change.removed, say!("removed", "行を削除")),
        ];
        let counts = counts
            .iter()
            .filter(|it| it.0 > 0)
            .map(|(rows, how)| say!("{rows} {how}", "{rows}{how}"));
        terminal::print(format!("  {}: {}", table.name(), shown(Text::list(counts))));
    }
    if summary.tables.is_empty() {
        terminal::print(say!("  Nothing new.", "  新しい行はありません。"));
    }
    if !summary.assumed_text.is_empty() {
        terminal::heading(say!("\nAssumed", "\n仮定したこと"));
    }
    summary.assumed_text.iter().for_each(|note| terminal::print(terminal::paragraph("  -", note)));
    for (concern, cases) in &summary.warnings_text {
        let count = if all { cases.len() } else { cases.len().min(CASES) };
        let rest = (count < cases.len()).then(|| {
            say!(
                "and {rest} more, which --all shows",
                "ほか{rest}件（--all ですべて表示します）",
                rest = cases.len() - count
            )
        });
        let cases = cases.iter().take(count).map(shown).chain(rest).join("\n    ");
        terminal::warning(format!(
            "{}\n    {cases}",
            terminal::paragraph("", concern).trim_start()
        ));
    }
}

/// Says what each index can do with the folder, and what it still lacks.
pub(super) fn print_lacks(folder: &Path) -> Result<()> {
    terminal::print("");
    let indices = Index::all();
    let folder = Folder::new(folder)?.only_for(&indices);
    match progress::during(say!("Checking", "確認中"), || folder.load()) {
        Ok(data) => {
            progress::during(say!("Checking", "確認中"), || Advice::of(data.market(), &indices))
                .print()
        }
        // The import itself has succeeded. Most often the folder only has no prices yet.
        Err(error) => {
            terminal::heading(say!("Indices", "指数"));
            terminal::print(say!(
                "  None can run yet: {error}",
                "  まだ計算できる指数はありません: {error}"
            ));
        }
    }
    Ok(())
}
