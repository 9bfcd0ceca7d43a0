//! Finds out what an input holds, and stacks the readers that turn it into text.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use super::chunk::{Chunking, Mapped, Pool, Source, TextFormat, Window, Windows, range};
use super::head::HeadReader;
use super::live::Live;
use super::raw::{Raw, Suffix};
use super::unwrap::{Unwrapped, Unwrapper};
use crate::budget::DecoderBudget;
use crate::decode::archive;
use crate::decode::encoding::{self, ByteOrderMark, Encoding};
use crate::decode::memory::try_copy;
use crate::decode::peek::Stream;
use crate::decode::zip::{self, Directory};
use crate::decode::{self, Format, Sniff};
use crate::frame::{Layout, LineEnds, UnitKind};
use crate::sys::Mapping;

/// Below this, copying a file costs less than setting up and tearing down its map.
const MIN_MAPPED: u64 = 1 << 20;
/// Enough to recognise every format, of which tar needs most.
const SNIFFED_LEN: usize = 512;

/// How the bytes of every input are to be taken.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// `--mmap` or `--no-mmap`.
    pub map: Option<bool>,
    pub decompress: bool,
    /// The error to give for a compressed input, in place of its text.
    pub refusal_of_compressed: Option<&'static str>,
    pub archives: bool,
    /// Whether byte-order marks and CRLF line ends are honoured.
    pub windows_text: bool,
    /// Whether the CR of a CRLF is part of its line, if `windows_text` is not to decide that.
    pub keeps_cr: Option<bool>,
    pub encoding: Option<Encoding>,
    pub unit_kind: UnitKind,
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
    pub chunking: Chunking,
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
                if raw.is_regular() { Box::new(raw.in_whole_reads()) } else { Box::new(raw) };
            let mut content = self.open_stream(stream, raw.pipe(), raw.suffix, named)?;
            if let (Content::Text(source, _), true) = (&mut content, raw.is_regular()) {
                source.size = Some(0);
            }
            return Ok(content);
        };
        let mapping = self.map(raw, size);
        let mut first = Window::new(self.pool, 0);
        let head = match &mapping {
            Some(mapping) => mapping.bytes(),
            None => {
                first.read(&mut &*raw, self.chunking.window_goal(0, 0, 0).max(SNIFFED_LEN))?;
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
            Packing::ZipOfSeveral if named => {
                let document = |kind| {
                    format!("{}, and --archives searches its XML", decode::document_advice(kind))
                };
                let advice = decode::document_kind(head).map(document);
                return Err(advice.map_or_else(zip::several_members, io::Error::other));
            }
            Packing::Layers => {
                let stream = Box::new(Cursor::new(try_copy(first.bytes())?).chain(raw));
                return self.open_stream(stream, None, raw.suffix, named);
            }
            Packing::ZipOfSeveral | Packing::None => {}
        }
        let format = self.head_reader(head).of_file(raw, raw.stdin_start.unwrap_or(0), head)?;
        let framer = format.framer.clone();
        let mut source = match mapping {
            Some(mapping) => Source::mapped(
                Mapped::new(mapping, 0..size as usize, self.chunking, framer),
                format,
            ),
            None => {
                // A read that fell short of its goal and reached the size has seen the end.
                let len = first.bytes().len();
                let is_whole = len as u64 == size && len < self.chunking.window_goal(0, 0, 0);
                let rest = (!is_whole).then(|| Box::new(raw) as Stream);
                Source::read(
                    Windows::new(first, rest, None, self.chunking_for_file(raw), framer),
                    format,
                )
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
        live: Option<&'a dyn Live>,
        suffix: Suffix,
        named: bool,
    ) -> io::Result<Content<'a>> {
        let Reading { decompress, archives, .. } = *self.reading;
        let (budget, ends, is_live) = (self.budget, self.chunking.ends, live.is_some());
        let unwrapper = Unwrapper { decompress, archives, budget, suffix, ends, is_live, named };
        let (mut input, damage, unread) = match unwrapper.unwrap(stream)? {
            Unwrapped::Archive(kind, input) => return Ok(Content::Archive(kind, input)),
            Unwrapped::Text { input, damage, unread } => (input, damage, unread),
        };
        if let Some(refusal) = self.reading.refusal_of_compressed.filter(|_| !damage.is_empty()) {
            return Err(io::Error::other(refusal));
        }
        if self.reading.windows_text {
            encoding::read_mark(&mut input)?;
        }
        let (head_reader, encoding) =
            (self.head_reader(input.buffered()), self.encoding_of(input.buffered()));
        let text: Stream = match encoding {
            Some(encoding) => encoding::decode(encoding, Box::new(input)),
            None => Box::new(input),
        };
        let (text, format) = head_reader.of_stream(text, live)?;
        let (first, framer) = (Window::new(self.pool, 0), format.framer.clone());
        let mut source =
            Source::read(Windows::new(first, Some(text), live, self.chunking, framer), format);
        source.is_live = is_live;
        source.is_decoded = encoding.is_some();
        source.is_decompressed = !damage.is_empty();
        source.damage = damage;
        Ok(Content::Text(source, unread))
    }

    fn open_range(&self, raw: &'a Raw, range: Range<u64>) -> io::Result<Source<'a>> {
        let refuse = |what| Err(io::Error::other(format!("--byte-range cannot be used on {what}")));
        if !raw.is_regular() {
            return refuse("a pipe, a device or a directory: it needs a regular file");
        }
        let (mut file, size) = (&raw.file, raw.status.size);
        let mut head = Vec::new();
        file.rewind()?;
        file.take(SNIFFED_LEN as u64).read_to_end(&mut head)?;
        if self.format_of(&head).is_some() {
            return refuse("a compressed file");
        } else if self.encoding_of(&head).is_some() {
            return refuse(
                "a file that must be decoded, because of --encoding or a byte-order mark",
            );
        } else if size == 0 && !head.is_empty() {
            return refuse("a file that does not report its size");
        }
        let format = self.head_reader(&head).of_file(raw, 0, &head)?;
        if format.framer.get().has_multiline_units() {
            return refuse("a file whose records may hold several lines");
        }
        self.open_lines(raw, range, format)
    }

    /// Opens the lines that start in `range` of a plain file.
    pub(super) fn open_lines(
        &self,
        raw: &'a Raw,
        range: Range<u64>,
        format: TextFormat,
    ) -> io::Result<Source<'a>> {
        let (mut file, size) = (&raw.file, raw.status.size);
        let lines = range::lines_in(file, size, range, self.chunking.ends)?;
        let framer = format.framer.clone();
        let mut source = if let Some(mapping) = self.map(raw, lines.end - lines.start) {
            let lines = lines.start as usize..lines.end as usize;
            Source::mapped(Mapped::new(mapping, lines, self.chunking, framer), format)
        } else {
            file.seek(SeekFrom::Start(lines.start))?;
            let reader = Some(Box::new(raw.take(lines.end - lines.start)) as Stream);
            let first = Window::new(self.pool, lines.start);
            let windows = Windows::new(first, reader, None, self.chunking_for_file(raw), framer);
            Source::read(windows, format)
        };
        (source.size, source.text_before) = (Some(size), Some((file, lines.start)));
        Ok(source)
    }

    /// Maps the file if that pays for the `wanted` bytes of it.
    fn map(&self, raw: &'a Raw, wanted: u64) -> Option<Mapping<'a>> {
        let pays = self.reading.map.unwrap_or(wanted >= MIN_MAPPED);
        Mapping::new(&raw.file, raw.size().filter(|_| pays && !raw.is_stdin)?)
    }

    /// A file that is read only for being small has no line limit, as if it were mapped.
    fn chunking_for_file(&self, raw: &Raw) -> Chunking {
        let could_be_mapped = self.reading.map != Some(false) && !raw.is_stdin;
        let least_limit = if could_be_mapped { MIN_MAPPED as usize } else { 0 };
        Chunking { max_line_size: self.chunking.max_line_size.max(least_limit), ..self.chunking }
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
            ByteOrderMark::Wide(encoding) if self.reading.windows_text => Some(encoding),
            ByteOrderMark::Utf8 if self.reading.windows_text => None,
            _ => self.reading.encoding.filter(|encoding| !encoding.is_utf8()),
        }
    }

    /// For the text that starts with `head`, of which a few bytes are enough.
    pub(super) fn head_reader(&self, head: &[u8]) -> HeadReader<'a> {
        let Opener { reading, chunking, .. } = self;
        let has_mark =
            reading.windows_text && encoding::sniff_mark(head, true) == ByteOrderMark::Utf8;
        let layout = Layout {
            ends: chunking.ends,
            crlf: reading.has_crlf() && chunking.ends != LineEnds::Nul,
            mark_end: if has_mark { 3 } else { 0 },
        };
        HeadReader { unit_kind: &reading.unit_kind, layout, keeps_head: chunking.wants_head }
    }
}
