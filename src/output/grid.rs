//! What `--grid` prints: a line for each find, and a picture of the grid.

use super::row::RowWriter;
use crate::sink::Out;

impl RowWriter<'_> {
    /// `ROW:COLUMN:DIRECTION:text`.
    pub fn grid_find(&self, out: &mut Out, cell: (usize, usize), direction: &str, text: &[u8]) {
        let palette = &self.style.palette;
        self.name_field(out);
        for index in [cell.0, cell.1] {
            palette.line_number.paint(out, |out| out.number(index as u64 + 1, 0));
            self.separator(out, b":");
        }
        palette.offset.paint(out, |out| out.bytes(direction.as_bytes()));
        self.separator(out, b":");
        palette.selected_match.paint(out, |out| self.style.write_text(out, text));
        out.byte(b'\n');
        out.may_pause();
    }

    /// One row of the picture, from each cell's text and whether a find covers it.
    pub fn grid_row<'c>(
        &self,
        out: &mut Out,
        cells: impl Iterator<Item = (&'c [u8], bool)>,
        spaced: bool,
    ) {
        let style = self.style;
        for (column, (cell, is_found)) in cells.enumerate() {
            out.bytes(if spaced && column > 0 { b" " } else { b"" });
            match is_found {
                true => style.palette.selected_match.paint(out, |out| style.write_text(out, cell)),
                false => style.write_text(out, cell),
            }
        }
        out.byte(b'\n');
        out.may_pause();
    }
}
