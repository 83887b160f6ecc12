//! What an index tells the engine.

use rust_decimal::{Decimal, dec};

use crate::{
    Basket, Calendar, Cause, Error, Need, Opening, ReviewDates, Selection, Text, TrueUp, View,
    Weighting, Withholding,
};

/// How a basket's value becomes a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calculation {
    /// Value / base market value × base value. Each return variant has its own base, which is
    /// never rounded (reading 10).
    BaseMarketValue,
    /// Value / divisor, where the divisor is rounded to the given decimals. Return variants chain
    /// from rounded levels and dividend points (reading 34).
    Divisor(u32),
}

/// Where an index's first members come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The published weights of the run's first day, else the last review that took effect by then.
    Review,
    /// The given `memberships` list on the first priced day, carried forward from there.
    List(&'static str),
}

/// The facts about an index that never change during a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// The name that commands and tables use, such as `topix-hd40`.
    pub id: &'static str,
    /// Its full name.
    pub name: Text,
    /// The crate that defines it.
    pub package: &'static str,
    /// That crate's version. Its results are part of its interface.
    pub version: &'static str,
    /// The edition of the rulebook that it follows.
    pub edition: &'static str,
    /// The first level, where none is published.
    pub base_value: Decimal,
    /// How holdings become index shares.
    pub weighting: Weighting,
    /// How their value becomes a level.
    pub calculation: Calculation,
    /// When estimated dividends are trued up.
    pub true_up: TrueUp,
    /// The tax on dividends, if it has a net return.
    pub withholding: Option<Withholding>,
    /// Where its first members come from.
    pub start: Start,
    /// What it reads, with its universe first. It does not run without their tables.
    pub needs: Vec<Need>,
    /// What a preview of its review has to assume, besides the prices, in English.
    pub provisional: &'static [&'static str],
    /// Those that were [set](Self::set_provisional) in both languages.
    provisional_translations: Vec<Text>,
    /// The seconds between its levels during the day. `None` if it is calculated only at the close.
    pub tick_seconds: Option<u32>,
    /// The first day whose traded values it reads, if it says. A loader should ask
    /// [`first_traded_value`](Self::first_traded_value), which also heeds `needs`.
    pub traded_values_since: Option<chrono::NaiveDate>,
    /// How its reviews rank, for a chart of them.
    pub ranking: Option<crate::Ranking>,
    /// How many stocks a review selects, if that is fixed.
    pub count: Option<usize>,
    /// Whether it selects and weights by other rules than its provider. If so, the provider's
    /// published weights are not its own, and no run starts from them.
    pub has_changed_basket: bool,
}

impl Profile {
    /// An index that starts at 1,000 from a review, with JPX's maths and no net return.
    pub fn new(id: &'static str, name: impl Into<Text>, weighting: Weighting) -> Self {
        Self {
            id,
            name: name.into(),
            package: "",
            version: "",
            edition: "",
            base_value: dec!(1000),
            weighting,
            calculation: Calculation::BaseMarketValue,
            true_up: TrueUp::Monthly(TrueUp::MONTH_END_SINCE),
            withholding: None,
            start: Start::Review,
            needs: Vec::new(),
            provisional: &[],
            provisional_translations: Vec::new(),
            tick_seconds: None,
            traded_values_since: None,
            ranking: None,
            count: None,
            has_changed_basket: false,
        }
    }

    /// Sets what a preview has to assume: the same things in English and in Japanese.
    pub fn set_provisional<const N: usize>(
        &mut self,
        english: &'static [&'static str; N],
        japanese: &'static [&'static str; N],
    ) {
        let pairs = english.iter().zip(japanese);
        self.provisional = english;
        self.provisional_translations = pairs.map(|(en, ja)| Text::fixed(en, ja)).collect();
    }

    /// What a preview has to assume, in both languages.
    pub fn provisional_text(&self) -> Vec<Text> {
        let translated = |&english: &&str| {
            let text = self.provisional_translations.iter().find(|text| text.english() == english);
            text.cloned().unwrap_or_else(|| Text::of(english))
        };
        self.provisional.iter().map(translated).collect()
    }

    /// The first day whose traded values must be loaded, or `None` if the index reads none.
    ///
    /// ```
    /// use index_core::{Calendar, Need, Profile, Weighting, date};
    ///
    /// let mut profile = Profile::new("liquid-30", "Liquid 30", Weighting::Factor);
    /// assert_eq!(profile.first_traded_value(), None);
    ///
    /// profile.needs.push(Need::TradedValues);
    /// assert_eq!(profile.first_traded_value(), Some(*Calendar::RANGE.start()));
    ///
    /// profile.traded_values_since = Some(date(2022, 9, 1));
    /// assert_eq!(profile.first_traded_value(), Some(date(2022, 9, 1)));
    /// ```
    pub fn first_traded_value(&self) -> Option<chrono::NaiveDate> {
        if self.traded_values_since.is_none() && self.needs.contains(&Need::TradedValues) {
            return Some(*Calendar::RANGE.start());
        }
        self.traded_values_since
    }
}

/// An index: when it reviews, whom it picks, and how it meets an event.
///
/// Before each day's open the engine applies splits and share changes, then calls
/// [`maintain`](Self::maintain), [`take_effect`](Self::take_effect) if a review is due, and
/// [`refill`](Self::refill) (reading 4). After a base date's close it calls
/// [`review`](Self::review).
///
/// ```
/// use index_core::*;
///
/// /// Equal weights in the stocks of the list `mine`, reset at the end of each June.
/// #[derive(Clone)]
/// struct EqualWeight;
///
/// impl Methodology for EqualWeight {
///     fn profile(&self) -> Profile {
///         Profile::new("equal-weight", "Equal Weight", Weighting::Factor)
///     }
///
///     fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
///         let day = calendar.month_end(Month::new(year, 6));
///         vec![ReviewDates::new(day, day)]
///     }
///
///     fn review(&self, view: &View, _: &ReviewDates, _: &Basket) -> Result<Selection, Error> {
///         let mut selection = Selection::default();
///         for stock in view.members("mine") {
///             // One yen's worth of each. The engine sets the scale.
///             let holding = view.price(stock).map(|price| Holding::new(Decimal::ONE / price));
///             selection.record(stock, None, holding, Step::new("1", "on the list"));
///         }
///         Ok(selection)
///     }
/// }
///
/// let market = market_data::from_text(&[
///     ("prices", "date,code,close\n2025-06-30,1001,100\n2025-06-30,1002,500\n2025-07-01,1001,110"),
///     ("memberships", "index,code,from\nmine,1001,2025-06-30\nmine,1002,2025-06-30"),
/// ])?;
/// let run = backtest(&market, EqualWeight, Span::default())?;
///
/// // Half of the index rose by 10%.
/// assert_eq!(run.closes[1].level(Variant::Price).unwrap().to_string(), "1050.00");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Methodology: Send + Sync {
    /// Its name and its maths.
    fn profile(&self) -> Profile;

    /// The regular reviews whose base date is in `year`.
    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates>;

    /// The selection that launched the index. It starts any run that begins between its effective
    /// date and the next review's, and other runs ignore it.
    fn launch(&self, _calendar: &Calendar) -> Option<ReviewDates> {
        None
    }

    /// Selects and weights the members. `view` is as of the base date, or earlier in a preview.
    ///
    /// # Errors
    ///
    /// If the data cannot support a selection.
    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error>;

    /// Adds and removes members between reviews. By default a delisted stock leaves.
    ///
    /// # Errors
    ///
    /// If a factor leaves the range that can be calculated with.
    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        day.remove_delisted();
        Ok(())
    }

    /// Puts a review's basket in force. By default it replaces the members.
    ///
    /// # Errors
    ///
    /// As for [`maintain`](Self::maintain).
    fn take_effect(
        &mut self,
        day: &mut Opening,
        _dates: &ReviewDates,
        basket: Basket,
    ) -> Result<(), Error> {
        day.replace_members(basket)
    }

    /// Draws in new members after the day's other changes. By default it draws in none.
    ///
    /// # Errors
    ///
    /// As for [`maintain`](Self::maintain).
    fn refill(&mut self, _day: &mut Opening) -> Result<(), Error> {
        Ok(())
    }

    /// Called once, at the close of the first day that the engine visits, with the first members.
    ///
    /// # Errors
    ///
    /// If the data cannot support the index from that day.
    fn begin(&mut self, _view: &View, _members: &mut Basket) -> Result<(), Error> {
        Ok(())
    }

    /// The rulebook section that calls for an adjustment with this cause.
    fn section(&self, _cause: Cause) -> &'static str {
        ""
    }
}
