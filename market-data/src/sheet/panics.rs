//! Other crates' decoders may panic on a damaged file. This turns such a panic into an error.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use super::Source;
use crate::Error;

thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread, at this moment, would be caught and returned as an [`Error`].
///
/// The Parquet and Excel decoders panic on some damaged files. Rust prints even a caught panic,
/// and this crate sets no panic hook. A program that wants only the error can set its own:
///
/// ```
/// let usual = std::panic::take_hook();
/// std::panic::set_hook(Box::new(move |panic| {
///     if !market_data::panic_is_caught() {
///         usual(panic);
///     }
/// }));
/// ```
pub fn panic_is_caught() -> bool {
    IS_DECODING.get()
}

/// Runs a decoder on `source`. Its error or its panic becomes an error that names the file.
pub(super) fn guard<T, E: Display>(
    source: &Source,
    decode: impl FnOnce() -> Result<T, E>,
) -> Result<T, Error> {
    IS_DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    match outcome {
        Ok(decoded) => decoded.map_err(|cause| Error::undecodable(source.name(), cause)),
        Err(_) => Err(Error::damaged(source.name())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decoder_s_panic_is_an_error_and_a_hook_can_tell() {
        let source = Source::File("prices.xls".into());
        assert_eq!(guard(&source, || Ok::<_, String>(panic_is_caught())), Ok(true));

        let error = guard::<(), String>(&source, || panic!("out of bounds")).unwrap_err();
        assert!(error.to_string().starts_with("prices.xls cannot be read: it is damaged."));
        assert!(!panic_is_caught());
    }
}
