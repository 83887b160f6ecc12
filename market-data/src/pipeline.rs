//! Work on every core whose results arrive in order.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

/// Runs `work` on every core over the items of `next`, and gives the results to `finish` in the
/// items' order, until it returns `false`. Each core has one `state`, and one item at a time, so
/// memory does not grow with the input.
pub(crate) fn in_order<State, Item, Output>(
    state: impl Fn() -> State + Sync,
    next: impl FnMut(&mut State) -> Option<Item> + Send,
    work: impl Fn(&mut State, Item) -> Output + Sync,
    finish: impl FnMut(&mut State, Output) -> bool + Send,
) {
    let (source, sink) = (Mutex::new((0u64, next)), Mutex::new((0u64, finish)));
    let (turn_changed, stopped) = (Condvar::new(), AtomicBool::new(false));
    let worker = || {
        // Whoever waits for this core's turn must wake if it panics.
        let _guard = StopOnPanic(&stopped, &turn_changed);
        let mut state = state();
        while !stopped.load(Relaxed) {
            let mut source = source.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(item) = source.1(&mut state) else { return };
            let turn = source.0;
            source.0 += 1;
            drop(source);
            let output = work(&mut state, item);
            let sink = sink.lock().unwrap_or_else(PoisonError::into_inner);
            let waited =
                turn_changed.wait_while(sink, |sink| sink.0 != turn && !stopped.load(Relaxed));
            let mut sink = waited.unwrap_or_else(PoisonError::into_inner);
            if !stopped.load(Relaxed) && !sink.1(&mut state, output) {
                stopped.store(true, Relaxed);
            }
            sink.0 += 1;
            turn_changed.notify_all();
        }
    };
    rayon::in_place_scope(|scope| {
        (1..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| worker()));
        worker();
    });
}

struct StopOnPanic<'a>(&'a AtomicBool, &'a Condvar);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
            self.1.notify_all();
        }
    }
}
