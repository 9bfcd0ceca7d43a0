//! Counts by step of time. If no step was given, it gets longer as the times spread.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use crate::time::{Nanos, TimeStep, TimeZone};

const MAX_STEPS: usize = 100_000;

/// How many rows a histogram has at most if its step is chosen for it.
const SCREEN_ROWS: usize = 24;

/// The steps that are counted in until one is chosen. Each divides the round steps up to the next,
/// and is at most 60 times shorter than that one.
const COUNTING_STEPS: [TimeStep; 4] =
    [TimeStep::SECOND, TimeStep::MINUTE, TimeStep::HOUR, TimeStep::DAY];

/// Adding a time takes constant time if it is in the step of the one before, and otherwise time
/// logarithmic in the number of steps.
pub struct StepCounts<'a> {
    zone: &'a TimeZone,
    step: TimeStep,
    is_step_given: bool,
    /// The counts by the start of their step, without `current`.
    counts: BTreeMap<Nanos, u64>,
    current: (Range<Nanos>, u64),
}

impl<'a> StepCounts<'a> {
    pub fn new(given: Option<TimeStep>, zone: &'a TimeZone) -> Self {
        let (step, is_step_given) = (given.unwrap_or(COUNTING_STEPS[0]), given.is_some());
        Self { zone, step, is_step_given, counts: BTreeMap::new(), current: (0..0, 0) }
    }

    #[inline]
    pub fn add(&mut self, time: Nanos, count: u64) {
        if !self.current.0.contains(&time) {
            self.start_step(time);
        }
        self.current.1 += count;
    }

    fn start_step(&mut self, time: Nanos) {
        self.end_step();
        // So many steps would not fit a screen under any round step shorter than the next.
        if !self.is_step_given
            && self.counts.len() > 60 * SCREEN_ROWS
            && let Some(&longer) = COUNTING_STEPS.iter().find(|&&step| step > self.step)
        {
            self.regroup(longer);
        }
        self.current.0 = self.step.around(time, self.zone);
    }

    fn end_step(&mut self) {
        let (step, count) = std::mem::take(&mut self.current);
        if count > 0 {
            *self.counts.entry(step.start).or_default() += count;
        }
    }

    fn regroup(&mut self, step: TimeStep) {
        self.end_step();
        self.step = step;
        for (start, count) in std::mem::take(&mut self.counts) {
            *self.counts.entry(step.around(start, self.zone).start).or_default() += count;
        }
    }

    pub fn absorb(&mut self, other: &mut Self) {
        other.end_step();
        if other.step > self.step {
            self.regroup(other.step);
        }
        std::mem::take(&mut other.counts).into_iter().for_each(|(at, count)| self.add(at, count));
    }

    /// Fails as soon as the counts alone are too many, which bounds their memory.
    pub fn check_size(&self) -> io::Result<()> {
        if self.counts.len() > MAX_STEPS { Err(too_many_steps()) } else { Ok(()) }
    }

    /// The step, and the start and the count of each one from the first that is not empty to the last.
    pub fn rows(&mut self) -> io::Result<(TimeStep, Vec<(Nanos, u64)>)> {
        self.end_step();
        let (Some((&first, _)), Some((&last, _))) =
            (self.counts.first_key_value(), self.counts.last_key_value())
        else {
            return Ok((self.step, Vec::new()));
        };
        if !self.is_step_given {
            let steps = || TimeStep::round_ones().filter(|&step| step >= self.step);
            let fits = |&step: &TimeStep| self.starts(step, first, last).nth(SCREEN_ROWS).is_none();
            self.regroup(steps().find(fits).or(steps().last()).unwrap_or(self.step));
        }
        let mut rows = self.counts.clone();
        for start in self.starts(self.step, first, last).take(MAX_STEPS + 1) {
            rows.entry(start).or_default();
        }
        if rows.len() > MAX_STEPS {
            Err(too_many_steps())
        } else {
            Ok((self.step, Vec::from_iter(rows)))
        }
    }

    fn starts(&self, step: TimeStep, first: Nanos, last: Nanos) -> impl Iterator<Item = Nanos> {
        let next =
            move |it: &Range<Nanos>| (it.end <= last).then(|| step.around(it.end, self.zone));
        std::iter::successors(Some(step.around(first, self.zone)), next).map(|it| it.start)
    }
}

fn too_many_steps() -> io::Error {
    io::Error::other(
        "--histogram would have more than 100,000 steps; give a longer step, or narrow the times \
         with --since and --until",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_step_is_the_shortest_that_fits_however_the_times_arrive() {
        const SECOND: Nanos = 1_000_000_000;
        let (zone, rng) = (TimeZone::UTC, &mut fastrand::Rng::with_seed(1));
        for seconds in [1, 20, 1400, 1500, 80_000, 2_000_000, 40_000_000] {
            let times: Vec<_> = (0..4000).map(|_| rng.i64(0..seconds * SECOND)).collect();
            let mut parts = [StepCounts::new(None, &zone), StepCounts::new(None, &zone)];
            times.iter().for_each(|&time| parts[usize::from(rng.u8(..9) == 0)].add(time, 1));
            let [mut most, mut few] = parts;
            few.absorb(&mut most);
            let with_step = |step| {
                let mut counts = StepCounts::new(Some(step), &zone);
                times.iter().for_each(|&time| counts.add(time, 1));
                counts.rows().ok().filter(|(_, rows)| rows.len() <= SCREEN_ROWS)
            };
            assert_eq!(few.rows().ok(), TimeStep::round_ones().find_map(with_step), "{seconds}");
        }
    }
}
