//! `--index`: its environment, and the commands that take no pattern.

use std::env;
use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use indicatif::HumanBytes;

use super::flags::{IndexAction, IndexArgs};
use super::values;
use crate::frame::LineEnds;
use crate::index::{Cache, CachePurpose, ListedIndex};
use crate::output::{self, Messages, Report, Stats, describe};
use crate::pattern::Pattern;
use crate::search::{self, BinaryFiles, Config};
use crate::sys::{self, OsStrExt};

const CACHE_SIZE: u64 = 2 << 30;
const BLOCK_SIZE: u64 = 1 << 20;
/// A builder holds a few blocks in memory.
const LARGEST_BLOCK_SIZE: u64 = 16 << 20;
/// A build names at most so many of the files that it left out for one reason.
const MOST_NAMED: usize = 20;

impl IndexArgs {
    pub fn cache(&self) -> Result<Option<Cache>> {
        let Some(action) = self.index else { return Ok(None) };
        let limit = size_from("ZGREP_CACHE_SIZE")?.unwrap_or(CACHE_SIZE);
        let block_size = size_from("ZGREP_INDEX_BLOCK_SIZE")?.unwrap_or(BLOCK_SIZE);
        let directory = sys::cache_directory().map(|caches| caches.join("zgrep"));
        let purpose =
            if action == IndexAction::Build { CachePurpose::Build } else { CachePurpose::Search };
        Ok(Some(Cache::new(directory, limit, block_size.clamp(1, LARGEST_BLOCK_SIZE), purpose)))
    }

    /// Runs the command, and returns whether all went well. `nothing` is the empty list of patterns.
    pub fn run(
        &self,
        has_operands: bool,
        config: Config,
        nothing: &Pattern,
        messages: &Messages,
    ) -> Result<bool> {
        let Some(cache) = &config.index else { return Ok(true) };
        let failed = |error: io::Error| anyhow!("{}: {}", name_of(cache), describe(&error));
        match self.index {
            Some(IndexAction::Build) => return build(config, nothing, messages),
            _ if has_operands => {
                bail!("--index=status and --index=clear concern the whole cache, and take no file")
            }
            Some(IndexAction::Clear) => cache.clear().map_err(failed)?,
            _ => list(cache.list().map_err(failed)?).map_err(output::write_error)?,
        }
        Ok(true)
    }
}

fn size_from(variable: &str) -> Result<Option<u64>> {
    let value = env::var_os(variable).filter(|value| !value.is_empty());
    let size = value.map(|value| values::bytes(&value.to_string_lossy()));
    size.transpose().map_err(|cause| anyhow!("{variable}: {cause}"))
}

fn name_of(cache: &Cache) -> String {
    match cache.directory() {
        Some(directory) => format!("the cache {}", directory.display()),
        None => "the cache".to_owned(),
    }
}

/// A search for nothing reads, and so indexes, just the files that have no index.
fn build(mut config: Config, nothing: &Pattern, messages: &Messages) -> Result<bool> {
    (config.format.report, config.format.totals) = (Report::Quiet, None);
    (config.binary_files, config.max_count, config.context) = (BinaryFiles::Text, u64::MAX, None);
    if config.ends == LineEnds::NewlineOrNul {
        config.ends = LineEnds::Newline;
    }
    if nothing.invert || !config.can_use_index() {
        bail!(
            "--index=build indexes the usual lines of each file; leave out the flags that change them"
        );
    } else if config.operands.is_empty() && !config.searches_working_directory() {
        bail!("--index=build needs the files to index, or -r");
    }
    let outcome = search::run(&config, nothing, None, &[], messages)?;
    config.index.iter().for_each(|cache| report_omissions(cache, messages));
    Ok(report(&config, None, messages) && !outcome.trouble)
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
pub fn report(config: &Config, stats: Option<&Stats>, messages: &Messages) -> bool {
    let Some(cache) = &config.index else { return true };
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
