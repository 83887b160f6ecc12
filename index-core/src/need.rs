use crate::facts::Table;

/// One kind of data that an index reads, besides prices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Need {
    /// The given `memberships` list.
    List(String),
    /// Free floats, or `float_shares`.
    Float,
    /// Listed shares.
    ListedShares,
    /// Dividends per share.
    Dividends,
    /// Dividend forecasts.
    Forecasts,
    /// Fiscal years' results.
    Results,
    /// Each year's dividends in total.
    TotalDividends,
    /// Traded values.
    TradedValues,
    /// Each stock's sector.
    Sectors,
    /// The figure of that name in `scores`.
    Score(String),
}

impl Need {
    /// The table that holds it.
    pub fn table(&self) -> Table {
        match self {
            Self::List(_) => Table::Memberships,
            Self::Float | Self::ListedShares => Table::Shares,
            Self::Dividends => Table::Dividends,
            Self::Forecasts => Table::Forecasts,
            Self::Results | Self::TotalDividends => Table::Financials,
            Self::TradedValues => Table::Prices,
            Self::Sectors => Table::Securities,
            Self::Score(_) => Table::Scores,
        }
    }
}
