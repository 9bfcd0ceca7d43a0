//! The dialect of `zg`, which is ripgrep's.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Result, bail};

use super::interface::{ByteOrderMark, Conventions, Dialect, EmptyContext, Verdict};
use super::{ripgrep_style, shared};
use crate::cli::flags::{Args, PatternSource};
use crate::cli::report::Report;
use crate::locale::Locale;
use crate::output::{BinaryNote, Messages, Style, TotalsFormat};
use crate::pattern::{Query, Syntax};
use crate::search::{MissingOperand, OwnOutput, Summary};
use crate::select::{BinaryFiles, EmptyMatches, LastContext, NulSearch};
use crate::sink::Inputs;
use crate::sys::{self, FileKind, FileStatus};
use crate::walk::{Devices, Directories, Filters, IgnoreFiles, Precedence, Selection};

const NO_FILES: &str =
    "No files were searched: there are none, or the filters hide them all; --debug says why";

pub struct Ripgrep<'a>(pub &'a Args);

impl Dialect for Ripgrep<'_> {
    /// Without an operand, a pipe is searched if there is one.
    fn operands(&self, named: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
        let args = self.0;
        let is_stdin = |it: &&_| matches!(it, PatternSource::File(path) if path.as_os_str() == "-");
        let stdin_lists = args.patterns.sources.iter().filter(is_stdin).count();
        if stdin_lists > usize::from(!names_stdin(&named)) {
            bail!("standard input is given as -f -, and so cannot be read again");
        }
        let is_search = !args.modes.analyze && !args.index.is_command() && !args.filters.files;
        let reads_stdin = named.is_empty() && is_search && stdin_lists == 0 && stdin_has_data();
        Ok(if reads_stdin { vec!["-".into()] } else { named })
    }

    fn conventions(&self, operands: &[PathBuf], _: Report) -> Conventions {
        let args = self.0;
        let default_syntax = if args.patterns.fixed_strings {
            Syntax::RustFixed
        } else if args.patterns.pcre2 {
            Syntax::Pcre2
        } else {
            Syntax::Rust
        };
        let reports_binary = args.reading.reports_binary || args.reading.binary_files.is_some();
        let tries_each_line =
            args.patterns.pcre2 || args.reading.null_data || args.output.stop_on_nonmatch;
        let is_ripgreps_output = shared::has_usual_rows(args) || args.output.json;
        Conventions {
            locale: if args.patterns.no_unicode { Locale::Bytes } else { Locale::Utf8 },
            syntax: shared::chosen_syntax(args).unwrap_or(default_syntax),
            inner_syntax: Syntax::Rust,
            stdin_name: b"<stdin>",
            missing_operand: MissingOperand::Fails,
            own_output: OwnOutput::Skipped,
            keeps_cr: Some(!args.reading.crlf),
            binary_files: if reports_binary { BinaryFiles::Note } else { BinaryFiles::NoteNamed },
            nuls: if self.would_map(operands) { NulSearch::Sampled } else { NulSearch::Everywhere },
            binary_note: BinaryNote::Printed,
            empty_context: EmptyContext::Nothing,
            last_context: if tries_each_line {
                LastContext::Context
            } else {
                LastContext::Selected
            },
            empty_matches: if is_ripgreps_output {
                EmptyMatches::WithinLines
            } else {
                EmptyMatches::None
            },
            counted_empty_matches: EmptyMatches::WithinLines,
            counted_inputs: if args.output.include_zero {
                Inputs::Listed
            } else {
                Inputs::Matching
            },
            byte_order_mark: if is_ripgreps_output {
                ByteOrderMark::Dropped
            } else {
                ByteOrderMark::Kept
            },
            totals: match args.output.json {
                true => Some(TotalsFormat::Json),
                false => args.speed.totals.then_some(TotalsFormat::Text),
            },
        }
    }

    fn selection(&self, locale: Locale, messages: &Messages) -> Result<Selection> {
        let (args, ignore) = (self.0, &self.0.ignore);
        let wanted = IgnoreFiles {
            precedence: Precedence::Kind,
            git: !ignore.no_ignore_vcs,
            exclude: !ignore.no_ignore_exclude,
            global: !ignore.no_ignore_global,
            dot: !ignore.no_ignore_dot,
            parents: !ignore.no_ignore_parent,
            needs_repository: !ignore.no_require_git,
            ignore_case: ignore.ignore_file_case_insensitive,
            is_silent: ignore.no_ignore_messages,
        };
        let (skips_hidden, explains) = (!ignore.hidden, args.about.debug);
        let mut filters = Filters { skips_hidden, explains, ..args.filters.filters()? };
        for path in ignore.ignore_file.iter().filter(|_| !ignore.no_ignore_files) {
            let faults = filters.ignore_files.add_file(path);
            for fault in faults.iter().filter(|_| !wanted.is_silent && !args.output.no_messages) {
                messages.say(format!("{}: {fault}", path.display()));
            }
        }
        Ok(Selection {
            directories: args.files.directories.unwrap_or(Directories::Recurse),
            follow_links: args.files.dereference_recursive,
            devices: args.files.devices.or(Some(Devices::ReadNamed)),
            names: shared::name_filter(args, locale, messages)?,
            ignore_files: (wanted.git || wanted.dot).then_some(wanted),
            filters,
            order: args.filters.order()?,
            shard: args.speed.shard,
            refuses_bad_links: true,
        })
    }

    fn style(&self, operands: &[PathBuf], messages: &Messages) -> Result<Style> {
        ripgrep_style::style(self.0, operands, messages)
    }

    fn skips_search(&self, query: &Query, _: Report) -> bool {
        self.0.output.max_count == Some(0) || !query.invert && query.patterns.is_empty()
    }

    fn wants_files_without_match(&self) -> bool {
        self.0.output.files_without_match
    }

    fn verdict(&self, operands: &[PathBuf], summary: &Summary) -> Verdict {
        let has_no_files = operands.is_empty() && summary.counts.files == 0;
        let has_found = match self.wants_files_without_match() {
            true => summary.inputs > summary.inputs_with_match,
            false => summary.stats.units > 0,
        };
        let wonders =
            summary.stats.units == 0 && !self.0.output.quiet && io::stderr().is_terminal();
        let remark = match has_no_files {
            true => Some(NO_FILES.into()),
            false => skipped(summary).filter(|_| wonders),
        };
        Verdict { has_found, has_failed: has_no_files, remark }
    }
}

impl Ripgrep<'_> {
    /// Whether ripgrep would map the files into memory, which changes how it tells that one is binary.
    fn would_map(&self, operands: &[PathBuf]) -> bool {
        const MAX_MAPPED_FILES: usize = 10;
        let are_few_files = || {
            (1..=MAX_MAPPED_FILES).contains(&operands.len())
                && operands.iter().all(|it| it.is_file())
        };
        let speed = &self.0.speed;
        !names_stdin(operands) && !speed.no_mmap && (speed.mmap || are_few_files())
    }
}

/// Says what was left out unasked, and which flag brings it in.
fn skipped(summary: &Summary) -> Option<String> {
    let kinds = [
        (summary.counts.ignored, "ignored", "-u"),
        (summary.counts.hidden, "hidden", "--hidden"),
        (summary.counts.links, "linked", "--follow"),
        (summary.counts.rotated_logs, "rotated", "-g '*log*'"),
        (summary.inputs_cut_short, "binary", "--binary"),
    ];
    let kinds = kinds.iter().filter(|(count, ..)| *count > 0);
    let kinds: Vec<_> =
        kinds.map(|(count, kind, flag)| format!("{count} {kind} ({flag})")).collect();
    (!kinds.is_empty())
        .then(|| format!("no match; files and directories skipped: {}", kinds.join(", ")))
}

fn names_stdin(operands: &[PathBuf]) -> bool {
    operands.iter().any(|path| path.as_os_str() == "-")
}

/// A terminal or `/dev/null` is not what the user wants searched.
fn stdin_has_data() -> bool {
    let status = sys::stdin().and_then(|stdin| FileStatus::of(&stdin));
    status.is_ok_and(|it| it.kind == FileKind::Regular || it.kind.is_pipe_or_socket())
}
