//! The edition of October 2026 (reading 19): periodic reviews choose the members by turnover and
//! size, and those that the first one drops fade out.
//!
//! `survey` measures the stocks, `screen` tests them, and `finding` puts the result in words. This
//! file turns it into a basket, and carries it to the effective date and through the fade.

mod doubts;
mod fade;
mod finding;
mod screen;
mod survey;

use std::collections::BTreeMap;

pub(crate) use doubts::Doubts;
pub use fade::PeriodicFade;
pub use finding::{Finding, Screening};
use index_core::{
    Basket, Cause, Concern, Decimal, Error, Holding, Month, Opening, ReviewDates, Selection, Stock,
    View,
};
pub use screen::FOLLOWS_MEMBERSHIPS;
use screen::Outcome;

use crate::{Grounds, Reason, Rules, Topix, review};

pub(crate) const READING: &str = "reading 19";
pub(crate) const STEP: Cause = Cause::Rule("periodic_fade");

static MISSED: Concern = Concern::new(
    "topix-review-before-prices",
    [
        "the prices start after a periodic review's base date, so its changes come from `memberships` alone and no stock fades",
        "株価が定期入替の基準日より後に始まるため、入替は `memberships` のみに従い、段階的ウエイト低減は行いません",
    ],
    [
        "Add prices and traded values from a year before that day, or `float_shares` from published weights.",
        "基準日の1年前からの株価と売買代金、または公表ウエイトによる `float_shares` を追加してください。",
    ],
);

/// What a year's review does, besides the cap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// It tests every stock, and the members that fail start to fade.
    First,
    /// It tests the fading stocks, and those that pass stop fading.
    Retest,
    /// It tests every stock, and the members that fail leave at once.
    Regular,
}

impl Stage {
    pub(crate) fn of(rules: &Rules, year: i32) -> Option<Self> {
        if !rules.periodic_reviews {
            None
        } else if year == rules.first_periodic_year {
            Some(Self::First)
        } else if year == rules.periodic_retest_year {
            Some(Self::Retest)
        } else if year >= rules.second_periodic_year {
            Some(Self::Regular)
        } else {
            None
        }
    }
}

/// What the edition remembers from day to day.
#[derive(Clone, Debug, Default)]
pub(crate) struct Periodic {
    /// The transition factors under 1 that this edition has given: fading, frozen or newly joined.
    factors: BTreeMap<Stock, Decimal>,
    /// The members that are fading, each with its factor before the first step.
    fading: BTreeMap<Stock, Decimal>,
    /// The review that is decided but not yet in force.
    pending: Option<Pending>,
    /// A review that the prices start too late for, until the run has warned of it.
    missed: Option<ReviewDates>,
}

/// A periodic review between its base date and its effective date.
#[derive(Clone, Debug)]
struct Pending {
    stage: Stage,
    /// What it found about each member that is still in.
    findings: BTreeMap<Stock, Finding>,
}

impl Periodic {
    pub(crate) fn factor(&self, stock: Stock) -> Option<Decimal> {
        self.factors.get(&stock).copied()
    }

    /// Notes a review that was decided before the first price and is not yet all in `memberships`.
    pub(crate) fn begin(&mut self, rules: &Rules, view: &View, members: &Basket) {
        let today = view.date();
        let dates = |year| review::dates(rules, view.calendar(), year);
        let year = Month::of(today).year();
        let (last, felt_until) = if today <= dates(rules.second_periodic_year).base {
            (dates(rules.first_periodic_year), dates(rules.second_periodic_year).effective)
        } else {
            (dates(year), dates(year).effective)
        };
        let is_missed = rules.periodic_reviews && last.base < today && today < felt_until;
        self.missed = (is_missed && !screen::is_published(view, members)).then_some(last);
    }

    /// Takes the fade's step, if one is due today.
    pub(crate) fn step(&mut self, rules: &Rules, day: &mut Opening) -> Result<(), Error> {
        let calendar = day.view().calendar();
        if self.fading.is_empty() || !fade::days(rules, calendar).any(|step| step == day.date()) {
            return Ok(());
        }
        // On a review's day its result comes first, and `change_members` takes the step.
        let review = review::dates(rules, calendar, Month::of(day.date()).year());
        if self.pending.is_some() && review.effective == day.date() {
            return Ok(());
        }
        self.lower_factors(rules, day)
    }

    fn lower_factors(&mut self, rules: &Rules, day: &mut Opening) -> Result<(), Error> {
        let remaining = fade::remaining(rules, day.view().calendar(), day.date());
        for (&stock, start) in &self.fading {
            match day.members().get(&stock) {
                Some(_) if remaining.is_zero() => day.remove(stock, STEP),
                Some(holding) => day.hold(stock, holding.in_transition(start * remaining), STEP)?,
                None => {}
            }
            self.factors.insert(stock, start * remaining);
        }
        Ok(())
    }

    fn release(&mut self, stock: Stock) {
        self.factors.remove(&stock);
        self.fading.remove(&stock);
    }

    /// The stock's transition factor from the effective date, if it is in by then.
    fn factor_after(
        &self,
        rules: &Rules,
        stage: Stage,
        outcome: &Outcome,
        remaining: Decimal,
    ) -> Option<Decimal> {
        let factor = match (outcome.finding, stage) {
            (Finding::Joins, _) => rules.entry_factor,
            (Finding::Stays, _) => Decimal::ONE,
            // Untested, or stopped at the re-test.
            (finding, _) if finding.keeps_its_factor() => outcome.held?,
            // The rest have failed. A designated stock, or any at a regular review, leaves at once.
            (Finding::Designated(_), _) | (_, Stage::Regular) => return None,
            // At the first review, it starts to fade.
            (_, Stage::First) => outcome.held? * remaining,
            // At the re-test, it goes on fading.
            (_, Stage::Retest) => self.fading.get(&outcome.stock)? * remaining,
        };
        Some(factor).filter(|factor| !factor.is_zero())
    }
}

impl Topix {
    /// A periodic review. The cap applies to the basket as it will be on the effective date.
    pub(crate) fn select(
        &self,
        stage: Stage,
        view: &View,
        dates: &ReviewDates,
        members: &Basket,
    ) -> Selection {
        let mut selection = Selection::default();
        let calendar = view.calendar();
        let outcomes = self.screen(stage, view, dates.base, members, &mut selection);
        let remaining = fade::remaining(&self.rules, calendar, dates.effective);
        let mut basket = Basket::new();
        for outcome in &outcomes {
            if let Some(factor) = self.periodic.factor_after(&self.rules, stage, outcome, remaining)
            {
                basket.insert(outcome.stock, Holding::new(Decimal::ONE).in_transition(factor));
            }
        }
        self.cap(view, &mut basket, &mut selection);

        let schedule =
            PeriodicFade::since(&self.rules, calendar, dates.effective, self.is_listed_cap());
        for Outcome { stock, finding, screening, rank, .. } in outcomes {
            let holding = basket.get(&stock).copied();
            let is_capped = holding.is_some_and(|holding| holding.factor < Decimal::ONE);
            let reason = match finding {
                Finding::Stays | Finding::NotDue if is_capped => Reason::Capped(self.rules.cap),
                _ => Reason::Periodic(finding),
            };
            let doubts = Doubts::about(&self.rules, view, dates.base, stock, finding);
            doubts.warn(view, stock, finding, &mut selection);
            let grounds =
                Grounds { screening, doubts, ..self.grounds(view, stock, reason, holding) };
            match holding {
                Some(holding) if finding.fails() => {
                    selection.phase_out(
                        stock,
                        rank,
                        holding,
                        Grounds { fade: schedule, ..grounds },
                    );
                }
                _ => selection.record(stock, rank, holding, grounds),
            }
        }
        selection
    }

    /// Before the day's changes: forgets the stocks that have left, so that one which joins again
    /// starts afresh, and on the day after a base date notes what the review found.
    pub(crate) fn record_findings(&mut self, day: &mut Opening) {
        let view = day.view();
        let periodic = &mut self.periodic;
        if let Some(missed) = periodic.missed.take_if(|dates| dates.effective <= view.date()) {
            day.warn(MISSED.on(missed.base));
        }
        let members = day.members();
        periodic.factors.retain(|stock, _| members.contains_key(stock));
        periodic.fading.retain(|stock, _| members.contains_key(stock));
        if let Some(pending) = &mut periodic.pending {
            pending.findings.retain(|stock, _| members.contains_key(stock));
        }

        let eve = view.calendar().before(view.date(), 1);
        let year = Month::of(eve).year();
        // There is no review when the engine only projects the days to come.
        if let Some(stage) = Stage::of(&self.rules, year)
            && let Some(review) = day.last_review().filter(|review| review.dates.base == eve)
        {
            let mut findings = BTreeMap::new();
            for verdict in &review.verdicts {
                if members.contains_key(&verdict.stock)
                    && let Some(finding) = verdict.grounds_as().and_then(finding_of)
                {
                    findings.insert(verdict.stock, finding);
                }
            }
            self.periodic.pending = Some(Pending { stage, findings });
        }
    }

    /// Puts a periodic review in force. A stock that joined since its base date stays.
    pub(crate) fn change_members(
        &mut self,
        day: &mut Opening,
        picks: &Basket,
    ) -> Result<(), Error> {
        let Some(Pending { stage, findings }) = self.periodic.pending.take() else { return Ok(()) };
        for (&stock, pick) in picks {
            let held = day.members().get(&stock).copied();
            let finding = findings.get(&stock).copied().unwrap_or(Finding::Joins);
            match held {
                // It fades, from the factor that it has.
                Some(held) if finding.fails() && stage != Stage::Regular => {
                    self.periodic.fading.entry(stock).or_insert(held.transition);
                    self.transition.release(stock);
                }
                // It stays at that factor.
                Some(_) if finding.keeps_its_factor() => {
                    self.periodic.fading.remove(&stock);
                }
                // It stays in full, or joins at the entry factor.
                _ => {
                    self.periodic.release(stock);
                    self.transition.release(stock);
                    let enters =
                        finding == Finding::Joins && pick.transition == self.rules.entry_factor;
                    let factor = if enters { pick.transition } else { Decimal::ONE };
                    if factor < Decimal::ONE {
                        self.periodic.factors.insert(stock, factor);
                    }
                    day.hold(stock, pick.in_transition(factor), Cause::Review)?;
                }
            }
        }
        for (&stock, finding) in &findings {
            if finding.fails() && !picks.contains_key(&stock) {
                day.remove(stock, Cause::Review);
            }
        }
        self.periodic.lower_factors(&self.rules, day)
    }
}

/// The finding that [`Topix::select`] recorded in a stock's grounds.
fn finding_of(grounds: &Grounds) -> Option<Finding> {
    match grounds.reason {
        Reason::Periodic(finding) => Some(finding),
        // A capped member shows the cap as its reason. It either passed its tests or took none.
        Reason::Capped(_) if grounds.screening.is_some() => Some(Finding::Stays),
        Reason::Capped(_) => Some(Finding::NotDue),
        _ => None,
    }
}
