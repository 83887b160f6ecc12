//! The steps that selections have in common.
//!
//! A [`Schedule`] gives the reviews' dates. At each review a [`Shortlist`] starts with the universe.
//! Screens take stocks off it, the rest are ranked, and a [`Buffer`] gives out the places. The picks
//! then get their factors, which [`Caps`] limit. Each stock gets its reason once, from the step that
//! decides it. The steps heed `overrides`.
//!
//! ```
//! use index_core::steps::{Buffer, Shortlist};
//! use index_core::{Basket, Decimal, Selection, Step, View, date};
//!
//! let market = market_data::from_text(&[
//!     ("prices", "date,code,close\n2025-05-30,1001,300\n2025-05-30,1002,200\n2025-05-30,1003,100"),
//!     ("memberships", "index,code,from\nall,1001,2025-05-30\nall,1002,2025-05-30\nall,1003,2025-05-30"),
//!     ("overrides", "date,index,code,action\n2025-05-30,dearest,1001,bar"),
//! ])?;
//! let view = market.view(date(2025, 5, 30));
//! let incumbents = Basket::new();
//!
//! // The dearest stock that is not barred.
//! let outside = |list: String| Step::outside("1", &list);
//! let mut list = Shortlist::of_universe(&view, "dearest", "all", &incumbents, outside)?;
//! list.require(View::price, Step::without_data("1"));
//! list.measure(|stock, price: &mut Option<Decimal>| *price = view.price(stock));
//! list.rank_by(|price| *price);
//! list.choose(Buffer::none(1), &incumbents, |place, rank| place.step("2", rank));
//! let basket = list.basket(|_, _| Some(Decimal::ONE));
//! assert_eq!(basket.keys().next().unwrap().to_string(), "1002");
//!
//! let mut selection = Selection::default();
//! list.record(&mut selection, &basket, |_, reason, _| reason);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buffer;
mod caps;
mod schedule;
mod shortlist;

pub use buffer::{Buffer, Place};
pub use caps::{Caps, UnmetCap};
pub use schedule::Schedule;
pub use shortlist::{Candidate, Cut, Shortlist};
