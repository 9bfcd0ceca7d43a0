//! The encodings, and the labels that name them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) Scheme);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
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

pub const UTF_16LE: Encoding = Encoding(Scheme::Standard(encoding_rs::UTF_16LE));
pub const UTF_16BE: Encoding = Encoding(Scheme::Standard(encoding_rs::UTF_16BE));
pub const UTF_32LE: Encoding = Encoding(Scheme::Utf32 { big_endian: false });
pub const UTF_32BE: Encoding = Encoding(Scheme::Utf32 { big_endian: true });
