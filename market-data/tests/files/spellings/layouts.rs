//! Headers, and the rows and columns around the data.

use super::cells::full_width;
use super::{Content, Table, assert_reads_as_clean, market};

/// Two Japanese headers for each column: as a filing has it, and as someone might type it.
const JAPANESE: &str = "
    date 日付 年月日; code 銘柄コード コード; close 終値 終値（円）; quote 特別気配 気配値;
    traded_value 売買代金 売買代金(円); listed_shares 上場株式数 発行済み株式数;
    free_float 浮動株比率 FFW; float_shares 浮動株式数 浮動株数; index 指数名 指数;
    from 採用日 開始日; to 除外日 終了日; ex_date 権利落ち日 配当落日;
    forecast 予想配当金 配当（予想）; actual 実績配当金 一株当たり配当金; announced 決算発表日 発表日;
    fixed 株主総会日 確定日; period_end 決算期末 決算期; annual 年間配当金 年間配当予想;
    months 決算月数 月数; year_end 期末配当金 期末配当; sales 売上高 売上;
    net_income 親会社株主に帰属する当期純利益 純利益; total_dividends 配当金総額 配当総額;
    net_assets 純資産合計 純資産; equity 自己資本 自己資本額; total_assets 資産合計 総資産;
    kind 事由 種類; ratio 割当比率 比率; shares 株式数 株数; price 払込金額 価格;
    other_code 相手銘柄コード 相手コード; listing_date 新規上場日 上場日; known 報告日 判明日;
    first 第一回判定 第１回; second 第二回判定 第２回; third 再評価 第３回; action 措置 操作;
    value 数値 値; score 指標名 スコア名; name 銘柄名 会社名; sector 33業種区分 業種; variant 指数種別 種別;
    level 指数値 終値; weight 構成比率 ウェイト; open 営業日 営業";

fn japanese(header: &str, choice: usize) -> String {
    let mut entries = JAPANESE.split(';').map(|entry| entry.split_whitespace().collect::<Vec<_>>());
    entries.find(|entry| entry[0] == header).expect(header)[choice].to_owned()
}

#[track_caller]
fn assert_layout_reads(form: &str, change: impl Fn(&mut Vec<Vec<String>>)) {
    let changed = |table: &Table| {
        let mut table = table.clone();
        change(&mut table.rows);
        table.csv()
    };
    assert_reads_as_clean(form, &market("csv", changed));
}

#[track_caller]
fn assert_headers_read(form: &str, rewrite: impl Fn(&str) -> String) {
    assert_layout_reads(form, |rows| rows[0].iter_mut().for_each(|cell| *cell = rewrite(cell)));
}

fn row(text: &str) -> Vec<String> {
    text.split(',').map(str::to_owned).collect()
}

#[test]
fn headers() {
    assert_headers_read("upper case", str::to_uppercase);
    assert_headers_read("full width", full_width);
    assert_headers_read("spaces", |header| format!(" {}\u{3000}", header.replace('_', " ")));
    for (form, choice) in [("formal Japanese", 1), ("plain Japanese", 2)] {
        assert_layout_reads(form, |rows| {
            // In `scores`, `name` is the score's and not the company's.
            let is_scores = rows[0] == ["date", "code", "name", "value"];
            for cell in &mut rows[0] {
                *cell = japanese(if is_scores && cell == "name" { "score" } else { cell }, choice);
            }
        });
    }
}

#[test]
fn a_unit_in_a_header_scales_its_column() {
    let in_thousands = |table: &Table| {
        let mut table = table.with_cells(Content::Yen, |cell| format!("{cell}e-3"));
        let amounts = table.rows[0].iter_mut().filter(|cell| Content::of(cell) == Content::Yen);
        amounts.for_each(|header| header.push_str("（千円）"));
        let title = if table.csv().contains("千円") { "（単位：千円）\n" } else { "" };
        format!("{title}{}", table.csv())
    };
    assert_reads_as_clean("千円", &market("csv", in_thousands));
}

#[test]
fn titles_above_the_header() {
    let titles = ["月次データ", "作成日,2024/6/7", ","].map(row);
    assert_layout_reads("titles", |rows| drop(rows.splice(..0, titles.clone())));
}

#[test]
fn notes_below_the_data() {
    for notes in
        ["※2024年6月7日現在", "END", "以上", "出所:,当社調べ", "合計,,1234.5", "Source: ours"]
    {
        assert_layout_reads(notes, |rows| rows.extend([row(","), row(notes)]));
    }
}

#[test]
fn empty_rows() {
    assert_layout_reads("commas", |rows| rows.insert(2, vec![String::new(); rows[0].len()]));
    assert_reads_as_clean("lines", &market("csv", |table| table.csv().replace('\n', "\n\n")));
}

#[test]
fn repeated_rows() {
    assert_layout_reads("a row twice", |rows| rows.push(rows[1].clone()));
    assert_layout_reads("the file twice", |rows| rows.extend(rows.clone()));
}

#[test]
fn other_columns_and_any_order() {
    for header in ["", "Unnamed: 0", "No"] {
        assert_layout_reads("a pandas index", |rows| {
            rows[0].insert(0, header.to_owned());
            rows[1..].iter_mut().zip(0..).for_each(|(row, at)| row.insert(0, at.to_string()));
        });
    }
    assert_layout_reads("columns reversed", |rows| rows.iter_mut().for_each(|row| row.reverse()));
    assert_layout_reads("rows reversed", |rows| rows[1..].reverse());
}
