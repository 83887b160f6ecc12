//! Why a line of ticks is left out.

use std::fmt;

use index_core::text;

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
        let reason = match self {
            Self::TooLong => text!(
                "it is over 4096 bytes long. Send one tick a line",
                "4096バイトを超えています。1行に1ティックずつ送ってください"
            ),
            Self::Cells => text!(
                "its cells do not match the header. Quote any that has a comma",
                "列の数が見出しと合いません。カンマを含む値は引用符で囲んでください"
            ),
            Self::Time => text!(
                "`time` is no time. Write it as 09:00:01.250 or 2025-06-30T09:00:01",
                "`time` が時刻ではありません。09:00:01.250 や 2025-06-30T09:00:01 の形で書いてください"
            ),
            Self::OtherDay => text!(
                "`time` is on another day in Tokyo. Check --date",
                "`time` が日本時間で別の日です。--date を確認してください"
            ),
            Self::OutOfHours => text!(
                "`time` is not from 08:00 to 16:00 in Tokyo. Check its time zone",
                "`time` が日本時間の 08:00〜16:00 ではありません。タイムゾーンを確認してください"
            ),
            Self::Stray => text!(
                "`time` is far ahead of the ticks around it. Check it",
                "`time` が前後のティックより大きく進んでいます。確認してください"
            ),
            Self::Code => text!(
                "`code` is no code. Write it as 7203 or 285A",
                "`code` が銘柄コードではありません。7203 や 285A の形で書いてください"
            ),
            Self::Price => text!(
                "`price` is no price. Give yen from 0.0001 to 1000000000",
                "`price` が株価ではありません。0.0001〜1000000000 円で指定してください"
            ),
            Self::Kind => text!(
                "`kind` is unknown. Use trade or quote",
                "`kind` が不明です。`trade` か `quote` を使ってください"
            ),
            Self::Late => text!(
                "it is late. Send the ticks in order of time",
                "遅れて届きました。ティックは時刻順に送ってください"
            ),
        };
        reason.fmt(f)
    }
}
