//! Writes an index file from front to back, holding only one segment of filters in memory.

use std::io::{self, Write};

use super::envelope::{CHECKSUM_LEN, MAGIC, STAMP_SLOTS};
use super::table::{Block, BlockTimes, IndexTable, Segment, StoredPoint, Version};
use crate::decode::SeekPoint;
use crate::index::filter::Grams;

/// The filters of 64 MiB of text or more.
const SEGMENT_SIZE: usize = 3 << 20;
/// Reading a row costs a system call, which is worth about this many bytes.
const ROW_SIZE: usize = 2 << 10;
const STATE_COMPRESSION_LEVEL: i32 = 1;

/// A seek point whose state is as it will be stored.
pub struct PackedPoint {
    /// The offset in the text.
    offset: u64,
    point: SeekPoint,
}

impl PackedPoint {
    pub fn new(offset: u64, mut point: SeekPoint) -> io::Result<Self> {
        if !point.state.is_empty() {
            point.state = zstd::bulk::compress(&point.state, STATE_COMPRESSION_LEVEL)?;
        }
        Ok(Self { offset, point })
    }

    pub fn state_len(&self) -> u64 {
        self.point.state.len() as u64
    }
}

pub struct IndexWriter<W> {
    out: W,
    /// What is yet to be written to `out`.
    buffer: Vec<u8>,
    written: u64,
    pub table: IndexTable,
    /// The filters of the next segment, and their total size.
    filters: Vec<Vec<u8>>,
    filters_len: usize,
}

impl<W: Write> IndexWriter<W> {
    pub fn new(out: W) -> Self {
        Self {
            out,
            buffer: [&MAGIC[..], &(Version::LATEST as u32).to_le_bytes()].concat(),
            written: 0,
            table: IndexTable::default(),
            filters: Vec::new(),
            filters_len: 0,
        }
    }

    pub fn add_block(
        &mut self,
        block: Block,
        times: Option<BlockTimes>,
        filter: Vec<u8>,
    ) -> io::Result<()> {
        if times.is_some() || !self.table.times.is_empty() {
            self.table.times.resize(self.table.blocks.len(), None);
            self.table.times.push(times);
        }
        self.table.blocks.push(block);
        self.filters_len += filter.len();
        self.filters.push(filter);
        if self.filters_len + self.buffer.len() >= SEGMENT_SIZE {
            self.end_segment();
            self.flush()?;
        }
        Ok(())
    }

    pub fn add_point(&mut self, PackedPoint { offset, point }: PackedPoint) {
        let (state_at, start) = (self.position(), self.buffer.len());
        let SeekPoint { kind, bit, state } = point;
        self.buffer.extend_from_slice(&state);
        self.end_part(start);
        let state_len = state.len() as u32;
        self.table.points.push(StoredPoint { offset, kind, bit, state_at, state_len });
    }

    /// Makes the next block start a segment.
    pub fn end_segment(&mut self) {
        let (filters, len) = (std::mem::take(&mut self.filters), self.filters_len);
        let blocks = &self.table.blocks[self.table.blocks.len() - filters.len()..];
        // With no more rows than stripes, a gram lies in the same row for every block.
        let stripes = blocks.iter().map(|block| Grams::of_block(block.len).stripes());
        let divisors = filters.iter().map(|filter| 1 << filter.len().trailing_zeros());
        let Some(most_rows) = stripes.chain(divisors).min() else { return };
        // A query has enough grams to need most rows of a small segment.
        let rows =
            if len < 8 * ROW_SIZE { 1 } else { most_rows.min(1 << (len / ROW_SIZE).ilog2()) };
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
