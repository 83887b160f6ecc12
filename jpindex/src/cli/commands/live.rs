use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use crate::cli::language::say;
use chrono::NaiveDate;

use crate::cli::input::Input;
use crate::cli::usage::{self, IndexArgument, IndexName};
use crate::cli::{progress, terminal};
use crate::{LiveEvent, LiveOptions, Result, SkipReason, wording};

/// How many bad lines are shown, and how many late ones.
const SHOWN: u64 = 5;

#[derive(Debug, clap::Args)]
#[command(about = say!("Follow an index through a day, from ticks on stdin", "標準入力のティックから、日中の指数値を計算します"))]
#[command(after_long_help = say!("The ticks are CSV with the header `time,code,price`, and optionally `kind`: `trade` or `quote`. It prints `time,level` lines at the rulebook's interval, by the ticks' own clock.", "ティックは CSV で、見出しは `time,code,price` です。`kind` 列（`trade` か `quote`）も使えます。ティックの時刻に従い、算出要領の間隔で `time,level` の行を出力します。"))]
pub(crate) struct Live {
    #[arg(help = say!("The index", "指数"))]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    index: IndexArgument,

    #[arg(help = say!("The day of the ticks. The market needs prices up to the business day before", "ティックの日付。前営業日までの株価が必要です"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    date: NaiveDate,

    #[command(flatten)]
    input: Input,

    #[arg(help = say!("The day of the index's first level [default: the earliest that works]", "指数の計算の初日 [既定値: 計算できる最も早い日]"))]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    #[arg(help = say!("Go on from the levels that `daily` published in this result folder", "この結果フォルダに `daily` が公表した指数値から続けます"))]
    #[arg(long, value_name = "DIR")]
    history: Option<PathBuf>,
}

impl Live {
    pub(crate) fn run(self) -> Result<()> {
        let index = self.input.index(&self.index)?;
        let data = self.input.data(std::slice::from_ref(&index))?;
        let options = LiveOptions { date: self.date, from: self.from, history: self.history };
        let live =
            progress::during(say!("Calculating", "計算中"), || data.live(&index, &options))?;
        drop(data);
        live.caveats.print_aside();
        if live.is_indicative {
            terminal::note(say!(
                "{id} is calculated at the close only: these levels are indicative.",
                "{id} は終値でのみ算出されるため、これらの指数値は参考値です。",
                id = index.id()
            ));
        }

        let mut printer = Printer::default();
        let ticks = BufReader::with_capacity(1 << 16, io::stdin().lock());
        let outcome = live.follow(ticks, |event| printer.hear(event));
        if printer.has_failed {
            // `terminal::finish` reports it, unless the reader has only closed the pipe.
            return Ok(());
        }
        outcome?;
        if printer.bad + printer.late > 0 {
            terminal::warning(say!(
                "lines skipped: {bad} bad, {late} late.",
                "読み飛ばした行: 不正 {bad}行、遅延 {late}行。",
                bad = printer.bad,
                late = printer.late
            ));
        }
        Ok(())
    }
}

/// Prints levels on stdout. However many lines are skipped, stderr gets a few and a count.
#[derive(Default)]
struct Printer {
    bad: u64,
    late: u64,
    has_failed: bool,
}

impl Printer {
    fn hear(&mut self, event: LiveEvent) -> io::Result<()> {
        let written = match event {
            LiveEvent::Started => writeln!(io::stdout(), "time,level"),
            LiveEvent::Level(time, Some(level)) => writeln!(io::stdout(), "{time},{level}"),
            LiveEvent::Level(time, None) => writeln!(io::stdout(), "{time},"),
            LiveEvent::Skipped { line, text, reason } => {
                self.count(line, text, reason);
                Ok(())
            }
            LiveEvent::NoTicks => {
                terminal::warning(say!(
                    "no member had a tick, so the level is that of the open.",
                    "構成銘柄のティックがなかったため、指数値は寄り付き前のままです。"
                ));
                Ok(())
            }
        };
        let Err(failure) = written else { return Ok(()) };
        self.has_failed = true;
        let kind = failure.kind();
        terminal::note_write(Err(failure));
        Err(kind.into())
    }

    fn count(&mut self, line: u64, text: &[u8], reason: SkipReason) {
        let (count, kind) = match reason {
            SkipReason::Late => (&mut self.late, say!("late", "遅延した")),
            _ => (&mut self.bad, say!("bad", "不正な")),
        };
        *count += 1;
        if *count <= SHOWN {
            let start = String::from_utf8_lossy(&text[..text.len().min(200)]);
            let start = wording::clip(start.trim(), 80);
            terminal::warning(say!(
                "stdin, line {line} is skipped: {reason}.\n  {start}",
                "標準入力の{line}行目を読み飛ばしました: {reason}。\n  {start}"
            ));
        } else if 10u64.pow(count.ilog10()) == *count {
            terminal::warning(say!(
                "{count} {kind} lines so far, the last at line {line}.",
                "{kind}行がこれまでに{count}行あります（最後は{line}行目）。"
            ));
        }
    }
}
