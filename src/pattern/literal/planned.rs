//! Gives a few short strings the strategies of a regular expression, where those are quicker than an
//! engine: they need no folded copy of the text, and spend nothing on each occurrence.

use std::sync::{Arc, OnceLock};

use crate::engine::Engine;
use crate::lines::{Chunk, LineEnds};
use crate::locale::Locale;
use crate::pattern::combine::Overlaps;
use crate::pattern::combine::union::union;
use crate::pattern::matcher::{Hits, Match, Matcher, Unjudged};
use crate::pattern::method::{Method, StrategyName};
use crate::pattern::regex::{self, Plans};
use crate::pattern::requirement::Requirement;
use crate::pattern::rules::Boundary;

/// Beyond these, an automaton for the strings would cost more to build than it could save.
const MAX_STRINGS: usize = 16;
const MAX_LEN: usize = 64;
/// Compiling takes about as long as searching this much.
const LEAST_TEXT: usize = 256 << 10;

/// In cycles: what an engine spends on a hit, and bit streams on 64 bytes for each byte of the strings.
const HIT_COST: usize = 80;
const STREAM_COST: usize = 4;

struct Shared {
    strings: Vec<Vec<u8>>,
    method: Method,
    plans: Plans,
    /// With a hit in fewer bytes than this, the strategies are quicker. `None` if they always are.
    dense_gap: Option<usize>,
    compiled: OnceLock<Option<Box<dyn Matcher>>>,
}

pub struct Planned {
    shared: Arc<Shared>,
    by_engine: Box<dyn Matcher>,
    by_strategy: Option<Box<dyn Matcher>>,
    uses_strategy: bool,
    /// The bytes searched, and the hits in them, since the choice was last made.
    searched: usize,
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
    let (mut method, bytes) = (method, strings.concat());
    let has_other_cases = |byte: &u8| !byte.is_ascii() || b"kKsS".contains(byte);
    let folds = method.rules.ignore_case && bytes.iter().any(has_other_cases);
    let is_plain =
        !folds && method.rules.boundary == Boundary::Anywhere && method.strategy.is_none();
    if is_plain {
        // Only bit streams can beat an engine here, and they are quickest on bytes.
        (method.strategy, method.rules.locale) = (Some(StrategyName::Bits), Locale::Bytes);
    }
    let dense_gap = is_plain.then_some(64 * HIT_COST / (STREAM_COST * (bytes.len() + 2)));
    let strings = strings.iter().map(|string| string.to_vec()).collect();
    let shared =
        Shared { strings, method, plans: plans.clone(), dense_gap, compiled: OnceLock::new() };
    Planned::boxed(Arc::new(shared), by_engine)
}

impl Planned {
    fn boxed(shared: Arc<Shared>, by_engine: Box<dyn Matcher>) -> Box<dyn Matcher> {
        let (by_strategy, uses_strategy, searched, hits) = Default::default();
        Box::new(Self { shared, by_engine, by_strategy, uses_strategy, searched, hits })
    }

    /// Counts a new chunk, and returns the matcher for it.
    fn begin(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        let Shared { strings, method, plans, dense_gap, compiled } = &*self.shared;
        let is_forced = dense_gap.is_none() && method.strategy.is_some();
        if self.searched >= LEAST_TEXT || is_forced {
            self.uses_strategy = dense_gap.is_none_or(|gap| self.hits * gap > self.searched);
            (self.searched, self.hits) = (0, 0);
        }
        self.searched += chunk.body.len();
        if self.uses_strategy && self.by_strategy.is_none() {
            let compile = || {
                let strings: Vec<&[u8]> = strings.iter().map(Vec::as_slice).collect();
                let matchers = regex::of_strings(&strings, *method, plans).ok()?;
                Some(union(matchers, Overlaps::SearchAgain))
            };
            self.by_strategy = compiled.get_or_init(compile).as_ref().map(|it| it.fork());
        }
        self.matcher_for(chunk)
    }

    /// Only an engine takes a line in pieces.
    #[inline]
    fn matcher_for(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        match &mut self.by_strategy {
            Some(by_strategy) if self.uses_strategy && !chunk.is_piece() => &mut **by_strategy,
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
