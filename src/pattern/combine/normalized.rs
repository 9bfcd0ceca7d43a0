//! `--normalize`: shows a matcher the text in composed form (NFC), and reports positions in the
//! text as stored. A chunk that is composed already, as most are, is not copied.

use std::borrow::Cow;
use std::collections::{HashMap, TryReserveError};
use std::ops::Range;

use anyhow::anyhow;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::frame::Chunk;
use crate::locale::Locale;
use crate::matcher::{Groups, Hits, Match, Matcher, Unjudged};
use crate::sys::TryGrow;

pub fn composed(text: &[u8]) -> Cow<'_, [u8]> {
    let mut copy = Composed::default();
    if copy.fill(text).is_ok() && !copy.changes.is_empty() { copy.text.into() } else { text.into() }
}

#[derive(Default)]
struct Composed {
    text: Vec<u8>,
    /// Each sequence of a letter and its marks that changed: where it is stored, and in `text`.
    changes: Vec<(Range<usize>, Range<usize>)>,
}

impl Composed {
    /// `text` stays empty if nothing changes. O(n).
    fn fill(&mut self, stored: &[u8]) -> Result<(), TryReserveError> {
        self.text.clear();
        self.changes.clear();
        let (mut at, mut copied) = (0, 0);
        // No character before U+0300 combines with an earlier one, or is ever replaced.
        while let Some(distance) = stored[at..].iter().position(|&byte| byte >= 0xCC) {
            let first = at + distance;
            let (symbol, len) = Locale::Utf8.first_symbol(&stored[first..]);
            at = first + len;
            if !may_change(symbol) {
                continue;
            }
            let base = Some(&stored[copied..first]).filter(|before| !before.is_empty());
            let base = base.map(|before| Locale::Utf8.last_symbol(before));
            let start = first
                - base
                    .filter(|it| char::from_u32(it.0).is_some_and(|it| !it.is_control()))
                    .map_or(0, |it| it.1);
            let marks = Locale::Utf8
                .symbols(&stored[at..])
                .take(MAX_MARKS)
                .take_while(|it| may_change(it.0));
            at += marks.last().map_or(0, |(_, bytes)| bytes.end);
            let letters =
                Locale::Utf8.symbols(&stored[start..at]).filter_map(|it| char::from_u32(it.0));
            let sequence: String = letters.nfc().collect();
            if sequence.as_bytes() != &stored[start..at] {
                self.text.try_grow(start - copied + sequence.len())?;
                self.changes.try_grow(1)?;
                self.text.extend_from_slice(&stored[copied..start]);
                self.changes.push((start..at, self.text.len()..self.text.len() + sequence.len()));
                self.text.extend_from_slice(sequence.as_bytes());
                copied = at;
            }
        }
        if copied > 0 {
            self.text.try_grow(stored.len() - copied)?;
            self.text.extend_from_slice(&stored[copied..]);
        }
        Ok(())
    }

    /// The position in `text` of the stored position `at`, which is inside no changed sequence.
    fn composed(&self, at: usize) -> usize {
        let before = &self.changes[..self.changes.partition_point(|(old, _)| old.end <= at)];
        before.last().map_or(at, |(old, new)| new.end + at - old.end)
    }

    /// The stored position of `at`. One inside a changed sequence goes to its start, or its end.
    fn stored(&self, at: usize, is_end: bool) -> usize {
        match self.changes[..self.changes.partition_point(|(_, new)| new.start < at)].last() {
            None => at,
            Some((old, new)) if at >= new.end => old.end + at - new.end,
            Some((old, _)) => {
                if is_end {
                    old.end
                } else {
                    old.start
                }
            }
        }
    }
}

/// Unicode's stream-safe format allows 30 marks on a letter. More are composed apart from it.
const MAX_MARKS: usize = 256;

fn may_change(symbol: u32) -> bool {
    char::from_u32(symbol).is_some_and(|letter| {
        canonical_combining_class(letter) != 0
            || is_nfc_quick([letter].into_iter()) != IsNormalized::Yes
    })
}

pub struct Normalized {
    inner: Box<dyn Matcher>,
    copy: Composed,
    /// Whether the last `start_matches` found no room for the copy.
    is_out_of_memory: bool,
    /// For each pattern, its last match that ended inside a changed sequence: in the copy, and stored.
    split_ends: HashMap<Option<usize>, (Range<usize>, Range<usize>)>,
    /// The last match listed, as it lies in the copy.
    last_in_copy: Range<usize>,
}

impl Normalized {
    pub fn new(inner: Box<dyn Matcher>) -> Self {
        Self {
            inner,
            copy: Composed::default(),
            is_out_of_memory: false,
            split_ends: HashMap::new(),
            last_in_copy: 0..0,
        }
    }

    /// Runs `search` on what the inner matcher is to see of `chunk`. It gets the way back.
    fn within<T>(
        &mut self,
        chunk: &Chunk,
        search: impl FnOnce(
            &mut dyn Matcher,
            &Chunk,
            &dyn Fn(usize, bool) -> usize,
        ) -> Result<T, Unjudged>,
    ) -> Result<T, Unjudged> {
        if self.is_out_of_memory {
            let cause = anyhow!("not enough memory to normalize a line");
            return Err(Unjudged { line_start: chunk.body.start, cause });
        } else if self.copy.changes.is_empty() {
            return search(&mut *self.inner, chunk, &|at, _| at);
        }
        let copy = Chunk {
            base: chunk.offset(chunk.body.start),
            ..Chunk::whole(&self.copy.text, chunk.layout)
        };
        let stored = |at, is_end| chunk.body.start + self.copy.stored(at, is_end);
        search(&mut *self.inner, &copy, &stored)
            .map_err(|it| Unjudged { line_start: stored(it.line_start, false), ..it })
    }

    /// Where the match `span` lies in the copy, if it starts or ends inside a changed sequence.
    fn find_in_copy(
        &self,
        chunk: &Chunk,
        span: &Range<usize>,
    ) -> Result<Option<Range<usize>>, Unjudged> {
        let mut again = Self::new(self.inner.fork());
        again.start_matches(chunk);
        while let Some(found) = again.next_match(chunk)?.filter(|it| it.span.start <= span.start) {
            if found.span == *span && found.pattern.is_some() {
                return Ok(Some(again.last_in_copy));
            }
        }
        Ok(None)
    }

    fn take(&mut self, chunk: &Chunk) {
        self.is_out_of_memory = self.copy.fill(&chunk.bytes[chunk.body.clone()]).is_err();
    }
}

impl Matcher for Normalized {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.take(chunk);
        self.within(chunk, |inner, copy, stored| {
            let known = hits.ranges.len();
            let judged_to = inner.scan(copy, hits);
            hits.ranges[known..]
                .iter_mut()
                .for_each(|hit| *hit = stored(hit.start, false)..stored(hit.end, true));
            Ok(stored(judged_to?, true))
        })
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.take(chunk);
        self.split_ends.clear();
        // A failure is reported by `next_match`.
        let _ = self.within(chunk, |inner, copy, _| {
            inner.start_matches(copy);
            Ok(())
        });
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let Some(Match { span: in_copy, pattern }) =
            self.within(chunk, |inner, copy, _| inner.next_match(copy))?
        else {
            return Ok(None);
        };
        self.last_in_copy = in_copy.clone();
        if self.copy.changes.is_empty() {
            return Ok(Some(Match { span: in_copy, pattern }));
        }
        let stored = |at, is_end| chunk.body.start + self.copy.stored(at, is_end);
        let is_inside = |at| stored(at, false) != stored(at, true);
        let mut span = stored(in_copy.start, false)..stored(in_copy.end, !in_copy.is_empty());
        // One stored character can be several in the copy. It belongs to the first match in those.
        if let Some((earlier, taken)) = self.split_ends.get(&pattern)
            && (earlier.end <= in_copy.start || *taken == span)
        {
            span.start = span.start.max(taken.end).min(span.end);
        }
        if span.is_empty() && (!in_copy.is_empty() || is_inside(in_copy.start)) {
            return Ok(Some(Match::of_line(stored(in_copy.start, false))));
        } else if is_inside(in_copy.end) {
            self.split_ends.insert(pattern, (in_copy, span.clone()));
        }
        Ok(Some(Match { span, pattern }))
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.take(chunk);
        if self.copy.changes.is_empty() {
            return self.within(chunk, |inner, copy, _| inner.captures(copy, span, groups));
        }
        let composed = |at: usize| self.copy.composed(at - chunk.body.start);
        let mut in_copy = composed(span.start)..composed(span.end);
        self.within(chunk, |inner, copy, _| inner.captures(copy, in_copy.clone(), groups))?;
        if groups.len() == 1
            && let Some(whole) = self.find_in_copy(chunk, &span)?
        {
            in_copy = whole;
            self.within(chunk, |inner, copy, _| inner.captures(copy, in_copy.clone(), groups))?;
        }
        // A changed sequence goes to the group that it starts in, so that it is written once.
        let stored = |at| match at == in_copy.start {
            true => span.start,
            false => chunk.body.start + self.copy.stored(at, true),
        };
        groups.iter_mut().flatten().for_each(|it| *it = stored(it.start)..stored(it.end));
        groups[0] = Some(span);
        Ok(())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self::new(self.inner.fork()))
    }
}
