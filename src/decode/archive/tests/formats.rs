//! The less usual archives, written byte by byte from their specifications.

use super::*;

#[track_caller]
fn assert_lists(archive: &[u8], members: &[(&str, &[u8])]) {
    for outcome in list_both_ways(sniff(archive).unwrap(), archive) {
        assert_eq!(outcome, sound(members));
    }
}

#[track_caller]
fn assert_every_cut_fails(archive: &[u8], cuts: impl Iterator<Item = usize>) {
    for at in cuts {
        let (_, error) = list(sniff(archive).unwrap(), stream(Box::new(&archive[..at])));
        assert!(error.is_some_and(|error| error.contains("truncated")), "cut at {at}");
    }
}

fn ar(members: &[(&str, &str)]) -> Vec<u8> {
    let member = |(name, data): &(&str, &str)| {
        format!("{name:48}{:<10}`\n{data}{}", data.len(), "\n".repeat(data.len() % 2))
    };
    format!("!<arch>\n{}", members.iter().map(member).collect::<String>()).into_bytes()
}

#[test]
fn ar_names_may_be_long_in_either_way() {
    let table = "a-name-of-some-length.o/\nanother-long-name.o/\n";
    let gnu = ar(&[("/", "symbols"), ("//", table), ("/25", "odd"), ("short/", "even")]);
    assert_lists(&gnu, &[("another-long-name.o", b"odd"), ("short", b"even")]);
    let bsd = ar(&[("#1/12", "__.SYMDEF\0\0\0xy"), ("#1/8", "a b.txt\0text"), ("plain", "")]);
    assert_lists(&bsd, &[("a b.txt", b"text"), ("plain", b"")]);
    assert_every_cut_fails(&ar(&[("a", "text")]), 9..72);
    assert_eq!(sniff(&b"!<arch>\nis how an archive starts\n".repeat(9)), None);
}

/// Each member has a path, a count of names, and data. All share one inode.
fn cpio(magic: &str, members: &[(&str, usize, &[u8])]) -> Vec<u8> {
    let mut archive = Vec::new();
    for &(path, links, data) in members.iter().chain([&("TRAILER!!!", 1, &b""[..])]) {
        let (mode, name_len, len) = (0o100_644, path.len() + 1, data.len());
        let sum = data.iter().map(|&byte| usize::from(byte)).sum();
        let words =
            [0o70_707, 0, 7, mode, 0, 0, links, 0, 0, 0, name_len, 0, len].map(|n| n as u16);
        let (header, alignment) = match magic {
            "little" => (words.map(u16::to_le_bytes).concat(), 2),
            "big" => (words.map(u16::to_be_bytes).concat(), 2),
            "070707" => {
                let header = format!("{magic}{:012}{mode:06o}{:035}{name_len:06o}{len:011o}", 7, 0);
                (header.into_bytes(), 1)
            }
            _ => {
                let fields = [7, mode, 0, 0, links, 0, len, 0, 0, 0, 0, name_len, sum];
                (format!("{magic}{}", fields.map(|n| format!("{n:08X}")).concat()).into_bytes(), 4)
            }
        };
        for part in [&[&header, path.as_bytes(), b"\0"].concat(), data] {
            archive.extend(part);
            archive.resize(archive.len().next_multiple_of(alignment), 0);
        }
    }
    archive
}

#[test]
fn cpio_is_read_in_every_dialect() {
    for magic in ["070701", "070702", "070707", "little", "big"] {
        let archive = cpio(magic, &[("a", 1, b"odd"), ("dir/bc", 1, b""), ("de", 1, b"even")]);
        assert_lists(&archive, &[("a", b"odd"), ("dir/bc", b""), ("de", b"even")]);
        assert_every_cut_fails(&archive, 1..archive.len() - 4);
    }
    assert_eq!(sniff(&b"070701".repeat(99)), None);
}

#[test]
fn cpio_has_links_sums_and_more_after_its_trailer() {
    let linked = cpio("070701", &[("first", 2, b""), ("last", 2, b"data")]);
    let initramfs = [&linked[..], &[0; 99], &cpio("070701", &[("b", 1, b"2")]), b"\0rest"].concat();
    let members = [("last", &b"data"[..]), ("first -> last", b""), ("b", b"2"), ("", b"rest")];
    assert_lists(&initramfs, &members);

    let mut summed = cpio("070702", &[("a", 1, b"text")]);
    summed[112] ^= 1;
    let (seen, _) = list(Kind::Cpio, stream(Box::new(&summed[..])));
    assert_eq!(seen[0].2.as_deref(), Some("cpio: corrupt data: wrong checksum"));
}

#[test]
fn tar_entries_of_other_types() {
    let mut builder = Builder::new(Vec::new());
    let typed = |kind: u8| {
        let mut header = Header::new_gnu();
        header.set_entry_type(EntryType::new(kind));
        header
    };
    let mut label = typed(b'V');
    builder.append_data(&mut label, "backup", io::empty()).unwrap();
    for (kind, path) in [(b'M', "continued"), (b'Q', "unknown"), (b'D', "listing")] {
        append(&mut builder, typed(kind), path, b"text");
    }
    let target = "long/".repeat(30) + "name";
    builder.append_link(&mut typed(b'1'), "link", &target).unwrap();
    let link = format!("link -> {target}");
    let members = [("continued", &b"text"[..]), ("unknown", b"text"), (&link, b"")];
    assert_lists(&builder.into_inner().unwrap(), &members);
}

#[test]
fn a_tar_needs_no_end_mark_if_it_is_known_to_be_whole() {
    let archive = tar_with(Header::new_gnu, &[("a", b"1"), (&"b".repeat(200), b"2")]);
    let error = |len: usize, is_whole| {
        list(Kind::Tar, Input::Stream { bytes: Box::new(&archive[..len]), is_whole }).1
    };
    assert_eq!(error(1024, true), None);
    assert!([error(1024, false), error(1030, true), error(2048, true)].iter().all(Option::is_some));
}

#[test]
fn a_zip_may_have_something_in_front() {
    let members = [("a", &b"1"[..]), ("b", b"2")];
    let zip = samples::zip(&members, deflated());
    for mark in [&b"JM\x01\0"[..], b"PK\x07\x08", b"PK00"] {
        assert_lists(&[mark, &zip].concat(), &members);
    }
    let script = format!("#!/bin/sh\n{}", "echo PK\n".repeat(999));
    let launched = [script.as_bytes(), &zip, b"signature"].concat();
    let expected = sound(&[("", script.as_bytes()), members[0], members[1], ("", b"signature")]);
    let kind = recognise(&mut Peek::new(split(&launched, 7)), true).unwrap().unwrap();
    assert!(list_both_ways(kind, &launched) == [expected.clone(), expected.clone()]);

    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&launched).unwrap();
    let kind = sniff_end(&file, launched.len() as u64, &launched).unwrap();
    assert!(list(kind, Input::File(&file)) == expected);

    let program = [&b"MZ\x90\0"[..], &zip].concat();
    assert!(drain(expect_no_zip(split(&program, 7)), 99).1.unwrap().contains("zip"));
    assert_eq!(drain(expect_no_zip(Box::new(script.as_bytes())), 99).1, None);
}

#[test]
fn the_count_of_members_is_not_trusted() {
    let members = [("a", &b"1"[..]), ("b", b"2"), ("c", b"3")];
    let mut zip = samples::zip(&members, stored());
    let end = zip.len() - 22;
    (zip[end + 8], zip[end + 10]) = (1, 1);
    assert_lists(&zip, &members);
}

#[test]
fn descriptors_may_be_unsigned_or_wide_without_notice() {
    let text = text(900);
    for options in [stored(), deflated()] {
        let zip = piped_zip(&[("a", &text), ("b", b""), ("c", b"x")], options);
        for (is_signed, is_wide) in [(false, false), (false, true), (true, true)] {
            let (mut rewritten, mut rest) = (Vec::new(), &zip[..]);
            while let Some(at) = memchr::memmem::find(rest, b"PK\x07\x08") {
                rewritten.extend(&rest[..at]);
                rewritten.extend(&rest[at + if is_signed { 0 } else { 4 }..at + 8]);
                for size in rest[at + 8..at + 16].chunks(4) {
                    rewritten.extend(size.iter().chain(&[0; 4][..if is_wide { 4 } else { 0 }]));
                }
                rest = &rest[at + 16..];
            }
            rewritten.extend(rest);
            let outcome = list(ZIP, stream(split(&rewritten, 7)));
            assert_eq!(outcome, sound(&[("a", &text), ("b", b""), ("c", b"x")]));
        }
    }
}
