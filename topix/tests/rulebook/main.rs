//! The rulebook, rule by rule, on markets small enough to work out by hand.
//!
//! The events and true-ups that all JPX indices share are tested in `topix-hd40`, whose rulebook
//! states them.

mod calculation;
mod membership;
mod periodic;
mod sample;
mod sketch;
mod transition;
