//! One pass over one text: gives its examined chunks to the reporter, and hands the output on.

use std::collections::HashMap;
use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::hint::Evidence;
use super::outlet::Place;
use super::relay::Examined;
use super::reporter::{Reporter, Stop};
use crate::input::{self, Portion, Source};
use crate::output::{Out, Printer, Transcript};

pub struct Pass<'a, 's> {
    place: Place<'a>,
    source: &'a Source<'s>,
    evidence: Option<&'a mut Evidence>,
    searched_to: u64,
    pub reporter: Reporter<'a>,
    pub stop: Option<Stop>,
    pub failure: Option<io::Error>,
    pub tally: HashMap<usize, u64>,
}

impl<'a, 's> Pass<'a, 's> {
    pub fn new(
        place: Place<'a>,
        source: &'a Source<'s>,
        printer: Printer<'a>,
        evidence: Option<&'a mut Evidence>,
    ) -> Self {
        let reporter = Reporter::new(place.run, printer);
        let (searched_to, stop, failure, tally) = Default::default();
        Self { place, source, evidence, searched_to, reporter, stop, failure, tally }
    }

    /// Takes the next chunk, and returns whether to go on.
    pub fn take(
        &mut self,
        portion: &Portion,
        examined: &mut Examined,
        transcript: &mut Transcript,
    ) -> bool {
        let (source, place, run) = (self.source, self.place, self.place.run);
        let chunk = source.chunk(portion);
        let body = chunk.offset(chunk.body.start)..chunk.offset(chunk.body.end);
        self.searched_to = body.end;

        // Bytes of a file that has shrunk are taken back before they can be written.
        let (mut sound, mut shrunk) = (transcript.len(), source.has_shrunk(body.end, false));
        let read_to = body.end.saturating_add(run.needs.framing.margin.unwrap_or(0) as u64);
        let mut pass_on = |transcript: &mut Transcript| {
            shrunk |= transcript.len() > sound && source.has_shrunk(read_to, true);
            if shrunk {
                transcript.truncate(sound);
            }
            if transcript.holds_a_block() || source.is_live || run.plan.flush_always {
                place.pass_on(transcript, source.is_live);
            }
            sound = transcript.len();
        };
        let flow = self.reporter.take(&chunk, examined, &mut Out::new(transcript, &mut pass_on));
        pass_on(transcript);

        for &(pattern, count) in &examined.found.tally {
            *self.tally.entry(pattern).or_default() += count;
        }
        if let Some(evidence) = self.evidence.as_mut().filter(|_| self.reporter.figures.lines == 0)
        {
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
