//! Chooses how to find the candidates for a group of strings, by trial on a sample of the text.

use std::ops::Range;
use std::sync::Arc;

use super::Width;
use super::grams::{self, Grams};
use super::marks::{BLOCK, Marks};
use super::prefixes::{self, Prefixes};
use super::probes::{self, BucketProbe, ByteProbe, MAX_PROBES, Probe};
use super::runs::{self, Runs};
use super::vector::WORD;

/// Past this many strings, eight buckets let nearly every position through.
pub const MAX_BUCKETED: usize = 64;
/// Probes stay near the start, because positions whose probes pass a chunk's end go untested.
const MAX_OFFSET: usize = 512;
/// The offsets tried. More would make tuning cost as much as searching a megabyte.
const MAX_TRIALS: usize = 24;
/// Probes go this far into the longer strings of a group, even if the shortest has ended.
const MIXED_LEN: usize = 6;
/// A false candidate costs two or three mispredicted branches. Where there are several strings it costs
/// a hash, which is weighed high because a sample shows too few. In half cycles, as all costs here.
const CANDIDATE_COST: usize = 128;
const PREFIX_COST: usize = 60;
const GRAM_COST: usize = 4;

const SAMPLE_BLOCKS: usize = 4;
/// The text that `tune` needs.
pub const SAMPLE_LEN: usize = SAMPLE_BLOCKS * BLOCK + MAX_OFFSET;

/// Strings of similar length, and the tables that all threads share.
struct StringGroup {
    /// The first bytes of each string, shortest first; empty when there are too many for probes.
    heads: Vec<Box<[u8]>>,
    ignore_case: bool,
    hashed: Option<Hashed>,
}

/// What there is for several strings, whose probes are blunt.
struct Hashed {
    grams: Grams,
    runs: Runs,
    prefixes: Prefixes,
}

#[derive(Clone)]
enum SieveMethod {
    Bytes(Vec<ByteProbe>),
    LowNibbles(Vec<BucketProbe<false>>),
    Buckets(Vec<BucketProbe<true>>),
    Grams,
    Runs,
}

#[derive(Clone)]
pub struct Sieve {
    width: Width,
    group: Arc<StringGroup>,
    method: SieveMethod,
}

impl Sieve {
    /// `strings` are not empty, and sorted among those of one length. Until `tune`, the probes are spread evenly.
    pub fn new(width: Width, strings: &[&[u8]], ignore_case: bool) -> Self {
        let len = strings.iter().map(|string| string.len()).fold(MAX_OFFSET, usize::min);
        let few = strings.len() <= MAX_BUCKETED;
        let head = |string: &&[u8]| string[..string.len().min(len.max(MIXED_LEN))].into();
        let mut heads: Vec<Box<[u8]>> = strings.iter().filter(|_| few).map(head).collect();
        heads.sort_by_key(|head| head.len());
        let hashed = (strings.len() > 1).then(|| Hashed {
            grams: Grams::new(strings, len, ignore_case),
            runs: Runs::new(strings, len, ignore_case),
            prefixes: Prefixes::new(strings, len, ignore_case),
        });
        let (group, spread) = (StringGroup { heads, ignore_case, hashed }, spread(len));
        let method = match strings.len() {
            1 => SieveMethod::Bytes(group.probes(&spread)),
            _ if few && width.has_shuffle() => SieveMethod::Buckets(group.probes(&spread)),
            _ => SieveMethod::Grams,
        };
        Self { width, group: Arc::new(group), method }
    }

    /// A byte probe compares the bits on which its strings agree, so two strings can stand for all
    /// the bytes of each place: one has the bits that all of them have, and one those that any has.
    #[cfg(feature = "search")]
    pub fn of_places(width: Width, places: &[Vec<u8>]) -> Self {
        let in_all = places.iter().map(|bytes| bytes.iter().fold(!0, |all, byte| all & byte));
        let in_any = places.iter().map(|bytes| bytes.iter().fold(0, |any, byte| any | byte));
        let heads = vec![in_all.collect(), in_any.collect()];
        let group = StringGroup { heads, ignore_case: false, hashed: None };
        let method = SieveMethod::Bytes(group.probes(&spread(places.len())));
        Self { width, group: Arc::new(group), method }
    }

    /// How many bytes after a position `mark` reads.
    pub fn reach(&self) -> usize {
        let own = match &self.method {
            SieveMethod::Bytes(probes) => probes::reach(probes),
            SieveMethod::LowNibbles(probes) => probes::reach(probes),
            SieveMethod::Buckets(probes) => probes::reach(probes),
            SieveMethod::Grams => grams::REACH,
            SieveMethod::Runs => runs::REACH,
        };
        own.max(if self.group.hashed.is_some() { prefixes::REACH } else { 0 })
    }

    /// Marks, among the first `words * WORD` positions of `text`, all where a string starts.
    /// Returns the bytes that it has found on the way to hold no NUL.
    #[inline]
    pub fn mark(&self, text: &[u8], words: usize, marks: &mut Marks) -> Option<Range<usize>> {
        let nul_free = self.mark_by(&self.method, text, words, marks);
        if let Some(hashed) = &self.group.hashed {
            hashed.prefixes.narrow(self.width, text, words, marks);
        }
        nul_free
    }

    #[inline]
    fn mark_by(
        &self,
        method: &SieveMethod,
        text: &[u8],
        words: usize,
        marks: &mut Marks,
    ) -> Option<Range<usize>> {
        let width = self.width;
        let hashed = || self.group.hashed.as_ref().expect("one string uses only probes");
        match method {
            SieveMethod::Bytes(probes) => probes::mark(width, probes, text, words, marks),
            SieveMethod::LowNibbles(probes) => probes::mark(width, probes, text, words, marks),
            SieveMethod::Buckets(probes) => probes::mark(width, probes, text, words, marks),
            SieveMethod::Grams => {
                hashed().grams.mark(width, text, words, marks);
                None
            }
            SieveMethod::Runs => {
                hashed().runs.mark(width, text, words, marks);
                None
            }
        }
    }

    /// Switches to the method that costs least on `sample`, which is `SAMPLE_LEN` bytes or more.
    pub fn tune(&mut self, sample: &[u8]) {
        let mut options = Vec::new();
        if !self.group.heads.is_empty() {
            let offsets = self.group.rarest_offsets(sample);
            options.push(self.cheapest_probes(&offsets, sample, SieveMethod::Bytes));
            if self.group.hashed.is_some() && self.width.has_shuffle() {
                options.push(self.cheapest_probes(&offsets, sample, SieveMethod::LowNibbles));
                options.push(self.cheapest_probes(&offsets, sample, SieveMethod::Buckets));
            }
        }
        if let Some(Hashed { grams, runs, .. }) = &self.group.hashed {
            let per_word = [
                (SieveMethod::Grams, WORD / grams.stride * GRAM_COST),
                (SieveMethod::Runs, 2 * runs.cost(self.width)),
            ];
            options.extend(per_word.map(|(method, cost)| {
                (cost * SAMPLE_BLOCKS * WORD + self.cost_of_candidates(&method, sample), method)
            }));
        }
        if let Some((_, method)) = options.into_iter().min_by_key(|(cost, _)| *cost) {
            self.method = method;
        }
    }

    /// Adds, while it pays, the probe that removes most of the remaining candidates. Trials see
    /// what byte frequencies miss: that `q` and `u` together say little more than `q`.
    fn cheapest_probes<P: Probe>(
        &self,
        offsets: &[usize],
        sample: &[u8],
        method: fn(Vec<P>) -> SieveMethod,
    ) -> (usize, SieveMethod) {
        let probe_cost = SAMPLE_BLOCKS * BLOCK / self.width.lanes().min(32) * P::COST;
        let mut unused: Vec<P> = self.group.probes(offsets);
        let mut chosen = Vec::new();
        let mut least = usize::MAX;
        while chosen.len() < MAX_PROBES && least > (chosen.len() + 1).max(3) * probe_cost {
            let trials = unused.iter().enumerate().map(|(index, &probe)| {
                (self.cost_of_candidates(&method([&chosen[..], &[probe]].concat()), sample), index)
            });
            let Some((candidates, index)) = trials.min() else { break };
            let cost = (chosen.len() + 1) * probe_cost + candidates;
            // A sample is too short to show that one probe is enough.
            if cost >= least && chosen.len() >= 2 {
                break;
            }
            chosen.push(unused.remove(index));
            least = if chosen.len() == 1 && !unused.is_empty() { usize::MAX } else { cost };
        }
        (least, method(chosen))
    }

    fn cost_of_candidates(&self, method: &SieveMethod, sample: &[u8]) -> usize {
        let mut marks = Marks::EMPTY;
        let in_block = |block| {
            self.mark_by(method, &sample[block * BLOCK..], WORD, &mut marks);
            self.width.enable(
                #[inline(always)]
                || marks.count(),
            )
        };
        let each = if self.group.hashed.is_some() { PREFIX_COST } else { CANDIDATE_COST };
        each * (0..SAMPLE_BLOCKS).map(in_block).sum::<usize>()
    }
}

/// The first, the middle and the last offset of a string's first bytes.
fn spread(len: usize) -> Vec<usize> {
    let mut offsets = vec![0, len.min(32) / 2, len.min(32) - 1];
    offsets.dedup();
    offsets
}

impl StringGroup {
    fn probes<P: Probe>(&self, offsets: &[usize]) -> Vec<P> {
        let heads: Vec<&[u8]> = self.heads.iter().map(AsRef::as_ref).collect();
        offsets.iter().map(|&offset| P::new(offset, &heads, self.ignore_case)).collect()
    }

    /// The offsets at which the strings' bytes are rarest in `sample`, rarest first.
    fn rarest_offsets(&self, sample: &[u8]) -> Vec<usize> {
        let mut frequency = [0_usize; 256];
        for &byte in &sample[..SAMPLE_BLOCKS * BLOCK] {
            frequency[usize::from(byte)] += 1;
        }
        let mut offsets: Vec<usize> = (0..self.heads.last().map_or(0, |it| it.len())).collect();
        offsets.sort_by_cached_key(|&offset| {
            if self.hashed.is_none() {
                let passing = self.probes::<ByteProbe>(&[offset])[0].passing_bytes();
                return passing.map(|byte| frequency[usize::from(byte)]).sum();
            }
            let rate = |head: &[u8]| {
                head.get(offset).map_or(sample.len(), |&it| frequency[usize::from(it)])
            };
            self.heads.iter().map(|head| rate(head)).sum::<usize>()
        });
        offsets.truncate(MAX_TRIALS);
        offsets
    }
}
