//! A close that traded sits on one of Tokyo's ticks. One that does not was adjusted.

use super::Trade;

/// How far a 32-bit float can be from the price that it stands for.
const FLOAT_NOISE: f64 = 5e-6;
/// Closes are adjusted if at least one in this many is off its tick. Fewer are slips.
const TELLING: usize = 5;

/// The finest ticks that any stock has had: ¥0.1 up to ¥1,000, and ¥0.5 up to ¥5,000. Above that,
/// any whole yen passes.
pub(in crate::import) fn is_on_tick(close: f64) -> bool {
    let tick = match close {
        ..=1_000.0 => 0.1,
        ..=5_000.0 => 0.5,
        _ => 1.0,
    };
    (close - (close / tick).round() * tick).abs() <= close * FLOAT_NOISE
}

/// The last close that shows a series to be adjusted. An adjustment reaches back, so all the
/// earlier ones are adjusted too, even those that happen to sit on a tick.
pub(in crate::import) fn last_adjusted(trades: &[Trade]) -> Option<Trade> {
    let mut off_tick = 0;
    let mut last = None;
    for (at, trade) in trades.iter().enumerate().filter(|(_, trade)| !is_on_tick(trade.close)) {
        off_tick += 1;
        if off_tick * TELLING > at {
            last = Some(*trade);
        }
    }
    last
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_widen_with_the_price() {
        for close in [0.1, 999.9, 812.400024, 2440.5, 10_385.0] {
            assert!(is_on_tick(close), "{close}");
        }
        for close in [961.2345, 1000.3, 5000.5] {
            assert!(!is_on_tick(close), "{close}");
        }
    }
}
