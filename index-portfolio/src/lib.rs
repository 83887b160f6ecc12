//! From an index's weights to an account's orders. `docs/rebalance.md` gives the method.
//!
//! ```
//! use index_core::{Decimal, date};
//! use index_portfolio::{Asset, Limits, RiskModel, orders};
//!
//! let market = market_data::sample();
//! let view = market.view(date(2026, 1, 30));
//! let target: Vec<_> = view.members("topix100")[..4].iter().map(|&stock| (stock, 0.25)).collect();
//! let risk = RiskModel::estimate(&view, &target);
//! let assets: Vec<_> =
//!     target.iter().map(|&(stock, _)| Asset::new(view.price(stock).unwrap(), 0)).collect();
//! let bought = orders(&risk, &assets, Decimal::from(100_000_000), &Limits::default())?;
//! assert!(bought.iter().all(|&shares| shares > 0 && shares % 100 == 0));
//! # Ok::<(), index_core::Error>(())
//! ```

mod account;
mod dividends;
mod problem;
mod risk;
mod search;
#[cfg(test)]
mod tests;

pub use account::{Asset, Limits, orders};
pub use dividends::expected_dividends;
pub use risk::RiskModel;
