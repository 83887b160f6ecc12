//! Each stock's share counts and base prices through time. They are the same for every index.

use chrono::NaiveDate;
use rust_decimal::{Decimal, dec};

use super::{Stock, equal_span, last_by, numbered};
use crate::calendar::DayNumber;
use crate::facts::{Event, EventKind, Facts, Fault, FloatSource, Prices, ShareCount, Table};
use crate::order::stable_order;
use crate::{Cause, Code, Price, Ratio, Shares, text};

/// How far a stock's splits may take it from any share basis that it has had.
const MAX_SPLIT_SPAN: Decimal = dec!(1_000_000_000);

/// What is known of a stock's shares at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) listed: Option<Decimal>,
    free_float: Option<Decimal>,
    /// `float_shares`, while that is later than the free float.
    stand_in: Option<Decimal>,
    pub(crate) source: Option<FloatSource>,
}

impl Counts {
    pub(crate) fn float(&self) -> Option<Decimal> {
        self.stand_in.or_else(|| Some(self.listed? * self.free_float?))
    }

    /// Whether the float comes from published weights, and so has any transition factor in it.
    pub(crate) fn float_is_final(&self) -> bool {
        self.stand_in.is_some() && self.source.is_none()
    }

    /// These counts, with a made-up free float.
    pub(super) fn with_free_float(self, free_float: Decimal) -> Self {
        Self { free_float: Some(free_float), stand_in: None, ..self }
    }

    fn scale(&mut self, ratio: Ratio) -> Option<()> {
        for count in [&mut self.listed, &mut self.stand_in].into_iter().flatten() {
            *count = Shares::new(ratio.times(*count)?)?.count();
        }
        Some(())
    }

    fn update(&mut self, row: &ShareCount) {
        self.listed = row.listed_shares.or(self.listed);
        self.free_float = row.free_float.or(self.free_float);
        self.stand_in = row.float_shares.or(self.stand_in);
        if row.free_float.is_some() || row.float_shares.is_some() {
            self.source = row.float_source;
        }
        if row.free_float.is_some() && self.listed.is_some() {
            self.stand_in = None;
        }
    }
}

/// One change to a stock's shares or base price, made before the open of `day`.
#[derive(Clone, Debug)]
pub(crate) struct CapitalChange {
    pub(crate) day: DayNumber,
    pub(crate) stock: Stock,
    pub(crate) cause: Cause,
    /// The counts after it.
    pub(crate) counts: Counts,
    /// Set for the few changes that move the base price.
    pub(crate) repricing: Option<Box<Repricing>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Repricing {
    /// `None` if the stock has had no price yet.
    pub(crate) base_price: Option<Decimal>,
    pub(crate) split: Option<Ratio>,
    /// What a new share costs in a rights issue.
    pub(crate) paid: Option<Decimal>,
}

#[derive(Clone, Debug, Default)]
struct History {
    /// The day of each of its changes, and that change's place among all.
    changes: Vec<(DayNumber, u32)>,
    splits: Vec<(NaiveDate, Ratio)>,
    /// The least and the most shares that one share of any earlier basis has become.
    split_span: Option<[Decimal; 2]>,
    base_prices: Vec<(DayNumber, Decimal)>,
}

#[derive(Debug)]
pub(super) struct Capital {
    /// By stock number.
    histories: Vec<History>,
    /// In order of day and code, which is how a run reads them.
    changes: Vec<CapitalChange>,
    /// The day of each. Apart, so that a search reads little.
    days: Vec<DayNumber>,
}

/// One thing to apply to a stock. The variants are in the order of reading 4.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Lists(usize),
    Split(usize),
    Rights(usize),
    SpinOff(usize),
    Issue(usize),
    Row(usize),
}

impl Capital {
    /// A fault's row is the event's place in the sorted table.
    pub(super) fn new(facts: &Facts) -> Result<Self, Vec<Fault>> {
        let calendar = facts.prices.calendar();
        let day_of = |date| calendar.day_by(calendar.roll_forward(date));
        let mut steps = event_steps(facts);
        let rows = facts.shares.iter().enumerate();
        steps.extend(rows.map(|(at, row)| (row.code, row.date, Step::Row(at))));
        steps.sort();
        let step_days: Vec<_> = steps.iter().map(|step| day_of(step.1)).collect();
        let by_day = stable_order(step_days.iter().copied());
        let days = by_day.iter().map(|&at| step_days[at]).collect();
        let mut entries = step_days.into_iter().zip(places_in(&by_day));

        let mut histories = vec![History::default(); facts.prices.codes().len()];
        let mut changes = vec![None; steps.len()];
        let mut faults = Vec::new();
        for steps in steps.chunk_by(|a, b| a.0 == b.0) {
            let stock = numbered(facts, steps[0].0);
            let history = &mut histories[stock.number as usize];
            history.changes = entries.by_ref().take(steps.len()).collect();
            let mut counts = Counts::default();
            for (at, &(_, date, step)) in steps.iter().enumerate() {
                let (day, place) = history.changes[at];
                let mut change =
                    CapitalChange { day, stock, cause: Cause::Shares, counts, repricing: None };
                if let Err(fault) = history.apply(facts, date, step, &mut change) {
                    faults.push(*fault);
                    break;
                }
                counts = change.counts;
                changes[place as usize] = Some(change);
            }
        }
        match changes.into_iter().collect() {
            Some(changes) => Ok(Self { histories, changes, days }),
            None => Err(faults),
        }
    }

    pub(super) fn changes_on(&self, day: DayNumber) -> impl Iterator<Item = &CapitalChange> {
        self.changes[equal_span(&self.days, &day, |day| *day)].iter()
    }

    pub(super) fn counts(&self, stock: Stock, day: DayNumber) -> Counts {
        let last = last_by(&self.histories[stock.number as usize].changes, day, |entry| entry.0);
        last.map(|&(_, at)| self.changes[at as usize].counts).unwrap_or_default()
    }

    pub(super) fn splits(&self, stock: Stock) -> &[(NaiveDate, Ratio)] {
        &self.histories[stock.number as usize].splits
    }

    /// The last of the trades up to `traded` and the base prices up to `opened` (reading 3).
    pub(super) fn price(
        &self,
        prices: &Prices,
        stock: Stock,
        traded: DayNumber,
        opened: DayNumber,
    ) -> Option<Decimal> {
        // No base price is later than a trade of the last day that has opened.
        if traded == opened
            && let Some(price) = Price::from_units(prices.row(traded).get(stock.number))
        {
            return Some(price.yen());
        }
        self.histories[stock.number as usize].price(prices, stock, traded, opened)
    }
}

/// Where `order` puts each item.
fn places_in(order: &[usize]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    for (place, &at) in (0..).zip(order) {
        places[at] = place;
    }
    places
}

fn event_steps(facts: &Facts) -> Vec<(Code, NaiveDate, Step)> {
    use EventKind::*;
    let calendar = facts.prices.calendar();
    let mut steps = Vec::new();
    for (at, event) in facts.events.iter().enumerate() {
        let day = event.adjustment_day(calendar);
        let once_known = event.known.map_or(day, |known| day.max(calendar.roll_forward(known)));
        let other = event.other_code.unwrap_or(event.code);
        steps.extend(match event.kind {
            Split => Some((event.code, day, Step::Split(at))),
            RightsIssue | RightsOffering => Some((event.code, day, Step::Rights(at))),
            SpinOff => Some((event.code, day, Step::SpinOff(at))),
            PublicOffering | ThirdPartyAllotment | WarrantExercise | Conversion | Cancellation
            | ShareExchange | CompanySplit | GovernmentSale | OtherAdjustment => {
                Some((event.code, once_known, Step::Issue(at)))
            }
            Merger => Some((other, once_known, Step::Issue(at))),
            Succession | Delisting | DelistingPost | SpecialAlert | AlertLifted | PrimeListing => {
                None
            }
        });
        if let (Succession | SpinOff, Some(listed)) = (event.kind, event.listing_date) {
            steps.push((other, calendar.roll_forward(listed), Step::Lists(at)));
        }
    }
    steps
}

impl History {
    fn price(
        &self,
        prices: &Prices,
        stock: Stock,
        traded: DayNumber,
        opened: DayNumber,
    ) -> Option<Decimal> {
        let trade = prices.last_trade(stock.number, traded);
        let base = last_by(&self.base_prices, opened, |entry| entry.0).copied();
        // `max_by_key` takes the later of equals: a day's trade follows its base price.
        base.into_iter().chain(trade).max_by_key(|entry| entry.0).map(|entry| entry.1)
    }

    fn apply(
        &mut self,
        facts: &Facts,
        date: NaiveDate,
        step: Step,
        change: &mut CapitalChange,
    ) -> Result<(), Box<Fault>> {
        let CapitalChange { day, stock, .. } = *change;
        match step {
            Step::Row(at) => change.counts.update(&facts.shares[at]),
            Step::Issue(at) => {
                let event = &facts.events[at];
                change.cause = Cause::Event(event.kind);
                self.issue(&mut change.counts, event).ok_or_else(|| {
                    let problem = text!(
                        "leaves an impossible number of listed shares",
                        "上場株式数がありえない値になります"
                    );
                    let remedy = [
                        "Check it against the `shares` table.",
                        "`shares` テーブルと照合してください。",
                    ];
                    Fault::new((Table::Events, at, "shares"), event.shares, &problem, remedy)
                })?;
            }
            Step::Lists(at) | Step::Split(at) | Step::Rights(at) | Step::SpinOff(at) => {
                let event = &facts.events[at];
                let last = self.price(&facts.prices, stock, day.saturating_sub(1), day);
                change.cause = Cause::Event(event.kind);
                let repricing = self.reprice(&mut change.counts, event, (date, step), last);
                let repricing = repricing.ok_or_else(|| {
                    let problem = text!(
                        "leaves an impossible price or number of shares",
                        "株価または株式数がありえない値になります",
                    );
                    let remedy =
                        [
                            "Check the event's `ratio` and `price`, and the stock's other splits.",
                            "この行の `ratio` と `price`、および同じ銘柄のほかの株式分割を確認してください。",
                        ];
                    Fault::new((Table::Events, at, "ratio"), event.ratio, &problem, remedy)
                })?;
                self.base_prices.extend(repricing.base_price.map(|price| (day, price)));
                change.repricing = Some(Box::new(repricing));
            }
        }
        Ok(())
    }

    /// Adds an event's shares, scaled by the splits since its own date.
    fn issue(&self, counts: &mut Counts, event: &Event) -> Option<()> {
        let first = self.splits.partition_point(|(day, _)| *day <= event.date);
        let mut since = self.splits[first..].iter();
        let shares = since.try_fold(event.shares?, |shares, (_, ratio)| ratio.times(shares))?;
        let shares = if event.kind == EventKind::Cancellation { -shares } else { shares };
        if let Some(listed) = &mut counts.listed {
            *listed = Shares::new(listed.checked_add(shares)?)?.count();
        }
        Some(())
    }

    /// Reading 3. `None` if a figure leaves its range.
    fn reprice(
        &mut self,
        counts: &mut Counts,
        event: &Event,
        (date, step): (NaiveDate, Step),
        last: Option<Decimal>,
    ) -> Option<Repricing> {
        let ratio = event.ratio?;
        let price = event.price.unwrap_or_default();
        let mut repricing = Repricing { base_price: None, split: None, paid: None };
        let from_last = |moved: &dyn Fn(Decimal) -> Option<Decimal>| match last {
            Some(last) => moved(last).filter(|price| Price::RANGE.contains(price)).map(Some),
            None => Some(None),
        };
        repricing.base_price = match step {
            Step::Split(_) => {
                counts.scale(ratio)?;
                self.record_split(date, ratio)?;
                repricing.split = Some(ratio);
                from_last(&|last| ratio.divide(last))?
            }
            Step::Rights(_) => {
                counts.scale(ratio.plus_one())?;
                repricing.paid = Some(price);
                from_last(&|last| ratio.plus_one().divide(last + ratio.times(price)?))?
            }
            Step::SpinOff(_) => from_last(&|last| Some(last - ratio.times(price)?))?,
            _ => Some(price),
        };
        Some(repricing)
    }

    /// `None` if an amount per share could not safely be carried across the stock's splits.
    fn record_split(&mut self, date: NaiveDate, ratio: Ratio) -> Option<()> {
        self.splits.push((date, ratio));
        let [least, most] = self.split_span.unwrap_or([Decimal::ONE; 2]);
        let least = ratio.times(least.min(Decimal::ONE))?;
        let most = ratio.times(most.max(Decimal::ONE))?;
        self.split_span = Some([least, most]);
        (least >= Decimal::ONE / MAX_SPLIT_SPAN && most <= MAX_SPLIT_SPAN).then_some(())
    }
}
