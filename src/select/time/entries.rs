//! Finds the time of each hit, which is that of the last line up to it that has a stamp.
//!
//! The search goes back from a hit only as far as the hit before it, so no line is read twice, and
//! most lines without a hit are not read at all.

use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::SystemTime;

use super::coverage::{SeenTimes, TimeCoverage};
use crate::frame::Chunk;
use crate::matcher::{Matcher, Unjudged};
use crate::select::filter::{InputFilter, StartsEntry};
use crate::select::findings::Findings;
use crate::select::prefetch::NextChunk;
use crate::simd::Width;
use crate::sink::Notice;
use crate::time::{
    EntryTime, LayoutOverrides, Nanos, Stamp, StampReader, StampResolver, TimeBounds, TimeLayout,
    TimeRange, UnusableStamp,
};

/// What the threads that search one input share.
pub struct TimedInput {
    pub range: Option<TimeRange>,
    pub overrides: LayoutOverrides,
    pub layout: TimeLayout,
    pub annotates: bool,
    pub spans_lines: bool,
    pub is_named: bool,
    /// Whether it is still being written, so that a missing date goes by the present.
    pub is_live: bool,
    /// Whether it has text, and no time has been found in it so far.
    pub lacks_times: AtomicBool,
    pub coverage: Arc<TimeCoverage>,
}

/// `None` before the first entry.
type OpenEntry = Option<Result<EntryTime, UnusableStamp>>;

pub struct EntryTimes {
    input: Arc<TimedInput>,
    reader: StampReader,
    resolver: StampResolver,
    /// The entry that the text read so far ends in.
    open: OpenEntry,
    times: Vec<Option<Nanos>>,
}

impl EntryTimes {
    pub fn new(input: Arc<TimedInput>, resolver: StampResolver) -> Self {
        Self { reader: input.layout.reader(), input, resolver, open: None, times: Vec::new() }
    }

    #[inline(always)]
    fn entry_started_by(&mut self, line: &[u8]) -> OpenEntry {
        Some(self.resolver.resolve(self.reader.read(line)?.stamp))
    }

    /// The time from which `StampReader::since_hour` counts.
    fn hour(&mut self) -> Option<EntryTime> {
        self.resolver.resolve_hour(self.reader.hour()?)
    }

    /// Drops the lines that are plainly of the reader's hour, without reading their times.
    fn drop_lines_of_hour(&self, chunk: &Chunk, findings: &mut Findings) {
        let hits = findings.hits.ranges.len();
        Width::widest().enable(
            #[inline(always)]
            || {
                let Some(is_of_hour) = self.reader.test_for_hour() else { return };
                let (bytes, mut next_chunk) = (chunk.bytes, NextChunk::after(chunk, hits));
                findings.retain(
                    #[inline(always)]
                    |line, _, _| {
                        next_chunk.fetch_some();
                        !is_of_hour(&bytes[line])
                    },
                );
            },
        );
    }

    /// Moves `open` to the entry of `line`, which follows the `unread` lines.
    #[inline(never)]
    fn enter(&mut self, chunk: &Chunk, unread: Range<usize>, line: &[u8]) {
        match self.entry_started_by(line) {
            None => self.pass_over(chunk, unread),
            entry => self.open = entry,
        }
    }

    /// Moves `open` past `lines`, which end with a terminator or with the chunk.
    #[inline(never)]
    fn pass_over(&mut self, chunk: &Chunk, lines: Range<usize>) {
        let mut next = lines.end;
        while next > lines.start {
            let end = next - usize::from(chunk.layout.ends.contains(chunk.bytes[next - 1]));
            next = chunk.line_start(lines.start, end);
            if let Some(entry) = self.entry_started_by(&chunk.bytes[next..end]) {
                self.open = Some(entry);
                return;
            }
        }
    }
}

impl InputFilter for EntryTimes {
    fn narrow(
        &mut self,
        chunk: &Chunk,
        findings: &mut Findings,
        _: &mut dyn Matcher,
    ) -> Result<(), Unjudged> {
        let TimedInput { range, annotates, is_live, .. } = *self.input;
        if is_live {
            self.resolver.catch_up(SystemTime::now());
        }
        let (mut unread, mut seen, mut failure) = (chunk.body.start, SeenTimes::NONE, None);
        let is_in_range = |time| range.is_none_or(|range| range.contains(time));
        let has_long_units = chunk.has_multiline_units() || self.input.spans_lines;
        self.times.clear();
        let mut hour = self.hour();
        if !has_long_units && range.zip(hour).is_some_and(|(range, hour)| range.misses_hour(hour)) {
            self.drop_lines_of_hour(chunk, findings);
        }
        let mut next_chunk = NextChunk::after(chunk, findings.hits.ranges.len());
        findings.retain(|unit, _, _| {
            next_chunk.fetch_some();
            // A unit of several lines has the time of its first.
            let text = &chunk.bytes[unit.clone()];
            let line =
                if has_long_units { &text[..chunk.layout.ends.line_end(text, 0)] } else { text };
            let before = std::mem::replace(&mut unread, unit.start + line.len() + 1)..unit.start;
            let mut judge = |time: EntryTime| {
                seen.add(time.earlier, is_in_range(time));
                (Some(time.earlier), is_in_range(time))
            };
            let (time, passes) = match (hour, self.reader.since_hour(line)) {
                (Some(hour), Some(since_hour)) => {
                    self.open = Some(Ok(hour.shifted(since_hour)));
                    judge(hour.shifted(since_hour))
                }
                _ => {
                    self.enter(chunk, before, line);
                    hour = self.hour();
                    match self.open {
                        Some(Ok(time)) => judge(time),
                        Some(Err(why)) => {
                            failure.get_or_insert((unit.start, why));
                            (None, false)
                        }
                        None => (None, range.is_none()),
                    }
                }
            };
            if passes && annotates {
                self.times.push(time);
            }
            passes
        });
        if annotates {
            std::mem::swap(&mut findings.annotations.times, &mut self.times);
        }
        self.pass_over(chunk, unread..chunk.body.end);
        if let Some(Ok(time)) = self.open {
            seen.add(time.earlier, is_in_range(time));
        }
        if !seen.is_empty() {
            self.input.lacks_times.store(false, Relaxed);
            self.input.coverage.add(seen);
        }
        failure.map_or(Ok(()), |(line_start, why)| Err(Unjudged { line_start, cause: why.into() }))
    }

    fn starts_entry(&self) -> Option<StartsEntry> {
        let mut reader = self.reader.clone();
        Some(Box::new(move |line| reader.read(line).is_some()))
    }

    fn begin_part(&mut self, entry_line: Option<&[u8]>) {
        self.open = entry_line.and_then(|line| self.entry_started_by(line));
    }

    fn note_skipped(&mut self, times: &TimeBounds, some_stamps: &[Stamp]) {
        let mut seen = SeenTimes::NONE;
        let range = self.input.range.unwrap_or(TimeRange::ALL);
        seen.has_one_in_range = times.may_overlap(&range, &self.resolver);
        for time in some_stamps.iter().filter_map(|&stamp| self.resolver.resolve(stamp).ok()) {
            seen.add(time.earlier, false);
        }
        self.input.lacks_times.fetch_and(seen.is_empty(), Relaxed);
        self.input.coverage.add(seen);
    }

    fn finish(&self) -> Option<Notice> {
        let TimedInput { lacks_times, is_named, coverage, overrides, .. } = &*self.input;
        if lacks_times.load(Relaxed) && !is_named {
            coverage.count_input_without_times();
        }
        (lacks_times.load(Relaxed) && *is_named)
            .then(|| Notice::Unsearchable(without_times(overrides)))
    }

    fn fork(&self) -> Box<dyn InputFilter> {
        Box::new(Self::new(Arc::clone(&self.input), self.resolver.clone()))
    }
}

pub fn without_times(overrides: &LayoutOverrides) -> io::Error {
    io::Error::other(match overrides {
        LayoutOverrides { field: Some(name), .. } => {
            format!("no line has a time in the field '{name}', which --time-field names")
        }
        LayoutOverrides { format: Some(_), .. } => {
            "no line has a time that fits --time-format".into()
        }
        _ => {
            "no timestamps were recognised; --time-format or --time-field can describe them".into()
        }
    })
}
