//! The dialect of `zg`, which is ripgrep's.
//!
//! `words` reads the configuration file and the command line, `precedence` settles which flags are
//! left, and clap reads those into the shared `Args` and the `args` here. `settings` then applies
//! ripgrep's defaults. It may import the rest of `cli`, but for the other dialect.

mod args;
mod help;
mod precedence;
mod settings;
mod words;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::mem::take;

use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

use self::args::{LETTERS, ZgArgs};
use self::precedence::{NEGATIONS, SHORTHANDS};
use super::args::Args;
use super::dialect::Dialect;
use super::headings::FILES;
use super::invocation;
use crate::matcher::Sizes;
use crate::output::{Messages, ProgressSetting, Stats};
use crate::pattern::{NulMeaning, PcreUse, Query, Syntax};
use crate::search::{BinaryFiles, Config};
use crate::walk::Counts;

const NO_FILES: &str =
    "No files were searched: there are none, or the filters hide them all; --debug says why";

#[derive(Default)]
pub struct Zg {
    own: ZgArgs,
    /// `--binary` and `--stats`, which mean something else to `zgrep`.
    reports_binary: bool,
    has_totals: bool,
    wants_files_without_match: bool,
    /// `None` if a flag has chosen one of grep's.
    syntax: Option<Syntax>,
}

impl Dialect for Zg {
    const NAME: &str = "zg";
    const MANUAL: &str = include_str!("manual.roff");
    const EXAMPLES: &str = help::EXAMPLES;
    const SPLITS_PATTERNS: bool = false;
    const SHOWS_USAGE: bool = false;

    fn command() -> Command {
        args::command()
    }

    fn documented_command() -> Command {
        let switch = |name: &'static str| Arg::new(name).long(name).action(ArgAction::SetTrue);
        let listed = |names: &str| format!("--{}", names.replace(' ', " --"));
        let shorthands = SHORTHANDS.map(|(name, meant)| match name {
            "follow" => switch(name).help("Follow symbolic links").help_heading(FILES),
            _ => switch(name).help(format!("As {}", listed(meant))).help_heading("Shorthands"),
        });
        let negations = NEGATIONS.map(|(name, undone)| {
            switch(name).help(format!("Undo {}", listed(undone))).help_heading("Undoing a flag")
        });
        let unrestricted = switch("unrestricted")
            .help("Search ignored files too, with -uu hidden ones, with -uuu binary ones")
            .help_heading(FILES);
        args::command().arg(unrestricted).args(shorthands).args(negations).mut_args(|arg| {
            let letter = LETTERS.iter().find(|(_, name)| arg.get_long() == Some(name));
            arg.short(letter.map(|&(letter, _)| letter))
        })
    }

    fn normalise(
        command: &Command,
        words: impl Iterator<Item = OsString>,
        messages: &Messages,
    ) -> Result<Vec<OsString>> {
        words::normalise(command, words.collect(), messages)
    }

    fn adjust_args(
        &mut self,
        args: &mut Args,
        matches: &ArgMatches,
        _: &Messages,
    ) -> Result<Option<String>> {
        self.own.update_from_arg_matches(matches)?;
        if self.own.short_help {
            return Ok(Some(help::short_help(&Self::documented_command())));
        } else if self.own.pcre2_version {
            let (major, minor) = pcre2::version();
            let jit = if pcre2::is_jit_available() { "available" } else { "unavailable" };
            return Ok(Some(format!("PCRE2 {major}.{minor} is available (JIT is {jit})\n")));
        }
        self.reports_binary = take(&mut args.binary);
        self.has_totals = std::mem::replace(&mut args.stats, self.own.debug);
        self.wants_files_without_match = args.files_without_match;
        if args.count && args.only_matching {
            (args.count, args.count_matches) = (false, true);
        }
        if invocation::is_inside_emacs() {
            args.progress.get_or_insert(ProgressSetting::Never);
        }
        self.syntax = match () {
            () if args.hex || args.basic_regexp || args.extended_regexp || args.perl_regexp => None,
            () if args.fixed_strings => Some(Syntax::RustFixed),
            () if self.own.pcre2 => Some(Syntax::Pcre2),
            () => Some(Syntax::Rust),
        };
        Ok(None)
    }

    fn adjust_config(
        &mut self,
        args: &Args,
        config: &mut Config,
        messages: &Messages,
    ) -> Result<()> {
        self.own.choose_inputs(args, config, messages)?;
        self.own.choose_reading(args, self.reports_binary, config);
        self.own.choose_format(args, self.has_totals, config)
    }

    fn adjust_query(&self, query: &mut Query, config: &mut Config) -> Result<bool> {
        if let Some(syntax) = self.syntax {
            query.syntax = syntax;
        }
        query.method.sizes =
            Sizes { compiled: self.own.regex_size_limit, dfa: self.own.dfa_size_limit };
        query.pcre = match (self.own.no_pcre2, self.own.auto_hybrid_regex) {
            (_, true) => PcreUse::OnAnyError,
            (true, false) => PcreUse::Never,
            (false, false) => PcreUse::WhenNeeded,
        };
        if matches!(config.binary_files, BinaryFiles::Note | BinaryFiles::NoteNamed) {
            query.nuls = NulMeaning::Binary;
        }
        Ok(config.max_count > 0 && (query.invert || !query.patterns.is_empty()))
    }

    fn conclude(
        &self,
        config: &Config,
        stats: Stats,
        counts: Counts,
        messages: &Messages,
    ) -> (bool, bool) {
        let has_no_files = config.operands.is_empty() && counts.files == 0;
        let mut remark = None;
        if has_no_files {
            remark = Some(NO_FILES.into());
        } else if stats.lines == 0 && io::stderr().is_terminal() && !config.stops_at_match {
            let skipped = [
                (counts.ignored, "ignored", "-u"),
                (counts.hidden, "hidden", "--hidden"),
                (stats.inputs_cut_short, "binary", "--binary"),
            ];
            let kinds = skipped.iter().filter(|(count, ..)| *count > 0);
            let kinds: Vec<_> =
                kinds.map(|(count, kind, flag)| format!("{count} {kind} ({flag})")).collect();
            remark = (!kinds.is_empty())
                .then(|| format!("no match; files and directories skipped: {}", kinds.join(", ")));
        }
        remark.into_iter().filter(|_| !config.hide_file_errors).for_each(|text| messages.say(text));
        match self.wants_files_without_match {
            true => (stats.inputs > stats.inputs_with_match, has_no_files),
            false => (stats.lines > 0, has_no_files),
        }
    }
}
