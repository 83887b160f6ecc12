//! The stocks of one review, on their way from the universe to the picks.

use std::cmp::{Ordering, Reverse};

use rust_decimal::Decimal;

use super::buffer::Contender;
use super::{Buffer, Place};
use crate::{Basket, Designation, Error, Grounds, Holding, Selection, Stock, View, settle};

/// The stocks of one review. `F` is the figures that the index measures, and `R` its reasons.
///
/// The open candidates keep their order until they are sorted again, and any tie goes to the
/// earlier one. They start in order of code.
#[derive(Debug)]
pub struct Shortlist<'a, F, R> {
    view: View<'a>,
    /// The index's id in `overrides`.
    index: &'a str,
    open: Vec<Candidate<F>>,
    decided: Vec<Decided<F, R>>,
    /// The stocks that were passed over for want of a price or a share count.
    gaps: Vec<Stock>,
}

/// A stock on a [`Shortlist`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate<F> {
    /// The stock.
    pub stock: Stock,
    /// What has been measured so far.
    pub figures: F,
    /// Its rank from 1, once it has one.
    pub rank: Option<usize>,
}

#[derive(Debug)]
struct Decided<F, R> {
    candidate: Candidate<F>,
    reason: R,
    is_picked: bool,
}

/// A stock that is among the lowest of a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// The stock.
    pub stock: Stock,
    /// Its place from the bottom, from 1.
    pub place: usize,
    /// How many the screen cuts.
    pub cut: usize,
    /// How many it ranked.
    pub of: usize,
}

impl<'a, F: Default, R> Shortlist<'a, F, R> {
    /// The members of a `memberships` list. An incumbent that is not on it is out, for the reason
    /// that `outside` makes of the list's name.
    ///
    /// # Errors
    ///
    /// If nobody is on the list.
    pub fn of_universe(
        view: &View<'a>,
        index: &'a str,
        list: &str,
        incumbents: &Basket,
        outside: impl Fn(String) -> R,
    ) -> Result<Self, Error> {
        let mut shortlist = Self::of_stocks(view, index, view.candidates(list, incumbents)?);
        shortlist
            .exclude(|stock, _| (!view.is_member(list, stock)).then(|| outside(list.to_owned())));
        Ok(shortlist)
    }

    /// These stocks, for the index with that id in `overrides`.
    pub fn of_stocks(view: &View<'a>, index: &'a str, stocks: Vec<Stock>) -> Self {
        let candidate = |stock| Candidate { stock, figures: F::default(), rank: None };
        let open = stocks.into_iter().map(candidate).collect();
        Self { view: *view, index, open, decided: Vec::new(), gaps: Vec::new() }
    }
}

impl<'a, F, R> Shortlist<'a, F, R> {
    /// The candidates that no step has decided yet.
    pub fn open(&self) -> &[Candidate<F>] {
        &self.open
    }

    /// Their stocks, in the same order.
    pub fn stocks(&self) -> Vec<Stock> {
        self.open.iter().map(|candidate| candidate.stock).collect()
    }

    /// Their figures, in the same order, to fill in.
    pub fn figures_mut(&mut self) -> impl Iterator<Item = &mut F> {
        self.open.iter_mut().map(|candidate| &mut candidate.figures)
    }

    /// Every candidate, with its reason if it has been decided.
    pub fn all(&self) -> impl Iterator<Item = (&Candidate<F>, Option<&R>)> {
        let decided = self.decided.iter().map(|it| (&it.candidate, Some(&it.reason)));
        decided.chain(self.open.iter().map(|candidate| (candidate, None)))
    }

    /// Fills in each open candidate's figures.
    pub fn measure(&mut self, mut measure: impl FnMut(Stock, &mut F)) {
        for Candidate { stock, figures, .. } in &mut self.open {
            measure(*stock, figures);
        }
    }

    /// A screen: a candidate is out if `reason` gives one. If it has a rank, it keeps it.
    pub fn exclude(&mut self, mut reason: impl FnMut(Stock, &mut F) -> Option<R>) {
        let candidates = std::mem::take(&mut self.open);
        self.open.reserve(candidates.len());
        for mut candidate in candidates {
            match reason(candidate.stock, &mut candidate.figures) {
                Some(reason) => self.decided.push(Decided { candidate, reason, is_picked: false }),
                None => self.open.push(candidate),
            }
        }
    }

    /// Takes out the stocks that are designated for delisting or are on special alert.
    pub fn exclude_designated(&mut self, reason: impl Fn(Designation) -> R) {
        let view = self.view;
        self.exclude(|stock, _| view.designation(stock).map(&reason));
    }

    /// Takes out the stocks that `overrides` bars. [`choose`](Self::choose) does so in any case.
    pub fn exclude_barred(&mut self, reason: impl Fn() -> R) {
        let view = self.view;
        let index = self.index;
        self.exclude(|stock, _| view.is_barred(index, stock).then(&reason));
    }

    /// Takes out, with a warning, the stocks that lack a price or a cap such as [`View::float_cap`].
    pub fn require(&mut self, figure: impl Fn(&View<'a>, Stock) -> Option<Decimal>, reason: R)
    where
        R: Clone,
    {
        let view = self.view;
        let mut gaps = Vec::new();
        self.exclude(|stock, _| {
            if figure(&view, stock).is_some() {
                return None;
            }
            gaps.push(stock);
            Some(reason.clone())
        });
        self.gaps.append(&mut gaps);
    }

    /// Sorts the open candidates so that a tie goes to the higher `key`, and then to the lower code.
    pub fn break_ties_by<K: Ord>(&mut self, key: impl Fn(Stock, &F) -> K) {
        self.open.sort_by_cached_key(|it| (Reverse(key(it.stock, &it.figures)), it.stock));
    }

    /// A tie goes to the larger float-adjusted cap (reading 8).
    pub fn break_ties_by_size(&mut self) {
        let view = self.view;
        self.break_ties_by(|stock, _| view.float_cap(stock).map(settle));
    }

    /// The `floor(n × share)` open candidates with the lowest `key`, the lowest first (reading 23).
    pub fn lowest<K: PartialOrd>(&self, share: Decimal, key: impl Fn(&F) -> K) -> Vec<Cut> {
        let of = self.open.len();
        let cut = usize::try_from(Decimal::from(of).saturating_mul(share).floor()).unwrap_or(0);
        let mut sorted: Vec<_> = self.open.iter().collect();
        sorted.sort_by(|a, b| highest_first(&key(&a.figures), &key(&b.figures)));
        let lowest = sorted.into_iter().rev().zip(1..=cut);
        lowest.map(|(candidate, place)| Cut { stock: candidate.stock, place, cut, of }).collect()
    }

    /// Ranks the open candidates, with the highest `key` first.
    pub fn rank_by<K: PartialOrd>(&mut self, key: impl Fn(&F) -> K) {
        self.open.sort_by(|a, b| highest_first(&key(&a.figures), &key(&b.figures)));
        for (candidate, rank) in self.open.iter_mut().zip(1..) {
            candidate.rank = Some(rank);
        }
    }

    /// Decides every open candidate. A barred one keeps its rank and is passed over, and the buffer
    /// places the others. `reason` is given each one's place and rank.
    pub fn choose(
        &mut self,
        buffer: Buffer,
        incumbents: &Basket,
        reason: impl Fn(Place, usize) -> R,
    ) {
        let mut selectable = Vec::new();
        let mut contenders = Vec::new();
        for (candidate, position) in std::mem::take(&mut self.open).into_iter().zip(1..) {
            let rank = candidate.rank.unwrap_or(position);
            if self.view.is_barred(self.index, candidate.stock) {
                let reason = reason(Place::Barred, rank);
                self.decided.push(Decided { candidate, reason, is_picked: false });
                continue;
            }
            contenders
                .push(Contender { rank, is_incumbent: incumbents.contains_key(&candidate.stock) });
            selectable.push(candidate);
        }
        let places = buffer.places(&contenders);
        for (candidate, contender, place) in itertools::izip!(selectable, contenders, places) {
            let reason = reason(place, contender.rank);
            self.decided.push(Decided { candidate, reason, is_picked: place.is_selected() });
        }
    }

    /// The picks, each with the factor that `factor` gives it.
    pub fn basket(&mut self, mut factor: impl FnMut(Stock, &mut F) -> Option<Decimal>) -> Basket {
        let mut basket = Basket::new();
        for Decided { candidate, .. } in self.decided.iter_mut().filter(|it| it.is_picked) {
            if let Some(factor) = factor(candidate.stock, &mut candidate.figures) {
                basket.insert(candidate.stock, Holding::new(factor));
            }
        }
        basket
    }

    /// Records each decided stock. `grounds` is given its reason, and its holding in `basket`.
    pub fn record<G: Grounds>(
        self,
        selection: &mut Selection,
        basket: &Basket,
        grounds: impl Fn(Candidate<F>, R, Option<Holding>) -> G,
    ) {
        for stock in self.gaps {
            selection.warn_of_gap(&self.view, stock, true);
        }
        for Decided { candidate, reason, .. } in self.decided {
            let holding = basket.get(&candidate.stock).copied();
            selection.record(
                candidate.stock,
                candidate.rank,
                holding,
                grounds(candidate, reason, holding),
            );
        }
    }
}

fn highest_first<K: PartialOrd>(a: &K, b: &K) -> Ordering {
    b.partial_cmp(a).unwrap_or(Ordering::Equal)
}
