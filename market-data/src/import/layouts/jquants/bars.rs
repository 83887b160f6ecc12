//! `/equities/bars/daily`. Its adjusted prices are never used: each later split rewrites them.

use index_core::{Decimal, Text};

use crate::Error;
use crate::column::{CODE, Column, DATE, Kind};
use crate::complaint::Complaint;
use crate::import::authority::Authority;
use crate::import::disclosure::Factor;
use crate::import::evidence::{Bar, Evidence};
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};
use crate::import::prices::date_of;
use crate::row::Row;

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("J-Quants daily bars", "J-Quants の株価四本値"),
    header: "Date,Code,O,H,L,C,UL,LL,Vo,Va,AdjFactor",
    authority: Authority::JQuants,
    recognise: |sheet| {
        has_headers(
            sheet,
            &["Date", "Code|SecuritiesCode", "C|Close", "AdjFactor|AdjustmentFactor"],
        ) || has_headers(sheet, &["Date", "Code", "C", "Vo|Va"])
    },
    read,
};

const COLUMNS: &[Column] = &[
    DATE,
    CODE,
    Column::optional("C", Kind::Number, "Close"),
    Column::optional("Va", Kind::Number, "TurnoverValue"),
    Column::optional("AdjFactor", Kind::Number, "AdjustmentFactor"),
    Column::optional("ExRT", Kind::Number, ""),
];
const FACTOR: usize = 4;
const RIGHTS: u32 = 3;

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let header = input.header(COLUMNS)?;
    if has_headers(input.sheet, &["Time", "C|Close"]) {
        return Err(input.error(
            Text::fixed(
                "has a `Time` column, so its bars are not daily",
                "列 `Time` があるため、日足ではありません",
            ),
            Text::fixed(
                "Download /equities/bars/daily. If they are daily, give `--map Time=`.",
                "`/equities/bars/daily` をダウンロードしてください。\
                 日足であれば、`--map Time=` を指定してください。",
            ),
        ));
    }
    evidence.assume(super::LACKS);
    if !header.has(FACTOR) {
        let concern = Text::fixed(
            "Bars without `AdjFactor` do not show splits. Save them with every column.",
            "`AdjFactor` のない株価からは株式分割が分かりません。\
             すべての列を含めて保存してください。",
        );
        evidence.warn(concern, input.sheet.name.clone());
    }
    input.each_row(&header, parse, |row| {
        if let Some((_, (bar, factor))) = row {
            evidence.price_and_factor(bar, factor);
        }
    })
}

fn parse(row: &mut Row) -> Option<(Bar, Option<Factor>)> {
    let date = date_of(row, 0);
    let code = row.get(1);
    let close = row.get(2);
    let traded_value = row.get(3);
    let factor = row.get::<Decimal>(FACTOR);
    let kind = row.get::<u32>(5);
    if factor.is_some_and(|factor| factor <= Decimal::ZERO) {
        row.refuse(
            FACTOR,
            Complaint::fixed(
                &["is not above zero", "正の値ではありません"],
                &["On most days the factor is 1.", "係数を確認してください。通常の日は 1 です。"],
            ),
        );
    }
    let date = date?;
    let code = code?;
    let is_rights = kind.map(|kind| kind == RIGHTS);
    let factor = factor.map(|factor| Factor { code, date, factor, is_rights });
    Some((Bar::new(date, code, close, traded_value), factor))
}
