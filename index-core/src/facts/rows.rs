//! One struct a table. `new` takes the cells that must be filled; the others start empty.

use chrono::NaiveDate;
use rust_decimal::Decimal;

use crate::{Code, Text, Variant};

/// Declares a row: its required cells in brackets, then its optional ones.
macro_rules! row {
    (
        $(#[$meta:meta])*
        $name:ident($($(#[$needed_doc:meta])* $needed:ident: $needed_type:ty),+ $(,)?)
        $({$($(#[$optional_doc:meta])* $optional:ident: $optional_type:ty),+ $(,)?})?
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$needed_doc])* pub $needed: $needed_type,)+
            $($($(#[$optional_doc])* pub $optional: Option<$optional_type>,)+)?
        }

        impl $name {
            /// A row with only its required cells.
            pub fn new($($needed: $needed_type),+) -> Self {
                Self { $($needed,)+ $($($optional: None,)+)? }
            }
        }
    };
}
pub(super) use row;

row! {
    /// A row of `shares`. An empty cell leaves that figure as it was.
    ShareCount(
        /// The stock.
        code: Code,
        /// In force from this day's open, after its events.
        date: NaiveDate,
    ) {
        /// Listed shares.
        listed_shares: Decimal,
        /// The free-float weight, from 0 to 1, before transition and cap factors.
        free_float: Decimal,
        /// Stands in for listed shares × free float × transition factor.
        float_shares: Decimal,
        /// How a stand-in came by this row's float. No file has this column. With it, `float_shares`
        /// has no transition factor in it.
        float_source: FloatSource,
    }
}

/// How a stand-in came by a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FloatSource {
    /// From the stock's own published weight.
    Weight,
    /// From other stocks' floats, as it has no weight.
    Estimate,
}

row! {
    /// A row of `memberships`.
    Membership(
        /// A universe such as `topix500`, or an index whose members are known.
        index: String,
        /// The stock.
        code: Code,
        /// The first day in.
        from: NaiveDate,
    ) {
        /// The first day out.
        to: NaiveDate,
    }
}

row! {
    /// A row of `dividends`. Amounts are per share held the day before the ex-date.
    Dividend(
        /// The stock.
        code: Code,
        /// The first day that it trades without the dividend.
        ex_date: NaiveDate,
    ) {
        /// The amount expected on the ex-date.
        forecast: Decimal,
        /// The amount declared.
        actual: Decimal,
        /// The day that the earnings report gave `actual`.
        announced: NaiveDate,
        /// The day that it became final.
        fixed: NaiveDate,
    }
}

row! {
    /// A row of `forecasts`. Amounts are per share, on the share basis of `date`.
    Forecast(
        /// The stock.
        code: Code,
        /// The last day of the fiscal year.
        period_end: NaiveDate,
        /// The day that the forecast became known.
        date: NaiveDate,
        /// The dividend for the whole fiscal year.
        annual: Decimal,
    ) {
        /// The fiscal year's length, if not 12.
        months: u32,
        /// The part of `annual` that is paid for the year's end.
        year_end: Decimal,
    }
}

row! {
    /// A row of `financials`: one fiscal year's results, in yen.
    Financials(
        /// The stock.
        code: Code,
        /// The last day of the fiscal year.
        period_end: NaiveDate,
        /// The day that these figures became known. They replace that year's earlier ones.
        announced: NaiveDate,
    ) {
        /// The fiscal year's length, if not 12.
        months: u32,
        /// Sales.
        sales: Decimal,
        /// Net income.
        net_income: Decimal,
        /// The year's dividends, in total.
        total_dividends: Decimal,
        /// Net assets.
        net_assets: Decimal,
        /// Shareholders' equity.
        equity: Decimal,
        /// Total assets.
        total_assets: Decimal,
    }
}

row! {
    /// A row of `tradable_caps`: tradable-share market caps, in yen.
    TradableCaps(
        /// The stock.
        code: Code,
        /// At the 2021 test.
        first: Decimal,
        /// At the 2022 test.
        second: Decimal,
    ) {
        /// At the 2023 test.
        third: Decimal,
    }
}

/// What an [`Override`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// The stock is not selected at the review or refill with that base date.
    Bar,
    /// `value` replaces its annual dividend per share at that review.
    Dividend,
    /// It leaves at that day's open.
    Remove,
    /// It joins at that day's open, with the factor `value`.
    Add,
    /// Its factor is `value` from that day's open.
    Factor,
}

impl Action {
    /// Every action.
    pub const ALL: &[Self] = &[Self::Bar, Self::Dividend, Self::Remove, Self::Add, Self::Factor];

    /// The word that the table uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bar => "bar",
            Self::Dividend => "dividend",
            Self::Remove => "remove",
            Self::Add => "add",
            Self::Factor => "factor",
        }
    }
}

row! {
    /// A row of `overrides`: the provider's discretion.
    Override(
        /// The index.
        index: String,
        /// A review's base date, or the day of a change.
        date: NaiveDate,
        /// The stock.
        code: Code,
        /// What to do.
        action: Action,
    ) {
        /// The dividend or the factor.
        value: Decimal,
    }
}

/// Where a security is listed, or what it is if not a domestic common stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Segment {
    /// The Prime market, or the First Section before it.
    Prime,
    /// The Standard market, or the Second Section and JASDAQ Standard before it.
    Standard,
    /// The Growth market, or Mothers and JASDAQ Growth before it.
    Growth,
    /// An exchange-traded fund or note.
    Etf,
    /// A property, infrastructure or venture fund.
    Reit,
    /// A foreign company's stock, on any market.
    Foreign,
    /// TOKYO PRO Market.
    Pro,
    /// Anything else, such as class shares.
    Other,
}

impl Segment {
    /// Every segment.
    pub const ALL: &[Self] = {
        use Segment::*;
        &[Prime, Standard, Growth, Etf, Reit, Foreign, Pro, Other]
    };

    /// The word that the table uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prime => "prime",
            Self::Standard => "standard",
            Self::Growth => "growth",
            Self::Etf => "etf",
            Self::Reit => "reit",
            Self::Foreign => "foreign",
            Self::Pro => "pro",
            Self::Other => "other",
        }
    }
}

row! {
    /// A row of `securities`.
    Security(
        /// The stock.
        code: Code,
    ) {
        /// The company's name.
        name: String,
        /// Its sector.
        sector: String,
        /// Its market, or its kind.
        market: Segment,
        /// The company's name in English.
        name_en: String,
    }
}

impl Security {
    /// The company's name in each language. Where it has only one, that stands for both.
    pub fn company_name(&self) -> Option<Text> {
        let english = self.name_en.as_ref().or(self.name.as_ref())?;
        Some(Text::new(english, self.name.as_ref().unwrap_or(english)))
    }
}

row! {
    /// A row of `published_levels`.
    PublishedLevel(
        /// The index.
        index: String,
        /// The return variant.
        variant: Variant,
        /// The day.
        date: NaiveDate,
        /// The closing level.
        level: Decimal,
    )
}

row! {
    /// A row of `published_weights`.
    PublishedWeight(
        /// The index.
        index: String,
        /// The day at whose close the weight stood.
        date: NaiveDate,
        /// The stock.
        code: Code,
        /// Its weight, on any scale.
        weight: Decimal,
    )
}

row! {
    /// A row of `scores`: a figure of the user's own.
    Score(
        /// The stock.
        code: Code,
        /// Which figure it is.
        name: String,
        /// The day at whose close it was known. It stands until the next row.
        date: NaiveDate,
    ) {
        /// The figure. Without one, the stock no longer has it.
        value: Decimal,
    }
}
