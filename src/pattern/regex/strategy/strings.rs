//! Looks for strings of which every match holds one, and verifies outward from each: backward as
//! far as the text could belong to a match, and from there forward with the DFA.

use super::interface::{Candidates, Strategy};
use super::sample::Sample;
use crate::engine::{Engine, Needles, Scanner};
use crate::lines::LineEnds;
use crate::pattern::regex::automaton::Haystack;
use crate::pattern::requirement::{Lead, Requirement};
use crate::simd::Width;

/// In cycles: finding one occurrence, and all that is then spent on a typical one.
const OCCURRENCE_COST: usize = 50;
const CANDIDATE_COST: f64 = 150.0;
/// What each further string adds to the cycles for a byte, by blunting the filter.
const STRING_COST: f64 = 0.004;

/// Strings that satisfy a requirement, and the cycles for a byte that they are expected to cost.
#[derive(Clone, Default)]
pub struct Choice {
    strings: Vec<Vec<u8>>,
    lead: Lead,
    pub cost: f64,
}

impl Choice {
    /// The cheapest on `sample`. O(size of the requirement) look-ups.
    pub fn new(requirement: &Requirement, sample: &Sample) -> Option<Self> {
        match requirement {
            Requirement::Nothing => None,
            Requirement::OneOf(strings, lead, _) => Some(Self {
                cost: cost(strings, lead, sample),
                strings: strings.clone(),
                lead: *lead,
            }),
            Requirement::All(parts) => {
                let choices = parts.iter().filter_map(|part| Self::new(part, sample));
                choices.min_by(|a, b| a.cost.total_cmp(&b.cost))
            }
            Requirement::Any(parts) => parts.iter().try_fold(Self::default(), |mut all, part| {
                let part = Self::new(part, sample)?;
                all.strings.extend(part.strings);
                Some(Self { lead: all.lead.or(part.lead), cost: all.cost + part.cost, ..all })
            }),
        }
    }

    /// Whether `self` would save enough on `sample` to repay compiling it in place of `old`.
    pub fn improves_on(&self, old: &Self, sample: &Sample) -> bool {
        let cost = |choice: &Self| cost(&choice.strings, &choice.lead, sample);
        cost(self) < 0.75 * cost(old)
    }
}

fn cost(strings: &[Vec<u8>], lead: &Lead, sample: &Sample) -> f64 {
    let candidate_cost = CANDIDATE_COST + 4.0 * lead.max_len.min(32) as f64;
    strings.iter().map(|string| STRING_COST + candidate_cost * sample.rate(string)).sum()
}

pub struct RequiredStrings {
    pub choice: Choice,
    scanner: Box<dyn Scanner>,
    max_len: usize,
    /// The bytes that can stand between a match's start and its string.
    may_lead: [bool; 256],
    /// The filter's cycles for 64 bytes.
    filter_cost: usize,
    read_to: usize,
    /// The last start that the latest occurrence allows, and where that occurrence ends.
    latest: Option<(usize, usize)>,
    work: usize,
}

impl RequiredStrings {
    pub fn new(
        choice: Choice,
        ignore_case: bool,
        ends: LineEnds,
        width: Option<Width>,
    ) -> Option<Self> {
        let needles = Needles::new(choice.strings.iter().map(Vec::as_slice), ignore_case);
        let filter_cost = match (width, needles.len()) {
            (None, _) => 256,
            (_, ..=1) => 4,
            (_, 2..=16) => 12,
            (_, 17..=64) => 24,
            _ => 64,
        };
        Some(Self {
            scanner: Engine::Auto.scanner(&needles, width).ok()?,
            max_len: needles.max_len(),
            may_lead: std::array::from_fn(|it| {
                choice.lead.may_hold(it as u8) && !ends.contains(it as u8)
            }),
            choice,
            filter_cost,
            read_to: 0,
            latest: None,
            work: 0,
        })
    }

    /// Moves to the next occurrence that starts at or after `from`, or near it.
    #[inline]
    fn read_on(&mut self, haystack: &Haystack, from: usize) -> Option<(usize, usize)> {
        if self.read_to <= from {
            self.scanner.reset();
            self.read_to = from;
        }
        let (text, before) = (&haystack.bytes[haystack.start..haystack.end], self.read_to);
        let end =
            self.scanner.next_end(text, before - haystack.start).map(|end| haystack.start + end);
        self.read_to = end.unwrap_or(haystack.end);
        self.work += OCCURRENCE_COST + (self.read_to - before) * self.filter_cost / 64;
        let end = end?;
        Some((end - self.scanner.ending(self.scanner.ending_count() - 1).len, end))
    }
}

impl Strategy for RequiredStrings {
    fn begin(&mut self) {
        self.scanner.reset();
        self.scanner.begin_chunk();
        (self.read_to, self.latest) = (0, None);
    }

    #[inline]
    fn next(&mut self, haystack: &Haystack, from: usize) -> Option<Candidates> {
        let (last_start, end) = loop {
            match self.latest {
                Some(latest) if latest.0 >= from => break latest,
                _ => self.latest = Some(self.read_on(haystack, from)?),
            }
        };
        // No occurrence that is yet to come starts before this, so their matches are covered too.
        let occurrence = end.saturating_sub(self.max_len).max(from);
        let floor = occurrence.saturating_sub(self.choice.lead.max_len).max(from);
        let before = haystack.bytes[floor..occurrence].iter().rev();
        let lead = before.take_while(|&&byte| self.may_lead[usize::from(byte)]).count();
        self.work += lead;
        Some(Candidates { starts: occurrence - lead..last_start + 1, is_certain: false })
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn describe(&self) -> String {
        let quoted = |string: &Vec<u8>| format!("{:?}", String::from_utf8_lossy(string));
        match &self.choice.strings[..] {
            few @ ([_] | [_, _] | [_, _, _]) => {
                format!("strings {}", few.iter().map(quoted).collect::<Vec<_>>().join(" "))
            }
            many => format!("{} strings", many.len()),
        }
    }
}
