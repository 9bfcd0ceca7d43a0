//! Opens the slice of a file that falls to one shard, if the file can be searched in slices.
//!
//! Where a slice's text starts and ends depends only on the offsets, so two slices that meet agree
//! on it, and each line is in exactly one.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use super::chunk::range::read_at;
use super::chunk::{BINARY_BLOCK, Source, TextFormat, Window, Windows};
use super::open::Opener;
use super::raw::{Raw, Suffix};
use super::unwrap::damage_report;
use crate::budget::DecoderBudget;
use crate::decode::peek::{Peek, Stream};
use crate::decode::{self, Decompressed, Format, bgzf_member_len};
use crate::frame::LineEnds;

/// The most that a BGZF member holds, stored or decoded.
const MAX_MEMBER: usize = 64 << 10;

impl<'a> Opener<'a> {
    /// `None` if the file must be searched whole. Every shard judges that by the file's start, so
    /// all agree. `needs_text_before`, for offsets or for the start of an entry, rules out BGZF.
    pub fn open_slice(
        &self,
        raw: &'a Raw,
        bytes: Range<u64>,
        needs_text_before: bool,
    ) -> io::Result<Option<Source<'a>>> {
        let stored = read_at(&raw.file, 0, 4 * MAX_MEMBER)?;
        if !self.reading.decompress || bgzf_member_len(&stored).is_none() {
            let may_be_compressed = self.reading.decompress && raw.suffix != Suffix::Other;
            let format = if may_be_compressed { None } else { self.format_for_slices(&stored) };
            return format.map(|format| self.open_lines(raw, bytes, format)).transpose();
        }
        let (one_thread, mut head) = (&self.budget.on_one_thread(), Vec::new());
        let mut first_members = inflate(Cursor::new(stored), one_thread).take(BINARY_BLOCK);
        // These members may be cut off or damaged. The search itself reports damage.
        let _ = first_members.read_to_end(&mut head);
        let may_be_sliced = !needs_text_before && !head.is_empty();
        let Some(mut format) = self.format_for_slices(&head).filter(|_| may_be_sliced) else {
            return Ok(None);
        };
        let size = raw.status.size;
        let start = member_boundary(&raw.file, size, bytes.start)?;
        let end = member_boundary(&raw.file, size, bytes.end)?;
        (&raw.file).seek(SeekFrom::Start(start))?;
        let text = inflate(raw.take(end - start), self.budget);
        let damage = vec![damage_report(&text, self.chunking.ends)];
        let lines = (start < end).then(|| {
            Box::new(WholeLines {
                text,
                after: (end < size).then(|| inflate(raw, one_thread) as Stream),
                ends: self.chunking.ends,
                stage: if start == 0 { Stage::Within } else { Stage::Before },
            }) as Stream
        });
        if start > 0 {
            format.layout.mark_end = 0;
        }
        let windows = Windows::new(
            Window::new(self.pool, 0),
            lines,
            None,
            self.chunking,
            format.framer.clone(),
        );
        let mut source = Source::read(windows, format);
        (source.is_decompressed, source.damage) = (true, damage);
        Ok(Some(source))
    }

    /// The format of the text that starts with `head`, if it can be cut at any line. What is wrong
    /// with a text is left to the shard that then searches it whole.
    fn format_for_slices(&self, head: &[u8]) -> Option<TextFormat> {
        let format =
            self.is_plain_text(head).then(|| self.head_reader(head).of_known(Some(head)))?;
        format.ok().filter(|format| !format.framer.get().has_multiline_units())
    }

    /// Whether a text that starts with `head` has no further layer, and is not binary from its start.
    fn is_plain_text(&self, head: &[u8]) -> bool {
        let first_block = &head[..head.len().min(BINARY_BLOCK as usize)];
        let is_binary = self.chunking.ends == LineEnds::NewlineOrNul && first_block.contains(&0);
        let is_unread = self.reading.decompress && decode::sniff_unread(head).is_some();
        !is_binary
            && !is_unread
            && self.format_of(head).is_none()
            && self.encoding_of(head).is_none()
    }
}

fn inflate<'a>(members: impl Read + Send + 'a, budget: &DecoderBudget) -> Box<Decompressed<'a>> {
    decode::decompress(Format::Gzip, Peek::new(Box::new(members)), budget)
}

/// The end of the first BGZF member that starts at or after `from`, or else `size`. The start of
/// the file stays where it is.
fn member_boundary(file: &File, size: u64, from: u64) -> io::Result<u64> {
    if from == 0 {
        return Ok(0);
    }
    for at in (from..size).step_by(2 * MAX_MEMBER) {
        let bytes = read_at(file, at, 5 * MAX_MEMBER)?;
        let reaches_end = at + bytes.len() as u64 == size;
        let signatures = memchr::memmem::find_iter(&bytes, b"\x1f\x8b\x08\x04");
        let found = signatures.take_while(|&start| start < 2 * MAX_MEMBER).find_map(|start| {
            let len = bgzf_member_len(&bytes[start..])?;
            members_follow_on(&bytes[start..], reaches_end).then_some(start + len)
        });
        if let Some(end) = found {
            return Ok(at + end as u64);
        }
    }
    Ok(size)
}

/// Whether members follow one another for longer than one member can be, or to the file's end.
/// Compressed data can look like a header, but the next real header then breaks the sequence.
fn members_follow_on(bytes: &[u8], reaches_end: bool) -> bool {
    let mut at = 0;
    while at < 2 * MAX_MEMBER {
        match bgzf_member_len(&bytes[at..]) {
            Some(len) => at += len,
            None => return reaches_end && at == bytes.len(),
        }
    }
    true
}

/// The text of some members without its first line, which the slice before has, and with the first
/// line of the members after them.
struct WholeLines<'a> {
    text: Stream<'a>,
    /// Reads on from where `text` ends.
    after: Option<Stream<'a>>,
    ends: LineEnds,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    Before,
    Within,
    LastLine,
    Done,
}

impl Read for WholeLines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() && !matches!(self.stage, Stage::Done) {
            let count = self.text.read(buffer)?;
            let first_line_len = || self.ends.first_in(&buffer[..count]).map(|end| end + 1);
            match self.stage {
                Stage::Within if count > 0 => return Ok(count),
                Stage::Within => match self.after.take() {
                    Some(after) => (self.text, self.stage) = (after, Stage::LastLine),
                    None => self.stage = Stage::Done,
                },
                Stage::Before if count > 0 => {
                    let Some(skipped) = first_line_len() else { continue };
                    self.stage = Stage::Within;
                    if skipped < count {
                        buffer.copy_within(skipped..count, 0);
                        return Ok(count - skipped);
                    }
                }
                Stage::LastLine if count > 0 => {
                    let Some(len) = first_line_len() else { return Ok(count) };
                    self.stage = Stage::Done;
                    return Ok(len);
                }
                _ => self.stage = Stage::Done,
            }
        }
        Ok(0)
    }
}
