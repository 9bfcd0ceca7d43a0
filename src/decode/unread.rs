//! Recognises well-known compressed and archive formats that are not read, so as to name them.

use std::io::{self, Read};

use crate::decode::peek::Peek;
use crate::decode::text::has_binary;

/// Every format here has its magic number and a binary byte within this many bytes.
const HEAD: usize = 32;

/// Each format's name, and a magic number with its offset.
const MAGICS: &[(&str, usize, &[u8])] = &[
    ("7z", 0, b"7z\xbc\xaf\x27\x1c"),
    ("rar", 0, b"Rar!\x1a\x07"),
    ("lzop", 0, b"\x89LZO\0\r\n\x1a\n"),
    ("snappy", 0, b"\xff\x06\0\0sNaPpY"),
    ("snappy", 0, b"\x82SNAPPY\0"),
    ("s2", 0, b"\xff\x06\0\0S2sTwO"),
    ("rpm", 0, b"\xed\xab\xee\xdb"),
    ("cab", 0, b"MSCF\0\0\0\0"),
    ("InstallShield cab", 0, b"ISc("),
    ("squashfs", 0, b"hsqs"),
    ("squashfs", 0, b"sqsh"),
    ("cramfs", 16, b"Compressed ROMFS"),
    ("xar", 0, b"xar!\0"),
    ("pbzx", 0, b"pbzx\0"),
    ("lzfse", 0, b"bvx1"),
    ("lzfse", 0, b"bvx2"),
    ("lzfse", 0, b"bvxn"),
    ("Apple lz4", 0, b"bv41"),
    ("Mozilla lz4", 0, b"mozLz40\0"),
    ("lha", 2, b"-lh1-"),
    ("lha", 2, b"-lh4-"),
    ("lha", 2, b"-lh5-"),
    ("lha", 2, b"-lh6-"),
    ("lha", 2, b"-lh7-"),
    ("lha", 2, b"-lhd-"),
    ("ace", 7, b"**ACE**"),
    ("zoo", 20, b"\xdc\xa7\xc4\xfd"),
    ("wim", 0, b"MSWIM\0\0\0"),
    ("StuffIt", 0, b"SIT!\0"),
    ("zpaq", 0, b"7kSt\xa0\x31\x83\xd3"),
    ("lrzip", 0, b"LRZI\0"),
    ("rzip", 0, b"RZIP\x02"),
    ("bzip3", 0, b"BZ3v1"),
    ("lizard", 0, b"\x06\x22\x4d\x18"),
    ("MS-DOS compress", 0, b"SZDD\x88\xf0\x27\x33"),
    ("MS-DOS compress", 0, b"KWAJ\x88\xf0\x27\xd1"),
];

/// The format that `head`, the start of an input, is in.
pub fn sniff_unread(head: &[u8]) -> Option<&'static str> {
    let head = Some(&head[..head.len().min(HEAD)]).filter(|head| has_binary(head))?;
    let is_there =
        |at: usize, magic: &[u8]| head.get(at) == magic.first() && head[at..].starts_with(magic);
    // The magic number of arj is short, but its first header has a known size and type.
    let is_arj = matches!(head, [0x60, 0xea, _, 0..=10, 30..=34, _, _, _, _, _, 2, ..]);
    let listed = MAGICS.iter().find(|(_, at, magic)| is_there(*at, magic)).map(|(name, ..)| *name);
    listed.or(is_arj.then_some("arj"))
}

/// Like [`sniff_unread`]. It consumes nothing, and does not wait at the end of a line.
pub fn recognise_unread<R: Read>(input: &mut Peek<R>) -> io::Result<Option<&'static str>> {
    let name = input.peek_until(|head, complete| {
        let may_go_on = |(_, at, magic): &(_, usize, &[u8])| {
            *at == 0 && magic.starts_with(head) || head.starts_with(magic) && !has_binary(head)
        };
        let waits = head.len() < HEAD && !head.ends_with(b"\n") && MAGICS.iter().any(may_go_on);
        (complete || !waits).then(|| sniff_unread(head))
    })?;
    Ok(name.flatten())
}
