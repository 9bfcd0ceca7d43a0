//! Reads the header of a block.

use super::code::CanonicalCode;
use super::tables::{BlockTables, DISTANCE_SYMBOLS, END_OF_BLOCK, LENGTH_SYMBOLS};
use super::token::bits_at;

const MAX_LITERALS_AND_LENGTHS: usize = END_OF_BLOCK + 1 + LENGTH_SYMBOLS;
/// The order in which a header gives the code that it writes its code lengths in.
const LENGTH_CODE_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const LONGEST_RUN: usize = 138;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The bytes ran out before anything was found to be wrong.
    NeedsInput,
    Corrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    /// With this many bytes.
    Stored(usize),
    Fixed,
    Dynamic,
}

pub struct BlockHeader {
    pub kind: BlockKind,
    pub is_last: bool,
    /// The bit at which the block's contents start.
    pub end: usize,
}

struct HeaderFields<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl HeaderFields<'_> {
    #[inline(always)]
    fn take(&mut self, count: usize) -> usize {
        let field = bits_at(self.bytes, self.at) as usize & ((1 << count) - 1);
        self.at += count;
        field
    }
}

/// Reads the header at bit `at`, and fills `tables` if it is that of a dynamic block.
#[inline(always)]
pub fn read(bytes: &[u8], at: usize, tables: &mut BlockTables) -> Result<BlockHeader, Obstacle> {
    let mut fields = HeaderFields { bytes, at };
    let is_last = fields.take(1) == 1;
    let kind = match fields.take(2) {
        0 => {
            fields.at = fields.at.next_multiple_of(8);
            let (len, complement) = (fields.take(16), fields.take(16));
            (len ^ complement == 0xffff).then_some(BlockKind::Stored(len))
        }
        1 => Some(BlockKind::Fixed),
        2 => read_codes(&mut fields, tables).map(|()| BlockKind::Dynamic),
        _ => None,
    };
    if fields.at > bytes.len() * 8 {
        return Err(Obstacle::NeedsInput);
    }
    Ok(BlockHeader { kind: kind.ok_or(Obstacle::Corrupt)?, is_last, end: fields.at })
}

#[inline(always)]
fn read_codes(fields: &mut HeaderFields<'_>, tables: &mut BlockTables) -> Option<()> {
    let (first_count, distance_count) = (257 + fields.take(5), 1 + fields.take(5));
    let (count, length_code_count) = (first_count + distance_count, 4 + fields.take(4));
    if first_count > MAX_LITERALS_AND_LENGTHS || distance_count > DISTANCE_SYMBOLS {
        return None;
    }
    let length_code = read_length_code(fields, length_code_count)?;
    let mut lens = [0; MAX_LITERALS_AND_LENGTHS + DISTANCE_SYMBOLS + LONGEST_RUN];
    let mut filled = 0;
    while filled < count {
        let (symbol, bits) = length_code[bits_at(fields.bytes, fields.at) as usize % 128];
        fields.at += usize::from(bits);
        match symbol {
            16 => {
                let (run, len) = (3 + fields.take(2), lens[filled.checked_sub(1)?]);
                lens[filled..filled + run].fill(len);
                filled += run;
            }
            17 => filled += 3 + fields.take(3),
            18 => filled += 11 + fields.take(7),
            len => (lens[filled], filled) = (len, filled + 1),
        }
    }
    let (first, distances) = lens[..count].split_at(first_count);
    (filled == count && first[END_OF_BLOCK] != 0 && tables.assign(first, distances)).then_some(())
}

/// For any seven bits, the symbol that they start with and the length of its code word.
#[inline(always)]
fn read_length_code(fields: &mut HeaderFields<'_>, count: usize) -> Option<[(u8, u8); 128]> {
    let (mut lens, mut code) = ([0; LENGTH_CODE_ORDER.len()], CanonicalCode::EMPTY);
    for &symbol in &LENGTH_CODE_ORDER[..count] {
        lens[symbol] = fields.take(3) as u8;
    }
    (code.assign(&lens) && code.is_complete()).then_some(())?;
    let mut table = [(0, 0); 128];
    for bits in 1..=7 {
        table.copy_within(..1 << (bits - 1), 1 << (bits - 1));
        for (symbol, word) in code.words(bits) {
            table[word] = (symbol as u8, bits as u8);
        }
    }
    Some(table)
}
