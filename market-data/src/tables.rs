//! The columns of each table but `prices`, and how its rows are read and written.

use index_core::facts::*;
use index_core::{Code, Decimal, NaiveDate, Ratio, Variant};

use crate::cell::PeriodEnd;
use crate::column::Kind::{self, Date, Fraction, Number, Text, Word};
use crate::column::{CODE, Column, DATE};
use crate::row::Row;

/// A row of one of the market folder's tables.
pub(crate) trait Schema: Sized + Send {
    const TABLE: Table;
    /// In the order that files are written in.
    const COLUMNS: &'static [Column];

    fn parse(row: &mut Row) -> Option<Self>;

    /// One cell for each of [`COLUMNS`](Self::COLUMNS).
    fn cells(&self) -> Vec<String>;
}

/// A value as a cell that reads back as the same value.
pub(crate) trait ToCell {
    fn to_cell(&self) -> String;
}

macro_rules! to_cell {
    ($($type:ty),+ => |$value:ident| $text:expr) => {
        $(impl ToCell for $type {
            fn to_cell(&self) -> String {
                let $value = self;
                $text.to_string()
            }
        })+
    };
}

to_cell!(NaiveDate, Code, Ratio, String, u32, bool => |value| value);
to_cell!(Decimal => |value| value.normalize());
to_cell!(EventKind, Action, Segment, Variant => |word| word.name());

impl<T: ToCell> ToCell for Option<T> {
    fn to_cell(&self) -> String {
        self.as_ref().map(T::to_cell).unwrap_or_default()
    }
}

/// A field's value: its cell as the field's own type, or as a wrapper that reads more spellings.
macro_rules! field {
    ($row:ident, $column:expr) => {
        $row.get($column)
    };
    ($row:ident, $column:expr, $wrapper:ident) => {
        $row.get($column).map(|$wrapper(value)| value)
    };
}

/// Declares a [`Schema`]: each field with its column, then the fields that `new` takes, and the rest.
macro_rules! schema {
    ($row:ty = $table:ident { $($field:ident $(as $wrapper:ident)?: $column:expr,)+ } new($($needed:ident),+) $($optional:ident)*) => {
        impl Schema for $row {
            const TABLE: Table = Table::$table;
            const COLUMNS: &'static [Column] = &[$($column),+];

            fn parse(row: &mut Row) -> Option<Self> {
                let mut columns = 0..;
                $(let $field = field!(row, columns.next()? $(, $wrapper)?);)+
                #[allow(unused_mut)]
                let mut parsed = Self::new($($needed?),+);
                $(parsed.$optional = $optional;)*
                Some(parsed)
            }

            fn cells(&self) -> Vec<String> {
                vec![$(self.$field.to_cell()),+]
            }
        }
    };
}

const INDEX: Column =
    Column::required("index", Word, "指数|指数名|指数名称|インデックス|index_name");
const PERIOD_END: Column = Column::required(
    "period_end",
    Date,
    "決算期|決算期末|決算日|期末日|期末|会計期間末|決算期末日|決算年月日",
);
const MONTHS: Column = Column::optional("months", Number, "月数|決算月数|決算期間");
const ANNOUNCED: &str = "発表日|公表日|決算発表日|開示日|announcement_date";

schema! {
    ShareCount = Shares {
        date: DATE,
        code: CODE,
        listed_shares: Column::optional("listed_shares", Number, "上場株式数|指数用上場株式数|発行済株式数|発行済株式総数|上場株数|発行済株数|株式数|shares_outstanding"),
        free_float: Column::optional("free_float", Fraction, "浮動株比率|浮動株率|FFW|free_float_weight"),
        float_shares: Column::optional("float_shares", Number, "浮動株数|浮動株式数"),
    }
    new(code, date) listed_shares free_float float_shares
}

schema! {
    Membership = Memberships {
        index: INDEX,
        code: CODE,
        from: Column::required("from", Date, "開始日|採用日|追加日|組入日|組入開始日|適用開始日|開始|start|start_date|from_date"),
        to: Column::optional("to", Date, "除外日|終了日|削除日|組入終了日|適用終了日|終了|until|end|end_date|to_date"),
    }
    new(index, code, from) to
}

schema! {
    Dividend = Dividends {
        code: CODE,
        ex_date: Column::required("ex_date", Date, "権利落ち日|権利落日|配当落ち日|配当落日|配当権利落ち日|配当権利落日|ex_dividend_date"),
        forecast: Column::optional("forecast", Number, "予想配当|予想配当金|予想|配当予想|配当(予想)|予想1株配当|1株当たり予想配当金"),
        actual: Column::optional("actual", Number, "実績配当|実績配当金|実績|配当実績|配当(実績)|配当金|1株配当|1株当たり配当金|1株当たり配当|配当|dividend"),
        announced: Column::optional("announced", Date, ANNOUNCED),
        fixed: Column::optional("fixed", Date, "確定日|配当確定日|株主総会日"),
    }
    new(code, ex_date) forecast actual announced fixed
}

schema! {
    Forecast = Forecasts {
        date: Column::required("date", Date, "日付|年月日|発表日|公表日|開示日|予想日"),
        code: CODE,
        period_end as PeriodEnd: PERIOD_END,
        annual: Column::required("annual", Number, "年間配当|年間配当金|年間予想配当|通期予想配当|予想年間配当|予想配当|年間配当予想|年間"),
        months: MONTHS,
        year_end: Column::optional("year_end", Number, "期末配当|期末配当金|期末予想配当|予想期末配当|期末配当予想"),
    }
    new(code, period_end, date, annual) months year_end
}

schema! {
    Financials = Financials {
        code: CODE,
        period_end as PeriodEnd: PERIOD_END,
        announced: Column::required("announced", Date, ANNOUNCED),
        months: MONTHS,
        sales: Column::optional("sales", Number, "売上高|売上|売上収益|営業収益|revenue|net_sales"),
        net_income: Column::optional("net_income", Number, "当期純利益|純利益|当期利益|最終損益|親会社株主に帰属する当期純利益"),
        total_dividends: Column::optional("total_dividends", Number, "配当金総額|配当総額"),
        net_assets: Column::optional("net_assets", Number, "純資産|純資産額|純資産合計"),
        equity: Column::optional("equity", Number, "自己資本|自己資本額"),
        total_assets: Column::optional("total_assets", Number, "総資産|総資産額|資産合計"),
    }
    new(code, period_end, announced) months sales net_income total_dividends net_assets equity total_assets
}

schema! {
    Event = Events {
        date: DATE,
        code: CODE,
        kind: Column::required("kind", Word, "種類|種別|事由|イベント|イベント種別|区分|event|type"),
        ratio: Column::optional("ratio", Fraction, "比率|分割比率|割当比率|交換比率|合併比率|併合比率|移転比率"),
        shares: Column::optional("shares", Number, "株式数|株数|増減株式数|発行株式数"),
        price: Column::optional("price", Number, "価格|払込金額|発行価格|払込価格|基準値段|株価"),
        other_code: Column::optional("other_code", Kind::Code, "相手コード|相手銘柄コード|相手先コード|関連コード"),
        listing_date: Column::optional("listing_date", Date, "上場日|新規上場日"),
        known: Column::optional("known", Date, "判明日|報告日|認知日"),
    }
    new(code, date, kind) ratio shares price other_code listing_date known
}

schema! {
    TradableCaps = TradableCaps {
        code: CODE,
        first: Column::required("first", Number, "第一回判定|第1回判定|第一回|第1回"),
        second: Column::required("second", Number, "第二回判定|第2回判定|第二回|第2回"),
        third: Column::optional("third", Number, "再評価|第三回判定|第3回判定|第三回|第3回"),
    }
    new(code, first, second) third
}

schema! {
    Override = Overrides {
        date: DATE,
        index: INDEX,
        code: CODE,
        action: Column::required("action", Word, "操作|処理|措置|アクション"),
        value: Column::optional("value", Fraction, "値|数値"),
    }
    new(index, date, code, action) value
}

schema! {
    Security = Securities {
        code: CODE,
        name: Column::optional("name", Text, "銘柄名|銘柄名称|名称|会社名|社名|企業名|company_name"),
        sector: Column::optional("sector", Text, "業種|33業種区分|33業種|業種区分|業種名|セクター|industry"),
        market: Column::optional("market", Word, "市場|市場区分|市場・商品区分|segment"),
        name_en: Column::optional("name_en", Text, "英文社名|英文名|英語名|英文名称|銘柄名(英語)|会社名(英語)|english_name|name_english|name(english)|company_name_en|CompanyNameEnglish|CoNameEn"),
    }
    new(code) name sector market name_en
}

schema! {
    PublishedLevel = PublishedLevels {
        date: DATE,
        index: INDEX,
        variant: Column::required("variant", Word, "種別|指数種別|種類"),
        level: Column::required("level", Number, "指数値|終値|値|close"),
    }
    new(index, variant, date, level)
}

schema! {
    PublishedWeight = PublishedWeights {
        date: DATE,
        index: INDEX,
        code: CODE,
        weight: Column::required("weight", Fraction, "ウエイト|構成ウエイト|比率|構成比率|構成比|組入比率"),
    }
    new(index, date, code, weight)
}

schema! {
    Score = Scores {
        date: DATE,
        code: CODE,
        name: Column::required("name", Text, "指標|指標名|スコア名|項目|score_name|measure"),
        value: Column::optional("value", Fraction, "値|数値|スコア|score"),
    }
    new(code, name, date) value
}

/// A row of `calendar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CalendarDay {
    pub(crate) date: NaiveDate,
    pub(crate) open: bool,
}

impl CalendarDay {
    fn new(date: NaiveDate, open: bool) -> Self {
        Self { date, open }
    }
}

schema! {
    CalendarDay = Calendar {
        date: Column::required("date", Date, "日付|年月日"),
        open: Column::required("open", Word, "営業日|営業|開場|is_open"),
    }
    new(date, open)
}

/// Calls `$visit!(field)` for each table of [`Facts`] that is a list of rows.
macro_rules! each_table {
    ($visit:ident) => {
        $visit!(shares);
        $visit!(memberships);
        $visit!(dividends);
        $visit!(forecasts);
        $visit!(financials);
        $visit!(events);
        $visit!(tradable_caps);
        $visit!(overrides);
        $visit!(securities);
        $visit!(published_levels);
        $visit!(published_weights);
        $visit!(scores);
    };
}
pub(crate) use each_table;
