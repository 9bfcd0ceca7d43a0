//! Cut and corrupted inputs.

use super::*;

fn has_checksum(format: Format) -> bool {
    !matches!(format, Format::Lzma | Format::Lz4Legacy | Format::Compress | Format::Pack)
}

#[test]
fn every_cut_is_reported_after_a_prefix_of_the_text() {
    let text = text(600);
    for (format, compress) in ALL {
        let file = compress(&text);
        let mut longest = 0;
        for len in 15..file.len() {
            let (bytes, error) = unpack(&file[..len]);
            assert!(text.starts_with(&bytes) && bytes.len() >= longest, "{format:?} cut at {len}");
            longest = bytes.len();
            let expected = format!("{}: unexpected end of file (truncated)", format.name());
            assert!(error == Some(expected) || format == Format::Compress, "{len}: {error:?}");
        }
        assert!(longest > text.len() - 20, "{format:?} loses text before a cut");
    }
}

#[test]
fn a_wrong_checksum_is_reported_after_all_the_text() {
    let text = text(150_000);
    for (compress, from_end) in [(gzip as Compress, 8), (bzip2, 2), (zstd, 1), (lz4, 1)] {
        let mut file = compress(&text);
        let at = file.len() - from_end;
        file[at] ^= 1;
        assert_fails(&file, &text, "wrong checksum");
    }
}

#[test]
fn text_before_a_bad_block_is_given() {
    let text = text(5000);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&text).and_then(|()| gzip.flush()).unwrap();
    let mut zstd = ::zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.write_all(&text).and_then(|()| zstd.flush()).unwrap();
    let mut deflate64 = piped_zip(&[("a", b"")], stored())[..31].to_vec();
    deflate64[8] = 9;
    deflate64.extend([&[0][..], &5000u16.to_le_bytes(), &(!5000u16).to_le_bytes(), &text].concat());
    for flushed in [gzip.get_ref(), zstd.get_ref(), &deflate64] {
        assert_fails(&[&flushed[..], &[0xff; 20]].concat(), &text, "corrupt data");
    }
}

#[test]
fn a_stored_zstd_block_fails_alike_however_it_is_split() {
    for declared_size in [3, 9] {
        let file =
            [b"\x28\xb5\x2f\xfd\x80\0", &[declared_size][..], b"\0\0\0\x31\0\0stored"].concat();
        assert!(unpack(&file).1.is_some());
        for size in 1..file.len() {
            assert_eq!(drain(open(split(&file, size), 1), 99), unpack(&file));
        }
    }
    assert_fails(b"\x28\xb5\x2f\xfd\0\0\x31\0\0stor", b"stor", "truncated");
}

#[test]
fn corrupt_deflate64_fails_alike_however_it_is_split() {
    let mut file = piped_zip(&[("a", b"")], stored())[..31].to_vec();
    // No descriptor, method 9, and the size of the data.
    (file[6], file[8], file[18], file[22]) = (0, 9, 144, 255);
    file.extend(b"UT\t\0\x03\x13H)k\x13H\xb5\x01\x02\0\0\0\x008>\xc4>\xb2\xed\0\0\0\xf0");
    file.resize(31 + 144, 0);
    for (at, byte) in [(49, 0xf0), (83, 0x02), (84, 0x21), (85, 0x4c), (86, 0x18), (101, 0xf0)] {
        file[31 + at] = byte;
    }
    assert!(unpack(&file).1.is_some());
    for size in 1..20 {
        assert_eq!(drain(open(split(&file, size), 1), 7 * size * size), unpack(&file));
    }
}

#[test]
fn an_xz_chunk_that_overruns_fails_alike_however_it_is_split() {
    let sound = xz(&text(3000));
    // The low byte of the first chunk's stored size, after the stream's and the block's headers.
    let at = 12 + (usize::from(sound[12]) + 1) * 4 + 4;
    for stored in 0..=255 {
        let mut file = sound.clone();
        file[at] = stored;
        assert!(drain(open(split(&file, 3), 1), 50) == unpack(&file), "{stored}");
    }
}

#[test]
fn corruption_never_passes_for_the_text() {
    let mut random = fastrand::Rng::with_seed(4);
    let text = text(6000);
    for (format, compress) in ALL {
        let sound = compress(&text);
        for _ in 0..300 {
            let mut file = sound.clone();
            let at = if random.bool() { random.usize(..file.len()) } else { random.usize(..60) };
            file[at] ^= random.u8(1..);
            let (bytes, error) = drain(open(split(&file, random.usize(1..2000)), 1), 4000);
            if has_checksum(format) && sniff(&file, true) == Sniff::Compressed(format) {
                assert!(error.is_some() || bytes == text, "{format:?} changed at {at}");
            }
        }
    }
}

#[test]
fn threads_change_neither_the_bytes_nor_the_error() {
    let mut random = fastrand::Rng::with_seed(5);
    let text = text(700_000);
    let batches = bgzf(&text.repeat(5));
    let streams = text.chunks(150_000).flat_map(bzip2).collect();
    let files =
        [(bzip2(&text), 1), (streams, 1), (xz(&text), 1), (zstd_frames(&text), 1), (batches, 5)];
    for (sound, repeats) in files {
        let text = text.repeat(repeats);
        assert!(drain(open(Box::new(&sound[..]), 4), 65_536) == (text.clone(), None));
        for _ in 0..12 {
            let mut file = sound.clone();
            let at = random.usize(100..file.len());
            match random.u8(..3) {
                0 => file.truncate(at),
                _ => file[at] ^= random.u8(1..),
            }
            let alone = drain(open(split(&file, 1000), 1), 100_000);
            let together = drain(open(Box::new(&file[..]), random.usize(2..9)), 30_000);
            assert_eq!((alone.0.len(), &alone.1), (together.0.len(), &together.1));
            assert!(alone.0 == together.0 && (alone.1.is_some() || alone.0 == text));
        }
    }
}
