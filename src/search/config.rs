//! The validated settings of a search, and what follows from them.

use std::path::PathBuf;

use crate::frame::LineEnds;
use crate::index::Cache;
use crate::input::{Chunking, Preprocessor, Reading};
use crate::locale::Locale;
use crate::output::{Format, ProgressSetting, Report, Template};
use crate::pattern::Pattern;
use crate::simd::Width;
use crate::walk::{Directories, Selection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryFiles {
    /// Say that the file matches, in place of its lines.
    Summarise,
    Text,
    Skip,
    /// As `Summarise`, but on standard output, and after any match: ripgrep's way.
    Note,
    /// `Note` for an operand. A file that recursion found is left where it shows to be binary.
    NoteNamed,
}

pub struct Config {
    pub operands: Vec<PathBuf>,
    pub selection: Selection,
    pub reading: Reading,
    /// Whether a missing operand is looked for with gzip's suffixes.
    pub tries_gzip_suffixes: bool,
    /// Whether recursion passes over the file that is standard output without a word.
    pub skips_output_file: bool,
    pub preprocessor: Option<Preprocessor>,
    pub format: Format,
    /// `-H` or `-h`.
    pub show_names: Option<bool>,
    pub stdin_label: Vec<u8>,
    pub ends: LineEnds,
    pub locale: Locale,
    pub binary_files: BinaryFiles,
    /// Whether NULs count only in an input's first block and in the lines that are printed.
    pub samples_nuls: bool,
    /// The lines before and after each selected one, if any context option was given.
    pub context: Option<(usize, usize)>,
    /// Whether all other lines are context. `context` then has no end.
    pub passthru: bool,
    pub max_count: u64,
    /// Whether a matching line counts as selected in the context that follows `max_count`.
    pub selects_in_last_context: bool,
    pub stops_on_nonmatch: bool,
    /// Whether an empty match goes unshown inside a CRLF, and at the end of an unterminated text.
    pub omits_empty_past_end: bool,
    /// `-q`: a selected line ends the whole search.
    pub stops_at_match: bool,
    /// Whether a match may cover several lines, and whether `.` then matches a newline.
    pub multiline: bool,
    pub multiline_dotall: bool,
    pub circular: bool,
    pub chunk_size: usize,
    pub max_line_size: usize,
    /// `None` for as many as there are cores.
    pub threads: Option<usize>,
    /// `None` under `--no-simd`.
    pub vectors: Option<Width>,
    pub flush_always: bool,
    pub hide_file_errors: bool,
    pub counts_matches: bool,
    /// Whether to suggest `--encoding` for text that is not UTF-8, since the pattern is not ASCII.
    pub needs_utf8: bool,
    /// `--normalize`.
    pub normalizes: bool,
    pub progress: ProgressSetting,
    /// `--index`.
    pub index: Option<Cache>,
}

/// How much is found out about a chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    LineCount,
    Lines,
    MatchCount,
    Matches,
    /// Where the matches lie in their sequences.
    Sites,
}

/// What scanning and selection go by, worked out once for a configuration and a pattern.
#[derive(Clone, Copy)]
pub(super) struct ScanConfig {
    pub framing: Chunking,
    pub detail: Detail,
    pub vectors: Option<Width>,
    pub invert: bool,
    pub circular: bool,
    /// Whether a match may hold line ends, and whether all its lines must then be one hit.
    pub spans_lines: bool,
    pub keeps_matches_whole: bool,
    /// Selecting this many lines ends an input.
    pub limit: u64,
    pub context: Option<(usize, usize)>,
    pub passthru: bool,
    pub selects_in_last_context: bool,
    pub stops_on_nonmatch: bool,
    pub shows_text: bool,
    /// Whether an input without a selected line is reported too.
    pub reports_absence: bool,
    /// Whether matches are replaced, and whether that takes their groups.
    pub replaces: bool,
    pub needs_groups: bool,
    /// Whether printing a line needs any of its matches.
    pub shows_matches: bool,
    pub shows_empty_matches: bool,
    pub omits_empty_past_end: bool,
    /// Whether a match is printed without regard to the rest of its line.
    pub prints_matches_at_once: bool,
    /// Whether a match ends an input without regard to the rest of its line.
    pub settles_at_first_match: bool,
    pub counts_matches: bool,
    pub counts_per_pattern: bool,
    pub line_numbers: bool,
    /// Whether the starts of matching lines must be found.
    pub line_starts: bool,
    /// Whether the first NUL must be found, whether it hides the text from there on, and whether
    /// it makes the whole input count as having no match.
    pub minds_nuls: bool,
    pub hides_binary: bool,
    pub skips_binary: bool,
    pub samples_nuls: bool,
    pub binary_files: BinaryFiles,
}

impl Config {
    pub fn searches_working_directory(&self) -> bool {
        self.operands.is_empty() && self.selection.directories == Directories::Recurse
    }

    /// Chunking for a reader that wants whole lines and nothing around them.
    pub fn whole_lines(&self) -> Chunking {
        Chunking {
            chunk_size: self.chunk_size,
            ends: self.ends,
            wants_head: false,
            shows_open_unit: false,
            margin: None,
            prints_lines: false,
            units_before: 0,
            sees_whole_blocks: false,
            stops_early: false,
            max_line_size: self.max_line_size,
        }
    }

    pub(super) fn scan_config(&self, pattern: &Pattern) -> ScanConfig {
        let (format, report, invert) = (&self.format, self.format.report, pattern.invert);
        let needs_one_line = report.needs_one_line() && format.totals.is_none();
        let limit = if needs_one_line { self.max_count.min(1) } else { self.max_count };
        let (shows_text, is_json) = (report.shows_text(), report == Report::Json);
        let counts_per_pattern = report == Report::CountPerPattern;
        let counts_matches = self.counts_matches || counts_per_pattern || is_json;
        // An inverted line has no matches, and context is searched again if it is printed.
        let shows_first_of_hit = pattern.spans_lines && shows_text && format.shows_first_match();
        let detail = match () {
            () if format.bed_names.is_some() => Detail::Sites,
            () if !invert && shows_first_of_hit => Detail::Matches,
            () if !invert && format.shows_all_matches() => Detail::Matches,
            () if !invert && counts_matches => Detail::MatchCount,
            () if shows_text || limit != u64::MAX || self.stops_on_nonmatch => Detail::Lines,
            () => Detail::LineCount,
        };
        let has_text = matches!(self.ends, LineEnds::NewlineOrNul | LineEnds::Newline);
        let skips_binary = has_text && self.binary_files == BinaryFiles::Skip;
        let heeds_nuls = shows_text || self.binary_files == BinaryFiles::NoteNamed;
        let minds_nuls =
            skips_binary || has_text && heeds_nuls && self.binary_files != BinaryFiles::Text;
        let needs_whole_lines = format.presentation.is_some() || self.stops_on_nonmatch;
        let prints_matches_at_once =
            report.shows_each_match() && !invert && self.context.is_none() && !needs_whole_lines;
        // Around a match: one character for `-w`, a CRLF for `-x`, and an excerpt's characters.
        let around = if let Report::Excerpts(characters) = report { characters } else { 0 };
        let around = around.saturating_add(2).saturating_mul(4);
        let margin = pattern.matcher.longest_match().map(|len| around.saturating_add(len));
        let framing = Chunking {
            margin: margin.filter(|&margin| margin <= self.max_line_size.max(1 << 28)),
            prints_lines: shows_text && !prints_matches_at_once,
            units_before: self.context.map_or(0, |(before, _)| before),
            sees_whole_blocks: minds_nuls,
            stops_early: limit == 1,
            shows_open_unit: shows_text || limit != u64::MAX,
            ..self.whole_lines()
        };
        // `-o` alone prints nothing that depends on where a line starts.
        let needs_starts = !prints_matches_at_once || report != Report::Matches || format.column;
        // Whether it shows where a match of several lines starts, or that it is one match.
        let shows_extent = limit != u64::MAX
            || shows_text && (counts_matches || format.replacement.is_some())
            || shows_text && (format.column || format.match_offset)
            || report == Report::Matches && format.byte_offset
            || shows_text
                && format
                    .presentation
                    .as_ref()
                    .is_some_and(|it| it.max_columns.is_some() || it.line_per_match);
        ScanConfig {
            framing,
            detail,
            vectors: self.vectors,
            invert,
            circular: self.circular,
            spans_lines: pattern.spans_lines,
            keeps_matches_whole: !invert && !needs_one_line && shows_extent,
            limit,
            context: self.context,
            passthru: self.passthru,
            selects_in_last_context: self.selects_in_last_context && !self.passthru,
            stops_on_nonmatch: self.stops_on_nonmatch,
            shows_text,
            reports_absence: match report {
                Report::LineCount | Report::MatchCount => !format.omits_zero_counts,
                _ => report == Report::FilesWithoutMatch,
            },
            replaces: format.replacement.is_some(),
            needs_groups: format.replacement.as_ref().is_some_and(Template::has_groups),
            shows_matches: shows_text && format.shows_first_match(),
            shows_empty_matches: format.shows_empty_matches,
            omits_empty_past_end: self.omits_empty_past_end,
            prints_matches_at_once,
            settles_at_first_match: !invert && needs_one_line && !minds_nuls,
            counts_matches,
            counts_per_pattern,
            line_numbers: shows_text && format.line_number,
            line_starts: shows_text && (needs_starts || self.circular),
            minds_nuls,
            // JSON can carry any bytes, so it hides nothing unless it is told to.
            hides_binary: skips_binary || shows_text && !is_json,
            skips_binary,
            samples_nuls: self.samples_nuls,
            binary_files: self.binary_files,
        }
    }
}
