//! What stands before a row's text, and the lines that hold only an input's name or count.

use super::writer::{Row, RowWriter};
use crate::output::hyperlink::{self, Hyperlink};
use crate::output::palette::Colour;
use crate::output::safe::{self, Keep};
use crate::output::style::{Matchless, Style};
use crate::sink::{Out, Role};

impl RowWriter<'_> {
    /// `path:line:column:byte-offset:@match-offset:`, each where asked for. A link spans them all.
    #[inline]
    pub fn prefix(&self, out: &mut Out, row: &Row) {
        if self.has_prefix {
            self.fields(out, row);
        }
    }

    fn fields(&self, out: &mut Out, row: &Row) {
        let Style { prefix, names, palette, separators, hyperlink, matchless, .. } = self.style;
        let is_selected = row.role == Role::Selected;
        let points_at_start = is_selected && *matchless == Matchless::Omitted;
        let matched = row.matched.or(points_at_start.then_some(0));
        let number = Some(row.line_number).filter(|_| prefix.line_number);
        let column = matched.map(|_| row.column + 1);
        let has_name = self.shows_name && !names.as_heading;
        let has_link = self.shows_name
            && (has_name || hyperlink.as_ref().is_some_and(Hyperlink::has_line))
            && self.start_link(out, number.unwrap_or(1), column.unwrap_or(1));

        let separator = if is_selected { &separators.selected } else { &separators.context };
        let separate = |out: &mut Out, follows_name: bool| match follows_name && names.end_in_nul {
            true => out.byte(0),
            false => self.separator(out, separator),
        };
        // Whether a separator is owed, and if so whether it follows the name.
        let mut owed = has_name.then(|| {
            self.write_name(out);
            true
        });
        let mut field = |colour: &Colour, sign: Option<u8>, value: Option<u64>| {
            let Some(value) = value else { return };
            if let Some(follows_name) = owed.replace(false) {
                separate(out, follows_name);
            }
            colour.paint(out, |out| {
                sign.into_iter().for_each(|sign| out.byte(sign));
                out.number(value, if sign.is_none() { self.number_width } else { 0 });
            });
        };
        field(&palette.line_number, None, number);
        field(&palette.column, None, column.filter(|_| prefix.column));
        field(&palette.offset, None, Some(row.offset).filter(|_| prefix.byte_offset));
        let match_offset = matched.filter(|_| prefix.match_offset);
        field(&palette.offset, Some(b'@'), match_offset.map(|at| row.text_offset + at as u64));
        if has_link {
            out.bytes(hyperlink::END);
        }
        if let Some(follows_name) = owed {
            separate(out, follows_name);
            if prefix.aligns && !row.shown.is_empty() {
                out.byte(b'\t');
            }
        }
    }

    /// What starts each selected row, if the rest of the prefix is only `number:` for the line and
    /// the offset. Rows can then be written without looking at the style.
    pub fn plain_prefix(&self) -> Option<Vec<u8>> {
        let Style { prefix, names, palette, separators, hyperlink, .. } = self.style;
        let is_plain = !prefix.locates_match()
            && !prefix.aligns
            && hyperlink.is_none()
            && !palette.colours_prefix()
            && separators.selected == b":";
        is_plain.then(|| match self.shows_name && !names.as_heading {
            true => [self.printed_name(), if names.end_in_nul { b"\0" } else { b":" }].concat(),
            false => Vec::new(),
        })
    }

    #[inline]
    pub fn separator(&self, out: &mut Out, separator: &[u8]) {
        self.style.palette.separator.paint(out, |out| match *separator {
            [only] => out.byte(only),
            _ => out.bytes(separator),
        });
    }

    /// Returns whether there is a link.
    #[inline]
    fn start_link(&self, out: &mut Out, line: u64, column: u64) -> bool {
        let Some(link) = &self.style.hyperlink else { return false };
        let path = self.link_path.get_or_init(|| Hyperlink::path_of(self.name));
        path.as_ref().inspect(|path| link.start(out, path, line, column)).is_some()
    }

    fn printed_name(&self) -> &[u8] {
        let Style { names, is_terminal, .. } = *self.style;
        if !is_terminal && names.path_separator.is_none() {
            return self.name;
        }
        self.printed_name.get_or_init(|| {
            let separated = |&byte| names.path_separator.filter(|_| byte == b'/').unwrap_or(byte);
            let name: Vec<u8> = self.name.iter().map(separated).collect();
            let mut printed = Vec::new();
            match is_terminal {
                true => safe::show(&name, Keep::Colours, |bytes| printed.extend(bytes)),
                false => printed = name,
            }
            printed
        })
    }

    fn write_name(&self, out: &mut Out) {
        self.style.palette.name.paint(out, |out| out.bytes(self.printed_name()));
    }

    pub fn linked_name(&self, out: &mut Out) {
        let has_link = self.start_link(out, 1, 1);
        self.write_name(out);
        if has_link {
            out.bytes(hyperlink::END);
        }
    }

    /// The name and a colon, if the name is shown.
    pub fn name_field(&self, out: &mut Out) {
        if self.shows_name {
            self.linked_name(out);
            if self.style.names.end_in_nul { out.byte(0) } else { self.separator(out, b":") }
        }
    }

    /// The name on a line of its own, which ends in `terminator` unless names end in a NUL.
    pub fn name_line(&self, out: &mut Out, terminator: &[u8]) {
        self.linked_name(out);
        out.bytes(if self.style.names.end_in_nul { b"\0" } else { terminator });
    }
}
