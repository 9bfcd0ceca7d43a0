//! Writes and reads an index file: a header, rows of filters and states of seek points, the table,
//! and a trailer. Each part has a checksum, which is verified when that part is read.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;

use flate2::Compression;
use flate2::bufread::{DeflateDecoder, DeflateEncoder};

use super::filter::bit_of;
use super::query::Query;
use super::table::{Block, Point, Segment, Table};
use crate::decode::SeekPoint;

/// The magic number and the version.
const HEADER: &[u8; 12] = b"zgrepidx\x01\0\0\0";
const CHECKSUM_LEN: usize = 4;
/// The stamps of this many copies of a file are remembered.
pub const STAMP_SLOTS: usize = 8;
/// The slots, and the table's length.
const TRAILER_LEN: usize = (STAMP_SLOTS + 1) * 8;
/// The filters of 64 MiB of text, which are all that is held in memory at once.
const SEGMENT_SIZE: usize = 3 << 20;
/// Reading a row costs a system call, which is worth about this many bytes.
const ROW_SIZE: usize = 2 << 10;
/// Reading a file this small at once is quicker than reading the few parts that are needed.
const READ_WHOLE: u64 = 16 << 10;
/// No decoder has a longer state.
const LONGEST_STATE: u64 = 32 << 10;

pub struct IndexWriter<W> {
    out: W,
    /// What is yet to be written to `out`.
    buffer: Vec<u8>,
    written: u64,
    pub table: Table,
    /// The filters of the next segment, and their total size.
    filters: Vec<Vec<u8>>,
    filters_len: usize,
}

impl<W: Write> IndexWriter<W> {
    pub fn new(out: W) -> Self {
        let (written, table, filters, filters_len) = Default::default();
        Self { out, buffer: HEADER.to_vec(), written, table, filters, filters_len }
    }

    pub fn add_block(&mut self, block: Block, filter: Vec<u8>) -> io::Result<()> {
        self.table.blocks.push(Block { filter_len: filter.len() as u32, ..block });
        self.filters_len += filter.len();
        self.filters.push(filter);
        if self.filters_len >= SEGMENT_SIZE {
            self.end_segment();
            self.flush()?;
        }
        Ok(())
    }

    /// Adds the point at `offset` in the text, unless it takes more than `room` bytes, which it
    /// then uses up.
    pub fn add_point(&mut self, offset: u64, point: &SeekPoint, room: &mut u64) -> io::Result<()> {
        let (state_at, start) = (self.position(), self.buffer.len());
        if !point.state.is_empty() {
            DeflateEncoder::new(&point.state[..], Compression::new(2))
                .read_to_end(&mut self.buffer)?;
        }
        let state_len = (self.buffer.len() - start) as u32;
        match room.checked_sub(state_len.into()) {
            Some(left) => {
                self.end_part(start);
                let SeekPoint { kind, bit, .. } = *point;
                self.table.points.push(Point { offset, kind, bit, state_at, state_len });
                *room = left;
            }
            None => self.buffer.truncate(start),
        }
        Ok(())
    }

    /// Makes the next block start a segment.
    pub fn end_segment(&mut self) {
        let (filters, len) = (std::mem::take(&mut self.filters), self.filters_len);
        let Some(most) = filters.iter().map(|it| it.len().trailing_zeros()).min() else { return };
        // A query has enough grams to need most rows of a small segment.
        let rows = if len < 8 * ROW_SIZE { 1 } else { 1 << (len / ROW_SIZE).ilog2().min(most) };
        let (at, blocks) = (self.position(), filters.len() as u32);
        self.table.segments.push(Segment { at, blocks, rows: rows as u32 });
        self.buffer.reserve(len + rows * CHECKSUM_LEN);
        for row in 0..rows {
            let start = self.buffer.len();
            for filter in &filters {
                let width = filter.len() / rows;
                self.buffer.extend_from_slice(&filter[row * width..][..width]);
            }
            self.end_part(start);
        }
        self.filters_len = 0;
    }

    pub fn finish(mut self, stamps: [u64; STAMP_SLOTS]) -> io::Result<W> {
        self.end_segment();
        let (start, table) = (self.buffer.len(), self.table.encode());
        self.buffer.extend(&table);
        self.end_part(start);
        self.buffer.extend(stamps.map(u64::to_le_bytes).as_flattened());
        self.buffer.extend((table.len() as u64).to_le_bytes());
        self.flush()?;
        Ok(self.out)
    }

    fn position(&self) -> u64 {
        self.written + self.buffer.len() as u64
    }

    fn end_part(&mut self, start: usize) {
        let checksum = crc32fast::hash(&self.buffer[start..]);
        self.buffer.extend(checksum.to_le_bytes());
    }

    fn flush(&mut self) -> io::Result<()> {
        self.written += self.buffer.len() as u64;
        self.out.write_all(&std::mem::take(&mut self.buffer))
    }
}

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
    pub table: Table,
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

    /// Also `None` for another version's file.
    pub fn new(storage: Storage, len: u64) -> Option<Self> {
        let (mut header, mut trailer) = ([0; HEADER.len()], [[0; 8]; STAMP_SLOTS + 1]);
        let trailer_at = len.checked_sub(TRAILER_LEN as u64)?;
        storage.read_exact_at(&mut header, 0).filter(|()| header == *HEADER)?;
        storage.read_exact_at(trailer.as_flattened_mut(), trailer_at)?;
        let [stamps @ .., table_len] = trailer.map(u64::from_le_bytes);
        let table_at = trailer_at.checked_sub(table_len)?.checked_sub(CHECKSUM_LEN as u64)?;
        let mut reader = Self { storage, len, table: Table::default(), stamps };
        reader.table = Table::decode(&reader.part(table_at, table_len)?)?;
        Some(reader)
    }

    /// Where the stamp of `slot` is stored.
    pub fn stamp_at(&self, slot: usize) -> u64 {
        self.len - (TRAILER_LEN - slot * 8) as u64
    }

    fn part(&self, at: u64, len: u64) -> Option<Vec<u8>> {
        at.checked_add(len).filter(|&end| end < self.len)?;
        let len = usize::try_from(len).ok()?;
        let mut bytes = bytemuck::try_zeroed_vec(len + CHECKSUM_LEN).ok()?;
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
            let size: u64 = blocks.iter().map(|block| u64::from(block.filter_len)).sum();
            // The bound keeps a false table from asking for any amount of memory.
            let len = (size <= self.len && count <= 1 << 16).then(|| size / u64::from(count))?;
            let mut rows = Rows { reader: self, at, len, read: vec![None; count as usize] };
            let mut start = 0;
            for block in blocks {
                let end = start + (block.filter_len / count) as usize;
                visit(block, &mut rows, start..end)?;
                start = end;
            }
        }
        Some(())
    }

    /// For each block, whether it may match. Reads only the rows that decide that.
    pub fn candidates(&self, query: &Query) -> Option<Vec<bool>> {
        let mut candidates = Vec::with_capacity(self.table.blocks.len());
        self.for_each_filter(|block, rows, stripe| {
            let (bits, mut is_sound) = (block.filter_len as usize * 8, true);
            let row_count = rows.read.len();
            candidates.push(query.passes(block.len, &mut |hash| {
                let (bit, row) = (bit_of(hash, bits), bit_of(hash, row_count));
                let at = stripe.start + bit / 8 - row * stripe.len();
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
        self.for_each_filter(|block, rows, stripe| {
            let mut filter = Vec::with_capacity(block.filter_len as usize);
            for row in 0..rows.read.len() {
                filter.extend_from_slice(&rows.get(row)?[stripe.clone()]);
            }
            take(*block, filter)
        })
    }

    pub fn seek_point(&self, point: &Point) -> Option<SeekPoint> {
        let (stored, mut state) = (self.part(point.state_at, point.state_len.into())?, Vec::new());
        if !stored.is_empty() {
            DeflateDecoder::new(&stored[..]).take(LONGEST_STATE).read_to_end(&mut state).ok()?;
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
