//! The one description of a search. A dialect or the library's builder makes it, and nothing
//! changes it afterwards.

use std::io;
use std::path::PathBuf;

use super::hint::Hints;
use crate::frame::{Chunk, LineEnds};
use crate::index::Cache;
use crate::input::{Chunking, Preprocessor, Reading, Source};
use crate::matcher::Matcher;
use crate::pattern::Pattern;
use crate::select::{NulSearch, Plan, Polarity, SelectRules, Wanted};
use crate::simd::Width;
use crate::sink::{Input, Needs, Out, Stats};
use crate::sys::FileId;
use crate::walk::{Directories, Selection};

pub struct Description {
    pub inputs: Inputs,
    pub reading: Reading,
    pub pattern: Pattern,
    pub rules: SelectRules,
    pub tuning: Tuning,
    pub delivery: Delivery,
    pub index: Option<Cache>,
    /// `None` if nothing but errors is to be said about the inputs.
    pub hints: Option<Hints>,
    /// A search that takes the place of the usual one, which goes by units.
    pub whole_input: Option<Box<dyn WholeInput>>,
}

/// Which inputs are searched.
#[derive(Default)]
pub struct Inputs {
    pub operands: Vec<PathBuf>,
    pub selection: Selection,
    /// What standard input is called.
    pub stdin_name: Vec<u8>,
    pub missing: MissingOperand,
    /// The file that the output goes to, if it goes to one.
    pub own_output: Option<(FileId, OwnOutput)>,
    pub preprocessor: Option<Preprocessor>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MissingOperand {
    #[default]
    Fails,
    /// It is looked for with each of gzip's suffixes first.
    TriesGzipSuffixes,
}

/// What becomes of the output file if recursion comes across it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnOutput {
    /// It is an error wherever searching it might never end, as it is if the file is named.
    Refused,
    Skipped,
}

/// What bears only on speed and memory.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub chunk_size: usize,
    pub max_line_size: usize,
    /// `None` for as many as there are cores.
    pub threads: Option<usize>,
    /// `None` for no vector code.
    pub vectors: Option<Width>,
}

/// When the consumer gets the output for a file. It gets that for a pipe at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    InBlocks,
    AtOnce,
}

/// A search that has no units, and takes each input whole.
pub trait WholeInput: Send + Sync {
    /// How its inputs are to be cut, given the chunking for whole lines.
    fn chunking(&self, whole_lines: Chunking) -> Chunking;

    /// Shows `observe` each chunk that it reads, writes what it finds, and fills in `stats`.
    fn search(
        &self,
        source: &Source,
        input: &Input,
        observe: &mut dyn FnMut(&Chunk),
        matcher: &mut dyn Matcher,
        out: &mut Out,
        stats: &mut Stats,
    ) -> io::Result<()>;
}

impl Default for Tuning {
    fn default() -> Self {
        let vectors = Some(Width::widest());
        Self { chunk_size: 96 << 10, max_line_size: 256 << 20, threads: None, vectors }
    }
}

impl Tuning {
    /// The chunking for a reader that wants whole lines and nothing around them.
    pub fn whole_lines(&self, ends: LineEnds) -> Chunking {
        Chunking {
            chunk_size: self.chunk_size,
            ends,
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
}

impl Inputs {
    pub fn are_the_working_directory(&self) -> bool {
        self.operands.is_empty() && self.selection.directories == Directories::Recurse
    }
}

impl Description {
    pub(super) fn plan(&self, needs: Needs) -> Plan<'_> {
        let Pattern { ref matcher, invert, ends, spans_lines, wraps, matches_everything, .. } =
            self.pattern;
        let polarity = if invert { Polarity::Others } else { Polarity::Found };
        let wanted =
            Wanted { matcher: &**matcher, polarity, ends, spans_lines, wraps, matches_everything };
        Plan::new(wanted, &self.rules, needs, self.tuning.vectors)
    }

    /// `None` unless the search reads text from its start, and may say more than errors.
    pub(super) fn hints_on_text(&self) -> Option<Hints> {
        self.hints.filter(|_| self.pattern.ends != LineEnds::None && self.reading.range.is_none())
    }

    pub(super) fn chunking(&self, plan: &Plan) -> Chunking {
        let whole_lines = self.tuning.whole_lines(self.pattern.ends);
        if let Some(whole_input) = &self.whole_input {
            return whole_input.chunking(whole_lines);
        }
        let longest_margin = self.tuning.max_line_size.max(1 << 28);
        let judges_head = plan.minds_nuls() && self.rules.binary.nuls == NulSearch::UnlessText;
        Chunking {
            wants_head: !self.rules.filters.is_empty() || judges_head,
            margin: plan.piece_margin().filter(|&margin| margin <= longest_margin),
            prints_lines: plan.shows_whole_units(),
            units_before: plan.context.reach().0,
            sees_whole_blocks: plan.minds_nuls(),
            stops_early: plan.limit == 1,
            shows_open_unit: plan.shows_open_units(),
            ..whole_lines
        }
    }

    /// Whether the output for a file is just the outputs for its lines, one after another, so that
    /// shards can each take a slice of it. Each stage says whether it goes by more than one line.
    pub(super) fn can_slice_files(&self, needs: &Needs) -> bool {
        let Reading { archives, range, unit_kind, .. } = &self.reading;
        let reads_plain_lines = !archives
            && range.is_none()
            && !unit_kind.has_multiline_units()
            && self.inputs.preprocessor.is_none()
            && self.index.is_none();
        let matches_lines = !self.pattern.reaches_line_ends
            && !self.pattern.spans_lines
            && self.pattern.ends != LineEnds::None
            && self.whole_input.is_none();
        reads_plain_lines
            && matches_lines
            && self.rules.judge_lines_alone()
            && !needs.whole_inputs
            && !needs.line_numbers
    }
}
