//! `-i` beyond ASCII, for the fixed-string engines.
//!
//! The engines fold only ASCII. For every other letter of the patterns, one case is chosen, and
//! the other cases are replaced in a copy of the chunk. Most chunks hold none and are not copied.
//! Even an ASCII pattern may need this: `K` (Kelvin) is a `k`, and `ſ` (long s) an `s`.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::Result;

use crate::engine::{Ending, Engine, Needles, Scanner};
use crate::locale::Locale;
use crate::simd::Width;

/// Each non-ASCII letter to be replaced, and its replacement.
pub struct CaseFolds(BTreeMap<char, char>);

impl CaseFolds {
    pub fn of<'a>(strings: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut letters = BTreeSet::new();
        for chunk in strings.flat_map(<[u8]>::utf8_chunks) {
            let foldable = |c: &char| !c.is_ascii() || matches!(c, 'k' | 'K' | 's' | 'S');
            letters.extend(chunk.valid().chars().filter(foldable));
        }
        let mut folds = BTreeMap::new();
        for letter in letters {
            let cases = Locale::Utf8.case_variants(letter.into());
            let cases: Vec<char> = cases.into_iter().filter_map(char::from_u32).collect();
            // Text is mostly in lower case, so choosing that leaves least to replace.
            let chosen = cases.iter().copied().find(|case| case.is_lowercase()).unwrap_or(cases[0]);
            let others = cases.into_iter().filter(|&case| case != chosen && !case.is_ascii());
            folds.extend(others.map(|case| (case, chosen)));
        }
        Self(folds)
    }

    pub fn apply<'a>(&self, string: &'a [u8]) -> Cow<'a, [u8]> {
        if self.0.is_empty() || string.is_ascii() {
            return Cow::Borrowed(string);
        }
        let mut folded = Vec::new();
        for chunk in string.utf8_chunks() {
            let letters =
                chunk.valid().chars().map(|letter| *self.0.get(&letter).unwrap_or(&letter));
            folded
                .extend(letters.collect::<String>().bytes().chain(chunk.invalid().iter().copied()));
        }
        Cow::Owned(folded)
    }

    /// The most bytes of text that one folded byte can stand for.
    pub fn max_shrinkage(&self) -> usize {
        self.0.iter().map(|(from, to)| from.len_utf8().div_ceil(to.len_utf8())).fold(1, usize::max)
    }

    /// Makes `inner` see folded text, while it reports positions in the original.
    pub fn wrap(
        &self,
        inner: Box<dyn Scanner>,
        max_len: usize,
        width: Option<Width>,
    ) -> Result<Box<dyn Scanner>> {
        if self.0.is_empty() {
            return Ok(inner);
        }
        // UTF-8 sorts as code points do, so the needles are numbered in the map's order.
        let replaced: Vec<String> = self.0.keys().map(char::to_string).collect();
        let needles = Needles::new(replaced.iter().map(String::as_bytes), false);
        Ok(Box::new(Folding {
            inner,
            finder: Engine::Auto.scanner(&needles, width)?,
            state: FoldingState {
                replacements: self.0.values().map(char::to_string).collect(),
                max_len: max_len as u64,
                anchors: vec![StreamOffsets::default()],
                ..FoldingState::default()
            },
        }))
    }
}

/// One point of the stream, by its offsets before and after folding.
#[derive(Clone, Copy, Default)]
struct StreamOffsets {
    original: u64,
    folded: u64,
}

struct Folding {
    inner: Box<dyn Scanner>,
    /// Finds the letters to replace.
    finder: Box<dyn Scanner>,
    state: FoldingState,
}

#[derive(Clone, Default)]
struct FoldingState {
    replacements: Arc<[String]>,
    max_len: u64,
    /// The folded chunk, if it differs from the original.
    copy: Vec<u8>,
    is_folded: bool,
    chunk_start: StreamOffsets,
    chunk_end: StreamOffsets,
    /// The ends of the recent replacements that changed a length, after an earlier place.
    anchors: Vec<StreamOffsets>,
    /// Where the scanner last stopped.
    stop: StreamOffsets,
}

impl FoldingState {
    fn original(&self, folded: u64) -> u64 {
        let anchor = self.anchor(|anchor| anchor.folded <= folded);
        anchor.original + folded - anchor.folded
    }

    fn folded(&self, original: u64) -> u64 {
        let anchor = self.anchor(|anchor| anchor.original <= original);
        anchor.folded + original - anchor.original
    }

    fn anchor(&self, is_before: impl Fn(&StreamOffsets) -> bool) -> StreamOffsets {
        self.anchors[self.anchors.partition_point(is_before).saturating_sub(1)]
    }
}

impl Folding {
    fn fold(&mut self, chunk: &[u8]) {
        let state = &mut self.state;
        let start = state.chunk_end;
        let stale = state.anchors.partition_point(|old| old.folded + state.max_len <= start.folded);
        if stale > state.anchors.len() / 2 {
            state.anchors.drain(..stale - 1);
        }
        state.copy.clear();
        self.finder.reset();
        self.finder.begin_chunk();
        let mut copied = 0;
        while let Some(end) = self.finder.next_end(chunk, copied) {
            let letter = self.finder.ending(0);
            let replacement = state.replacements[letter.needle].as_bytes();
            state.copy.extend_from_slice(&chunk[copied..end - letter.len]);
            state.copy.extend_from_slice(replacement);
            copied = end;
            if replacement.len() != letter.len {
                let folded = start.folded + state.copy.len() as u64;
                state.anchors.push(StreamOffsets { original: start.original + end as u64, folded });
            }
        }
        if copied > 0 {
            state.copy.extend_from_slice(&chunk[copied..]);
        }
        let original = start.original + chunk.len() as u64;
        (state.chunk_start, state.stop, state.is_folded) = (start, start, true);
        state.chunk_end = StreamOffsets { original, folded: state.folded(original) };
    }
}

impl Scanner for Folding {
    fn begin_chunk(&mut self) {
        self.state.is_folded = false;
        self.inner.begin_chunk();
    }

    fn next_end(&mut self, chunk: &[u8], at: usize) -> Option<usize> {
        if !self.state.is_folded {
            self.fold(chunk);
        }
        let state = &mut self.state;
        let text = if state.copy.is_empty() { chunk } else { &state.copy };
        let start = state.chunk_start;
        let from = start.original + at as u64;
        // A pattern of stray bytes can end inside a letter, where the mapping is not one to one.
        let from = if from == state.stop.original { state.stop.folded } else { state.folded(from) };
        let end = self.inner.next_end(text, text.len().min((from - start.folded) as usize))?;
        let folded = start.folded + end as u64;
        state.stop = StreamOffsets { original: state.original(folded), folded };
        Some((state.stop.original - start.original) as usize)
    }

    fn ending_count(&self) -> usize {
        self.inner.ending_count()
    }

    fn ending(&self, nth: usize) -> Ending {
        let (ending, stop) = (self.inner.ending(nth), self.state.stop);
        let start = self.state.original(stop.folded - ending.len as u64);
        Ending { len: stop.original.saturating_sub(start) as usize, ..ending }
    }

    fn reset(&mut self) {
        self.inner.reset();
    }

    fn fork(&self) -> Box<dyn Scanner> {
        let state = self.state.clone();
        Box::new(Self { inner: self.inner.fork(), finder: self.finder.fork(), state })
    }
}
