//! Makes compressed inputs.

use std::collections::HashMap;
use std::io::{Cursor, Write};

use liblzma::stream::{LzmaOptions, Stream};
use lz4_flex::frame::{BlockMode, BlockSize, FrameEncoder, FrameInfo};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::decode::Format;

/// Lines of words, numbers and runs, which compress about threefold.
pub fn text(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    let mut text = Vec::new();
    while text.len() < len {
        let word = ["disk", "error", "retried", "naïve"][random.usize(..4)];
        let run = "=".repeat(if random.u8(..50) == 0 { random.usize(..600) } else { 0 });
        writeln!(text, "{word} {:x} {run}", random.u32(..)).unwrap();
    }
    text.truncate(len);
    text
}

pub type Compress = fn(&[u8]) -> Vec<u8>;

pub const ALL: [(Format, Compress); 13] = [
    (Format::Gzip, gzip),
    (Format::Bzip2, bzip2),
    (Format::Xz, xz),
    (Format::Lzma, lzma),
    (Format::Lzip, lzip),
    (Format::Zlib, zlib),
    (Format::Zstd, zstd),
    (Format::Lz4, lz4),
    (Format::Lz4Legacy, lz4_legacy),
    (Format::Compress, |text| lzw(text, 12)),
    (Format::Pack, pack),
    (Format::Zip, |text| zip(&[("a", text)], deflated())),
    (Format::Zip, |text| piped_zip(&[("a", text)], stored())),
];

pub fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// In blocks of 100 kB.
pub fn bzip2(text: &[u8]) -> Vec<u8> {
    bzip2_at(1, text)
}

pub fn bzip2_at(level: u32, text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::new(level));
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// In blocks of 100 kB.
pub fn xz(text: &[u8]) -> Vec<u8> {
    let mut encoder = liblzma::write::XzEncoder::new(Vec::new(), 0);
    for block in text.chunks(100_000) {
        encoder.write_all(block).unwrap();
        encoder.flush().unwrap();
    }
    encoder.finish().unwrap()
}

pub fn lzma(text: &[u8]) -> Vec<u8> {
    let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(0).unwrap()).unwrap();
    let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn lzip(text: &[u8]) -> Vec<u8> {
    let data = &lzma(text)[13..];
    let sizes = [text.len(), data.len() + 26].map(|size| (size as u64).to_le_bytes());
    [b"LZIP\x01\x12", data, &crc32fast::hash(text).to_le_bytes(), sizes.as_flattened()].concat()
}

pub fn zlib(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// In members of 60 kB, and an empty one at the end.
pub fn bgzf(text: &[u8]) -> Vec<u8> {
    let member = |text: &[u8]| {
        let builder = flate2::GzBuilder::new().extra(b"BC\x02\0\0\0");
        let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text).unwrap();
        let mut member = encoder.finish().unwrap();
        let last = member.len() as u16 - 1;
        member[16..18].copy_from_slice(&last.to_le_bytes());
        member
    };
    text.chunks(60_000).chain([&[][..]]).flat_map(member).collect()
}

pub fn zstd(text: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub const SKIPPABLE: &[u8] = b"\x5e\x2a\x4d\x18\x03\0\0\0abc";

/// In frames of 100 kB, each after a skippable one, as pzstd writes.
pub fn zstd_frames(text: &[u8]) -> Vec<u8> {
    text.chunks(100_000).flat_map(|frame| [SKIPPABLE, &zstd(frame)].concat()).collect()
}

pub fn lz4(text: &[u8]) -> Vec<u8> {
    let info = FrameInfo::new()
        .block_size(BlockSize::Max64KB)
        .block_mode(BlockMode::Linked)
        .block_checksums(true)
        .content_checksum(true)
        .content_size(Some(text.len() as u64));
    let mut encoder = FrameEncoder::with_frame_info(info, Vec::new());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn lz4_legacy(text: &[u8]) -> Vec<u8> {
    let block = lz4_flex::block::compress(text);
    [b"\x02\x21\x4c\x18", &(block.len() as u32).to_le_bytes()[..], &block].concat()
}

/// As `compress -b WIDEST`, but it clears its table whenever that has been full for a while.
pub fn lzw(text: &[u8], widest: usize) -> Vec<u8> {
    let mut bits = Vec::new();
    let mut table = HashMap::new();
    let (mut width, mut codes, mut rest) = (9, 0, text);
    while let Some(&first) = rest.split_off_first() {
        let mut code = usize::from(first);
        while let Some(&longer) = rest.first().and_then(|&byte| table.get(&(code, byte))) {
            (code, rest) = (longer, &rest[1..]);
        }
        bits.extend((0..width).map(|bit| code >> bit & 1));
        codes += 1;
        let Some(&byte) = rest.first() else { break };
        let next = 257 + table.len();
        let clears = next == 1 << widest && codes % 5001 == 0;
        if next < 1 << widest {
            table.insert((code, byte), next);
        } else if clears {
            bits.extend((0..width).map(|bit| 256 >> bit & 1));
            codes += 1;
            table.clear();
        }
        if clears || next == 1 << width && width < widest {
            bits.resize(bits.len() + (8 - codes % 8) % 8 * width, 0);
            (width, codes) = (if clears { 9 } else { width + 1 }, 0);
        }
    }
    let byte = |bits: &[usize]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8);
    [0x1f, 0x9d, 0x80 | widest as u8].into_iter().chain(bits.chunks(8).map(byte)).collect()
}

/// With a code of eight bits for each byte but 0xff, and of nine for that and the end mark.
fn pack(text: &[u8]) -> Vec<u8> {
    let code = |code: usize, width: usize| (0..width).rev().map(move |bit| (code >> bit & 1) as u8);
    let of_byte = |&byte: &u8| if byte == 0xff { code(0, 9) } else { code(byte as usize + 1, 8) };
    let bits: Vec<u8> = text.iter().flat_map(of_byte).chain(code(1, 9)).chain([0; 7]).collect();
    let mut file = [b"\x1f\x1e", &(text.len() as u32).to_be_bytes()[..]].concat();
    file.extend([9, 0, 0, 0, 0, 0, 0, 0, 255, 0].into_iter().chain(0..=255));
    file.extend(bits.chunks_exact(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)));
    file
}

pub fn stored() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Stored)
}

pub fn deflated() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Deflated)
}

pub fn zip(members: &[(&str, &[u8])], options: SimpleFileOptions) -> Vec<u8> {
    fill(ZipWriter::new(Cursor::new(Vec::new())), members, options).into_inner()
}

/// With the sizes after the data.
pub fn piped_zip(members: &[(&str, &[u8])], options: SimpleFileOptions) -> Vec<u8> {
    fill(ZipWriter::new_stream(Vec::new()), members, options).into_inner()
}

fn fill<W: Write + std::io::Seek>(
    mut writer: ZipWriter<W>,
    members: &[(&str, &[u8])],
    options: SimpleFileOptions,
) -> W {
    for (name, text) in members {
        // As on DOS, the crate would seek back after a directory.
        writer.start_file(*name, options.system(zip::System::Unix)).unwrap();
        writer.write_all(text).unwrap();
    }
    writer.finish().unwrap()
}
