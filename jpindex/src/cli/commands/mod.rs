//! The command line: one module a command.

mod backtest;
mod check;
mod compare;
mod completions;
mod daily;
mod explain;
#[cfg(feature = "network")]
mod fetch;
mod flows;
#[cfg(feature = "import")]
mod holdings;
#[cfg(feature = "import")]
mod import;
mod live;
mod measures;
mod new;
#[cfg(feature = "portfolio")]
mod rebalance;
mod review;
mod rules;
mod sample;
mod sweep;

use crate::cli::language::say;
use crate::error::fail;

use crate::catalog::{self, Package};
use crate::cli::{language, usage};
use crate::{Language, Result};

#[derive(Debug, clap::Parser)]
#[command(about = say!("Reproduces TOPIX and three Japanese high-dividend indices from your own data.", "TOPIX と3つの高配当株指数を、お手元のデータで再現します。"))]
#[command(after_long_help = say!("The results are unofficial. With no --data, the calculations run on a made-up sample market.", "結果は非公式です。--data を指定しなければ、架空のサンプルで計算します。"))]
#[command(name = "jpindex", bin_name = "jpindex", version = versions())]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,

    #[arg(help = say!("How many cores to use. The results are the same for any number [default: all]", "使用するコア数。結果はコア数によらず同じです [既定値: すべて]"))]
    #[arg(long, global = true, display_order = 900, value_name = "N", value_parser = usage::whole::<u16>(1..=1024))]
    threads: Option<u16>,

    #[arg(help = say!("The language [default: JPINDEX_LANG, or on a terminal the system's]", "表示する言語 [既定値: JPINDEX_LANG、端末ではシステムの言語]"))]
    #[arg(long, global = true, display_order = 900, value_name = "LANG", value_parser = usage::one_of(&language::ALL, Language::tag))]
    lang: Option<Language>,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Backtest(backtest::Backtest),
    Review(review::Review),
    Flows(flows::Flows),
    #[cfg(feature = "portfolio")]
    Rebalance(rebalance::Rebalance),
    Explain(explain::Explain),
    Compare(compare::Compare),
    Rules(rules::Rules),
    Sweep(sweep::Sweep),
    New(new::New),
    Measures(measures::Measures),
    Daily(daily::Daily),
    Live(live::Live),
    Check(check::Check),
    #[cfg(feature = "import")]
    Import(import::Import),
    #[cfg(feature = "network")]
    Fetch(fetch::Fetch),
    Sample(sample::Sample),
    Completions(completions::Completions),
}

impl Cli {
    pub(crate) fn run(self) -> Result<()> {
        // The main thread is one of the pool's, so that N means N.
        let threads = self.threads.map_or(0, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        if let Err(cause) = pool.build_global() {
            fail!(
                CannotRun,
                "the threads cannot start: {cause}.\n  Give fewer --threads.",
                "スレッドを開始できません（`{cause}`）。\n  --threads を減らしてください。"
            );
        }
        match self.command {
            Command::Backtest(command) => command.run()?,
            Command::Review(command) => command.run()?,
            Command::Flows(command) => command.run()?,
            #[cfg(feature = "portfolio")]
            Command::Rebalance(command) => command.run()?,
            Command::Explain(command) => command.run()?,
            Command::Compare(command) => command.run()?,
            Command::Rules(command) => command.run()?,
            Command::Sweep(command) => command.run()?,
            Command::New(command) => command.run()?,
            Command::Measures(command) => command.run()?,
            Command::Daily(command) => command.run()?,
            Command::Live(command) => command.run()?,
            Command::Check(command) => command.run()?,
            #[cfg(feature = "import")]
            Command::Import(command) => command.run()?,
            #[cfg(feature = "network")]
            Command::Fetch(command) => command.run()?,
            Command::Sample(command) => command.run()?,
            Command::Completions(command) => command.run(),
        }
        Ok(())
    }
}

/// What `--version` prints after the command's name: its version, then each other crate's.
fn versions() -> String {
    let mut lines = vec![env!("CARGO_PKG_VERSION").to_owned()];
    for Package { name, version, edition } in catalog::packages().into_iter().skip(1) {
        let rulebook = if edition.is_empty() {
            String::new()
        } else {
            say!(" (rulebook of {edition})", "（{edition} 版の算出要領）")
        };
        lines.push(format!("{name} {version}{rulebook}"));
    }
    lines.join("\n")
}
