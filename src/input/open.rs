//! Finds out what an input holds, and stacks the readers that turn it into text.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use super::chunk::{Framing, Mapped, Pool, Source, Window, Windows, range};
use super::raw::{Raw, Suffix};
use super::unwrap::{Unwrapped, Unwrapper};
use crate::budget::DecoderBudget;
use crate::decode::archive;
use crate::decode::encoding::{self, Encoding, Mark};
use crate::decode::memory::try_copy;
use crate::decode::peek::{Peek, Stream};
use crate::decode::zip::{self, Directory};
use crate::decode::{self, Format, Sniff};
use crate::frame;
use crate::frame::{Layout, LineEnds, Records};
use crate::sys::Mapping;

/// Below this, copying a file costs less than setting up and tearing down its map.
const MIN_MAPPED: u64 = 1 << 20;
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
    /// Whether the CR of a CRLF is part of its line, if `windows_text` is not to decide that.
    pub keeps_cr: Option<bool>,
    pub encoding: Option<Encoding>,
    /// Whether each text is FASTA or FASTQ, and its entries are its records.
    pub sequences: bool,
    pub range: Option<Range<u64>>,
}

impl Reading {
    /// Whether a CR before a newline belongs to the line's end.
    pub fn has_crlf(&self) -> bool {
        self.keeps_cr.map_or(self.windows_text, |keeps_cr| !keeps_cr)
    }
}

// Boxing the text would cost an allocation for every file.
#[allow(clippy::large_enum_variant)]
pub enum Content<'a> {
    /// With the name of the compressed or archive format that it is in, if that is not read.
    Text(Source<'a>, Option<&'static str>),
    Archive(archive::Kind, archive::Input<'a>),
}

/// What stands between a regular file and its text.
enum Packing {
    None,
    /// Compression or an encoding, which only a stream can take off.
    Layers,
    Archive(archive::Kind),
    /// A zip that is not to be unpacked.
    ZipOfSeveral,
}

/// Opens inputs for one thread.
#[derive(Clone, Copy)]
pub struct Opener<'a> {
    pub reading: &'a Reading,
    pub framing: Framing,
    pub pool: &'a Pool,
    pub budget: &'a DecoderBudget,
}

impl<'a> Opener<'a> {
    /// `named` tells an operand from a file that recursion came across.
    pub fn open(&self, raw: &'a Raw, named: bool) -> io::Result<Content<'a>> {
        if let Some(range) = &self.reading.range {
            return self.open_range(raw, range.clone()).map(|source| Content::Text(source, None));
        }
        let Some(size) = raw.size() else {
            let stream: Stream =
                if raw.metadata.is_file() { Box::new(raw.in_whole_reads()) } else { Box::new(raw) };
            let mut content = self.open_stream(stream, raw.pipe(), raw.suffix, named)?;
            if let (Content::Text(source, _), true) = (&mut content, raw.metadata.is_file()) {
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
        let unread = decode::sniff_unread(head).filter(|_| self.reading.decompress);
        match self.packing(raw, size, head, unread.is_some()) {
            // `-rl PATTERN . | xargs sed -i` must not be handed a repository's own store.
            Packing::Layers if raw.is_git_object && !named => {}
            Packing::Archive(kind) => {
                return Ok(Content::Archive(kind, archive::Input::File(&raw.file)));
            }
            Packing::ZipOfSeveral if named => return Err(zip::several_members()),
            Packing::Layers => {
                let stream = Box::new(Cursor::new(try_copy(first.bytes())?).chain(raw));
                return self.open_stream(stream, None, raw.suffix, named);
            }
            Packing::ZipOfSeveral | Packing::None => {}
        }
        let records = match self.reading.sequences.then(|| frame::recognise(head, false)) {
            None => self.framing.records,
            Some(Some(kind)) => Some(kind?),
            // The head is blank, so only reading on can tell.
            Some(None) => {
                let stream = Box::new(Cursor::new(try_copy(first.bytes())?).chain(raw));
                return self.open_stream(stream, None, raw.suffix, named);
            }
        };
        let layout = Layout { records, ..self.layout(head) };
        let mut source = match mapping {
            Some(mapping) => {
                let framing = Framing { records, ..self.framing };
                Source::mapped(Mapped::new(mapping, 0..size as usize, framing), layout)
            }
            None => {
                // A read that fell short of its goal and reached the size has seen the end.
                let len = first.bytes().len();
                let is_whole = len as u64 == size && len < self.framing.window_goal(0, 0, 0);
                let rest = (!is_whole).then(|| Box::new(raw) as Stream);
                let framing = Framing { records, ..self.framing_for_file(raw) };
                Source::read(Windows::new(first, rest, None, framing), layout)
            }
        };
        source.size = Some(size);
        Ok(Content::Text(source, unread))
    }

    fn packing(&self, raw: &Raw, size: u64, head: &[u8], is_unread: bool) -> Packing {
        let Reading { archives, decompress, .. } = *self.reading;
        let format = self.format_of(head);
        let from_start = raw.stdin_start.is_none_or(|start| start == 0);
        if archives && !from_start {
            return Packing::Layers;
        }
        if archives
            && let Some(kind) = archive::sniff(head).or_else(|| {
                (format.is_none() && !is_unread)
                    .then(|| archive::sniff_end(&raw.file, size, head))?
            })
        {
            return Packing::Archive(kind);
        }
        if format == Some(Format::Zip)
            && from_start
            && Directory::find(&raw.file, size).is_some_and(Directory::lists_several_files)
        {
            return Packing::ZipOfSeveral;
        }
        let may_be_compressed = decompress && raw.suffix != Suffix::Other;
        let has_layers = format.is_some() || may_be_compressed || self.encoding_of(head).is_some();
        if has_layers { Packing::Layers } else { Packing::None }
    }

    /// Opens a named input that is wanted as text, not as an archive.
    pub fn open_text(&self, raw: &'a Raw) -> io::Result<Source<'a>> {
        match self.open(raw, true)? {
            Content::Text(source, _) => Ok(source),
            Content::Archive(..) => Err(io::Error::other("it is an archive, not text")),
        }
    }

    /// Opens the contents of the member at `path` in an archive.
    pub fn open_member(&self, contents: Stream<'a>, path: &[u8]) -> io::Result<Content<'a>> {
        self.open_stream(contents, None, Suffix::of(path), false)
    }

    /// Opens what is only known as a stream: a pipe, a device, a compressed file, a member.
    pub(super) fn open_stream(
        &self,
        stream: Stream<'a>,
        pipe: Option<&'a std::fs::File>,
        suffix: Suffix,
        named: bool,
    ) -> io::Result<Content<'a>> {
        let Reading { decompress, archives, .. } = *self.reading;
        let (budget, is_live) = (self.budget, pipe.is_some());
        let unwrapper = Unwrapper { decompress, archives, budget, suffix, is_live, named };
        let (mut input, is_decompressed, unread) = match unwrapper.unwrap(stream)? {
            Unwrapped::Archive(kind, input) => return Ok(Content::Archive(kind, input)),
            Unwrapped::Text { input, is_decompressed, unread } => (input, is_decompressed, unread),
        };
        if self.reading.windows_text {
            encoding::read_mark(&mut input)?;
        }
        let (layout, encoding) =
            (self.layout(input.buffered()), self.encoding_of(input.buffered()));
        let text: Stream = match encoding {
            Some(encoding) => encoding::decode(encoding, Box::new(input)),
            None => Box::new(input),
        };
        let (text, records) = self.with_records(text)?;
        let framing = Framing { records, ..self.framing };
        let windows = Windows::new(Window::new(self.pool, 0), Some(text), pipe, framing);
        let mut source = Source::read(windows, Layout { records, ..layout });
        source.is_live = is_live;
        source.is_decoded = encoding.is_some();
        source.is_decompressed = is_decompressed;
        Ok(Content::Text(source, unread))
    }

    /// Finds out which kind of record `text` has.
    fn with_records(
        &self,
        text: Stream<'a>,
    ) -> io::Result<(Stream<'a>, Option<&'static dyn Records>)> {
        if !self.reading.sequences {
            return Ok((text, self.framing.records));
        }
        let mut text = Peek::new(text);
        let records = text.peek_until(frame::recognise)?.transpose()?;
        Ok((Box::new(text), records))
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
        self.open_lines(raw, range, &head)
    }

    /// Opens the lines that start in `range` of a plain file, whose first bytes are `head`.
    pub(super) fn open_lines(
        &self,
        raw: &'a Raw,
        range: Range<u64>,
        head: &[u8],
    ) -> io::Result<Source<'a>> {
        let (mut file, size) = (&raw.file, raw.metadata.len());
        let lines = range::lines_in(file, size, range, self.framing.ends)?;
        let layout = self.layout(head);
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

    pub(super) fn format_of(&self, head: &[u8]) -> Option<Format> {
        match decode::sniff(head, true) {
            Sniff::Compressed(format) if self.reading.decompress => Some(format),
            _ => None,
        }
    }

    /// What to decode from. A mark is surer than `--encoding`, which may be meant for other files.
    pub(super) fn encoding_of(&self, head: &[u8]) -> Option<Encoding> {
        match encoding::sniff_mark(head, true) {
            Mark::Wide(encoding) if self.reading.windows_text => Some(encoding),
            Mark::Utf8 if self.reading.windows_text => None,
            _ => self.reading.encoding.filter(|encoding| !encoding.is_utf8()),
        }
    }

    pub(super) fn layout(&self, head: &[u8]) -> Layout {
        let Opener { reading, framing, .. } = self;
        let has_mark = reading.windows_text && encoding::sniff_mark(head, true) == Mark::Utf8;
        Layout {
            ends: framing.ends,
            crlf: reading.has_crlf() && framing.ends != LineEnds::Nul,
            mark_end: if has_mark { 3 } else { 0 },
            records: framing.records,
        }
    }
}
