//! The search for the plan with the lowest score.
//!
//! Changing one order at a time soon gets stuck: the cash goes on cheap stocks, and none is left for
//! a dear one. So the search also forces one change, lets the other orders settle around it, and
//! keeps the outcome if it is better. It draws no random numbers, and reads no clock.

use itertools::Itertools;

use crate::problem::{Line, Plan, Problem};

/// A smaller fall in the score is no gain. It is a ten-thousandth of a basis point.
const TOLERANCE: f64 = 1e-8;
/// How many times the search may look at a stock. It bounds the time that a large account takes.
const EFFORT: usize = 40_000_000;

/// `None` if no plan fits the cash and the number of stocks.
pub(crate) fn best_plan(problem: &Problem) -> Option<Plan> {
    let mut search = Search { problem, effort: 0 };
    let wanted = in_proportion(problem);
    let lines = problem.lines.iter().zip(&wanted);
    let rounded_down = lines.map(|(line, lots)| line.at_most(lots.floor() as i64)).collect_vec();
    let rounded = by_largest_remainder(problem, &wanted, rounded_down.clone());
    let mut plans = Vec::new();
    for lots in [rounded, rounded_down, vec![0; wanted.len()]] {
        let mut plan = problem.plan(lots);
        // Each start has a share of the effort, and leaves the rest for the forced changes.
        let until = search.effort + EFFORT / 6;
        if search.settle(&mut plan, None, until) {
            plans.push(plan);
        }
    }
    let by_score = |a: &Plan, b: &Plan| a.score().total_cmp(&b.score());
    plans.sort_by(by_score);
    for plan in &mut plans {
        while search.effort < EFFORT && search.force_each(plan, 1) {}
    }
    let mut best = plans.into_iter().min_by(by_score)?;
    while search.effort < EFFORT && search.force_each(&mut best, 2) {}
    search.settle(&mut best, None, EFFORT + EFFORT / 6);
    Some(best)
}

/// Rounds up the orders that rounding down cut most, for as long as the cash lasts.
fn by_largest_remainder(problem: &Problem, wanted: &[f64], mut lots: Vec<i64>) -> Vec<i64> {
    let lines = &problem.lines;
    let up = |at: usize| lines[at].at_least(lots[at] + 1);
    let remainder = |at: usize| (wanted[at] - lots[at] as f64) / (up(at) - lots[at]) as f64;
    let cut = (0..lots.len()).filter(|&at| up(at) > lots[at] && remainder(at) > 1e-6);
    let cut = cut.sorted_by(|&a, &b| remainder(b).total_cmp(&remainder(a))).map(|at| (at, up(at)));
    let mut cash = problem.plan(lots.clone()).cash;
    for (at, up) in cut.collect_vec() {
        let price = lines[at].spending(up) - lines[at].spending(lots[at]);
        if price <= cash {
            cash -= price;
            lots[at] = up;
        }
    }
    lots
}

/// The orders, in fractions of a lot, that hold the index's largest stocks in proportion.
fn in_proportion(problem: &Problem) -> Vec<f64> {
    let lines = &problem.lines;
    let mut wanted = vec![0.0; lines.len()];
    let may_hold = (0..lines.len()).filter(|&at| lines[at].highest > 0 || lines[at].is_held(0));
    let largest_first = may_hold.sorted_by(|&a, &b| lines[b].target.total_cmp(&lines[a].target));
    for at in largest_first.take(problem.max_stocks) {
        wanted[at] = lines[at].target;
    }
    let mut free = 1.0;
    let mut total = 0.0;
    for (line, weight) in lines.iter().zip(&wanted) {
        let least = line.weight_after(line.lowest);
        if least > *weight {
            free -= least;
        } else {
            total += weight;
        }
    }
    let scale = if total > 0.0 { free.max(0.0) / total / (1.0 + problem.cost) } else { 0.0 };
    let order =
        |(line, weight): (&Line, f64)| (scale * weight - line.weight) / line.lot_weight + 1e-9;
    lines.iter().zip(wanted).map(order).collect()
}

/// A new order for one stock.
#[derive(Clone, Copy)]
struct Change {
    stock: usize,
    lots: i64,
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    effort: usize,
}

impl Search<'_> {
    /// Forces each stock's order up, down and to nothing, the likeliest gains first. It
    /// forces `at_once` changes together. Returns whether any did gain.
    fn force_each(&mut self, best: &mut Plan, at_once: u32) -> bool {
        let lines = &self.problem.lines;
        let promise =
            |at: usize| best.gradient[at].abs() * lines[at].lot_weight / lines[at].lot_variance;
        let stocks = (0..lines.len()).sorted_by(|&a, &b| promise(b).total_cmp(&promise(a)));
        let before = best.score();
        for stock in stocks.collect_vec() {
            let line = &lines[stock];
            let now = best.lots[stock];
            let size = self.ideal_step(best, stock).abs().max(1);
            let mut orders = vec![line.at_least(now + size), line.at_most(now - size)];
            if now != 0 && line.is_held(0) {
                orders.push(0);
            }
            if best.stocks == self.problem.max_stocks {
                orders.push(line.lowest);
            }
            for lots in orders.into_iter().unique().filter(|&lots| lots != now) {
                let mut trial = best.clone();
                self.problem.change(&mut trial, stock, lots);
                let fits = self.settle(&mut trial, Some(stock), EFFORT);
                if fits && at_once > 1 {
                    self.force_each(&mut trial, at_once - 1);
                }
                if fits && trial.score() < best.score() - TOLERANCE {
                    *best = trial;
                    self.settle(best, None, EFFORT);
                    break;
                }
            }
            if self.effort >= EFFORT {
                break;
            }
        }
        best.score() < before
    }

    /// Makes the plan fit, and then improves it an order at a time, leaving `fixed` as it is.
    /// Returns whether it fits.
    fn settle(&mut self, plan: &mut Plan, fixed: Option<usize>, until: usize) -> bool {
        loop {
            self.effort += plan.lots.len();
            let has_too_many = plan.stocks > self.problem.max_stocks;
            let fits = !has_too_many && plan.cash >= 0;
            let change = if has_too_many {
                self.cheapest_closing(plan, fixed)
            } else if plan.cash < 0 {
                self.cheapest_sale(plan, fixed)
            } else if self.effort < until {
                self.best_change(plan, fixed)
            } else {
                None
            };
            let Some(Change { stock, lots }) = change else { return fits };
            self.problem.change(plan, stock, lots);
        }
    }

    /// The change with the lowest figure, among those that `consider` gives.
    fn lowest(
        &self,
        fixed: Option<usize>,
        consider: impl Fn(usize, &Line) -> Option<(i64, f64)>,
    ) -> Option<Change> {
        let mut best = None;
        let mut lowest = f64::INFINITY;
        for (stock, line) in self.problem.lines.iter().enumerate() {
            if let Some((lots, figure)) = consider(stock, line)
                && figure < lowest
                && fixed != Some(stock)
            {
                lowest = figure;
                best = Some(Change { stock, lots });
            }
        }
        best
    }

    fn cheapest_closing(&self, plan: &Plan, fixed: Option<usize>) -> Option<Change> {
        self.lowest(fixed, |stock, line| {
            let can_close = line.is_held(plan.lots[stock]) && !line.is_held(line.lowest);
            can_close.then(|| (line.lowest, self.problem.score_with(plan, stock, line.lowest)))
        })
    }

    /// The sale that does the least harm for each yen of the shortfall that it covers.
    fn cheapest_sale(&self, plan: &Plan, fixed: Option<usize>) -> Option<Change> {
        let shortfall = -plan.cash;
        let score = plan.score();
        self.lowest(fixed, |stock, line| {
            let now = plan.lots[stock];
            if now == line.lowest {
                return None;
            }
            let needed = (shortfall as f64 / line.proceeds.max(1) as f64).ceil() as i64;
            let size = (-self.ideal_step(plan, stock)).max(needed / 8).clamp(1, needed);
            let lots = line.at_most(now - size);
            let covered = shortfall.min(line.spending(now) - line.spending(lots)).max(1);
            Some((lots, (self.problem.score_with(plan, stock, lots) - score) / covered as f64))
        })
    }

    /// The one change that lowers the score most, and still fits.
    fn best_change(&self, plan: &Plan, fixed: Option<usize>) -> Option<Change> {
        let to_beat = plan.score() - TOLERANCE;
        let has_room = plan.stocks < self.problem.max_stocks;
        self.lowest(fixed, |stock, line| {
            let now = plan.lots[stock];
            let step = self.ideal_step(plan, stock);
            let lots = if step < 0 {
                line.at_most(now + step)
            } else if step > 0 && (has_room || line.is_held(now)) {
                let price = if now < 0 { line.proceeds } else { line.outlay };
                line.at_least(now + step.min(plan.cash / price.max(1)))
            } else {
                return None;
            };
            if lots == now || line.spending(lots) - line.spending(now) > plan.cash {
                return None;
            }
            let score = self.problem.score_with(plan, stock, lots);
            (score < to_beat).then_some((lots, score))
        })
    }

    /// The lots by which one stock's order would best change, if nothing limited it. It stops at no
    /// order, where the cost changes sides.
    fn ideal_step(&self, plan: &Plan, stock: usize) -> i64 {
        let line = &self.problem.lines[stock];
        let now = plan.lots[stock];
        let pull = -plan.gradient[stock];
        let friction = self.problem.cost * plan.tracking_error();
        let net_pull = match now.signum() {
            0 => pull - pull.clamp(-friction, friction),
            side => pull - side as f64 * friction,
        };
        let lots = net_pull * line.lot_weight / line.lot_variance;
        let step = (lots + 0.5_f64.copysign(lots)).clamp(-1e15, 1e15) as i64;
        if now.signum() * (now + step).signum() < 0 { -now } else { step }
    }
}
