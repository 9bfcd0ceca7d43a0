//! `--record-start`: a record starts at each line that a pattern matches.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use crate::frame::{Chunk, Framer, UnitKind};
use crate::matcher::{Boundary, Hits, Matcher, Method, Rules};
use crate::pattern::query::{Query, Syntax};

/// As many as one input has threads, so that those seldom share one.
const MATCHERS: usize = 8;

struct MatchingLines {
    prototype: Box<dyn Matcher>,
    /// Whether the CR of a CRLF belongs to a line's end.
    crlf: bool,
    /// Matching changes a matcher, so each thread locks one. They are made when first needed.
    matchers: [Mutex<Option<Box<dyn Matcher>>>; MATCHERS],
}

impl Query<'_> {
    /// The records that start where `regex` matches. The query gives the locale and the line ends,
    /// but flags such as `-i` and `-w` are not meant for `regex`.
    pub fn record_starts(&self, regex: &[u8], syntax: Syntax) -> Result<UnitKind> {
        let rules = Rules {
            ignore_case: false,
            boundary: Boundary::Anywhere,
            multiline: false,
            dot_all: false,
            ..self.method.rules
        };
        let patterns: Vec<_> = regex.split(|&byte| byte == b'\n').collect();
        let query = Query {
            method: Method { rules, overlapping: false, captures: false, ..self.method },
            ..Query::new(&patterns, syntax)
        };
        let (prototype, crlf) = (query.compile()?.matcher, self.method.crlf);
        Ok(UnitKind::fixed(MatchingLines { prototype, crlf, matchers: Default::default() }))
    }
}

impl Framer for MatchingLines {
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static SLOT: usize = THREADS.fetch_add(1, Relaxed) % MATCHERS);
        let slot = &self.matchers[SLOT.with(|&slot| slot)];
        let mut matcher = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let matcher = matcher.get_or_insert_with(|| self.prototype.fork());
        let mut line = text.as_lines(at..text.after_line(text.line_end(at)));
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
