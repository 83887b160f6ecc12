//! Earnings reports, dividend notices and price factors, kept until the tables are derived from
//! them. Their columns have J-Quants' names as aliases.

use index_core::{Code, Decimal, NaiveDate};

use super::claim::Entry;
use crate::column::Column;
use crate::column::Kind::{self, Date, Number, Text, Word};
use crate::complaint::Complaint;
use crate::row::Row;
use crate::tables::ToCell;

/// Declares an [`Entry`]: the fields that it needs, and then the others.
macro_rules! entry {
    (
        $(#[$doc:meta])*
        $name:ident {
            $($needed:ident: $needed_type:ty = $needed_kind:expr, $needed_aliases:literal;)+
        } {
            $($(#[$field_doc:meta])* $field:ident: $type:ty = $kind:expr, $aliases:literal;)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) struct $name {
            $(pub(super) $needed: $needed_type,)+
            $($(#[$field_doc])* pub(super) $field: Option<$type>,)*
        }

        impl $crate::import::claim::Entry for $name {
            const HEADER: &'static [Column] = &[
                $(Column::required(stringify!($needed), $needed_kind, $needed_aliases),)+
                $(Column::optional(stringify!($field), $kind, $aliases),)*
            ];

            fn read(row: &mut Row) -> Option<Self> {
                let mut columns = 0..;
                $(let $needed = row.get(columns.next()?);)+
                $(let $field = row.get(columns.next()?);)*
                Some(Self { $($needed: $needed?,)+ $($field,)* })
            }

            fn write(&self) -> Vec<String> {
                vec![$(self.$needed.to_cell(),)+ $(self.$field.to_cell(),)*]
            }
        }
    };
}
pub(super) use entry;

entry! {
    /// What earlier prices are multiplied by on an ex-date.
    Factor {
        code: Code = Kind::Code, "";
        date: NaiveDate = Date, "";
        factor: Decimal = Number, "";
    } {
        /// Whether it is from a rights issue, if the file says.
        is_rights: bool = Word, "";
    }
}

entry! {
    /// An annual dividend forecast that names no fiscal year.
    CurrentForecast {
        code: Code = Kind::Code, "";
        date: NaiveDate = Date, "";
        annual: Decimal = Number, "";
    } {}
}

entry! {
    /// An earnings report or a revised forecast. They sort in the order of their disclosure.
    Report {
        code: Code = Kind::Code, "LocalCode";
        date: NaiveDate = Date, "DiscDate|DisclosedDate";
    } {
        time: String = Text, "DiscTime|DisclosedTime";
        number: String = Text, "DiscNo|DisclosureNumber";
        document: String = Text, "DocType|TypeOfDocument";
        period_end: NaiveDate = Date, "CurPerEn|CurrentPeriodEndDate";
        year_start: NaiveDate = Date, "CurFYSt|CurrentFiscalYearStartDate";
        year_end: NaiveDate = Date, "CurFYEn|CurrentFiscalYearEndDate";
        next_year_end: NaiveDate = Date, "NxtFYEn|NextFiscalYearEndDate";
        sales: Decimal = Number, "NetSales";
        net_income: Decimal = Number, "NP|Profit";
        total_assets: Decimal = Number, "TA";
        net_assets: Decimal = Number, "Eq|Equity";
        owners_equity: Decimal = Number, "ShEq";
        equity_ratio: Decimal = Number, "EqAR|EquityToAssetRatio";
        total_dividends: Decimal = Number, "DivTotalAnn|ResultTotalDividendPaidAnnual";
        paid_1: Decimal = Number, "Div1Q|ResultDividendPerShare1stQuarter";
        paid_2: Decimal = Number, "Div2Q|ResultDividendPerShare2ndQuarter";
        paid_3: Decimal = Number, "Div3Q|ResultDividendPerShare3rdQuarter";
        paid_4: Decimal = Number, "DivFY|ResultDividendPerShareFiscalYearEnd";
        forecast_1: Decimal = Number, "FDiv1Q|ForecastDividendPerShare1stQuarter";
        forecast_2: Decimal = Number, "FDiv2Q|ForecastDividendPerShare2ndQuarter";
        forecast_3: Decimal = Number, "FDiv3Q|ForecastDividendPerShare3rdQuarter";
        forecast_4: Decimal = Number, "FDivFY|ForecastDividendPerShareFiscalYearEnd";
        forecast_annual: Decimal = Number, "FDivAnn|ForecastDividendPerShareAnnual";
        forecast_income: Decimal = Number, "FNP|ForecastProfit";
        forecast_eps: Decimal = Number, "FEPS|ForecastEarningsPerShare";
        next_1: Decimal = Number, "NxFDiv1Q|NextYearForecastDividendPerShare1stQuarter";
        next_2: Decimal = Number, "NxFDiv2Q|NextYearForecastDividendPerShare2ndQuarter";
        next_3: Decimal = Number, "NxFDiv3Q|NextYearForecastDividendPerShare3rdQuarter";
        next_4: Decimal = Number, "NxFDivFY|NextYearForecastDividendPerShareFiscalYearEnd";
        next_annual: Decimal = Number, "NxFDivAnn|NextYearForecastDividendPerShareAnnual";
        next_income: Decimal = Number, "NxFNp|NextYearForecastProfit";
        next_eps: Decimal = Number, "NxFEPS|NextYearForecastEarningsPerShare";
        issued_shares: Decimal = Number, "ShOutFY|NumberOfIssuedAndOutstandingSharesAtTheEndOfFiscalYearIncludingTreasuryStock";
        /// A company without group accounts gives its forecasts in these four.
        parent_income: Decimal = Number, "FNCNP|ForecastNonConsolidatedProfit";
        parent_eps: Decimal = Number, "FNCEPS|ForecastNonConsolidatedEarningsPerShare";
        next_parent_income: Decimal = Number, "NxFNCNP|NextYearForecastNonConsolidatedProfit";
        next_parent_eps: Decimal = Number, "NxFNCEPS|NextYearForecastNonConsolidatedEarningsPerShare";
    }
}

/// What kind of disclosure a [`Report`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReportKind {
    /// Results for a whole fiscal year.
    Annual,
    /// Results up to the end of the first, second or third quarter.
    Quarterly(i32),
    /// Results for a period of another length, or of an unstated one.
    OtherPeriod,
    /// A revised forecast, with no results.
    Revision,
    /// `DocType` is empty, or is not in J-Quants' words.
    Unknown,
}

impl ReportKind {
    pub(super) fn has_results(self) -> bool {
        matches!(self, Self::Annual | Self::Quarterly(_) | Self::OtherPeriod)
    }
}

/// Who filed a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filer {
    Company,
    /// A real estate investment trust, which no index here holds.
    Reit,
}

impl Report {
    /// The kind that `DocType` names, as in `FYFinancialStatements_Consolidated_JP`.
    pub(super) fn kind(&self) -> ReportKind {
        const WORDS: [(&str, ReportKind); 6] = [
            ("FYFinancialStatements", ReportKind::Annual),
            ("1QFinancialStatements", ReportKind::Quarterly(1)),
            ("2QFinancialStatements", ReportKind::Quarterly(2)),
            ("3QFinancialStatements", ReportKind::Quarterly(3)),
            ("FinancialStatements", ReportKind::OtherPeriod),
            ("Revision", ReportKind::Revision),
        ];
        for (word, kind) in WORDS {
            if self.document_has(word) {
                return kind;
            }
        }
        ReportKind::Unknown
    }

    /// Gives the report a `DocType` that [`kind`](Self::kind) reads as `kind`.
    pub(super) fn set_kind(&mut self, kind: ReportKind) {
        self.document = match kind {
            ReportKind::Annual => Some("FYFinancialStatements".to_owned()),
            ReportKind::Quarterly(quarter) => Some(format!("{quarter}QFinancialStatements")),
            ReportKind::OtherPeriod => Some("FinancialStatements".to_owned()),
            ReportKind::Revision => Some("ForecastRevision".to_owned()),
            ReportKind::Unknown => None,
        };
    }

    /// The filer that `DocType` names, as in `FYFinancialStatements_Consolidated_REIT`.
    pub(super) fn filer(&self) -> Filer {
        if self.document_has("REIT") { Filer::Reit } else { Filer::Company }
    }

    fn document_has(&self, part: &str) -> bool {
        self.document.as_ref().is_some_and(|document| document.contains(part))
    }

    /// A key that is the same each time this report is downloaded, and differs between reports.
    pub(super) fn identity(&self) -> Option<String> {
        let number = self.number.as_ref().filter(|number| !is_rounded(number))?;
        Some(format!("{} {number}", self.date))
    }
}

/// Whether a spreadsheet has cut a reference number short, as in `2.02505E+13` or `20250500000000`.
fn is_rounded(number: &str) -> bool {
    number.contains("E+")
        || number.contains("e+")
        || number.len() > 11 && number.ends_with("000000")
}

/// An earnings report or a dividend notice.
pub(super) trait Filing: Entry {
    /// The cells that no company could have meant, by column.
    fn impossible_cells(&self) -> Vec<(usize, Complaint)> {
        impossible_amounts(self)
    }
}

fn impossible_amounts<F: Entry>(filing: &F) -> Vec<(usize, Complaint)> {
    const SIGNED: [&str; 5] = ["sales", "income", "net_assets", "equity", "eps"];
    let mut cells = Vec::new();
    for (at, (column, cell)) in F::HEADER.iter().zip(filing.write()).enumerate() {
        let is_signed = SIGNED.iter().any(|word| column.name.contains(word));
        let digits = cell.split('.').next().unwrap_or_default().len();
        if column.kind == Number && (digits > 18 || cell.starts_with('-') && !is_signed) {
            cells.push((
                at,
                Complaint::fixed(
                    &["is negative or too large", "負の値か、大きすぎる値です"],
                    &["Correct it, or leave it empty.", "値を修正するか、空欄にしてください。"],
                ),
            ));
        }
    }
    cells
}

impl Filing for Report {}

entry! {
    /// A notice of one dividend. They sort in the order of their publication.
    Notice {
        code: Code = Kind::Code, "";
        date: NaiveDate = Date, "PubDate|AnnouncementDate";
    } {
        time: String = Text, "PubTime|AnnouncementTime";
        number: String = Text, "RefNo|ReferenceNumber";
        /// 1 is new, 2 corrects and 3 withdraws.
        status: u32 = Number, "StatCode|StatusCode";
        /// The number of the notice that it corrects or withdraws.
        concerns: String = Text, "CARefNo|CAReferenceNumber";
        /// 1 is decided, and 2 a forecast.
        stage: u32 = Number, "FRCode|ForecastResultCode";
        amount: Decimal = Number, "DivRate|GrossDividendRate";
        ex_date: NaiveDate = Date, "";
        record_date: NaiveDate = Date, "RecDate";
    }
}

impl Notice {
    /// A key that is the same each time this notice is downloaded, and differs between notices.
    pub(super) fn identity(&self) -> Option<String> {
        let number = self.number.as_ref().filter(|number| !is_rounded(number))?;
        Some(format!("{} {number}", self.date))
    }
}

impl Filing for Notice {
    fn impossible_cells(&self) -> Vec<(usize, Complaint)> {
        let mut cells = impossible_amounts(self);
        if self.status > Some(1) && self.concerns.as_deref().is_some_and(is_rounded) {
            let complaint = Complaint::fixed(
                &[
                    "was rounded by a spreadsheet, and no longer says which notice is meant",
                    "表計算ソフトで丸められており、どの通知を指すのか分かりません",
                ],
                &[
                    "Import the file as it was downloaded.",
                    "ダウンロードしたままのファイルを取り込んでください。",
                ],
            );
            let column = Self::HEADER.iter().position(|column| column.name == "concerns");
            cells.extend(column.map(|column| (column, complaint)));
        }
        cells
    }
}
