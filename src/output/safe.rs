//! Makes control characters visible, so that a file cannot give orders to the terminal.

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
    for chunk in text.utf8_chunks() {
        let mut rest = chunk.valid();
        let is_harmless = |c: char| c == '\t' || c == '\n' && keep == Keep::ColoursAndNewlines;
        while let Some((at, control)) =
            rest.char_indices().find(|&(_, letter)| letter.is_control() && !is_harmless(letter))
        {
            let colour = colour_len(&rest.as_bytes()[at..]).filter(|_| keep != Keep::Nothing);
            write(&rest.as_bytes()[..at + colour.unwrap_or(0)]);
            if colour.is_none() {
                show_control(control as u8, &mut write);
            }
            rest = &rest[at + colour.unwrap_or(control.len_utf8())..];
        }
        write(rest.as_bytes());
        for &byte in chunk.invalid() {
            if byte < 0xA0 { show_control(byte, &mut write) } else { write(&[byte]) }
        }
    }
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
