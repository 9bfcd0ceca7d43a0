//! Tells compressed data from text by its first bytes.

use std::io::{self, Read};

use super::decoder::little_endian;
use super::inflate::Inflate;
use super::trial::{TRIAL_LEN, Trial, try_decoding};
use super::zlib::{Zlib, is_zlib_header};
use crate::decode::peek::Peek;
use crate::decode::text::{has_binary, starts_as_utf8};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
    Lzip,
    Zlib,
    /// Never sniffed: only the name of a file tells it.
    Brotli,
    Zstd,
    Lz4,
    Lz4Legacy,
    /// A frame of metadata, which zstd and lz4 share. Frames of either may follow.
    Skippable,
    Compress,
    Pack,
    Zip,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Format::Gzip => "gzip",
            Format::Bzip2 => "bzip2",
            Format::Xz => "xz",
            Format::Lzma => "lzma",
            Format::Lzip => "lzip",
            Format::Zlib => "zlib",
            Format::Brotli => "brotli",
            Format::Zstd => "zstd",
            Format::Lz4 | Format::Lz4Legacy => "lz4",
            Format::Skippable => "zstd or lz4",
            Format::Compress => "compress (.Z)",
            Format::Pack => "pack (.z)",
            Format::Zip => "zip",
        }
    }

    /// Whether a cut in such data is always noticed.
    pub fn has_end_mark(self) -> bool {
        !matches!(self, Format::Compress | Format::Lz4Legacy)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sniff {
    Plain,
    Compressed(Format),
    NeedMore,
}

/// How far some bytes agree with a format's header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    No,
    SoFar,
    Yes,
}

/// Classifies the start of an input; `complete` says that `head` is all of it.
///
/// No header takes more than 15 bytes to tell, but zlib takes up to 512.
pub fn sniff(head: &[u8], complete: bool) -> Sniff {
    let Some(format) = candidate(head) else {
        let undecided = head.len() < 2 && !complete && head != b"\n";
        return if undecided { Sniff::NeedMore } else { Sniff::Plain };
    };
    match fit(format, head) {
        Fit::Yes => Sniff::Compressed(format),
        Fit::SoFar if !complete => Sniff::NeedMore,
        Fit::SoFar if is_cut_header(format, head) => Sniff::Compressed(format),
        _ => Sniff::Plain,
    }
}

/// Like [`sniff`], reading only while what has come can still be a header. Consumes nothing.
pub fn recognise<R: Read>(input: &mut Peek<R>) -> io::Result<Option<Format>> {
    let format = input.peek_until(|head, complete| match sniff(head, complete) {
        Sniff::Plain => Some(None),
        Sniff::Compressed(format) => Some(Some(format)),
        Sniff::NeedMore => None,
    })?;
    Ok(format.flatten())
}

/// The only format that the first two bytes allow.
fn candidate(head: &[u8]) -> Option<Format> {
    Some(match *head.first_chunk()? {
        [0x1f, 0x8b] => Format::Gzip,
        [0x1f, 0x9d] => Format::Compress,
        [0x1f, 0x1e] => Format::Pack,
        [b'B', b'Z'] => Format::Bzip2,
        [0xfd, b'7'] => Format::Xz,
        [0x28, 0xb5] => Format::Zstd,
        [0x04, 0x22] => Format::Lz4,
        [0x02, 0x21] => Format::Lz4Legacy,
        [0x50..=0x5f, 0x2a] => Format::Skippable,
        [b'P', b'K'] => Format::Zip,
        [b'L', b'Z'] => Format::Lzip,
        [_, 0] => Format::Lzma,
        header if is_zlib_header(header) => Format::Zlib,
        _ => return None,
    })
}

/// Compares `head`, however short, with the header of `format`.
pub fn fit(format: Format, head: &[u8]) -> Fit {
    let check = |magic: &[u8], len: usize, allows: fn(usize, u8) -> bool| {
        let agrees = |(index, &byte): (usize, &u8)| match magic.get(index) {
            Some(&expected) => byte == expected,
            None => allows(index, byte),
        };
        match head.iter().take(len).enumerate().all(agrees) {
            false => Fit::No,
            true if head.len() < len => Fit::SoFar,
            true => Fit::Yes,
        }
    };
    let exactly = |magic: &[u8]| check(magic, magic.len(), |_, _| true);
    match format {
        Format::Gzip => exactly(b"\x1f\x8b\x08"),
        Format::Xz => exactly(b"\xfd7zXZ\0"),
        Format::Zstd => exactly(b"\x28\xb5\x2f\xfd"),
        Format::Lz4 => exactly(b"\x04\x22\x4d\x18"),
        Format::Lz4Legacy => exactly(b"\x02\x21\x4c\x18"),
        Format::Skippable => check(b"", 4, |index, byte| match index {
            0 => byte >> 4 == 5,
            _ => byte == b"\x2a\x4d\x18"[index - 1],
        }),
        Format::Compress => check(b"\x1f\x9d", 3, |_, flags| matches!(flags & 0x7f, 9..=16)),
        // A length under 512 MiB, then the depth of the code.
        Format::Pack => check(b"\x1f\x1e", 7, |index, byte| match index {
            2 => byte < 0x20,
            6 => matches!(byte, 1..=25),
            _ => true,
        }),
        // No compression method needs its high byte.
        Format::Zip => check(b"PK\x03\x04", 10, |index, byte| index != 9 || byte == 0),
        Format::Bzip2 if head.get(4) == Some(&0x17) => {
            check(b"BZh", 10, |index, byte| match index {
                3 => matches!(byte, b'1'..=b'9'),
                _ => byte == b"\x17rE8P\x90"[index - 4],
            })
        }
        // The magic is all letters and digits, so go on to the top of the origin pointer.
        Format::Bzip2 => check(b"BZh", 15, |index, byte| match index {
            3 => matches!(byte, b'1'..=b'9'),
            4..=9 => byte == b"1AY&SY"[index - 4],
            14 => byte & 0x7f <= 6,
            _ => true,
        }),
        // The version, then the window's size.
        Format::Lzip => check(b"LZIP", 6, |index, byte| match index {
            4 => byte <= 1,
            _ => matches!(byte & 0x1f, 12..=29),
        }),
        Format::Lzma => fit_lzma(head),
        Format::Zlib => fit_zlib(&head[..head.len().min(TRIAL_LEN)]),
        Format::Brotli => Fit::No,
    }
}

/// Whether a member starts at `bytes`, in the midst of other data. A chance match would turn the
/// rest into damage, so only long magic numbers count.
pub fn fit_embedded(bytes: &[u8]) -> Fit {
    let format = match bytes.first() {
        Some(0x1f) => Format::Gzip,
        Some(b'B') => Format::Bzip2,
        Some(0xfd) => Format::Xz,
        Some(0x28) => Format::Zstd,
        Some(0x04) => Format::Lz4,
        Some(b'L') => Format::Lzip,
        _ => return Fit::No,
    };
    match (format, fit(format, bytes), bytes.get(3..10)) {
        (Format::Gzip, Fit::Yes, None) => Fit::SoFar,
        // The flags, the time, the level and the system.
        (Format::Gzip, Fit::Yes, Some([0..0x20, _, _, _, _, 0 | 2 | 4, 0..=19 | 255])) => Fit::Yes,
        (Format::Gzip, Fit::Yes, _) => Fit::No,
        (_, fit, _) => fit,
    }
}

/// Words such as `x^2` and `HKEY` start with a zlib header, so what follows must decode.
fn fit_zlib(head: &[u8]) -> Fit {
    if !head.first_chunk().copied().is_some_and(is_zlib_header) {
        return Fit::No;
    }
    let (is_binary, is_short) = (has_binary(head), head.len() < TRIAL_LEN);
    if !is_binary && starts_as_utf8(head) {
        return if is_short && !head.contains(&b'\n') { Fit::SoFar } else { Fit::No };
    }
    match try_decoding(Zlib::new(Inflate::default()), head) {
        Trial::Ended(_) => Fit::Yes,
        Trial::Unfinished if is_short => Fit::SoFar,
        Trial::Unfinished if is_binary => Fit::Yes,
        _ => Fit::No,
    }
}

pub const USUAL_LZMA_PROPERTIES: u8 = 0x5d;

/// An lzma header has no magic, so every field must be one that encoders write.
fn fit_lzma(head: &[u8]) -> Fit {
    let Some(&properties) = head.first() else { return Fit::SoFar };
    // A newline is valid here, but no encoder's choice, and would hold back an empty line.
    let valid = properties < 225 && properties % 9 + properties / 9 % 5 <= 4 && properties != b'\n';
    let field = |start: usize, end: usize| &head[start.min(head.len())..end.min(head.len())];
    let (window, size) = (little_endian(field(1, 5)), field(5, 13));
    let round_window = window.is_multiple_of(4096)
        && (window.is_multiple_of(1 << 20) || matches!(window >> window.trailing_zeros(), 1 | 3))
        && (window > 0 || head.len() < 5);
    let likely_size = size.iter().all(|&byte| byte == 0xff)
        || properties == USUAL_LZMA_PROPERTIES && little_endian(size) < 1 << 38;
    match (valid && round_window && likely_size, head.get(13)) {
        (true, None) => Fit::SoFar,
        // The range coder starts with a zero.
        (true, Some(0)) => Fit::Yes,
        _ => Fit::No,
    }
}

/// Whether an input that ends inside a header is more likely cut off than a very short text.
fn is_cut_header(format: Format, head: &[u8]) -> bool {
    match format {
        Format::Lzma => head.len() >= 5 && head[0] == USUAL_LZMA_PROPERTIES,
        // Nearly all writers ask for the largest window, which makes the first byte an `x`.
        Format::Zlib => head.len() >= 12 && head[0] == b'x' && has_binary(head),
        _ => !head.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()),
    }
}
