//! Finds line ends for a search that asks for one after another.
//!
//! A loop that runs to the next line end mispredicts its exit. Marking a block's line ends at once
//! has no such branch, and pays when several of them are asked for.

use super::Width;
use super::marks::{BLOCK, Marks};
use super::vector::{Kernel, Vector, WORD};

/// Marking a block costs about as much as four separate searches.
const NEAR: usize = BLOCK / 8;

/// The places of two bytes in one text.
pub struct Stops<'a> {
    width: Width,
    text: &'a [u8],
    bytes: [u8; 2],
    marks: Marks,
    block_start: usize,
    /// The last two positions asked for outside the marked block, older first.
    asked: [usize; 2],
}

impl<'a> Stops<'a> {
    pub fn new(width: Width, text: &'a [u8], bytes: [u8; 2]) -> Self {
        let nowhere = usize::MAX / 2;
        Self { width, text, bytes, marks: Marks::EMPTY, block_start: nowhere, asked: [nowhere; 2] }
    }

    /// The first stop at or after `from`, or `None` if a plain search would be quicker.
    #[inline(always)]
    pub fn first_from(&mut self, from: usize) -> Option<usize> {
        let in_block = from.wrapping_sub(self.block_start);
        if in_block < BLOCK
            && let Some(mark) = self.marks.first_from(in_block)
        {
            return Some(self.block_start + mark);
        }
        self.mark_if_dense(from)
    }

    #[inline(never)]
    fn mark_if_dense(&mut self, from: usize) -> Option<usize> {
        let is_dense = from.wrapping_sub(self.asked[0]) < 2 * NEAR
            || from.wrapping_sub(self.block_start + BLOCK - NEAR / 2) < NEAR;
        self.asked = [self.asked[1], from];
        let block = self.text[from..].first_chunk().filter(|_| is_dense)?;
        self.width.run(MarkStops { block, bytes: self.bytes, marks: &mut self.marks });
        self.block_start = from;
        Some(from + self.marks.first_from(0)?)
    }
}

struct MarkStops<'a> {
    block: &'a [u8; BLOCK],
    bytes: [u8; 2],
    marks: &'a mut Marks,
}

impl Kernel for MarkStops<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let mut occupied = 0;
        for (index, text) in self.block.as_chunks::<WORD>().0.iter().enumerate() {
            // SAFETY: the caller vouches for the CPU.
            let [first, second] = unsafe { super::count::places::<V>(text, self.bytes) };
            self.marks.words[index] = first | second;
            occupied |= u64::from(first | second != 0) << index;
        }
        self.marks.occupied = occupied;
    }
}
