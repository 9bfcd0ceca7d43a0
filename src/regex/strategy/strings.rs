//! Looks for strings of which every match holds one, and verifies outward from each: backward as
//! far as the text could belong to a match, and from there forward with the DFA.

use std::ops::Range;

use super::interface::{CandidateStarts, Strategy};
use super::sample::Sample;
use crate::engine::Needles;
use crate::frame::LineEnds;
use crate::matcher::{Lead, Requirement};
use crate::regex::automaton::Haystack;
use crate::simd::{Filter, Width};

/// In cycles: finding one occurrence, finding its line's start, and all that is then spent on a typical one.
const OCCURRENCE_COST: usize = 30;
const LINE_START_COST: usize = 30;
const CANDIDATE_COST: f64 = 120.0;
/// What each further string adds to the cycles for a byte, by blunting the filter.
const STRING_COST: f64 = 0.004;

/// Strings that satisfy a requirement, and the cycles for a byte that they are expected to cost.
#[derive(Clone, Default)]
pub struct StringChoice {
    strings: Vec<Vec<u8>>,
    lead: Lead,
    pub cost: f64,
}

impl StringChoice {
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

    pub fn len(&self) -> usize {
        self.strings.len()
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

/// The first bytes of the only string. The filter compares fewer, and the DFA is slower at it.
#[derive(Clone, Copy, Default)]
struct StringHead {
    bytes: u128,
    compared_bits: u128,
}

impl StringHead {
    fn new(string: &[u8], ignore_case: bool) -> Self {
        let padded = |byte_of: &dyn Fn(u8) -> u8| {
            u128::from_le_bytes(std::array::from_fn(|at| {
                string.get(at).map_or(0, |&it| byte_of(it))
            }))
        };
        let compared =
            |byte: u8| if ignore_case && byte.is_ascii_alphabetic() { !0x20 } else { !0 };
        Self { bytes: padded(&|byte| byte), compared_bits: padded(&compared) }
    }

    #[inline]
    fn may_start(self, text: &[u8]) -> bool {
        let differs =
            |bytes: &[u8; 16]| (u128::from_le_bytes(*bytes) ^ self.bytes) & self.compared_bits != 0;
        !text.first_chunk().is_some_and(differs)
    }
}

pub struct RequiredStrings {
    pub choice: StringChoice,
    filter: Filter,
    head: StringHead,
    /// The bytes that can stand between a match's start and its string.
    may_lead: [bool; 256],
    /// Whether those are nearly all bytes, as after `.*`, and any number of them.
    leads_from_line_start: bool,
    /// The filter's cycles for 64 bytes.
    filter_cost: usize,
    work: usize,
}

impl RequiredStrings {
    pub fn new(
        choice: StringChoice,
        ignore_case: bool,
        ends: LineEnds,
        width: Option<Width>,
    ) -> Self {
        let needles = Needles::new(choice.strings.iter().map(Vec::as_slice), ignore_case);
        let strings: Vec<&[u8]> = needles.iter().collect();
        let filter_cost = match (width, strings.len()) {
            (None, _) => 64,
            (_, ..=1) => 4,
            (_, 2..=16) => 12,
            (_, 17..=64) => 24,
            _ => 48,
        };
        Self {
            filter: Filter::new(width.unwrap_or(Width::PORTABLE), &strings, ignore_case),
            head: if let [only] = strings[..] {
                StringHead::new(only, ignore_case)
            } else {
                StringHead::default()
            },
            may_lead: std::array::from_fn(|it| {
                choice.lead.may_hold(it as u8) && !ends.contains(it as u8)
            }),
            leads_from_line_start: choice.lead.max_len == usize::MAX
                && (0..=u8::MAX).all(|it| choice.lead.may_hold(it) || matches!(it, b'\n' | b'\r'))
                && ends != LineEnds::None,
            choice,
            filter_cost,
            work: 0,
        }
    }

    /// The next positions at which a string may start. They are several where the filter rests.
    #[inline]
    fn occurrences(&mut self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let mut at = self.filter.next_candidate(text, from);
        while at >= self.filter.resting_until() && !self.head.may_start(&text[at..]) {
            at = self.filter.next_candidate(text, at + 1);
            self.work += OCCURRENCE_COST;
        }
        self.work += OCCURRENCE_COST + (at - from) * self.filter_cost / 64;
        (at < text.len()).then(|| at..self.filter.resting_until().max(at + 1))
    }
}

impl Strategy for RequiredStrings {
    fn begin(&mut self) {
        self.filter.begin_chunk();
    }

    #[inline]
    fn next(&mut self, haystack: &Haystack, from: usize) -> Option<CandidateStarts> {
        let Range { start, end } = self.occurrences(&haystack.bytes[..haystack.end], from)?;
        let floor = start.saturating_sub(self.choice.lead.max_len).max(from);
        let lead = if self.leads_from_line_start {
            self.work += LINE_START_COST;
            start - haystack.ends.line_start(haystack.bytes, floor, start)
        } else {
            let before = haystack.bytes[floor..start].iter().rev();
            let lead = before.take_while(|&&byte| self.may_lead[usize::from(byte)]).count();
            self.work += lead;
            lead
        };
        Some(CandidateStarts { starts: start - lead..end, is_certain: false })
    }

    fn nul_free(&self) -> Range<usize> {
        self.filter.nul_free()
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
