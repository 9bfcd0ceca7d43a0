//! Shares a slow iterator among threads: one of them runs it ahead while the others go on working.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::sync::Mutex;

/// Enough to keep threads busy while a large directory is read and sorted.
const MAX_AHEAD: u64 = 32;

pub struct Queue<I: Iterator> {
    /// The iterator, and the number of its next item.
    source: Mutex<(Peekable<I>, u64)>,
    ready: Mutex<VecDeque<Numbered<I::Item>>>,
}

/// An item's number, the item, and whether it is the last.
type Numbered<T> = (u64, T, bool);

impl<I: Iterator> Queue<I> {
    pub fn new(items: I) -> Self {
        Self { source: Mutex::new((items.peekable(), 0)), ready: Mutex::default() }
    }

    pub fn take(&self) -> Option<Numbered<I::Item>> {
        loop {
            let mut ready = self.ready.lock().ok()?;
            let (next, left) = (ready.pop_front(), ready.len() as u64);
            drop(ready);
            match next {
                Some((number, ..)) => {
                    // The lead grows with the work done, so a search that ends early walks little.
                    if left < number.min(MAX_AHEAD)
                        && let Ok(mut source) = self.source.try_lock()
                    {
                        self.refill(&mut source);
                    }
                    return next;
                }
                None => {
                    let mut source = self.source.lock().ok()?;
                    if self.ready.lock().ok()?.is_empty() && !self.refill(&mut source) {
                        return None;
                    }
                }
            }
        }
    }

    /// Returns whether there was anything left to add.
    fn refill(&self, (items, number): &mut (Peekable<I>, u64)) -> bool {
        let mut batch = Vec::new();
        while batch.len() as u64 <= (*number / 8).min(MAX_AHEAD / 8)
            && let Some(item) = items.next()
        {
            batch.push((*number, item, items.peek().is_none()));
            *number += 1;
        }
        !batch.is_empty() && self.ready.lock().map(|mut ready| ready.extend(batch)).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn each_item_is_taken_once_under_its_number() {
        let queue = Queue::new(0..5_000_u64);
        let take_all = || std::iter::from_fn(|| queue.take()).collect::<Vec<_>>();
        let mut taken = thread::scope(|scope| {
            [(); 4].map(|()| scope.spawn(take_all)).map(|taker| taker.join().unwrap()).concat()
        });
        taken.sort_unstable();
        assert_eq!(taken, (0..5_000).map(|n| (n, n, n == 4_999)).collect::<Vec<_>>());
    }
}
