//! `/fins/dividend`: one row for each notice of a dividend.

use index_core::Text;

use crate::Error;
use crate::import::authority::Authority;
use crate::import::disclosure::Notice;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::{Layout, has_headers};

pub(super) const LAYOUT: Layout = Layout {
    name: Text::fixed("J-Quants dividends", "J-Quants の配当金情報"),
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
    evidence.assume(Text::fixed(
        "A dividend notice's amount includes any special or commemorative part.",
        "配当の通知の金額は、特別配当と記念配当を含むものとしました。",
    ));
    notices.into_iter().for_each(|notice| evidence.notice(notice));
    Ok(())
}
