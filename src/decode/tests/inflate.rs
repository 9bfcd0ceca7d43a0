//! Deflate streams of every shape, against zlib-rs.

use flate2::{Compression, FlushCompress};

use super::*;
use crate::decode::fuzz;

/// Texts that lead to long codes, codes of equal length, runs, far matches and stored blocks.
fn texts(random: &mut fastrand::Rng, len: usize) -> [Vec<u8>; 6] {
    let noise: Vec<u8> = (0..len).map(|_| random.u8(..)).collect();
    let skewed = (0..len).map(|_| (random.u32(..).trailing_zeros() * 9) as u8).collect();
    let base64 = noise.iter().map(|byte| byte % 64 + 32).collect();
    let mut periods = Vec::new();
    while periods.len() < 4 * len {
        periods
            .extend(noise[random.usize(..99)..][..random.usize(1..70)].repeat(random.usize(..40)));
    }
    let mixed = [&text(len / 2), &noise[..len / 4], &noise[..len / 4], &text(len / 2)].concat();
    [text(len), noise, skewed, base64, periods, mixed]
}

/// A bare stream, which is flushed in some way after each `part` bytes.
fn deflate(text: &[u8], level: u32, part: usize) -> Vec<u8> {
    let flushes = [FlushCompress::Partial, FlushCompress::Sync, FlushCompress::Partial];
    let mut stream = Vec::with_capacity(3 * text.len() + 99);
    let mut deflate = flate2::Compress::new(Compression::new(level), false);
    for (part, flush) in text.chunks(part).zip(flushes.into_iter().cycle()) {
        deflate.compress_vec(part, &mut stream, flush).unwrap();
    }
    deflate.compress_vec(&[], &mut stream, FlushCompress::Finish).unwrap();
    stream
}

#[test]
fn sound_streams_give_what_zlib_rs_gives() {
    let mut random = fastrand::Rng::with_seed(6);
    for text in texts(&mut random, 90_000) {
        // The first level writes fixed blocks.
        for (level, part) in [(1, usize::MAX), (6, usize::MAX), (6, 1500), (9, 60), (0, 20_000)] {
            fuzz::inflate(&[&[random.u8(..)], &deflate(&text, level, part)[..]].concat());
        }
    }
}

#[test]
fn damaged_streams_give_what_zlib_rs_gives() {
    let mut random = fastrand::Rng::with_seed(7);
    for text in texts(&mut random, 12_000) {
        for (level, part) in [(1, usize::MAX), (6, usize::MAX), (6, 900)] {
            let sound = [&[0], &deflate(&text, level, part)[..]].concat();
            for _ in 0..25 {
                let mut bytes = sound.clone();
                let end = if random.bool() { 60 } else { bytes.len() };
                let at = random.usize(1..end);
                bytes[0] = random.u8(..);
                match random.u8(..4) {
                    0 => bytes.truncate(at),
                    _ => bytes[at] ^= 1 << random.u8(..8),
                }
                fuzz::inflate(&bytes);
            }
        }
    }
}

#[test]
fn blocks_inside_a_stored_block_are_not_taken_for_the_stream() {
    let inner = deflate(&text(60_000), 6, 1500);
    for part in [700, 5000] {
        let file = [&b"\x1f\x8b\x08\0\0\0\0\0\0\x03"[..], &deflate(&inner, 0, part)].concat();
        let trailer = [crc32fast::hash(&inner), inner.len() as u32].map(u32::to_le_bytes);
        let file = [&file, trailer.as_flattened()].concat();
        assert!(drain(open(Box::new(&file[..]), 3), 50_000) == (inner.clone(), None));
    }
}

#[test]
fn many_members_are_inflated_on_threads_and_each_is_checked() {
    let text = text(200_000);
    let mut file: Vec<u8> = text.chunks(7000).flat_map(gzip).collect();
    assert!(drain(open(Box::new(&file[..]), 3), 50_000) == (text.clone(), None));
    let checksum_at = file.len() - 8;
    file[checksum_at] ^= 1;
    let (bytes, error) = drain(open(Box::new(&file[..]), 3), 50_000);
    assert!(bytes == text && error.is_some_and(|error| error.contains("wrong checksum")));
}
