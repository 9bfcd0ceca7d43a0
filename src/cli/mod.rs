//! The command line: parsed once into validated settings, with the exit status decided here.
//!
//! `parse` turns the words into the `Args` that `flags` declares. `settings` turns those into what a
//! search needs, and the `dialect`, `grep` or `zg`, applies its defaults. It may import every other
//! module, and none imports it.

mod dialect;
mod filters;
mod flags;
mod grep;
mod index;
mod list;
mod list_files;
mod manual;
mod parse;
mod patterns;
mod presentation;
mod records;
mod settings;
mod shard;
mod values;
mod zg;

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use self::dialect::Dialect;
use self::flags::{Args, Program};
use self::list_files::ListReader;
use self::parse::PatternOperand;
use self::patterns::Patterns;
use crate::modes::analyze::{self, Analysis};
use crate::modes::grid::GridSearch;
use crate::output::{self, Messages, Report, Stats, Template};
use crate::pattern::{NulMeaning, Pattern, Query, Syntax};
use crate::search::{self, Config, WholeInput};

const SELECTED: u8 = 0;
const NONE_SELECTED: u8 = 1;
const TROUBLE: u8 = 2;

/// Runs the `zgrep` command and returns its exit status. It is public only for the binary's sake,
/// and is no part of the API.
#[doc(hidden)]
pub fn run_command() -> u8 {
    run_guarded(Program::Zgrep)
}

/// As `run_command`, for `zg`.
#[doc(hidden)]
pub fn run_zg() -> u8 {
    run_guarded(Program::Zg)
}

fn run_guarded(program: Program) -> u8 {
    crate::sys::prepare_process();
    let mut words = env::args_os();
    let called = words.next().unwrap_or_default();
    let name =
        Path::new(&called).file_name().map_or(program.name().into(), |name| name.to_string_lossy());
    let messages = Messages { program: name.into_owned() };
    let outcome =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(program, words, &messages)));
    let outcome =
        outcome.unwrap_or_else(|_| Err(anyhow!("internal error; the search is incomplete")));
    outcome.unwrap_or_else(|error| {
        messages.say(format!("{error:#}"));
        TROUBLE
    })
}

fn run(program: Program, words: impl Iterator<Item = OsString>, messages: &Messages) -> Result<u8> {
    let args = match parse::parse(program, words, messages) {
        Ok(args) => args,
        Err(error) => {
            error.report(program, messages);
            return Ok(TROUBLE);
        }
    };
    match (manual::answer(&args)?, program) {
        (Some(text), _) => written(io::stdout().write_all(&text)),
        (None, Program::Zgrep) => search(&args, &grep::Grep, messages),
        (None, Program::Zg) => search(&args, &zg::Zg(&args), messages),
    }
}

fn written(outcome: io::Result<()>) -> Result<u8> {
    outcome.and_then(|()| io::stdout().flush()).map_err(output::write_error)?;
    Ok(SELECTED)
}

fn search(args: &Args, dialect: &dyn Dialect, messages: &Messages) -> Result<u8> {
    let started = Instant::now();
    let (operand, paths) = args.split_operands(messages);
    let operands = paths.iter().cloned();
    if args.index.is_command() {
        let mut config = args.config(operands.collect(), messages)?;
        dialect.adjust_config(&mut config, messages)?;
        shard::apply(args, &mut config)?;
        let nothing = args.query(&[], &[], &config)?.compile()?;
        let went_well = args.index.run(!paths.is_empty(), config, &nothing, messages)?;
        return Ok(if went_well { SELECTED } else { TROUBLE });
    }
    let operand = match operand {
        PatternOperand::Given(pattern) => Some(pattern),
        PatternOperand::LeftOut => Some("".as_ref()),
        PatternOperand::NotAnOperand => None,
        PatternOperand::Missing => {
            parse::print_usage(messages);
            return Ok(TROUBLE);
        }
    };
    if args.prefix.unix_byte_offsets {
        messages.say("warning: --unix-byte-offsets (-u) is obsolete");
    }
    let listed = ListReader { args, messages }.listed_paths()?;
    if operands.len() == 0 && listed.as_ref().is_some_and(Vec::is_empty) {
        return Ok(NONE_SELECTED);
    }
    let operands = operands.chain(listed.into_iter().flatten()).collect();
    let mut config = args.config(operands, messages)?;
    dialect.adjust_config(&mut config, messages)?;
    shard::apply(args, &mut config)?;
    args.units.adjust_config(&mut config)?;
    if args.filters.files {
        let (has_files, has_trouble) =
            list::files(&config, messages).map_err(output::write_error)?;
        return Ok(status(has_files, has_trouble, args.output.quiet));
    }
    if args.modes.analyze {
        let Config { ref operands, ref reading, locale, ref format, flush_always, .. } = config;
        let framing = config.whole_lines();
        let analysis = Analysis { operands, reading, framing, locale, format, flush_always };
        return Ok(if analyze::run(&analysis, messages)? { SELECTED } else { TROUBLE });
    }
    let gathered = Patterns::gather(args, operand, messages)?;
    let (patterns, conditions) = (gathered.list(), args.conditions());
    let mut query = args.query(&patterns, &conditions, &config)?;
    if !dialect.adjust_query(&mut query, &mut config)? {
        return Ok(NONE_SELECTED);
    }
    let is_beyond_ascii = |text: &[u8]| !text.is_ascii() && str::from_utf8(text).is_ok();
    config.needs_utf8 = is_beyond_ascii(&gathered.text)
        || args.patterns.and.iter().any(|and| is_beyond_ascii(and.as_encoded_bytes()));
    let start_syntax = if args.program == Program::Zg { Syntax::Rust } else { Syntax::Extended };
    let pattern = args.units.compile(&query, start_syntax, &mut config)?;
    if pattern.reaches_line_ends && query.nuls == NulMeaning::Binary {
        (config.samples_nuls, config.ends) = (true, pattern.ends);
    }
    pattern.warnings.iter().for_each(|warning| messages.say(warning));
    // A record is printed line by line, but for one whose text is replaced as a whole.
    let replaces_records =
        config.reading.unit_kind.has_multiline_units() && args.presentation.replace.is_some();
    config.format.multiline = pattern.spans_lines || replaces_records;
    if pattern.spans_lines && config.format.report == Report::LineCount && !pattern.invert {
        // As in ripgrep, since the lines of one match are not several findings.
        (config.format.report, config.counts_matches) = (Report::MatchCount, true);
        config.format.shows_empty_matches = true;
    }
    let replacement = args.presentation.replace.as_ref().map(|text| text.as_encoded_bytes());
    config.format.replacement = replacement.map(|text| Template::parse(text, &pattern.group_names));

    let mode = args.modes.grid.map(|directions| {
        let lists_finds = config.format.report == Report::Lines;
        let draws_grid = config.format.terminal && !args.presentation.plain;
        let grid = GridSearch { directions, locale: config.locale, lists_finds, draws_grid };
        WholeInput {
            framing: GridSearch::framing(config.whole_lines()),
            search: Box::new(move |source, observe, matcher, printer, out, stats| {
                grid.search(source, observe, matcher, printer, out, stats)
            }),
        }
    });
    let outcome = search::run(&config, &pattern, mode.as_ref(), &patterns, messages)?;
    if args.speed.stats || args.about.debug {
        messages.say(stats(&pattern, &query, &outcome.stats, started.elapsed()));
        let plans = pattern.plans.list();
        if !plans.is_empty() {
            messages.say(format!("plan: {}", plans.join("; ")));
        }
    }
    let shows_stats =
        args.speed.stats || args.about.debug || config.format.totals == Some(output::Totals::Text);
    index::report(&config, shows_stats.then_some(&outcome.stats), messages);
    let (has_found, has_failed) =
        dialect.conclude(&config, outcome.stats, outcome.counts, messages);
    Ok(status(has_found, outcome.trouble || has_failed, args.output.quiet))
}

fn status(has_found: bool, has_trouble: bool, is_quiet: bool) -> u8 {
    match has_found {
        true if is_quiet || !has_trouble => SELECTED,
        false if !has_trouble => NONE_SELECTED,
        _ => TROUBLE,
    }
}

fn stats(pattern: &Pattern, query: &Query, stats: &Stats, elapsed: Duration) -> String {
    let algorithms = pattern.algorithms.iter().copied().collect::<Vec<_>>().join(" + ");
    let vector = match query.method.width.filter(|_| pattern.is_filtered) {
        Some(width) => format!("{} ({} bytes)", width.name(), width.lanes()),
        None => "none".to_owned(),
    };
    let (bytes, seconds) = (stats.bytes_searched, elapsed.as_secs_f64());
    format!(
        "engine {}, vector {vector}, {bytes} bytes, {} matches in {} lines, {seconds:.3} s, {:.1} MB/s",
        if algorithms.is_empty() { "none" } else { &algorithms },
        stats.matches,
        stats.lines,
        bytes as f64 / seconds / 1e6,
    )
}
