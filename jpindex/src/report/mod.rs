//! The report: one HTML page that needs no network. `docs/report.md` describes it.
//!
//! The modules here turn results into JSON, whose shape `script/data.d.ts` declares. The scripts
//! draw it. What the results rest on is in the markup itself, so that it shows without them.

mod basis;
mod contributors;
mod history;
mod html;
mod periods;
mod reviews;
mod sentences;

use std::io::Write;

use anyhow::Result;
use index_core::{Outlook, Run, Text};
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::answer::Answer;
use crate::caveats::Caveats;
use crate::input::Data;
use crate::output::Draft;
use crate::performance::Record;
use crate::settings::Index;

#[derive(Debug, clap::Args)]
#[group(id = "report")]
pub(crate) struct Options {
    /// Write no HTML report
    #[arg(long)]
    no_report: bool,

    /// The language that the report opens in
    #[arg(long, value_name = "LANG", default_value = "en", value_parser = ["en", "ja"])]
    lang: String,
}

impl Options {
    pub(crate) fn is_wanted(&self) -> bool {
        !self.no_report
    }

    /// Builds the page and adds it to the draft, unless it is not wanted.
    pub(crate) fn write(
        &self,
        draft: &Draft,
        path: &str,
        page: impl FnOnce() -> Page,
    ) -> Result<()> {
        if !self.is_wanted() {
            return Ok(());
        }
        let html = html::render(&page(), &self.lang)?;
        draft.write(path.to_owned(), |mut file| file.write_all(html.as_bytes()))
    }
}

pub(crate) struct Page {
    /// The views that it has, the first of which opens and gives the title.
    views: &'static [&'static str],
    /// What the template shows.
    basis: Value,
    /// What the scripts draw.
    data: Value,
}

impl Page {
    pub(crate) fn of_runs(
        data: &Data,
        runs: &[(&Index, &Run)],
        records: &[Record],
        caveats: &Caveats,
    ) -> Self {
        let market = &data.market;
        let describe = |((index, run), record): (&(&Index, &Run), &Record)| {
            let (history, reviews) =
                rayon::join(|| history::of(market, run, record), || reviews::of_run(run));
            let mut index = outline(index);
            (index["history"], index["reviews"]) = (history, reviews);
            index
        };
        let indices = runs.par_iter().zip(records).map(describe).collect();
        let basis = basis::of(data, &runs.iter().map(|(index, _)| *index).collect_vec(), caveats);
        let mut page = Self::new(&["overview", "indices", "reviews"], data, basis, indices);
        page.data["periods"] = periods::of(market.calendar(), records);
        page
    }

    pub(crate) fn of_outlook(
        data: &Data,
        index: &Index,
        outlook: &Outlook,
        caveats: &Caveats,
        answer: &Answer,
    ) -> Self {
        let mut outline = outline(index);
        outline["reviews"] = vec![reviews::of_outlook(&index.profile, outlook, answer)].into();
        Self::new(&["reviews"], data, basis::of(data, &[index], caveats), vec![outline])
    }

    pub(crate) fn of_sweep(data: &Data, index: &Index, caveats: &Caveats, sweep: Value) -> Self {
        let mut page =
            Self::new(&["sweep"], data, basis::of(data, &[index], caveats), vec![outline(index)]);
        page.data["sweep"] = sweep;
        page
    }

    fn new(views: &'static [&'static str], data: &Data, basis: Value, indices: Vec<Value>) -> Self {
        let securities = data.market.facts().securities.iter();
        let stocks: Map<_, _> =
            securities.map(|row| (row.code.to_string(), json!([row.name, row.sector]))).collect();
        let parts = [("indices", Value::from(indices)), ("stocks", stocks.into())];
        Self { views, basis, data: parts.into_iter().collect() }
    }
}

fn outline(index: &Index) -> Value {
    let profile = &index.profile;
    let ranking = profile.ranking.as_ref().map(|ranking| {
        json!({
            "measure": both(&ranking.measure.1),
            "isRate": ranking.is_rate,
            "lines": ranking.lines.iter().map(|(rank, label)| (rank, both(label))).collect_vec(),
            "parts": ranking.parts.iter().map(|(_, label)| both(label)).collect_vec(),
            "funnel": ranking.funnel.iter().map(|(_, label)| both(label)).collect_vec(),
        })
    });
    json!({ "id": profile.id, "name": both(&profile.name), "ranking": ranking, "reviews": [] })
}

fn both(text: &Text) -> Value {
    json!({ "en": text.english(), "ja": text.japanese() })
}

/// A figure without the digits that the page never shows.
fn short(figure: f64) -> f64 {
    (figure * 1e7).round() / 1e7
}
