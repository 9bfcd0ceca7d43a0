//! Recognises compressed input by its content and streams it decompressed.
//!
//! `sniff` tells the format, each format's file implements the `Decoder` of `decoder`, and `joined`
//! goes from one member to the next. `seek` notes the places that decoding can start from again.
//! Imports only `peek`, `text` and the budget.

pub mod archive;
mod bgzf;
mod brotli;
mod bzip2;
pub(super) mod decoder;
mod deflate;
pub mod encoding;
mod gzip;
mod joined;
mod lookahead;
mod lz4;
mod lzip;
mod lzma;
mod lzw;
pub(super) mod memory;
mod pack;
pub mod peek;
mod point;
mod seek;
mod sniff;
#[cfg(test)]
pub(super) mod tests;
pub mod text;
mod trial;
mod unread;
mod workers;
mod xz;
pub(super) mod zip;
mod zlib;
mod zstd;

use std::io::{self, Read};

use self::decoder::{Decoder, Run};
use self::joined::Joined;
use self::peek::{Peek, Stream};
use self::seek::Logged;
use crate::budget::DecoderBudget;

pub use self::bgzf::bgzf_member_len;
pub use self::brotli::is_brotli;
pub use self::point::{PointKind, SeekPoint};
pub use self::seek::SeekLog;
pub use self::sniff::{Format, Sniff, recognise, sniff};
pub use self::trial::TRIAL_LEN;
pub use self::unread::{recognise_unread, sniff_unread};
pub use self::workers::{JobHandle, Workers};

/// Decompresses `input`, which starts with a member in `format`, and whatever is joined to it.
///
/// Damage is reported after every byte that could be decoded before it. Independent blocks are
/// decoded on the budget's threads, which changes neither the bytes nor the error.
pub fn decompress<'a>(
    format: Format,
    input: Peek<Stream<'a>>,
    budget: &DecoderBudget,
) -> Stream<'a> {
    Box::new(Decompressed { members: Joined::new(format, budget), input, run: Run::default() })
}

/// Copies `input` up to its first member, if it has any, and decompresses it from there.
pub fn decompress_later<'a>(input: Peek<Stream<'a>>, budget: &DecoderBudget) -> Stream<'a> {
    Box::new(Decompressed { members: Joined::before_gzip(budget), input, run: Run::default() })
}

/// As `decompress`, and notes seek points in `log`.
pub fn decompress_logged<'a>(
    format: Format,
    input: Peek<Stream<'a>>,
    budget: &DecoderBudget,
    log: &'a SeekLog,
) -> Stream<'a> {
    let members = Logged::new(Joined::new(format, budget), log);
    Box::new(Decompressed { members, input, run: Run::default() })
}

/// Decompresses from `point` on. `stored` starts with the byte that holds its bit.
///
/// A checksum that also covers text before the point is not checked.
pub fn decompress_from<'a>(
    point: &SeekPoint,
    stored: Stream<'a>,
    budget: &DecoderBudget,
) -> io::Result<Stream<'a>> {
    let mut input = Peek::new(stored);
    let members = Joined::resume(point, &mut input, budget)?;
    Ok(Box::new(Decompressed { members, input, run: Run::default() }))
}

struct Decompressed<'a, D> {
    members: D,
    input: Peek<Stream<'a>>,
    run: Run,
}

impl<D: Decoder> Read for Decompressed<'_, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.run.read(&mut self.members, &mut self.input, buffer)
    }
}
