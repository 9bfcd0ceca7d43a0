//! The validated settings of a search, and what follows from them.

use std::path::PathBuf;

use crate::input::walk::Selection;
use crate::input::{Framing, Reading};
use crate::lines::LineEnds;
use crate::locale::Locale;
use crate::output::{Format, ProgressSetting, Report};
use crate::pattern::{Detail, Pattern, ScanRequest};
use crate::simd::Width;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryFiles {
    /// Say that the file matches, in place of its lines.
    Summarise,
    Text,
    Skip,
}

pub struct Config {
    pub operands: Vec<PathBuf>,
    pub selection: Selection,
    pub reading: Reading,
    pub format: Format,
    /// `-H` or `-h`.
    pub show_names: Option<bool>,
    pub stdin_label: Vec<u8>,
    pub ends: LineEnds,
    pub locale: Locale,
    pub binary_files: BinaryFiles,
    /// The lines before and after each selected one, if any context option was given.
    pub context: Option<(usize, usize)>,
    pub max_count: u64,
    pub circular: bool,
    /// The number of directions, with `--grid`.
    pub grid: Option<usize>,
    pub draws_grid: bool,
    pub chunk_size: usize,
    pub max_line_size: usize,
    /// `None` for as many as there are cores.
    pub threads: Option<usize>,
    pub width: Width,
    pub flush_always: bool,
    pub hide_file_errors: bool,
    pub counts_matches: bool,
    /// Whether to suggest `--encoding` for text that is not UTF-8, since the pattern is not ASCII.
    pub needs_utf8: bool,
    pub progress: ProgressSetting,
}

/// What the search of each input takes, worked out once for a config and a pattern.
#[derive(Clone, Copy)]
pub struct ScanConfig {
    pub framing: Framing,
    pub wants: ScanRequest,
    pub invert: bool,
    /// Selecting this many lines ends an input.
    pub limit: u64,
    pub line_numbers: bool,
    /// Whether matching lines are printed, so that their starts must be found.
    pub line_starts: bool,
    /// Whether each chunk's line ends must be counted or its NULs noticed.
    pub census: bool,
    /// Whether a NUL changes what is selected or printed.
    pub minds_nuls: bool,
}

impl Config {
    /// Framing for a reader that wants whole lines and nothing around them.
    pub fn whole_lines(&self) -> Framing {
        Framing {
            chunk_size: self.chunk_size,
            ends: self.ends,
            margin: None,
            prints_lines: false,
            lines_before: 0,
            sees_whole_blocks: false,
            stops_early: false,
            max_line_size: self.max_line_size,
        }
    }

    pub(super) fn needs(&self, pattern: &Pattern) -> ScanConfig {
        let (report, invert) = (self.format.report, pattern.invert);
        let limit = if report.needs_one_line() { self.max_count.min(1) } else { self.max_count };
        let detail = match self.format.needs_spans() {
            // An inverted line has no matches, and context is searched again if it is printed.
            _ if invert => Detail::Nothing,
            true => Detail::Spans,
            false if self.counts_matches => Detail::Count,
            false => Detail::Nothing,
        };
        let lines = if invert { usize::MAX } else { limit.try_into().unwrap_or(usize::MAX) };
        let minds_nuls = self.ends == LineEnds::NewlineOrNul
            && (self.binary_files == BinaryFiles::Skip || report.shows_text());
        let line_numbers = report.shows_text() && self.format.line_number;
        // Around a match: one character for `-w`, a CRLF for `-x`, and an excerpt's characters.
        let around = if let Report::Excerpts(characters) = report { characters } else { 0 };
        let around = around.saturating_add(2).saturating_mul(4);
        let margin = pattern.matcher.longest_match().map(|len| around.saturating_add(len));
        let framing = Framing {
            margin: margin.filter(|&margin| margin <= self.max_line_size.max(1 << 28)),
            prints_lines: report.shows_text() && !self.prints_matches_at_once(invert),
            lines_before: self.context.map_or(0, |(before, _)| before),
            sees_whole_blocks: minds_nuls,
            stops_early: limit == 1,
            ..self.whole_lines()
        };
        let census = minds_nuls || line_numbers || invert;
        ScanConfig {
            framing,
            wants: ScanRequest { detail, lines },
            invert,
            limit,
            line_numbers,
            line_starts: report.shows_text() && !invert,
            census,
            minds_nuls,
        }
    }

    /// Whether a match is printed without regard to the rest of its line.
    pub(super) fn prints_matches_at_once(&self, invert: bool) -> bool {
        self.format.report.shows_each_match() && !invert && self.context.is_none()
    }
}
