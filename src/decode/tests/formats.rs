//! Formats that are hard to tell from text, and members in odd places.

use super::*;

#[test]
fn a_member_may_follow_zeros_or_text() {
    for (first, second) in
        [(gzip as Compress, gzip as Compress), (gzip, xz), (zstd, gzip), (xz, bzip2)]
    {
        let gaps: [(&[u8], &[u8]); 3] =
            [(&[0; 5000], b""), (b"text\n", b"text\n"), (b"L(\0\0", b"L(")];
        for (gap, kept) in gaps {
            let file = [&first(b"one\n"), gap, &second(b"two\n")].concat();
            for size in [1, 7, file.len()] {
                let text = [b"one\n", kept, b"two\n"].concat();
                assert_eq!(drain(open(split(&file, size), 1), 3), (text, None));
            }
        }
    }
}

#[test]
fn text_that_begins_like_zlib_is_text() {
    let mut random = fastrand::Rng::with_seed(6);
    for header in [b"x^", b"HK", b"8O", b"(S", b"x\xda", b"x\x9c"] {
        for len in 0..1000 {
            let top = if len % 2 == 0 { b'~' } else { 0xff };
            let rest = std::iter::repeat_with(|| random.u8(b' '..=top)).take(len);
            let text: Vec<u8> = header.iter().copied().chain(rest).collect();
            assert_eq!(sniff(&text, true), Sniff::Plain, "{text:?}");
        }
    }
    assert_eq!(recognise(&mut Peek::new(stalling(b"x^2 + y^2\n"))).unwrap(), None);
}

#[test]
fn every_short_zlib_stream_is_recognised() {
    for text in (0..300).map(text) {
        assert_gives(&zlib(&text), &text);
    }
}

#[test]
fn a_padded_lzw_file_gives_only_its_text() {
    for text in [1, 700, 701, 702, 90_000].map(text) {
        let mut file = lzw(&text, 12);
        file.resize((file.len() + 9).next_multiple_of(512), 0);
        assert_gives(&file, &text);
    }
    for zeros in 0..9 {
        let text = [&b"ends in NULs"[..], &vec![0; zeros]].concat();
        assert_gives(&lzw(&text, 12), &text);
    }
}

#[test]
fn a_wrong_length_in_a_bgzf_header_changes_nothing() {
    let text = text(3_000_000);
    let mut file = bgzf(&text);
    let late = memchr::memmem::find_iter(&file, b"\x06\0BC\x02\0").nth(25).unwrap();
    file[late + 6] ^= 0x10;
    assert!(drain(open(Box::new(&file[..]), 3), 50_000) == (text, None));
}

#[test]
fn unread_formats_are_told_from_text_about_them() {
    assert_eq!(sniff_unread(b"7z\xbc\xaf\x27\x1c\0\x04"), Some("7z"));
    assert_eq!(sniff_unread(b"\x21\x7f-lh5-\x10\0\0\0"), Some("lha"));
    for text in [&b"hsqs is the magic of squashfs\n"[..], b"  -lh5- is a method\n", b"bvx2", b""] {
        assert_eq!(sniff_unread(text), None);
    }
    let mut dribbled = Peek::new(split(b"\xff\x06\0\0sNaPpY\0", 1));
    assert_eq!(recognise_unread(&mut dribbled).unwrap(), Some("snappy"));
}
