//! Puts the holes back into a sparse file from a tar, in all of GNU tar's four formats.

use std::io::{self, BufRead, Read};
use std::vec;

use tar::{GnuExtSparseHeader, GnuHeader, GnuSparseHeader};

use super::member::number;
use crate::decode::decoder::{BAD_HEADER, damage, ensure, naming, skip};
use crate::decode::memory::try_push;
use crate::decode::peek::{Peek, Stream};

/// A tar is made of blocks of this size.
pub const BLOCK: usize = 512;
/// Two for each stretch of data, and 16 MiB in all.
const MOST_NUMBERS: usize = 2 << 20;

/// Where a member's stored bytes belong in the file.
#[derive(Default)]
pub struct Layout {
    /// The length with the holes, if the file is sparse.
    len: Option<u64>,
    /// The offset and the length of each stretch of data, in turn.
    numbers: Vec<u64>,
    map_precedes_data: bool,
}

impl Layout {
    fn push(&mut self, number: u64) -> io::Result<()> {
        ensure(self.numbers.len() < MOST_NUMBERS, "a sparse file has over a million holes")?;
        try_push(&mut self.numbers, number)
    }

    /// Takes note of a pax record, if it is about holes.
    pub fn add_pax(&mut self, key: &[u8], value: &[u8]) -> io::Result<()> {
        match key.strip_prefix(b"GNU.sparse.") {
            Some(b"size" | b"realsize") => self.len = Some(number(value, 10)?),
            Some(b"major") => self.map_precedes_data = value == b"1",
            Some(b"map" | b"offset" | b"numbytes") => {
                value
                    .split(|&byte| byte == b',')
                    .try_for_each(|text| self.push(number(text, 10)?))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads the map in a GNU header and in the blocks that extend it.
    pub fn add_gnu(
        &mut self,
        header: &GnuHeader,
        mut next_block: impl FnMut() -> io::Result<[u8; BLOCK]>,
    ) -> io::Result<()> {
        self.len = Some(header.real_size()?);
        self.add_stretches(&header.sparse)?;
        let mut is_extended = header.is_extended();
        while is_extended {
            let mut extension = GnuExtSparseHeader::new();
            *extension.as_mut_bytes() = next_block()?;
            self.add_stretches(extension.sparse())?;
            is_extended = extension.is_extended();
        }
        Ok(())
    }

    fn add_stretches(&mut self, stretches: &[GnuSparseHeader]) -> io::Result<()> {
        for stretch in stretches.iter().filter(|stretch| !stretch.is_empty()) {
            self.push(stretch.offset()?)?;
            self.push(stretch.length()?)?;
        }
        Ok(())
    }

    /// Reads a count of stretches and then their numbers, one to a line.
    fn read_map(&mut self, stored: &mut Peek<Stream<'_>>) -> io::Result<()> {
        let mut next_number = || {
            let mut line = Vec::new();
            stored.take(21).read_until(b'\n', &mut line)?;
            number(line.trim_ascii_end(), 10)
        };
        for _ in 0..next_number()?.saturating_mul(2) {
            self.push(next_number()?)?;
        }
        skip(stored, stored.position().wrapping_neg() % BLOCK as u64)
    }

    /// The file whose stored bytes are `stored`.
    pub fn expand(mut self, stored: Stream<'_>) -> io::Result<Stream<'_>> {
        let Some(len) = self.len else { return Ok(stored) };
        let mut stored = Peek::new(stored);
        if self.map_precedes_data {
            self.read_map(&mut stored)?;
        }
        let mut stretches = Vec::new();
        let mut end = 0;
        for &[offset, data] in self.numbers.as_chunks().0.iter().chain([&[len, 0]]) {
            let hole = offset.checked_sub(end).ok_or_else(|| damage(BAD_HEADER))?;
            try_push(&mut stretches, HoleAndData { hole, data })?;
            end = offset.saturating_add(data);
        }
        let current = HoleAndData { hole: 0, data: 0 };
        Ok(Box::new(Expanded { stored, current, rest: stretches.into_iter() }))
    }
}

/// So many zeros, and then so many stored bytes.
struct HoleAndData {
    hole: u64,
    data: u64,
}

struct Expanded<'a> {
    stored: Peek<Stream<'a>>,
    current: HoleAndData,
    rest: vec::IntoIter<HoleAndData>,
}

impl Read for Expanded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.hole == 0 && self.current.data == 0 {
            let Some(next) = self.rest.next() else { return Ok(0) };
            self.current = next;
        }
        if self.current.hole > 0 {
            let count = io::repeat(0).take(self.current.hole).read(buffer)?;
            self.current.hole -= count as u64;
            return Ok(count);
        }
        let count = (&mut self.stored).take(self.current.data).read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            return Err(naming("tar", damage("a sparse file has less data than its map")));
        }
        self.current.data -= count as u64;
        Ok(count)
    }
}
