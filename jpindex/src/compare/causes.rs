//! Why the gap to the published level moved. A cause is named only on evidence, and only if it is
//! large enough to have made much of the step. That a stock moved a lot is no evidence.

use chrono::NaiveDate;
use index_core::{Category, Code, Decimal, Market, Run, Text, Variant, text};
use itertools::Itertools;

use super::weights::Weights;
use crate::attribution::{Attribution, Move};
use crate::wording::{percent, signed, signed_percent};
use crate::{Caveats, Company, wording};

const BASIS_POINTS: f64 = 10_000.0;
/// The causes of one step that are named.
const NAMED: usize = 3;
/// A cause must be able to account for this much of the step.
const ENOUGH: f64 = 0.25;
/// How far a stock without a price may have moved unseen.
const UNSEEN_MOVE: f64 = 0.05;

pub(super) struct Evidence<'a> {
    pub(super) market: &'a Market,
    pub(super) run: &'a Run,
    pub(super) caveats: &'a Caveats,
    pub(super) variant: Variant,
}

struct Cause {
    text: Text,
    /// How much of the step it can account for, as a fraction of the level. Negative if it points
    /// the other way.
    reach: f64,
}

/// One day of a step, and whether the step took our level up (1) or down (−1).
struct Scene<'a> {
    day: Attribution<'a>,
    date: NaiveDate,
    direction: f64,
}

impl Scene<'_> {
    fn stock(&self, code: Code) -> Option<&Move> {
        self.day.moves.iter().find(|it| it.stock.code() == code)
    }

    fn share(&self, yen: Decimal) -> f64 {
        yen.as_f64() / self.day.opening_value
    }
}

impl Evidence<'_> {
    fn label(&self, code: Code) -> Text {
        Company::of(self.market, code).label()
    }

    /// What moved our level by `step` basis points more than the published one, from the close of
    /// `before` to that of `last`.
    pub(super) fn causes(&self, before: NaiveDate, last: NaiveDate, step: f64) -> Vec<Text> {
        let mut causes = Vec::new();
        for &date in &self.market.calendar().days(before, last)[1..] {
            let Some(day) = Attribution::new(self.market, self.run, date) else { continue };
            let scene = Scene { day, date, direction: step.signum() };
            causes.extend(self.findings(&scene));
            causes.extend(self.missing_prices(&scene));
            causes.extend(self.events(&scene));
            causes.extend(self.dividends(&scene));
            causes.extend(self.other_weights(&scene));
        }
        causes.retain(|cause| cause.reach >= ENOUGH * step.abs() / BASIS_POINTS);
        causes.sort_by(|a, b| b.reach.total_cmp(&a.reach));
        let named = causes.into_iter().map(|cause| cause.text).unique().take(NAMED).collect_vec();
        if named.is_empty() { vec![text!("no cause found", "原因は不明")] } else { named }
    }

    /// A wrong price opens a gap on its own day, and may close it again on the next.
    fn findings(&self, scene: &Scene) -> Vec<Cause> {
        let eve = self.market.calendar().before(scene.date, 1);
        let mut causes = Vec::new();
        for caveat in self.caveats.iter().filter(|caveat| caveat.category().is_fault()) {
            let warning = &caveat.warning;
            if ![eve, scene.date].contains(&warning.date) {
                continue;
            }
            let name = warning.concern.name();
            if caveat.category() == Category::IncompleteDay {
                let text = text!(
                    "the prices of {date} are incomplete [{name}]",
                    "{date} の株価が不足 [{name}]",
                    date = warning.date
                );
                causes.push(Cause { text, reach: f64::INFINITY });
            } else if let Some(stock) = warning.code.and_then(|code| scene.stock(code)) {
                let stock_label = self.label(stock.stock.code());
                let text = text!(
                    "{stock_label}: {detail} [{name}]",
                    "{stock_label}: {detail} [{name}]",
                    detail = warning.detail_text()
                );
                let is_same_day = warning.date == scene.date;
                let is_undoing = stock.change().abs() > 0.25;
                if is_same_day || is_undoing {
                    causes.push(Cause { text, reach: stock.contribution * scene.direction });
                }
            }
        }
        causes
    }

    /// A member with no price misses the day's move, and makes it up at its next trade.
    fn missing_prices(&self, scene: &Scene) -> Vec<Cause> {
        let eve = self.market.calendar().before(scene.date, 1);
        let prices = &self.market.facts().prices;
        let mut causes = Vec::new();
        for member in &scene.day.moves {
            let code = member.stock.code();
            let lacks =
                |day| prices.history(code, day).next_back().is_none_or(|(last, _)| last < day);
            let (day, reach) = if lacks(scene.date) {
                (scene.date, member.weight * UNSEEN_MOVE)
            } else if lacks(eve) {
                (eve, member.contribution * scene.direction)
            } else {
                continue;
            };
            let weight = percent(member.weight, 2);
            let text = text!(
                "{stock} had no price on {day}, at a weight of {weight}",
                "{stock} は {day} に株価がない（ウエイト {weight}）",
                stock = self.label(code)
            );
            if prices.is_priced(day) {
                causes.push(Cause { text, reach });
            }
        }
        causes
    }

    /// An adjustment moves no level by itself. If the provider made it otherwise, a repricing is
    /// off by its amount, and a change in index shares by what those shares then gained.
    fn events(&self, scene: &Scene) -> Vec<Cause> {
        let mut causes = Vec::new();
        for adjustment in self.run.adjustments_on(scene.date) {
            let stock = adjustment.stock;
            let view = self.market.view(scene.date);
            let last = view.on(self.market.calendar().before(scene.date, 1)).price(stock);
            let Some((base, price)) = view.at_open().price(stock).zip(view.price(stock)) else {
                continue;
            };
            let size = scene.share(adjustment.amount);
            let reach = if last.is_some_and(|last| last != base) {
                size.abs()
            } else {
                let excess = price.as_f64() / base.as_f64() - 1.0 - scene.day.price_return();
                size * excess * scene.direction
            };
            let text = text!(
                "{stock}: {cause} changed the index's value by {size}",
                "{stock}: {cause}で指数の時価総額が {size} 変化",
                stock = self.label(stock.code()),
                cause = wording::cause(adjustment.cause),
                size = signed_percent(size, 2)
            );
            causes.push(Cause { text, reach });
        }
        causes
    }

    fn dividends(&self, scene: &Scene) -> Option<Cause> {
        let payouts = self.run.payouts_on(scene.date).iter();
        let paid: f64 = payouts.map(|payout| scene.share(payout.amount)).sum();
        let text = text!(
            "dividends of {paid} of the index's value",
            "指数の時価総額の {paid} にあたる配当",
            paid = percent(paid, 3)
        );
        (self.variant != Variant::Price).then_some(Cause { text, reach: paid.abs() })
    }

    /// What the day's moves made of the differences from the nearest published weights, if no
    /// review lies between the two days.
    fn other_weights(&self, scene: &Scene) -> Option<Cause> {
        let reviews_by =
            |day| self.run.reviews.iter().filter(|it| it.dates.effective <= day).count();
        let days = Weights::days(self.market, self.run);
        let days = days.filter(|&day| reviews_by(day) == reviews_by(scene.date));
        let nearest = days.min_by_key(|&day| (day - scene.date).abs())?;
        let weights = Weights::on(self.market, self.run, nearest);

        let view = self.market.view(scene.date);
        let effect = |code: Code| {
            let stock = self.market.stock(code)?;
            let change = view.price(stock)?.as_f64() / view.at_open().price(stock)?.as_f64() - 1.0;
            Some((code, weights.excess(code) * (change - scene.day.price_return())))
        };
        let effects = weights.codes().into_iter().filter_map(effect).collect_vec();
        let total: f64 = effects.iter().map(|(_, effect)| effect).sum();
        let pull = |(_, effect): &(Code, f64)| effect * scene.direction;
        let (code, _) = effects.into_iter().max_by(|a, b| pull(a).total_cmp(&pull(b)))?;
        let text = text!(
            "members and weights that differ from those of {nearest} give {total}, most of all {stock}",
            "{nearest} の公表ウエイトとの違いで {total}（最大は {stock}）",
            total = signed(total * BASIS_POINTS, 1),
            stock = self.label(code)
        );
        Some(Cause { text, reach: total * scene.direction })
    }
}
