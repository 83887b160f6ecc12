use chrono::{Days, NaiveDate};
use rust_decimal::Decimal;

use super::rows::row;
use crate::{Calendar, Code, Month, Ratio, Text};

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal, $japanese:literal, needs [$($cell:ident),*];)+) => {
        /// What an [`Event`] is. Each kind says which day its `date` is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum EventKind {
            $($(#[$doc])* $kind,)+
        }

        impl EventKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind),+];

            /// The word that the table uses.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)+
                }
            }

            /// That word, and the rulebooks' term for it in Japanese.
            pub fn name_text(self) -> Text {
                match self {
                    $(Self::$kind => Text::fixed($name, $japanese),)+
                }
            }
        }

        impl Event {
            /// The cells that this kind of event needs, and whether each is filled.
            pub(super) fn needs(&self) -> Vec<(&'static str, bool)> {
                match self.kind {
                    $(EventKind::$kind => vec![$((stringify!($cell), self.$cell.is_some())),*],)+
                }
            }
        }
    };
}

kinds! {
    /// A split or a consolidation, on its ex-date.
    Split = "split", "株式分割・併合", needs [ratio];
    /// New shares offered to shareholders, on the ex-date.
    RightsIssue = "rights_issue", "株主割当増資", needs [ratio, price];
    /// Listed warrants given to shareholders, on the ex-date.
    RightsOffering = "rights_offering", "ライツ・オファリング", needs [ratio, price];
    /// A subsidiary's shares paid as a dividend, on the ex-date.
    SpinOff = "spin_off", "スピンオフ", needs [other_code, ratio, price];
    /// A public offering, on its payment date.
    PublicOffering = "public_offering", "公募増資", needs [shares];
    /// An allotment to a third party, on its payment date.
    ThirdPartyAllotment = "third_party_allotment", "第三者割当増資", needs [shares];
    /// Warrants exercised, on that day.
    WarrantExercise = "warrant_exercise", "新株予約権の行使", needs [shares];
    /// Preferred shares or bonds converted, on that day.
    Conversion = "conversion", "優先株等の転換", needs [shares];
    /// Treasury shares cancelled, on that day.
    Cancellation = "cancellation", "自己株式消却", needs [shares];
    /// Shares issued in a share exchange, on its effective date.
    ShareExchange = "share_exchange", "株式交換", needs [shares];
    /// Shares issued in a company split, on its effective date.
    CompanySplit = "company_split", "会社分割", needs [shares];
    /// The government's shares sold, on the delivery date.
    GovernmentSale = "government_sale", "政府保有株の売出し", needs [shares];
    /// Any other change in the share count, on a day in the month that it applies.
    OtherAdjustment = "other_adjustment", "その他の調整", needs [shares];
    /// Absorbed by a listed company, on the delisting date.
    Merger = "merger", "合併", needs [other_code, ratio, shares];
    /// Replaced by a new company, on the delisting date.
    Succession = "succession", "株式移転等", needs [other_code, ratio, price, listing_date];
    /// Delisted, on that day.
    Delisting = "delisting", "上場廃止", needs [];
    /// Designated for delisting (整理銘柄), on that day.
    DelistingPost = "delisting_post", "整理銘柄への指定", needs [];
    /// Put on special alert (特別注意銘柄), on that day.
    SpecialAlert = "special_alert", "特別注意銘柄への指定", needs [];
    /// Either designation ended, on that day.
    AlertLifted = "alert_lifted", "指定解除", needs [];
    /// Listed on or moved to the Prime market, on that day.
    PrimeListing = "prime_listing", "プライム市場への上場", needs [];
}

row! {
    /// A row of `events`.
    Event(
        /// The stock.
        code: Code,
        /// The event's own date. The adjustment day follows from it.
        date: NaiveDate,
        /// What happened.
        kind: EventKind,
    ) {
        /// New or offered shares for each share held.
        ratio: Ratio,
        /// Shares issued or cancelled, on the share basis of `date`.
        shares: Decimal,
        /// The price paid, or a new company's base price.
        price: Decimal,
        /// The surviving, new or spun-off company.
        other_code: Code,
        /// The day that `other_code` lists.
        listing_date: NaiveDate,
        /// The day that a late report or a correction arrived.
        known: NaiveDate,
    }
}

impl Event {
    /// The business day before whose open JPX adjusts for this event (HD40 rulebook III.1).
    ///
    /// ```
    /// use index_core::facts::{Event, EventKind};
    /// use index_core::{Calendar, Code, date};
    ///
    /// let event = Event::new(Code::new("1301").unwrap(), date(2025, 7, 10), EventKind::Cancellation);
    /// assert_eq!(event.adjustment_day(&Calendar::tokyo()), date(2025, 8, 29));
    /// ```
    pub fn adjustment_day(&self, calendar: &Calendar) -> NaiveDate {
        use EventKind::*;
        calendar.roll_forward(match self.kind {
            PublicOffering => self.date.checked_add_days(Days::new(1)).unwrap_or(self.date),
            ThirdPartyAllotment => calendar.after(self.date, 7),
            WarrantExercise | Conversion | Cancellation | PrimeListing => {
                calendar.month_end(Month::of(self.date).plus(1))
            }
            OtherAdjustment => calendar.month_end(Month::of(self.date)),
            DelistingPost | SpecialAlert => calendar.after(calendar.roll_forward(self.date), 4),
            Succession => self.listing_date.unwrap_or(self.date),
            Split | RightsIssue | RightsOffering | SpinOff | ShareExchange | CompanySplit
            | GovernmentSale | Merger | Delisting | AlertLifted => self.date,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::EventKind::*;
    use super::*;
    use crate::date;

    #[test]
    fn each_kind_has_its_adjustment_day() {
        // Friday 18 July 2025 was followed by a weekend and Marine Day.
        let friday = date(2025, 7, 18);
        let saturday = date(2025, 7, 19);
        for (kind, own_date, expected) in [
            (Split, friday, friday),
            (ShareExchange, saturday, date(2025, 7, 22)),
            (PublicOffering, friday, date(2025, 7, 22)),
            (PublicOffering, date(2025, 7, 17), friday),
            (ThirdPartyAllotment, friday, date(2025, 7, 30)),
            (WarrantExercise, friday, date(2025, 8, 29)),
            (Conversion, date(2025, 11, 1), date(2025, 12, 30)),
            (OtherAdjustment, friday, date(2025, 7, 31)),
            (PrimeListing, friday, date(2025, 8, 29)),
            (SpecialAlert, friday, date(2025, 7, 25)),
            (DelistingPost, saturday, date(2025, 7, 28)),
        ] {
            let event = Event::new(Code::new("1301").unwrap(), own_date, kind);
            assert_eq!(event.adjustment_day(&Calendar::tokyo()), expected, "{kind:?} {own_date}");
        }
    }
}
