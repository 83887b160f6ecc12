//! A review, in the six steps of `docs/index-file.md`.

use std::collections::BTreeMap;
use std::sync::Arc;

use index_core::facts::Table;
use index_core::measures::ZScores;
use index_core::steps::{Buffer, Shortlist};
use index_core::{Basket, Decimal, Error, NaiveDate, Selection, Stock, View, Weighting, round};
use itertools::Itertools;
use rust_decimal::dec;

use crate::definition::{Definition, Order, RankBy, Screen, Test};
use crate::grounds::{Figures, Grounds, Reason};
use crate::readings::{self, PLACES};
use crate::shortfall::{self, Funnel};

/// What the heaviest pick is worth. It is large enough that a factor keeps all its digits.
const LARGEST_HOLDING: Decimal = dec!(1_000_000_000);

pub(crate) type List<'a> = Shortlist<'a, Figures, Reason>;

pub(crate) fn select(
    definition: &Arc<Definition>,
    view: &View,
    base: NaiveDate,
    incumbents: &Basket,
) -> Result<Selection, Error> {
    let mut selection = Selection::default();
    let mut funnel = Funnel::new(definition);

    // 1. The candidates.
    let mut list =
        List::of_universe(view, definition.id, &definition.list, incumbents, Reason::Outside)?;
    list.exclude_designated(Reason::Designated);
    exclude_sectors(definition, view, &mut list, &mut selection)?;
    funnel.after_universe(&list)?;

    // 2. Their measures.
    list.require(View::price, Reason::NoPrice);
    take_measures(definition, view, base, &mut list, &mut selection)?;
    shortfall::warn_of_gaps(definition, view, &list, &mut selection);
    funnel.after_measures(&list)?;

    // 3. The screens. In a drop, as in the ranking, a tie favours the larger stock.
    list.break_ties_by_size();
    for screen in &definition.screens {
        run_screen(definition, screen, &mut list);
        funnel.after_screen(screen, &list)?;
    }

    // 4 and 5. The ranking, and the places.
    rank(definition, &mut list);
    let buffer = match definition.count.zip(definition.buffer) {
        Some((count, buffer)) => Buffer::within_rank(count, buffer),
        None => Buffer::none(list.open().len()),
    };
    list.choose(buffer, incumbents, |place, _| Reason::Ranked(place));

    // 6. The weights.
    let mut basket = weigh(definition, &mut list);
    let uncapped = basket.clone();
    let capped = definition.caps.apply(view, definition.weighting(), &mut basket);
    capped.map_err(|unmet| funnel.unmet_cap(unmet))?;
    funnel.after_places(view, basket.len(), &mut selection)?;

    list.record(&mut selection, &basket, |candidate, reason, holding| {
        let factors = holding.zip(uncapped.get(&candidate.stock));
        let cap_factor =
            factors.and_then(|(after, before)| after.factor.checked_div(before.factor));
        let definition = Arc::clone(definition);
        Grounds { definition, figures: candidate.figures, rank: candidate.rank, reason, cap_factor }
    });
    Ok(selection)
}

fn exclude_sectors(
    definition: &Definition,
    view: &View,
    list: &mut List,
    selection: &mut Selection,
) -> Result<(), Error> {
    if !definition.uses_sectors() {
        return Ok(());
    }
    shortfall::check_sectors(definition, view, &list.stocks(), selection)?;
    list.exclude(|stock, _| {
        let sector = view.sector(stock);
        let is_among = |names: &[String]| names.iter().any(|name| Some(name.as_str()) == sector);
        let is_wanted = definition.sectors.is_empty() || is_among(&definition.sectors);
        let is_out = !is_wanted || is_among(&definition.exclude_sectors);
        is_out.then(|| Reason::Sector(sector.map(str::to_owned)))
    });
    Ok(())
}

/// A candidate is out if it lacks a measure, or if the one that would weight it is not above zero.
fn take_measures(
    definition: &Definition,
    view: &View,
    base: NaiveDate,
    list: &mut List,
    selection: &mut Selection,
) -> Result<(), Error> {
    let stocks = list.stocks();
    list.measure(|stock, figures| figures.price = view.price(stock));
    for &measure in &definition.measures {
        let taken = readings::take(view, definition.id, base, measure, &stocks, selection)?;
        for (figures, reading) in list.figures_mut().zip(taken) {
            let price = figures.price.ok_or(readings::Gap::Data(Table::Prices));
            figures.values.push(reading.and_then(|reading| reading.at(price?)));
        }
    }
    list.exclude(|_, figures| {
        for (&measure, value) in definition.measures.iter().zip(&figures.values) {
            if let Err(gap) = *value {
                return Some(Reason::Lacks(measure, gap));
            }
        }
        let measure = definition.weigh_by?;
        (figures.value(definition.place_of(measure)) <= Decimal::ZERO)
            .then_some(Reason::NoWeight(measure))
    });
    Ok(())
}

fn run_screen(definition: &Definition, screen: &Screen, list: &mut List) {
    let at = definition.place_of(screen.measure);
    let mut dropped = BTreeMap::new();
    if let Test::Drop { lowest, highest } = screen.test {
        for (end, share) in [(Order::Lowest, lowest), (Order::Highest, highest)] {
            let Some(share) = share else { continue };
            for cut in list.lowest(share, |figures| -end.signed(figures.value(at))) {
                dropped.entry(cut.stock).or_insert(Reason::Dropped(*screen, end, cut));
            }
        }
    }
    list.exclude(|stock, figures| {
        let value = figures.value(at);
        let failure = match screen.test {
            Test::Within { min: Some(min), .. } if value < min => Some(Reason::Under(*screen, min)),
            Test::Within { max: Some(max), .. } if value > max => Some(Reason::Over(*screen, max)),
            _ => dropped.remove(&stock),
        };
        figures.screens_passed += usize::from(failure.is_none());
        failure
    });
}

fn rank(definition: &Definition, list: &mut List) {
    let order = definition.order;
    let parts = match &definition.rank_by {
        RankBy::Several(parts) => parts,
        RankBy::One(measure) => {
            let at = definition.place_of(*measure);
            return list.rank_by(|figures| order.signed(figures.value(at)));
        }
    };
    for part in parts {
        let at = definition.place_of(part.measure);
        let values = list.open().iter().map(|it| it.figures.value(at).as_f64()).collect_vec();
        for (figures, z_score) in list.figures_mut().zip(ZScores::default().of(&values)) {
            figures.z_scores.push(z_score);
        }
    }
    list.measure(|_, figures| {
        let terms = parts.iter().zip(&figures.z_scores).map(|(part, z)| part.weight.as_f64() * z);
        figures.total_score =
            Decimal::from_f64_retain(terms.sum()).map(|total| round(total, PLACES));
    });
    list.rank_by(|figures| figures.total_score.map(|total| order.signed(total)));
}

/// The picks, in proportion to the weighting measure at the base date's prices.
fn weigh(definition: &Definition, list: &mut List) -> Basket {
    if definition.weighting() == Weighting::FloatCap {
        return list.basket(|_, _| Some(Decimal::ONE));
    }
    let at = definition.weigh_by.map(|measure| definition.place_of(measure));
    let size = |figures: &Figures| at.map_or(Decimal::ONE, |at| figures.value(at));
    let sizes = list.basket(|_, figures| Some(size(figures)));
    let largest = sizes.values().map(|holding| holding.factor).max().unwrap_or(Decimal::ONE);
    list.basket(|_: Stock, figures| {
        (size(figures) / largest * LARGEST_HOLDING).checked_div(figures.price?)
    })
}
