//! When caveats mean that there must be no result. Each refusal says how to pass it.

use chrono::NaiveDate;
use index_core::{Category, Text, text};
use itertools::Itertools;
use market_data::Acceptance;

use super::Caveats;
use crate::error::error;
use crate::{Result, wording};

/// Up to this many cases are offered one by one. More are offered by their names.
const OFFERED: usize = 3;

impl Caveats {
    /// `--strict`: fails on any fault in the data.
    pub(crate) fn refuse_faults(&self) -> Result<()> {
        let faults = self.filtered(|caveat| caveat.is_open_fault());
        let names = faults.groups().map(|group| group.concern.name().to_owned()).sorted().dedup();
        let found = wording::list(text!("  Found:", "  該当:"), names);
        faults.refuse(text!(
            "--strict allows no gap or finding.\n{found}",
            "--strict では、データの欠落や疑わしい点を許容しません。\n{found}"
        ))
    }

    /// Fails if a day has incomplete prices.
    pub(crate) fn refuse_incomplete_days(&self) -> Result<()> {
        let days =
            self.filtered(|it| it.is_open_fault() && it.category() == Category::IncompleteDay);
        days.refuse(text!(
            "the prices are incomplete, and a published day is final. Nothing was published.",
            "株価が不足しています。一度公表した日は訂正できないため、何も公表していません。"
        ))
    }

    /// Fails if a review on the data of `since` or later lacked too much to mean anything, or could
    /// test nobody. `offers` names the stand-ins that would serve.
    pub(crate) fn refuse_unsound_review(
        &self,
        since: NaiveDate,
        offers: impl FnOnce() -> Text,
    ) -> Result<()> {
        let reviews = self.filtered(|caveat| {
            let tests_nobody = caveat.warning.concern == &topix::FOLLOWS_MEMBERSHIPS;
            let is_unsound = tests_nobody || caveat.category() == Category::UnsoundReview;
            is_unsound && !caveat.is_accepted && caveat.warning.date >= since
        });
        if reviews.iter().next().is_none() {
            return Ok(());
        }
        reviews.refuse(text!(
            "the data cannot support this review.{offers}",
            "このデータでは定期入替を判定できません。{offers}",
            offers = offers()
        ))
    }

    /// Fails, unless the list is empty.
    fn refuse(&self, problem: Text) -> Result<()> {
        let cases = self.iter().map(|caveat| Acceptance::of(&caveat.warning)).dedup().collect_vec();
        if cases.is_empty() {
            return Ok(());
        }
        let offers = if cases.len() <= OFFERED {
            cases.iter().map(Acceptance::to_string).collect_vec()
        } else {
            self.groups().map(|group| group.concern.name().to_owned()).dedup().collect_vec()
        };
        let flags = offers.iter().map(|offer| format!("--accept {offer}")).join(" ");
        let remedy = text!(
            "Mend the data as the warnings say. If you have checked them, add {flags}",
            "警告に従ってデータを修正してください。確認済みであれば、次の指定を追加してください: {flags}"
        );
        Err(error!(Refused, "{problem}\n  {remedy}", "{problem}\n  {remedy}")
            .because_of(self.clone()))
    }
}
