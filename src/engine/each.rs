//! Runs a single-string engine once for each of several strings, and merges what they find.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::needles::Needle;
use super::{Ending, Needles, Scanner};

/// The scanners run ahead to their next ends and are never set back within a chunk, which would
/// make a rare string's scanner read the same text again and again.
#[derive(Default)]
struct Each {
    scanners: Vec<Box<dyn Scanner>>,
    /// Each scanner's next end in this chunk and its index, nearest first.
    ahead: BinaryHeap<Reverse<(usize, usize)>>,
    started: bool,
    /// The bytes read since `reset`. An occurrence longer than that began too early.
    read: usize,
    endings: Vec<Ending>,
}

pub(super) fn scanner(
    needles: &Needles,
    single: impl Fn(Needle) -> Box<dyn Scanner>,
) -> Box<dyn Scanner> {
    match <[_; 1]>::try_from(needles.singles().map(single).collect::<Vec<_>>()) {
        Ok([only]) => only,
        Err(scanners) => Box::new(Each { scanners, ..Each::default() }),
    }
}

impl Each {
    fn advance(&mut self, index: usize, chunk: &[u8], at: usize) {
        if let Some(end) = self.scanners[index].next_end(chunk, at) {
            self.ahead.push(Reverse((end, index)));
        }
    }
}

impl Scanner for Each {
    fn begin_chunk(&mut self) {
        for scanner in &mut self.scanners {
            if self.read == 0 {
                scanner.reset();
            }
            scanner.begin_chunk();
        }
        self.ahead.clear();
        self.started = false;
    }

    fn next_end(&mut self, chunk: &[u8], at: usize) -> Option<usize> {
        if !std::mem::replace(&mut self.started, true) {
            (0..self.scanners.len()).for_each(|index| self.advance(index, chunk, at));
        }
        self.endings.clear();
        while let Some(Reverse((end, index))) = self.ahead.pop() {
            let ending = self.scanners[index].ending(0);
            let read = self.read.saturating_add(end.saturating_sub(at));
            if end > at && ending.len <= read {
                self.endings.push(ending);
            }
            self.advance(index, chunk, end);
            let more_here = self.ahead.peek().is_some_and(|next| next.0.0 == end);
            if !more_here && !self.endings.is_empty() {
                self.endings.sort_unstable_by_key(|ending| Reverse(ending.len));
                self.read = read;
                return Some(end);
            }
        }
        self.read = self.read.saturating_add(chunk.len() - at);
        None
    }

    fn ending_count(&self) -> usize {
        self.endings.len()
    }

    fn ending(&self, nth: usize) -> Ending {
        self.endings[nth]
    }

    fn reset(&mut self) {
        self.read = 0;
    }

    fn fork(&self) -> Box<dyn Scanner> {
        Box::new(Self {
            scanners: self.scanners.iter().map(|scanner| scanner.fork()).collect(),
            ahead: self.ahead.clone(),
            endings: self.endings.clone(),
            ..*self
        })
    }
}
