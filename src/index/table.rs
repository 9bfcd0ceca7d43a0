//! The table of an index file: which texts it is about, and where their parts are stored.

use crate::decode::PointKind;

#[derive(Debug, Default, PartialEq)]
pub struct Table {
    /// The file or directory, as it was called when it was read. Only for the user's eyes.
    pub path: Vec<u8>,
    /// The hash of a compressed file's stored bytes.
    pub digest: u128,
    /// One large text with all the blocks, or small texts with a block each.
    pub texts: Vec<Text>,
    pub blocks: Vec<Block>,
    /// Each has the filters of the next few blocks.
    pub segments: Vec<Segment>,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Text {
    /// The hashes of a small file's name and of its stamp.
    pub name: u64,
    pub stamp: u64,
    pub traits: Traits,
}

/// What a search must know of the start of a text, even if it skips that.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traits {
    /// A UTF-8 byte-order mark.
    pub has_mark: bool,
    /// Whether the first bytes, or the characters beyond ASCII, may be the cause of a hint.
    pub has_odd_head: bool,
    pub has_odd_spelling: bool,
}

/// Whole lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Block {
    pub len: u64,
    pub lines: u64,
    pub has_nul: bool,
    /// For each kind of `IndexedRecords`, a number that are known to start in it.
    pub starts: [u8; 2],
    pub filter_len: u32,
}

/// More starts than this do not fit a block's flags.
pub const MOST_STARTS: u8 = 7;

/// Filters that are cut into equal stripes. A row has one stripe of each, and a checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub at: u64,
    pub blocks: u32,
    pub rows: u32,
}

/// A seek point, whose state is stored deflated, with a checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// The offset in the text.
    pub offset: u64,
    pub kind: PointKind,
    pub bit: u64,
    pub state_at: u64,
    pub state_len: u32,
}

impl Table {
    pub fn text_len(&self) -> u64 {
        self.blocks.iter().map(|block| block.len).sum()
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut out = Encoder(self.digest.to_le_bytes().to_vec());
        out.list(&self.path, |out, &byte| out.0.push(byte));
        out.list(&self.texts, |out, &Text { name, stamp, traits }| {
            out.0.extend([name, stamp].map(u64::to_le_bytes).as_flattened());
            let flags = [traits.has_mark, traits.has_odd_head, traits.has_odd_spelling];
            out.numbers([flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u64::from(flag))]);
        });
        out.list(&self.blocks, |out, it| {
            let flags = u8::from(it.has_nul) | it.starts[0] << 1 | it.starts[1] << 4;
            out.numbers([it.len, it.lines, flags.into(), it.filter_len.into()]);
        });
        out.list(&self.segments, |out, it| out.numbers([it.at, it.blocks.into(), it.rows.into()]));
        out.list(&self.points, |out, it| {
            out.numbers([it.offset, it.kind as u64, it.bit, it.state_at, it.state_len.into()]);
        });
        out.0
    }

    /// `None` unless `bytes` are a table that agrees with itself.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut input = Decoder(bytes);
        let table = Self {
            digest: u128::from_le_bytes(input.bytes()?),
            path: input.list(|input| input.bytes().map(u8::from_le_bytes))?,
            texts: input.list(|input| {
                let [name, stamp] = [input.bytes()?, input.bytes()?].map(u64::from_le_bytes);
                let flags: u8 = input.number()?;
                let [has_mark, has_odd_head, has_odd_spelling] = [1, 2, 4].map(|it| flags & it > 0);
                Some(Text {
                    name,
                    stamp,
                    traits: Traits { has_mark, has_odd_head, has_odd_spelling },
                })
            })?,
            blocks: input.list(|input| {
                let (len, lines, flags) = (input.number()?, input.number()?, input.number::<u8>()?);
                let starts = [1, 4].map(|shift| flags >> shift & MOST_STARTS);
                Some(Block {
                    len,
                    lines,
                    has_nul: flags & 1 > 0,
                    starts,
                    filter_len: input.number()?,
                })
            })?,
            segments: input.list(|input| {
                Some(Segment {
                    at: input.number()?,
                    blocks: input.number()?,
                    rows: input.number()?,
                })
            })?,
            points: input.list(|input| {
                Some(Point {
                    offset: input.number()?,
                    kind: *PointKind::ALL.get(input.number::<usize>()?)?,
                    bit: input.number()?,
                    state_at: input.number()?,
                    state_len: input.number()?,
                })
            })?,
        };
        (input.0.is_empty() && table.is_consistent()).then_some(table)
    }

    fn is_consistent(&self) -> bool {
        /// Leaves room to add to an offset.
        const LONGEST_TEXT: u128 = 1 << 60;
        let mut rest = &self.blocks[..];
        let is_striped = |segment: &Segment| {
            let divides = |block: &Block| block.filter_len.checked_rem(segment.rows) == Some(0);
            let blocks = rest.split_off(..segment.blocks as usize);
            blocks.is_some_and(|blocks| !blocks.is_empty() && blocks.iter().all(divides))
        };
        self.segments.iter().all(is_striped)
            && rest.is_empty()
            && self.blocks.iter().all(|it| (1..=it.len).contains(&it.lines) && it.filter_len > 0)
            && self.blocks.iter().map(|it| u128::from(it.len)).sum::<u128>() < LONGEST_TEXT
            && (self.texts.len() == 1 || self.texts.len() == self.blocks.len())
            && self.points.is_sorted_by_key(|point| point.offset)
    }
}

struct Encoder(Vec<u8>);

impl Encoder {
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

struct Decoder<'a>(&'a [u8]);

impl Decoder<'_> {
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn number<T: TryFrom<u64>>(&mut self) -> Option<T> {
        let len = self.0.iter().take(9).position(|&byte| byte < 0x80)? + 1;
        let digits = self.0.split_off(..len)?.iter().rev();
        digits.fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)).try_into().ok()
    }

    fn list<T>(&mut self, mut decode: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let (count, mut items) = (self.number::<usize>()?, Vec::new());
        items.try_reserve_exact(count.min(self.0.len())).ok()?;
        for _ in 0..count {
            items.push(decode(self)?);
        }
        Some(items)
    }
}
