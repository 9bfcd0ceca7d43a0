//! Tokenizes the blocks that lie ahead in the input on other threads.
//!
//! A job takes a stretch of the input, guesses where a block starts in it, and goes on from there.
//! This is only ever a shortcut. A block's tokens are used only if the stream arrives at the very
//! bit at which that block starts, and they depend on nothing before it. Whatever no job has, the
//! stream decodes itself, so it alone reports damage, as it would on one thread.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::expand::PADDING;
use super::finder::next_candidate;
use super::header::{BlockKind, Obstacle};
use super::token::StoredToken;
use super::tokenizer::Tokenizer;
use crate::budget::{DecoderBudget, Reservation};
use crate::decode::decoder::Input;
use crate::decode::workers::{JobHandle, Workers};
use crate::sys::{self, TryGrow};

/// The bytes in which the blocks of one job start. Tests have them small, to meet every seam.
const STRETCH: usize = if cfg!(any(test, fuzzing)) { 1 << 10 } else { 512 << 10 };
/// A job gets this much more, to finish its last block.
const OVERLAP: usize = STRETCH / 8;
/// What is decoded before any job starts, so that a small file or an early match needs no thread.
const LEAD_IN: u64 = STRETCH as u64 / 2;
/// These bound a job's memory at any ratio of compression. Ordinary text stays well below them.
const MAX_TOKENS: usize = 3 * STRETCH / 2;
const MAX_BLOCKS: usize = STRETCH / 32;
/// The tokens that one round of the lanes may add beyond what was asked for, and the padding.
const SURPLUS_TOKENS: usize = 32 << 10;
/// Random bytes give a quarter of this many false guesses, and each takes long to refute.
const MAX_FALSE_GUESSES: usize = STRETCH / 64;
/// The most that is left out after jobs that found little, as in stored data.
const MAX_PAUSE: u64 = 64 * STRETCH as u64;
/// More threads than this would only wait for the one that expands.
const MAX_THREADS: usize = 6;

/// A block that a job has tokenized. Positions are bits of the input.
#[derive(Clone)]
pub struct TokenizedBlock {
    start: u64,
    pub first_token: u64,
    pub end: u64,
    pub tokens: Range<usize>,
    /// If not, the block's codes go on at `end`.
    pub is_whole: bool,
    pub is_last: bool,
}

/// A job's input and result. The buffers serve one job after another.
struct InputStretch {
    /// Where `bytes` start in the input.
    offset: u64,
    bytes: Vec<u8>,
    tokens: Vec<StoredToken>,
    blocks: VecDeque<TokenizedBlock>,
    _memory: Reservation,
}

/// Positions are bytes of the input.
pub struct BlocksAhead {
    budget: DecoderBudget,
    workers: Option<Workers<Tokenizer>>,
    pending: VecDeque<(u64, JobHandle<InputStretch>)>,
    current: Option<InputStretch>,
    spare: Vec<InputStretch>,
    /// The bit at which the latest job to finish left off, which spares the next one a guess.
    handover: Arc<AtomicU64>,
    /// Where the next job is to start, once the stream has come `LEAD_IN` from `idle_since`.
    cursor: u64,
    idle_since: Option<u64>,
    pause: u64,
    /// How many jobs may be under way. It grows while they find blocks.
    job_limit: usize,
}

impl BlocksAhead {
    pub fn new(budget: &DecoderBudget) -> Option<Self> {
        (budget.threads > 1).then(|| BlocksAhead {
            budget: budget.clone(),
            workers: None,
            pending: VecDeque::new(),
            current: None,
            spare: Vec::new(),
            handover: Arc::default(),
            cursor: 0,
            idle_since: None,
            pause: 0,
            job_limit: 1,
        })
    }

    /// Starts no job until the stream has come some way from here.
    pub fn postpone(&mut self, input: &Input<'_>) {
        self.idle_since = Some(input.position());
    }

    /// Reads ahead as far as that means no waiting, and hands what has come to the workers.
    pub fn start_jobs(&mut self, input: &mut Input<'_>) {
        let (here, threads) = (input.position(), self.budget.threads.min(MAX_THREADS));
        if here < *self.idle_since.get_or_insert(here) + LEAD_IN {
            return;
        }
        if self.cursor < here {
            self.cursor = here + OVERLAP as u64;
        }
        let most_jobs = threads + 2;
        self.job_limit = self.job_limit.min(most_jobs);
        while self.pending.len() < self.job_limit
            && self.cursor - here < (most_jobs * STRETCH) as u64
        {
            let offset = (self.cursor - here) as usize;
            let wanted = offset + STRETCH + OVERLAP;
            while input.buffered().len() < wanted && !input.may_wait() && input.read_more() {}
            let bytes = input.buffered();
            let bytes = bytes.get(offset..wanted.min(bytes.len())).unwrap_or_default();
            if bytes.len() < STRETCH / 4 || self.start_job(bytes, threads).is_none() {
                return;
            }
            self.cursor += bytes.len().min(STRETCH) as u64;
        }
    }

    /// Returns `None` if there is no memory or no thread for it.
    fn start_job(&mut self, bytes: &[u8], threads: usize) -> Option<()> {
        let workers = self.workers.get_or_insert_with(|| Workers::new(&self.budget));
        (workers.grow_to((threads - 1).min(self.pending.len() + 1)) > 0).then_some(())?;
        let mut stretch = self.spare.pop().or_else(|| InputStretch::new(&self.budget))?;
        stretch.offset = self.cursor;
        stretch.bytes.clear();
        stretch.bytes.extend_from_slice(bytes);
        let handover = Arc::clone(&self.handover);
        let job = workers.run(move |tokenizer, stopping| {
            if let Some(next_block) = stretch.tokenize(tokenizer, handover.load(Relaxed), stopping)
            {
                handover.store(next_block, Relaxed);
            }
            stretch
        });
        self.pending.push_back((self.cursor, job));
        Some(())
    }

    /// The block that starts at bit `start` of the input, if a job has it.
    pub fn block_at(&mut self, start: u64) -> Option<TokenizedBlock> {
        loop {
            if let Some(InputStretch { blocks, .. }) = &mut self.current {
                blocks.drain(..blocks.iter().take_while(|block| block.start < start).count());
                if let Some(block) = blocks.front() {
                    return (block.start == start).then(|| block.clone());
                }
            }
            self.pending.front().filter(|&&(offset, _)| offset * 8 <= start)?;
            let (_, job) = self.pending.pop_front()?;
            self.spare.extend(self.current.take());
            self.current = self.workers.as_mut()?.wait(job);
            if self.current.as_ref().is_some_and(InputStretch::was_worth_it) {
                (self.pause, self.job_limit) = (0, 2 * self.job_limit);
            } else {
                self.pause = (2 * self.pause + STRETCH as u64).min(MAX_PAUSE);
                (self.cursor, self.job_limit) = (self.cursor + self.pause, 1);
            }
        }
    }

    /// The list that the range of the latest block refers to.
    pub fn tokens(&self) -> &[StoredToken] {
        self.current.as_ref().map_or(&[], |stretch| &stretch.tokens)
    }
}

impl InputStretch {
    fn new(budget: &DecoderBudget) -> Option<Self> {
        let (byte_count, token_count) = (STRETCH + OVERLAP, MAX_TOKENS + SURPLUS_TOKENS);
        // The input's own buffer holds the bytes too, and as many that it has yet to drop.
        let memory = 3 * byte_count
            + token_count * size_of::<StoredToken>()
            + MAX_BLOCKS * size_of::<TokenizedBlock>();
        let mut stretch = InputStretch {
            offset: 0,
            bytes: Vec::new(),
            tokens: Vec::new(),
            blocks: VecDeque::new(),
            _memory: budget.try_reserve(memory)?,
        };
        stretch.bytes.try_grow_exact(byte_count).ok()?;
        stretch.tokens.try_grow_exact(token_count).ok()?;
        sys::fallibly(|| stretch.blocks.try_reserve_exact(MAX_BLOCKS)).ok()?;
        Some(stretch)
    }

    fn was_worth_it(&self) -> bool {
        let bits: u64 = self.blocks.iter().map(|block| block.end - block.start).sum();
        bits / 8 >= self.bytes.len() as u64 / 4 || self.tokens.len() >= MAX_TOKENS
    }

    /// Starts at the block at bit `handover` of the input, if that is in the stretch. Returns the
    /// start of the first block that it leaves, if it knows that.
    ///
    /// Takes time linear in the bytes, since a failed guess is never gone over again.
    fn tokenize(
        &mut self,
        tokenizer: &mut Tokenizer,
        handover: u64,
        stopping: &AtomicBool,
    ) -> Option<u64> {
        self.tokens.clear();
        self.blocks.clear();
        let end = self.bytes.len().min(STRETCH) * 8;
        let known = handover.checked_sub(self.offset * 8).filter(|&bit| bit < end as u64);
        let (mut at, mut is_in_step) = (known.unwrap_or(0) as usize, known.is_some());
        let mut false_guesses = 0;
        while self.tokens.len() < MAX_TOKENS
            && self.blocks.len() < MAX_BLOCKS
            && false_guesses < MAX_FALSE_GUESSES
            && !stopping.load(Relaxed)
            && let Some(start) =
                if is_in_step { Some(at) } else { next_candidate(&self.bytes, at, end) }
            && start < end
        {
            at = start;
            match self.tokenize_block(tokenizer, &mut at) {
                Ok(is_last) => is_in_step = !is_last,
                Err(Obstacle::NeedsInput) => (is_in_step, at) = (false, end),
                Err(Obstacle::Corrupt) => {
                    (is_in_step, at, false_guesses) = (false, at + 1, false_guesses + 1)
                }
            }
        }
        self.tokens.extend([StoredToken::default(); PADDING]);
        let is_at_block = is_in_step && self.tokens.len() < MAX_TOKENS;
        is_at_block.then_some(self.offset * 8 + at as u64)
    }

    /// Moves `at` past as much of the block as is sound. Returns whether it ends its stream.
    fn tokenize_block(
        &mut self,
        tokenizer: &mut Tokenizer,
        at: &mut usize,
    ) -> Result<bool, Obstacle> {
        let (start, first) = (*at, self.tokens.len());
        let header = tokenizer.start_block(&self.bytes, start)?;
        *at = header.end;
        if let BlockKind::Stored(len) = header.kind {
            *at += len * 8;
            return Ok(header.is_last);
        }
        let outcome = tokenizer.tokenize(&self.bytes, at, &mut self.tokens, MAX_TOKENS);
        let in_input = |bit: usize| self.offset * 8 + bit as u64;
        self.blocks.push_back(TokenizedBlock {
            start: in_input(start),
            first_token: in_input(header.end),
            end: in_input(*at),
            tokens: first..self.tokens.len(),
            is_whole: outcome == Ok(true),
            is_last: header.is_last,
        });
        outcome.map(|_| header.is_last)
    }
}
