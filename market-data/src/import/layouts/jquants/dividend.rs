//! `/fins/dividend`: one row for each notice of a dividend.

use crate::Error;
use crate::import::authority::Authority;
use crate::import::disclosure::Notice;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: "J-Quants dividends",
    header: "PubDate,PubTime,Code,RefNo,StatCode,FRCode,DivRate,RecDate,ExDate,CARefNo",
    authority: Authority::JQuants,
    recognise: |sheet| {
        has_headers(
            sheet,
            &["PubDate|AnnouncementDate", "DivRate|GrossDividendRate", "FRCode|ForecastResultCode"],
        )
    },
    read,
};

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let notices = super::filings::read::<Notice>(input, evidence)?;
    evidence.assume("A dividend notice's amount includes any special or commemorative part.");
    notices.into_iter().for_each(|notice| evidence.notice(notice));
    Ok(())
}
