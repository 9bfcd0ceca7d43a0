//! Finds out what an input holds, and stacks the readers that turn it into text.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::fd::BorrowedFd;

use super::archive;
use super::chunk::{Framing, Mapped, Mapping, Pool, Source, Window, Windows, range};
use super::decode::{self, Format, Sniff};
use super::encoding::{self, Encoding, Mark};
use super::peek::{Peek, Stream};
use super::raw::Raw;
use crate::budget::DecoderBudget;
use crate::lines::{Layout, LineEnds};

/// Below this, copying a file costs less than setting up and tearing down its map.
const MIN_MAPPED: u64 = 1 << 20;
/// A file can be made to decompress to itself.
const MAX_COMPRESSIONS: usize = 4;
/// Enough to recognise every format, of which tar needs most.
const HEAD: usize = 512;

/// How the bytes of every input are to be taken.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// `--mmap` or `--no-mmap`.
    pub map: Option<bool>,
    pub decompress: bool,
    pub archives: bool,
    /// Whether byte-order marks and CRLF line ends are honoured.
    pub windows_text: bool,
    pub encoding: Option<Encoding>,
    pub range: Option<Range<u64>>,
}

pub enum Content<'a> {
    Text(Source<'a>),
    Archive(archive::Kind, archive::Input<'a>),
}

/// Opens inputs for one thread.
#[derive(Clone, Copy)]
pub struct Opener<'a> {
    pub reading: &'a Reading,
    pub framing: Framing,
    pub pool: &'a Pool,
    pub budget: DecoderBudget,
}

impl<'a> Opener<'a> {
    /// `named` tells an operand from a file that recursion came across.
    pub fn open(&self, raw: &'a Raw, named: bool) -> io::Result<Content<'a>> {
        if let Some(range) = &self.reading.range {
            return self.open_range(raw, range.clone()).map(Content::Text);
        }
        let Some(size) = raw.size() else {
            let mut content = self.open_stream(Box::new(raw), raw.pipe())?;
            if let (Content::Text(source), true) = (&mut content, raw.metadata.is_file()) {
                source.size = Some(0);
            }
            return Ok(content);
        };
        let mapping = self.map(raw, size);
        let mut first = Window::new(self.pool, 0);
        let head = match &mapping {
            Some(mapping) => mapping.bytes(),
            None => {
                first.read(&mut &*raw, self.framing.window_goal(0, 0, 0).max(HEAD))?;
                first.bytes()
            }
        };
        let from_start = raw.stdin_start.is_none_or(|start| start == 0);
        if self.reading.archives
            && from_start
            && let Some(kind) = archive::sniff(head)
        {
            return Ok(Content::Archive(kind, archive::Input::File(&raw.file)));
        }
        let is_jar = self.format_of(head) == Some(Format::Zip)
            && from_start
            && Mapping::new(&raw.file, size)
                .is_some_and(|whole| decode::zip_has_many_members(whole.bytes()));
        if is_jar && named {
            return Err(decode::several_members());
        }
        if !is_jar && !self.is_verbatim(head) {
            return self
                .open_stream(Box::new(Cursor::new(first.bytes().to_vec()).chain(raw)), None);
        }
        let layout = self.layout(head);
        let mut source = match mapping {
            Some(mapping) => {
                Source::mapped(Mapped::new(mapping, 0..size as usize, self.framing), layout)
            }
            None => {
                // A read that fell short of its goal and reached the size has seen the end.
                let len = first.bytes().len();
                let is_whole = len as u64 == size && len < self.framing.window_goal(0, 0, 0);
                let rest = (!is_whole).then(|| Box::new(raw) as Stream);
                Source::read(Windows::new(first, rest, None, self.framing_for_file(raw)), layout)
            }
        };
        source.size = Some(size);
        Ok(Content::Text(source))
    }

    /// Opens a named input that is wanted as text, not as an archive.
    pub fn open_text(&self, raw: &'a Raw) -> io::Result<Source<'a>> {
        match self.open(raw, true)? {
            Content::Text(source) => Ok(source),
            Content::Archive(..) => Err(io::Error::other("it is an archive, not text")),
        }
    }

    /// Opens what is only known as a stream: a pipe, a device, an archive's member.
    pub fn open_stream(
        &self,
        stream: Stream<'a>,
        pipe: Option<BorrowedFd<'a>>,
    ) -> io::Result<Content<'a>> {
        let mut input = Peek::new(stream);
        let mut compressions = 0;
        loop {
            if self.reading.archives
                && let Some(kind) = archive_kind(&mut input, pipe.is_some())?
            {
                return Ok(Content::Archive(kind, archive::Input::Stream(Box::new(input))));
            }
            let format =
                if self.reading.decompress { decode::recognise(&mut input)? } else { None };
            let Some(format) = format else { break };
            if compressions == MAX_COMPRESSIONS {
                return Err(io::Error::other(format!(
                    "compressed more than {MAX_COMPRESSIONS} times over; decompress it once first"
                )));
            }
            compressions += 1;
            input = Peek::new(decode::decompress(format, input, self.budget.threads));
        }
        if self.reading.windows_text {
            encoding::read_mark(&mut input)?;
        }
        let (layout, encoding) =
            (self.layout(input.buffered()), self.encoding_of(input.buffered()));
        let text: Stream = match encoding {
            Some(encoding) => encoding::decode(encoding, Box::new(input)),
            None => Box::new(input),
        };
        let windows = Windows::new(Window::new(self.pool, 0), Some(text), pipe, self.framing);
        let mut source = Source::read(windows, layout);
        source.is_live = pipe.is_some();
        source.is_decoded = encoding.is_some();
        source.is_decompressed = compressions > 0;
        Ok(Content::Text(source))
    }

    fn open_range(&self, raw: &'a Raw, range: Range<u64>) -> io::Result<Source<'a>> {
        let refuse = |what| Err(io::Error::other(format!("--byte-range cannot be used on {what}")));
        if !raw.metadata.is_file() {
            return refuse("a pipe, a device or a directory: it needs a regular file");
        }
        let (mut file, size) = (&raw.file, raw.metadata.len());
        let mut head = Vec::new();
        file.rewind()?;
        file.take(HEAD as u64).read_to_end(&mut head)?;
        if self.format_of(&head).is_some() {
            return refuse("a compressed file");
        } else if self.encoding_of(&head).is_some() {
            return refuse("a file that must be decoded");
        } else if size == 0 && !head.is_empty() {
            return refuse("a file that does not report its size");
        }
        let lines = range::lines_in(file, size, range, self.framing.ends)?;
        let layout = self.layout(&head);
        if let Some(mapping) = self.map(raw, lines.end - lines.start) {
            let lines = lines.start as usize..lines.end as usize;
            return Ok(Source::mapped(Mapped::new(mapping, lines, self.framing), layout));
        }
        file.seek(SeekFrom::Start(lines.start))?;
        let reader = Some(Box::new(raw.take(lines.end - lines.start)) as Stream);
        let first = Window::new(self.pool, lines.start);
        let mut source =
            Source::read(Windows::new(first, reader, None, self.framing_for_file(raw)), layout);
        source.size = Some(size);
        Ok(source)
    }

    /// Maps the file if that pays for the `wanted` bytes of it.
    fn map(&self, raw: &'a Raw, wanted: u64) -> Option<Mapping<'a>> {
        let pays = self.reading.map.unwrap_or(wanted >= MIN_MAPPED);
        Mapping::new(&raw.file, raw.size().filter(|_| pays && !raw.is_stdin)?)
    }

    /// A file that is read only for being small has no line limit, as if it were mapped.
    fn framing_for_file(&self, raw: &Raw) -> Framing {
        let could_be_mapped = self.reading.map != Some(false) && !raw.is_stdin;
        let least_limit = if could_be_mapped { MIN_MAPPED as usize } else { 0 };
        Framing { max_line_size: self.framing.max_line_size.max(least_limit), ..self.framing }
    }

    fn format_of(&self, head: &[u8]) -> Option<Format> {
        match decode::sniff(head, true) {
            Sniff::Compressed(format) if self.reading.decompress => Some(format),
            _ => None,
        }
    }

    /// What to decode from. A mark is surer than `--encoding`, which may be meant for other files.
    fn encoding_of(&self, head: &[u8]) -> Option<Encoding> {
        match encoding::sniff_mark(head, true) {
            Mark::Wide(encoding) if self.reading.windows_text => Some(encoding),
            Mark::Utf8 if self.reading.windows_text => None,
            _ => self.reading.encoding.filter(|encoding| !encoding.is_utf8()),
        }
    }

    fn is_verbatim(&self, head: &[u8]) -> bool {
        self.format_of(head).is_none()
            && self.encoding_of(head).is_none()
            && !(self.reading.archives && archive::sniff(head).is_some())
    }

    fn layout(&self, head: &[u8]) -> Layout {
        let Opener { reading, framing, .. } = self;
        let has_mark = reading.windows_text && encoding::sniff_mark(head, true) == Mark::Utf8;
        Layout {
            ends: framing.ends,
            crlf: reading.windows_text && framing.ends != LineEnds::Nul,
            mark_end: if has_mark { 3 } else { 0 },
        }
    }
}

/// Reads a tar header's worth. From a pipe, a line without a NUL is enough to be no archive.
fn archive_kind(input: &mut Peek<Stream>, is_live: bool) -> io::Result<Option<archive::Kind>> {
    let kind = input.peek_until(|head, complete| {
        let is_text = is_live && head.contains(&b'\n') && !head.contains(&0);
        (complete || is_text || head.len() >= HEAD).then(|| archive::sniff(head))
    })?;
    Ok(kind.flatten())
}
