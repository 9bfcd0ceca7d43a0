//! The questions on which grep and ripgrep differ.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::report::Report;
use crate::locale::Locale;
use crate::output::{BinaryNote, Messages, Style, TotalsFormat};
use crate::pattern::{Query, Syntax};
use crate::search::{MissingOperand, OwnOutput, Summary};
use crate::select::{BinaryFiles, EmptyMatches, LastContext, NulSearch};
use crate::sink::Inputs;
use crate::walk::Selection;

pub trait Dialect {
    /// The operands to search, given those that were named.
    fn operands(&self, named: Vec<PathBuf>) -> Result<Vec<PathBuf>>;

    fn conventions(&self, operands: &[PathBuf], report: Report) -> Conventions;

    fn selection(&self, locale: Locale, messages: &Messages) -> Result<Selection>;

    fn style(&self, operands: &[PathBuf], messages: &Messages) -> Result<Style>;

    /// Whether no input is read at all, since nothing can be selected.
    fn skips_search(&self, query: &Query, report: Report) -> bool;

    /// Whether the search succeeds by finding a file without a match.
    fn wants_files_without_match(&self) -> bool {
        false
    }

    /// Judges a search that has ended.
    fn verdict(&self, operands: &[PathBuf], summary: &Summary) -> Verdict;
}

/// The small policies of a dialect, under the flags that were given.
#[derive(Clone, Copy)]
pub struct Conventions {
    pub locale: Locale,
    pub syntax: Syntax,
    /// That of `--record-start`, and of a regex in a test of a field.
    pub inner_syntax: Syntax,
    pub stdin_name: &'static [u8],
    pub missing_operand: MissingOperand,
    pub own_output: OwnOutput,
    /// Whether the CR of a CRLF is part of its line. `None` leaves that to `-U`.
    pub keeps_cr: Option<bool>,
    /// What becomes of a binary file unless a flag says to search it as text or to skip it.
    pub binary_files: BinaryFiles,
    pub nuls: NulSearch,
    pub binary_note: BinaryNote,
    pub empty_context: EmptyContext,
    pub last_context: LastContext,
    /// Which empty matches are shown, and which count under `--count --multiline`.
    pub empty_matches: EmptyMatches,
    pub counted_empty_matches: EmptyMatches,
    /// Which inputs get a count.
    pub counted_inputs: Inputs,
    pub byte_order_mark: ByteOrderMark,
    pub totals: Option<TotalsFormat>,
}

/// What a context of no lines, as in `-C0`, does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyContext {
    SeparatesGroups,
    Nothing,
}

/// What becomes of a UTF-8 byte-order mark in the output and in offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrderMark {
    Kept,
    Dropped,
}

/// What decides the exit status, besides the errors.
pub struct Verdict {
    pub has_found: bool,
    pub has_failed: bool,
    /// A line for standard error.
    pub remark: Option<String>,
}
