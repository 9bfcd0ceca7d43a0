//! Small patterns, how each syntax writes them, and where they match. None matches the empty text.

use std::ops::Range;

use fastrand::Rng;

use super::options::{Matching, Options, Syntax};
use crate::support::pick;

#[derive(Clone, Debug, PartialEq)]
struct Item {
    /// The bytes that it matches. If there are none, it matches any byte within a line.
    bytes: Vec<u8>,
    is_starred: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    items: Vec<Item>,
    starts_line: bool,
    ends_line: bool,
}

impl Pattern {
    pub fn literal(text: &[u8]) -> Self {
        let items = text.iter().map(|&byte| Item { bytes: vec![byte], is_starred: false });
        Self { items: items.collect(), starts_line: false, ends_line: false }
    }

    pub fn random(rng: &mut Rng, options: &Options) -> Self {
        let is_fuzzy = options.matching == Matching::Edits || options.allows_mismatch;
        let len = if is_fuzzy { rng.usize(3..6) } else { rng.usize(1..4) };
        let text: Vec<u8> = (0..len).map(|_| pick(rng, b"aaacccgA")).collect();
        let mut pattern = Self::literal(&text);
        // Under --multiline, ripgrep's `.` would match the NUL that ends a line.
        let has_no_safe_dot = options.is_zg && options.multiline && options.terminator == 0;
        if options.takes_only_strings() || has_no_safe_dot || rng.bool() {
            return pattern;
        }
        for item in &mut pattern.items[1..] {
            match rng.u8(..6) {
                0 => item.bytes.clear(),
                1 => item.bytes = b"ag".into(),
                2 | 3 => item.is_starred = true,
                _ => {}
            }
        }
        (pattern.starts_line, pattern.ends_line) = (rng.u8(..5) == 0, rng.u8(..5) == 0);
        pattern
    }

    /// Makes the pattern go on into the next line.
    pub fn extend_past_line_end(&mut self, rng: &mut Rng) {
        self.items.extend(Self::literal(&[b'\n', pick(rng, b"ac")]).items);
    }

    pub fn spans_lines(&self) -> bool {
        self.items.iter().any(|item| item.bytes == b"\n")
    }

    pub fn has_capital(&self) -> bool {
        self.items.iter().flat_map(|item| &item.bytes).any(u8::is_ascii_uppercase)
    }

    /// The text of a pattern that is a plain string.
    pub fn bytes(&self) -> Vec<u8> {
        self.items.iter().map(|item| item.bytes[0]).collect()
    }

    /// All syntaxes of regular expression write these few operators alike.
    pub fn written(&self, options: &Options) -> String {
        let items = self.items.iter().map(|item| {
            let atom = match item.bytes[..] {
                [byte] if options.is_hex => format!("{byte:02x}"),
                [] => ".".into(),
                [b'\n'] => r"\n".into(),
                [byte] => char::from(byte).into(),
                _ => format!("[{}]", item.bytes.escape_ascii()),
            };
            atom + if item.is_starred { "*" } else { "" }
        });
        let anchor = |is_there, sign| if is_there { sign } else { "" };
        let (start, end) = (anchor(self.starts_line, "^"), anchor(self.ends_line, "$"));
        format!("{start}{}{end}", items.collect::<String>())
    }
}

/// Patterns of which any may match.
pub struct Alternatives<'a> {
    pub patterns: &'a [Pattern],
    ignores_case: bool,
    matching: Matching,
    allows_mismatch: bool,
    options: &'a Options,
}

impl<'a> Alternatives<'a> {
    pub fn new(patterns: &'a [Pattern], options: &'a Options) -> Self {
        let is_smart = options.smart_case && !patterns.iter().any(Pattern::has_capital);
        Self {
            patterns,
            ignores_case: options.ignores_case || is_smart,
            matching: options.matching,
            allows_mismatch: options.allows_mismatch,
            options,
        }
    }

    pub fn without_errors(self) -> Self {
        let matching =
            if self.matching == Matching::Edits { Matching::Exact } else { self.matching };
        Self { matching, allows_mismatch: false, ..self }
    }

    /// Under `--circular` a match may end beyond `text`, where the text starts again.
    pub fn matches(&self, text: &[u8]) -> Vec<Range<usize>> {
        let mut found: Vec<Range<usize>> = Vec::new();
        for start in 0..text.len() {
            let mut ends = self.ends_from(text, start);
            if self.options.overlapping {
                ends.sort_unstable();
                ends.dedup();
                found.extend(ends.into_iter().map(|end| start..end));
            } else if found.last().is_none_or(|last| last.end <= start) {
                let end = if self.prefers_longest() { ends.iter().max() } else { ends.first() };
                found.extend(end.map(|&end| start..end));
            }
        }
        found
    }

    fn prefers_longest(&self) -> bool {
        match self.options.syntax {
            _ if self.matching != Matching::Exact
                || self.options.is_hex
                || self.options.allows_mismatch =>
            {
                true
            }
            Syntax::Basic | Syntax::Extended => true,
            Syntax::Fixed => !self.options.is_zg,
            Syntax::Perl | Syntax::Rust => false,
        }
    }

    /// Where the matches that begin at `start` end, in the order that backtracking finds them.
    pub fn ends_from(&self, text: &[u8], start: usize) -> Vec<usize> {
        let terminator = self.options.terminator;
        let is_line_start = start == 0 || text[start - 1] == terminator;
        let is_line_end = |end: usize| text.get(end).is_none_or(|&byte| byte == terminator);
        let is_word = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphanumeric);
        let mut all = Vec::new();
        for pattern in self.patterns.iter().filter(|it| is_line_start || !it.starts_line) {
            let ends = self.pattern_ends(pattern, text, start).into_iter();
            all.extend(ends.filter(|&end| !pattern.ends_line || is_line_end(end)));
        }
        all.retain(|&end| match () {
            () if self.options.whole_lines && self.matching == Matching::Circular => {
                end - start == text.len()
            }
            () if self.options.whole_lines => is_line_start && is_line_end(end),
            () if self.options.whole_words => {
                !is_word(text[..start].last()) && !is_word(text.get(end))
            }
            () => true,
        });
        all
    }

    fn pattern_ends(&self, pattern: &Pattern, text: &[u8], start: usize) -> Vec<usize> {
        let len = pattern.items.len();
        match self.matching {
            Matching::Exact => self.string_ends(&pattern.items, text, start),
            Matching::Circular if len > text.len() => Vec::new(),
            Matching::Circular => self.string_ends(&pattern.items, &text.repeat(2), start),
            Matching::Rotations => {
                let twice = [&pattern.items[..], &pattern.items].concat();
                twice.windows(len).flat_map(|turn| self.item_ends(turn, text, start)).collect()
            }
            Matching::Edits => (start + 1..=text.len())
                .filter(|&end| self.is_within(1, &pattern.bytes(), &text[start..end]))
                .collect(),
        }
    }

    /// As `item_ends`, but with the one mismatch that may be allowed.
    fn string_ends(&self, items: &[Item], text: &[u8], start: usize) -> Vec<usize> {
        if !self.allows_mismatch {
            return self.item_ends(items, text, start);
        }
        let Some(window) = text.get(start..start + items.len()) else { return Vec::new() };
        let differing =
            items.iter().zip(window).filter(|(item, byte)| !self.is_same(item.bytes[0], **byte));
        (differing.count() <= 1).then_some(start + items.len()).into_iter().collect()
    }

    fn item_ends(&self, items: &[Item], text: &[u8], at: usize) -> Vec<usize> {
        let Some((item, rest)) = items.split_first() else { return vec![at] };
        let fits = text.get(at).is_some_and(|&byte| match &item.bytes[..] {
            [] => byte != self.options.terminator,
            bytes => bytes.iter().any(|&wanted| self.is_same(wanted, byte)),
        });
        let after_it = if item.is_starred { items } else { rest };
        let mut ends = if fits { self.item_ends(after_it, text, at + 1) } else { Vec::new() };
        if item.is_starred {
            ends.extend(self.item_ends(rest, text, at));
        }
        ends
    }

    fn is_within(&self, edits: usize, one: &[u8], other: &[u8]) -> bool {
        match (one, other) {
            ([first, one_rest @ ..], [second, other_rest @ ..]) => {
                self.is_same(*first, *second) && self.is_within(edits, one_rest, other_rest)
                    || edits > 0
                        && [(one_rest, other), (one, other_rest), (one_rest, other_rest)]
                            .iter()
                            .any(|(one, other)| self.is_within(edits - 1, one, other))
            }
            _ => one.len() + other.len() <= edits,
        }
    }

    fn is_same(&self, one: u8, other: u8) -> bool {
        one == other || self.ignores_case && one.eq_ignore_ascii_case(&other)
    }
}
