//! Turns a table into bytes and back.

use super::table::{
    Block, BlockTimes, IndexTable, IndexedText, MOST_STARTS, Segment, StoredPoint, TextTraits,
    Version,
};
use crate::decode::PointKind;
use crate::index::filter::{FieldSyntax, FilterShape};
use crate::sys::TryGrow;
use crate::time::{Stamp, TimeBounds};

impl IndexTable {
    pub(super) fn encode(&self) -> Vec<u8> {
        let mut out = TableEncoder(self.digest.to_le_bytes().to_vec());
        out.list(&self.path, |out, &byte| out.0.push(byte));
        out.list(&self.texts, TableEncoder::text);
        out.list(&self.blocks, TableEncoder::block);
        out.list(&self.segments, |out, it| out.numbers([it.at, it.blocks.into(), it.rows.into()]));
        out.list(&self.points, |out, it| {
            out.numbers([it.offset, it.kind as u64, it.bit, it.state_at, it.state_len.into()]);
        });
        out.list(&self.checksums, |out, checksum| out.0.extend(checksum.to_le_bytes()));
        out.list(&self.times, TableEncoder::times);
        out.0
    }

    /// `None` unless `bytes` are a table that agrees with itself.
    pub(super) fn decode(bytes: &[u8], version: Version) -> Option<Self> {
        let mut input = TableDecoder { rest: bytes, version };
        let mut table = Self {
            digest: u128::from_le_bytes(input.bytes()?),
            path: input.list(|input| input.bytes().map(u8::from_le_bytes))?,
            texts: input.list(TableDecoder::text)?,
            blocks: input.list(TableDecoder::block)?,
            segments: input.list(TableDecoder::segment)?,
            points: input.list(TableDecoder::point)?,
            ..Self::default()
        };
        if version != Version::One {
            table.checksums = input.list(|input| input.bytes().map(u32::from_le_bytes))?;
            table.times = input.list(TableDecoder::times)?;
        }
        (input.rest.is_empty() && table.is_consistent()).then_some(table)
    }
}

struct TableEncoder(Vec<u8>);

impl TableEncoder {
    fn text(&mut self, text: &IndexedText) {
        let IndexedText { name, stamp, traits, version, was_read_for_times } = *text;
        self.0.extend([name, stamp].map(u64::to_le_bytes).as_flattened());
        let TextTraits { has_mark, has_odd_head, has_odd_spelling } = traits;
        let is_kept = version == Version::One;
        self.flags([has_mark, has_odd_head, has_odd_spelling, is_kept, was_read_for_times]);
    }

    fn block(&mut self, block: &Block) {
        let Block { len, lines, has_nul, entry_starts, paragraph_starts, filter, .. } = *block;
        let flags = u8::from(has_nul) | entry_starts << 1 | paragraph_starts << 4;
        let saved = filter.unfolded_len - filter.len;
        let punctuation = block.syntax.0 << 1 | u16::from(block.may_end_in_quotes);
        self.numbers([
            len,
            lines,
            flags.into(),
            filter.len.into(),
            saved.into(),
            punctuation.into(),
        ]);
    }

    fn times(&mut self, times: &Option<BlockTimes>) {
        let Some(BlockTimes { bounds, continues_entry, last_stamp }) = *times else {
            return self.flags([false]);
        };
        self.flags([true, continues_entry, last_stamp.is_some()]);
        bounds.encode(&mut self.0);
        self.0.extend(last_stamp.into_iter().flat_map(Stamp::to_bytes));
    }

    /// The first is the lowest bit.
    fn flags<const N: usize>(&mut self, flags: [bool; N]) {
        self.numbers([flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u64::from(flag))]);
    }

    /// Seven bits a byte, lowest first.
    fn numbers<const N: usize>(&mut self, numbers: [u64; N]) {
        for mut number in numbers {
            while number >= 0x80 {
                self.0.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.0.push(number as u8);
        }
    }

    fn list<T>(&mut self, items: &[T], mut encode: impl FnMut(&mut Self, &T)) {
        self.numbers([items.len() as u64]);
        items.iter().for_each(|item| encode(self, item));
    }
}

struct TableDecoder<'a> {
    rest: &'a [u8],
    version: Version,
}

impl TableDecoder<'_> {
    fn text(&mut self) -> Option<IndexedText> {
        let [name, stamp] = [self.bytes()?, self.bytes()?].map(u64::from_le_bytes);
        let [has_mark, has_odd_head, has_odd_spelling, is_kept, was_read_for_times] =
            self.flags()?;
        let traits = TextTraits { has_mark, has_odd_head, has_odd_spelling };
        let version = if is_kept { Version::One } else { self.version };
        Some(IndexedText { name, stamp, traits, version, was_read_for_times })
    }

    fn block(&mut self) -> Option<Block> {
        let (len, lines, flags) = (self.number()?, self.number()?, self.number::<u8>()?);
        let [entry_starts, paragraph_starts] = [1, 4].map(|shift| flags >> shift & MOST_STARTS);
        let filter_len: u32 = self.number()?;
        let (entry_starts, saved, punctuation) = match self.version {
            // It counted log entries by a rule that is no longer used, and knows nothing of the rest.
            Version::One => (0, 0, FieldSyntax::ALL.0 << 1 | 1),
            Version::Two => (entry_starts, self.number()?, self.number()?),
        };
        Some(Block {
            len,
            lines,
            has_nul: flags & 1 > 0,
            entry_starts,
            paragraph_starts,
            may_end_in_quotes: punctuation & 1 > 0,
            syntax: FieldSyntax(punctuation >> 1),
            filter: FilterShape { len: filter_len, unfolded_len: filter_len.checked_add(saved)? },
        })
    }

    /// The outer `None` is for damage.
    fn times(&mut self) -> Option<Option<BlockTimes>> {
        let [true, continues_entry, has_stamp] = self.flags()? else { return Some(None) };
        let bounds = TimeBounds::decode(&mut self.rest)?;
        let last_stamp = if has_stamp { Some(Stamp::from_bytes(self.bytes()?)?) } else { None };
        Some(Some(BlockTimes { bounds, continues_entry, last_stamp }))
    }

    fn flags<const N: usize>(&mut self) -> Option<[bool; N]> {
        let bits: u8 = self.number()?;
        Some(std::array::from_fn(|nth| bits >> nth & 1 == 1))
    }

    fn segment(&mut self) -> Option<Segment> {
        Some(Segment { at: self.number()?, blocks: self.number()?, rows: self.number()? })
    }

    fn point(&mut self) -> Option<StoredPoint> {
        Some(StoredPoint {
            offset: self.number()?,
            kind: *PointKind::ALL.get(self.number::<usize>()?)?,
            bit: self.number()?,
            state_at: self.number()?,
            state_len: self.number()?,
        })
    }

    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    fn number<T: TryFrom<u64>>(&mut self) -> Option<T> {
        let len = self.rest.iter().take(9).position(|&byte| byte < 0x80)? + 1;
        let digits = self.rest.split_off(..len)?.iter().rev();
        digits.fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)).try_into().ok()
    }

    fn list<T>(&mut self, mut decode: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let (count, mut items) = (self.number::<usize>()?, Vec::new());
        items.try_grow_exact(count.min(self.rest.len())).ok()?;
        for _ in 0..count {
            items.push(decode(self)?);
        }
        Some(items)
    }
}
