//! `--grid`: lays each straight line of the grid out as a line of text, for the engine to search.
//! Every cell is on one line for each direction, so the time is linear in the grid.

use std::collections::TryReserveError;
use std::io;
use std::ops::Range;

use crate::frame::{Chunk, Layout, LineEnds};
use crate::input::{Chunking, Source};
use crate::locale::Locale;
use crate::matcher::{Match, Matcher};
use crate::output::{RowWriter, Style};
use crate::search::WholeInput;
use crate::sink::{Input, Out, Stats};
use crate::sys::TryGrow;

/// The whole grid is held in memory, with a few bytes more for each cell and each find.
const MAX_BYTES: usize = 64 << 20;
/// Lines go to the engine in batches of about this size, which lets the vector filter work.
const BATCH: usize = 64 << 10;

/// Clockwise from north: the name, and the step in rows and columns.
const DIRECTIONS: [(&str, (isize, isize)); 8] = [
    ("N", (-1, 0)),
    ("NE", (-1, 1)),
    ("E", (0, 1)),
    ("SE", (1, 1)),
    ("S", (1, 0)),
    ("SW", (1, -1)),
    ("W", (0, -1)),
    ("NW", (-1, -1)),
];
/// A find of one cell has no direction, and is reported as read.
const EAST: u8 = 2;

type Cell = (usize, usize);

#[derive(Default)]
struct Grid {
    text: Vec<u8>,
    /// Where each cell starts in `text`, row after row, and then where the last one ends.
    cell_starts: Vec<u32>,
    /// The index of each row's first cell, and then the number of cells.
    row_starts: Vec<u32>,
    /// Whether single spaces stood between the cells.
    spaced: bool,
}

/// Sorts as the output does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Find {
    row: u32,
    column: u32,
    direction: u8,
    cells: u32,
}

/// How `--grid` searches and prints.
pub struct GridSearch {
    /// 4 or 8.
    pub directions: usize,
    pub locale: Locale,
    pub style: Style,
    pub lists_finds: bool,
    pub draws_grid: bool,
}

impl WholeInput for GridSearch {
    /// `whole_lines` with any line allowed to come in pieces.
    fn chunking(&self, whole_lines: Chunking) -> Chunking {
        Chunking { ends: LineEnds::Newline, margin: Some(4), ..whole_lines }
    }

    /// What could be read is searched even if reading then failed. `observe` sees each chunk.
    fn search(
        &self,
        source: &Source,
        input: &Input,
        observe: &mut dyn FnMut(&Chunk),
        matcher: &mut dyn Matcher,
        out: &mut Out,
        stats: &mut Stats,
    ) -> io::Result<()> {
        let (mut stored, mut room) = (Vec::new(), Ok(()));
        let fits = source.size.is_none_or(|size| size <= MAX_BYTES as u64);
        let read = source.for_each_chunk(|chunk| {
            let text = &chunk.bytes[chunk.body.clone()];
            room = stored.try_grow(text.len()).map(|()| stored.extend_from_slice(text));
            observe(chunk);
            fits && stored.len() <= MAX_BYTES && room.is_ok()
        });
        if !fits || stored.len() > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(io::Error::other(format!(
                "the grid is larger than the --grid limit of {limit} MiB; search it in parts"
            )));
        }
        room.map_err(out_of_memory)?;
        let grid = Grid::parse(&Chunk::whole(&stored, source.layout), self.locale);
        let grid = grid.map_err(out_of_memory)?;
        stats.bytes_searched = stored.len() as u64;
        let mut finds = Vec::new();
        let searched = (0..8).step_by(8 / self.directions).try_for_each(|direction| {
            grid.search(direction, matcher, |find| {
                if self.lists_finds {
                    finds.try_grow(1)?;
                    finds.push(find);
                }
                stats.matches += 1;
                Ok(())
            })
        });
        stats.units = stats.matches;
        finds.sort_unstable();
        let writer = RowWriter::new(&self.style, input);
        grid.print(&finds, &writer, self.draws_grid, out).map_err(out_of_memory)?;
        searched.and(read)
    }
}

fn out_of_memory(_: TryReserveError) -> io::Error {
    io::Error::other("not enough memory for the grid")
}

impl Grid {
    fn parse(stored: &Chunk, locale: Locale) -> Result<Self, TryReserveError> {
        let rows = || stored.lines_from(0).map(|line| &stored.bytes[stored.content(line)]);
        let is_spaced = |row: &[u8]| {
            let mut symbols = locale.symbols(row.trim_ascii_end()).enumerate();
            symbols.all(|(index, (symbol, _))| (symbol == u32::from(b' ')) == (index % 2 == 1))
        };
        let spaced =
            rows().all(is_spaced) && rows().any(|row| row.trim_ascii_end().contains(&b' '));
        let mut grid = Self { spaced, ..Self::default() };
        grid.text.try_grow_exact(stored.bytes.len())?;
        grid.cell_starts.try_grow_exact(stored.bytes.len() + 1)?;
        grid.row_starts.try_grow_exact(rows().count() + 1)?;
        for row in rows() {
            grid.row_starts.push(grid.cell_starts.len() as u32);
            let row = if spaced { row.trim_ascii_end() } else { row };
            for (_, cell) in locale.symbols(row).step_by(if spaced { 2 } else { 1 }) {
                grid.cell_starts.push(grid.text.len() as u32);
                grid.text.extend_from_slice(&row[cell]);
            }
        }
        grid.row_starts.push(grid.cell_starts.len() as u32);
        grid.cell_starts.push(grid.text.len() as u32);
        Ok(grid)
    }

    /// The indices of each row's cells.
    fn rows(&self) -> impl Iterator<Item = Range<usize>> {
        self.row_starts.windows(2).map(|pair| pair[0] as usize..pair[1] as usize)
    }

    fn index(&self, (row, column): Cell) -> usize {
        self.row_starts[row] as usize + column
    }

    fn text_of(&self, index: usize) -> &[u8] {
        &self.text[self.cell_starts[index] as usize..self.cell_starts[index + 1] as usize]
    }

    fn neighbour(&self, (row, column): Cell, direction: u8) -> Option<Cell> {
        let (down, right) = DIRECTIONS[usize::from(direction)].1;
        let cell = (row.checked_add_signed(down)?, column.checked_add_signed(right)?);
        let row_end = *self.row_starts.get(cell.0 + 1)?;
        (self.index(cell) < row_end as usize).then_some(cell)
    }

    /// The cells from `start` on, up to the edge or a row that is too short.
    fn ray(&self, start: Cell, direction: u8) -> impl Iterator<Item = Cell> {
        std::iter::successors(Some(start), move |&cell| self.neighbour(cell, direction))
    }

    fn search(
        &self,
        direction: u8,
        matcher: &mut dyn Matcher,
        mut report: impl FnMut(Find) -> Result<(), TryReserveError>,
    ) -> io::Result<()> {
        let layout = Layout::plain(LineEnds::Newline);
        let cells = self
            .rows()
            .enumerate()
            .flat_map(|(row, cells)| (0..cells.len()).map(move |c| (row, c)));
        let mut starts =
            cells.filter(|&cell| self.neighbour(cell, (direction + 4) % 8).is_none()).peekable();
        // The lines, and for each of their bytes the cell that it belongs to.
        let (mut text, mut owners) = (Vec::new(), Vec::new());
        while let Some(start) = starts.next() {
            for cell in self.ray(start, direction) {
                // A cell has at most four bytes, and the line's end takes one more.
                text.try_grow(5).and(owners.try_grow(5)).map_err(out_of_memory)?;
                text.extend_from_slice(self.text_of(self.index(cell)));
                owners.resize(text.len(), (cell.0 as u32, cell.1 as u32));
            }
            text.push(b'\n');
            owners.push((0, 0));
            if text.len() < BATCH && starts.peek().is_some() {
                continue;
            }
            let chunk = Chunk::whole(&text, layout);
            matcher.start_matches(&chunk);
            while let Some(Match { span, .. }) =
                matcher.next_match(&chunk).map_err(|unjudged| io::Error::other(unjudged.cause))?
            {
                if span.is_empty() {
                    continue;
                }
                let ((row, column), last) = (owners[span.start], owners[span.end - 1]);
                let cells = row.abs_diff(last.0).max(column.abs_diff(last.1)) + 1;
                if cells > 1 || direction == EAST {
                    report(Find { row, column, direction, cells }).map_err(out_of_memory)?;
                }
            }
            text.clear();
            owners.clear();
        }
        Ok(())
    }

    fn print(
        &self,
        finds: &[Find],
        writer: &RowWriter,
        draw: bool,
        out: &mut Out,
    ) -> Result<(), TryReserveError> {
        let (mut is_found, drawn) = (Vec::new(), if draw { self.cell_starts.len() } else { 0 });
        is_found.try_grow_exact(drawn)?;
        is_found.resize(drawn, false);
        let mut text = Vec::new();
        for find in finds {
            let start = (find.row as usize, find.column as usize);
            text.clear();
            for index in
                self.ray(start, find.direction).take(find.cells as usize).map(|c| self.index(c))
            {
                text.extend_from_slice(self.text_of(index));
                is_found.get_mut(index).into_iter().for_each(|found| *found = true);
            }
            writer.grid_find(out, start, DIRECTIONS[usize::from(find.direction)].0, &text);
        }
        if draw && !finds.is_empty() {
            out.byte(b'\n');
            for row in self.rows() {
                writer.grid_row(
                    out,
                    row.map(|index| (self.text_of(index), is_found[index])),
                    self.spaced,
                );
            }
        }
        Ok(())
    }
}
