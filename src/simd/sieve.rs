//! Chooses how to find the candidates for a group of strings, by trial on a sample of the text.

use std::sync::Arc;

use super::Width;
use super::grams::{self, Grams, KeySet};
use super::marks::{BLOCK, Marks};
use super::probes::{self, BucketProbe, ByteProbe, MAX_PROBES, Probe};
use super::vector::WORD;

/// Past this many strings, eight buckets let nearly every position through.
pub const MAX_BUCKETED: usize = 64;
/// Probes stay near the start, because positions whose probes pass a chunk's end go untested.
const MAX_OFFSET: usize = 512;
/// The offsets tried. More would make tuning cost as much as searching a megabyte.
const MAX_TRIALS: usize = 24;
/// A false candidate costs about one mispredicted branch; in half cycles, as all costs here.
const CANDIDATE_COST: usize = 48;
const GRAM_COST: usize = 4;

const SAMPLE_BLOCKS: usize = 4;
/// The text that `tune` needs.
pub const SAMPLE_LEN: usize = SAMPLE_BLOCKS * BLOCK + MAX_OFFSET;

/// Strings of similar length, and the tables that all threads share.
struct Group {
    /// The first bytes of each string; empty when there are too many for probes.
    heads: Vec<Box<[u8]>>,
    ignore_case: bool,
    /// For several strings, whose probes are blunt.
    hashed: Option<(Grams, KeySet)>,
    stride: usize,
}

#[derive(Clone)]
enum Method {
    Bytes(Vec<ByteProbe>),
    Buckets(Vec<BucketProbe>),
    Grams,
}

#[derive(Clone)]
pub struct Sieve {
    width: Width,
    group: Arc<Group>,
    method: Method,
}

impl Sieve {
    /// `strings` are sorted and not empty. Until `tune`, the probes are spread evenly.
    pub fn new(width: Width, strings: &[&[u8]], ignore_case: bool) -> Self {
        let len = strings.iter().map(|string| string.len()).fold(MAX_OFFSET, usize::min);
        let few = strings.len() <= MAX_BUCKETED;
        let group = Group {
            heads: strings.iter().filter(|_| few).map(|string| string[..len].into()).collect(),
            ignore_case,
            hashed: (strings.len() > 1).then(|| {
                let prefixes = KeySet::of_prefixes(strings, len, ignore_case);
                (Grams::new(strings, len, ignore_case), prefixes)
            }),
            stride: Grams::stride_for(len),
        };
        let mut spread = vec![0, len.min(32) / 2, len.min(32) - 1];
        spread.dedup();
        let method = match strings.len() {
            1 => Method::Bytes(group.probes(&spread)),
            _ if few && width.has_shuffle() => Method::Buckets(group.probes(&spread)),
            _ => Method::Grams,
        };
        Self { width, group: Arc::new(group), method }
    }

    /// How many bytes after a position `mark` reads.
    pub fn reach(&self) -> usize {
        let hashed = if self.group.hashed.is_some() { grams::REACH } else { 0 };
        match &self.method {
            Method::Bytes(probes) => probes::reach(probes).max(hashed),
            Method::Buckets(probes) => probes::reach(probes).max(hashed),
            Method::Grams => hashed,
        }
    }

    /// Marks, among the first `words * WORD` positions of `text`, all where a string starts.
    #[inline]
    pub fn mark(&self, text: &[u8], words: usize, marks: &mut Marks) {
        match (&self.method, &self.group.hashed) {
            (Method::Bytes(probes), _) => probes::mark(self.width, probes, text, words, marks),
            (Method::Buckets(probes), _) => probes::mark(self.width, probes, text, words, marks),
            (Method::Grams, hashed) => {
                let (grams, prefixes) = hashed.as_ref().expect("only several strings use grams");
                return *marks = grams.mark(self.width, prefixes, text, words);
            }
        }
        if let Some((_, prefixes)) = &self.group.hashed {
            marks.retain(|at| prefixes.may_start_at(text, at));
        }
    }

    /// Switches to the method that costs least on `sample`, which is `SAMPLE_LEN` bytes or more.
    pub fn tune(&mut self, sample: &[u8]) {
        if self.group.heads.is_empty() {
            return;
        }
        let offsets = self.group.rarest_offsets(sample);
        let (probes, mut least) = self.cheapest_probes(&offsets, sample);
        self.method = Method::Bytes(probes);
        if self.group.hashed.is_none() {
            return;
        }
        if self.width.has_shuffle() {
            let (probes, cost) = self.cheapest_probes(&offsets, sample);
            if cost < least {
                (self.method, least) = (Method::Buckets(probes), cost);
            }
        }
        if SAMPLE_BLOCKS * BLOCK / self.group.stride * GRAM_COST < least {
            self.method = Method::Grams;
        }
    }

    /// Adds, while it pays, the probe that removes most of the remaining candidates. Trials see
    /// what byte frequencies miss: that `q` and `u` together say little more than `q`.
    fn cheapest_probes<P: Probe>(&self, offsets: &[usize], sample: &[u8]) -> (Vec<P>, usize) {
        let probe_cost = SAMPLE_BLOCKS * BLOCK / self.width.lanes().min(32) * P::COST;
        let mut unused: Vec<P> = self.group.probes(offsets);
        let mut chosen = Vec::new();
        let mut least = usize::MAX;
        while chosen.len() < MAX_PROBES && least > (chosen.len() + 1).max(3) * probe_cost {
            let trials = unused.iter().enumerate().map(|(index, &probe)| {
                (self.candidates(&[chosen.as_slice(), &[probe]].concat(), sample), index)
            });
            let Some((candidates, index)) = trials.min() else { break };
            let cost = (chosen.len() + 1) * probe_cost + candidates * CANDIDATE_COST;
            // A sample is too short to show that one probe is enough.
            if cost >= least && chosen.len() >= 2 {
                break;
            }
            chosen.push(unused.remove(index));
            least = if chosen.len() == 1 && !unused.is_empty() { usize::MAX } else { cost };
        }
        (chosen, least)
    }

    fn candidates<P: Probe>(&self, probes: &[P], sample: &[u8]) -> usize {
        let mut marks = Marks::EMPTY;
        let in_block = |block| {
            probes::mark(self.width, probes, &sample[block * BLOCK..], WORD, &mut marks);
            marks.count()
        };
        (0..SAMPLE_BLOCKS).map(in_block).sum()
    }
}

impl Group {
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
        let mut offsets: Vec<usize> = (0..self.heads[0].len()).collect();
        offsets.sort_by_cached_key(|&offset| {
            self.heads.iter().map(|head| frequency[usize::from(head[offset])]).sum::<usize>()
        });
        offsets.truncate(MAX_TRIALS);
        offsets
    }
}
