//! Index files, on markets of a few stocks whose arithmetic is in sight.

mod examples;
mod measures;
mod mistakes;
mod sketch;
mod steps;
