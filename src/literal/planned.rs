//! Takes a few short strings from their engine where a bypass is quicker: `Dense` while they are
//! frequent, or the strategies of a regular expression for whole words, whole lines and case beyond
//! ASCII. Those need no folded copy of the text, and spend little on each occurrence.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::dense::Dense;
use crate::engine::Engine;
use crate::frame::{Chunk, LineEnds};
use crate::matcher::Boundary;
use crate::matcher::Method;
use crate::matcher::Overlaps;
use crate::matcher::Requirement;
use crate::matcher::union;
use crate::matcher::{Hits, Match, Matcher, Unjudged};
use crate::regex::{self, Plans};
use crate::simd::{Occurrences, TrialSchedule, WORD};

/// Beyond these, an automaton for the strings would cost more to build than it could save.
const MAX_STRINGS: usize = 16;
const MAX_LEN: usize = Occurrences::MAX_LEN;
/// Compiling takes about as long as searching this much. Choosing again costs nothing.
const TRIALS: TrialSchedule = TrialSchedule::new(256 << 10, 256 << 10);

/// In cycles: what an engine spends on a hit, and `Dense` on a word for each byte of the strings.
const HIT_COST: usize = 96;
const PROBE_COST: usize = 3;

struct SharedStrings {
    strings: Vec<Vec<u8>>,
    method: Method,
    plans: Plans,
    /// With a hit in fewer bytes than this, `Dense` is quicker. `None` if the bypass is a regular
    /// expression, which always is.
    dense_gap: Option<usize>,
    compiled: OnceLock<Option<Box<dyn Matcher>>>,
}

pub struct Planned {
    shared: Arc<SharedStrings>,
    by_engine: Box<dyn Matcher>,
    bypass: Option<Box<dyn Matcher>>,
    uses_bypass: bool,
    trials: TrialSchedule,
    /// The hits since the choice was last made.
    hits: usize,
}

/// `by_engine` matches `strings`. It is returned as it is if they do not qualify.
pub fn planned(
    by_engine: Box<dyn Matcher>,
    strings: &[&[u8]],
    method: Method,
    plans: &Plans,
) -> Box<dyn Matcher> {
    let is_short =
        |string: &&[u8]| (1..=MAX_LEN).contains(&string.len()) && str::from_utf8(string).is_ok();
    let qualifies = method.engine == Engine::Auto
        && method.width.is_some()
        && !method.overlapping
        && method.ends != LineEnds::None
        && (1..=MAX_STRINGS).contains(&strings.len())
        && strings.iter().all(is_short);
    if !qualifies {
        return by_engine;
    }
    let bytes = strings.concat();
    let has_other_cases = |byte: &u8| !byte.is_ascii() || b"kKsS".contains(byte);
    let folds = method.rules.ignore_case && bytes.iter().any(has_other_cases);
    let is_plain =
        !folds && method.rules.boundary == Boundary::Anywhere && method.strategy.is_none();
    let dense_gap =
        is_plain.then_some(WORD * HIT_COST / (PROBE_COST * (bytes.len() + strings.len())));
    let strings = strings.iter().map(|string| string.to_vec()).collect();
    let shared = SharedStrings {
        strings,
        method,
        plans: plans.clone(),
        dense_gap,
        compiled: OnceLock::new(),
    };
    Planned::boxed(Arc::new(shared), by_engine)
}

impl SharedStrings {
    fn compile_bypass(&self) -> Option<Box<dyn Matcher>> {
        let strings: Vec<&[u8]> = self.strings.iter().map(Vec::as_slice).collect();
        let Method { rules, ends, width, .. } = self.method;
        if self.dense_gap.is_some() {
            self.plans.note("dense strings".to_owned());
            return Some(Box::new(Dense::new(&strings, rules.ignore_case, ends, width?)));
        }
        let matchers = regex::of_strings(&strings, self.method, &self.plans).ok()?;
        Some(union(matchers, Overlaps::SearchAgain))
    }
}

impl Planned {
    fn boxed(shared: Arc<SharedStrings>, by_engine: Box<dyn Matcher>) -> Box<dyn Matcher> {
        Box::new(Self {
            shared,
            by_engine,
            bypass: None,
            uses_bypass: false,
            trials: TRIALS,
            hits: 0,
        })
    }

    /// Counts a new chunk, and returns the matcher for it.
    fn begin(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        let SharedStrings { method, dense_gap, compiled, .. } = &*self.shared;
        if self.trials.is_due() || method.strategy.is_some() {
            let (hits, searched) = (std::mem::take(&mut self.hits), self.trials.note_trial());
            self.uses_bypass = dense_gap.is_none_or(|gap| hits * gap > searched);
        }
        self.trials.count(chunk.body.len());
        if self.uses_bypass && self.bypass.is_none() {
            let compiled = compiled.get_or_init(|| self.shared.compile_bypass());
            self.bypass = compiled.as_ref().map(|it| it.fork());
        }
        self.matcher_for(chunk)
    }

    /// Only an engine takes a line in pieces.
    #[inline]
    fn matcher_for(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        match &mut self.bypass {
            Some(bypass) if self.uses_bypass && !chunk.is_piece() => &mut **bypass,
            _ => &mut *self.by_engine,
        }
    }
}

impl Matcher for Planned {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let hits_before = hits.count();
        let outcome = self.begin(chunk).scan(chunk, hits);
        self.hits += hits.count() - hits_before;
        outcome
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.begin(chunk).start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.hits += 1;
        self.matcher_for(chunk).next_match(chunk)
    }

    fn add_matches(&mut self, chunk: &Chunk, matches: &mut Vec<Match>) -> Result<(), Unjudged> {
        let len_before = matches.len();
        let outcome = self.matcher_for(chunk).add_matches(chunk, matches);
        self.hits += matches.len() - len_before;
        outcome
    }

    fn nul_free(&mut self, chunk: &Chunk) -> Range<usize> {
        self.matcher_for(chunk).nul_free(chunk)
    }

    fn longest_match(&self) -> Option<usize> {
        self.by_engine.longest_match()
    }

    fn requirement(&self) -> Requirement {
        self.by_engine.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Self::boxed(Arc::clone(&self.shared), self.by_engine.fork())
    }
}
