//! Gives a few short strings the strategies of a regular expression, once there is enough text to
//! repay compiling them. Those need no folded copy of the text, and are quicker for a frequent word.

use std::sync::{Arc, OnceLock};

use crate::engine::Engine;
use crate::lines::{Chunk, LineEnds};
use crate::pattern::combine::Overlaps;
use crate::pattern::combine::union::union;
use crate::pattern::matcher::{Hits, Match, Matcher, Unjudged};
use crate::pattern::method::Method;
use crate::pattern::regex::{self, Plans};
use crate::pattern::requirement::Requirement;

/// Beyond these, an automaton for the strings would cost more to build than it could save.
const MAX_STRINGS: usize = 16;
const MAX_LEN: usize = 64;
/// Compiling takes about as long as searching this much.
const LEAST_TEXT: usize = 256 << 10;

struct Shared {
    strings: Vec<Vec<u8>>,
    method: Method,
    plans: Plans,
    compiled: OnceLock<Option<Box<dyn Matcher>>>,
}

pub struct Planned {
    shared: Arc<Shared>,
    by_engine: Box<dyn Matcher>,
    by_strategy: Option<Box<dyn Matcher>>,
    searched: usize,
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
    let strings = strings.iter().map(|string| string.to_vec()).collect();
    let shared = Shared { strings, method, plans: plans.clone(), compiled: OnceLock::new() };
    Box::new(Planned { shared: Arc::new(shared), by_engine, by_strategy: None, searched: 0 })
}

impl Planned {
    /// Counts a new chunk, and returns the matcher for it.
    fn begin(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        let Shared { strings, method, plans, compiled } = &*self.shared;
        self.searched = self.searched.saturating_add(chunk.body.len());
        if self.by_strategy.is_none() && (self.searched > LEAST_TEXT || method.strategy.is_some()) {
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
            Some(by_strategy) if !chunk.is_piece() => &mut **by_strategy,
            _ => &mut *self.by_engine,
        }
    }
}

impl Matcher for Planned {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.begin(chunk).scan(chunk, hits)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.begin(chunk).start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.matcher_for(chunk).next_match(chunk)
    }

    fn longest_match(&self) -> Option<usize> {
        self.by_engine.longest_match()
    }

    fn requirement(&self) -> Requirement {
        self.by_engine.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let (shared, by_engine) = (Arc::clone(&self.shared), self.by_engine.fork());
        Box::new(Self { shared, by_engine, by_strategy: None, searched: 0 })
    }
}
