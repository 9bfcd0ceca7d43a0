//! The command line: parsed once into validated settings, with the exit status decided here.
//!
//! Each `dialect`, `grep` or `zg`, puts the words into a form that clap reads into `args` and its
//! groups, `filters` and `presentation`. `settings` turns those into what a search needs, and the
//! dialect applies its defaults. It may import every other module, and none imports it.

mod args;
mod conflicts;
mod dialect;
mod filters;
mod getopt;
mod grep;
mod headings;
mod help;
mod index;
mod invocation;
mod list;
mod long_names;
mod manual;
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
use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use clap::{Arg, ArgAction, ArgMatches, FromArgMatches};

use self::args::Args;
use self::dialect::Dialect;
use self::patterns::Patterns;
use crate::modes::analyze::{self, Analysis};
use crate::modes::grid::GridSearch;
use crate::output::{self, Messages, Report, Stats, Template};
use crate::pattern::{NulMeaning, Pattern, Query};
use crate::search::{self, Config, WholeInput};

const SELECTED: u8 = 0;
const NONE_SELECTED: u8 = 1;
const TROUBLE: u8 = 2;

/// Runs the `zgrep` command and returns its exit status. It is public only for the binary's sake,
/// and is no part of the API.
#[doc(hidden)]
pub fn run_command() -> u8 {
    run_guarded::<grep::Grep>()
}

/// As `run_command`, for `zg`.
#[doc(hidden)]
pub fn run_zg() -> u8 {
    run_guarded::<zg::Zg>()
}

fn run_guarded<D: Dialect>() -> u8 {
    crate::sys::prepare_process();
    let mut words = env::args_os();
    let called = words.next().unwrap_or_default();
    let program =
        Path::new(&called).file_name().map_or(D::NAME.into(), |name| name.to_string_lossy());
    let messages = Messages { program: program.into_owned() };
    let outcome =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run::<D>(words, &messages)));
    let outcome =
        outcome.unwrap_or_else(|_| Err(anyhow!("internal error; the search is incomplete")));
    outcome.unwrap_or_else(|error| {
        messages.say(format!("{error:#}"));
        TROUBLE
    })
}

fn run<D: Dialect>(words: impl Iterator<Item = OsString>, messages: &Messages) -> Result<u8> {
    let mut command = D::command();
    let refused = || if D::SHOWS_USAGE { usage(messages) } else { TROUBLE };
    let words = match D::normalise(&command, words, messages) {
        Ok(words) => words,
        Err(error) => {
            error.to_string().lines().for_each(|line| messages.say(line));
            return Ok(refused());
        }
    };
    if words.iter().take_while(|&word| word != "--").any(|word| word == "--help") {
        command = D::documented_command();
    }
    // Freeing the flags one by one would take a tenth of a small search.
    let mut command = ManuallyDrop::new(command.mut_args(without_default));
    let matches = match command.try_get_matches_from_mut([OsString::new()].into_iter().chain(words))
    {
        Ok(matches) => matches,
        Err(help) if !help.use_stderr() => return written(help.print()),
        Err(error) => {
            // Clap's own prefix and usage give way to those of the other messages.
            let text = error.to_string();
            let mut lines =
                text.trim_start_matches("error: ").lines().filter(|line| !line.is_empty());
            messages.say(lines.next().unwrap_or_default());
            lines
                .take_while(|line| line.starts_with(' '))
                .for_each(|line| messages.say(line.trim()));
            return Ok(refused());
        }
    };
    conflicts::check(&command, &matches)?;
    let (mut args, mut dialect) = (Args::default(), D::default());
    args.update_from_arg_matches(&matches)?;
    let text = match (dialect.adjust_args(&mut args, &matches, messages)?, args.generate) {
        (Some(text), _) => text.into(),
        (_, Some(document)) => manual::generate::<D>(document)?,
        _ if args.filters.type_list => args.filters.types(&matches)?.list().into(),
        _ => return search(args, &matches, dialect, messages),
    };
    written(io::stdout().write_all(&text))
}

/// Clap would parse and store a `false` for each switch that is not given, which takes a quarter of a
/// small search. Without it, the switch keeps its value in `Args::default`.
fn without_default(arg: Arg) -> Arg {
    match arg.get_action() {
        ArgAction::SetTrue => arg.action(ArgAction::Set).num_args(0).default_missing_value("true"),
        _ => arg,
    }
}

fn usage(messages: &Messages) -> u8 {
    let name = &messages.program;
    let text = format!(
        "Usage: {name} [OPTION]... PATTERN [FILE]...\nTry '{name} --help' for more information.\n"
    );
    let _ = io::stderr().write_all(text.as_bytes());
    TROUBLE
}

fn written(outcome: io::Result<()>) -> Result<u8> {
    outcome.and_then(|()| io::stdout().flush()).map_err(output::write_error)?;
    Ok(SELECTED)
}

fn search<D: Dialect>(
    mut args: Args,
    matches: &ArgMatches,
    mut dialect: D,
    messages: &Messages,
) -> Result<u8> {
    let started = Instant::now();
    let mut operands = std::mem::take(&mut args.operands).into_iter();
    if args.index.is_command() {
        let mut config = args.config(matches, operands.collect(), messages)?;
        dialect.adjust_config(&args, &mut config, messages)?;
        shard::apply(args.shard, matches, &mut config)?;
        let nothing = args.query(&[], &[], &config)?.compile()?;
        let went_well = args.index.run(matches, config, &nothing, messages)?;
        return Ok(if went_well { SELECTED } else { TROUBLE });
    }
    let is_first_a_pattern =
        !args.analyze && !args.filters.files && args.regexp.is_empty() && args.file.is_empty();
    let operand = is_first_a_pattern.then(|| operands.next()).flatten();
    if is_first_a_pattern && operand.is_none() {
        return Ok(usage(messages));
    }
    if args.unix_byte_offsets {
        messages.say("warning: --unix-byte-offsets (-u) is obsolete");
    }
    let listed = args.filters.listed_paths(matches)?;
    if operands.len() == 0 && listed.as_ref().is_some_and(Vec::is_empty) {
        return Ok(NONE_SELECTED);
    }
    let operands = operands.chain(listed.into_iter().flatten()).collect();
    let mut config = args.config(matches, operands, messages)?;
    dialect.adjust_config(&args, &mut config, messages)?;
    shard::apply(args.shard, matches, &mut config)?;
    args.units.adjust_config(&mut config)?;
    if args.filters.files {
        let (has_files, has_trouble) =
            list::files(&config, messages).map_err(output::write_error)?;
        return Ok(status(has_files, has_trouble, args.quiet));
    }
    if args.analyze {
        let Config { ref operands, ref reading, locale, ref format, flush_always, .. } = config;
        let framing = config.whole_lines();
        let analysis = Analysis { operands, reading, framing, locale, format, flush_always };
        return Ok(if analyze::run(&analysis, messages)? { SELECTED } else { TROUBLE });
    }
    let gathered = Patterns::gather(&args, matches, operand, D::SPLITS_PATTERNS, &config)?;
    let (patterns, conditions) = (gathered.list(), args.conditions());
    let mut query = args.query(&patterns, &conditions, &config)?;
    if !dialect.adjust_query(&mut query, &mut config)? {
        return Ok(NONE_SELECTED);
    }
    let is_beyond_ascii = |text: &[u8]| !text.is_ascii() && str::from_utf8(text).is_ok();
    config.needs_utf8 = is_beyond_ascii(&gathered.text)
        || args.and.iter().any(|and| is_beyond_ascii(and.as_encoded_bytes()));
    let pattern = args.units.compile(&query, &mut config)?;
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

    let mode = args.grid.map(|directions| {
        let lists_finds = config.format.report == Report::Lines;
        let draws_grid = config.format.terminal && !args.plain;
        let grid = GridSearch { directions, locale: config.locale, lists_finds, draws_grid };
        WholeInput {
            framing: GridSearch::framing(config.whole_lines()),
            search: Box::new(move |source, observe, matcher, printer, out, stats| {
                grid.search(source, observe, matcher, printer, out, stats)
            }),
        }
    });
    let outcome = search::run(&config, &pattern, mode.as_ref(), &patterns, messages)?;
    if args.stats {
        messages.say(stats(&pattern, &query, &outcome.stats, started.elapsed()));
        let plans = pattern.plans.list();
        if !plans.is_empty() {
            messages.say(format!("plan: {}", plans.join("; ")));
        }
    }
    let shows_stats = args.stats || config.format.totals == Some(output::Totals::Text);
    index::report(&config, shows_stats.then_some(&outcome.stats), messages);
    let (has_found, has_failed) =
        dialect.conclude(&config, outcome.stats, outcome.counts, messages);
    Ok(status(has_found, outcome.trouble || has_failed, args.quiet))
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
