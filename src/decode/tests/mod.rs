mod budget;
mod damage;
mod formats;
mod inflate;
mod recovery;
pub mod samples;
mod seek;

use std::io::{Read, Write};

use self::samples::*;
use super::zip::Directory;
use super::*;
use crate::decode::peek::testing::{drain, failing, split, stalling};

type Outcome = (Vec<u8>, Option<String>);

fn open(source: Stream<'_>, threads: usize) -> Stream<'_> {
    let mut input = Peek::new(source);
    match recognise(&mut input).unwrap() {
        Some(format) => decompress(format, input, &DecoderBudget::alone(threads)),
        None => Box::new(input),
    }
}

pub fn zip_has_many_members(zip: &[u8]) -> bool {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(zip).unwrap();
    Directory::find(&file, zip.len() as u64).is_some_and(Directory::lists_several_files)
}

fn unpack(file: &[u8]) -> Outcome {
    drain(open(Box::new(file), 1), 100_000)
}

#[track_caller]
fn assert_gives(file: &[u8], text: &[u8]) {
    let (bytes, error) = unpack(file);
    assert_eq!(error, None);
    assert!(bytes == text, "wrong text from {:?}", sniff(file, true));
}

#[track_caller]
fn assert_fails(file: &[u8], text: &[u8], cause: &str) {
    let (bytes, error) = unpack(file);
    assert!(error.as_ref().is_some_and(|error| error.contains(cause)), "{error:?}");
    assert!(bytes == text, "wrong text before {error:?}");
}

/// The formats whose members end by themselves.
fn joinable() -> impl Iterator<Item = (Format, Compress)> {
    ALL.into_iter().filter(|(format, _)| *format != Format::Compress)
}

#[test]
fn every_format_gives_its_text() {
    for (format, compress) in ALL {
        for text in [0, 1, 5000, 250_000].map(text) {
            let file = compress(&text);
            assert_eq!(sniff(&file, false), Sniff::Compressed(format));
            assert_gives(&file, &text);
        }
    }
}

#[test]
fn input_and_output_may_be_split_anywhere() {
    let text = text(700);
    for (format, compress) in ALL {
        let file = compress(&text);
        for size in 1..=file.len() {
            let outcome = drain(open(split(&file, size), 2), 1 + size % 97);
            assert_eq!(outcome, (text.clone(), None), "{format:?} in pieces of {size}");
        }
    }
}

#[test]
fn members_of_any_formats_may_be_joined() {
    for (format, first) in joinable() {
        // A legacy frame has no end mark, and some magic numbers could be a block's length.
        let can_follow =
            |next| format != Format::Lz4Legacy || matches!(next, Format::Zstd | Format::Lz4);
        for (_, second) in ALL.into_iter().filter(|&(next, _)| can_follow(next)) {
            assert_gives(&[first(b"nee"), first(b""), second(b"dle")].concat(), b"needle");
        }
    }
}

#[test]
fn skippable_frames_and_padding_are_passed_over() {
    for compress in [zstd, lz4, xz, bzip2] {
        let (a, b) = (compress(b"a"), compress(b"b"));
        assert_gives(&[SKIPPABLE, &a, SKIPPABLE, &[0; 8], &b, SKIPPABLE, &[0; 4]].concat(), b"ab");
    }
}

#[test]
fn anything_after_gzip_is_passed_through() {
    for tail in [&b"new\n"[..], b"\0\0\0", b"\x1f", b"BZh", b"a\0\x1f\x8b\x08 is no header"] {
        assert_gives(&[&gzip(b"old\n"), tail].concat(), &[b"old\n", tail].concat());
    }
    assert_fails(&[&gzip(b"a")[..], b"\x1f\x8b"].concat(), b"a", "gzip: unexpected end");
    assert_fails(&[&gzip(b"a")[..], b"\x1f\x8b\x07and so on"].concat(), b"a", "gzip: unknown");
}

#[test]
fn after_other_formats_text_is_passed_through_and_garbage_reported() {
    for (_, compress) in
        joinable().filter(|(format, _)| ![Format::Gzip, Format::Pack].contains(format))
    {
        assert_gives(&[&compress(b"old\n")[..], b"new line\n"].concat(), b"old\nnew line\n");
        assert_fails(&[&compress(b"a")[..], b"bcde\x01f"].concat(), b"abcde", "trailing garbage");
    }
    assert_fails(&[&bzip2(b"a")[..], b"BZh9"].concat(), b"a", "bzip2: unexpected end");
}

#[test]
fn gzip_header_fields_are_skipped_and_checked() {
    let mut header = b"\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0BCname\0comment\0".to_vec();
    header.extend(&crc32fast::hash(&header).to_le_bytes()[..2]);
    let mut file = [&header, &gzip(b"text")[10..]].concat();
    assert_gives(&file, b"text");
    file[15] ^= 1;
    assert_fails(&file, b"", "gzip: corrupt header");
}

#[test]
fn text_that_begins_like_a_header_is_text() {
    let texts: [&[u8]; 10] = [
        b"",
        b"]",
        b"BZh",
        b"BZh91AY&SY",
        b"BZh91AY&SY is how bzip2 files start\n",
        b"PK\x03\x04 is how zips start\n",
        b"P*M marks\n",
        b"\x1f\x8b is not enough\n",
        b"]\0\0\0 \0\0\0a\0\0\0\n\0\0\0",
        &[0; 20],
    ];
    for text in texts {
        assert_eq!(sniff(text, true), Sniff::Plain, "{text:?}");
    }
}

#[test]
fn sniffing_holds_back_no_line() {
    let lines = (0..=255).map(|byte| vec![byte, b'\n']);
    for line in lines.chain([&b"\n"[..], b"BZh\n", b"PK\n", b"a\0\n\0"].map(Vec::from)) {
        assert_eq!(recognise(&mut Peek::new(stalling(&line))).unwrap(), None);
    }
}

#[test]
fn what_has_come_is_given_without_waiting_for_more() {
    let text = text(450_000);
    let mut flushed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    flushed.write_all(&text).and_then(|()| flushed.flush()).unwrap();
    let others = [flushed.get_ref().clone(), zstd_frames(&text), bgzf(&text)];
    for file in ALL.map(|(_, compress)| compress(&text)).into_iter().chain(others) {
        let mut bytes = vec![0; text.len()];
        open(stalling(&file), 3).read_exact(&mut bytes).unwrap();
        assert!(bytes == text);
    }
}

#[test]
fn an_error_of_the_source_is_passed_on() {
    for (_, compress) in ALL {
        let file = compress(&text(3000));
        for len in [file.len() / 2, file.len()] {
            assert_eq!(drain(open(failing(&file[..len]), 2), 999).1.unwrap(), "disk on fire");
        }
    }
}

#[test]
fn windows_are_allowed_up_to_the_limit() {
    let zstd = |log: u8| [b"\x28\xb5\x2f\xfd\0", &[(log - 10) << 3][..], b"\x09\0\0a"].concat();
    assert_gives(&zstd(31), b"a");
    assert_fails(&zstd(32), b"", "limit of 2 GiB");
    let mut lzma = lzma(b"a");
    lzma[1..5].copy_from_slice(&(3u32 << 30).to_le_bytes());
    assert_fails(&lzma, b"", "limit of 2 GiB");
}

#[test]
fn bzip2_takes_every_shape_of_block() {
    let mut random = fastrand::Rng::with_seed(2);
    let noise: Vec<u8> = (0..950_000).map(|_| random.u8(..)).collect();
    let skewed = (0..200_000).map(|_| random.u32(..).leading_zeros() as u8).collect();
    let runs = (0..600).flat_map(|len| vec![len as u8 % 3; len]).collect();
    let periodic = [b"ab".repeat(5000), text(1000).repeat(20), vec![0; 3_000_000]];
    for text in [noise, skewed, runs, b"aaaa".to_vec()].into_iter().chain(periodic) {
        assert_gives(&bzip2_at(9, &text), &text);
    }
}

#[test]
fn a_false_bzip2_magic_is_harmless() {
    // The map of the bytes in use spells the magic number in every block.
    let map = 0x3141_5926_5359_u64;
    let bytes: Vec<u8> = (0..48).filter(|byte| map >> (47 - byte) & 1 == 1).collect();
    let mut random = fastrand::Rng::with_seed(3);
    let mut text: Vec<u8> = (0..500_000).map(|_| bytes[random.usize(..bytes.len())]).collect();
    text.dedup();
    assert!(drain(open(Box::new(&bzip2(&text)[..]), 3), 50_000) == (text, None));
}

#[test]
fn lzw_takes_every_width() {
    let text = [text(300_000), vec![b'a'; 50_000]].concat();
    for widest in [10, 13, 16] {
        assert_gives(&lzw(&text, widest), &text);
    }
}

#[test]
fn deflate64_stops_at_its_descriptor() {
    // Without long matches, deflate data is deflate64 data too.
    for text in (60..90).map(text) {
        let mut file = piped_zip(&[("a", &text)], deflated());
        file[8] = 9;
        assert_gives(&file, &text);
        assert_eq!(drain(open(split(&file, 1), 1), 7), (text, None));
    }
}

#[test]
fn a_zip_may_have_one_file_only() {
    let options = [stored(), deflated(), stored().large_file(true), deflated().large_file(true)];
    for (options, write) in options
        .into_iter()
        .flat_map(|each| [(each, samples::zip as fn(&[(&str, &[u8])], _) -> _), (each, piped_zip)])
    {
        let one = write(&[("dir/", b""), ("dir/a", b"first")], options);
        assert_gives(&one, b"first");
        assert!(!zip_has_many_members(&one));

        let two = write(&[("a", b"first"), ("b", b"second")], options);
        assert_fails(&two, b"first", "--archives");
        assert!(zip_has_many_members(&two));
    }
    assert!(!zip_has_many_members(b"text"));
}

#[test]
fn an_empty_bzip2_stream_needs_a_level_too() {
    assert_eq!(sniff(b"BZh\xae\x17", true), Sniff::Plain);
    assert_eq!(sniff(b"BZh9\x17", true), Sniff::Compressed(Format::Bzip2));
}
