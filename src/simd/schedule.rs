//! When to try the ways of searching on the text at hand. Everything that chooses by trial goes by
//! this schedule.

/// After each trial, the next waits for this many times the text so far.
const GROWTH: usize = 15;

/// A trial takes time, so a short text goes without one. Text changes character, so trials recur,
/// at growing intervals.
#[derive(Clone, Copy, Debug)]
pub struct TrialSchedule {
    /// The bytes searched so far, and the totals at the last trial and when the next is due.
    searched: usize,
    tried_at: usize,
    due_at: usize,
    longest_interval: usize,
}

impl TrialSchedule {
    /// The first trial is due after `first` bytes. The dearer a trial, the longer both should be.
    pub const fn new(first: usize, longest_interval: usize) -> Self {
        Self { searched: 0, tried_at: 0, due_at: first, longest_interval }
    }

    #[inline]
    pub fn count(&mut self, bytes: usize) {
        self.searched = self.searched.saturating_add(bytes);
    }

    #[inline]
    pub fn searched(&self) -> usize {
        self.searched
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.searched >= self.due_at
    }

    /// Notes that a trial has been made. Returns the bytes searched since the one before.
    pub fn note_trial(&mut self) -> usize {
        let interval = self.searched.max(self.due_at).saturating_mul(GROWTH);
        self.due_at = self.searched.saturating_add(interval.min(self.longest_interval));
        self.searched - std::mem::replace(&mut self.tried_at, self.searched)
    }
}

#[cfg(feature = "search")]
impl TrialSchedule {
    /// No trial is ever due.
    pub const NEVER: Self = Self::new(usize::MAX, usize::MAX);

    pub fn bytes_until_due(&self) -> usize {
        self.due_at.saturating_sub(self.searched)
    }

    /// For when the last choice has turned out badly.
    pub fn make_due(&mut self) {
        self.due_at = self.searched;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_intervals_grow_up_to_the_longest() {
        let (mut schedule, mut intervals) = (TrialSchedule::new(2, 1000), Vec::new());
        for _ in 0..3000 {
            schedule.count(1);
            intervals.extend(schedule.is_due().then(|| schedule.note_trial()));
        }
        assert_eq!(intervals, [2, 30, 480, 1000, 1000]);
    }
}
