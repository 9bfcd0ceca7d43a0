//! FASTQ: a line that starts with `@`, the bases, a line that starts with `+`, and as many
//! qualities as there are bases.
//!
//! Qualities may start with `@` or `+`, so in general only reading from a known start tells where
//! the next entry is. Threads need to start in the middle, and do so at an *anchor*: four lines that
//! are an entry and cannot be evenly wrapped qualities. Reading from an earlier start also stops at
//! every anchor, so both ways agree on any text. A malformed entry is a record of its own.

use std::collections::VecDeque;
use std::ops::Range;

use memchr::memchr;

use super::chunk::{Chunk, Framer};
use super::sequence::{Entry, Sequence, are_all_bases, name_of, past_mark, without_cr};
use crate::simd::prefetch;

#[derive(Debug)]
pub struct Fastq;

/// How far back an anchor is looked for. Reading forward from a known start is the fallback.
const ANCHOR_REACH: usize = 4 << 10;
/// The hardware stops prefetching at each page's end.
const PREFETCH_DISTANCE: usize = 4 << 10;
/// More of a name or a line would bury the message.
const MAX_QUOTED: usize = 80;

struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Whether anything was decided by the end of `bytes`.
    has_run_out: bool,
}

enum Fault {
    NoHeader,
    NoPlusLine,
    Lengths { bases: usize, qualities: usize },
}

impl<'a> Parser<'a> {
    fn new(text: &Chunk<'a>, at: usize) -> Self {
        Self { bytes: &text.bytes[..text.body.end], at, has_run_out: false }
    }

    #[inline]
    fn peek(&mut self) -> Option<u8> {
        self.has_run_out |= self.at == self.bytes.len();
        self.bytes.get(self.at).copied()
    }

    /// Takes a line, and returns it without its end.
    #[inline]
    fn line(&mut self) -> Range<usize> {
        let (start, rest) = (self.at, &self.bytes[self.at..]);
        let newline = memchr(b'\n', rest);
        self.has_run_out |= newline.is_none();
        self.at += newline.map_or(rest.len(), |len| len + 1);
        without_cr(self.bytes, start..start + newline.unwrap_or(rest.len()))
    }

    #[inline]
    fn skip_blank_lines(&mut self) {
        while self.peek().is_some_and(|byte| byte.is_ascii_whitespace()) {
            let line = self.line();
            if !self.bytes[line.clone()].trim_ascii().is_empty() {
                self.at = line.start;
                break;
            }
        }
    }

    /// Whether an anchor stands here. It takes nothing.
    fn is_at_anchor(&mut self) -> bool {
        let start = self.at;
        let is_anchor = self.peek() == Some(b'@') && self.take_anchor();
        self.at = start;
        is_anchor
    }

    fn take_anchor(&mut self) -> bool {
        let header = self.line();
        if !self.peek().is_some_and(|byte| byte.is_ascii_alphabetic()) {
            return false;
        }
        let bases = self.line();
        if self.peek() != Some(b'+') {
            return false;
        }
        let (plus, qualities) = (self.line(), self.line());
        // Wrapped qualities that looked like the first three lines would give them one length.
        qualities.len() == bases.len()
            && (header.len() != bases.len() || plus.len() != bases.len())
            && self.peek().is_none_or(|byte| byte == b'@')
    }

    fn sequence(&mut self) -> Result<Sequence, Fault> {
        if self.peek() != Some(b'@') {
            return Err(Fault::NoHeader);
        }
        let header = self.line();
        let (first, mut bases, mut qualities) = (self.at, 0, 0);
        loop {
            match self.peek() {
                Some(b'+') => break,
                Some(b'@') | None => return Err(Fault::NoPlusLine),
                Some(_) => bases += self.line().len(),
            }
        }
        let lines = first..self.line().start;
        while qualities < bases && self.peek().is_some() && !self.is_at_anchor() {
            qualities += self.line().len();
        }
        if qualities != bases {
            return Err(Fault::Lengths { bases, qualities });
        }
        self.skip_blank_lines();
        Ok(Sequence { header, bases: lines, is_bare: false })
    }

    /// Takes one record.
    #[inline(never)]
    fn entry(&mut self) -> Entry {
        let start = past_mark(self.bytes, self.at);
        self.at = start;
        self.skip_blank_lines();
        if self.at > start || self.peek().is_none() {
            return Entry::Blank;
        }
        self.sequence().map_or_else(|fault| self.malformed(start, fault), Entry::Sound)
    }

    /// Takes the lines from `start` up to the next that may be a header.
    #[cold]
    fn malformed(&mut self, start: usize, fault: Fault) -> Entry {
        self.at = start;
        let first_line = &self.bytes[self.line()];
        while let Some(first) = self.peek() {
            let line = self.line();
            // Qualities that start with `@` are followed by a header, and a header by bases.
            if first == b'@' && self.peek().is_some_and(|next| next != b'@') {
                self.at = line.start;
                break;
            }
        }
        // Too few qualities were eked out with later lines, which the message must not count.
        let mut alone = Parser { bytes: &self.bytes[..self.at], at: start, has_run_out: false };
        let fault = alone.sequence().err().unwrap_or(fault);
        let quoted = |text: &[u8]| text[..text.len().min(MAX_QUOTED)].escape_ascii().to_string();
        let name = quoted(name_of(first_line));
        Entry::Malformed(match fault {
            _ if first_line.trim_ascii_end().contains(&b'\r') => {
                format!(
                    "the lines of FASTQ entry '{name}' end in CR alone; tr '\\r' '\\n' mends that"
                )
            }
            Fault::NoHeader => {
                format!("a FASTQ entry should start with '@', not with '{}'", quoted(first_line))
            }
            Fault::NoPlusLine => format!("FASTQ entry '{name}' is cut off before its '+' line"),
            Fault::Lengths { bases, qualities } => {
                format!("FASTQ entry '{name}' has {bases} bases but {qualities} qualities")
            }
        })
    }
}

/// What `Parser` would make of the usual entry: four lines, a bare `+`, and a header after them.
#[inline(always)]
fn four_lines(bytes: &[u8], start: usize) -> Option<(Sequence, usize)> {
    let entry @ [b'@', ..] = &bytes[start..] else { return None };
    (0..5).for_each(|nth| prefetch(entry, PREFETCH_DISTANCE + nth * 64));
    let first = memchr(b'\n', entry)? + 1;
    let (bases, rest) = entry[first..].split_at(memchr(b'\n', &entry[first..])?);
    let (qualities, rest) = rest.strip_prefix(b"\n+\n")?.split_at_checked(bases.len())?;
    let is_usual = rest.starts_with(b"\n@")
        && bases.first().is_some_and(u8::is_ascii_alphabetic)
        && are_all_bases(bases)
        && are_all_bases(qualities);
    let header = without_cr(bytes, start..start + first - 1);
    let bases = start + first..start + first + bases.len();
    is_usual.then(|| (Sequence { header, bases, is_bare: true }, bytes.len() - rest.len() + 1))
}

impl Fastq {
    /// The entry at `start`, and where it ends.
    #[inline(always)]
    pub(super) fn entry(&self, text: &Chunk, start: usize) -> (Entry, usize) {
        if let Some((sequence, end)) = four_lines(&text.bytes[..text.body.end], start) {
            return (Entry::Sound(sequence), end);
        }
        let mut parser = Parser::new(text, start);
        (parser.entry(), parser.at)
    }
}

impl Framer for Fastq {
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        let mut parser = Parser::new(text, at);
        parser.is_at_anchor() && (text.ends_unit || !parser.has_run_out)
    }

    fn end_of(&self, text: &Chunk, start: usize) -> usize {
        self.entry(text, start).1
    }

    fn around(&self, text: &Chunk, floor: usize, at: usize) -> Range<usize> {
        let near = floor.max(at.saturating_sub(ANCHOR_REACH));
        let mut start = self.last_start(text, near + 1..at + 1).unwrap_or(floor);
        loop {
            match self.end_of(text, start) {
                end if end > at => return start..end,
                end => start = end,
            }
        }
    }

    fn before(&self, text: &Chunk, floor: usize, start: usize, count: usize) -> (usize, usize) {
        let (mut at, mut passed) = (start, 0);
        while passed < count && at > floor {
            let (mut next, mut latest) =
                (self.last_start(text, floor + 1..at).unwrap_or(floor), VecDeque::new());
            while next < at {
                if latest.len() == count - passed {
                    latest.pop_front();
                }
                latest.push_back(next);
                next = self.end_of(text, next);
            }
            (at, passed) = (latest[0], passed + latest.len());
        }
        (at, passed)
    }

    fn last_cut(&self, text: &Chunk, start: usize, goal: usize) -> Option<usize> {
        let near = start.max(goal.saturating_sub(ANCHOR_REACH));
        self.last_start(text, near + 1..goal + 1).or_else(|| {
            let (mut parser, mut cut) = (Parser::new(text, start), None);
            while parser.at < goal || cut.is_none() {
                parser.entry();
                match parser.peek() {
                    _ if parser.has_run_out && !text.ends_unit => break,
                    // To an anchor, the end of a chunk must look like what follows it.
                    Some(b'@') | None => cut = Some(parser.at),
                    _ => {}
                }
            }
            cut
        })
    }

    /// A read is known to be sound only at its end.
    fn piece_end(&self, _: &Chunk, _: usize) -> Option<usize> {
        None
    }

    fn is_open_ended(&self) -> bool {
        false
    }

    fn header_mark(&self) -> Option<u8> {
        Some(b'@')
    }

    fn settled_end(&self, text: &Chunk) -> usize {
        text.body.end
    }
}
