//! The interface that every algorithm offers.

/// An occurrence that ends where a scanner stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ending {
    /// The string's index in its `Needles`.
    pub needle: usize,
    pub len: usize,
}

/// An algorithm at work on one text, which it takes in chunks of any size.
///
/// It stops at every position where a string ends, overlapping or not; `Order` picks from those.
pub(crate) trait Scanner: Send + Sync {
    /// Announces a new chunk. The last one was read until `next_end` gave `None`, or `reset`.
    fn begin_chunk(&mut self) {}

    /// Reads `chunk` from `at` to the next position where a string ends, and returns that.
    /// `at` is where the last call stopped or, after `reset`, any later position.
    fn next_end(&mut self, chunk: &[u8], at: usize) -> Option<usize>;

    /// How many strings end at the position just returned.
    fn ending_count(&self) -> usize {
        1
    }

    /// One of those strings, longest first.
    fn ending(&self, nth: usize) -> Ending;

    /// Bytes of the current chunk that have turned out to hold no NUL.
    #[cfg(feature = "search")]
    fn nul_free(&self) -> std::ops::Range<usize> {
        0..0
    }

    /// Forgets the text read so far.
    fn reset(&mut self);

    /// A scanner in the same state, sharing the compiled tables.
    fn fork(&self) -> Box<dyn Scanner>;
}
