//! The rulebook, rule by rule, on markets small enough to work out by hand.

mod dividends;
mod events;
mod preview;
mod sample;
mod selection;
mod sketch;
mod weights;
