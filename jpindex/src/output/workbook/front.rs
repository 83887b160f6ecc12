//! What every summary has around its figures: the notices, the basis, the caveats and the contents.

use index_core::{Category, Text, text};
use itertools::Itertools;

use super::Book;
use super::content::{Grid, Line, Tone, Value, whole};
use super::sheets::Sheet;
use crate::caveats::Group;
use crate::report::jargon::explained;
use crate::report::origin;
use crate::wording::word;

/// The cases of one kind that are listed.
const CASES: usize = 5;

impl Book<'_> {
    /// What follows the figures.
    pub(super) fn foot(&self, sheets: &[Sheet]) -> Vec<Line> {
        let mut lines = self.caveat_lines();
        lines.extend(contents(sheets));
        lines
    }

    /// What heads each printed page.
    pub(super) fn page_notice(&self) -> Text {
        if self.data.is_sample() {
            text!("Unofficial results, on made-up data", "非公式の計算結果（架空データ）")
        } else {
            text!("Unofficial results", "非公式の計算結果")
        }
    }

    /// What comes before the figures.
    pub(super) fn head(&self) -> Vec<Line> {
        let unofficial = text!(
            "These results are unofficial. No index provider has checked or endorsed them.",
            "本資料は非公式の計算結果であり、指数算出者による確認や承認を受けたものではありません。",
        );
        let mut lines =
            vec![Line::Title(self.title.clone()), Line::Paragraph(Tone::Aside, unofficial)];
        if self.data.is_sample() {
            let sample = text!(
                "Made-up data: every company, price and dividend here is invented.",
                "架空データ: 企業、株価、配当はすべて架空のものです。",
            );
            lines.push(Line::Paragraph(Tone::Notice, sample));
        }
        lines.push(Line::fact(text!("As of", "データ時点"), self.as_of));
        lines.push(Line::fact(text!("Data", "データの出所"), self.source()));
        lines.push(Line::fact(text!("Changed rules", "ルールの変更"), self.changed_rules()));
        let version = concat!("jpindex ", env!("CARGO_PKG_VERSION"));
        lines.push(Line::fact(text!("Calculated by", "計算プログラム"), Text::of(version)));
        let warnings = self
            .caveats
            .groups()
            .filter(|group| group.concern.category() != Category::Source && !group.is_accepted);
        let warnings =
            warnings.map(|group| Line::Paragraph(Tone::Notice, headline(&group))).collect_vec();
        if !warnings.is_empty() {
            lines.push(Line::Heading(text!(
                "Read first: the cases and remedies are under Caveats, below",
                "はじめにお読みください（該当箇所と対処は下の「注意事項」にあります）",
            )));
            lines.extend(warnings);
        }
        lines
    }

    fn source(&self) -> Text {
        let (first, last) = self.data.market().facts().prices.span().unwrap_or_default();
        text!(
            "{origin}; prices from {first} to {last}",
            "{origin}。株価は{first}〜{last}",
            origin = origin::of(self.data),
            last = last.min(self.as_of),
        )
    }

    fn changed_rules(&self) -> Text {
        let changed = self.indices.iter().filter(|index| !index.changed.is_empty());
        let changes =
            changed.map(|index| format!("{}: {}", index.id(), index.changes())).join("\n");
        if changes.is_empty() { text!("None", "なし") } else { Text::of(changes) }
    }

    fn caveat_lines(&self) -> Vec<Line> {
        let mut lines = vec![Line::Heading(text!("Caveats", "注意事項"))];
        for group in self.caveats.groups() {
            let title = text!(
                "{headline} [{name}]",
                "{headline} [{name}]",
                headline = headline(&group),
                name = group.concern.name()
            );
            lines.push(Line::Paragraph(Tone::Strong, title));
            let (cases, more) = group.listed(CASES, self.indices.len() > 1);
            lines.extend(cases.iter().map(|case| Line::Paragraph(Tone::Indented, explained(case))));
            if more > 0 {
                let more = text!(
                    "and {more} more, in the sheet “caveats”",
                    "ほか{more}件（シート「caveats」）"
                );
                lines.push(Line::Paragraph(Tone::Indented, more));
            }
            let remedy = explained(&group.concern.remedy());
            if !remedy.is_empty() && !group.is_accepted {
                lines.push(Line::Paragraph(
                    Tone::Indented,
                    text!("Remedy: {remedy}", "対処: {remedy}"),
                ));
            }
        }
        lines
    }
}

/// A caveat's message, after its category.
fn headline(group: &Group) -> Text {
    let category = if group.is_accepted { "accepted" } else { group.concern.category().name() };
    Text::join([word("caveat", category), explained(&group.concern.message())], ": ")
}

fn contents(sheets: &[Sheet]) -> Vec<Line> {
    let headers = [text!("Sheet", "シート"), text!("Rows", "行数"), text!("Contents", "内容")];
    let row = |sheet: &Sheet| {
        [Value::Sheet(sheet.name.clone()), whole(sheet.rows.len()), sheet.about.clone().into()]
    };
    Grid::new(headers, sheets.iter().map(row)).under(text!("Sheets", "シート一覧"))
}
