//! The ways to write a value: how each is decoded, and what all of them have in common.

use crate::matcher::{Case, Lead, Requirement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Plain,
    /// JSON's escapes, and the `\xHH` with which web servers write unprintable bytes and quotes.
    /// Any other backslash stands for itself.
    Backslashes,
    /// A table's `""`.
    DoubledQuotes,
}

impl Spelling {
    /// The text that `written` stands for. It takes linear time.
    #[inline(always)]
    pub fn decode<'a>(self, written: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        if self == Self::Plain {
            return written;
        }
        buffer.clear();
        self.append(written, buffer);
        buffer
    }

    fn append(self, mut written: &[u8], text: &mut Vec<u8>) {
        let mark = if self == Self::Backslashes { b'\\' } else { b'"' };
        while let Some(at) = memchr::memchr(mark, written) {
            text.extend_from_slice(&written[..at]);
            let len = if self == Self::Backslashes {
                append_escape(&written[at..], text)
            } else {
                text.push(mark);
                Some(1 + usize::from(written.get(at + 1) == Some(&mark)))
            };
            text.extend(len.is_none().then_some(mark));
            written = &written[at + len.unwrap_or(1)..];
        }
        text.extend_from_slice(written);
    }
}

/// Decodes the escape that `written` starts with, and returns its length.
fn append_escape(written: &[u8], text: &mut Vec<u8>) -> Option<usize> {
    let (byte, len) = match *written.get(1)? {
        byte @ (b'"' | b'\\' | b'/') => (byte, 2),
        b'b' => (8, 2),
        b'f' => (12, 2),
        b'n' => (b'\n', 2),
        b'r' => (b'\r', 2),
        b't' => (b'\t', 2),
        b'x' => {
            let byte = hexadecimal(written.get(2..4)?)? as u8;
            (Some(byte).filter(|&byte| !byte.is_ascii() || has_short_escape(byte.into()))?, 4)
        }
        b'u' => {
            let unit = |at: usize| hexadecimal(written.get(at..at + 6)?.strip_prefix(b"\\u")?);
            let units = std::iter::once(unit(0)?).chain(unit(6));
            let letter = char::decode_utf16(units).next()?.unwrap_or(char::REPLACEMENT_CHARACTER);
            text.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
            return Some(6 * letter.len_utf16());
        }
        _ => return None,
    };
    text.push(byte);
    Some(len)
}

fn hexadecimal(digits: &[u8]) -> Option<u16> {
    digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)? as u16))
}

/// Whether `letter` can be written in another way than as itself or with its own `\u` code.
fn has_short_escape(letter: char) -> bool {
    letter.is_ascii_control() || matches!(letter, '"' | '\\' | '/' | char::REPLACEMENT_CHARACTER)
}

/// What a line must contain if one of its values contains `text` once it is decoded: each run of
/// letters of `text`, or else the start of an escape for one of those letters.
pub fn requirement_of(text: &[u8], case: Case) -> Requirement {
    let stretches = text.utf8_chunks().flat_map(|chunk| chunk.valid().split(has_short_escape));
    let mut runs = Vec::new();
    for mut rest in stretches {
        while let Some(first) = rest.chars().next() {
            let len = rest.find(|it: char| it.is_ascii() != first.is_ascii()).unwrap_or(rest.len());
            runs.push(&rest[..len]);
            rest = &rest[len..];
        }
    }
    // Other letters than ASCII's have cases that the filter does not know.
    runs.retain(|run| run.is_ascii() || case == Case::Exact);
    Requirement::all(runs.into_iter().map(|run| {
        let mut strings = escape_starts(run, case);
        strings.push(run.into());
        Requirement::one_of(strings, Lead::ANY, case == Case::AnyAscii)
    }))
}

/// What `decoded` asks of a value, asked of the line that it is written in.
pub fn requirement_when_written(decoded: &Requirement) -> Requirement {
    match decoded {
        Requirement::Nothing => Requirement::Nothing,
        Requirement::OneOf(strings, _, case) => {
            Requirement::any(strings.iter().map(|string| requirement_of(string, *case)))
        }
        Requirement::All(parts) => Requirement::all(parts.iter().map(requirement_when_written)),
        Requirement::Any(parts) => Requirement::any(parts.iter().map(requirement_when_written)),
    }
}

/// Each escape for a letter of `run` starts with one of these. They hold three digits of the code, so
/// that the escapes which writers do use, such as `\u003c`, seldom pass for those of letters.
fn escape_starts(run: &str, case: Case) -> Vec<Vec<u8>> {
    let mut starts = Vec::new();
    for letter in run.chars() {
        let cases = match case {
            Case::Exact => [letter; 2],
            Case::AnyAscii => [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()],
        };
        for letter in cases {
            let digits = format!("{:03x}", letter.encode_utf16(&mut [0; 2])[0] >> 4);
            starts.extend((0..8).map(|capitals: u8| {
                let digits = digits.bytes().enumerate().map(|(nth, digit)| {
                    if capitals >> nth & 1 == 0 { digit } else { digit.to_ascii_uppercase() }
                });
                b"\\u".iter().copied().chain(digits).collect::<Vec<u8>>()
            }));
        }
    }
    starts.extend((!run.is_ascii()).then(|| b"\\x".to_vec()));
    starts.sort_unstable();
    starts.dedup();
    starts
}
