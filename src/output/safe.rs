//! Makes control characters visible, so that a file cannot give orders to the terminal.

use crate::locale::{Locale, STRAY_BYTE};

/// What a terminal may act on, besides tabs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    Colours,
    /// For text, which under `-z` may hold newlines.
    ColoursAndNewlines,
}

/// Writes `text` with C0 controls as `^[` and C1 controls, encoded or stray, as `\x9b`.
pub fn show(text: &[u8], keep: Keep, mut write: impl FnMut(&[u8])) {
    let is_harmless = |&byte: &u8| {
        matches!(byte, b' '..0x7F | b'\t') || byte == b'\n' && keep == Keep::ColoursAndNewlines
    };
    let (mut written, mut at) = (0, 0);
    while let Some(distance) = text[at..].iter().position(|byte| !is_harmless(byte)) {
        let start = at + distance;
        let (symbol, len) = Locale::Utf8.first_symbol(&text[start..]);
        let colour = colour_len(&text[start..]).filter(|_| keep != Keep::Nothing);
        at = start + colour.unwrap_or(len);
        if let (None, code @ ..0xA0) = (colour, symbol % STRAY_BYTE) {
            write(&text[written..start]);
            show_control(code as u8, &mut write);
            written = at;
        }
    }
    write(&text[written..]);
}

fn show_control(code: u8, write: &mut impl FnMut(&[u8])) {
    if code.is_ascii() {
        write(&[b'^', code ^ 0x40]);
    } else {
        write(format!("\\x{code:02x}").as_bytes());
    }
}

/// The length of the colour sequence that `text` starts with. Grep's colours end in `ESC [ K`,
/// which only fills the rest of the line with the background.
fn colour_len(text: &[u8]) -> Option<usize> {
    let parameters = text.strip_prefix(b"\x1b[")?;
    let count = parameters.iter().take_while(|byte| matches!(byte, b'0'..=b';')).count();
    let after = parameters[count..].strip_prefix(b"m")?;
    Some(text.len() - after.strip_prefix(b"\x1b[K").unwrap_or(after).len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &[u8], keep: Keep) -> Vec<u8> {
        let mut bytes = Vec::new();
        show(text, keep, |more| bytes.extend(more));
        bytes
    }

    #[test]
    fn controls_become_visible() {
        let cases: [(&[u8], &[u8]); 6] = [
            (b"\x1b]0;title\x07", b"^[]0;title^G"),
            (b"\x1b[2J\x1b[K", b"^[[2J^[[K"),
            (b"a\rb\x08\x7f\0", b"a^Mb^H^?^@"),
            ("\u{9b}2J".as_bytes(), b"\\x9b2J"),
            (b"\x9b2J\xe9", b"\\x9b2J\xe9"),
            (b"\x1b[>4;2m", b"^[[>4;2m"),
        ];
        for (text, expected) in cases {
            assert_eq!(shown(text, Keep::ColoursAndNewlines), expected);
        }
    }

    #[test]
    fn colours_tabs_and_letters_pass() {
        let text = "\x1b[01;31m\x1b[Kś\x1b[m\t\x1b[38:5:1m€\n".as_bytes();
        assert_eq!(shown(text, Keep::ColoursAndNewlines), text);
        assert_eq!(shown(b"\x1b[1m\n", Keep::Colours), b"\x1b[1m^J");
        assert_eq!(shown(b"\x1b[1m", Keep::Nothing), b"^[[1m");
    }
}
