//! Work on every core whose results arrive in order.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Runs `work` on every core over the items of `next`, and gives the results to `finish` in the
/// items' order, until it returns `false`. An item keeps one `state` throughout, and there are only
/// a few of those, so memory does not grow with the input.
pub(crate) fn in_order<State: Send, Item, Output: Send>(
    state: impl Fn() -> State,
    next: impl FnMut(&mut State) -> Option<Item> + Send,
    work: impl Fn(&mut State, Item) -> Output + Sync,
    finish: impl FnMut(&mut State, Output) -> bool + Send,
) {
    let cores = rayon::current_num_threads();
    // The spare states let a core go on while the result before its own is still being worked on.
    let free = (0..cores + cores / 2).map(|_| state()).collect();
    let queue = Queue {
        inner: Mutex::new(Inner { free, done: BTreeMap::new(), turn: 0, stopped: false }),
        freed: Condvar::new(),
    };
    let (source, sink) = (Mutex::new((0.., next)), Mutex::new(finish));
    let worker = || {
        let _stop = StopOnPanic(&queue);
        while let Some(mut state) = queue.free_state() {
            let mut source = lock(&source);
            let Some((item, turn)) = source.1(&mut state).zip(source.0.next()) else {
                return queue.release(state);
            };
            drop(source);
            let output = work(&mut state, item);
            lock(&queue.inner).done.insert(turn, (state, output));
            // Whoever finds the next result finishes it, and any that have piled up behind it.
            while let Some((mut state, output)) = queue.next_done() {
                let go_on = lock(&sink)(&mut state, output);
                let mut inner = lock(&queue.inner);
                (inner.turn, inner.stopped) = (inner.turn + 1, inner.stopped || !go_on);
                drop(inner);
                queue.release(state);
            }
        }
    };
    rayon::in_place_scope(|scope| {
        (1..cores).for_each(|_| scope.spawn(|_| worker()));
        worker();
    });
}

struct Queue<State, Output> {
    inner: Mutex<Inner<State, Output>>,
    freed: Condvar,
}

struct Inner<State, Output> {
    free: Vec<State>,
    done: BTreeMap<u64, (State, Output)>,
    /// The item that is to be finished next.
    turn: u64,
    stopped: bool,
}

impl<State, Output> Queue<State, Output> {
    fn free_state(&self) -> Option<State> {
        let waited = self
            .freed
            .wait_while(lock(&self.inner), |inner| inner.free.is_empty() && !inner.stopped);
        let mut inner = waited.unwrap_or_else(PoisonError::into_inner);
        if inner.stopped { None } else { inner.free.pop() }
    }

    fn next_done(&self) -> Option<(State, Output)> {
        let inner = &mut *lock(&self.inner);
        if inner.stopped { None } else { inner.done.remove(&inner.turn) }
    }

    fn release(&self, state: State) {
        lock(&self.inner).free.push(state);
        self.freed.notify_all();
    }
}

/// Wakes the cores that would otherwise wait for ever on one that has panicked.
struct StopOnPanic<'a, State, Output>(&'a Queue<State, Output>);

impl<State, Output> Drop for StopOnPanic<'_, State, Output> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.inner).stopped = true;
            self.0.freed.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
