//! The canonical Huffman codes of a bzip2 block.

use std::io;

use super::bits::Bits;
use crate::decode::decoder::{CORRUPT, ensure};

pub const LONGEST_CODE: usize = 20;
/// Six tables of this many bits take 12 KiB of the first-level cache.
const TABLE_BITS: usize = 10;

pub struct Code {
    /// `symbol << 5 | length` by the first bits of a short code, and zero for a long one.
    table: [u16; 1 << TABLE_BITS],
    /// For each length, where its codes end, as numbers of `LONGEST_CODE` bits.
    ends: [u32; LONGEST_CODE + 1],
    /// For each length, where its symbols start in `symbols`.
    starts: [u16; LONGEST_CODE + 1],
    symbols: Vec<u16>,
}

impl Code {
    /// Reads the lengths of `count` codes, each given as steps up or down from the last.
    pub fn read(bits: &mut Bits<'_, '_>, count: usize) -> io::Result<Self> {
        let mut length = bits.take(5)? as usize;
        let mut lengths = Vec::with_capacity(count);
        while lengths.len() < count {
            ensure((1..=LONGEST_CODE).contains(&length), CORRUPT)?;
            if !bits.take_flag()? {
                lengths.push(length);
            } else if bits.take_flag()? {
                length -= 1;
            } else {
                length += 1;
            }
        }
        Ok(Code::new(&lengths))
    }

    /// Lengths that claim more codes than exist are no error, as a block need not use every
    /// table; the symbols left over just cannot occur.
    fn new(lengths: &[usize]) -> Self {
        let mut code = Code {
            table: [0; _],
            ends: [0; _],
            starts: [0; _],
            symbols: Vec::with_capacity(lengths.len()),
        };
        let mut next = 0;
        for length in 1..=LONGEST_CODE {
            code.starts[length] = code.symbols.len() as u16;
            for symbol in (0..lengths.len()).filter(|&symbol| lengths[symbol] == length) {
                let end = next + (1 << (LONGEST_CODE - length));
                let slot = |code: usize| code >> (LONGEST_CODE - TABLE_BITS);
                if length <= TABLE_BITS && end <= 1 << LONGEST_CODE {
                    code.table[slot(next)..slot(end)].fill((symbol << 5 | length) as u16);
                }
                code.symbols.push(symbol as u16);
                next = end;
            }
            code.ends[length] = next as u32;
        }
        code
    }

    /// The symbol at the top of `window` and the length of its code. Bits that are no code give
    /// a symbol that is too large for any block.
    #[inline]
    pub fn decode(&self, window: u64) -> (usize, usize) {
        match usize::from(self.table[(window >> (64 - TABLE_BITS)) as usize]) {
            0 => self.decode_long((window >> (64 - LONGEST_CODE)) as u32),
            entry => (entry >> 5, entry & 31),
        }
    }

    #[cold]
    fn decode_long(&self, bits: u32) -> (usize, usize) {
        let length = (TABLE_BITS + 1..=LONGEST_CODE).find(|&length| bits < self.ends[length]);
        let Some(length) = length else { return (usize::MAX, LONGEST_CODE) };
        let rank = (bits - self.ends[length - 1]) >> (LONGEST_CODE - length);
        (usize::from(self.symbols[usize::from(self.starts[length]) + rank as usize]), length)
    }
}
