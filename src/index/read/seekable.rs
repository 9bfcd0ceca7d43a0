//! A file with its index, from which the text can be read at any offset.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::sync::Arc;

use crate::budget::DecoderBudget;
use crate::decode::peek::Stream;
use crate::decode::{PointKind, SeekPoint, decompress_from};
use crate::index::format::IndexReader;
use crate::index::stored::StoredBytes;

pub const TEXT_START: SeekPoint = SeekPoint { kind: PointKind::Member, bit: 0, state: Vec::new() };

pub struct SeekableFile {
    pub file: Arc<File>,
    pub index: IndexReader,
    pub is_compressed: bool,
}

impl SeekableFile {
    /// The nearest place at or before `offset` that reading can start from.
    pub(super) fn start_before(&self, offset: u64) -> u64 {
        self.index.table.start_before(offset, self.is_compressed)
    }

    /// The text from some offset at or before `offset`.
    pub(super) fn open(&self, offset: u64, budget: &DecoderBudget) -> io::Result<TextCursor> {
        let stored = |offset| Box::new(StoredBytes { file: Arc::clone(&self.file), offset });
        if !self.is_compressed {
            return Ok(TextCursor { text: stored(offset), offset });
        }
        // If a point is damaged, an earlier one will do.
        let table = &self.index.table;
        let mut points = table.points[..table.points_up_to(offset)].iter().rev();
        let (offset, point) = points
            .find_map(|point| Some((point.offset, self.index.seek_point(point)?)))
            .unwrap_or((0, TEXT_START));
        let text = decompress_from(&point, stored(point.bit / 8), &budget.on_one_thread())?;
        Ok(TextCursor { text, offset })
    }
}

/// A reader of the text, and where it stands.
pub(super) struct TextCursor {
    text: Stream<'static>,
    pub offset: u64,
}

impl TextCursor {
    pub fn advance_to(&mut self, offset: u64) -> io::Result<()> {
        let distance = offset - self.offset;
        // Small reads would make an inflater copy all its text into its window.
        let size = distance.min(256 << 10) as usize;
        let mut unwanted = BufReader::with_capacity(size, self.take(distance));
        if distance > 0 {
            io::copy(&mut unwanted, &mut io::sink())?;
        }
        Ok(())
    }
}

/// The index says that there is more text, so its end is an error.
impl Read for TextCursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.text.read(buffer)? {
            0 if !buffer.is_empty() => Err(crate::input::shrunk()),
            count => {
                self.offset += count as u64;
                Ok(count)
            }
        }
    }
}
