//! Brotli streams (RFC 7932), with large windows too. They have no magic number and no checksum.

use std::io;

use brotli_decompressor::{
    Allocator, BrotliDecoderHasMoreOutput, BrotliDecompressStream, BrotliResult, BrotliState,
    SliceWrapper, SliceWrapperMut,
};

use super::decoder::{CORRUPT, Decoder, Input, NO_MEMORY, Output, Step, damage, need, settle};
use super::memory::WindowMemory;
use super::trial::{TRIAL_LEN, Trial, try_decoding};
use crate::budget::DecoderBudget;
use crate::decode::text::has_binary;
use crate::sys::TryGrow;

/// The library gives nothing of a call that meets damage, so a call gets no more input than this.
const PIECE: u64 = 8 << 10;

pub struct Brotli {
    state: Option<Box<BrotliState<Fallible, Fallible, Fallible>>>,
    memory: WindowMemory,
}

impl Brotli {
    pub fn new(budget: &DecoderBudget) -> Self {
        Brotli { state: None, memory: WindowMemory::new(budget) }
    }
}

/// Whether an input that may be brotli is. `head` has `TRIAL_LEN` bytes, or all of it.
pub fn is_brotli(head: &[u8], budget: &DecoderBudget) -> bool {
    let head = &head[..head.len().min(TRIAL_LEN)];
    match try_decoding(Brotli::new(budget), head) {
        // Many a letter is an empty stream by itself.
        Trial::Ended(len) => len == head.len() || len > 4 && has_binary(head),
        Trial::Unfinished => has_binary(head),
        Trial::Failed => false,
    }
}

fn window_log(input: &mut Input<'_>) -> io::Result<u8> {
    let first = need(input, 1)?[0];
    Ok(match (first & 1, first >> 1 & 7, first >> 4 & 7) {
        (0, _, _) => 16,
        (_, 0, 0) => 17,
        (_, 0, 1) => need(input, 2)?[1] & 0x3f,
        (_, 0, small) => 8 + small,
        (_, large, _) => 17 + large,
    })
}

impl Decoder for Brotli {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let Some(state) = &mut self.state else {
            // The library grows its window by copying, and the smaller ones add up to as much again.
            self.memory.reserve((1u64 << window_log(input)?).saturating_mul(2));
            self.state = Some(Box::new(BrotliState::new(Fallible, Fallible, Fallible)));
            return Ok(Step::More);
        };
        let has_output = BrotliDecoderHasMoreOutput(state);
        let piece = if has_output { 0 } else { (PIECE - input.position() % PIECE) as usize };
        let (bytes, room) = (input.buffered(), output.room());
        let bytes = &bytes[..bytes.len().min(piece)];
        let (mut consumed, mut written) = (0, 0);
        let result = BrotliDecompressStream(
            &mut bytes.len(),
            &mut consumed,
            bytes,
            &mut room.len(),
            &mut written,
            room,
            &mut 0,
            state,
        );
        let outcome = match result {
            BrotliResult::NeedsMoreInput | BrotliResult::NeedsMoreOutput => Ok(Step::More),
            BrotliResult::ResultSuccess => Ok(Step::End),
            BrotliResult::ResultFailure => {
                consumed = 0;
                // These are the library's codes for failed allocations.
                let lacks_memory = (-30..=-21).contains(&(state.error_code as i32));
                Err(damage(if lacks_memory { NO_MEMORY } else { CORRUPT }))
            }
        };
        self.state.take_if(|_| !matches!(outcome, Ok(Step::More)));
        settle(input, output, (consumed, written), outcome)
    }
}

/// Gives an empty buffer where the library's own allocator would abort.
struct Fallible;

#[derive(Default)]
struct Buffer<T>(Vec<T>);

impl<T: Clone + Default> Allocator<T> for Fallible {
    type AllocatedMemory = Buffer<T>;

    fn alloc_cell(&mut self, len: usize) -> Buffer<T> {
        let mut items = Vec::new();
        if items.try_grow_exact(len).is_ok() {
            items.resize(len, T::default());
        }
        Buffer(items)
    }

    fn free_cell(&mut self, _: Buffer<T>) {}
}

impl<T> SliceWrapper<T> for Buffer<T> {
    fn slice(&self) -> &[T] {
        &self.0
    }
}

impl<T> SliceWrapperMut<T> for Buffer<T> {
    fn slice_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
