//! The filter of `--where`. It also reads the values that `--fields` and `--count-by` print, and drops
//! the lines of a table that are no rows.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use super::filter::{Filter, FilteredInput, InputFilter};
use super::findings::Findings;
use super::prefetch::NextChunk;
use crate::field::{Prefilter, Question, Reader, Sightings, Surroundings};
use crate::frame::{Chunk, Head};
use crate::matcher::{Fault, Groups, Hits, Matcher, Requirement, Unjudged};
use crate::sink::{Annotations, Matches, Role, StoredUnit, Unit};
use crate::time::{
    LayoutOverrides, Nanos, Stamp, StampReader, TimeBounds, TimeLayout, TimeZone, format_time,
};

/// For `@time`, a filter that reads the times must come before it.
pub struct FieldFilter {
    question: Arc<Question>,
    sightings: Arc<Sightings>,
    overrides: LayoutOverrides,
    /// The zone in which `@time` is written.
    zone: TimeZone,
}

impl FieldFilter {
    pub fn new(question: Arc<Question>, overrides: LayoutOverrides, zone: TimeZone) -> Self {
        Self { sightings: Arc::new(Sightings::new(&question)), question, overrides, zone }
    }
}

impl Filter for FieldFilter {
    fn open(&self, input: &FilteredInput) -> io::Result<Option<Box<dyn InputFilter>>> {
        let reader = Reader::open(&self.question, input.head, self.sightings.clone())
            .map_err(io::Error::other)?;
        let stamps = || TimeLayout::learn(input.head, &self.overrides).reader();
        Ok(Some(Box::new(InputFields {
            header: reader.header().map(|span| self.header(input.head, span)).transpose()?,
            prefilter: None,
            reader,
            question: self.question.clone(),
            sightings: self.sightings.clone(),
            facts: InputFacts {
                name: input.name.into(),
                zone: self.zone.clone(),
                stamps: self.question.names_shape().then(stamps),
                matches: Vec::new(),
            },
        })))
    }

    fn requirement(&self) -> Requirement {
        self.question.requirement()
    }

    fn allows_slices(&self) -> bool {
        true
    }

    fn closing_remarks(&self, has_selected: bool) -> Vec<String> {
        self.sightings.remarks(&self.question, has_selected)
    }
}

impl FieldFilter {
    /// The header at `span`, whose values are the names of the fields.
    fn header(&self, head: &Head, span: Range<usize>) -> io::Result<Arc<StoredUnit>> {
        let text = head.lines();
        let line_number = 1 + memchr::memchr_iter(b'\n', &text.bytes[..span.start]).count() as u64;
        let mut annotations =
            Annotations { value_text: self.question.row_of_names(), ..Annotations::default() };
        annotations.values.push(0..annotations.value_text.len());
        let unit = Unit::new(&text, span.start..text.line_end(span.end), line_number);
        let unit = Unit { annotations: Some((&annotations, 0)), ..unit };
        Ok(Arc::new(Matches::with(&[], |none| StoredUnit::new(Role::Context, &unit, none))?))
    }
}

#[derive(Clone)]
struct InputFields {
    question: Arc<Question>,
    sightings: Arc<Sightings>,
    reader: Reader,
    /// It is made when it is first needed.
    prefilter: Option<Prefilter>,
    header: Option<Arc<StoredUnit>>,
    facts: InputFacts,
}

/// What the fields that start with `@` and the pattern's groups are made of.
#[derive(Clone)]
struct InputFacts {
    name: Arc<[u8]>,
    zone: TimeZone,
    stamps: Option<StampReader>,
    matches: Vec<Groups>,
}

impl InputFilter for InputFields {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Option<usize> {
        let prefilter = self.prefilter.get_or_insert_with(|| self.reader.prefilter());
        Some(prefilter.scan(chunk, self.sightings.sought(&self.question), hits))
    }

    fn narrow(
        &mut self,
        chunk: &Chunk,
        findings: &mut Findings,
        matcher: &mut dyn Matcher,
    ) -> Result<(), Unjudged> {
        let Findings { hits, annotations, faults, .. } = findings;
        let (mut kept, mut next_chunk) = (0, NextChunk::after(chunk, hits.ranges.len()));
        let mut around = UnitFacts {
            input: &mut self.facts,
            chunk,
            matcher,
            unit: 0..0,
            time: None,
            has_matches: false,
        };
        for nth in 0..hits.ranges.len() {
            next_chunk.fetch_some();
            let (unit, rows_start) = (hits.ranges[nth].clone(), annotations.value_text.len());
            (around.unit, around.has_matches) = (unit.clone(), false);
            around.time = annotations.times.get(nth).copied().flatten();
            let verdict =
                self.reader.read(chunk, unit.clone(), &mut around, &mut annotations.value_text);

            match verdict {
                Ok(false) => {}
                Ok(true) => {
                    hits.ranges[kept] = unit;
                    annotations.move_row(nth, kept);
                    if annotations.value_text.len() > rows_start {
                        annotations.values.push(rows_start..annotations.value_text.len());
                    }
                    kept += 1;
                }
                // Only a unit that might have passed is reported, since the others may be skipped.
                Err(cause) if self.reader.may_pass(&chunk.bytes[unit.clone()]) => {
                    let offset = chunk.offset(unit.start);
                    Fault { offset, message: format!("the line at byte {offset}: {cause:#}") }
                        .note(faults);
                }
                Err(_) => {}
            }
        }
        hits.ranges.truncate(kept);
        annotations.truncate(kept);
        Ok(())
    }

    fn note_skipped(&mut self, _: &TimeBounds, _: &[Stamp]) {
        self.sightings.note_skipped();
    }

    fn header(&self) -> Option<&StoredUnit> {
        self.header.as_deref()
    }

    fn fork(&self) -> Box<dyn InputFilter> {
        Box::new(self.clone())
    }
}

struct UnitFacts<'a> {
    input: &'a mut InputFacts,
    chunk: &'a Chunk<'a>,
    matcher: &'a mut dyn Matcher,
    unit: Range<usize>,
    time: Option<Nanos>,
    /// Whether `input.matches` are those of this unit.
    has_matches: bool,
}

impl UnitFacts<'_> {
    /// Empty matches count only in a unit that has no others, and then once.
    fn find_matches(&mut self) -> Result<(), Unjudged> {
        let (text, matches) = (self.chunk.line(self.unit.clone()), &mut self.input.matches);
        // The CR of a CRLF is in no value, even where the pattern can match it.
        let end = self.unit.end - usize::from(text.bytes[self.unit.clone()].ends_with(b"\r"));
        let (mut count, mut is_last_empty) = (0, false);
        self.matcher.start_matches(&text);
        while let Some(found) = self.matcher.next_match(&text)? {
            if found.pattern.is_none() || found.span.is_empty() && count > 0 {
                continue;
            }
            count += usize::from(!is_last_empty);
            is_last_empty = found.span.is_empty();
            matches.resize_with(matches.len().max(count), Groups::new);
            self.matcher.captures(&text, found.span, &mut matches[count - 1])?;
            for span in matches[count - 1].iter_mut().flatten() {
                *span = span.start.min(end)..span.end.min(end);
            }
        }
        matches.truncate(count);
        Ok(())
    }
}

impl Surroundings for UnitFacts<'_> {
    fn file_name(&self) -> &[u8] {
        &self.input.name
    }

    fn append_time(&mut self, text: &mut Vec<u8>) -> bool {
        self.time.map(|time| text.extend(format_time(time, &self.input.zone).bytes())).is_some()
    }

    fn stamp(&mut self, line: &[u8]) -> Option<Range<usize>> {
        Some(self.input.stamps.as_mut()?.read(line)?.span)
    }

    fn matches(&mut self) -> Result<&[Groups]> {
        if !std::mem::replace(&mut self.has_matches, true) {
            self.find_matches().map_err(|unjudged| unjudged.cause)?;
        }
        Ok(&self.input.matches)
    }
}
