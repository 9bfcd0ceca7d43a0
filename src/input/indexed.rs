//! Opens a file for the index: to note its seek points, or to read only some runs of its text.

use std::io;
use std::ops::Range;

use super::chunk::{Gap, Runs, Source, Window, Windows};
use super::open::{Content, Opener};
use super::raw::{Raw, Suffix};
use super::unwrap::damage_report;
use crate::decode::peek::{Peek, Stream};
use crate::decode::{self, Format, SeekLog};
use crate::frame::SharedFramer;

/// The part of a text that an index could not rule out.
#[derive(Default)]
pub struct Remainder<'a> {
    /// The bytes of the runs one after another, if there are any runs.
    pub text: Option<Stream<'a>>,
    pub runs: Vec<Range<u64>>,
    pub gaps: Vec<Gap>,
    /// All of the text or its first `Head::MAX_LEN` bytes, if the search needs them.
    pub head: Vec<u8>,
    /// Whether the text starts with a UTF-8 byte-order mark.
    pub has_mark: bool,
    /// The size of a file that is not compressed.
    pub size: Option<u64>,
}

impl Remainder<'_> {
    /// For a text that is skipped whole.
    pub fn nothing_of(len: u64, lines: u64, has_mark: bool) -> Self {
        let gaps = vec![Gap { range: 0..len, lines, ..Gap::default() }];
        Self { gaps, has_mark, ..Self::default() }
    }
}

impl<'a> Opener<'a> {
    /// Whether the file that starts with `head` is compressed. `None` if how it is read depends on
    /// more than its bytes.
    pub fn is_compressed(&self, raw: &Raw, head: &[u8]) -> Option<bool> {
        match self.format_of(head) {
            _ if raw.is_git_object => None,
            Some(Format::Zip) => None,
            Some(_) => Some(true),
            None => (raw.suffix == Suffix::Other).then_some(false),
        }
    }

    /// Opens the `stored` bytes of a compressed file, and has its seek points noted in `log`.
    /// `None` unless they decompress straight to the text.
    pub fn open_logged(&self, stored: Stream<'a>, log: &'a SeekLog) -> Option<Source<'a>> {
        let mut input = Peek::new(stored);
        let format = decode::recognise(&mut input).ok()??;
        let text = decode::decompress_logged(format, input, self.budget, log);
        let damage = damage_report(&text, self.chunking.ends);
        match self.open_stream(text, None, Suffix::Other, true).ok()? {
            Content::Text(mut source, None) if !source.is_decompressed && !source.is_decoded => {
                (source.is_decompressed, source.damage) = (true, vec![damage]);
                Some(source)
            }
            _ => None,
        }
    }

    /// The framer of the text that starts with `head`, which is as in a `Remainder`.
    pub fn framer_for(&self, head: &[u8]) -> io::Result<SharedFramer> {
        Ok(self.head_reader(head).of_known(Some(head))?.framer)
    }

    pub fn open_remainder(&self, remainder: Remainder<'a>) -> io::Result<Source<'a>> {
        let Remainder { text, runs, gaps, head, has_mark, size } = remainder;
        let mark = if has_mark { "\u{feff}".as_bytes() } else { &[] };
        let format = self.head_reader(mark).of_known(Some(&head))?;
        let framer = format.framer.clone();
        let nothing =
            Windows::new(Window::new(self.pool, 0), None, None, self.chunking, framer.clone());
        let mut source = Source::read(nothing, format);
        if let Some(text) = text {
            source.go_on_with(Runs::new(text, runs, self.pool, self.chunking, framer));
        }
        (source.gaps, source.size, source.is_decompressed) = (gaps, size, size.is_none());
        Ok(source)
    }
}
