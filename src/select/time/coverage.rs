//! What a search has seen of its inputs' times, to explain an answer that is empty or partial.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};

use crate::time::{Nanos, TimeZone, format_time};

/// The times that one thread has come across since it last reported them.
#[derive(Clone, Copy)]
pub struct SeenTimes {
    pub least: Nanos,
    pub greatest: Nanos,
    pub has_one_in_range: bool,
}

impl SeenTimes {
    pub const NONE: Self =
        Self { least: Nanos::MAX, greatest: Nanos::MIN, has_one_in_range: false };

    #[inline(always)]
    pub fn add(&mut self, time: Nanos, is_in_range: bool) {
        (self.least, self.greatest) = (self.least.min(time), self.greatest.max(time));
        self.has_one_in_range |= is_in_range;
    }

    pub fn is_empty(&self) -> bool {
        self.least > self.greatest
    }
}

/// Only some stamps are read: those of each head, the last of each chunk, and those of the hits
/// unless their whole hour is out of range.
pub struct TimeCoverage {
    least: AtomicI64,
    greatest: AtomicI64,
    has_one_in_range: AtomicBool,
    inputs_without_times: AtomicU64,
}

impl TimeCoverage {
    pub fn new() -> Self {
        Self {
            least: Nanos::MAX.into(),
            greatest: Nanos::MIN.into(),
            has_one_in_range: false.into(),
            inputs_without_times: 0.into(),
        }
    }

    pub fn add(&self, seen: SeenTimes) {
        self.least.fetch_min(seen.least, Relaxed);
        self.greatest.fetch_max(seen.greatest, Relaxed);
        self.has_one_in_range.fetch_or(seen.has_one_in_range, Relaxed);
    }

    pub fn count_input_without_times(&self) {
        self.inputs_without_times.fetch_add(1, Relaxed);
    }

    pub fn remarks(&self, has_selected: bool, zone: &TimeZone) -> Vec<String> {
        let (least, greatest) = (self.least.load(Relaxed), self.greatest.load(Relaxed));
        let is_missed = !has_selected && !self.has_one_in_range.load(Relaxed) && least <= greatest;
        let covered = is_missed.then(|| {
            let [first, last] = [least, greatest].map(|time| format_time(time, zone));
            format!("nothing was found in this range of time; the logs run from {first} to {last}")
        });
        let passed_over = match self.inputs_without_times.load(Relaxed) {
            0 => None,
            1 => Some("1 file was left out, since no times were recognised in it".into()),
            count => {
                Some(format!("{count} files were left out, since no times were recognised in them"))
            }
        };
        covered.into_iter().chain(passed_over).collect()
    }
}
