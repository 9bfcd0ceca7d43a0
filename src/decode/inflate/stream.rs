//! Goes through the blocks of one stream after another, and writes their text.

use std::cell::Cell;
use std::io::{self, BufRead};
use std::mem;

use super::ahead::BlocksAhead;
use super::batch::TokenBatch;
use super::expand::{MARGIN, PADDING, expand};
use super::header::{BlockKind, Obstacle};
use super::recent::RecentText;
use super::token::{StoredToken, WINDOW, bits_of};
use super::tokenizer::Tokenizer;
use crate::budget::DecoderBudget;
use crate::decode::decoder::{CORRUPT, Decoder, Input, Output, Step, damage, need_more};
use crate::decode::point::{PointKind, SeekPoint};

/// Each half evicts the other's data from the first-level cache, so they take turns seldom.
const BATCH_TOKENS: usize = 16 << 10;

thread_local! {
    /// The buffers of this thread's last inflater. Between small files, the allocator would give
    /// them back to the system, and then have to fetch each page again.
    static SPARE: Cell<(Vec<StoredToken>, RecentText)> = Cell::default();
}

pub struct Inflate {
    stage: InflateStage,
    is_last_block: bool,
    /// How many bits of the input's next byte have been used.
    bit: usize,
    tokenizer: Tokenizer,
    tokens: Vec<StoredToken>,
    batch: TokenBatch,
    recent: RecentText,
    ahead: Option<BlocksAhead>,
    /// Whether one has started since jobs were last started. They can find no other kind.
    has_met_dynamic_block: bool,
    is_at_seek_point: bool,
}

/// What comes after the batch.
#[derive(Clone, Copy)]
enum InflateStage {
    Header,
    /// So many bytes of a stored block.
    Stored(usize),
    Codes,
    BlockEnd,
    Damage,
}

/// What one step has written to its output.
struct StepText {
    start: usize,
    /// `RecentText` holds the text up to here.
    remembered_to: usize,
    starts_stream: bool,
}

/// One that works on the caller's thread alone.
impl Default for Inflate {
    fn default() -> Self {
        let (tokens, recent) = SPARE.try_with(Cell::take).unwrap_or_default();
        Inflate {
            stage: InflateStage::Header,
            is_last_block: false,
            bit: 0,
            tokenizer: Tokenizer::default(),
            tokens,
            batch: TokenBatch::default(),
            recent,
            ahead: None,
            has_met_dynamic_block: false,
            is_at_seek_point: false,
        }
    }
}

impl Drop for Inflate {
    fn drop(&mut self) {
        self.recent.clear();
        let buffers = (mem::take(&mut self.tokens), mem::take(&mut self.recent));
        let _ = SPARE.try_with(|spare| spare.set(buffers));
    }
}

impl Inflate {
    /// One that may tokenize on the budget's threads.
    pub fn new(budget: &DecoderBudget) -> Self {
        let mut inflate = Self::default();
        inflate.ahead = BlocksAhead::new(budget);
        inflate
    }

    /// Goes on from `point`. The input must stand at the byte that holds its bit.
    pub fn resume(&mut self, point: &SeekPoint) {
        self.bit = (point.bit % 8) as usize;
        self.recent.remember(&point.state);
    }

    /// Forgets the current stream.
    fn reset(&mut self) {
        (self.stage, self.bit, self.batch) = (InflateStage::Header, 0, TokenBatch::default());
        self.recent.clear();
    }

    /// Leaves the next bytes of the input to this thread, since others have better to do.
    pub fn postpone_threads(&mut self, input: &Input<'_>) {
        if let Some(ahead) = &mut self.ahead {
            ahead.postpone(input);
        }
    }

    fn position(&self, input: &Input<'_>) -> u64 {
        input.position() * 8 + self.bit as u64
    }

    /// `at` counts bits from the start of the input's next byte.
    fn move_to(&mut self, input: &mut Input<'_>, at: usize) {
        input.consume(at / 8);
        self.bit = at % 8;
    }

    /// Writes text until the output is full, a seek point is reached or the stream ends.
    fn run(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        written: &mut StepText,
    ) -> Result<Step, Obstacle> {
        loop {
            let start = output.len();
            let is_delivered = self.recent.deliver(output);
            written.remembered_to += output.len() - start;
            if !is_delivered || output.is_full() {
                return Ok(Step::More);
            }
            if self.batch.expanded < self.batch.range.len() {
                self.expand_batch(output, written)?;
                continue;
            }
            match self.stage {
                InflateStage::Header => self.start_block(input)?,
                InflateStage::Codes => self.tokenize(input)?,
                InflateStage::Stored(0) => self.stage = InflateStage::BlockEnd,
                InflateStage::Stored(_) if input.buffered().is_empty() => {
                    return Err(Obstacle::NeedsInput);
                }
                InflateStage::Stored(left) => {
                    let bytes = input.buffered();
                    let count = output.write(&bytes[..left.min(bytes.len())]);
                    input.consume(count);
                    self.stage = InflateStage::Stored(left - count);
                }
                InflateStage::BlockEnd if self.is_last_block => return Ok(Step::End),
                InflateStage::BlockEnd => {
                    self.stage = InflateStage::Header;
                    if output.stops_at_seek_points {
                        self.is_at_seek_point = true;
                        return Ok(Step::More);
                    }
                }
                InflateStage::Damage => return Err(Obstacle::Corrupt),
            }
        }
    }

    /// Expands straight into the output where that holds all that a match may refer to.
    fn expand_batch(
        &mut self,
        output: &mut Output<'_>,
        written: &mut StepText,
    ) -> Result<(), Obstacle> {
        let tokens = &self.batch.list(&self.tokens, &self.ahead)[self.batch.expanded..];
        let (len, room) = (output.len() - written.start, output.room().len());
        let taken = if room >= MARGIN && (written.starts_stream || len >= WINDOW) {
            let (taken, new_len) = expand(tokens, output.buffer_from(written.start), len);
            output.advance(new_len - len);
            taken
        } else {
            written.remember(&mut self.recent, output);
            self.recent.expand(tokens, if room < MARGIN { room } else { room.min(WINDOW - len) })
        };
        self.batch.expanded += taken;
        // There was room, so the first token refers to text before the stream.
        if taken == 0 { Err(Obstacle::Corrupt) } else { Ok(()) }
    }

    fn start_block(&mut self, input: &mut Input<'_>) -> Result<(), Obstacle> {
        let here = self.position(input);
        let block = self.ahead.as_mut().and_then(|ahead| ahead.block_at(here));
        if let Some(block) = block.as_ref().filter(|block| block.is_whole) {
            (self.stage, self.is_last_block) = (InflateStage::BlockEnd, block.is_last);
        } else {
            let header = self.tokenizer.start_block(input.buffered(), self.bit)?;
            self.is_last_block = header.is_last;
            self.has_met_dynamic_block |= header.kind == BlockKind::Dynamic;
            self.stage = match header.kind {
                BlockKind::Stored(len) => InflateStage::Stored(len),
                BlockKind::Fixed | BlockKind::Dynamic => InflateStage::Codes,
            };
            self.move_to(input, header.end);
        }
        if let Some(block) = block {
            self.has_met_dynamic_block = true;
            let (range, start) = (block.tokens, block.first_token);
            self.batch = TokenBatch { is_from_ahead: true, range, expanded: 0, start };
            self.move_to(input, (block.end - input.position() * 8) as usize);
        }
        Ok(())
    }

    fn tokenize(&mut self, input: &mut Input<'_>) -> Result<(), Obstacle> {
        let (start, mut at) = (self.position(input), self.bit);
        self.tokens.clear();
        let outcome =
            self.tokenizer.tokenize(input.buffered(), &mut at, &mut self.tokens, BATCH_TOKENS);
        self.move_to(input, at);
        self.batch =
            TokenBatch { is_from_ahead: false, range: 0..self.tokens.len(), expanded: 0, start };
        self.tokens.extend([StoredToken::default(); PADDING]);
        match outcome {
            Ok(true) => self.stage = InflateStage::BlockEnd,
            Err(Obstacle::Corrupt) => self.stage = InflateStage::Damage,
            Err(obstacle) if self.batch.range.is_empty() => return Err(obstacle),
            Ok(false) | Err(Obstacle::NeedsInput) => {}
        }
        Ok(())
    }
}

impl StepText {
    fn remember(&mut self, recent: &mut RecentText, output: &Output<'_>) {
        recent.remember(&output.written()[self.remembered_to..]);
        self.remembered_to = output.len();
    }
}

impl Decoder for Inflate {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        self.is_at_seek_point = false;
        if let Some(ahead) = self.ahead.as_mut().filter(|_| self.has_met_dynamic_block) {
            self.has_met_dynamic_block = false;
            ahead.start_jobs(input);
        }
        let (start, starts_stream) = (output.len(), self.recent.is_empty());
        let mut written = StepText { start, remembered_to: start, starts_stream };
        match self.run(input, output, &mut written) {
            Ok(Step::End) => {
                input.consume(self.bit.div_ceil(8));
                self.reset();
                return Ok(Step::End);
            }
            Err(Obstacle::Corrupt) => return Err(damage(CORRUPT)),
            Err(Obstacle::NeedsInput) if output.len() == start => need_more(input)?,
            Ok(Step::More) | Err(Obstacle::NeedsInput) => {}
        }
        written.remember(&mut self.recent, output);
        Ok(Step::More)
    }

    fn failed_at(&self, input: &Input<'_>) -> u64 {
        let TokenBatch { range, expanded, start, .. } = &self.batch;
        if *expanded == range.len() {
            return input.position();
        }
        (start + bits_of(&self.batch.list(&self.tokens, &self.ahead)[..*expanded]) as u64) / 8
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        self.is_at_seek_point.then(|| SeekPoint {
            kind: PointKind::Deflate,
            bit: self.position(input),
            state: self.recent.window().to_vec(),
        })
    }
}
