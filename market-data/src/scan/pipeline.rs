//! Work on every core whose results arrive in order.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Runs `work` on every core over the items of `next`, and gives the results to `finish` in the
/// items' order, until it returns `false`. An item keeps one `state` throughout, and there are only
/// a few of those, so memory does not grow with the input.
pub(super) fn in_order<State: Send, Item: Send, Output: Send>(
    state: impl Fn() -> State,
    mut next: impl FnMut(&mut State) -> Option<Item> + Send,
    work: impl Fn(&mut State, Item) -> Output + Sync,
    mut finish: impl FnMut(&mut State, Output) -> bool + Send,
) {
    // The spare slots let a core go on while the result before its own is still being worked on.
    let count = rayon::current_num_threads() * 2;
    let slots: Vec<_> =
        (0..count).map(|_| Mutex::new(Slot { state: state(), item: None, output: None })).collect();
    schedule(
        count,
        &mut |slot| {
            let Slot { state, item, .. } = &mut *lock(&slots[slot]);
            *item = next(state);
            item.is_some()
        },
        &|slot| {
            let Slot { state, item, output } = &mut *lock(&slots[slot]);
            *output = item.take().map(|item| work(state, item));
        },
        &mut |slot| {
            let Slot { state, output, .. } = &mut *lock(&slots[slot]);
            output.take().is_some_and(|output| finish(state, output))
        },
    );
}

/// One item on its way through `next`, `work` and `finish`.
struct Slot<State, Item, Output> {
    state: State,
    item: Option<Item>,
    output: Option<Output>,
}

type Stage<'a> = &'a mut (dyn FnMut(usize) -> bool + Send);

/// [`in_order`] on numbered slots. It is not generic, so it is compiled once.
fn schedule(slots: usize, next: Stage, work: &(dyn Fn(usize) + Sync), finish: Stage) {
    let inner =
        QueueState { free: (0..slots).collect(), done: BTreeMap::new(), turn: 0, stopped: false };
    let queue = Queue { inner: Mutex::new(inner), freed: Condvar::new() };
    let source = Mutex::new((0, next));
    let sink = Mutex::new(finish);
    let worker = || {
        let _stop = StopOnPanic(&queue);
        while let Some(slot) = queue.free_slot() {
            let mut source = lock(&source);
            let (next_turn, next) = &mut *source;
            if !next(slot) {
                return queue.release(slot);
            }
            let turn = *next_turn;
            *next_turn += 1;
            drop(source);
            work(slot);
            lock(&queue.inner).done.insert(turn, slot);
            // Whoever finds the next result finishes it, and any that have piled up behind it.
            while let Some(slot) = queue.next_done() {
                let go_on = lock(&sink)(slot);
                let mut inner = lock(&queue.inner);
                inner.turn += 1;
                inner.stopped |= !go_on;
                drop(inner);
                queue.release(slot);
            }
        }
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads() {
            scope.spawn(|_| worker());
        }
        worker();
    });
}

struct Queue {
    inner: Mutex<QueueState>,
    freed: Condvar,
}

struct QueueState {
    free: Vec<usize>,
    done: BTreeMap<u64, usize>,
    /// The item that is to be finished next.
    turn: u64,
    stopped: bool,
}

impl Queue {
    fn free_slot(&self) -> Option<usize> {
        let waited = self
            .freed
            .wait_while(lock(&self.inner), |inner| inner.free.is_empty() && !inner.stopped);
        let mut inner = waited.unwrap_or_else(PoisonError::into_inner);
        if inner.stopped { None } else { inner.free.pop() }
    }

    fn next_done(&self) -> Option<usize> {
        let inner = &mut *lock(&self.inner);
        if inner.stopped { None } else { inner.done.remove(&inner.turn) }
    }

    fn release(&self, slot: usize) {
        lock(&self.inner).free.push(slot);
        self.freed.notify_all();
    }
}

/// Wakes the cores that would otherwise wait for ever on one that has panicked.
struct StopOnPanic<'a>(&'a Queue);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.inner).stopped = true;
            self.0.freed.notify_all();
        }
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
