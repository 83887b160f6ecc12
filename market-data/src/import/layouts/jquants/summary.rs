//! `/fins/summary`: one row for each earnings report or revised forecast.

use index_core::Text;

use crate::Error;
use crate::import::authority::Authority;
use crate::import::disclosure::{Filer, Report};
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("J-Quants summary", "J-Quants の財務情報"),
    header: "DiscDate,DiscTime,Code,DiscNo,DocType,CurPerType,CurPerEn,CurFYSt,CurFYEn,Sales,NP,DivFY,FDivAnn",
    authority: Authority::Reports,
    recognise: |sheet| {
        has_headers(
            sheet,
            &[
                "DiscDate|DisclosedDate",
                "CurFYEn|CurrentFiscalYearEndDate|CurPerEn|CurrentPeriodEndDate|CurFYSt|CurrentFiscalYearStartDate|DocType|TypeOfDocument",
            ],
        )
    },
    read,
};

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    for report in super::filings::read::<Report>(input, evidence)? {
        if report.filer() == Filer::Company {
            evidence.report(report);
        }
    }
    evidence.assume(super::LACKS);
    Ok(())
}
