//! Names the algorithms, and builds the scanner of the one that is chosen.

use std::fmt;
use std::str::FromStr;

use super::needles::{Needle, Needles};
use super::{Error, Scanner, aho_corasick, boyer_moore, each, kmp, naive, rabin_karp, z};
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
            Self::RabinKarp => return Ok(rabin_karp::scanner(needles, width)),
            Self::Auto | Self::Kmp => kmp::scanner,
            Self::Z => z::scanner,
            Self::Naive => naive::scanner,
            Self::BoyerMoore => boyer_moore::scanner,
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
