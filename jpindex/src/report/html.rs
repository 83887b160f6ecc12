//! Puts the markup, styles, scripts, words and data in one file.

use std::error::Error;

use itertools::Itertools;
use minijinja::value::Serde;
use minijinja::{Environment, context};
use serde::Serialize;
use serde_json::{Value, json};

use super::Page;

const STYLES: [&str; 4] = [
    include_str!("page/layout.css"),
    include_str!("page/figures.css"),
    include_str!("page/phone.css"),
    include_str!("page/print.css"),
];

/// Each comes after those that it imports.
const SCRIPTS: [&str; 23] = [
    include_str!("script/state.js"),
    include_str!("script/format.js"),
    include_str!("script/performance.js"),
    include_str!("script/elements.js"),
    include_str!("script/table.js"),
    include_str!("script/plot.js"),
    include_str!("script/lines.js"),
    include_str!("script/periods.js"),
    include_str!("script/overview.js"),
    include_str!("script/benchmark.js"),
    include_str!("script/members.js"),
    include_str!("script/history.js"),
    include_str!("script/ranking.js"),
    include_str!("script/search.js"),
    include_str!("script/verdicts.js"),
    include_str!("script/outlook.js"),
    include_str!("script/reviews.js"),
    include_str!("script/scatter.js"),
    include_str!("script/sweep.js"),
    include_str!("script/flows.js"),
    include_str!("script/rebalance.js"),
    include_str!("script/paper.js"),
    include_str!("script/main.js"),
];

pub(super) fn render(page: &Page, lang: &str) -> Result<String, Box<dyn Error>> {
    let words = json!({
        "en": serde_json::from_str::<Value>(include_str!("words/en.json"))?,
        "ja": serde_json::from_str::<Value>(include_str!("words/ja.json"))?,
    });
    // A name that ends in `.html` turns escaping on.
    let mut templates = Environment::new();
    templates.add_template("page.html", include_str!("page/page.html"))?;
    templates.add_template("notice.html", include_str!("page/notice.html"))?;
    templates.add_template("basis.html", include_str!("page/basis.html"))?;
    Ok(templates.get_template("page.html")?.render(context! {
        opening => lang,
        views => Serde(page.views),
        terms => Serde(page.terms),
        basis => Serde(&page.basis),
        words => Serde(&words),
        styles => STYLES.concat(),
        script => SCRIPTS.into_iter().map(without_imports).join(""),
        words_json => embedded(&words)?,
        data_json => embedded(&page.data)?,
    })?)
}

/// JSON with no `<`, so that nothing in it can end its `<script>` element.
fn embedded(value: &impl Serialize) -> serde_json::Result<String> {
    Ok(serde_json::to_string(value)?.replace('<', "\\u003c"))
}

/// The scripts become one module, in which each sees the others' names.
fn without_imports(mut script: &str) -> &str {
    while let Some((_, rest)) =
        script.trim_start().strip_prefix("import ").and_then(|rest| rest.split_once(';'))
    {
        script = rest;
    }
    script
}
