//! Turns a table into bytes and back.

use super::table::{
    Block, IndexTable, IndexedText, MOST_STARTS, Segment, StoredPoint, Traits, Version,
};
use crate::decode::PointKind;
use crate::index::filter::FilterShape;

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
        out.0
    }

    /// `None` unless `bytes` are a table that agrees with itself.
    pub(super) fn decode(bytes: &[u8], version: Version) -> Option<Self> {
        let mut input = TableDecoder { rest: bytes, version };
        let table = Self {
            digest: u128::from_le_bytes(input.bytes()?),
            path: input.list(|input| input.bytes().map(u8::from_le_bytes))?,
            texts: input.list(TableDecoder::text)?,
            blocks: input.list(TableDecoder::block)?,
            segments: input.list(TableDecoder::segment)?,
            points: input.list(TableDecoder::point)?,
            checksums: match version {
                Version::One => Vec::new(),
                Version::Two => input.list(|input| input.bytes().map(u32::from_le_bytes))?,
            },
        };
        (input.rest.is_empty() && table.is_consistent()).then_some(table)
    }
}

struct TableEncoder(Vec<u8>);

impl TableEncoder {
    fn text(&mut self, &IndexedText { name, stamp, traits, version }: &IndexedText) {
        self.0.extend([name, stamp].map(u64::to_le_bytes).as_flattened());
        let Traits { has_mark, has_odd_head, has_odd_spelling } = traits;
        let flags = [has_mark, has_odd_head, has_odd_spelling, version == Version::One];
        self.numbers([flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u64::from(flag))]);
    }

    fn block(&mut self, &Block { len, lines, has_nul, starts, filter }: &Block) {
        let flags = u8::from(has_nul) | starts[0] << 1 | starts[1] << 4;
        let saved = filter.unfolded_len - filter.len;
        self.numbers([len, lines, flags.into(), filter.len.into(), saved.into()]);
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
        let flags: u8 = self.number()?;
        let [has_mark, has_odd_head, has_odd_spelling, is_kept] =
            [1, 2, 4, 8].map(|flag| flags & flag > 0);
        let traits = Traits { has_mark, has_odd_head, has_odd_spelling };
        let version = if is_kept { Version::One } else { self.version };
        Some(IndexedText { name, stamp, traits, version })
    }

    fn block(&mut self) -> Option<Block> {
        let (len, lines, flags) = (self.number()?, self.number()?, self.number::<u8>()?);
        let [entries, paragraphs] = [1, 4].map(|shift| flags >> shift & MOST_STARTS);
        let filter_len: u32 = self.number()?;
        let (entries, saved) = match self.version {
            // It counted log entries by a rule that is no longer used.
            Version::One => (0, 0),
            Version::Two => (entries, self.number()?),
        };
        let filter = FilterShape { len: filter_len, unfolded_len: filter_len.checked_add(saved)? };
        Some(Block { len, lines, has_nul: flags & 1 > 0, starts: [entries, paragraphs], filter })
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
        items.try_reserve_exact(count.min(self.rest.len())).ok()?;
        for _ in 0..count {
            items.push(decode(self)?);
        }
        Some(items)
    }
}
