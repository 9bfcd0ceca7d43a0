//! Finds the cells that were asked for in a row, and tells rows from the lines that are none.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::cells::{CellEnds, Cells};
use super::declared::{FIELDS_DIRECTIVE, declared_names};
use super::header::{Header, TableKind};
use crate::field::format::{InputFormat, LineFormats};
use crate::field::line::{Key, Line, Value};
use crate::field::name::listed;
use crate::matcher::{Lead, Requirement};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone)]
pub struct Columns {
    header: Arc<Header>,
    /// The header as it is written.
    header_text: Arc<[u8]>,
    /// Each column that was asked for and its field, from left to right.
    wanted: Vec<(usize, usize)>,
    cell_ends: CellEnds,
    /// Finds the keys that are no columns.
    pairs: Option<LineFormats>,
}

impl Columns {
    /// `head` is the start of the input.
    pub fn new(header: Header, head: &[u8], keys: &[Key]) -> Result<Self> {
        let (mut wanted, mut pair_keys) = (Vec::new(), Vec::new());
        for key in keys {
            match header.column(&key.name) {
                Some(column) => wanted.push((column, key.field)),
                None if header.pair_keys.iter().any(|it| **it == *key.name) => {
                    pair_keys.push(key.clone());
                }
                None => bail!(
                    "no column is named {}; the columns are {}",
                    listed([&key.name]),
                    listed(header.names.iter().filter(|name| !name.is_empty()))
                ),
            }
        }
        wanted.sort_unstable();
        let pairs =
            (!pair_keys.is_empty()).then(|| LineFormats::new(pair_keys, InputFormat::Pairs));
        Ok(Self {
            header_text: head[header.span.clone()].into(),
            header: header.into(),
            cell_ends: CellEnds::for_columns(wanted.last().map_or(0, |&(column, _)| column + 1)),
            wanted,
            pairs,
        })
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// `of_rows`, or else what marks a line that changes the columns, which must not be missed.
    pub fn or_change_of_columns(of_rows: Requirement) -> Requirement {
        let directive = Requirement::one_of(vec![FIELDS_DIRECTIVE.into()], Lead::ANY, true);
        Requirement::any([of_rows, directive])
    }

    pub fn may_change(&self) -> bool {
        self.header.kind == TableKind::Declared
    }

    /// Adds the values in `row`, which starts at `offset` in the input. Returns whether it is a row.
    #[inline]
    pub fn find(&mut self, row: &Line, offset: u64, values: &mut Vec<Value>) -> Result<bool> {
        if offset < self.header.span.end as u64 || !self.is_row(row)? {
            return Ok(false);
        }
        let syntax = self.header.syntax;
        if self.cell_ends.find(row, syntax) {
            for &(column, field) in &self.wanted {
                if let Some(text) = self.cell_ends.cell(row, syntax, column) {
                    values.push(Value::new(field, text));
                }
            }
        } else {
            self.find_cell_by_cell(row, values)?;
        }
        if let Some(pairs) = &mut self.pairs {
            let mut cells = std::mem::take(values);
            pairs.find(row, values)?;
            values.append(&mut cells);
        }
        Ok(true)
    }

    /// The first cell of `row`, if that is how a spreadsheet labels its line of totals.
    #[inline]
    pub fn label_of_totals<'a>(&self, row: &Line<'a>) -> Option<&'a [u8]> {
        const LABELS: [&str; 5] = ["total", "totals", "subtotal", "grand total", "sum"];
        let first = row.text().iter().find(|&&byte| byte != b'"')?;
        matches!(first.to_ascii_lowercase(), b't' | b's' | b'g').then_some(())?;
        let cell = &row.bytes[Cells::new(row, self.header.syntax).next()?.span];
        let word = cell.strip_suffix(b":").unwrap_or(cell);
        LABELS.iter().any(|label| label.as_bytes().eq_ignore_ascii_case(word)).then_some(cell)
    }

    #[inline(never)]
    fn find_cell_by_cell(&self, row: &Line, values: &mut Vec<Value>) -> Result<()> {
        let mut cells = Cells::new(row, self.header.syntax);
        let mut wanted = &self.wanted[..];
        let mut column = 0;
        while !wanted.is_empty()
            && let Some(text) = cells.next()
        {
            while let [(next, field), rest @ ..] = wanted
                && *next == column
            {
                values.push(Value::new(*field, text.clone()));
                wanted = rest;
            }
            column += 1;
        }
        if row.find(row.start, [b'\n']) < row.end {
            cells.by_ref().for_each(drop);
            ensure!(
                !cells.has_stray_quote,
                "a cell's opening quote is not closed at the cell's end, so its row takes in the \
                 lines after it"
            );
        }
        Ok(())
    }

    #[inline]
    fn is_row(&self, row: &Line) -> Result<bool> {
        let (text, syntax) = (row.text(), self.header.syntax);
        let is_filler =
            |&byte: &u8| matches!(byte, b' ' | b'"' | b'\r') || byte == syntax.separator;
        match text.first() {
            Some(b'#') => self.is_row_despite_hash(row),
            // The last is what DOS put at the end of a file.
            None | Some(0x1A) => Ok(text.len() > 1),
            Some(first) if is_filler(first) && text.iter().all(is_filler) => {
                Ok(Cells::new(row, syntax).any(|cell| !cell.span.is_empty()))
            }
            // Files that were joined repeat their header.
            Some(_) => Ok(*text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text) != *self.header_text),
        }
    }

    /// A row of CSV may start with `#`, as a colour or an order number does.
    fn is_row_despite_hash(&self, row: &Line) -> Result<bool> {
        let (text, header) = (row.text(), &self.header);
        if header.kind == TableKind::Delimited {
            let is_full = Cells::new(row, header.syntax).count() == header.names.len();
            return Ok(is_full && !text.starts_with(b"# ") && *text != *self.header_text);
        }
        if let Some((names, _)) = declared_names(text)
            && !header.span.is_empty()
        {
            let stays =
                |&(column, _): &(usize, usize)| names.get(column) == header.names.get(column);
            ensure!(
                self.wanted.iter().all(stays),
                "the columns change here, so the rows after this line are misread; split the file"
            );
        }
        Ok(false)
    }
}
