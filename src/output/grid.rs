//! What `--grid` prints: a line for each find, and a picture of the grid.

use super::buffer::Out;
use super::printer::Printer;

impl Printer<'_> {
    /// `ROW:COLUMN:DIRECTION:text`.
    pub fn grid_find(
        &self,
        out: &mut Out,
        row: usize,
        column: usize,
        direction: &str,
        text: &[u8],
    ) {
        let (format, palette) = (self.text.format, &self.text.format.palette);
        self.text.name_field(out, b':');
        for index in [row, column] {
            self.text.number_field(out, &palette.line_number, index as u64 + 1, b':');
        }
        palette.offset.paint(out, |out| out.bytes(direction.as_bytes()));
        self.text.separator(out, b':');
        palette.selected_match.paint(out, |out| format.write_text(out, text));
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
        let format = self.text.format;
        for (column, (cell, is_found)) in cells.enumerate() {
            out.bytes(if spaced && column > 0 { b" " } else { b"" });
            match is_found {
                true => {
                    format.palette.selected_match.paint(out, |out| format.write_text(out, cell))
                }
                false => format.write_text(out, cell),
            }
        }
        out.byte(b'\n');
        out.may_pause();
    }
}
