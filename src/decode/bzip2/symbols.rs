//! Undoes the Huffman, zero-run and move-to-front coding of a block, in O(n).

use std::hint::select_unpredictable;
use std::io;

use super::bits::{Bits, window};
use super::huffman::Code;
use crate::decode::decoder::{CORRUPT, damage, ensure, need_more};
use crate::sys;

pub const LARGEST_BLOCK: usize = 900_000;
/// A power of two above the largest block, so that masking an index proves it in bounds.
pub const ROWS: usize = 1 << 20;
/// The symbols between changes of code.
const GROUP: usize = 50;
/// Runs are written this many rows at a time, overshooting.
const BURST: usize = 16;

/// The last column of the sorted rotations of a block.
pub struct Column {
    /// For each row, `rank << 8 | byte`, where `rank` counts earlier rows with that byte.
    pub rows: Vec<u32>,
    pub len: usize,
    pub counts: [u32; 256],
}

impl Default for Column {
    fn default() -> Self {
        Column { rows: Vec::new(), len: 0, counts: [0; 256] }
    }
}

/// How far the symbols of a block have been read.
struct Progress {
    recent: [u8; 256],
    end_symbol: usize,
    left_in_group: usize,
    /// Run lengths are written in bijective base 2; this is the place of the next digit.
    run_place: u32,
    ended: bool,
}

impl Column {
    pub fn read(&mut self, bits: &mut Bits<'_, '_>) -> io::Result<()> {
        let (recent, used) = read_used_bytes(bits)?;
        let code_count = bits.take(3)? as usize;
        ensure(used > 0 && (2..=6).contains(&code_count), CORRUPT)?;
        let selectors = read_selectors(bits, code_count)?;
        let codes: Vec<Code> =
            (0..code_count).map(|_| Code::read(bits, used + 2)).collect::<io::Result<_>>()?;

        if self.rows.is_empty() {
            // Memory that the system hands out zeroed costs nothing until it is written.
            self.rows = sys::try_zeros(ROWS).ok_or(io::ErrorKind::OutOfMemory)?;
        }
        (self.len, self.counts) = (0, [0; 256]);
        let mut progress =
            Progress { recent, end_symbol: used + 1, left_in_group: 0, run_place: 0, ended: false };
        for selector in selectors {
            progress.left_in_group = GROUP;
            loop {
                self.read_group(bits, &codes[usize::from(selector)], &mut progress)?;
                match progress {
                    Progress { ended: true, .. } => return Ok(()),
                    Progress { left_in_group: 0, .. } => break,
                    _ => need_more(bits.input)?,
                }
            }
        }
        Err(damage(CORRUPT))
    }

    /// Reads as much of a group as is buffered.
    ///
    /// Whether a symbol is a digit of a run cannot be predicted, so both kinds take one path:
    /// move a byte to the front, which for a digit is there already, and append some copies.
    fn read_group(
        &mut self,
        bits: &mut Bits<'_, '_>,
        code: &Code,
        progress: &mut Progress,
    ) -> io::Result<()> {
        let bytes = bits.input.buffered();
        let rows = &mut self.rows[..ROWS];
        let mut position = usize::from(bits.bit);
        let (mut len, mut left, mut place) = (self.len, progress.left_in_group, progress.run_place);
        while left > 0 {
            let (symbol, length) = code.decode(window(bytes, position));
            if position + length > bytes.len() * 8 {
                break;
            }
            position += length;
            left -= 1;
            if symbol >= progress.end_symbol {
                ensure(symbol == progress.end_symbol, CORRUPT)?;
                progress.ended = true;
                break;
            }
            let is_digit = symbol < 2;
            let copies = select_unpredictable(is_digit, (symbol + 1) << place, 1);
            place = select_unpredictable(is_digit, place + 1, 0);
            let byte = move_to_front(&mut progress.recent, symbol.saturating_sub(1) as u8);
            ensure(len + copies <= LARGEST_BLOCK, CORRUPT)?;

            let count = &mut self.counts[usize::from(byte)];
            let first = *count << 8 | u32::from(byte);
            *count += copies as u32;
            number_rows(&mut rows[len..len + BURST], first);
            if copies > BURST {
                number_rows(&mut rows[len..len + copies.next_multiple_of(BURST)], first);
            }
            len += copies;
        }
        (self.len, progress.left_in_group, progress.run_place) = (len, left, place);
        bits.advance(position - usize::from(bits.bit));
        Ok(())
    }
}

/// Gives `rows` the byte of `first`, and ranks counting up from its rank.
#[inline]
fn number_rows(rows: &mut [u32], first: u32) {
    for (row, step) in rows.iter_mut().zip(0u32..) {
        *row = first.wrapping_add(step << 8);
    }
}

/// For each index, the bytes of the list's first sixteen that move when it does.
const MOVED: [u128; 16] = {
    let mut moved = [0; 16];
    let mut index = 0;
    while index < 16 {
        moved[index] = u128::MAX >> (8 * (15 - index));
        index += 1;
    }
    moved
};

#[inline]
fn move_to_front(list: &mut [u8; 256], index: u8) -> u8 {
    let index = usize::from(index);
    let byte = list[index];
    match (MOVED.get(index), list.first_chunk_mut()) {
        (Some(moved), Some(front)) => {
            let old = u128::from_le_bytes(*front);
            *front = (old & !moved | old << 8 & moved | u128::from(byte)).to_le_bytes();
        }
        _ => {
            list.copy_within(..index, 1);
            list[0] = byte;
        }
    }
    byte
}

/// The bytes that occur in the block, in order, and how many they are.
fn read_used_bytes(bits: &mut Bits<'_, '_>) -> io::Result<([u8; 256], usize)> {
    let members = |set: u64| (0..16u8).filter(move |member| set << member & 0x8000 != 0);
    let (mut bytes, mut count) = ([0; 256], 0);
    for high in members(bits.take(16)?) {
        for low in members(bits.take(16)?) {
            bytes[count] = high << 4 | low;
            count += 1;
        }
    }
    Ok((bytes, count))
}

/// Which code each group uses: places in a move-to-front list, in unary.
fn read_selectors(bits: &mut Bits<'_, '_>, code_count: usize) -> io::Result<Vec<u8>> {
    let mut recent = std::array::from_fn(|code| code as u8);
    let count = bits.take(15)?;
    let read_one = |_| {
        let index = (bits.peek(8)? as u8).leading_ones() as usize;
        ensure(index < code_count, CORRUPT)?;
        bits.advance(index + 1);
        Ok(move_to_front(&mut recent, index as u8))
    };
    (0..count).map(read_one).collect()
}
