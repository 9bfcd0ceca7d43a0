//! Finds motifs, each as if it were the only one, in one pass of the engine.
//!
//! The engine looks for the seeds of all motifs. A plain motif without mismatches is its own seed, so
//! it takes linear time. Any other takes O(m) wherever a seed occurs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use super::alphabet::spelled_out;
use super::seeds::{Comparison, Motif, SeededMotif};
use crate::engine::Engine;
use crate::frame::{Chunk, Layout, LineEnds};
use crate::literal::strings::Literals;
use crate::matcher::{Boundary, Hits, Match, Matcher, Method, Rules, Unjudged};

struct Table {
    motifs: Vec<SeededMotif>,
    /// For each of the engine's needles, the motifs that it is a seed of, and which seed.
    of_needle: Vec<Vec<(usize, usize)>>,
    longest: usize,
    rules: Rules,
    overlapping: bool,
    is_circular: bool,
}

/// The start of an occurrence, whether it is on the reverse strand, its end, and its motif.
type Occurrence = (usize, bool, usize, usize);

#[derive(Clone)]
pub struct Motifs {
    literals: Literals,
    table: Arc<Table>,
    /// The occurrences that a later one may yet precede.
    pending: BinaryHeap<Reverse<Occurrence>>,
    /// Where the matches start that are being listed: the body, or one ring in it.
    stretch: Range<usize>,
    /// How far the engine has read; `None` once it has read the stretch.
    read_to: Option<usize>,
    /// For each motif, the clock at the end of its last match.
    free_from: Vec<u64>,
    /// The clock at the body's start and end. It runs on over all inputs, and so needs no reset.
    clock: Range<u64>,
    /// The first bases of the ring, and the offset at which it starts.
    head: Vec<u8>,
    ring_start: u64,
}

impl Motifs {
    /// No motif is empty. An odd label marks the reverse strand.
    pub fn new(
        motifs: &[Motif],
        comparison: Comparison,
        is_circular: bool,
        method: Method,
    ) -> Result<(Self, Engine)> {
        let seeded: Vec<_> = motifs.iter().map(|it| SeededMotif::new(it, comparison)).collect();
        let (mut seeds, mut owners) = (Vec::new(), Vec::new());
        for (index, motif) in motifs.iter().enumerate() {
            for (nth, seed) in seeded[index].seeds.iter().enumerate() {
                let seed = &motif.letters[seed.clone()];
                seeds.extend(if comparison.iupac {
                    spelled_out(seed)
                } else {
                    vec![seed.to_vec()]
                });
                owners.resize(seeds.len(), (index, nth));
            }
        }
        let compiled = Literals::compile(&seeds, method)?;
        let mut of_needle = vec![Vec::new(); compiled.needle_count()];
        for (seed, owner) in seeds.iter().zip(owners) {
            compiled.needle_of(seed).into_iter().for_each(|needle| of_needle[needle].push(owner));
        }
        let longest = seeded.iter().map(|motif| motif.len).max().unwrap_or(0);
        let Method { rules, overlapping, .. } = method;
        let table = Table { motifs: seeded, of_needle, longest, rules, overlapping, is_circular };
        let matcher = Self {
            literals: compiled.literals,
            table: Arc::new(table),
            pending: BinaryHeap::new(),
            stretch: 0..0,
            read_to: None,
            free_from: vec![0; motifs.len()],
            clock: 0..0,
            head: Vec::new(),
            ring_start: 0,
        };
        Ok((matcher, compiled.engine))
    }

    fn start_reading(&mut self, stretch: Range<usize>) {
        self.literals.scanner.reset();
        self.literals.scanner.begin_chunk();
        (self.read_to, self.stretch) = (Some(0), stretch);
    }

    /// Reads on to the next seed, and shows `found` the occurrences there that start in the stretch.
    #[inline]
    fn read_on(&mut self, chunk: &Chunk, rules: Rules, mut found: impl FnMut(Occurrence)) {
        let (scanner, table) = (&mut *self.literals.scanner, &*self.table);
        let Range { start: first, end: last } = self.stretch;
        let reach = if chunk.ends_unit { last } else { last + table.longest };
        let text = &chunk.bytes[first..reach.min(chunk.bytes.len())];
        self.read_to = self.read_to.and_then(|at| scanner.next_end(text, at));
        let Some(seed_end) = self.read_to else { return };
        for nth in 0..scanner.ending_count() {
            for &(index, seed) in &table.of_needle[scanner.ending(nth).needle] {
                let motif = &table.motifs[index];
                let Some(start) = seed_end.checked_sub(motif.seeds[seed].end) else { continue };
                let Some(letters) = text[start..].get(..motif.len) else { continue };
                let (start, end) = (first + start, first + start + motif.len);
                if start < last
                    && motif.matches(letters, seed)
                    && rules.allow_start(chunk, start)
                    && rules.allow_end(chunk, end)
                {
                    found((start, motif.label % 2 == 1, end, index));
                }
            }
        }
    }

    fn gather(&mut self, chunk: &Chunk) {
        let mut pending = std::mem::take(&mut self.pending);
        self.read_on(chunk, self.table.rules, |found| pending.push(Reverse(found)));
        self.pending = pending;
    }

    fn start_ring(&mut self, chunk: &Chunk, start: usize) {
        if chunk.starts_unit {
            let head = chunk.bytes[start..].iter().take(self.table.longest.saturating_sub(1));
            self.head.clear();
            self.head.extend(head.take_while(|&&byte| byte != b'\n'));
            self.ring_start = chunk.offset(start);
        }
        self.start_reading(start..chunk.line_end(start));
    }

    /// Adds the occurrences that run off the end of the ring, which has been read, and on at its start.
    fn gather_at_seam(&mut self, chunk: &Chunk) {
        let (ring, rules) = (self.stretch.clone(), self.table.rules);
        let len = (chunk.offset(ring.end) - self.ring_start) as usize;
        let tail = ring.end - ring.len().min(self.head.len())..ring.end;
        let text = [&chunk.bytes[tail.clone()], &self.head].concat();
        let seam = Chunk::whole(&text, Layout::plain(LineEnds::Newline));
        let mut pending = std::mem::take(&mut self.pending);
        self.start_reading(0..text.len());
        while self.read_to.is_some() {
            let anywhere = Rules { boundary: Boundary::Anywhere, ..rules };
            self.read_on(&seam, anywhere, |(start, is_reverse, end, motif)| {
                let is_whole = rules.boundary != Boundary::Line || end - start == len;
                if start < tail.len() && end > tail.len() && end - start <= len && is_whole {
                    pending.push(Reverse((
                        tail.start + start,
                        is_reverse,
                        tail.start + end,
                        motif,
                    )));
                }
            });
        }
        (self.pending, self.stretch) = (pending, ring);
    }

    /// The next occurrence in order, whether or not it overlaps another.
    fn next_occurrence(&mut self, chunk: &Chunk) -> Option<Occurrence> {
        let Table { longest, is_circular, .. } = *self.table;
        loop {
            let horizon = self.read_to.map_or(usize::MAX, |at| self.stretch.start + at);
            if self.pending.peek().is_some_and(|Reverse(first)| first.0 + longest < horizon) {
                return self.pending.pop().map(|Reverse(first)| first);
            } else if self.read_to.is_some() {
                self.gather(chunk);
                if self.read_to.is_none() && is_circular && chunk.ends_unit {
                    self.gather_at_seam(chunk);
                }
            } else if self.stretch.end + 1 < chunk.body.end {
                self.start_ring(chunk, self.stretch.end + 1);
            } else {
                return None;
            }
        }
    }
}

impl Matcher for Motifs {
    /// Leaves each line at its first match.
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.start_matches(chunk);
        loop {
            let mut found = None;
            if self.table.is_circular {
                found = self.next_occurrence(chunk);
            }
            while found.is_none() && self.read_to.is_some() {
                self.read_on(chunk, self.table.rules, |occurrence| found = Some(occurrence));
            }
            let Some((start, ..)) = found else { return Ok(chunk.body.end) };
            let end = chunk.line_end(start);
            hits.add(start..end);
            if hits.is_full() || end + 1 >= chunk.body.end {
                return Ok(chunk.after_line(end));
            }
            self.pending.clear();
            self.literals.scanner.reset();
            self.read_to = (!self.table.is_circular).then_some(end + 1 - self.stretch.start);
        }
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.pending.clear();
        self.clock = self.clock.end..self.clock.end + chunk.body.len() as u64;
        match self.table.is_circular {
            true => self.start_ring(chunk, chunk.body.start),
            false => self.start_reading(chunk.body.clone()),
        }
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        while let Some((start, _, end, motif)) = self.next_occurrence(chunk) {
            let clock = |at: usize| self.clock.start + (at - chunk.body.start) as u64;
            if self.table.overlapping || clock(start) >= self.free_from[motif] {
                // What runs round a ring takes nothing from the next line.
                let last = if chunk.ends_unit { self.stretch.end } else { end };
                self.free_from[motif] = clock(end.min(last));
                let pattern = Some(self.table.motifs[motif].label);
                return Ok(Some(Match { span: start..end, pattern }));
            }
        }
        Ok(None)
    }

    fn longest_match(&self) -> Option<usize> {
        Some(self.table.longest)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
