//! The rulebook, rule by rule, on markets small enough to work out on paper.

mod eligibility;
mod maintenance;
mod rules;
mod sample;
mod scenario;
mod scores;
mod selection;
