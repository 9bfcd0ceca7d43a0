//! The central directory at the end of a zip file.
//!
//! The `zip` crate is not used because it trusts the count of members, which overflows at 65,536,
//! keeps only the last member of each name, and aborts when a directory does not fit in memory.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::records::{
    CENTRAL_HEADER, END, TOO_LARGE, Totals, ZIP64_END, ZIP64_FIELD, ZIP64_LOCATOR, names_directory,
};
use crate::decode::decoder::{BAD_HEADER, Input, ensure, extra_field, little_endian, need, take};
use crate::decode::memory::try_copy;
use crate::sys::FileExt;

const END_LEN: usize = 22;
/// The zip64 end record and its locator, which come just before the end record.
const ZIP64_END_LEN: usize = 56 + 20;
/// The end records with the longest comment.
const LONGEST_TAIL: u64 = (ZIP64_END_LEN + END_LEN) as u64 + 0xffff;

pub struct Directory<'a> {
    entries: Input<'a>,
    /// What must be added to the zip's offsets, because that much was put in front of it.
    pub shift: u64,
    /// The position after the zip.
    pub end: u64,
    /// Which part of a split zip this is.
    disk: u64,
}

pub struct Entry {
    pub name: Vec<u8>,
    /// The position of the member's header, unless that is in another part of a split zip.
    pub start: Option<u64>,
    pub totals: Totals,
    pub is_file: bool,
}

impl<'a> Directory<'a> {
    /// The last directory in the file, if one is near its end.
    pub fn find(file: &'a File, size: u64) -> Option<Self> {
        let base = size.saturating_sub(LONGEST_TAIL);
        let mut tail = vec![0; (size - base) as usize];
        file.read_exact_at(&mut tail, base).ok()?;
        memchr::memmem::rfind_iter(&tail, &END)
            .find_map(|at| Self::ending_at(file, &tail, base, at))
    }

    /// `tail` is the file from `base` on, and has the end record's signature `at` that index.
    fn ending_at(file: &'a File, tail: &[u8], base: u64, at: usize) -> Option<Self> {
        let end = tail[at..].first_chunk::<END_LEN>()?;
        let zip64 = tail[..at]
            .last_chunk::<ZIP64_END_LEN>()
            .filter(|records| records.starts_with(&ZIP64_END) && records[56..60] == ZIP64_LOCATOR);
        let (fields, records_start) = match zip64 {
            Some(end) => ([&end[16..20], &end[40..48], &end[48..56]], at - ZIP64_END_LEN),
            None => ([&end[4..6], &end[12..16], &end[16..20]], at),
        };
        let [disk, len, offset] = fields.map(little_endian);
        let start = (base + records_start as u64).checked_sub(len)?;
        let shift = start.checked_sub(offset)?;
        let mut entries = section(file, start..start + len);
        let end = base + (at + END_LEN) as u64 + little_endian(&end[20..]);
        (entries.peek(4).ok()? == CENTRAL_HEADER).then_some(Directory { entries, shift, end, disk })
    }

    pub fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        const UNIX: u8 = 3;
        if self.entries.peek(1)?.is_empty() {
            return Ok(None);
        }
        let fixed = take::<46>(&mut self.entries)?;
        ensure(fixed.starts_with(&CENTRAL_HEADER), BAD_HEADER)?;
        let field = |at: usize, len: usize| little_endian(&fixed[at..at + len]);
        let [name_len, extra_len, comment_len] = [28, 30, 32].map(|at| field(at, 2) as usize);
        let rest_len = name_len + extra_len + comment_len;
        let (name, extra) =
            need(&mut self.entries, rest_len)?[..rest_len - comment_len].split_at(name_len);

        let zip64 = extra_field(extra, ZIP64_FIELD).unwrap_or_default();
        let mut large = zip64.chunks_exact(8).map(little_endian);
        // Some writers give all three numbers, though only those that overflowed belong there.
        let gives_all = zip64.len() >= 24;
        let [len, stored_len, offset] = [24, 20, 42].map(|at| {
            let small = field(at, 4);
            let large = if small == TOO_LARGE || gives_all { large.next() } else { None };
            large.filter(|_| small == TOO_LARGE).unwrap_or(small)
        });
        let is_link = fixed[5] == UNIX && field(40, 2) & 0o170_000 == 0o120_000;
        let is_here = self.disk == 0 || field(34, 2) == self.disk;
        let entry = Entry {
            name: try_copy(unicode_name(name, extra).unwrap_or(name))?,
            start: is_here.then_some(offset.saturating_add(self.shift)),
            totals: Totals { checksum: field(16, 4) as u32, stored_len, len },
            is_file: !is_link && !names_directory(name),
        };
        self.entries.consume(rest_len);
        Ok(Some(entry))
    }

    pub fn lists_several_files(mut self) -> bool {
        let entries = std::iter::from_fn(|| self.next_entry().ok().flatten());
        entries.filter(|entry| !names_directory(&entry.name)).nth(1).is_some()
    }
}

/// The UTF-8 name that Info-ZIP adds to one in a code page, unless that has been changed since.
fn unicode_name<'a>(name: &[u8], extra: &'a [u8]) -> Option<&'a [u8]> {
    let (header, unicode) = extra_field(extra, *b"up")?.split_at_checked(5)?;
    (header[1..] == crc32fast::hash(name).to_le_bytes()).then_some(unicode)
}

/// A look at a file in memory, which spares most files the reading of `Directory::find`.
pub fn may_have_directory(whole: &[u8]) -> bool {
    memchr::memmem::find(&whole[whole.len().saturating_sub(LONGEST_TAIL as usize)..], &END)
        .is_some()
}

/// Whether `tail`, the last bytes of some input, are the end of a zip that has members.
pub fn ends_zip(tail: &[u8]) -> bool {
    memchr::memmem::rfind_iter(tail, &END).any(|at| {
        tail[at..].split_first_chunk::<END_LEN>().is_some_and(|(end, comment)| {
            little_endian(&end[12..16]) > 0 && little_endian(&end[20..]) == comment.len() as u64
        })
    })
}

/// Reads part of a file, and leaves the file's own position alone.
pub fn section(file: &File, range: Range<u64>) -> Input<'_> {
    let len = range.end.saturating_sub(range.start);
    Input::new(Box::new(ReaderAt { file, at: range.start }.take(len)))
}

struct ReaderAt<'a> {
    file: &'a File,
    at: u64,
}

impl Read for ReaderAt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(buffer, self.at).inspect(|&count| self.at += count as u64)
    }
}
