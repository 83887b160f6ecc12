//! Small value types, each with a checked constructor.

mod amount;
mod code;
pub(crate) mod exact;
mod level;
mod price;
mod ratio;
mod rounding;
mod shares;

pub use amount::parse_yen;
pub use code::Code;
pub use level::Level;
pub use price::{Price, TradedValue};
pub use ratio::Ratio;
pub use rounding::{from_float, round, settle, truncate};
pub use shares::Shares;
pub(crate) use shares::{FixedShares, ShareColumn, ValueSum};
