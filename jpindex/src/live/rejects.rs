//! The lines that are skipped. However many there are, stderr gets a few and a count.

use crate::terminal;

/// How many bad lines are shown, and how many late ones.
const SHOWN: u64 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reject {
    TooLong,
    Cells,
    Time,
    OtherDay,
    OutOfHours,
    Stray,
    Code,
    Price,
    Kind,
    Late,
}

impl Reject {
    fn explain(self) -> &'static str {
        match self {
            Self::TooLong => "it is over 4096 bytes long. Send one tick a line",
            Self::Cells => "its cells do not match the header. Quote any that has a comma",
            Self::Time => "`time` is no time. Write it as 09:00:01.250 or 2025-06-30T09:00:01",
            Self::OtherDay => "`time` is on another day in Tokyo. Check --date",
            Self::OutOfHours => "`time` is not from 08:00 to 16:00 in Tokyo. Check its time zone",
            Self::Stray => "`time` is far ahead of the ticks around it. Check it",
            Self::Code => "`code` is no code. Write it as 7203 or 285A",
            Self::Price => "`price` is no price. Give yen from 0.0001 to 1000000000",
            Self::Kind => "`kind` is unknown. Use trade or quote",
            Self::Late => "it is late. Send the ticks in order of time",
        }
    }
}

#[derive(Default)]
pub(super) struct Rejects {
    bad: u64,
    late: u64,
}

impl Rejects {
    #[cold]
    pub(super) fn count(&mut self, reject: Reject, number: u64, line: &[u8]) {
        let (count, kind) = match reject {
            Reject::Late => (&mut self.late, "late"),
            _ => (&mut self.bad, "bad"),
        };
        *count += 1;
        if *count <= SHOWN {
            let start = String::from_utf8_lossy(&line[..line.len().min(200)]);
            let (problem, start) = (reject.explain(), terminal::clip(start.trim(), 80));
            terminal::warning(&format!("stdin, line {number} is skipped: {problem}.\n  {start}"));
        } else if 10u64.pow(count.ilog10()) == *count {
            terminal::warning(&format!("{count} {kind} lines so far, the last at line {number}."));
        }
    }

    pub(super) fn sum_up(&self) {
        let Self { bad, late } = self;
        if bad + late > 0 {
            terminal::warning(&format!("lines skipped: {bad} bad, {late} late."));
        }
    }
}
