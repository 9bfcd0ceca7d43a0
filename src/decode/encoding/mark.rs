//! Byte-order marks.

use std::io::{self, Read};

use super::label::{Encoding, UTF_16BE, UTF_16LE, UTF_32BE, UTF_32LE};
use crate::decode::peek::Peek;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrderMark {
    None,
    Utf8,
    Wide(Encoding),
    NeedMore,
}

/// Finds the byte-order mark at the start of an input; `complete` says that `head` is all of it.
pub fn sniff_mark(head: &[u8], complete: bool) -> ByteOrderMark {
    match head {
        [0xef, 0xbb, 0xbf, ..] => ByteOrderMark::Utf8,
        [0xff, 0xfe, 0, 0, ..] => ByteOrderMark::Wide(UTF_32LE),
        [0, 0, 0xfe, 0xff, ..] => ByteOrderMark::Wide(UTF_32BE),
        [0xfe, 0xff, ..] => ByteOrderMark::Wide(UTF_16BE),
        []
        | [0xef | 0xfe | 0xff | 0]
        | [0xef, 0xbb]
        | [0xff, 0xfe]
        | [0xff, 0xfe, 0]
        | [0, 0]
        | [0, 0, 0xfe]
            if !complete =>
        {
            ByteOrderMark::NeedMore
        }
        [0xff, 0xfe, ..] => ByteOrderMark::Wide(UTF_16LE),
        _ => ByteOrderMark::None,
    }
}

/// Like [`sniff_mark`], reading only while what has come can still be a mark. Consumes nothing,
/// and never returns `NeedMore`.
pub fn read_mark<R: Read>(input: &mut Peek<R>) -> io::Result<ByteOrderMark> {
    let mark = input.peek_until(|head, complete| {
        Some(sniff_mark(head, complete)).filter(|&mark| mark != ByteOrderMark::NeedMore)
    })?;
    Ok(mark.unwrap_or(ByteOrderMark::None))
}
