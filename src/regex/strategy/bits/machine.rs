//! Runs a program on one block. A stream is worked out when a step first needs it, and once no
//! marker is left the remaining steps cost nothing.

use super::block::Block;
use super::program::{EVERYWHERE, Program, SourceId, Step, StreamSource};
use crate::simd::streams::LEAD;
use crate::simd::{WORD, Width};

/// A block may take this many turns of all its loops. One that needs more is left to the DFA, which
/// keeps the time linear.
const MAX_TURNS: usize = 64;
/// The cycles for a word of a stream, in a step that vectors take and in one with a carry.
const STEP_COST: usize = 1;
const CARRY_COST: usize = 4;

/// The program's sources, and after them the streams of markers.
#[derive(Default)]
pub struct Streams {
    words: Vec<Vec<u64>>,
    /// For each source that has been worked out, whether it has any bit set.
    known: Vec<Option<bool>>,
    free: Vec<usize>,
}

/// The index of a stream that has some bit set.
type Markers = Option<usize>;

pub struct Machine<'a> {
    program: &'a Program,
    block: &'a Block,
    streams: &'a mut Streams,
    width: Width,
    /// The text after the block, which is fetched while the block is worked on.
    upcoming: &'a [u8],
    turns: usize,
    /// The cycles spent for each word.
    pub cost: usize,
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        block: &'a Block,
        streams: &'a mut Streams,
        width: Width,
        upcoming: &'a [u8],
    ) -> Self {
        let sources = program.sources.len();
        streams.words.resize_with(streams.words.len().max(sources), Vec::new);
        streams.known.clear();
        streams.known.resize(sources, None);
        streams.free.clear();
        streams.free.extend((sources..streams.words.len()).rev());
        Self { program, block, streams, width, upcoming, turns: 0, cost: 0 }
    }

    /// The starts of the matches, or `Err` if a loop took too many turns.
    pub fn run(&mut self) -> Result<Markers, ()> {
        self.source(EVERYWHERE);
        let starts = self.step(&self.program.root, EVERYWHERE);
        if self.turns > MAX_TURNS { Err(()) } else { Ok(starts) }
    }

    pub fn stream(&self, id: usize) -> &[u64] {
        &self.streams.words[id][LEAD..]
    }

    pub fn count_lines(&mut self, starts: usize) -> usize {
        self.source(self.program.terminators);
        self.cost += CARRY_COST;
        self.width.count_first_above(
            &self.streams.words[starts],
            &self.streams.words[self.program.terminators],
        )
    }

    /// The markers that `from` leads to. They are a source or a stream of their own, never `from`.
    fn step(&mut self, step: &Step, from: usize) -> Markers {
        let width = self.width;
        match *step {
            Step::Cross { through, is_optional: false, .. } if from == EVERYWHERE => {
                self.source(through)
            }
            Step::Cross { is_optional: true, .. }
            | Step::Fill { is_optional: true, .. }
            | Step::Optional(_)
            | Step::Loop(_)
                if from == EVERYWHERE =>
            {
                Some(EVERYWHERE)
            }
            Step::Fill { through, .. } if from == EVERYWHERE => self.source(through),
            Step::Cross { len, through, is_optional } => {
                self.source(through).or(is_optional.then_some(through))?;
                self.markers(STEP_COST, |all, to| {
                    width.advance(
                        &all[from],
                        len,
                        &all[through],
                        is_optional.then_some(&all[from]),
                        to,
                    )
                })
            }
            Step::Fill { through, is_optional } => {
                self.source(through).or(is_optional.then_some(through))?;
                self.markers(CARRY_COST, |all, to| {
                    width.fill(&all[from], &all[through], is_optional, to)
                })
            }
            Step::Keep(mask) => {
                self.source(mask).and_then(|mask| self.combine(from, mask, |a, b| a & b))
            }
            Step::Sequence(ref steps) => {
                let Some((first, others)) = steps.split_first() else {
                    return self.unite(None, from);
                };
                let first = self.step(first, from)?;
                others.iter().try_fold(first, |markers, step| {
                    let next = self.step(step, markers);
                    self.release(markers);
                    next
                })
            }
            Step::Either(ref branches) => branches.iter().fold(None, |all, branch| {
                let Some(own) = self.step(branch, from) else { return all };
                let all = if all.is_some() { self.unite(all, own) } else { return Some(own) };
                self.release(own);
                all
            }),
            Step::Optional(ref inner) => {
                let moved = self.step(inner, from);
                self.unite(moved, from)
            }
            Step::Loop(ref inner) => self.repeat(inner, from),
        }
    }

    /// Applies `inner` to the markers that are new, until there are none.
    fn repeat(&mut self, inner: &Step, from: usize) -> Markers {
        let (mut all, mut newest) = (self.unite(None, from)?, self.unite(None, from)?);
        loop {
            self.turns += 1;
            let moved = if self.turns <= MAX_TURNS { self.step(inner, newest) } else { None };
            self.release(newest);
            let Some(moved) = moved else { return Some(all) };
            let fresh = self.combine(moved, all, |moved, all| moved & !all);
            self.release(moved);
            let Some(fresh) = fresh else { return Some(all) };
            (all, newest) = (self.unite(Some(all), fresh)?, fresh);
        }
    }

    /// A new stream with the bits of both. It releases `used`.
    fn unite(&mut self, used: Markers, kept: usize) -> Markers {
        let both = self.combine(used.unwrap_or(kept), kept, |a, b| a | b);
        used.into_iter().for_each(|used| self.release(used));
        both
    }

    fn combine(&mut self, a: usize, b: usize, how: impl Fn(u64, u64) -> u64) -> Markers {
        let width = self.width;
        self.markers(STEP_COST, |all, to| width.combine(&all[a], &all[b], to, how))
    }

    fn release(&mut self, id: usize) {
        self.streams.free.extend((id >= self.program.sources.len()).then_some(id));
    }

    fn markers(
        &mut self,
        cost: usize,
        write: impl FnOnce(&[Vec<u64>], &mut [u64]) -> bool,
    ) -> Markers {
        let id = self.streams.free.pop().unwrap_or_else(|| {
            self.streams.words.push(Vec::new());
            self.streams.words.len() - 1
        });
        let markers = self.write(id, cost, write).then_some(id);
        self.streams.free.extend(markers.is_none().then_some(id));
        markers
    }

    fn write(
        &mut self,
        id: usize,
        cost: usize,
        write: impl FnOnce(&[Vec<u64>], &mut [u64]) -> bool,
    ) -> bool {
        let mut stream = std::mem::take(&mut self.streams.words[id]);
        stream.resize(LEAD + self.block.text().len(), 0);
        let has_bits = write(&self.streams.words, &mut stream);
        self.streams.words[id] = stream;
        self.cost += cost;
        has_bits
    }

    /// Works the source out, unless that has been done.
    fn source(&mut self, id: SourceId) -> Markers {
        let has_bits = self.streams.known[id].unwrap_or_else(|| self.work_out(id));
        self.streams.known[id] = Some(has_bits);
        has_bits.then_some(id)
    }

    fn work_out(&mut self, id: SourceId) -> bool {
        let (width, block) = (self.width, self.block);
        match self.program.sources[id] {
            StreamSource::Everywhere => self.write(id, 0, |_, to| {
                block.mark_positions(&mut to[LEAD..]);
                true
            }),
            StreamSource::Class(ref class) => {
                let fetched = self.upcoming.len().min(block.text().len() * WORD / 2);
                let upcoming = self.upcoming;
                self.upcoming = &upcoming[fetched..];
                self.write(id, class.cost(width), |_, to| {
                    width.classify::<2>(class, block.text(), &mut to[LEAD..], upcoming)
                })
            }
            StreamSource::Pair { from, shift, mask, also } => {
                also.into_iter().for_each(|also| _ = self.source(also));
                // An empty mask stands in for `from`, which then need not be worked out.
                let from = if self.source(mask).is_some() { from } else { mask };
                self.source(from);
                self.write(id, STEP_COST, |all, to| {
                    width.advance(&all[from], shift, &all[mask], also.map(|it| &all[it][..]), to)
                })
            }
            StreamSource::Sides(class, values) => {
                self.source(class);
                self.write(id, STEP_COST, |all, to| width.with_bit_above(&all[class], values, to))
            }
        }
    }
}
