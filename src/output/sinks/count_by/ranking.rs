//! Puts counts in order: by their step of time if they have one, then the largest first, then by their
//! bytes. For n counts that takes O(n log n), or O(n) for a few of the largest without steps.

use std::cmp::Reverse;
use std::ops::Range;

use anyhow::Result;

use crate::field::Tally;
use crate::output::sinks::histogram::StepCounts;
use crate::sys::TryGrow;
use crate::time::{Nanos, TimeStep, TimeZone};

/// What `--histogram` adds to `--count-by`.
pub struct CountSteps {
    /// `None` if it is to be chosen when all times are known.
    pub step: Option<TimeStep>,
    pub zone: TimeZone,
}

/// One row of the output.
pub struct Ranked<'a> {
    pub step: Option<RankedStep<'a>>,
    pub count: u64,
    /// The sum of all counts in the same step, printed or not.
    pub total: u64,
    pub values: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct RankedStep<'a> {
    pub start: Nanos,
    pub length: TimeStep,
    pub zone: &'a TimeZone,
}

impl CountSteps {
    /// The stretch of time within which units are counted together.
    pub(super) fn counted_step(&self, time: Nanos) -> Range<Nanos> {
        self.step.unwrap_or(TimeStep::SECOND).around(time, &self.zone)
    }

    pub(super) fn key<'a>(start: Nanos, values: &[u8], key: &'a mut Vec<u8>) -> &'a [u8] {
        key.clear();
        key.extend_from_slice(&start.to_ne_bytes());
        key.extend_from_slice(values);
        key
    }

    fn split(key: &[u8]) -> (Nanos, &[u8]) {
        key.split_first_chunk()
            .map_or((0, key), |(start, values)| (Nanos::from_ne_bytes(*start), values))
    }

    /// The step, and the counts in such steps.
    fn regroup(&self, counted: Tally) -> Result<(TimeStep, Tally)> {
        if let Some(step) = self.step {
            return Ok((step, counted));
        }
        let mut in_all = StepCounts::new(None, &self.zone);
        counted.iter().for_each(|(key, count)| in_all.add(Self::split(key).0, count));
        let (step, _) = in_all.rows()?;
        let (mut regrouped, mut buffer) = (Tally::default(), Vec::new());
        for (key, count) in counted.iter() {
            let (time, values) = Self::split(key);
            regrouped
                .add(Self::key(step.around(time, &self.zone).start, values, &mut buffer), count)?;
        }
        Ok((step, regrouped))
    }
}

/// Gives `print` the `top` rows of each step, in batches.
pub fn rank(
    counted: Tally,
    steps: Option<&CountSteps>,
    top: usize,
    mut print: impl FnMut(&[Ranked]),
) -> Result<()> {
    /// A terminal's columns line up within a batch.
    const BATCH: usize = 10_000;
    let (step, counted) = match steps {
        Some(steps) => steps.regroup(counted).map(|(step, it)| (Some((step, &steps.zone)), it))?,
        None => (None, counted),
    };
    let mut rows = Vec::new();
    rows.try_grow_exact(counted.len()).map_err(|_| counted.out_of_memory())?;
    rows.extend(counted.iter().map(|(key, count)| {
        let (start, values) = if step.is_some() { CountSteps::split(key) } else { (0, key) };
        (start, Reverse(count), values)
    }));
    rows.sort_unstable_by_key(|row| row.0);
    let mut batch = Vec::new();
    for rows in rows.chunk_by_mut(|one, other| one.0 == other.0) {
        let (total, kept) = (rows.iter().map(|row| row.1.0).sum(), top.min(rows.len()));
        if kept < rows.len() {
            rows.select_nth_unstable(kept);
        }
        rows[..kept].sort_unstable();
        for &(start, Reverse(count), values) in &rows[..kept] {
            let step = step.map(|(length, zone)| RankedStep { start, length, zone });
            batch.push(Ranked { step, count, total, values });
            if batch.len() == BATCH {
                print(&std::mem::take(&mut batch));
            }
        }
    }
    print(&batch);
    Ok(())
}
