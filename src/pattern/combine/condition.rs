//! One of the things that a unit must satisfy: the main patterns, an `--and` or a `--not`.

use crate::matcher::Matcher;

pub struct CompiledCondition {
    pub matcher: Box<dyn Matcher>,
    pub must_match: bool,
    /// Whether a match may hold line ends, so that each unit must be shown whole and alone.
    pub spans_lines: bool,
}

impl CompiledCondition {
    pub fn new(mut matcher: Box<dyn Matcher>, must_match: bool) -> Self {
        Self { spans_lines: matcher.across_lines().is_some(), matcher, must_match }
    }

    pub fn fork(&self) -> Self {
        Self { matcher: self.matcher.fork(), ..*self }
    }
}
