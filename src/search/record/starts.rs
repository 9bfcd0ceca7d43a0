//! `--record-start`: a record starts at each line that a pattern matches.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::frame::{Chunk, Records};
use crate::matcher::{Hits, Matcher};

/// As many as one input has threads, so that those seldom share one.
const MATCHERS: usize = 8;

pub struct MatchingLines {
    prototype: Box<dyn Matcher>,
    /// Whether the CR of a CRLF belongs to a line's end.
    crlf: bool,
    /// Matching changes a matcher, so each thread locks one. They are made when first needed.
    matchers: [Mutex<Option<Box<dyn Matcher>>>; MATCHERS],
}

impl MatchingLines {
    /// `prototype` must be able to judge every line.
    pub fn new(prototype: Box<dyn Matcher>, crlf: bool) -> Self {
        Self { prototype, crlf, matchers: Default::default() }
    }
}

impl Records for MatchingLines {
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static SLOT: usize = THREADS.fetch_add(1, Relaxed) % MATCHERS);
        let slot = &self.matchers[SLOT.with(|&slot| slot)];
        let mut matcher = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let matcher = matcher.get_or_insert_with(|| self.prototype.fork());
        let mut line = text.without_records(at..text.after_line(text.line_end(at)));
        line.layout.crlf = self.crlf;
        let mut hits = Hits::default();
        matcher.scan(&line, &mut hits).is_ok() && hits.count() > 0
    }
}

impl fmt::Debug for MatchingLines {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("MatchingLines")
    }
}
