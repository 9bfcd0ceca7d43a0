//! The dialect of `zgrep`, which is GNU grep's.

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;

use super::interface::{ByteOrderMark, Conventions, Dialect, EmptyContext, Verdict};
use super::shared;
use crate::cli::flags::Args;
use crate::cli::report::Report;
use crate::locale::Locale;
use crate::matcher::Boundary;
use crate::output::{
    BinaryNote, Matchless, Messages, Palette, Prefix, Separators, Style, Terminators,
};
use crate::pattern::{Query, Syntax};
use crate::search::{MissingOperand, OwnOutput, Summary};
use crate::select::{BinaryFiles, EmptyMatches, LastContext, NulSearch};
use crate::sink::Inputs;
use crate::walk::{Directories, IgnoreFiles, Selection};

pub struct Grep<'a>(pub &'a Args);

impl Dialect for Grep<'_> {
    fn operands(&self, named: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
        Ok(named)
    }

    fn conventions(&self, _: &[PathBuf], report: Report) -> Conventions {
        let (args, is_json) = (self.0, report == Report::Json);
        let default_syntax =
            if args.patterns.fixed_strings { Syntax::Fixed } else { Syntax::Basic };
        Conventions {
            locale: Locale::from_env(),
            syntax: shared::chosen_syntax(args).unwrap_or(default_syntax),
            inner_syntax: Syntax::Extended,
            stdin_name: if args.output.json { b"<stdin>" } else { b"(standard input)" },
            missing_operand: match args.reading.no_decompress {
                true => MissingOperand::Fails,
                false => MissingOperand::TriesGzipSuffixes,
            },
            own_output: OwnOutput::Refused,
            keeps_cr: None,
            binary_files: BinaryFiles::Summarise,
            nuls: NulSearch::Everywhere,
            binary_note: BinaryNote::Omitted,
            empty_context: EmptyContext::SeparatesGroups,
            last_context: LastContext::Context,
            empty_matches: if is_json { EmptyMatches::All } else { EmptyMatches::None },
            counted_empty_matches: EmptyMatches::All,
            counted_inputs: Inputs::Listed,
            byte_order_mark: ByteOrderMark::Kept,
            totals: None,
        }
    }

    fn selection(&self, locale: Locale, messages: &Messages) -> Result<Selection> {
        let args = self.0;
        let directories = match args.files.directory_action() {
            None if args.filters.files => Directories::Recurse,
            action => action.unwrap_or_default(),
        };
        Ok(Selection {
            directories,
            follow_links: args.files.dereference_recursive,
            devices: args.files.devices,
            names: shared::name_filter(args, locale, messages)?,
            ignore_files: args.files.gitignore.then_some(IgnoreFiles::GIT),
            filters: args.filters.filters()?,
            order: args.filters.order()?,
            shard: args.speed.shard,
            ..Selection::default()
        })
    }

    fn style(&self, _: &[PathBuf], messages: &Messages) -> Result<Style> {
        let (args, is_adorned) = (self.0, shared::is_adorned(self.0));
        let column = args.prefix.column || args.presentation.vimgrep;
        let is_numbered = (is_adorned || args.output.json) && args.reading.byte_range.is_none();
        let shows_offsets = is_adorned && !args.patterns.invert_match && !args.presentation.vimgrep;
        Ok(Style {
            prefix: Prefix {
                line_number: args.prefix.line_number || column || is_numbered,
                column,
                byte_offset: args.prefix.byte_offset || args.modes.hex,
                match_offset: args.prefix.offsets || shows_offsets,
                aligns: args.prefix.initial_tab,
            },
            names: shared::names(args),
            separators: Separators {
                groups: shared::group_separator(args),
                ..Separators::default()
            },
            terminators: Terminators {
                rows: if args.reading.null_data { b"\0" } else { b"\n" },
                summaries: b"\n",
            },
            hyperlink: shared::hyperlink(args, messages)?,
            palette: if shared::has_colour(args) {
                self.palette(messages)
            } else {
                Palette::default()
            },
            long_lines: shared::long_lines(args),
            matchless: Matchless::Omitted,
            trims: args.presentation.trim,
            is_terminal: io::stdout().is_terminal(),
        })
    }

    /// In these cases grep reads no file and prints nothing, not even a count.
    fn skips_search(&self, query: &Query, report: Report) -> bool {
        let is_hopeless = match query.patterns {
            [] => !query.invert,
            patterns => {
                query.invert
                    && query.method.rules.boundary == Boundary::Anywhere
                    && patterns.iter().all(|pattern| pattern.is_empty())
            }
        };
        let prints_anyway = matches!(report, Report::FilesWithoutMatch | Report::Json)
            || self.0.context.passthru && report.shows_text();
        (is_hopeless || self.0.output.max_count == Some(0)) && !prints_anyway
    }

    fn verdict(&self, _: &[PathBuf], summary: &Summary) -> Verdict {
        Verdict { has_found: summary.stats.units > 0, has_failed: false, remark: None }
    }
}

impl Grep<'_> {
    fn palette(&self, messages: &Messages) -> Palette {
        let variable = |name| env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
        let (invert, warn) = (self.0.patterns.invert_match, |warning| messages.say(warning));
        Palette::new(&variable("GREP_COLORS"), &variable("GREP_COLOR"), invert, warn)
    }
}
