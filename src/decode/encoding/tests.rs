use std::io::Read;

use super::label::*;
use super::*;
use crate::decode::peek::Peek;
use crate::decode::peek::testing::{drain, failing, split, stalling};

const TEXT: &str = "naïve Привет 日本語 🦀\r\n";

fn wide(text: &str, encoding: Encoding) -> Vec<u8> {
    let (short, long) = (text.encode_utf16(), text.chars().map(u32::from));
    match encoding.0 {
        _ if encoding == UTF_16LE => short.flat_map(u16::to_le_bytes).collect(),
        Scheme::Standard(_) => short.flat_map(u16::to_be_bytes).collect(),
        Scheme::Utf32 { big_endian: false } => long.flat_map(u32::to_le_bytes).collect(),
        Scheme::Utf32 { big_endian: true } => long.flat_map(u32::to_be_bytes).collect(),
    }
}

#[track_caller]
fn assert_decodes(label: &str, bytes: &[u8], text: &str) {
    let encoding = Encoding::from_label(label).unwrap();
    for (size, room) in (1..=bytes.len()).flat_map(|size| [(size, 1), (size, 17), (size, 999)]) {
        let (decoded, error) = drain(decode(encoding, split(bytes, size)), room);
        assert_eq!((str::from_utf8(&decoded), error), (Ok(text), None), "{label} by {size}");
    }
}

#[test]
fn labels_may_be_spelled_in_the_usual_ways() {
    assert!(Encoding::LABELS.iter().all(|label| Encoding::from_label(label).is_some()));
    let same = [
        ("latin-1", "latin1"),
        ("CP1252", "windows-1252"),
        ("utf16le", "utf-16"),
        ("UTF_16BE", "utf-16be"),
        ("utf32", "utf-32le"),
        ("ISO8859_15", "latin9"),
        ("cp932", "Shift-JIS"),
    ];
    for (one, other) in same {
        assert_eq!(Encoding::from_label(one).unwrap(), Encoding::from_label(other).unwrap());
    }
    for unknown in ["", "klingon", "replacement", "iso-2022-kr", "hz-gb-2312"] {
        assert_eq!(Encoding::from_label(unknown), None);
    }
    assert!(Encoding::from_label("UTF8").unwrap().is_utf8() && !UTF_16LE.is_utf8());
}

#[test]
fn marks_are_found_and_dropped() {
    let labels = ["utf-16", "utf-16", "utf-32", "utf-32"];
    for (encoding, label) in [UTF_16LE, UTF_16BE, UTF_32LE, UTF_32BE].into_iter().zip(labels) {
        let bytes = wide(&format!("\u{feff}{TEXT}\u{feff}"), encoding);
        let mut input = Peek::new(split(&bytes, 1));
        assert_eq!(read_mark(&mut input).unwrap(), ByteOrderMark::Wide(encoding));
        assert_eq!(input.position(), 0);
        assert_decodes(label, &bytes, &format!("{TEXT}\u{feff}"));
    }
    assert_eq!(sniff_mark("\u{feff}".as_bytes(), false), ByteOrderMark::Utf8);
    assert_eq!(sniff_mark(b"\xff\xfe", true), ByteOrderMark::Wide(UTF_16LE));
    assert_eq!(sniff_mark(b"\xef\xbb", true), ByteOrderMark::None);
}

#[test]
fn no_line_is_held_back() {
    for line in [&b"\n"[..], b"\xef\n", b"\0\0\n"] {
        assert_eq!(read_mark(&mut Peek::new(stalling(line))).unwrap(), ByteOrderMark::None);
    }
    for encoding in [UTF_16BE, UTF_32LE] {
        let mut text = vec![0; TEXT.len()];
        decode(encoding, stalling(&wide(TEXT, encoding))).read_exact(&mut text).unwrap();
        assert_eq!(text, TEXT.as_bytes());
    }
}

#[test]
fn characters_split_between_reads_decode_whole() {
    assert_decodes("utf-16be", &wide(TEXT, UTF_16BE), TEXT);
    assert_decodes("utf-32be", &wide(TEXT, UTF_32BE), TEXT);
    assert_decodes("latin1", b"\xff\xfecaf\xe9", "ÿþcafé");
    for standard in [encoding_rs::SHIFT_JIS, encoding_rs::ISO_2022_JP, encoding_rs::GB18030] {
        assert_decodes(standard.name(), &standard.encode("a日本語b\n").0, "a日本語b\n");
    }
}

#[test]
fn malformed_input_is_replaced() {
    assert_decodes("utf-16le", b"a\0\0\xd8b\0c", "a\u{fffd}b\u{fffd}");
    assert_decodes("utf-32le", b"a\0\0\0\0\xd8\0\0\0\0\x11\0b\0", "a\u{fffd}\u{fffd}\u{fffd}");
}

#[test]
fn text_comes_before_a_read_error() {
    for encoding in [UTF_16LE, UTF_32BE] {
        let outcome = drain(decode(encoding, failing(&wide(TEXT, encoding))), 999);
        assert_eq!(outcome, (TEXT.into(), Some("disk on fire".into())));
    }
}

#[test]
fn utf16_without_a_mark_is_recognised() {
    let texts = [
        "plain words here\n",
        "word",
        "Съешь ещё этих мягких булок\n",
        "Γαζέες καὶ μυρτιὲς\n",
        "今天天气很好，我们去公园。\n",
        "これは日本語の文です。\r\n",
        "다람쥐 헌 쳇바퀴에 타고파\n",
    ];
    for text in texts {
        assert_eq!(looks_like_utf16(&wide(text, UTF_16LE)), Some("utf-16le"), "{text}");
        assert_eq!(looks_like_utf16(&wide(text, UTF_16BE)), Some("utf-16be"), "{text}");
        assert_eq!(looks_like_utf16(text.repeat(9).as_bytes()), None, "{text}");
    }
}

#[test]
fn binaries_are_not_taken_for_utf16() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..2000).map(|_| random.u8(..)).collect();
    let counters: Vec<u8> = (1..2000u16).flat_map(u16::to_le_bytes).collect();
    let binaries = [&noise, &counters, &b"\x7fELF\x02\x01\x01\0\0\0\0\0"[..], b"./ab\0./cd\0", b""];
    for binary in binaries.into_iter().chain([&b"x\0y\n"[..]]) {
        assert_eq!(looks_like_utf16(binary), None, "{:?}", binary.first_chunk::<8>());
    }
}

#[test]
fn eight_bit_text_within_utf16_is_kept() {
    for (label, encoding) in [("utf-16le", UTF_16LE), ("utf-16be", UTF_16BE)] {
        for appended in ["a later hit\r\n", "odd\r\n", "déjà vu, of course\n", "no line end"] {
            let start = [wide("\u{feff}one\r\n", encoding), appended.into()].concat();
            assert_decodes(label, &start, &format!("one\r\n{appended}"));
            if appended.ends_with('\n') {
                let resumed = [start, wide("two 日本\n", encoding)].concat();
                assert_decodes(label, &resumed, &format!("one\r\n{appended}two 日本\n"));
            }
        }
    }
    let long = "a line\n".repeat(3000);
    let bytes = [&wide("one\n", UTF_16LE), long.as_bytes()].concat();
    assert!(
        drain(decode(UTF_16LE, Box::new(&bytes[..])), 999).0 == format!("one\n{long}").as_bytes()
    );
}

#[test]
fn wide_characters_that_look_like_letters_stay_wide() {
    let texts =
        ["a\n晚上", "a 中国上一 b\n", "a\n中文字\n", "a ਸਤਰ ਸਰਸਰਸਰਸਰਸਰਸਰ\nਸਤਰ", "a\nതയതയതയതയതയതയഊ"];
    for text in texts {
        assert_decodes("utf-16le", &wide(text, UTF_16LE), text);
        assert_decodes("utf-16be", &wide(text, UTF_16BE), text);
    }
}
