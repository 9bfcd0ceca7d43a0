//! `--count-per-pattern`: one pass counts all the fixed strings; each other pattern has its own.

use std::sync::Arc;

use anyhow::Result;

use crate::lines::Chunk;
use crate::pattern::literal::strings::{CompiledLiterals, Literals, Method};
use crate::pattern::matcher::{Detail, Findings, Matcher, ScanRequest};

/// Reports `Findings::tally`, and as hits only whether anything in the chunk matched.
pub struct PerPatternCounter {
    strings: Strings,
    /// The other patterns, with their indices.
    others: Vec<(usize, Box<dyn Matcher>)>,
    scratch: Findings,
}

#[derive(Clone)]
struct Strings {
    literals: Literals,
    method: Method,
    /// For each needle, the indices of the patterns that spell it.
    patterns: Arc<[Vec<usize>]>,
    counters: Vec<Counter>,
    /// The needles counted in this chunk.
    seen: Vec<usize>,
    /// All bytes read so far, of whatever input, so that counters need no reset.
    clock: u64,
}

#[derive(Clone, Copy, Default)]
struct Counter {
    count: u64,
    /// The clock at the end of the last match.
    free_from: u64,
}

impl PerPatternCounter {
    /// `strings` are the patterns that `compiled` was made of, with their indices.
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
        let strings = Strings {
            literals: compiled.literals,
            method,
            counters: vec![Counter::default(); patterns.len()],
            patterns: patterns.into(),
            seen: Vec::new(),
            clock: 0,
        };
        Self { strings, others, scratch: Findings::default() }
    }
}

impl Strings {
    fn count(&mut self, chunk: &Chunk, tally: &mut Vec<(usize, u64)>) {
        let (scanner, rules) = (&mut *self.literals.scanner, self.method.rules);
        if chunk.starts_line {
            scanner.reset();
        }
        scanner.begin_chunk();
        let (text, origin) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
        let mut at = 0;
        while let Some(end) = scanner.next_end(text, at) {
            at = end;
            let now = self.clock + end as u64;
            let endings =
                if rules.allow_end(chunk, origin + end) { scanner.ending_count() } else { 0 };
            for ending in (0..endings).map(|nth| scanner.ending(nth)) {
                let counter = &mut self.counters[ending.needle];
                if (self.method.overlapping || now - ending.len as u64 >= counter.free_from)
                    && rules.allow_start(chunk, origin + end - ending.len)
                {
                    self.seen.extend((counter.count == 0).then_some(ending.needle));
                    *counter = Counter { count: counter.count + 1, free_from: now };
                }
            }
        }
        self.clock += text.len() as u64;
        for needle in self.seen.drain(..) {
            let count = std::mem::take(&mut self.counters[needle].count);
            tally.extend(self.patterns[needle].iter().map(|&index| (index, count)));
        }
    }
}

impl Matcher for PerPatternCounter {
    fn scan(&mut self, chunk: &Chunk, _wants: ScanRequest, found: &mut Findings) -> Result<()> {
        self.strings.count(chunk, &mut found.tally);
        for (index, matcher) in &mut self.others {
            self.scratch.clear();
            matcher.scan(chunk, ScanRequest::all(Detail::Count), &mut self.scratch)?;
            if !self.scratch.hits.is_empty() {
                found.tally.push((*index, self.scratch.match_count as u64));
            }
        }
        if !found.tally.is_empty() {
            found.match_count = found.tally.iter().map(|&(_, count)| count as usize).sum();
            found.add_line(chunk.body.end);
        }
        Ok(())
    }

    fn longest_match(&self) -> Option<usize> {
        let mut others = self.others.iter().map(|(_, matcher)| matcher.longest_match());
        others.try_fold(self.strings.literals.max_len, |longest, len| Some(longest.max(len?)))
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let others = self.others.iter().map(|(index, other)| (*index, other.fork())).collect();
        Box::new(Self { strings: self.strings.clone(), others, scratch: Findings::default() })
    }
}
