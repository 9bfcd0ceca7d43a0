//! What is to be searched for, and what compiling that gives.

use std::collections::BTreeSet;

use super::sequence::Bases;
use crate::frame::LineEnds;
use crate::matcher::{Matcher, Method, Requirement};
use crate::regex::Plans;
use crate::regex::rust::PcreUse;

#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// Alternatives, of which any may match.
    pub patterns: &'a [&'a [u8]],
    /// What the output calls each of `patterns`. Empty unless some have names of their own.
    pub names: &'a [&'a [u8]],
    pub conditions: &'a [Condition<'a>],
    /// `-v`, which is applied before the conditions.
    pub invert: bool,
    pub count_each: bool,
    /// Whether `patterns`, and each condition for itself, ignore case if they spell no capital.
    pub smart_case: bool,
    /// Whether composed and decomposed Unicode match each other.
    pub normalize: bool,
    pub syntax: Syntax,
    pub pcre: PcreUse,
    pub nuls: NulMeaning,
    pub mode: Mode,
    pub units: Units,
    pub usage: MatchUse,
    /// The flag, if any, that forbids a true regular expression.
    pub strings_only: Option<&'static str>,
    pub method: Method,
}

impl<'a> Query<'a> {
    /// What the output calls each pattern.
    pub fn labels(&self) -> &'a [&'a [u8]] {
        if self.names.is_empty() { self.patterns } else { self.names }
    }

    /// A search for the lines of UTF-8 text in which one of `patterns` matches, minding case.
    pub fn new(patterns: &'a [&'a [u8]], syntax: Syntax) -> Self {
        Self {
            patterns,
            names: &[],
            conditions: &[],
            invert: false,
            count_each: false,
            smart_case: false,
            normalize: false,
            syntax,
            pcre: PcreUse::WhenNeeded,
            nuls: NulMeaning::Ordinary,
            mode: Mode::Exact,
            units: Units::Lines,
            usage: MatchUse::Shown,
            strings_only: None,
            method: Method::default(),
        }
    }
}

/// `--and` or `--not`.
#[derive(Clone, Debug)]
pub struct Condition<'a> {
    /// Alternatives, of which any may match.
    pub patterns: Vec<&'a [u8]>,
    pub must_match: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Fixed,
    Hex,
    Basic,
    Extended,
    Perl,
    /// Ripgrep's regular expressions, its fixed strings, and its `-P`.
    Rust,
    RustFixed,
    Pcre2,
}

impl Syntax {
    pub(super) fn is_ripgreps(self) -> bool {
        matches!(self, Self::Rust | Self::RustFixed | Self::Pcre2)
    }
}

/// What a NUL in the text means to the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NulMeaning {
    /// It is a byte or a line's end, as `Method::ends` says.
    Ordinary,
    /// It makes the input binary, by ripgrep's rule. A pattern that spells one could never be shown
    /// to match and is refused, and for a pattern that `reaches_line_ends` a NUL ends no line.
    Binary,
}

/// Where and how closely a fixed string must occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Exact,
    Circular,
    Rotations,
    Fuzzy {
        max_edits: usize,
    },
    /// Only substitutions, and at `most` this many.
    Mismatches {
        most: usize,
        is_circular: bool,
    },
}

impl Mode {
    /// The same mode, without edits or mismatches.
    pub(super) fn exactly(self) -> Self {
        match self {
            Self::Mismatches { is_circular: true, .. } => Self::Circular,
            Self::Mismatches { .. } | Self::Fuzzy { .. } => Self::Exact,
            Self::Exact | Self::Circular | Self::Rotations => self,
        }
    }
}

/// What a hit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    Lines,
    Records,
    /// Lines that each hold the bases of a sequence.
    Bases(Bases),
    /// Lines that each hold the id of a sequence.
    Ids,
}

impl Units {
    /// Whether the matcher for a whole list says which pattern each match is of.
    pub(super) fn count_patterns_apart(self) -> bool {
        matches!(self, Self::Bases(_) | Self::Ids)
    }
}

/// What becomes of the matches. It never changes which units are selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchUse {
    /// Neither they nor their units are shown, and they are not counted.
    None,
    /// They are marked, printed or counted, and those of `--and` with them.
    Shown,
    /// Other text takes their place. Only the patterns' own are listed, and one that ends at `$`
    /// leaves the CR of a CRLF alone.
    Replaced,
}

pub struct Pattern {
    pub matcher: Box<dyn Matcher>,
    /// Whether the units to select are those that `matcher` does not find.
    pub invert: bool,
    /// Whether a match may hold line ends. The matcher then has `across_lines`.
    pub spans_lines: bool,
    /// Whether a match may run past the end of its line, and on into the line's start.
    pub wraps: bool,
    /// Whether `matcher` is known to find every unit.
    pub matches_everything: bool,
    /// Whether, under `--multiline`, a pattern may match a line's end or has an anchor that looks at
    /// one. Ripgrep then reads each input whole, which changes where it looks for NULs.
    pub reaches_line_ends: bool,
    /// The line ends that the matcher expects of its chunks.
    pub ends: LineEnds,
    /// What a selected record holds besides the matcher's requirement, each in a line of its own.
    pub required_elsewhere: Vec<Requirement>,
    /// The names of the algorithms at work.
    pub algorithms: BTreeSet<&'static str>,
    /// Whether one of them runs behind the vector filter, unless that is off.
    pub is_filtered: bool,
    /// How regular expressions have been searched for so far.
    pub plans: Plans,
    /// The named groups, with their numbers.
    pub group_names: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}
