//! One pass over one text: gives its examined chunks to the reporter, and hands the output on.

use std::collections::HashMap;
use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::hint::Evidence;
use super::select::{LineSelector, Stop};
use crate::input::{self, Portion, Source};
use crate::output::{Out, OutputBuffer, Printer};
use crate::search::batch::OutputSlot;
use crate::search::parallel::parts::Examined;

pub struct Pass<'a, 's> {
    place: OutputSlot<'a>,
    source: &'a Source<'s>,
    evidence: Option<&'a mut Evidence>,
    searched_to: u64,
    pub reporter: LineSelector<'a>,
    pub stop: Option<Stop>,
    pub failure: Option<io::Error>,
    pub tally: HashMap<usize, u64>,
}

impl<'a, 's> Pass<'a, 's> {
    pub fn new(
        place: OutputSlot<'a>,
        source: &'a Source<'s>,
        printer: Printer<'a>,
        evidence: Option<&'a mut Evidence>,
    ) -> Self {
        let reporter = LineSelector::new(place.run, printer);
        let (searched_to, stop, failure, tally) = Default::default();
        Self { place, source, evidence, searched_to, reporter, stop, failure, tally }
    }

    /// Takes the next chunk, and returns whether to go on.
    pub fn take(
        &mut self,
        portion: &Portion,
        examined: &mut Examined,
        buffer: &mut OutputBuffer,
    ) -> bool {
        let (source, place, run) = (self.source, self.place, self.place.run);
        let chunk = source.chunk(portion);
        let body = chunk.offset(chunk.body.start)..chunk.offset(chunk.body.end);
        self.searched_to = body.end;

        // Bytes of a file that has shrunk are taken back before they can be written.
        let (mut sound, mut shrunk) = (buffer.len(), source.has_shrunk(body.end, false));
        let read_to = body.end.saturating_add(run.needs.framing.margin.unwrap_or(0) as u64);
        let mut pass_on = |buffer: &mut OutputBuffer| {
            shrunk |= buffer.len() > sound && source.has_shrunk(read_to, true);
            if shrunk {
                buffer.truncate(sound);
            }
            if buffer.holds_a_block() || source.is_live || run.config.flush_always {
                place.pass_on(buffer, source.is_live);
            }
            sound = buffer.len();
        };
        let flow = self.reporter.take(&chunk, examined, &mut Out::new(buffer, &mut pass_on));
        pass_on(buffer);

        for &(pattern, count) in &examined.found.tally {
            *self.tally.entry(pattern).or_default() += count;
        }
        if let Some(evidence) = self.evidence.as_mut().filter(|_| self.reporter.stats.lines == 0) {
            evidence.observe(&chunk);
        }
        let looked_back_to = std::mem::replace(&mut self.reporter.looked_back_to, u64::MAX);
        source.done_with(looked_back_to.min(body.start)..body.end);
        if let Some(progress) = run.progress.filter(|_| source.is_mapped()) {
            progress.meter.fetch_add(body.end - body.start, Relaxed);
        }

        self.stop = flow.break_value();
        let unmatched = examined.failure.take().filter(|_| self.stop.is_none());
        let unmatched = unmatched.map(|error| io::Error::other(format!("{error:#}")));
        self.failure = shrunk.then(input::shrunk).or(unmatched);
        self.stop.is_none() && self.failure.is_none() && !run.turns.is_stopped()
    }

    /// Settles why the pass ended.
    pub fn end(&mut self, has_reached_the_end: bool) {
        if has_reached_the_end {
            self.failure = self.source.failure();
        }
        if self.source.has_shrunk(self.searched_to, true) {
            (self.stop, self.failure) = (None, Some(input::shrunk()));
        }
    }
}
