//! Turns the flags and the environment into a config and a query.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use termcolor::{BufferWriter, ColorChoice, WriteColor};

use super::flags::{Args, NameRule};
use super::values::Colour;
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
    pub fn config(&self, files: Vec<OsString>, messages: &Messages) -> Result<Config> {
        let locale = Locale::from_env();
        let binary_files = match self.reading.binary_files {
            _ if self.reading.text => BinaryFiles::Text,
            _ if self.reading.skip_binary => BinaryFiles::Skip,
            chosen => chosen.unwrap_or(BinaryFiles::Summarise),
        };
        let ends = match binary_files {
            _ if self.modes.hex => LineEnds::None,
            _ if self.reading.null_data => LineEnds::Nul,
            _ if self.modes.grid.is_some() || self.modes.analyze => LineEnds::Newline,
            BinaryFiles::Text => LineEnds::Newline,
            // JSON shows binary lines, and numbers them as any other tool would.
            _ if self.report() == Report::Json => LineEnds::Newline,
            _ => LineEnds::NewlineOrNul,
        };
        let format = self.format(messages)?;
        let (before, after) = match self.context.passthru {
            true => (None, Some(usize::MAX)),
            false => (
                self.context.before_context.or(self.context.context),
                self.context.after_context.or(self.context.context),
            ),
        };
        let has_context = before.or(after).is_some() && format.report.shows_text();
        let default_label: &[u8] = if self.output.json { b"<stdin>" } else { b"(standard input)" };
        Ok(Config {
            operands: files.into_iter().map(PathBuf::from).collect(),
            selection: self.selection(locale)?,
            reading: Reading {
                map: (self.speed.mmap || self.speed.no_mmap).then_some(self.speed.mmap),
                decompress: !self.reading.no_decompress,
                archives: self.reading.archives,
                windows_text: !self.reading.binary && !self.modes.hex,
                keeps_cr: None,
                encoding: self.reading.encoding,
                unit_kind: UnitKind::default(),
                range: self.reading.byte_range.clone(),
            },
            tries_gzip_suffixes: !self.reading.no_decompress,
            skips_output_file: false,
            preprocessor: self.reading.preprocessor()?,
            show_names: (self.prefix.with_filename
                || self.prefix.no_filename
                || self.presentation.vimgrep)
                .then_some(!self.prefix.no_filename),
            stdin_label: self
                .prefix
                .label
                .as_deref()
                .map_or(default_label, OsStrExt::as_bytes)
                .to_vec(),
            ends,
            locale,
            binary_files,
            samples_nuls: false,
            context: has_context.then(|| (before.unwrap_or(0), after.unwrap_or(0))),
            max_count: self.output.max_count.unwrap_or(u64::MAX),
            passthru: self.context.passthru && has_context,
            selects_in_last_context: false,
            omits_empty_past_end: false,
            stops_on_nonmatch: self.output.stop_on_nonmatch,
            stops_at_match: self.output.quiet,
            multiline: self.patterns.multiline,
            multiline_dotall: self.patterns.multiline_dotall,
            circular: self.modes.circular,
            chunk_size: self.speed.chunk_size.unwrap_or(96 << 10),
            max_line_size: self.reading.max_line_size.unwrap_or(256 << 20),
            threads: self.speed.threads.filter(|&threads| threads > 0),
            vectors: (!self.speed.no_simd).then(vector_width).transpose()?,
            flush_always: self.output.line_buffered || format.terminal,
            hide_file_errors: self.output.no_messages,
            counts_matches: self.speed.stats
                || self.about.debug
                || self.modes.hex
                || format.report == Report::MatchCount,
            needs_utf8: false,
            normalizes: self.patterns.normalize,
            progress: self.speed.progress.unwrap_or(ProgressSetting::Auto),
            index: self.index.cache()?,
            format,
        })
    }

    /// Of several such flags, the one that prints least wins, as in grep.
    fn report(&self) -> Report {
        let chosen = [
            (self.output.quiet, Report::Quiet),
            (self.output.files_with_matches, Report::FilesWithMatch),
            (self.output.files_without_match, Report::FilesWithoutMatch),
            (self.output.count_per_pattern, Report::CountPerPattern),
            // The lines that `-v` selects hold no matches, so those lines are counted.
            (
                self.output.count || self.output.count_matches && self.patterns.invert_match,
                Report::LineCount,
            ),
            (self.output.count_matches, Report::MatchCount),
            (self.output.json, Report::Json),
            (self.modes.hex, Report::Hex),
            (self.output.excerpt.is_some(), Report::Excerpts(self.output.excerpt.unwrap_or(0))),
            (self.output.only_matching, Report::Matches),
        ];
        chosen
            .into_iter()
            .find(|&(is_given, _)| is_given)
            .map_or(Report::Lines, |(_, report)| report)
    }

    fn format(&self, messages: &Messages) -> Result<Format> {
        let terminal = io::stdout().is_terminal();
        let is_adorned = terminal && !self.presentation.plain && !self.modes.hex;
        let is_numbered = (is_adorned || self.output.json) && self.reading.byte_range.is_none();
        let separator =
            self.context.group_separator.as_deref().map_or(&b"--"[..], OsStrExt::as_bytes);
        let has_separator =
            !self.context.no_group_separator && !self.output.json && !self.context.passthru;
        let column = self.prefix.column || self.presentation.vimgrep;
        let presentation = self.presentation.presentation(self.has_colour(), messages)?;
        let is_rich = presentation != Presentation::default()
            || self.presentation.replace.is_some()
            || self.patterns.multiline;
        let terminator: &[u8] = if self.reading.null_data { b"\0" } else { b"\n" };
        let presentation = Presentation { terminator, ..presentation };
        Ok(Format {
            report: self.report(),
            line_number: self.prefix.line_number || column || is_numbered,
            column,
            byte_offset: self.prefix.byte_offset || self.modes.hex,
            match_offset: self.prefix.offsets
                || is_adorned && !self.patterns.invert_match && !self.presentation.vimgrep,
            initial_tab: self.prefix.initial_tab,
            null_after_name: self.prefix.null,
            group_separator: has_separator.then(|| separator.to_vec()),
            palette: if self.has_colour() { self.palette(messages) } else { Palette::default() },
            terminal,
            presentation: (is_rich && self.can_have_presentation()).then_some(presentation),
            replacement: None,
            bed_names: None,
            multiline: self.patterns.multiline,
            shows_empty_matches: self.report() == Report::Json,
            omits_zero_counts: false,
            drops_mark: false,
            notes_binary: false,
            totals: (self.report() == Report::Json).then_some(Totals::Json),
        })
    }

    /// The other kinds of output have a layout of their own.
    pub fn can_have_presentation(&self) -> bool {
        !(self.output.json
            || self.modes.hex
            || self.modes.circular
            || self.modes.analyze
            || self.output.count_per_pattern)
            && self.output.excerpt.or(self.modes.grid).is_none()
    }

    pub fn has_colour(&self) -> bool {
        match self.presentation.color.unwrap_or(Colour::Auto) {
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
        Palette::new(
            &variable("GREP_COLORS"),
            &variable("GREP_COLOR"),
            self.patterns.invert_match,
            warn,
        )
    }

    fn selection(&self, locale: Locale) -> Result<Selection> {
        let mut names = if locale == Locale::Utf8 {
            NameFilter::default()
        } else {
            NameFilter::for_byte_locale()
        };
        for rule in &self.files.name_rules {
            match rule {
                NameRule::Include(glob) => names.include(glob.as_bytes()),
                NameRule::Exclude(glob) => names.exclude(glob.as_bytes()),
                NameRule::ExcludeFrom(path) => {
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
        self.files.exclude_dir.iter().for_each(|glob| names.exclude_dir(glob.as_bytes()));
        let directories = match self.files.directory_action() {
            None if self.filters.files => Directories::Recurse,
            action => action.unwrap_or_default(),
        };
        Ok(Selection {
            directories,
            follow_links: self.files.dereference_recursive,
            devices: self.files.devices,
            names,
            ignore_files: self.files.gitignore.then_some(IgnoreFiles::GIT),
            filters: self.filters.filters()?,
            order: self.filters.order()?,
            shard: None,
            refuses_bad_links: false,
        })
    }

    /// `--and` and `--not`, each split at its newlines.
    pub fn conditions(&self) -> Vec<Condition<'_>> {
        let given = self
            .patterns
            .and
            .iter()
            .map(|and| (and, true))
            .chain(self.patterns.not.iter().map(|not| (not, false)));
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
            () if self.modes.hex => Syntax::Hex,
            () if self.patterns.fixed_strings => Syntax::Fixed,
            () if self.patterns.extended_regexp => Syntax::Extended,
            () if self.patterns.perl_regexp => Syntax::Perl,
            () => Syntax::Basic,
        };
        let (mode, strings_only) = match self.modes.fuzzy {
            Some(max_edits) => (Mode::Fuzzy { max_edits }, Some("--fuzzy")),
            None if self.modes.circular => (Mode::Circular, Some("--circular")),
            None if self.modes.rotations => (Mode::Rotations, Some("--rotations")),
            None if self.modes.grid.is_some() => (Mode::Exact, Some("--grid")),
            None => (Mode::Exact, self.patterns.overlapping.then_some("--overlapping")),
        };
        let boundary = match () {
            () if self.patterns.line_regexp => Boundary::Line,
            () if self.patterns.word_regexp => Boundary::Word,
            () => Boundary::Anywhere,
        };
        let (ignore_case, null_data) = (self.patterns.ignore_case, self.reading.null_data);
        let method = Method {
            engine: self.speed.engine.unwrap_or_default(),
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
            overlapping: self.patterns.overlapping || self.modes.grid.is_some(),
        };
        let (invert, count_each) = (self.patterns.invert_match, self.output.count_per_pattern);
        Ok(Query {
            conditions,
            invert,
            count_each,
            smart_case: self.patterns.smart_case,
            normalize: self.patterns.normalize,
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
