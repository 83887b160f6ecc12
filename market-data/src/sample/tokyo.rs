//! Where Tokyo lets a price go: its ticks and its daily limits.

/// The tick for prices up to each bound. These are also prices on the finer ticks of large stocks.
const TICKS: [(f64, f64); 5] =
    [(3_000.0, 1.0), (5_000.0, 5.0), (30_000.0, 10.0), (50_000.0, 50.0), (300_000.0, 100.0)];

/// The tightest daily limit is 14%: ¥700 just under ¥5,000. This leaves room to round to a tick.
const WIDEST_MOVE: f64 = 0.138;

/// The yen price nearest to `price` at which a stock with this `base` price may close.
pub(super) fn closing_price(price: f64, base: f64) -> u64 {
    let price = price.clamp(base * (1.0 - WIDEST_MOVE), base * (1.0 + WIDEST_MOVE));
    let tick = TICKS.iter().find(|(bound, _)| price <= *bound).map_or(1_000.0, |(_, tick)| *tick);
    ((price / tick + 0.5) as u64).max(1) * tick as u64
}
