//! Does what the flags ask for, and decides the exit status.

use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;

use super::describe::Request;
use super::dialect::Dialect;
use super::flags::Args;
use super::list_files::ListReader;
use super::parse::{self, PatternOperand};
use super::patterns::Patterns;
use super::{index, list, search};
use crate::frame::UnitKind;
use crate::modes::analyze::{self, Analysis};
use crate::output::{Messages, TotalsFormat};
use crate::pattern::Query;
use crate::search::{Description, Summary, follow};
use crate::walk;

pub const SELECTED: u8 = 0;
const NONE_SELECTED: u8 = 1;
pub const TROUBLE: u8 = 2;

pub fn run(args: &Args, dialect: &dyn Dialect, messages: &Messages) -> Result<u8> {
    let (pattern, named) = args.split_operands(messages);
    let pattern = match pattern {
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
    if named.is_empty() && listed.as_ref().is_some_and(Vec::is_empty) {
        return Ok(NONE_SELECTED);
    }
    let named = named.iter().map(PathBuf::from).flat_map(walk::expand_wildcards);
    let named = named.chain(listed.into_iter().flatten().map(PathBuf::from));
    let request = Request::new(args, dialect, named.collect(), messages)?;

    if args.index.is_command() {
        Ok(status(true, !index::run(&request)?, false))
    } else if args.filters.files {
        let (has_files, has_trouble) = list::files(&request, &request.inputs()?)?;
        Ok(status(has_files, has_trouble, args.output.quiet))
    } else if args.modes.analyze {
        let analysis = Analysis {
            operands: &request.operands,
            reading: &request.reading(UnitKind::default()),
            chunking: request.tuning.whole_lines(request.line_ends()),
            locale: request.conventions.locale,
            style: &request.style,
        };
        Ok(status(true, !analyze::run(&analysis, request.console(None)?)?, false))
    } else {
        run_search(&request, pattern)
    }
}

fn run_search(request: &Request, operand: Option<&OsStr>) -> Result<u8> {
    let (started, Request { args, dialect, messages, .. }) = (Instant::now(), request);
    let inputs = request.inputs()?;
    let gathered = Patterns::gather(args, operand, messages)?;
    let lists = request.lists_to_leave_out()?;
    let (patterns, conditions) = (gathered.list(), request.conditions(&lists));
    let query = Query { names: &gathered.names(), ..request.query(&patterns, &conditions)? };
    if dialect.skips_search(&query, request.report) {
        return Ok(NONE_SELECTED);
    }
    let description = request.description(inputs, &query)?;
    description.pattern.warnings.iter().for_each(|warning| messages.say(warning));

    let sinks = |last| request.sinks(&query, &description.pattern, last);
    let conclude = |summary| conclude(request, &description, &summary, started);
    if !args.order.tail {
        return Ok(conclude(search::run(request, &description, &*sinks(args.order.last))?));
    }
    let looks_back = args.order.last.map_or(args.time.since.is_some(), |count| count > 0);
    let earlier = looks_back.then(|| sinks(args.order.last));
    let finish = |outcome: io::Result<Summary>| {
        let status =
            outcome.map_err(|error| messages.say(error.to_string())).map_or(TROUBLE, conclude);
        std::process::exit(status.into())
    };
    follow(&description, earlier.as_deref(), &*sinks(None), &mut request.console(None)?, finish)
}

/// Says what is left to say after a search, and returns the exit status.
fn conclude(
    request: &Request,
    description: &Description,
    summary: &Summary,
    started: Instant,
) -> u8 {
    let Request { args, dialect, messages, .. } = request;
    if description.hints.is_some() {
        search::closing_remarks(description, summary).iter().for_each(|line| messages.say(line));
    }
    if request.shows_engine_stats() {
        let lines = search::engine_stats(description, summary, started.elapsed());
        lines.iter().for_each(|line| messages.say(line));
    }
    let shows_stats =
        request.shows_engine_stats() || request.conventions.totals == Some(TotalsFormat::Text);
    index::report(description, shows_stats.then_some(&summary.stats), messages);
    let verdict = dialect.verdict(&request.operands, summary);
    verdict.remark.iter().filter(|_| !args.output.no_messages).for_each(|line| messages.say(line));
    status(verdict.has_found, summary.errors > 0 || verdict.has_failed, args.output.quiet)
}

fn status(has_found: bool, has_trouble: bool, is_quiet: bool) -> u8 {
    match has_found {
        true if is_quiet || !has_trouble => SELECTED,
        false if !has_trouble => NONE_SELECTED,
        _ => TROUBLE,
    }
}
