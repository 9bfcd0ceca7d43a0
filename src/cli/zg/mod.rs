//! The dialect of `zg`, which is ripgrep's. `settings` applies ripgrep's defaults.

mod settings;

use std::io::{self, IsTerminal};

use anyhow::Result;

use super::dialect::Dialect;
use super::flags::Args;
use crate::matcher::Sizes;
use crate::output::{Messages, Stats};
use crate::pattern::{NulMeaning, PcreUse, Query, Syntax};
use crate::search::{BinaryFiles, Config};
use crate::walk::Counts;

const NO_FILES: &str =
    "No files were searched: there are none, or the filters hide them all; --debug says why";

pub struct Zg<'a>(pub &'a Args);

impl Zg<'_> {
    /// `None` if a flag has chosen one of grep's.
    fn syntax(&self) -> Option<Syntax> {
        let args = self.0;
        match () {
            () if args.modes.hex
                || args.patterns.basic_regexp
                || args.patterns.extended_regexp
                || args.patterns.perl_regexp =>
            {
                None
            }
            () if args.patterns.fixed_strings => Some(Syntax::RustFixed),
            () if args.patterns.pcre2 => Some(Syntax::Pcre2),
            () => Some(Syntax::Rust),
        }
    }
}

impl Dialect for Zg<'_> {
    fn adjust_config(&self, config: &mut Config, messages: &Messages) -> Result<()> {
        settings::choose_inputs(self.0, config, messages)?;
        settings::choose_reading(self.0, config);
        settings::choose_format(self.0, config)
    }

    fn adjust_query(&self, query: &mut Query, config: &mut Config) -> Result<bool> {
        let args = self.0;
        if let Some(syntax) = self.syntax() {
            query.syntax = syntax;
        }
        query.method.sizes =
            Sizes { compiled: args.speed.regex_size_limit, dfa: args.speed.dfa_size_limit };
        query.pcre = match (args.patterns.no_pcre2, args.patterns.auto_hybrid_regex) {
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
        match self.0.output.files_without_match {
            true => (stats.inputs > stats.inputs_with_match, has_no_files),
            false => (stats.lines > 0, has_no_files),
        }
    }
}
