//! Undoes the run-length coding of a block, where a count follows four equal bytes.
//!
//! A block can grow fifty-fold here, so it is done straight into the reader's buffer.

use crc32fast::Hasher;

use crate::decode::decoder::{Output, Step};

#[derive(Default)]
pub struct Runs {
    coded: Vec<u8>,
    at: usize,
    /// The position of the next count, or the end.
    count_at: usize,
    repeats_left: usize,
    repeated: u8,
    checksum: Hasher,
}

impl Runs {
    pub fn new(coded: Vec<u8>) -> Self {
        Runs { count_at: next_count(&coded, 0), coded, ..Runs::default() }
    }

    pub fn into_buffer(self) -> Vec<u8> {
        self.coded
    }

    pub fn expand(&mut self, output: &mut Output<'_>) -> Step {
        let start = output.len();
        let step = loop {
            let repeats = self.repeats_left.min(output.room().len());
            output.room()[..repeats].fill(self.repeated);
            output.advance(repeats);
            self.repeats_left -= repeats;
            self.at += output.write(&self.coded[self.at..self.count_at]);
            if self.repeats_left > 0 || self.at < self.count_at {
                break Step::More;
            }
            let Some(&count) = self.coded.get(self.at) else { break Step::End };
            (self.repeats_left, self.repeated) = (usize::from(count), self.coded[self.at - 1]);
            self.at += 1;
            self.count_at = next_count(&self.coded, self.at);
        };
        self.add_to_checksum(&output.written()[start..]);
        step
    }

    /// bzip2's CRC is gzip's with every bit order reversed, and gzip's has hardware support.
    fn add_to_checksum(&mut self, bytes: &[u8]) {
        let mut reversed = [0; 4096];
        for chunk in bytes.chunks(reversed.len()) {
            for (to, from) in reversed.iter_mut().zip(chunk) {
                *to = from.reverse_bits();
            }
            self.checksum.update(&reversed[..chunk.len()]);
        }
    }

    pub fn checksum(&self) -> u32 {
        self.checksum.clone().finalize().reverse_bits()
    }
}

/// The position after the first four equal bytes from `start` on, or else the end.
fn next_count(coded: &[u8], mut start: usize) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    while let Some(bytes) = coded[start..].first_chunk::<11>() {
        let word = |at: usize| bytes[at..].first_chunk().copied().map_or(0, u64::from_le_bytes);
        let differences = (word(0) ^ word(1)) | (word(0) ^ word(2)) | (word(0) ^ word(3));
        // The lowest bit set is in the lowest byte that is zero.
        let zeros = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        if zeros != 0 {
            return start + zeros.trailing_zeros() as usize / 8 + 4;
        }
        start += 8;
    }
    let run = coded[start..].windows(4).position(|bytes| bytes == [bytes[0]; 4]);
    run.map_or(coded.len(), |run| start + run + 4)
}
