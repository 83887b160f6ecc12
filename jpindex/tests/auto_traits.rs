//! Released types keep the traits that a private field could take away, which no API snapshot shows.
//! This passes by compiling.

use std::panic::{RefUnwindSafe, UnwindSafe};

fn shareable<T: Send + Sync + Unpin>() {}
fn unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}

macro_rules! shareable {
    ($($type:ty),+ $(,)?) => { $(shareable::<$type>();)+ };
}

macro_rules! all_five {
    ($($type:ty),+ $(,)?) => { $(shareable::<$type>(); unwind_safe::<$type>();)+ };
}

#[test]
fn the_engine_s_types() {
    use index_core::facts::*;
    use index_core::*;

    all_five! {
        Action, Adjustment, Calculation, Calendar, Carry, Cause, Close, Code, Concern, Decision,
        Designation, Dividend, Error, Evening, Event, EventKind, Facts, Fault, Figure, Financials,
        Forecast, Holding, Incumbents, Inheritance, Level, Market, Membership, Month, Need, Notice,
        NoticeKind, Override, Payout, Position, Price, PriceError, PriceRow, Prices, Profile,
        PublishedLevel, PublishedWeight, Ranking, Ratio, ReviewDates, RuleNote, Security, Segment,
        ShareCount, Shares, Span, Start, Step, Stock, Table, Text, Ticker, TradableCaps,
        TradedValue, TrueUp, Upcoming, Variant, View, Warning, Weighting, Withholding,
    }
    shareable!(Opening, Outlook, Review, Run, Selection, Tracker<topix_hd40::Hd40>, Verdict);
}

#[test]
fn the_families_types() {
    all_five! {
        topix::Finding, topix::Grounds, topix::PeriodicFade, topix::Reason, topix::Retest,
        topix::Rules, topix::Screening, topix::Topix, topix::TransitionPath,
        topix_hd40::Grounds, topix_hd40::Hd40, topix_hd40::Reason, topix_hd40::Rules,
        nikkei_hd50::Grounds, nikkei_hd50::Hd50, nikkei_hd50::MovedReview, nikkei_hd50::Reason,
        nikkei_hd50::Rules,
    }
    use topix_hd_growth::*;
    all_five! {
        Deviation, Grounds, GrowthBase, KeepAmong, Measure, Measures, Reason, Rules, Scores,
    }
    shareable!(HdGrowth);
}

#[test]
#[cfg(feature = "network")]
fn the_readers_types() {
    use market_data::jquants::{Archive, Plan, Progress, Span, Status, Subscription, SystemClock};
    use market_data::*;

    all_five! {
        Archive, Error, Import, ImportSummary, Loader, Plan, Progress, Span, StandIn, Status,
        Subscription, Substitution, SystemClock, TableChange,
    }
    shareable!(jquants::Error);
}
