//! Takes the layers of compression off a stream, down to an archive or to text.

use std::io;

use super::raw::Suffix;
use crate::budget::DecoderBudget;
use crate::decode::archive;
use crate::decode::encoding::{self, ByteOrderMark};
use crate::decode::peek::{Peek, Stream};
use crate::decode::text::has_binary;
use crate::decode::{self, DamageReport, Decompressed, Format, TRIAL_LEN, zip};
use crate::frame::LineEnds;

/// A file can be made to decompress to itself.
const MAX_COMPRESSIONS: usize = 4;

/// Which layers to take off, and what is known of the stream.
#[derive(Clone, Copy)]
pub struct Unwrapper<'b> {
    pub decompress: bool,
    pub archives: bool,
    pub budget: &'b DecoderBudget,
    pub suffix: Suffix,
    pub ends: LineEnds,
    /// Whether reading may wait for another program.
    pub is_live: bool,
    /// Whether the user asked for this very input, and so is told if it is a zip of several files.
    pub named: bool,
}

pub enum Unwrapped<'a> {
    Archive(archive::Kind, archive::Input<'a>),
    Text {
        input: Peek<Stream<'a>>,
        /// One for each layer of compression.
        damage: Vec<DamageReport>,
        /// The format that the bytes are still in, if it is one that is not read.
        unread: Option<&'static str>,
    },
}

impl Unwrapper<'_> {
    pub fn unwrap(self, stream: Stream<'_>) -> io::Result<Unwrapped<'_>> {
        let mut input = Peek::new(stream);
        let (mut suffix, mut is_whole) = (self.suffix, false);
        let mut damage: Vec<DamageReport> = Vec::new();
        let mut unread = None;
        loop {
            if self.archives
                && let Some(kind) = archive::recognise(&mut input, self.is_live)?
            {
                // After a gap, one member's text would pass for that of another.
                damage.iter().for_each(DamageReport::stop_at_damage);
                let input = archive::Input::Stream { bytes: Box::new(input), is_whole };
                return Ok(Unwrapped::Archive(kind, input));
            }
            if !self.decompress {
                break;
            }
            let format = match decode::recognise(&mut input)? {
                Some(Format::Zip) if !self.named && zip::shows_several_files(&mut input)? => break,
                None if suffix == Suffix::Brotli => {
                    decode::is_brotli(input.peek(TRIAL_LEN)?, self.budget).then_some(Format::Brotli)
                }
                format => format,
            };
            if format.is_none() {
                unread = decode::recognise_unread(&mut input)?;
                let is_marked = encoding::sniff_mark(input.buffered(), true) != ByteOrderMark::None;
                if unread.is_some() || is_marked {
                    break;
                } else if suffix == Suffix::Brotli && has_binary(input.peek(TRIAL_LEN)?) {
                    unread = Some("corrupt brotli");
                }
            }
            let text = match format {
                Some(_) if damage.len() == MAX_COMPRESSIONS => return Err(too_many_layers()),
                Some(format) => decode::decompress(format, input, self.budget),
                None if suffix == Suffix::Gzip => decode::decompress_later(input, self.budget),
                None => break,
            };
            damage.push(damage_report(&text, self.ends));
            input = Peek::new(text);
            is_whole |= format.is_some_and(Format::has_end_mark);
            suffix = Suffix::Other;
        }
        if self.archives && unread.is_none() {
            input = Peek::new(archive::expect_no_zip(Box::new(input)));
        }
        Ok(Unwrapped::Text { input, damage, unread })
    }
}

/// Also tells the decoder how to end a line that damage cuts short.
pub fn damage_report(text: &Decompressed<'_>, ends: LineEnds) -> DamageReport {
    let report = text.damage();
    if ends == LineEnds::Nul {
        report.end_lines_with_nul();
    }
    report
}

fn too_many_layers() -> io::Error {
    io::Error::other(format!(
        "compressed more than {MAX_COMPRESSIONS} times over; decompress it once first"
    ))
}
