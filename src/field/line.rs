//! The text that a format reads, and the values that it finds there.

use std::ops::Range;

use super::spelling::Spelling;
use crate::simd::{PlaceFinder, Width};

/// A line, or a table's row, without its line end. All positions are in `bytes`.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// The line and what surrounds it, so that a vector can be loaded near its end.
    pub bytes: &'a [u8],
    pub start: usize,
    pub end: usize,
    pub width: Width,
}

impl<'a> Line<'a> {
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, start: 0, end: bytes.len(), width: Width::widest() }
    }

    #[inline(always)]
    pub fn text(&self) -> &'a [u8] {
        self.from(self.start)
    }

    /// The rest of the line.
    #[inline(always)]
    pub fn from(&self, at: usize) -> &'a [u8] {
        &self.bytes[at.min(self.end)..self.end]
    }

    #[inline(always)]
    pub fn get(&self, at: usize) -> Option<u8> {
        if at < self.end { self.bytes.get(at).copied() } else { None }
    }

    /// A mask for each of `bytes`, of the `WORD` positions from `at`, which is within the line.
    #[inline(always)]
    pub fn places<const N: usize>(
        &self,
        finder: PlaceFinder,
        at: usize,
        bytes: [u8; N],
    ) -> [u64; N] {
        finder.places(self.bytes, at, self.end, bytes)
    }

    /// The first position from `at` on that holds one of `bytes`, or else the line's end.
    #[inline(always)]
    pub fn find<const N: usize>(&self, at: usize, bytes: [u8; N]) -> usize {
        self.width.find(self.bytes, at, self.end, bytes)
    }

    #[inline(always)]
    pub fn skip_blanks(&self, mut at: usize) -> usize {
        while matches!(self.get(at), Some(b' ' | b'\t' | b'\r')) {
            at += 1;
        }
        at
    }

    /// The text after the quote at `open`, up to the next quote that no backslash escapes. `None` if
    /// the line ends first.
    #[inline(always)]
    pub fn quoted(&self, open: usize) -> Option<Text> {
        let (mut at, mut spelling) = (open + 1, Spelling::Plain);
        loop {
            at = self.find(at, [b'"', b'\\']);
            if self.get(at)? == b'"' {
                return Some(Text { span: open + 1..at, spelling });
            }
            (at, spelling) = (at + 2, Spelling::Backslashes);
        }
    }
}

/// Where a value is written, and how.
#[derive(Clone, Debug)]
pub struct Text {
    pub span: Range<usize>,
    pub spelling: Spelling,
}

impl Text {
    #[inline(always)]
    pub fn plain(span: Range<usize>) -> Self {
        Self { span, spelling: Spelling::Plain }
    }
}

/// What a value is used for. An array is printed as it is written, and tested item by item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    TestedAndPrinted,
    Tested,
    Printed,
}

/// One value of one of the fields that were asked for.
#[derive(Clone, Debug)]
pub struct Value {
    /// The index of the field.
    pub field: usize,
    pub text: Text,
    pub role: Role,
}

impl Value {
    #[inline(always)]
    pub fn new(field: usize, text: Text) -> Self {
        Self { field, text, role: Role::TestedAndPrinted }
    }
}

/// A field that a format is asked to find by its name.
#[derive(Clone, Debug)]
pub struct Key {
    pub field: usize,
    pub name: Box<[u8]>,
}

impl Key {
    #[inline(always)]
    pub fn is_among(&self, values: &[Value]) -> bool {
        values.iter().any(|value| value.field == self.field)
    }
}
