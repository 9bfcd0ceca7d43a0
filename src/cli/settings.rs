//! Turns the flags and the environment into a config and a query.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::ArgMatches;
use termcolor::{BufferWriter, ColorChoice, WriteColor};

use super::args::Args;
use super::values::{Colour, in_given_order};
use crate::frame::{LineEnds, UnitKind};
use crate::input::Reading;
use crate::locale::Locale;
use crate::matcher::{Boundary, Rules};
use crate::matcher::{Method, Sizes, StrategyName};
use crate::output::{
    Format, Messages, Palette, Presentation, ProgressSetting, Report, Template, Totals, describe,
};
use crate::pattern::{Condition, MatchUse, Mode, Query, Syntax};
use crate::search::{BinaryFiles, Config};
use crate::simd::Width;
use crate::walk::glob::NameFilter;
use crate::walk::{Directories, IgnoreFiles, Selection};

impl Args {
    pub fn config(
        &self,
        matches: &ArgMatches,
        files: Vec<OsString>,
        messages: &Messages,
    ) -> Result<Config> {
        let locale = Locale::from_env();
        let binary_files = match self.binary_files {
            _ if self.text => BinaryFiles::Text,
            _ if self.skip_binary => BinaryFiles::Skip,
            chosen => chosen.unwrap_or(BinaryFiles::Summarise),
        };
        let ends = match binary_files {
            _ if self.hex => LineEnds::None,
            _ if self.null_data => LineEnds::Nul,
            _ if self.grid.is_some() || self.analyze => LineEnds::Newline,
            BinaryFiles::Text => LineEnds::Newline,
            // JSON shows binary lines, and numbers them as any other tool would.
            _ if self.report() == Report::Json => LineEnds::Newline,
            _ => LineEnds::NewlineOrNul,
        };
        let format = self.format(messages)?;
        let (before, after) = match self.passthru {
            true => (None, Some(usize::MAX)),
            false => (self.before_context.or(self.context), self.after_context.or(self.context)),
        };
        let has_context = before.or(after).is_some() && format.report.shows_text();
        let default_label: &[u8] = if self.json { b"<stdin>" } else { b"(standard input)" };
        Ok(Config {
            operands: files.into_iter().map(PathBuf::from).collect(),
            selection: self.selection(matches, locale)?,
            reading: Reading {
                map: (self.mmap || self.no_mmap).then_some(self.mmap),
                decompress: !self.no_decompress,
                archives: self.archives,
                windows_text: !self.binary && !self.hex,
                keeps_cr: None,
                encoding: self.encoding,
                unit_kind: UnitKind::default(),
                range: self.byte_range.clone(),
            },
            tries_gzip_suffixes: !self.no_decompress,
            skips_output_file: false,
            preprocessor: self.filters.preprocessor()?,
            show_names: (self.with_filename || self.no_filename || self.presentation.vimgrep)
                .then_some(!self.no_filename),
            stdin_label: self.label.as_deref().map_or(default_label, OsStrExt::as_bytes).to_vec(),
            ends,
            locale,
            binary_files,
            samples_nuls: false,
            context: has_context.then(|| (before.unwrap_or(0), after.unwrap_or(0))),
            max_count: self.max_count.unwrap_or(u64::MAX),
            passthru: self.passthru && has_context,
            selects_in_last_context: false,
            omits_empty_past_end: false,
            stops_on_nonmatch: self.stop_on_nonmatch,
            stops_at_match: self.quiet,
            multiline: self.multiline,
            multiline_dotall: self.multiline_dotall,
            circular: self.circular,
            chunk_size: self.chunk_size,
            max_line_size: self.max_line_size,
            threads: self.threads.filter(|&threads| threads > 0),
            vectors: (!self.no_simd).then(vector_width).transpose()?,
            flush_always: self.line_buffered || format.terminal,
            hide_file_errors: self.no_messages,
            counts_matches: self.stats || self.hex || format.report == Report::MatchCount,
            needs_utf8: false,
            normalizes: self.normalize,
            progress: self.progress.unwrap_or(ProgressSetting::Auto),
            index: self.index.cache()?,
            format,
        })
    }

    /// Of several such flags, the one that prints least wins, as in grep.
    fn report(&self) -> Report {
        let chosen = [
            (self.quiet, Report::Quiet),
            (self.files_with_matches, Report::FilesWithMatch),
            (self.files_without_match, Report::FilesWithoutMatch),
            (self.count_per_pattern, Report::CountPerPattern),
            // The lines that `-v` selects hold no matches, so those lines are counted.
            (self.count || self.count_matches && self.invert_match, Report::LineCount),
            (self.count_matches, Report::MatchCount),
            (self.json, Report::Json),
            (self.hex, Report::Hex),
            (self.excerpt.is_some(), Report::Excerpts(self.excerpt.unwrap_or(0))),
            (self.only_matching, Report::Matches),
        ];
        chosen
            .into_iter()
            .find(|&(is_given, _)| is_given)
            .map_or(Report::Lines, |(_, report)| report)
    }

    fn format(&self, messages: &Messages) -> Result<Format> {
        let terminal = io::stdout().is_terminal();
        let is_adorned = terminal && !self.plain && !self.hex;
        let is_numbered = (is_adorned || self.json) && self.byte_range.is_none();
        let separator = self.group_separator.as_deref().map_or(&b"--"[..], OsStrExt::as_bytes);
        let has_separator = !self.no_group_separator && !self.json && !self.passthru;
        let column = self.column || self.presentation.vimgrep;
        let presentation = self.presentation.presentation(self.has_colour(), messages)?;
        let is_rich = presentation != Presentation::default()
            || self.presentation.replace.is_some()
            || self.multiline;
        let terminator: &[u8] = if self.null_data { b"\0" } else { b"\n" };
        let presentation = Presentation { terminator, ..presentation };
        Ok(Format {
            report: self.report(),
            line_number: self.line_number || column || is_numbered,
            column,
            byte_offset: self.byte_offset || self.hex,
            match_offset: self.offsets
                || is_adorned && !self.invert_match && !self.presentation.vimgrep,
            initial_tab: self.initial_tab,
            null_after_name: self.null,
            group_separator: has_separator.then(|| separator.to_vec()),
            palette: if self.has_colour() { self.palette(messages) } else { Palette::default() },
            terminal,
            presentation: (is_rich && self.can_have_presentation()).then_some(presentation),
            replacement: None,
            bed_names: None,
            multiline: self.multiline,
            shows_empty_matches: self.report() == Report::Json,
            omits_zero_counts: false,
            drops_mark: false,
            notes_binary: false,
            totals: (self.report() == Report::Json).then_some(Totals::Json),
        })
    }

    /// The other kinds of output have a layout of their own.
    pub fn can_have_presentation(&self) -> bool {
        !(self.json || self.hex || self.circular || self.analyze || self.count_per_pattern)
            && self.excerpt.or(self.grid).is_none()
    }

    pub fn has_colour(&self) -> bool {
        match self.color.unwrap_or(Colour::Auto) {
            Colour::Auto => {
                io::stdout().is_terminal()
                    && BufferWriter::stdout(ColorChoice::Auto).buffer().supports_color()
            }
            chosen => chosen == Colour::Always,
        }
    }

    fn palette(&self, messages: &Messages) -> Palette {
        let variable = |name| env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
        let warn = |warning| messages.say(warning);
        Palette::new(&variable("GREP_COLORS"), &variable("GREP_COLOR"), self.invert_match, warn)
    }

    fn selection(&self, matches: &ArgMatches, locale: Locale) -> Result<Selection> {
        let mut names = if locale == Locale::Utf8 {
            NameFilter::default()
        } else {
            NameFilter::for_byte_locale()
        };
        for (id, nth) in in_given_order(matches, &["include", "exclude", "exclude_from"]) {
            match id {
                "include" => names.include(self.include[nth].as_bytes()),
                "exclude" => names.exclude(self.exclude[nth].as_bytes()),
                _ => {
                    let path = &self.exclude_from[nth];
                    let text = std::fs::read(if path.as_os_str() == "-" {
                        "/dev/stdin".as_ref()
                    } else {
                        path.as_path()
                    });
                    let text =
                        text.map_err(|error| anyhow!("{}: {}", path.display(), describe(&error)))?;
                    let globs = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
                    globs.filter(|glob| !glob.is_empty()).for_each(|glob| names.exclude(glob));
                }
            }
        }
        self.exclude_dir.iter().for_each(|glob| names.exclude_dir(glob.as_bytes()));
        let given = in_given_order(matches, &["directories", "recursive", "dereference_recursive"]);
        let directories = match given.last() {
            None if self.filters.files => Directories::Recurse,
            Some(("directories", _)) | None => self.directories.unwrap_or_default(),
            Some(_) => Directories::Recurse,
        };
        Ok(Selection {
            directories,
            follow_links: self.dereference_recursive,
            devices: self.devices,
            names,
            ignore_files: self.gitignore.then_some(IgnoreFiles::GIT),
            filters: self.filters.filters(matches)?,
            order: self.filters.order()?,
            shard: None,
            refuses_bad_links: false,
        })
    }

    /// `--and` and `--not`, each split at its newlines.
    pub fn conditions(&self) -> Vec<Condition<'_>> {
        let given =
            self.and.iter().map(|and| (and, true)).chain(self.not.iter().map(|not| (not, false)));
        given
            .map(|(text, must_match)| Condition {
                patterns: text.as_bytes().split(|&byte| byte == b'\n').collect(),
                must_match,
            })
            .collect()
    }

    pub fn query<'a>(
        &self,
        patterns: &'a [&'a [u8]],
        conditions: &'a [Condition<'a>],
        config: &Config,
    ) -> Result<Query<'a>> {
        let syntax = match () {
            () if self.hex => Syntax::Hex,
            () if self.fixed_strings => Syntax::Fixed,
            () if self.extended_regexp => Syntax::Extended,
            () if self.perl_regexp => Syntax::Perl,
            () => Syntax::Basic,
        };
        let (mode, strings_only) = match self.fuzzy {
            Some(max_edits) => (Mode::Fuzzy { max_edits }, Some("--fuzzy")),
            None if self.circular => (Mode::Circular, Some("--circular")),
            None if self.rotations => (Mode::Rotations, Some("--rotations")),
            None if self.grid.is_some() => (Mode::Exact, Some("--grid")),
            None => (Mode::Exact, self.overlapping.then_some("--overlapping")),
        };
        let boundary = match () {
            () if self.line_regexp => Boundary::Line,
            () if self.word_regexp => Boundary::Word,
            () => Boundary::Anywhere,
        };
        let (ignore_case, null_data) = (self.ignore_case, self.null_data);
        let method = Method {
            engine: self.engine,
            width: config.vectors,
            rules: Rules {
                locale: config.locale,
                ignore_case,
                boundary,
                null_data,
                unicode_words: false,
                multiline: config.multiline,
                dot_all: config.multiline && config.multiline_dotall,
            },
            strategy: strategy()?,
            sizes: Sizes::default(),
            ends: config.ends,
            captures: self
                .presentation
                .replace
                .as_ref()
                .is_some_and(|it| Template::needs_groups(it.as_bytes())),
            crlf: config.reading.has_crlf() && !null_data,
            lists_empty_matches: config.format.shows_empty_matches,
            overlapping: self.overlapping || self.grid.is_some(),
        };
        let (invert, count_each) = (self.invert_match, self.count_per_pattern);
        Ok(Query {
            conditions,
            invert,
            count_each,
            smart_case: self.smart_case,
            normalize: self.normalize,
            mode,
            usage: match self.presentation.replace {
                Some(_) => MatchUse::Replaced,
                None => MatchUse::Shown,
            },
            strings_only,
            method,
            ..Query::new(patterns, syntax)
        })
    }
}

/// The strategy that `ZGREP_STRATEGY` forces on regular expressions, for tests and measurements.
fn strategy() -> Result<Option<StrategyName>> {
    let name = env::var("ZGREP_STRATEGY").ok().filter(|name| !name.is_empty() && name != "auto");
    name.map(|name| name.parse().with_context(|| format!("ZGREP_STRATEGY is '{name}'"))).transpose()
}

/// The widest vectors that the CPU has, unless `ZGREP_VECTOR` names others.
fn vector_width() -> Result<Width> {
    let Some(name) = env::var_os("ZGREP_VECTOR").filter(|name| !name.is_empty()) else {
        return Ok(Width::widest());
    };
    Width::available().find(|width| name == width.name()).with_context(|| {
        let names: Vec<_> = Width::available().map(Width::name).collect();
        format!("ZGREP_VECTOR is '{}', but this CPU has {}", name.display(), names.join(", "))
    })
}
