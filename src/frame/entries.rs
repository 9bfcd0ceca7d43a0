//! Tells FASTA from FASTQ, and lists the entries of either.

use std::io;
use std::ops::Range;

use super::fasta::Fasta;
use super::fastq::Fastq;
use super::sequence::{Entry, past_mark};
use crate::frame::chunk::{Chunk, Records};

/// A text that starts with more white space than this is no sequence file.
const MAX_BLANK: usize = 64 << 10;

/// The kind of the text that starts with `head`, or `None` if more of it must be seen.
pub fn recognise(head: &[u8], is_all: bool) -> Option<io::Result<&'static dyn Records>> {
    if !is_all && head.len() < 3 && head.starts_with(b"\xEF") {
        return None;
    }
    let text = &head[past_mark(head, 0)..];
    let first = text.iter().take(MAX_BLANK).position(|byte| !byte.is_ascii_whitespace());
    Some(match first.filter(|&at| at == 0 || text[at - 1] == b'\n').map(|at| text[at]) {
        Some(b'>') => Ok(&Fasta),
        Some(b'@') => Ok(&Fastq),
        _ if first.is_none() && text.len() < MAX_BLANK => is_all.then_some(Ok(&Fasta as _))?,
        _ => Err(io::Error::other("this is neither FASTA nor FASTQ: it starts with no '>' or '@'")),
    })
}

/// The records of a chunk that starts with one, each with its last terminator.
pub struct Entries<'a> {
    text: &'a Chunk<'a>,
    at: usize,
    is_fasta: bool,
}

impl<'a> Entries<'a> {
    pub fn new(text: &'a Chunk) -> Self {
        let is_fasta = text.layout.records.is_some_and(|kind| kind.header_mark() == Some(b'>'));
        Self { text, at: text.body.start, is_fasta }
    }
}

impl Iterator for Entries<'_> {
    type Item = (Entry, Range<usize>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (text, start) = (self.text, self.at);
        let (entry, end) = match self.is_fasta {
            _ if start == text.body.end => return None,
            true => Fasta.entry(text, start),
            false => Fastq.entry(text, start),
        };
        self.at = end;
        Some((entry, start..end))
    }
}
