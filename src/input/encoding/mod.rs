//! Text encodings: their names, their byte-order marks, and decoding them to UTF-8.

mod guess;
#[cfg(test)]
mod tests;
mod transcode;

use std::io::{self, Read};

use super::peek::Peek;

pub use self::guess::looks_like_utf16;
pub use self::transcode::decode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Scheme);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    /// One of the WHATWG Encoding Standard's, which has no UTF-32.
    Standard(&'static encoding_rs::Encoding),
    Utf32 {
        big_endian: bool,
    },
}

impl Encoding {
    /// One label for each encoding in common use.
    #[rustfmt::skip]
    pub const LABELS: &[&str] = &[
        "utf-8", "utf-16", "utf-16le", "utf-16be", "utf-32", "utf-32le", "utf-32be", "latin1",
        "iso-8859-2", "iso-8859-3", "iso-8859-4", "iso-8859-5", "iso-8859-6", "iso-8859-7",
        "iso-8859-8", "iso-8859-10", "iso-8859-13", "iso-8859-14", "iso-8859-15", "iso-8859-16",
        "windows-874", "windows-1250", "windows-1251", "windows-1252", "windows-1253",
        "windows-1254", "windows-1255", "windows-1256", "windows-1257", "windows-1258", "ibm866",
        "koi8-r", "koi8-u", "macintosh", "x-mac-cyrillic", "gbk", "gb18030", "big5", "euc-jp",
        "iso-2022-jp", "shift_jis", "euc-kr",
    ];

    /// Takes the standard's labels, and other usual spellings, in either case.
    pub fn from_label(label: &str) -> Option<Encoding> {
        let standard = |label: &str| {
            encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Scheme::Standard)
        };
        let bare = without_punctuation(label);
        let respelled = match bare.as_str() {
            "utf32" | "utf32le" | "ucs4le" => return Some(UTF_32LE),
            "utf32be" | "ucs4be" | "ucs4" => return Some(UTF_32BE),
            "ucs2le" => "utf-16le",
            "ucs2be" => "utf-16be",
            "utf8sig" => "utf-8",
            "latin9" => "iso-8859-15",
            "cp874" => "windows-874",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "macroman" => "macintosh",
            bare => {
                let listed = Self::LABELS.iter().find(|label| without_punctuation(label) == bare);
                listed.copied().unwrap_or(bare)
            }
        };
        standard(label).or_else(|| standard(respelled)).map(Encoding)
    }

    pub fn is_utf8(self) -> bool {
        self.0 == Scheme::Standard(encoding_rs::UTF_8)
    }
}

fn without_punctuation(label: &str) -> String {
    label.replace(['-', '_', ' '], "").to_ascii_lowercase()
}

const UTF_16LE: Encoding = Encoding(Scheme::Standard(encoding_rs::UTF_16LE));
const UTF_16BE: Encoding = Encoding(Scheme::Standard(encoding_rs::UTF_16BE));
const UTF_32LE: Encoding = Encoding(Scheme::Utf32 { big_endian: false });
const UTF_32BE: Encoding = Encoding(Scheme::Utf32 { big_endian: true });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    None,
    Utf8,
    Wide(Encoding),
    NeedMore,
}

/// Finds the byte-order mark at the start of an input; `complete` says that `head` is all of it.
pub fn sniff_mark(head: &[u8], complete: bool) -> Mark {
    match head {
        [0xef, 0xbb, 0xbf, ..] => Mark::Utf8,
        [0xff, 0xfe, 0, 0, ..] => Mark::Wide(UTF_32LE),
        [0, 0, 0xfe, 0xff, ..] => Mark::Wide(UTF_32BE),
        [0xfe, 0xff, ..] => Mark::Wide(UTF_16BE),
        []
        | [0xef | 0xfe | 0xff | 0]
        | [0xef, 0xbb]
        | [0xff, 0xfe]
        | [0xff, 0xfe, 0]
        | [0, 0]
        | [0, 0, 0xfe]
            if !complete =>
        {
            Mark::NeedMore
        }
        [0xff, 0xfe, ..] => Mark::Wide(UTF_16LE),
        _ => Mark::None,
    }
}

/// Like [`sniff_mark`], reading only while what has come can still be a mark. Consumes nothing,
/// and never returns `NeedMore`.
pub fn read_mark<R: Read>(input: &mut Peek<R>) -> io::Result<Mark> {
    let mark = input.peek_until(|head, complete| {
        Some(sniff_mark(head, complete)).filter(|&mark| mark != Mark::NeedMore)
    })?;
    Ok(mark.unwrap_or(Mark::None))
}
