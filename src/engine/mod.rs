//! The string-matching algorithms, behind one streaming trait. No I/O happens here.

mod aho_corasick;
mod automaton;
mod boyer_moore;
mod each;
mod kmp;
mod naive;
mod needles;
mod order;
mod rabin_karp;
mod recent;
mod searcher;
#[cfg(test)]
mod tests;
mod z;

use std::fmt;
use std::str::FromStr;

use needles::Needle;
pub(crate) use needles::Needles;
pub(crate) use order::Order;
pub use searcher::{Error, Match, Searcher, Stream};

use crate::simd::Width;

/// A string-matching algorithm. All find the same matches; they differ in time and memory.
///
/// ```
/// use zgrep::Engine;
///
/// let engine: Engine = "rabin-karp".parse()?;
/// assert_eq!(engine, Engine::RabinKarp);
/// assert_eq!(engine.to_string(), "rabin-karp");
/// # Ok::<(), zgrep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// `Kmp` for one string, `AhoCorasick` for several.
    #[default]
    Auto,
    /// Compares at every position.
    Naive,
    /// Knuth-Morris-Pratt: the prefix-function automaton.
    Kmp,
    /// Z-values of the text against the pattern's Z-array.
    Z,
    /// A randomly seeded rolling hash, with every hit verified.
    RabinKarp,
    /// Bad character, good suffix and Galil's rule.
    BoyerMoore,
    /// A trie with failure links.
    AhoCorasick,
}

impl Engine {
    pub(crate) const ALL: [Self; 7] = [
        Self::Auto,
        Self::Naive,
        Self::Kmp,
        Self::Z,
        Self::RabinKarp,
        Self::BoyerMoore,
        Self::AhoCorasick,
    ];

    /// Those that run behind the vector filter.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) const FILTERED: [Self; 4] = [Self::Auto, Self::Kmp, Self::Z, Self::AhoCorasick];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Naive => "naive",
            Self::Kmp => "kmp",
            Self::Z => "z",
            Self::RabinKarp => "rabin-karp",
            Self::BoyerMoore => "boyer-moore",
            Self::AhoCorasick => "aho-corasick",
        }
    }

    /// The algorithm that runs for `needles`.
    pub(crate) fn resolve(self, needles: &Needles) -> Self {
        match self {
            Self::Auto if needles.len() > 1 => Self::AhoCorasick,
            Self::Auto => Self::Kmp,
            named => named,
        }
    }

    /// Compiles `needles`. Without a `width`, the bare algorithm runs.
    pub(crate) fn scanner(
        self,
        needles: &Needles,
        width: Option<Width>,
    ) -> Result<Box<dyn Scanner>, Error> {
        let single: fn(Needle, Option<Width>) -> Box<dyn Scanner> = match self.resolve(needles) {
            Self::AhoCorasick => return aho_corasick::scanner(needles, width),
            Self::Auto | Self::Kmp => kmp::scanner,
            Self::Z => z::scanner,
            Self::Naive => |needle, _| naive::scanner(needle),
            Self::RabinKarp => |needle, _| rabin_karp::scanner(needle),
            Self::BoyerMoore => |needle, _| boyer_moore::scanner(needle),
        };
        Ok(each::scanner(needles, |needle| single(needle, width)))
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|engine| engine.name() == name);
        known.ok_or_else(|| Error::new(format!("unknown engine '{name}'")))
    }
}

/// An occurrence that ends where a scanner stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ending {
    /// The string's index in its `Needles`.
    pub needle: usize,
    pub len: usize,
}

/// An algorithm at work on one text, which it takes in chunks of any size.
///
/// It stops at every position where a string ends, overlapping or not; `Order` picks from those.
pub(crate) trait Scanner: Send + Sync {
    /// Announces a new chunk. The last one was read until `next_end` gave `None`, or `reset`.
    fn begin_chunk(&mut self) {}

    /// Reads `chunk` from `at` to the next position where a string ends, and returns that.
    /// `at` is where the last call stopped or, after `reset`, any later position.
    fn next_end(&mut self, chunk: &[u8], at: usize) -> Option<usize>;

    /// How many strings end at the position just returned.
    fn ending_count(&self) -> usize {
        1
    }

    /// One of those strings, longest first.
    fn ending(&self, nth: usize) -> Ending;

    /// Forgets the text read so far.
    fn reset(&mut self);

    /// A scanner in the same state, sharing the compiled tables.
    fn fork(&self) -> Box<dyn Scanner>;
}
