//! Why the index moved on one day.

use index_core::{Decimal, NaiveDate, Span, Variant};
use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::{IndexAdjustment, IndexDividend};
use crate::attribution::Attribution;
pub use crate::attribution::VariantMove;
use crate::caveats::WarningFields;
use crate::error::fail;
use crate::serialise::plain;
use crate::{Basis, Company, Dataset, Index, Result};

/// The result of [`Dataset::explain_day`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DayMove {
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// The day.
    pub date: NaiveDate,
    /// The first day of the run that gave its levels.
    #[serde(skip)]
    pub from: NaiveDate,
    /// The move of the price, the total and any net return.
    #[serde(serialize_with = "by_variant")]
    pub variants: Vec<VariantMove>,
    /// Each member's part, the largest first.
    pub stocks: Vec<StockMove>,
    /// The day's dividends and true-ups.
    pub dividends: Vec<IndexDividend>,
    /// The adjustments before its open.
    pub adjustments: Vec<IndexAdjustment>,
    warnings: Vec<WarningFields>,
}

/// One member's day.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StockMove {
    /// The member.
    #[serde(flatten)]
    pub company: Company,
    /// Its weight at the open.
    pub weight: f64,
    /// Its last price, after any split or rights.
    #[serde(serialize_with = "plain")]
    pub base_price: Decimal,
    /// Its price at the close.
    #[serde(serialize_with = "plain")]
    pub price: Decimal,
    /// Its part of the price return's move, in index points.
    pub points: f64,
}

impl Dataset {
    /// Splits a day's move into stocks, dividends and adjustments. The levels are those of a run
    /// that starts on `from`, or else as early as it can.
    ///
    /// ```
    /// use jpindex::index_core::date;
    /// use jpindex::{Dataset, Index};
    ///
    /// let day = Dataset::sample().explain_day(&Index::named("topix-hd40")?, date(2026, 3, 30), None)?;
    /// let points: f64 = day.stocks.iter().map(|stock| stock.points).sum();
    /// assert!((points - day.variants[0].stocks).abs() < 1e-9);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the exchange was closed, or the index cannot run through that day and the one before.
    pub fn explain_day(
        &self,
        index: &Index,
        date: NaiveDate,
        from: Option<NaiveDate>,
    ) -> Result<DayMove> {
        let market = self.market();
        if !market.calendar().is_open(date) {
            let open = market.calendar().roll_back(date);
            fail!(
                CannotRun,
                "the exchange was closed on {date}.\n  Try --date {open}.",
                "{date} は休業日です。\n  --date {open} を試してください。"
            );
        }
        let (run, caveats) = self.run(index, Span::default().from(from).to(date))?;
        let basis = Basis::new(self, index, self.vetted(&caveats)?);
        let date = run.to();
        let Some(day) = Attribution::new(market, &run, date) else {
            let id = index.id();
            fail!(
                CannotRun,
                "{date} is the first day that {id} can be calculated, so it has no move.\n  Choose a later --date.",
                "{date} は {id} を計算できる最初の日のため、前日比がありません。\n  --date にそれより後の日を指定してください。"
            );
        };
        let variants =
            Variant::ALL.into_iter().filter_map(|variant| day.parts(variant)).collect_vec();
        let points_of_a_return = variants.first().map_or(f64::NAN, |price| price.scale);
        let mut stocks = Vec::new();
        for member in &day.moves {
            stocks.push(StockMove {
                company: Company::of(market, member.stock.code()),
                weight: member.weight,
                base_price: member.base_price,
                price: member.price,
                points: member.contribution * points_of_a_return,
            });
        }
        Ok(DayMove {
            warnings: basis.caveats.warnings(),
            basis,
            date,
            from: run.from(),
            variants,
            stocks,
            dividends: run
                .payouts_on(date)
                .iter()
                .map(|it| IndexDividend::of(market, it))
                .collect(),
            adjustments: run
                .adjustments_on(date)
                .iter()
                .map(|it| IndexAdjustment::of(market, it))
                .collect(),
        })
    }
}

fn by_variant<S: Serializer>(moves: &[VariantMove], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(moves.iter().map(|it| (it.variant.name(), it)))
}
