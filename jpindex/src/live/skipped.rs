//! Why a line of ticks is left out.

use std::fmt;

/// Why a line of ticks is left out. It displays as the problem and its remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipReason {
    /// It is over 4096 bytes long.
    TooLong,
    /// Its cells do not match the header.
    Cells,
    /// Its time cannot be read.
    Time,
    /// Its time is on another day.
    OtherDay,
    /// Its time is outside the session.
    OutOfHours,
    /// Its time is far ahead of the ticks around it.
    Stray,
    /// Its code cannot be read.
    Code,
    /// Its price cannot be read.
    Price,
    /// Its kind is unknown.
    Kind,
    /// A later tick of its stock, or a level of its time, came before it.
    Late,
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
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
        })
    }
}
