//! Decides whether an input has times, and starts on it.

use std::io;
use std::sync::Arc;

use super::coverage::{SeenTimes, TimeCoverage};
use super::entries::{EntryTimes, TimedInput, without_times};
use crate::select::filter::{Filter, FilteredInput, InputFilter};
use crate::select::time_question::TimeQuestion;
use crate::sink::Needs;
use crate::time::{TimeLayout, UnusableStamp};

pub struct TimeFilter {
    question: TimeQuestion,
    annotates: bool,
    spans_lines: bool,
    coverage: Arc<TimeCoverage>,
}

impl TimeFilter {
    /// Units are given their times if the sink `needs` them. `spans_lines` is whether a match may hold
    /// line ends.
    pub fn new(question: TimeQuestion, needs: Needs, spans_lines: bool) -> Self {
        Self {
            question,
            annotates: needs.times,
            spans_lines,
            coverage: Arc::new(TimeCoverage::new()),
        }
    }
}

impl Filter for TimeFilter {
    fn open(&self, input: &FilteredInput) -> io::Result<Option<Box<dyn InputFilter>>> {
        let TimeQuestion { range, overrides, .. } = &self.question;
        let layout = TimeLayout::learn(input.head, overrides);
        let mut resolver = self.question.resolver(input.modified);

        let (head, mut reader) = (input.head.lines(), layout.reader());
        let (mut seen, mut usable, mut unusable) = (SeenTimes::NONE, 0, Vec::new());
        for found in head.lines_from(0).filter_map(|line| reader.read(&head.bytes[line])) {
            match resolver.resolve(found.stamp) {
                Ok(time) => {
                    seen.add(time.earlier, range.is_none_or(|range| range.contains(time)));
                    usable += 1;
                }
                Err(why @ UnusableStamp::AmbiguousDate) => return Err(io::Error::other(why)),
                Err(why) => unusable.push(why),
            }
        }
        // A log that has just been rotated is empty, and that is no fault.
        let is_blank = input.head.is_whole_text && input.head.bytes.trim_ascii().is_empty();
        let refusal = match unusable.first() {
            Some(&why) if unusable.len() >= usable => Some(io::Error::other(why)),
            _ if usable == 0 && input.head.is_whole_text && !is_blank => {
                Some(without_times(overrides))
            }
            _ => None,
        };
        match refusal {
            Some(error) if input.is_named => return Err(error),
            Some(_) => {
                self.coverage.count_input_without_times();
                return Ok(None);
            }
            None => self.coverage.add(seen),
        }
        let timed = TimedInput {
            range: *range,
            overrides: overrides.clone(),
            layout,
            annotates: self.annotates,
            spans_lines: self.spans_lines,
            is_named: input.is_named,
            is_live: input.modified.is_none(),
            lacks_times: (usable == 0 && !input.head.bytes.trim_ascii().is_empty()).into(),
            coverage: Arc::clone(&self.coverage),
        };
        Ok(Some(Box::new(EntryTimes::new(Arc::new(timed), resolver))))
    }

    fn time_question(&self) -> Option<&TimeQuestion> {
        Some(&self.question)
    }

    fn allows_slices(&self) -> bool {
        true
    }

    fn closing_remarks(&self, has_selected: bool) -> Vec<String> {
        self.coverage.remarks(has_selected, &self.question.user_zone)
    }
}
