//! Compares every byte of a few short strings at every position, and finds line ends in the same
//! pass. Nothing is left to verify, so the time does not depend on how often the strings occur.
//! O(strings' bytes × text / lanes).

use std::ops::ControlFlow;

use super::Width;
use super::count::places;
use super::probes::{ByteProbe, PREFETCH_DISTANCE, Probe};
use super::vector::{Kernel, Vector, WORD};

pub struct Occurrences {
    width: Width,
    /// For each string, a probe for each of its bytes.
    strings: Vec<Vec<ByteProbe>>,
    terminators: [u8; 2],
}

/// What stands at the `WORD` positions from `base` on, a bit for each.
#[derive(Clone, Copy)]
pub struct Word {
    pub base: usize,
    pub starts: u64,
    pub terminators: u64,
}

impl Occurrences {
    pub const MAX_LEN: usize = WORD;

    /// No string may be empty or hold a terminator. Case is ignored only in ASCII.
    pub fn new(width: Width, strings: &[&[u8]], ignore_case: bool, terminators: [u8; 2]) -> Self {
        let probes = |string: &&[u8]| {
            assert!(string.len() <= Self::MAX_LEN);
            (0..string.len()).map(|offset| Probe::new(offset, &[string], ignore_case)).collect()
        };
        Self { width, strings: strings.iter().map(probes).collect(), terminators }
    }

    /// Folds the words of `text`, which counts as followed by terminators. The last word holds the
    /// first of those. State that is passed by value stays in registers.
    #[inline(always)]
    pub fn try_fold<S, B>(
        &self,
        text: &[u8],
        state: S,
        step: impl FnMut(S, Word) -> ControlFlow<B, S>,
    ) -> ControlFlow<B, S> {
        self.width.run(Fold { occurrences: self, text, state, step })
    }
}

struct Fold<'a, S, F> {
    occurrences: &'a Occurrences,
    text: &'a [u8],
    state: S,
    step: F,
}

impl<S, B, F: FnMut(S, Word) -> ControlFlow<B, S>> Kernel for Fold<'_, S, F> {
    type Output = ControlFlow<B, S>;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        let Self { occurrences, text, mut state, mut step } = self;
        let (strings, terminators) = (&occurrences.strings[..], occurrences.terminators);
        // The last words are read from a copy, since their probes pass the end of the text.
        let tail_start = text.len().saturating_sub(WORD) / WORD * WORD;
        let mut tail = [terminators[0]; 3 * WORD];
        tail[..text.len() - tail_start].copy_from_slice(&text[tail_start..]);
        let stretches = [(0, text, tail_start), (tail_start, &tail, text.len() + 1 - tail_start)];
        for (origin, bytes, len) in stretches {
            for at in (0..len).step_by(WORD) {
                let window = bytes[at..].first_chunk().expect("a word follows each word");
                V::prefetch(window.as_ptr().wrapping_add(PREFETCH_DISTANCE));
                let mut starts = 0;
                for probes in strings {
                    // SAFETY: the caller vouches for the CPU, and `new` for the offsets.
                    starts |= unsafe { passing::<V>(probes, window) };
                }
                // SAFETY: the caller vouches for the CPU.
                let [first, second] = unsafe { places::<V>(&window.as_chunks().0[0], terminators) };
                state =
                    step(state, Word { base: origin + at, starts, terminators: first | second })?;
            }
        }
        ControlFlow::Continue(state)
    }
}

/// The positions in the first half of `window` that pass all `probes`.
///
/// # Safety
///
/// The CPU must have `V`'s features, and no offset may exceed `WORD`.
#[inline(always)]
unsafe fn passing<V: Vector>(probes: &[ByteProbe], window: &[u8; 2 * WORD]) -> u64 {
    /// The vectors in a word, for the narrowest.
    const MAX_VECTORS: usize = 8;
    // SAFETY: the caller vouches for the CPU and the offsets, and `LANES` divides the word.
    unsafe {
        let mut objections = [V::splat(0); MAX_VECTORS];
        let objections = &mut objections[..WORD / V::LANES];
        for probe in probes {
            for (nth, all) in objections.iter_mut().enumerate() {
                let bytes = V::load(window.as_ptr().add(nth * V::LANES + probe.offset()));
                *all = all.or(probe.objections(bytes));
            }
        }
        let mut word = 0;
        for (nth, all) in objections.iter().enumerate() {
            word |= all.zero_lanes() << (nth * V::LANES);
        }
        word
    }
}
