//! The arguments that every calculating command shares: which market, and which rules.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use market_data::{Acceptance, StandIn};

use super::language::{say, shown};
use super::usage::IndexArgument;
use super::{progress, terminal};
use crate::rules::Setting;
use crate::{Dataset, Folder, Index, Result, RuleChanges, rule_changes};

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Changes {
    #[arg(help = say!("Read changed rules from a file like the one that `jpindex rules` prints", "`jpindex rules` の出力と同じ形式のファイルから、ルールの変更を読み込みます"))]
    #[arg(long = "rules", value_name = "FILE")]
    file: Option<PathBuf>,

    #[arg(help = say!("Change a rule, as in cap=0.04 or topix-hd40.buffer=60", "ルールを変更します（例: cap=0.04、topix-hd40.buffer=60）"))]
    #[arg(long = "set", value_name = "RULE=VALUE", value_parser = rule_changes::setting)]
    settings: Vec<Setting>,
}

impl Changes {
    /// An argument outranks the file.
    pub(crate) fn read(&self) -> Result<RuleChanges> {
        let mut changes = RuleChanges::default();
        if let Some(file) = &self.file {
            changes = changes.file(file)?;
        }
        changes.settings.extend_from_slice(&self.settings);
        Ok(changes)
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct Input {
    #[arg(help = say!("The market folder [default: a made-up sample]", "市場フォルダ [既定値: 架空のサンプル]"))]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,

    #[command(flatten)]
    changes: Changes,

    #[arg(help = say!("Fill a gap in the data with an estimate", "不足するデータを代用値で補います"))]
    #[arg(long = "stand-in", value_name = "NAME", value_parser = stand_in(), value_delimiter = ',')]
    stand_ins: Vec<StandIn>,

    #[arg(help = say!("Fail, and give no result, if the data that an index uses have a gap or look wrong", "指数が使うデータに欠落や疑わしい点があれば、結果を出さずに失敗します"))]
    #[arg(long)]
    pub(crate) strict: bool,

    #[arg(help = say!("Let a finding or a refusal pass that you have checked, as in price-jump:7203:2025-06-30", "確認済みの注意事項を許容します（例: price-jump:7203:2025-06-30）"))]
    #[arg(long, value_name = "NAME[:CODE][:DATE]", value_delimiter = ',', value_parser = acceptance)]
    accept: Vec<Acceptance>,
}

impl Input {
    /// The chosen indices, or all of them, under their rules.
    pub(crate) fn indices(&self, chosen: &[IndexArgument]) -> Result<Vec<Index>> {
        let mut indices = chosen.iter().map(IndexArgument::read).collect::<Result<Vec<_>>>()?;
        if indices.is_empty() {
            indices = Index::all();
        }
        self.changes.read()?.apply_to_all(&indices)
    }

    pub(crate) fn index(&self, chosen: &IndexArgument) -> Result<Index> {
        self.changes.read()?.apply(&chosen.read()?)
    }

    /// As much of the market as `indices` read.
    pub(crate) fn data(&self, indices: &[Index]) -> Result<Dataset> {
        self.open_for(indices, |folder| folder)
    }

    /// The same, for a command that writes `run.json`.
    pub(crate) fn data_to_record(&self, indices: &[Index]) -> Result<Dataset> {
        self.open_for(indices, Folder::hashing_early)
    }

    fn open_for(&self, indices: &[Index], prepare: fn(Folder) -> Folder) -> Result<Dataset> {
        let mut indices = indices.to_vec();
        // This stand-in runs TOPIX, for its factors.
        if self.stand_ins.contains(&StandIn::FreeFloatFromWeights) {
            indices.push(Index::named("topix")?);
        }
        self.open(|folder| prepare(folder).only_for(&indices))
    }

    pub(crate) fn whole_data(&self) -> Result<Dataset> {
        self.open(|folder| folder)
    }

    fn open(&self, narrow: impl FnOnce(Folder) -> Folder) -> Result<Dataset> {
        let data = match &self.data {
            Some(path) => {
                let folder = narrow(Folder::new(path)?);
                progress::measured(
                    say!("Reading the market", "市場データを読み込み中"),
                    || folder.progress(),
                    || folder.load(),
                )?
            }
            None => {
                terminal::note(say!(
                    "This is a made-up sample market, not real data. Give --data DIR to use your own.",
                    "これは架空のサンプルで、実際のデータではありません。ご自身のデータは --data DIR で指定してください。"
                ));
                Dataset::sample()
            }
        };
        let data = data.with_stand_ins(&self.stand_ins)?;
        for asked in self.stand_ins.iter().unique() {
            if data.substitutions.iter().all(|used| used.stand_in != *asked) {
                terminal::note(say!(
                    "--stand-in {asked} changed nothing.\n  It fills gaps from {source}.",
                    "--stand-in {asked} による変更はありません。\n  この代用値は、{source}から不足を補います。",
                    source = asked.source_text()
                ));
            }
        }
        Ok(data.accepting(&self.accept).strict(self.strict))
    }
}

fn acceptance(text: &str) -> Result<Acceptance, String> {
    text.parse().map_err(shown)
}

fn stand_in() -> impl TypedValueParser<Value = StandIn> {
    let names =
        StandIn::ALL.iter().map(|it| PossibleValue::new(it.name()).help(shown(it.purpose_text())));
    PossibleValuesParser::new(names).try_map(|name| {
        StandIn::named(&name).ok_or(say!("no such stand-in", "その代用値はありません"))
    })
}
