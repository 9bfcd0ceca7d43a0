//! The bodies that show one match otherwise than as it stands in its line.

use std::ops::Range;

use super::writer::RowWriter;
use crate::locale::Locale;
use crate::sink::{Out, Role, Unit};

const ELLIPSIS: &[u8] = "…".as_bytes();

impl RowWriter<'_> {
    /// The match with `around` characters on either side. Characters are those of UTF-8 in any
    /// locale, so that none is ever split.
    pub fn excerpt(&self, out: &mut Out, unit: &Unit, span: Range<usize>, around: usize) {
        let (bytes, content) = (unit.chunk.bytes, unit.chunk.content(unit.range.clone()));
        let mut start = span.start;
        for _ in 0..around {
            let Some(before @ [_, ..]) = bytes.get(content.start..start) else { break };
            start -= Locale::Utf8.last_symbol(before).1;
        }
        let after = Locale::Utf8.symbols(bytes.get(span.end..content.end).unwrap_or_default());
        let end = span.end + after.take(around).last().map_or(0, |(_, range)| range.end);

        let write = |out: &mut Out, range| self.style.write_text(out, &bytes[range]);
        out.bytes(if start > content.start { ELLIPSIS } else { b"" });
        write(out, start..span.start);
        self.style.palette.selected_match.paint(out, |out| write(out, span.clone()));
        write(out, span.end..end);
        out.bytes(if end < content.end { ELLIPSIS } else { b"" });
    }

    /// The match as hexadecimal digits.
    pub fn hex(&self, out: &mut Out, bytes: &[u8]) {
        self.style.palette.selected_match.paint(out, |out| {
            for digit in bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]) {
                out.byte(b"0123456789abcdef"[usize::from(digit)]);
            }
        });
    }

    /// A match in a ring, which may run past the line's end and on into its `head`.
    pub fn ring_match(&self, out: &mut Out, role: Role, unit: &Unit, span: Range<usize>) {
        let end = span.end.min(unit.chunk.content(unit.range.clone()).end);
        let head = unit.wrapped.unwrap_or_default();
        self.style.palette.of_row(role).1.paint(out, |out| {
            self.style.write_text(out, &unit.chunk.bytes[span.start..end]);
            self.style.write_text(out, &head[..span.end - end]);
        });
    }
}
