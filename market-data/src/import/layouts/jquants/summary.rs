//! `/fins/summary`: one row for each earnings report or revised forecast.

use crate::Error;
use crate::error::Complaint;
use crate::import::authority::Authority;
use crate::import::claim::Entry;
use crate::import::disclosure::Report;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: "J-Quants summary",
    header: "DiscDate,DiscTime,Code,DiscNo,DocType,CurPerType,CurPerEn,CurFYSt,CurFYEn,Sales,NP,DivFY,FDivAnn",
    authority: Authority::Reports,
    recognise: |sheet| {
        has_headers(
            sheet,
            &[
                "DiscDate|DisclosedDate",
                "DocType|TypeOfDocument",
                "CurFYEn|CurrentFiscalYearEndDate",
            ],
        )
    },
    read,
};

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let reports = input.rows(Report::HEADER, |row| {
        let report = Report::read(row).filter(|report| !report.is("REIT"))?;
        if let Some(column) = report.impossible_cell() {
            row.refuse(
                column,
                Complaint::fixed("is negative or too large", "Correct it, or leave it empty."),
            );
        }
        Some(report)
    })?;
    evidence.assume(super::LACKS);
    reports.into_iter().for_each(|report| evidence.report(report));
    Ok(())
}
