//! Recognises compressed input by its content and streams it decompressed.
//!
//! `sniff` tells the format, each format's file implements the `Decoder` of `decoder`, and `joined`
//! goes from one member to the next. `recovery` goes on after damage, and `seek` notes the places
//! that decoding can start from again. Imports only `simd`, `sys` and the budget.

pub mod archive;
mod bgzf;
mod brotli;
mod bzip2;
pub(super) mod decoder;
mod documents;
pub mod encoding;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod gzip;
mod inflate;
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
mod recovery;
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
pub use self::recovery::DamageReport;
pub use self::seek::SeekLog;
pub use self::sniff::{Format, Sniff, recognise, sniff};
pub use self::trial::TRIAL_LEN;
pub use self::unread::{recognise_unread, sniff_unread};
pub use self::workers::{JobHandle, Workers};
pub use documents::{document_advice, document_kind};

/// Decompresses `input`, which starts with a member in `format`, and whatever is joined to it.
///
/// Damage is reported after every byte that could be decoded, which includes the sound gzip members
/// after a damaged one. Decoding uses the budget's threads, which changes neither the bytes nor the
/// error.
pub fn decompress<'a>(
    format: Format,
    input: Peek<Stream<'a>>,
    budget: &DecoderBudget,
) -> Box<Decompressed<'a>> {
    Decompressed::of(Joined::new(format, budget), input)
}

/// Copies `input` up to its first member, if it has any, and decompresses it from there.
pub fn decompress_later<'a>(
    input: Peek<Stream<'a>>,
    budget: &DecoderBudget,
) -> Box<Decompressed<'a>> {
    Decompressed::of(Joined::before_gzip(budget), input)
}

/// As `decompress`, and notes seek points in `log`.
pub fn decompress_logged<'a>(
    format: Format,
    input: Peek<Stream<'a>>,
    budget: &DecoderBudget,
    log: &'a SeekLog,
) -> Box<Decompressed<'a>> {
    let members = Joined::new(format, budget);
    let (damage, members) = (members.damage(), Box::new(Logged::new(members, log)));
    Box::new(Decompressed { members, input, run: Run::default(), damage })
}

/// Decompresses from `point` on. `stored` starts with the byte that holds its bit.
///
/// A checksum that also covers text before the point is not checked, and damage ends the text.
pub fn decompress_from<'a>(
    point: &SeekPoint,
    stored: Stream<'a>,
    budget: &DecoderBudget,
) -> io::Result<Stream<'a>> {
    let mut input = Peek::new(stored);
    Ok(Decompressed::of(Joined::resume(point, &mut input, budget)?, input))
}

/// The text of a compressed input.
pub struct Decompressed<'a> {
    members: Box<dyn Decoder + 'a>,
    input: Peek<Stream<'a>>,
    run: Run,
    damage: DamageReport,
}

impl<'a> Decompressed<'a> {
    fn of(members: Joined, input: Peek<Stream<'a>>) -> Box<Self> {
        let (damage, members) = (members.damage(), Box::new(members));
        Box::new(Decompressed { members, input, run: Run::default(), damage })
    }

    pub fn damage(&self) -> DamageReport {
        self.damage.clone()
    }
}

impl Read for Decompressed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.run.read(&mut *self.members, &mut self.input, buffer)
    }
}
