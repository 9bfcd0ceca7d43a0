//! What stands before a row's text, and the lines that hold only an input's name or count.

use super::row::{Row, RowWriter};
use crate::output::Name;
use crate::output::buffer::Out;
use crate::output::hyperlink::{self, Hyperlink};
use crate::output::palette::Style;
use crate::output::text::Text;

impl RowWriter<'_> {
    /// `path:line:column:byte-offset:@match-offset:`, each where asked for. A link spans them all.
    #[inline]
    pub(super) fn fields(&self, out: &mut Out, row: &Row) {
        if !self.text.has_fields {
            return;
        }
        let (Text { format, name, .. }, options) = (self.text, self.options);
        let palette = &format.palette;
        let points_at_start = row.selected && !options.keeps_lines_without_matches;
        let matched = row.matched.or(points_at_start.then_some(0)).map(|at| at as u64);
        let number = Some(row.number).filter(|_| format.line_number);
        let column = matched.map(|_| row.column as u64 + 1);
        let has_name = name.shown && !options.heading;
        let has_link = name.shown
            && (has_name || options.hyperlink.as_ref().is_some_and(Hyperlink::has_line))
            && self.start_link(out, number.unwrap_or(1), column.unwrap_or(1));
        let separator =
            if row.selected { &options.match_separator } else { &options.context_separator };
        let separate = |out: &mut Out, is_after_name: bool| match (
            is_after_name && format.null_after_name,
            &separator[..],
        ) {
            (true, _) => out.byte(0),
            (_, &[only]) => palette.separator.paint(out, |out| out.byte(only)),
            (_, all) => palette.separator.paint(out, |out| out.bytes(all)),
        };
        // Whether a separator is owed, and if so whether it follows the name.
        let mut owed = None;
        if has_name {
            self.name(out);
            owed = Some(true);
        }
        let mut field = |style: &Style, sign: &[u8], value: Option<u64>| {
            let Some(value) = value else { return };
            if let Some(is_after_name) = owed.replace(false) {
                separate(out, is_after_name);
            }
            style.paint(out, |out| {
                sign.iter().for_each(|&byte| out.byte(byte));
                out.number(value, if sign.is_empty() { self.text.number_width } else { 0 });
            });
        };
        field(&palette.line_number, b"", number);
        field(&palette.column, b"", column.filter(|_| format.column));
        field(&palette.offset, b"", Some(row.offset).filter(|_| format.byte_offset));
        field(
            &palette.offset,
            b"@",
            matched.filter(|_| format.match_offset).map(|at| row.text_offset + at),
        );
        if has_link {
            out.bytes(hyperlink::END);
        }
        if let Some(is_after_name) = owed {
            separate(out, is_after_name);
            if format.initial_tab && !row.part.is_empty() {
                out.byte(b'\t');
            }
        }
    }

    /// Returns whether there is a link.
    #[inline]
    fn start_link(&self, out: &mut Out, line: u64, column: u64) -> bool {
        let Some(link) = &self.options.hyperlink else { return false };
        let path = self.link_path.get_or_init(|| Hyperlink::path_of(self.text.name.bytes));
        path.as_ref().inspect(|path| link.start(out, path, line, column)).is_some()
    }

    fn name(&self, out: &mut Out) {
        let Some(separator) = self.options.path_separator else { return self.text.name(out) };
        let bytes = self.text.name.bytes.iter().map(|&it| if it == b'/' { separator } else { it });
        Text { name: Name { bytes: &bytes.collect::<Vec<_>>(), shown: true }, ..self.text }
            .name(out);
    }

    fn linked_name(&self, out: &mut Out) {
        let has_link = self.start_link(out, 1, 1);
        self.name(out);
        if has_link {
            out.bytes(hyperlink::END);
        }
    }

    pub fn name_alone(&self, out: &mut Out) {
        self.linked_name(out);
        out.bytes(if self.text.format.null_after_name { b"\0" } else { self.options.terminator });
    }

    pub fn count(&self, out: &mut Out, count: u64) {
        if self.text.name.shown {
            self.linked_name(out);
            if self.text.format.null_after_name {
                out.byte(0)
            } else {
                self.text.separator(out, b':')
            }
        }
        out.number(count, 0);
        out.bytes(self.options.terminator);
    }

    /// Says that the input has a match, and a NUL at `offset`.
    pub fn binary_notice(&self, out: &mut Out, offset: u64, was_cut_short: bool) {
        if self.text.name.shown {
            self.linked_name(out);
            out.bytes(b": ");
        }
        let what = match was_cut_short {
            true => "WARNING: stopped searching binary file after match",
            false => "binary file matches",
        };
        out.bytes(format!("{what} (found \"\\0\" byte around offset {offset})\n").as_bytes());
    }
}
