//! Numbers: `1,234.5`, `¥1,234`, `１２３４円`, `1.2e3`, `△50`, `65%`.

use index_core::{Price, Ratio, TradedValue};
use rust_decimal::Decimal;

use super::{Context, FromCell};
use crate::column::Kind;
use crate::complaint::Complaint;
use crate::limits;

const NOT_A_NUMBER: Complaint = Complaint::fixed(
    &["is not a number", "数値ではありません"],
    &[
        "Write it as 1234.5, or leave it empty if there is none.",
        "1234.5 の形で書いてください。値がない場合は空欄にしてください。",
    ],
);
const TOO_LARGE: Complaint = Complaint::fixed(
    &[
        "is past the limit on digits, and too large to calculate with",
        "桁数の上限を超えており、計算できません",
    ],
    &[
        "Check the value. A number may have 28 digits before its point, and 64 characters.",
        "値を確認してください。数値は整数部28桁、全体で64文字までです。",
    ],
);

impl FromCell for Decimal {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        if context.unit.is_none()
            && !context.decimal_comma
            && let Some(number) = plain(text)
        {
            return Ok(number);
        }
        if text.len() > limits::DIGITS {
            let digits = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,".contains(&byte));
            return Err(if digits { TOO_LARGE } else { NOT_A_NUMBER });
        }
        let (negative, text) = without_sign(text.trim_start_matches(is_currency).trim_start());
        let text = text.trim_start_matches(is_currency).trim_start_matches("JPY");
        let text = ["円", "株", "JPY", "倍"]
            .iter()
            .find_map(|unit| text.strip_suffix(unit))
            .unwrap_or(text);
        let (text, unit) = match text.strip_suffix('%') {
            Some(_) if context.kind != Kind::Fraction => {
                return Err(Complaint::fixed(
                    &["is a percentage", "百分率です"],
                    &[
                        "Give the amount itself.",
                        "比率ではなく、数量や金額そのものを指定してください。",
                    ],
                ));
            }
            Some(text) => (text, Some(Decimal::new(1, 2))),
            None => (text, context.unit),
        };
        let number = unsigned(text.trim(), context.decimal_comma)?;
        let number = unit.map_or(Some(number), |unit| number.checked_mul(unit)).ok_or(TOO_LARGE)?;
        Ok(if negative { -number } else { number }.normalize())
    }
}

/// A few digits, with or without a point: nearly every number, and quick to read.
fn plain(text: &str) -> Option<Decimal> {
    const LONGEST: usize = 19;
    let is_padded = text.len() > LONGEST && text.contains('.');
    let text = if is_padded { text.trim_end_matches('0') } else { text };
    if text.len() > LONGEST {
        return None;
    }
    let mut digits = 0;
    let mut point = None;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if at > 0 && point.is_none() => point = Some(at),
            _ => return None,
        }
    }
    let mut scale = point.map_or(0, |at| text.len() - at - 1);
    while scale > 0 && digits % 10 == 0 {
        digits /= 10;
        scale -= 1;
    }
    Some(Decimal::new(digits.try_into().ok()?, scale as u32))
}

/// The yen sign is a backslash in cp932.
fn is_currency(c: char) -> bool {
    matches!(c, '¥' | '\\')
}

/// Whether the number is negative, and the rest of it. Accounts write −50 as `(50)`, `△50` or `▲50`.
fn without_sign(text: &str) -> (bool, &str) {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match bracketed.or(text.strip_prefix(['-', '−', '△', '▲'])) {
        Some(rest) => (true, rest.trim_start()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Digits with any separators of thousands, decimal mark and exponent, as in `1,234.5e3`.
fn unsigned(text: &str, decimal_comma: bool) -> Result<Decimal, Complaint> {
    let point = if decimal_comma { ',' } else { '.' };
    let separator = if decimal_comma { '.' } else { ',' };
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let separator =
        [separator, ' ', '\''].into_iter().find(|&c| whole.contains(c)).unwrap_or(separator);
    let digits = format!("{}{fraction}", whole.replace(separator, ""));
    let exponent: i32 = exponent.parse::<i16>().map_err(|_| NOT_A_NUMBER)?.into();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    } else if whole.contains(separator) && !is_grouped(whole, separator) {
        let remedy = &[
            "Put a separator only between groups of three digits, and use one decimal mark \
             throughout.",
            "区切り記号は3桁ごとにだけ入れ、小数点の記号はファイル全体でそろえてください。",
        ];
        return Err(Complaint::fixed(
            &[
                "has a separator where no thousands separator can be",
                "桁区切りではありえない位置に区切り記号があります",
            ],
            remedy,
        ));
    }
    // Spelt out in full, so that the library only ever rounds digits that are past its precision.
    let digits = digits.trim_start_matches('0');
    let shift = exponent - fraction.len() as i32;
    let before_point = digits.len() as i32 + shift;
    let spelt = match before_point {
        _ if digits.is_empty() => return Ok(Decimal::ZERO),
        29.. => return Err(TOO_LARGE),
        ..-27 => return Ok(Decimal::ZERO),
        -27..=0 => format!("0.{}{digits}", "0".repeat(before_point.unsigned_abs() as usize)),
        _ if shift >= 0 => format!("{digits}{}", "0".repeat(shift as usize)),
        _ => format!("{}.{}", &digits[..before_point as usize], &digits[before_point as usize..]),
    };
    spelt.parse().map_err(|_| TOO_LARGE)
}

/// Whether `whole` is digits in threes: `1,234,567`.
fn is_grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3)
}

/// Whether the text is digits and the marks that go with them.
pub(super) fn looks_like_one(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || is_currency(c) || ".,+-△▲%円".contains(c))
}

/// What a number shows of its file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DecimalMark {
    /// As in `0.65` and `1,234,567`.
    Point,
    /// As in `0,65` and `1.234,5`.
    Comma,
    /// As in `1,234`.
    LikelyPoint,
}

pub(crate) fn decimal_mark(text: &str) -> Option<DecimalMark> {
    let text = super::fold(text);
    let text = without_sign(&text).1.trim_end_matches(['%', '円', ' ']);
    let text = text.trim_start_matches(is_currency);
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b"., ".contains(&byte)) {
        return None;
    }
    let last = text.chars().rfind(|c| matches!(c, '.' | ','))?;
    let (whole, fraction) = text.rsplit_once(last)?;
    let mark = if last == ',' { DecimalMark::Comma } else { DecimalMark::Point };
    let other = if last == ',' { '.' } else { ',' };
    match (last, is_grouped(text, last), whole.contains(last)) {
        _ if whole.contains(other) => Some(mark),
        (',', true, true) => Some(DecimalMark::Point),
        (',', true, false) => Some(DecimalMark::LikelyPoint),
        (_, false, false) if !fraction.contains(' ') => Some(mark),
        _ => None,
    }
}

impl FromCell for u32 {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        let months =
            ["ヶ月", "か月", "カ月", "ケ月"].iter().find_map(|unit| text.strip_suffix(unit));
        let number = Decimal::parse(months.unwrap_or(text), context)?;
        match Self::try_from(number) {
            Ok(whole) if number.is_integer() => Ok(whole),
            _ => Err(Complaint::fixed(
                &["is not a whole number", "整数ではありません"],
                &["Give a count, such as 12.", "12 のような整数を指定してください。"],
            )),
        }
    }
}

impl FromCell for Price {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        let yen = Decimal::parse(text, context)?;
        Self::new(yen).ok_or(if yen <= Decimal::ZERO {
            Complaint::fixed(
                &["is not a positive price", "正の株価ではありません"],
                &[
                    "Correct it. On a day without trades, leave it empty.",
                    "値を修正してください。売買のない日は空欄にしてください。",
                ],
            )
        } else {
            Complaint::fixed(
                &[
                    "is outside the limits on a price, 0.0001 to 1000000000",
                    "株価の範囲（0.0001円〜10億円）を外れています",
                ],
                &["Give the price of one share, in yen.", "1株の価格を円単位で指定してください。"],
            )
        })
    }
}

impl FromCell for TradedValue {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        let complaint = Complaint::fixed(
            &[
                "is outside the limits on a traded value, 0 to 10^15",
                "売買代金の範囲（0円〜1,000兆円）を外れています",
            ],
            &["Give the day's value in yen.", "その日の売買代金を円単位で指定してください。"],
        );
        Self::new(Decimal::parse(text, context)?).ok_or(complaint)
    }
}

/// `2025-01-03`, `1月3日`, `3-Jan`, or Excel's number for a day of this century.
fn was_made_a_date(text: &str) -> bool {
    text.matches(['-', '/']).count() == 2
        || text.ends_with('日')
        || text.split('-').any(|part| part.parse::<chrono::Month>().is_ok())
        || text.parse().is_ok_and(|days: u32| (36_526..=73_050).contains(&days))
}

impl FromCell for Ratio {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        const REMEDY: &[&str; 2] = &[
            "Give new shares per old share: 2 for a two-for-one split, 1/10 for a consolidation.",
            "旧株1株に対する新株数を指定してください。\
             1株を2株にする分割は 2、10株を1株にする併合は 1/10 です。",
        ];
        if text.contains(':') {
            return Err(Complaint::fixed(
                &["does not say which side is the new shares", "どちらが新株数か分かりません"],
                REMEDY,
            ));
        }
        if was_made_a_date(text) {
            return Err(Complaint::fixed(
                &[
                    "is a date, which is what Excel makes of a ratio such as 1/3",
                    "日付です。Excel は 1/3 のような比率を日付に変えてしまいます",
                ],
                &[
                    "Format the column as text, and type the ratio again.",
                    "列の書式を文字列にして、比率を入力し直してください。",
                ],
            ));
        }
        let separator = if context.decimal_comma { '.' } else { ',' };
        if text.contains(separator) && is_grouped(text, separator) {
            return Err(Complaint::fixed(
                &[
                    "could have a decimal mark or a thousands separator",
                    "小数点か桁区切りか分からない記号を含んでいます",
                ],
                &[
                    "Write it as a fraction, such as 1084/1000, or without the separator.",
                    "1084/1000 のような分数にするか、区切り記号なしで書いてください。",
                ],
            ));
        }
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        let part = |text: &str| {
            Decimal::parse(text.trim(), context).map_err(|complaint| complaint.with_remedy(REMEDY))
        };
        let complaint = Complaint::fixed(
            &[
                "is not a ratio above zero and within a billion to one",
                "比率の範囲（10億分の1〜10億）を外れています",
            ],
            REMEDY,
        );
        Self::new(part(top)?, part(bottom)?).ok_or(complaint)
    }
}
