//! What a reader expects of a column.

/// What a column holds. It decides which spellings are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Date,
    Code,
    Number,
    /// A number that may be written as a percentage.
    Fraction,
    /// One of a few words, in any case.
    Word,
    /// Free text, kept as it is.
    Text,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) required: bool,
    /// Its other headers, with the likeliest first, separated by `|`.
    pub(crate) aliases: &'static str,
}

impl Column {
    pub(crate) const fn required(name: &'static str, kind: Kind, aliases: &'static str) -> Self {
        Self { name, kind, required: true, aliases }
    }

    pub(crate) const fn optional(name: &'static str, kind: Kind, aliases: &'static str) -> Self {
        Self { name, kind, required: false, aliases }
    }

    /// Its name, and then its other headers.
    pub(crate) fn headers(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.split_terminator('|'))
    }
}

pub(crate) const CODE: Column = Column::required(
    "code",
    Kind::Code,
    "銘柄コード|コード|証券コード|銘柄CD|銘柄番号|ticker|symbol|stock_code|security_code|securities_code|local_code|銘柄",
);

pub(crate) const DATE: Column = Column::required(
    "date",
    Kind::Date,
    "日付|年月日|取引日|営業日|基準日|適用日|日時|効力発生日|実施日|変更日|trade_date|datetime|timestamp",
);
