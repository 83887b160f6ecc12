//! The kinds of source, in order of trust.

/// Who a figure is from. Where two sources disagree, the later in this list wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Authority {
    #[default]
    Stooq,
    Yfinance,
    /// Per-stock files and wide tables of closes.
    Vendor,
    KabuPlus,
    /// An ETF's portfolio.
    Fund,
    /// JPX, Nikkei and the Cabinet Office.
    Provider,
    /// What follows from J-Quants' summaries of earnings reports.
    Reports,
    JQuants,
    /// A file in the layout of one of our own tables.
    Table,
    /// A row that the user keeps in the market folder.
    User,
}

impl Authority {
    /// Each with its word in a `source` column, in order.
    pub(super) const ALL: [(Self, &str); 10] = [
        (Self::Stooq, "stooq"),
        (Self::Yfinance, "yfinance"),
        (Self::Vendor, "vendor"),
        (Self::KabuPlus, "kabuplus"),
        (Self::Fund, "fund"),
        (Self::Provider, "provider"),
        (Self::Reports, "jquants-summary"),
        (Self::JQuants, "jquants"),
        (Self::Table, "table"),
        (Self::User, "yours"),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}
