//! Cuts a text into blocks, has them described on several threads, and writes the results in order.

use std::collections::VecDeque;
use std::io::{self, Write};

use super::describe::{BlockDescriber, DescribedBlock};
use super::settle::{OpenConstructs, SettledBlock};
use super::times::LogLayout;
use crate::budget::{DecoderBudget, Reservation};
use crate::decode::{JobHandle, SeekLog, SeekPoint, Workers};
use crate::index::filter::Grams;
use crate::index::format::{IndexWriter, PackedPoint};

/// What the states of seek points may take for each block: 1.2% of one of the usual size.
const STATE_ALLOWANCE: u64 = 12 << 10;
/// One thread cannot cut blocks for more than these.
const MOST_WORKERS: usize = 12;
/// A guess at how much of a compressed file a byte of text takes, until a seek point tells.
const USUAL_STORED_PER_BYTE: f64 = 0.1;

/// A block ends with the line that reaches the next multiple of the block size.
pub struct BlockCutter<W> {
    writer: IndexWriter<W>,
    block_size: u64,
    budget: DecoderBudget,
    /// It must be set, if at all, before any text is added.
    pub log_layout: Option<LogLayout>,
    open: OpenConstructs,
    /// Where the current block starts, and where the text so far ends.
    start: u64,
    len: u64,
    at_line_start: bool,
    /// The text of the current block, unless that has grown too long and has a describer of its own.
    text: Vec<u8>,
    long_block: Option<BlockDescriber>,
    workers: Option<Workers<BlockDescriber>>,
    pending: VecDeque<(JobHandle<FinishedBlock>, Option<Reservation>)>,
    /// The last seek point: its offset in the text, and its position in stored bits.
    last_point: (u64, u64),
    stored_per_byte: f64,
    state_room: u64,
}

/// What a worker makes of a block.
struct FinishedBlock {
    described: DescribedBlock,
    /// The seek point for the block after it.
    point: Option<PackedPoint>,
    /// Its text, whose memory is used again.
    buffer: Vec<u8>,
}

/// A text's index, but for what is said of its file.
pub struct CutText<W> {
    /// It has all the blocks before the last.
    pub writer: IndexWriter<W>,
    pub last: SettledBlock,
}

impl<W: Write> CutText<W> {
    pub fn into_writer(self) -> io::Result<IndexWriter<W>> {
        let Self { mut writer, last } = self;
        // Its odd size would force the other filters into few rows.
        if Grams::of_block(last.block.len) == Grams::Short {
            writer.end_segment();
        }
        last.write(&mut writer).map(|()| writer)
    }
}

impl<W: Write> BlockCutter<W> {
    pub fn new(out: W, block_size: u64, is_compressed: bool, budget: &DecoderBudget) -> Self {
        Self {
            writer: IndexWriter::new(out),
            block_size,
            budget: budget.clone(),
            log_layout: None,
            open: OpenConstructs::default(),
            start: 0,
            len: 0,
            at_line_start: true,
            text: Vec::new(),
            long_block: None,
            workers: None,
            pending: VecDeque::new(),
            last_point: (0, 0),
            stored_per_byte: if is_compressed { USUAL_STORED_PER_BYTE } else { 1.0 },
            state_room: 0,
        }
    }

    /// The length of the text so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// `log` has the seek points up to the end of `text`.
    pub fn add(&mut self, mut text: &[u8], log: &SeekLog) -> io::Result<()> {
        while !text.is_empty() {
            let goal = (self.start + 1).next_multiple_of(self.block_size);
            // A block is ended only once more text comes, so `finish` always has one to end.
            if self.len >= goal && self.at_line_start {
                self.end_block(log.take_before(self.len))?;
                continue;
            }
            let most = text.len().min(self.block_size as usize);
            let from = (goal - 1).saturating_sub(self.len).min(most as u64) as usize;
            let len = memchr::memchr(b'\n', &text[from..most]).map_or(most, |at| from + at + 1);
            self.extend_block(&text[..len]);
            if self.long_block.is_some() {
                // No block starts inside a long line, so its seek points would only pile up.
                log.take_before(self.len.saturating_sub(self.block_size));
            }
            text = &text[len..];
        }
        Ok(())
    }

    fn extend_block(&mut self, text: &[u8]) {
        self.len += text.len() as u64;
        self.at_line_start = text.ends_with(b"\n");
        if let Some(describer) = &mut self.long_block {
            return describer.add(text);
        }
        self.text.extend_from_slice(text);
        // The grams follow from a block's length, so they must not be chosen while that may change.
        let len = self.len - self.start;
        if Grams::of_block(len) == Grams::Long && len > 2 * self.block_size {
            self.long_block.insert(BlockDescriber::default()).add(&self.text);
            self.text.clear();
        }
    }

    /// `point` is the last seek point before the next block.
    fn end_block(&mut self, point: Option<(u64, SeekPoint)>) -> io::Result<()> {
        point.iter().for_each(|(offset, point)| self.measure_up_to(*offset, point.bit));
        let (text, long_block) = (std::mem::take(&mut self.text), self.long_block.take());
        let (memory, stored_per_byte) = (self.budget.try_reserve(text.len()), self.stored_per_byte);
        let workers = self.workers.get_or_insert_with(|| Workers::new(&self.budget));
        let threads = workers.grow_to(MOST_WORKERS.min(self.pending.len() + 1));
        let most_pending = if memory.is_some() && threads > 0 { threads + 2 } else { 0 };
        let log = self.log_layout.clone();
        let job = workers.run(move |describer, _| FinishedBlock {
            described: match long_block {
                Some(mut describer) => describer.finish(stored_per_byte),
                None => describer.describe(&text, log.as_ref(), stored_per_byte),
            },
            point: point.and_then(|(offset, point)| PackedPoint::new(offset, point).ok()),
            buffer: text,
        });
        self.pending.push_back((job, memory));
        self.start = self.len;
        self.write_finished_blocks(most_pending)
    }

    /// Notes that the text up to `offset` takes the stored bits up to `bit`.
    fn measure_up_to(&mut self, offset: u64, bit: u64) {
        let (last_offset, last_bit) = self.last_point;
        if offset > last_offset && bit > last_bit {
            self.stored_per_byte = (bit - last_bit) as f64 / 8.0 / (offset - last_offset) as f64;
            self.last_point = (offset, bit);
        }
    }

    /// Waits until only `most_pending` blocks are left with the workers.
    fn write_finished_blocks(&mut self, most_pending: usize) -> io::Result<()> {
        while self.pending.len() > most_pending
            && let Some(((job, _memory), workers)) =
                self.pending.pop_front().zip(self.workers.as_mut())
        {
            let failed = || io::Error::other("a block could not be indexed");
            let FinishedBlock { described, point, buffer } =
                workers.wait(job).ok_or_else(failed)?;
            self.open.settle(described).write(&mut self.writer)?;
            self.state_room += STATE_ALLOWANCE;
            if let Some(point) = point.filter(|point| point.state_len() <= self.state_room) {
                self.state_room -= point.state_len();
                self.writer.add_point(point);
            }
            self.text = buffer;
            self.text.clear();
        }
        Ok(())
    }

    /// The text must not be empty. `stored_len` is the size of its file.
    pub fn finish(mut self, stored_len: u64) -> io::Result<CutText<W>> {
        self.measure_up_to(self.len, stored_len.saturating_mul(8));
        let log = self.log_layout.as_ref();
        let last = match &mut self.long_block {
            Some(describer) => describer.finish(self.stored_per_byte),
            None => BlockDescriber::default().describe(&self.text, log, self.stored_per_byte),
        };
        self.write_finished_blocks(0)?;
        Ok(CutText { writer: self.writer, last: self.open.settle(last) })
    }
}
