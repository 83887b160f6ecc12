//! The rulebook, rule by rule, on markets small enough to work out on paper.

mod factors;
mod maintenance;
mod returns;
mod rules;
mod sample;
mod scenario;
mod selection;
