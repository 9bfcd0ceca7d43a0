//! The rules of one ignore file, as gitignore(5) defines them, indexed so that a name is tried
//! against few of them.

use std::cmp::Reverse;
use std::collections::HashMap;

use aho_corasick::{AhoCorasick, AhoCorasickKind};

use super::braces;
use crate::walk::wildcard::{Flavor, Wildcard};

/// Fewer rules with wildcards than this are tried faster than an automaton is built.
const MIN_INDEXED: usize = 8;

pub struct Rules {
    /// Rules without a slash, which match a name at any depth.
    by_name: Index,
    /// The others, which match the path from the file's directory.
    by_path: Index,
    ignore_case: bool,
}

/// What a rule says besides its pattern. A later rule is greater, and overrides an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rule {
    line: usize,
    is_negated: bool,
    is_for_directories: bool,
}

impl Rules {
    pub fn parse(text: &[u8], ignore_case: bool) -> Self {
        let lines = text.split(|&byte| byte == b'\n');
        Self::from_lines(lines, ignore_case, |index, pattern, rule| {
            index.add(pattern, rule, ignore_case);
        })
    }

    /// Rules that may use `{a,b}`. Those that are malformed are returned with their line numbers.
    pub fn with_braces<'a>(
        lines: impl Iterator<Item = &'a [u8]>,
        ignore_case: bool,
        is_strict: bool,
    ) -> (Self, Vec<(usize, String)>) {
        let mut faults = Vec::new();
        let rules = Self::from_lines(lines, ignore_case, |index, pattern, rule| {
            // The slash that makes a rule one for directories may be quoted.
            let backslashes = pattern.iter().rev().take_while(|&&byte| byte == b'\\').count();
            let quote = usize::from(rule.is_for_directories) * (backslashes % 2);
            let pattern = &pattern[..pattern.len() - quote];
            match braces::expand(pattern, is_strict) {
                Ok(plain) => plain.iter().for_each(|it| index.add(it, rule, ignore_case)),
                Err(cause) => {
                    let glob = String::from_utf8_lossy(pattern);
                    faults.push((rule.line + 1, format!("error parsing glob '{glob}': {cause}")));
                }
            }
        });
        (rules, faults)
    }

    fn from_lines<'a>(
        lines: impl Iterator<Item = &'a [u8]>,
        ignore_case: bool,
        mut add: impl FnMut(&mut Index, &[u8], Rule),
    ) -> Self {
        let (mut by_name, mut by_path) = (Index::default(), Index::default());
        for (line, text) in lines.enumerate() {
            let pattern = trim(text);
            let (is_negated, pattern) = match pattern {
                [] | [b'#', ..] => continue,
                [b'!', rest @ ..] => (true, rest),
                _ => (false, pattern),
            };
            let rule = Rule { line, is_negated, is_for_directories: pattern.ends_with(b"/") };
            let pattern = pattern.strip_suffix(b"/").unwrap_or(pattern);
            let index = if pattern.contains(&b'/') { &mut by_path } else { &mut by_name };
            add(index, pattern.strip_prefix(b"/").unwrap_or(pattern), rule);
        }
        by_name.finish();
        by_path.finish();
        Self { by_name, by_path, ignore_case }
    }

    /// Whether the last rule that matches hides the file. `path` starts at the ignore file's
    /// directory and `name` is its last component; both have a slash added at each end.
    pub fn hides(&self, path: &[u8], name: &[u8], is_dir: bool) -> Option<bool> {
        if self.ignore_case && path.iter().any(u8::is_ascii_uppercase) {
            return self.hides(&path.to_ascii_lowercase(), &name.to_ascii_lowercase(), is_dir);
        }
        let last = self.by_name.last_match(name, is_dir).max(self.by_path.last_match(path, is_dir));
        last.map(|rule| !rule.is_negated)
    }
}

/// Drops a CR, what follows a NUL, and the trailing spaces that no backslash protects.
fn trim(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    let line = &line[..memchr::memchr(0, line).unwrap_or(line.len())];
    let end = line.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
    let backslashes = line[..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(end + backslashes % 2)]
}

#[derive(Default)]
struct Index {
    /// For each pattern without wildcards, its last rule for files and its last for directories.
    exact: HashMap<Vec<u8>, [Option<Rule>; 2]>,
    wild: Vec<(Wildcard, Rule)>,
    /// Finds the keys in a text. A key is a string that each match of some wild rules holds.
    keys: Option<AhoCorasick>,
    /// For each key, those rules, as places in `wild`.
    keyed: Vec<Vec<usize>>,
    unkeyed: Vec<usize>,
}

impl Index {
    fn add(&mut self, pattern: &[u8], rule: Rule, ignore_case: bool) {
        if let Some(wildcard) = pattern.iter().position(|byte| b"*?[\\".contains(byte)) {
            // Git compares the plain start by itself, so that `a**/b` has a real `**`.
            let (prefix, rest) = pattern.split_at(wildcard);
            return self
                .wild
                .push((Wildcard::after(prefix, rest, Flavor::Git { ignore_case }), rule));
        }
        let text = if ignore_case { pattern.to_ascii_lowercase() } else { pattern.to_vec() };
        let last = self.exact.entry(text).or_default();
        last[usize::from(rule.is_for_directories)..].fill(Some(rule));
    }

    /// Gives each wild rule the key that the fewest others could have, and of those the longest.
    fn finish(&mut self) {
        self.unkeyed = (0..self.wild.len()).collect();
        if self.wild.len() < MIN_INDEXED {
            return;
        }
        let choices: Vec<_> = self.wild.iter().map(|(pattern, _)| possible_keys(pattern)).collect();
        let mut uses = HashMap::<&[u8], usize>::new();
        choices.iter().flatten().for_each(|key| *uses.entry(key).or_default() += 1);
        let (mut keyed, mut unkeyed) = (HashMap::<&[u8], Vec<usize>>::new(), Vec::new());
        for (place, keys) in choices.iter().enumerate() {
            match keys.iter().min_by_key(|key| (uses[&key[..]], Reverse(key.len()))) {
                Some(key) => keyed.entry(key).or_default().push(place),
                None => unkeyed.push(place),
            }
        }
        let (keys, keyed): (Vec<_>, Vec<_>) = keyed.into_iter().unzip();
        let mut builder = AhoCorasick::builder();
        builder.kind(Some(AhoCorasickKind::ContiguousNFA)).prefilter(false);
        if let Ok(keys) = builder.build(keys) {
            (self.keys, self.keyed, self.unkeyed) = (Some(keys), keyed, unkeyed);
        }
    }

    /// `padded` has a slash added at each end.
    fn last_match(&self, padded: &[u8], is_dir: bool) -> Option<Rule> {
        let text = &padded[1..padded.len() - 1];
        let mut last = self.exact.get(text).and_then(|rules| rules[usize::from(is_dir)]);
        let mut try_rules = |places: &[usize]| {
            let rules = places.iter().rev().map(|&place| &self.wild[place]);
            let found = rules.take_while(|(_, rule)| Some(*rule) > last).find(|(pattern, rule)| {
                (is_dir || !rule.is_for_directories) && pattern.matches(text)
            });
            last = found.map(|&(_, rule)| rule).or(last);
        };
        try_rules(&self.unkeyed);
        if let Some(keys) = &self.keys {
            keys.find_overlapping_iter(padded)
                .for_each(|key| try_rules(&self.keyed[key.pattern()]));
        }
        last
    }
}

/// The strings that a match holds once it has a slash at each end, which anchors them.
fn possible_keys(pattern: &Wildcard) -> Vec<Vec<u8>> {
    let mut keys = pattern.literals();
    let last = keys.len() - 1;
    keys[0].insert(0, b'/');
    keys[last].push(b'/');
    keys.retain(|key| !key.is_empty() && key != b"/");
    keys
}
