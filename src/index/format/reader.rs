//! Reads the parts of an index file that a search needs, and no others.

use std::fs::File;
use std::io::Read;
use std::ops::Range;

use flate2::bufread::DeflateDecoder;

use super::envelope::{CHECKSUM_LEN, HEADER_LEN, MAGIC, STAMP_SLOTS, TRAILER_LEN};
use super::table::{Block, IndexTable, Segment, StoredPoint, Version};
use crate::decode::SeekPoint;
use crate::index::filter::Grams;
use crate::index::query::GramQuery;
use crate::sys::{self, FileExt};

/// Reading a file this small at once is quicker than reading the few parts that are needed.
const READ_WHOLE: u64 = 16 << 10;
/// No decoder has a longer state.
const LONGEST_STATE: usize = 32 << 10;

pub enum Storage {
    File(File),
    Memory(Vec<u8>),
}

impl Storage {
    fn read_exact_at(&self, buffer: &mut [u8], at: u64) -> Option<()> {
        match self {
            Self::File(file) => file.read_exact_at(buffer, at).ok(),
            Self::Memory(bytes) => bytes.get(usize::try_from(at).ok()?..)?.read_exact(buffer).ok(),
        }
    }
}

/// Whatever returns `None` has found the file damaged.
pub struct IndexReader {
    storage: Storage,
    len: u64,
    version: Version,
    pub table: IndexTable,
    pub stamps: [u64; STAMP_SLOTS],
}

impl IndexReader {
    pub fn open(file: File, len: u64) -> Option<Self> {
        if len > READ_WHOLE {
            return Self::new(Storage::File(file), len);
        }
        let mut bytes = vec![0; len as usize];
        file.read_exact_at(&mut bytes, 0).ok()?;
        Self::new(Storage::Memory(bytes), len)
    }

    /// Also `None` for a later version's file.
    pub fn new(storage: Storage, len: u64) -> Option<Self> {
        let (mut header, mut trailer) = ([0; HEADER_LEN], [[0; 8]; STAMP_SLOTS + 1]);
        let trailer_at = len.checked_sub(TRAILER_LEN as u64)?;
        storage.read_exact_at(&mut header, 0)?;
        let version = match header.strip_prefix(MAGIC)? {
            [1, 0, 0, 0] => Version::One,
            [2, 0, 0, 0] => Version::Two,
            _ => return None,
        };
        storage.read_exact_at(trailer.as_flattened_mut(), trailer_at)?;
        let [stamps @ .., table_len] = trailer.map(u64::from_le_bytes);
        let table_at = trailer_at.checked_sub(table_len)?.checked_sub(CHECKSUM_LEN as u64)?;
        let mut reader = Self { storage, len, version, table: IndexTable::default(), stamps };
        reader.table = IndexTable::decode(&reader.part(table_at, table_len)?, version)?;
        Some(reader)
    }

    /// Where the stamp of `slot` is stored.
    pub fn stamp_at(&self, slot: usize) -> u64 {
        self.len - (TRAILER_LEN - slot * 8) as u64
    }

    fn part(&self, at: u64, len: u64) -> Option<Vec<u8>> {
        at.checked_add(len).filter(|&end| end < self.len)?;
        let len = usize::try_from(len).ok()?;
        let mut bytes = sys::try_zeros(len + CHECKSUM_LEN)?;
        self.storage.read_exact_at(&mut bytes, at)?;
        // A fuzzer could not get past a checksum.
        let is_sound =
            bytes[len..] == crc32fast::hash(&bytes[..len]).to_le_bytes() || cfg!(fuzzing);
        bytes.truncate(len);
        is_sound.then_some(bytes)
    }

    /// Shows `visit` each block in turn, with the rows that hold its filter.
    fn for_each_filter(
        &self,
        mut visit: impl FnMut(&Block, &mut Rows, Range<usize>) -> Option<()>,
    ) -> Option<()> {
        let mut rest = &self.table.blocks[..];
        for &Segment { at, blocks, rows: count } in &self.table.segments {
            let blocks = rest.split_off(..blocks as usize)?;
            let size: u64 = blocks.iter().map(|block| u64::from(block.filter.len)).sum();
            // The bound keeps a false table from asking for any amount of memory.
            let len = (size <= self.len && count <= 1 << 16).then(|| size / u64::from(count))?;
            let mut rows = Rows { reader: self, at, len, read: vec![None; count as usize] };
            let mut start = 0;
            for block in blocks {
                let end = start + (block.filter.len / count) as usize;
                visit(block, &mut rows, start..end)?;
                start = end;
            }
        }
        Some(())
    }

    /// For each block, whether it may match. Reads only the rows that decide that.
    pub fn candidates(&self, query: &GramQuery) -> Option<Vec<bool>> {
        let mut candidates = Vec::with_capacity(self.table.blocks.len());
        self.for_each_filter(|block, rows, slice| {
            let (grams, mut is_sound) = (Grams::of_block(block.len), true);
            candidates.push(query.passes(block.len, block.syntax, &mut |hash| {
                let bit = block.filter.bit_of(hash, grams);
                let (row, at) = (bit / 8 / slice.len(), slice.start + bit / 8 % slice.len());
                let byte = is_sound.then(|| rows.get(row).map(|row| row[at])).flatten();
                is_sound = byte.is_some();
                byte.is_none_or(|byte| byte >> (bit % 8) & 1 == 1)
            }));
            is_sound.then_some(())
        })?;
        Some(candidates)
    }

    /// Gives `take` each block in turn, with its whole filter.
    pub fn read_filters(&self, mut take: impl FnMut(Block, Vec<u8>) -> Option<()>) -> Option<()> {
        self.for_each_filter(|block, rows, slice| {
            let mut filter = Vec::with_capacity(block.filter.len as usize);
            for row in 0..rows.read.len() {
                filter.extend_from_slice(&rows.get(row)?[slice.clone()]);
            }
            take(*block, filter)
        })
    }

    pub fn seek_point(&self, point: &StoredPoint) -> Option<SeekPoint> {
        let stored = self.part(point.state_at, point.state_len.into())?;
        let mut state = Vec::new();
        match self.version {
            _ if stored.is_empty() => {}
            Version::One => {
                let inflater = DeflateDecoder::new(&stored[..]);
                inflater.take(LONGEST_STATE as u64).read_to_end(&mut state).ok()?;
            }
            Version::Two => state = zstd::bulk::decompress(&stored, LONGEST_STATE).ok()?,
        }
        Some(SeekPoint { kind: point.kind, bit: point.bit, state })
    }
}

/// The rows of one segment, each read when it is first needed.
struct Rows<'a> {
    reader: &'a IndexReader,
    at: u64,
    len: u64,
    read: Vec<Option<Vec<u8>>>,
}

impl Rows<'_> {
    fn get(&mut self, row: usize) -> Option<&[u8]> {
        if self.read[row].is_none() {
            let at = self.at.checked_add(row as u64 * (self.len + CHECKSUM_LEN as u64))?;
            self.read[row] = self.reader.part(at, self.len);
        }
        self.read[row].as_deref()
    }
}
