//! The library's face: search a slice, a reader or chunks for fixed strings.

use std::fmt;
use std::io::{self, Read};
use std::sync::Arc;

use super::{Engine, Error, Match, Needles, Order, Scanner};
use crate::simd::Width;

/// Fixed strings compiled for one [`Engine`].
///
/// Matches come in the order of their starts. By default they do not overlap, and of those that
/// start together the longest wins.
///
/// ```
/// use zgrep::{Engine, Searcher};
///
/// let searcher = Searcher::new(Engine::AhoCorasick, ["he", "hers"])?;
/// let spans: Vec<_> = searcher.find_all(b"hers he").iter().map(|m| m.start..m.end).collect();
/// assert_eq!(spans, [0..4, 5..7]);
/// # Ok::<(), zgrep::Error>(())
/// ```
pub struct Searcher {
    scanner: Box<dyn Scanner>,
    /// For each needle, the index of the caller's pattern.
    patterns: Arc<[usize]>,
    max_len: usize,
    one_length: bool,
    overlapping: bool,
}

impl Searcher {
    /// Compiles `patterns`, which may hold any bytes. Fails if one is empty.
    ///
    /// ```
    /// assert!(zgrep::Searcher::new(zgrep::Engine::Z, [b"\0\xFF"]).is_ok());
    /// ```
    pub fn new<P: AsRef<[u8]>>(
        engine: Engine,
        patterns: impl IntoIterator<Item = P>,
    ) -> Result<Self, Error> {
        let patterns: Vec<P> = patterns.into_iter().collect();
        let patterns: Vec<&[u8]> = patterns.iter().map(AsRef::as_ref).collect();
        Self::configured(engine, &patterns, false, Some(Width::widest()))
    }

    pub(super) fn configured(
        engine: Engine,
        patterns: &[&[u8]],
        ignore_case: bool,
        width: Option<Width>,
    ) -> Result<Self, Error> {
        let needles = Needles::new(patterns.iter().copied(), ignore_case);
        let mut first_given = vec![0; needles.len()];
        for (index, pattern) in patterns.iter().enumerate().rev() {
            let needle = needles.index_of(pattern);
            first_given[needle.ok_or_else(|| Error::new(format!("pattern {index} is empty")))?] =
                index;
        }
        Ok(Self {
            scanner: engine.scanner(&needles, width)?,
            patterns: first_given.into(),
            max_len: needles.max_len(),
            one_length: needles.have_one_length(),
            overlapping: false,
        })
    }

    /// Chooses whether to report every occurrence, by start and then by length.
    ///
    /// ```
    /// let searcher = zgrep::Searcher::new(zgrep::Engine::Kmp, ["aba"])?.overlapping(true);
    /// assert_eq!(searcher.find_all(b"ababa").len(), 2);
    /// # Ok::<(), zgrep::Error>(())
    /// ```
    #[must_use]
    pub fn overlapping(self, overlapping: bool) -> Self {
        Self { overlapping, ..self }
    }

    /// All the matches in `text`.
    ///
    /// ```
    /// let searcher = zgrep::Searcher::new(zgrep::Engine::BoyerMoore, ["na"])?;
    /// assert_eq!(searcher.find_all(b"banana")[1].start, 4);
    /// # Ok::<(), zgrep::Error>(())
    /// ```
    pub fn find_all(&self, text: &[u8]) -> Vec<Match> {
        let mut matches = Vec::new();
        let mut stream = self.stream();
        stream.feed(text, |found| matches.push(found));
        stream.finish(|found| matches.push(found));
        matches
    }

    /// Reports the matches in all that `reader` yields, in constant memory. If reading fails, the
    /// matches before the failure are reported first.
    ///
    /// ```
    /// use std::io::Read;
    ///
    /// let reader = std::io::repeat(b'.').take(1_000_000).chain(&b"needle"[..]);
    /// let mut starts = Vec::new();
    /// let searcher = zgrep::Searcher::new(zgrep::Engine::Auto, ["needle"])?;
    /// searcher.search_reader(reader, |found| starts.push(found.start))?;
    /// assert_eq!(starts, [1_000_000]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn search_reader(
        &self,
        mut reader: impl Read,
        mut report: impl FnMut(Match),
    ) -> io::Result<()> {
        let mut stream = self.stream();
        let mut buffer = vec![0; 1 << 16];
        let outcome = loop {
            match reader.read(&mut buffer) {
                Ok(0) => break Ok(()),
                Ok(len) => stream.feed(&buffer[..len], &mut report),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break Err(error),
            }
        };
        stream.finish(report);
        outcome
    }

    /// Starts the search of a text that arrives in chunks; see [`Stream`].
    pub fn stream(&self) -> Stream {
        Stream {
            scanner: self.scanner.fork(),
            order: Order::new(self.overlapping, self.max_len, self.one_length),
            patterns: Arc::clone(&self.patterns),
            read: 0,
        }
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Searcher").finish_non_exhaustive()
    }
}

/// One search in progress. A match may span any number of chunks.
///
/// ```
/// let mut stream = zgrep::Searcher::new(zgrep::Engine::Kmp, ["needle"])?.stream();
/// let mut starts = Vec::new();
/// for chunk in ["a nee", "d", "le"] {
///     stream.feed(chunk.as_bytes(), |found| starts.push(found.start));
/// }
/// stream.finish(|found| starts.push(found.start));
/// assert_eq!(starts, [2]);
/// # Ok::<(), zgrep::Error>(())
/// ```
pub struct Stream {
    scanner: Box<dyn Scanner>,
    order: Order,
    patterns: Arc<[usize]>,
    read: u64,
}

impl Stream {
    /// Searches the next chunk. With patterns of different lengths, a match is reported only once
    /// no longer one can take its place, which may be in a later call.
    pub fn feed(&mut self, chunk: &[u8], report: impl FnMut(Match)) {
        let mut report = renumbered(&self.patterns, report);
        self.scanner.begin_chunk();
        let mut at = 0;
        while let Some(end) = self.scanner.next_end(chunk, at) {
            let (count, ending) = (|| self.scanner.ending_count(), |nth| self.scanner.ending(nth));
            self.order.offer(self.read + end as u64, count, ending, |_| true, &mut report);
            at = end;
        }
        self.read += chunk.len() as u64;
        self.order.release(self.read, report);
    }

    /// Ends the text, and reports the matches that were still waiting.
    pub fn finish(mut self, report: impl FnMut(Match)) {
        self.order.finish(renumbered(&self.patterns, report));
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Stream").field("read", &self.read).finish_non_exhaustive()
    }
}

fn renumbered(patterns: &[usize], mut report: impl FnMut(Match)) -> impl FnMut(Match) {
    move |found| report(Match { pattern: patterns[found.pattern], ..found })
}
