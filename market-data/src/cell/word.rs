//! Words from a fixed list, in any case and in Japanese, and free text.

use index_core::facts::{Action, EventKind, Segment};
use index_core::{Text, Variant, text};

use super::{Context, FromCell};
use crate::column::Kind;
use crate::complaint::Complaint;
use crate::header::key;
use crate::limits;

/// The one of `choices` that `text` names. Each has its word, and others separated by `|`.
fn find<T: Copy>(
    text: &str,
    choices: &[T],
    words: impl Fn(T) -> (&'static str, &'static str),
) -> Option<T> {
    if let Some(&exact) = choices.iter().find(|&&choice| words(choice).0 == text) {
        return Some(exact);
    }
    let wanted = key(text);
    let is_named = |&choice: &T| {
        let (word, others) = words(choice);
        others.split_terminator('|').chain([word]).any(|word| key(word) == wanted)
    };
    choices.iter().copied().find(is_named)
}

/// As [`find`], with a complaint that lists the words.
fn choose<T: Copy>(
    text: &str,
    choices: &[T],
    words: impl Fn(T) -> (&'static str, &'static str),
) -> Result<T, Complaint> {
    find(text, choices, &words)
        .ok_or_else(|| unknown(choices.iter().map(|&choice| words(choice).0)))
}

#[cold]
fn unknown(words: impl Iterator<Item = &'static str>) -> Complaint {
    let known = Text::list(words.map(|word| text!("{word}", "`{word}`")));
    Complaint::new(
        Text::fixed("is not a word that this column takes", "この列で使える語ではありません"),
        text!("Use one of: {known}.", "次のいずれかを使ってください: {known}。"),
    )
}

impl FromCell for EventKind {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        use EventKind::*;
        choose(text, Self::ALL, |kind| {
            let others = match kind {
                Split => "株式分割|分割|stock_split",
                RightsIssue => "株主割当|株主割当増資",
                RightsOffering => "ライツ・オファリング|新株予約権無償割当",
                SpinOff => "スピンオフ",
                PublicOffering => "公募増資",
                ThirdPartyAllotment => "第三者割当|第三者割当増資",
                WarrantExercise => "新株予約権の行使|新株予約権行使",
                Conversion => "転換|優先株等の転換",
                Cancellation => "自己株式消却|消却",
                ShareExchange => "株式交換",
                CompanySplit => "会社分割|吸収分割",
                GovernmentSale => "政府保有株の売出し",
                OtherAdjustment => "その他の調整",
                Merger => "合併|吸収合併",
                Succession => "株式移転",
                Delisting => "上場廃止",
                DelistingPost => "整理銘柄|整理銘柄指定",
                SpecialAlert => "特別注意銘柄|特設注意市場銘柄",
                AlertLifted => "指定解除",
                PrimeListing => "プライム上場",
                _ => "",
            };
            (kind.name(), others)
        })
    }
}

impl FromCell for Action {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        choose(text, Self::ALL, |action| {
            let others = match action {
                Self::Bar => "不採用",
                Self::Dividend => "配当",
                Self::Remove => "除外",
                Self::Add => "追加",
                Self::Factor => "係数",
                _ => "",
            };
            (action.name(), others)
        })
    }
}

impl FromCell for Segment {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        segment(text)
    }
}

pub(crate) fn segment(text: &str) -> Result<Segment, Complaint> {
    choose(text, Segment::ALL, |segment| {
        let others = match segment {
            Segment::Prime => {
                "プライム|プライム（内国株式）|東証プライム|市場第一部（内国株）|東証一部"
            }
            Segment::Standard => {
                "スタンダード|スタンダード（内国株式）|東証スタンダード|市場第二部（内国株）|東証二部|\
                     JASDAQ(スタンダード・内国株）|JASDAQ スタンダード"
            }
            Segment::Growth => {
                "グロース|グロース（内国株式）|東証グロース|マザーズ|マザーズ（内国株）|\
                     JASDAQ(グロース・内国株）|JASDAQ グロース"
            }
            Segment::Etf => "ETF・ETN|ETN",
            Segment::Reit => {
                "REIT・ベンチャーファンド・カントリーファンド・インフラファンド|リート"
            }
            Segment::Foreign => {
                "外国株|外国株式|プライム（外国株式）|スタンダード（外国株式）|グロース（外国株式）|\
                     市場第一部（外国株）|市場第二部（外国株）|マザーズ（外国株）|JASDAQ(スタンダード・外国株）"
            }
            Segment::Pro => "PRO Market|TOKYO PRO Market",
            Segment::Other => "その他|出資証券|優先株式|種類株式",
            _ => "",
        };
        (segment.name(), others)
    })
}

impl FromCell for Variant {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        choose(text, &Self::ALL, |variant| {
            let others = match variant {
                Self::Price => "配当なし|price_return|PR",
                Self::Total => "配当込み|total_return|TR",
                Self::Net => "税引後配当込み|net_return|net_total_return|NR",
            };
            (variant.name(), others)
        })
    }
}

impl FromCell for bool {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        choose(text, &[true, false], |open| match open {
            true => ("true", "1|1.0|yes|y|open|営業|営業日|○|はい"),
            false => ("false", "0|0.0|no|n|closed|休業|休業日|休場|×|いいえ"),
        })
    }
}

/// The names that tables give to indices and lists, and the other ways that people write them.
const INDICES: [(&str, &str); 8] = [
    ("topix", "東証株価指数"),
    ("topix100", ""),
    ("topix500", ""),
    ("nikkei225", "日経225|日経平均|日経平均株価|N225"),
    ("topix-listed-cap", "上場時価総額加重TOPIX"),
    ("topix-hd40", "TOPIX高配当40|TOPIX高配当40指数"),
    ("topix-hd-growth", "TOPIX高配当株グロース|TOPIX高配当株グロース指数"),
    ("nikkei-hd50", "日経高配当株50|日経平均高配当株50|日経平均高配当株50指数"),
];

/// In a column of words it names an index, and elsewhere it is free text.
impl FromCell for String {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        if text.chars().nth(limits::TEXT).is_some() {
            let problem = text!(
                "is past the limit on text, {limit} characters",
                "文字数の上限（{limit}文字）を超えています",
                limit = limits::TEXT
            );
            return Err(Complaint::new(
                problem,
                Text::fixed(
                    "Shorten it, and check that each opening quote is closed.",
                    "短くしてください。引用符の閉じ忘れがないかも確認してください。",
                ),
            ));
        } else if text.contains('\u{fffd}') {
            return Err(Complaint::fixed(
                &[
                    "is not text in UTF-8, UTF-16 or cp932",
                    "UTF-8、UTF-16、cp932 のいずれの文字列でもありません",
                ],
                &["Save the file as UTF-8.", "ファイルを UTF-8 で保存してください。"],
            ));
        } else if context.kind == Kind::Text {
            return Ok(text.to_owned());
        }
        match find(text, &INDICES, |names| names) {
            Some((name, _)) => Ok(name.to_owned()),
            None if is_garbled_index(text) => Err(unknown(INDICES.into_iter().map(|it| it.0))),
            None => Ok(text.to_lowercase()),
        }
    }
}

/// Whether a name is `topx` or `<b>topix</b>`, and not another list's, such as `topix1000`.
fn is_garbled_index(text: &str) -> bool {
    let digits = |name: &str| name.chars().filter(char::is_ascii_digit).collect::<String>();
    let is_slip = |(name, _): &(&str, &str)| {
        digits(name) == digits(text) && strsim::damerau_levenshtein(&key(name), &key(text)) == 1
    };
    text.contains(|c: char| c.is_control() || "<>*`[]".contains(c)) || INDICES.iter().any(is_slip)
}
