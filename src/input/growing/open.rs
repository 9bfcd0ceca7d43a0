//! Opens the two parts of a followed file: the lines that it had at first, and those that it gains.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use super::bookmark::Bookmark;
use super::file::GrowingFile;
use crate::decode::encoding;
use crate::decode::peek::Stream;
use crate::frame::Head;
use crate::input::chunk::range::read_at;
use crate::input::chunk::{Source, Window, Windows};
use crate::input::open::{Content, Opener};
use crate::input::raw::{Raw, Suffix};
use crate::sys::{self, FileRange, OsStrExt};

const BLOCK: usize = 64 << 10;

impl<'a> Opener<'a> {
    /// Whether `file` is text that can be appended to. A compressed log is one that has been closed.
    pub fn can_follow(&self, file: &File, path: &Path) -> io::Result<bool> {
        let is_named_so = self.reading.decompress && Suffix::of(path.as_bytes()) != Suffix::Other;
        Ok(!is_named_so && self.format_of(&read_at(file, 0, 512)?).is_none())
    }

    /// The end of the last whole line in the first `size` bytes of `file`. In another encoding it is
    /// `size`, and the end of the line is found when the text is decoded.
    pub fn end_of_whole_lines(&self, file: &File, size: u64) -> io::Result<Bookmark> {
        let (mut end, is_encoded) = (size, self.encoding_of(&read_at(file, 0, 4)?).is_some());
        while end > 0 && !is_encoded {
            let start = end.saturating_sub(4 << 10);
            let block = read_at(file, start, (end - start) as usize)?;
            let last_end = self.chunking.ends.last_in(&block);
            end = start + last_end.map_or(0, |at| at as u64 + 1);
            if last_end.is_some() {
                break;
            }
        }
        Bookmark::at(file, end)
    }

    /// Opens the text of a file that can be followed, up to the offset `end`.
    pub fn open_before(&self, raw: &'a Raw, end: u64) -> io::Result<Content<'a>> {
        let head = read_at(&raw.file, 0, end.min(Head::MAX_LEN as u64) as usize)?;
        if self.encoding_of(&head).is_some() {
            let stored = FileRange { file: &raw.file, rest: 0..end };
            return self.open_stream(Box::new(stored), None, Suffix::Other, true);
        }
        let format = self.head_reader(&head).of_known(Some(&head))?;
        self.open_lines(raw, 0..end, format).map(|source| Content::Text(source, None))
    }

    /// Opens the text from the bookmark of `growing` on, once it `has_more`. Its head, its offsets
    /// and, if it `counts_lines`, its line numbers are those of the whole file.
    pub fn open_growing(
        &self,
        growing: &'a GrowingFile,
        counts_lines: bool,
    ) -> io::Result<Source<'a>> {
        let file = growing.holder();
        let encoding = self.encoding_of(&read_at(file, 0, 4)?);
        let origin = if encoding.is_none() { end_of_leading_nuls(file)? } else { 0 };
        if origin > growing.bookmark().position {
            *growing.bookmark() = Bookmark::at(file, origin)?;
        }
        let (start, head) = (growing.bookmark().position, read_at(file, origin, Head::MAX_LEN)?);
        let old = |rest: Range<u64>| Box::new(FileRange { file, rest }) as Stream;
        let decoded = |stored: Stream<'a>| match encoding {
            Some(encoding) => encoding::decode(encoding, stored),
            None => stored,
        };
        let is_near_start = start - origin < Head::MAX_LEN as u64 || encoding.is_some();
        let (old_len, old_lines) = match is_near_start || counts_lines {
            true => self.measure_lines(decoded(old(origin..start)))?,
            false => (start - origin, 0),
        };
        let (text, format) = if is_near_start {
            let whole = decoded(Box::new(old(origin..start).chain(growing)));
            let head_reader = self.head_reader(&head);
            let (mut text, format) = head_reader.of_stream(whole, Some(growing))?;
            io::copy(&mut text.by_ref().take(old_len), &mut io::sink())?;
            (text, format)
        } else {
            (Box::new(growing) as Stream, self.head_reader(&head).of_known(Some(&head))?)
        };
        let base = if is_near_start { origin + old_len } else { start };
        let (first, framer) = (Window::new(self.pool, base), format.framer.clone());
        let windows = Windows::new(first, Some(text), Some(growing), self.chunking, framer);
        let mut source = Source::read(windows, format);
        (source.is_live, source.is_decoded) = (true, encoding.is_some());
        source.lines_before = old_lines;
        source.text_before = encoding.is_none().then_some((file, base));
        Ok(source)
    }

    /// The length of the whole lines of `text`, and their number.
    fn measure_lines(&self, text: Stream) -> io::Result<(u64, u64)> {
        let (mut text, terminator) =
            (BufReader::with_capacity(BLOCK, text), self.chunking.ends.terminator());
        let (mut read, mut len, mut lines) = (0, 0, 0);
        while let block @ [_, ..] = text.fill_buf()? {
            lines += memchr::memchr_iter(terminator, block).count() as u64;
            len = memchr::memrchr(terminator, block).map_or(len, |at| read + at as u64 + 1);
            let count = block.len();
            read += count as u64;
            text.consume(count);
        }
        Ok((len, lines))
    }
}

/// A writer that does not append goes on at its old offset after a truncation, behind a run of NULs.
fn end_of_leading_nuls(file: &File) -> io::Result<u64> {
    let mut at = sys::seek_data(file, 0).unwrap_or(0);
    loop {
        let block = read_at(file, at, BLOCK)?;
        let nuls = block.iter().take_while(|&&byte| byte == 0).count();
        at += nuls as u64;
        if nuls < BLOCK {
            return Ok(at);
        }
    }
}
