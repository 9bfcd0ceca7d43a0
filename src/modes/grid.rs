//! `--grid`: lays each straight line of the grid out as a line of text, for the engine to search.
//! Every cell is on one line for each direction, so the time is linear in the grid.

use std::io;
use std::ops::Range;

use crate::input::{Framing, Source};
use crate::lines::{Chunk, Layout, LineEnds};
use crate::locale::Locale;
use crate::output::{Out, Printer, Report, Stats};
use crate::pattern::{Detail, Findings, Matcher, ScanRequest};
use crate::search::batch::BatchOutput;
use crate::search::config::Config;
use crate::search::hint::Evidence;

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

pub fn framing(config: &Config) -> Framing {
    Framing { ends: LineEnds::Newline, margin: Some(4), ..config.whole_lines() }
}

pub fn search(
    directions: usize,
    source: &Source,
    matcher: &mut dyn Matcher,
    mut printer: Printer,
    name: &[u8],
    outlet: &mut BatchOutput,
    evidence: Option<&mut Evidence>,
) {
    let config = outlet.place.run.config;
    let too_large = || {
        let limit = MAX_BYTES >> 20;
        io::Error::other(format!(
            "the grid is larger than the --grid limit of {limit} MiB; search it in parts"
        ))
    };
    let (mut stored, mut evidence) = (Vec::new(), evidence);
    let fits = source.size.is_none_or(|size| size <= MAX_BYTES as u64);
    let read = source.for_each_chunk(|chunk| {
        stored.extend_from_slice(&chunk.bytes[chunk.body.clone()]);
        evidence.iter_mut().for_each(|evidence| _ = evidence.observe(chunk));
        fits && stored.len() <= MAX_BYTES
    });
    if !fits || stored.len() > MAX_BYTES {
        return outlet.fail(name, &too_large());
    }
    let grid = Grid::parse(&Chunk::whole(&stored, source.layout), config.locale);
    let mut stats = Stats { bytes_searched: stored.len() as u64, ..Stats::default() };
    let mut finds = Vec::new();
    for direction in (0..8).step_by(8 / directions) {
        let searched = grid.search(direction, matcher, |find| {
            stats.matches += 1;
            finds.extend((config.format.report == Report::Lines).then_some(find));
        });
        searched.unwrap_or_else(|error| outlet.fail(name, &io::Error::other(error)));
    }
    stats.lines = stats.matches;
    finds.sort_unstable();
    outlet.print(|out| {
        grid.print(&finds, &printer, config.draws_grid, out);
        printer.finish(out, &mut stats, None);
    });
    outlet.results.stats += stats;
    read.unwrap_or_else(|error| outlet.fail(name, &error));
}

impl Grid {
    fn parse(stored: &Chunk, locale: Locale) -> Self {
        let rows = || stored.lines_from(0).map(|line| &stored.bytes[stored.content(line)]);
        let is_spaced = |row: &[u8]| {
            let mut symbols = locale.symbols(row.trim_ascii_end()).enumerate();
            symbols.all(|(index, (symbol, _))| (symbol == u32::from(b' ')) == (index % 2 == 1))
        };
        let spaced =
            rows().all(is_spaced) && rows().any(|row| row.trim_ascii_end().contains(&b' '));
        let mut grid = Self { spaced, ..Self::default() };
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
        grid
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
        mut report: impl FnMut(Find),
    ) -> anyhow::Result<()> {
        let layout = Layout { ends: LineEnds::Newline, crlf: false, mark_end: 0 };
        let cells = self
            .rows()
            .enumerate()
            .flat_map(|(row, cells)| (0..cells.len()).map(move |c| (row, c)));
        let mut starts =
            cells.filter(|&cell| self.neighbour(cell, (direction + 4) % 8).is_none()).peekable();
        // The lines, and for each of their bytes the cell that it belongs to.
        let (mut text, mut owners, mut found) = (Vec::new(), Vec::new(), Findings::default());
        while let Some(start) = starts.next() {
            for cell in self.ray(start, direction) {
                text.extend_from_slice(self.text_of(self.index(cell)));
                owners.resize(text.len(), (cell.0 as u32, cell.1 as u32));
            }
            text.push(b'\n');
            owners.push((0, 0));
            if text.len() < BATCH && starts.peek().is_some() {
                continue;
            }
            matcher.scan(
                &Chunk::whole(&text, layout),
                ScanRequest::all(Detail::Spans),
                &mut found,
            )?;
            for span in &found.spans {
                let ((row, column), last) = (owners[span.start], owners[span.end - 1]);
                let cells = row.abs_diff(last.0).max(column.abs_diff(last.1)) + 1;
                if cells > 1 || direction == EAST {
                    report(Find { row, column, direction, cells });
                }
            }
            text.clear();
            owners.clear();
            found.clear();
        }
        Ok(())
    }

    fn print(&self, finds: &[Find], printer: &Printer, draw: bool, out: &mut Out) {
        let mut is_found = vec![false; if draw { self.cell_starts.len() } else { 0 }];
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
            printer.grid_find(
                out,
                start.0,
                start.1,
                DIRECTIONS[usize::from(find.direction)].0,
                &text,
            );
        }
        if draw && !finds.is_empty() {
            out.byte(b'\n');
            for row in self.rows() {
                printer.grid_row(
                    out,
                    row.map(|index| (self.text_of(index), is_found[index])),
                    self.spaced,
                );
            }
        }
    }
}
