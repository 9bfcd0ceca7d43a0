//! `--count-per-pattern`: lists each pattern's matches as if it were the only one. One pass finds
//! all the fixed strings; each other pattern has its own.

use std::sync::Arc;

use crate::frame::Chunk;
use crate::literal::strings::{CompiledLiterals, Literals};
use crate::matcher::Method;
use crate::matcher::Requirement;
use crate::matcher::{Match, Matcher, Unjudged};
use crate::matcher::{Merge, Overlaps};

pub struct PerPatternCounter {
    /// The other patterns' matchers, and then that of the strings.
    members: Merge,
    /// The indices of the other patterns.
    indices: Arc<[usize]>,
}

impl PerPatternCounter {
    /// `strings` are the patterns that `compiled` was made of. They and the `others` come with
    /// their indices.
    pub fn new(
        compiled: CompiledLiterals,
        strings: impl Iterator<Item = (usize, impl AsRef<[u8]>)>,
        others: Vec<(usize, Box<dyn Matcher>)>,
        method: Method,
    ) -> Self {
        let mut patterns = vec![Vec::new(); compiled.needle_count()];
        for (index, string) in strings {
            if let Some(needle) = compiled.needle_of(string.as_ref()) {
                patterns[needle].push(index);
            }
        }
        let (indices, mut members): (Vec<_>, Vec<_>) = others.into_iter().unzip();
        members.push(Box::new(EachString {
            literals: compiled.literals,
            method,
            free_from: vec![0; patterns.len()],
            patterns: patterns.into(),
            clock: 0,
            at: 0,
            ready: Vec::new(),
        }));
        Self { members: Merge::new(members, Overlaps::Keep), indices: indices.into() }
    }
}

impl Matcher for PerPatternCounter {
    fn start_matches(&mut self, chunk: &Chunk) {
        self.members.start(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if let [strings] = &mut self.members.matchers[..] {
            return strings.next_match(chunk);
        }
        Ok(self.members.next(chunk)?.map(|(found, member)| Match {
            pattern: self.indices.get(member).copied().or(found.pattern),
            ..found
        }))
    }

    fn longest_match(&self) -> Option<usize> {
        self.members.longest_match()
    }

    fn requirement(&self) -> Requirement {
        Requirement::any(self.members.requirements())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self { members: self.members.fork(), indices: Arc::clone(&self.indices) })
    }
}

/// Lists occurrences by their ends, which keeps those of a line together.
#[derive(Clone)]
struct EachString {
    literals: Literals,
    method: Method,
    /// For each needle, the indices of the patterns that spell it.
    patterns: Arc<[Vec<usize>]>,
    /// For each needle, the clock at the end of its last match.
    free_from: Vec<u64>,
    /// All bytes read so far, of whatever input, so that `free_from` needs no reset.
    clock: u64,
    /// How much of the chunk's body has been read.
    at: usize,
    /// The matches that end there.
    ready: Vec<Match>,
}

impl Matcher for EachString {
    fn start_matches(&mut self, chunk: &Chunk) {
        if chunk.starts_unit {
            self.literals.reset();
        }
        self.literals.begin_text();
        self.ready.clear();
        self.at = 0;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let (scanner, rules) = (&mut *self.literals.scanner, self.method.rules);
        let text = &chunk.bytes[chunk.body.clone()];
        while self.ready.is_empty() && self.at < text.len() {
            let stop = scanner.next_end(text, self.at);
            let read_to = stop.unwrap_or(text.len());
            self.clock += (read_to - std::mem::replace(&mut self.at, read_to)) as u64;
            let end = chunk.body.start + read_to;
            if stop.is_none() || !rules.allow_end(chunk, end) {
                continue;
            }
            for ending in (0..scanner.ending_count()).map(|nth| scanner.ending(nth)) {
                let free_from = &mut self.free_from[ending.needle];
                if (self.method.overlapping || self.clock >= *free_from + ending.len as u64)
                    && rules.allow_start(chunk, end - ending.len)
                {
                    *free_from = self.clock;
                    let found =
                        |&index| Match { span: end - ending.len..end, pattern: Some(index) };
                    self.ready.extend(self.patterns[ending.needle].iter().map(found));
                }
            }
        }
        Ok(self.ready.pop())
    }

    fn longest_match(&self) -> Option<usize> {
        Some(self.literals.max_len)
    }

    fn requirement(&self) -> Requirement {
        self.literals.requirement(self.method.rules)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
