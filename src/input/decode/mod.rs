//! Recognises compressed input by its content and streams it decompressed.

mod bzip2;
pub(super) mod decoder;
mod gzip;
mod joined;
mod lookahead;
mod lz4;
mod lzw;
mod pack;
mod sniff;
#[cfg(test)]
pub(super) mod tests;
mod workers;
mod xz;
pub(super) mod zip;
mod zstd;

use std::io::{self, Read};

use self::decoder::Run;
use self::joined::Joined;
use super::peek::{Peek, Stream};

pub use self::sniff::{Format, Sniff, recognise, sniff};
pub use self::zip::{several_members, zip_has_many_members};

/// Decompresses `input`, which starts with a member in `format`, and whatever is joined to it.
///
/// Damage is reported after every byte that could be decoded before it. Independent blocks are
/// decoded on up to `threads` threads, which changes neither the bytes nor the error.
pub fn decompress<'a>(format: Format, input: Peek<Stream<'a>>, threads: usize) -> Stream<'a> {
    Box::new(Decompressed { members: Joined::new(format, threads), input, run: Run::default() })
}

struct Decompressed<'a> {
    members: Joined,
    input: Peek<Stream<'a>>,
    run: Run,
}

impl Read for Decompressed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.run.read(&mut self.members, &mut self.input, buffer)
    }
}
