//! The forms of `--index` that search nothing, and what is said of the cache after a search.

use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use indicatif::HumanBytes;

use super::describe::Request;
use super::flags::IndexAction;
use super::search;
use crate::index::{Cache, ListedIndex};
use crate::output::{self, Messages, Quiet, describe};
use crate::search::Description;
use crate::sink::{Detail, Stats};
use crate::sys::OsStrExt;

/// A build names at most so many of the files that it left out for one reason.
const MOST_NAMED: usize = 20;

/// Builds, lists or clears the indexes, and returns whether all went well.
pub fn run(request: &Request) -> Result<bool> {
    let flags = &request.args.index;
    if flags.index == Some(IndexAction::Build) {
        return build(request);
    } else if !request.operands.is_empty() {
        bail!("--index=status and --index=clear concern the whole cache, and take no file")
    }
    let Some(cache) = &flags.cache()? else { return Ok(true) };
    let failed = |error: io::Error| anyhow!("{}: {}", name_of(cache), describe(&error));
    match flags.index {
        Some(IndexAction::Clear) => cache.clear().map_err(failed)?,
        _ => list(cache.list().map_err(failed)?).map_err(output::write_error)?,
    }
    Ok(true)
}

fn name_of(cache: &Cache) -> String {
    match cache.directory() {
        Some(directory) => format!("the cache {}", directory.display()),
        None => "the cache".to_owned(),
    }
}

/// A search for nothing reads, and so indexes, just the files that have no index.
fn build(request: &Request) -> Result<bool> {
    let description = request.description(request.inputs()?, &request.query(&[], &[])?)?;
    let inputs = &description.inputs;
    if description.pattern.invert || !description.can_use_index() {
        bail!(
            "--index=build indexes the usual lines of each file; leave out the flags that change them"
        );
    } else if inputs.operands.is_empty() && !inputs.are_the_working_directory() {
        bail!("--index=build needs the files to index, or -r");
    }
    let summary = search::run(request, &description, &Quiet(Detail::EachInput))?;
    description.index.iter().for_each(|cache| report_omissions(cache, request.messages));
    Ok(report(&description, None, request.messages) && summary.errors == 0)
}

fn report_omissions(cache: &Cache, messages: &Messages) {
    for group in cache.take_omissions().chunk_by(|one, other| one.0 == other.0) {
        for (omission, path) in group.iter().take(MOST_NAMED) {
            messages
                .say([path.as_bytes(), format!(": not indexed: {omission}").as_bytes()].concat());
        }
        if let Some((omission, _)) = group.get(MOST_NAMED) {
            let count = group.len() - MOST_NAMED;
            messages.say(format!("and {count} more not indexed: {omission}"));
        }
    }
}

fn list(entries: impl Iterator<Item = ListedIndex>) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let (mut total_size, mut total_text) = (0, 0u64);
    let mut row = |size: &str, text: &str, name: &[u8]| {
        let mut line = format!("{size:>11} {text:>11}  ").into_bytes();
        output::show_name(name, &mut line);
        line.push(b'\n');
        out.write_all(&line)
    };
    let human = |size| HumanBytes(size).to_string();
    row("index", "text", b"path")?;
    for ListedIndex { size, contents } in entries {
        let unreadable = || (b"(damaged, or from another version)".to_vec(), 0, 0);
        let (mut name, files, text) = contents.unwrap_or_else(unreadable);
        if name.ends_with(b"/") {
            name.extend(
                format!(" ({files} small file{})", if files == 1 { "" } else { "s" }).bytes(),
            );
        }
        row(&human(size), &human(text), &name)?;
        (total_size, total_text) = (total_size + size, total_text.saturating_add(text));
    }
    row(&human(total_size), &human(total_text), b"in all")?;
    out.flush()
}

/// Ends the use of the cache, says what came of it, and returns whether all could be stored.
/// `stats` are the search's, if they were asked for.
pub fn report(description: &Description, stats: Option<&Stats>, messages: &Messages) -> bool {
    let Some(cache) = &description.index else { return true };
    let failure = cache.finish();
    if let Some(error) = failure {
        messages.say(format!("warning: cannot write to {}: {}", name_of(cache), describe(error)));
    }
    if let Some(stats) = stats {
        let share = cache.skipped() as f64 * 100.0 / stats.bytes_searched.max(1) as f64;
        messages.say(format!("skipped: {}, {share:.1}%", HumanBytes(cache.skipped())));
    }
    failure.is_none()
}
