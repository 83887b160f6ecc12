//! Whole messages, in Japanese.

use market_data::{Import, StandIn};

use crate::japanese::{assert_japanese, in_japanese};
use crate::project::Project;

/// The refusal of the tiny market with one more file, without the project's path.
fn refusal(file: &str, contents: impl AsRef<[u8]>) -> String {
    let project = Project::tiny();
    let error = project.write(&format!("market/{file}"), contents).load().unwrap_err();
    let folder = project.path("market").join("");
    in_japanese(error).replace(folder.to_str().unwrap(), "")
}

#[test]
fn bad_cells_have_their_file_line_column_and_remedy() {
    let rows = "日付,コード,終値\n2025-06-02,1301,a\n2025-06-03,1301,b\n2025-06-04,1301,c\n\
                2025-06-05,1301,d\n2025-06-06,,100\n";
    assert_eq!(
        refusal("prices.csv", rows),
        "prices.csv、2行目、列 `終値`: `a` は数値ではありません。\n  \
         3行目: `b` も同様です。\n  \
         4行目: `c` も同様です。全部で4行あります。\n  \
         1234.5 の形で書いてください。値がない場合は空欄にしてください。\n\
         prices.csv、6行目、列 `コード`: セルは空です。\n  \
         値を入力するか、行を削除してください。"
    );
}

#[test]
fn the_engine_s_faults_name_both_rows() {
    let rows = "date,code,free_float\n2025-06-02,1301,0.5\n2025-06-02,1301,0.6\n";
    assert_eq!(
        refusal("shares.csv", rows),
        "shares.csv、3行目、列 `free_float`: `0.6` はほかの行と矛盾しています（2行目）。\n  \
         正しい数値の行を1つだけ残してください。"
    );
}

#[test]
fn a_missing_column_comes_with_the_table_s_columns() {
    assert_eq!(
        refusal("memberships.csv", "index,cod,from\n"),
        "memberships.csv: 列 `code`（`cod` のことでしょうか）がありません。\
         1行目の見出しは `index,cod,from` です。\n  \
         列を追加するか、列の名前を変えてください。使える列: `index`、`code`、`from`、`to`（任意）。"
    );
}

#[test]
fn a_decoder_s_own_words_are_quoted() {
    for (file, bytes) in
        [("events.parquet", &b"PAR1 and no more"[..]), ("events.xlsx", b"PK\x03\x04")]
    {
        let message = refusal(file, bytes);
        let opening = format!("{file}: 読み込めません（内容を解釈できません: `");
        assert!(message.starts_with(&opening), "{message}");
    }
}

#[test]
fn the_system_s_words_are_translated() {
    let project = Project::new();
    let error = Import::new(project.path("market")).files([project.path("a.csv")]).unwrap_err();
    let message = in_japanese(error);
    assert!(
        message.contains("a.csv: 読み込めません（ファイルまたはフォルダがありません）。"),
        "{message}"
    );
}

#[test]
fn a_listed_file_has_its_layout_in_japanese() {
    let project = Project::new();
    project.write("a.csv", "Date,Code,C,Va,AdjFactor\n2025-03-03,10010,100,,1\n");
    let import = Import::new(project.path("market"));
    import.files([project.path("a.csv")]).unwrap();
    assert_eq!(import.list().unwrap()[0].layouts[0].japanese(), "J-Quants の株価四本値");
}

#[test]
fn a_stand_in_says_in_japanese_what_it_needs_and_what_it_filled() {
    for stand_in in StandIn::ALL {
        assert_japanese(stand_in.purpose_text());
        assert_japanese(stand_in.source_text());
    }
    let project = Project::tiny();
    project.table("shares", "date,code,listed_shares \n 2025-06-02,1301,2000");
    let (_, used) = market_data::with_stand_ins(project.load().unwrap(), StandIn::ALL).unwrap();
    let details = Vec::from_iter(used.iter().map(|it| in_japanese(it.warning.detail_text())));
    assert_eq!(details[..2], ["その日以降、1銘柄", "その日以降、`topix100` の1銘柄"]);
}
