//! One whole search: how it starts, and what is written at its end.

use std::io::{self, IsTerminal};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use super::batch::OrderedOutput;
use super::config::Config;
use super::file::FileSearch;
use super::indexed::IndexUse;
use super::parallel::files;
use super::summary::Summary;
use super::text::{TextSearch, WholeInput};
use crate::budget::Budget;
use crate::output::{Console, Messages, Out, OutputBuffer, Progress, write_error};
use crate::pattern::Pattern;
use crate::walk::walk;

/// Searches all inputs, by lines unless there is a `mode`. `labels` are the patterns as the user
/// wrote them.
pub fn run(
    config: &Config,
    pattern: &Pattern,
    mode: Option<&WholeInput>,
    labels: &[&[u8]],
    messages: &Messages,
) -> io::Result<Summary> {
    let started = Instant::now();
    let budget = &Budget::new(config.threads);
    let progress = Progress::new(config.progress).filter(|_| !reads_keyboard(config)).map(Arc::new);
    let console = Console::new(messages, progress.clone(), config.flush_always)?;
    let (output_file, progress) = (console.file_identity(), progress.as_deref());
    let output = OrderedOutput::new(console, budget, config.stops_at_match);

    let (scan_config, meter) = (config.scan_config(pattern), progress.map(|it| &it.meter));
    let text = TextSearch {
        config,
        scan_config: &scan_config,
        matcher: &*pattern.matcher,
        mode,
        budget,
        meter,
    };
    let index = IndexUse::new(&text);
    let index = index.as_ref();
    let mut entries = walk(&config.operands, &config.selection, config.reading.archives);
    thread::scope(|scope| {
        if let Some(progress) = progress {
            // Without a thread for it, the search goes on without a bar.
            let draw = || progress.draw(|| reads_pipe(config), || total_size(config));
            let _ = thread::Builder::new().spawn_scoped(scope, draw);
        }
        let finish_progress = || progress.into_iter().for_each(Progress::finish);
        let search_all =
            || files::search_all(&mut entries, FileSearch { text, output_file, index }, &output);
        output.order.guarding(search_all, finish_progress);
        finish_progress();
    });

    let mut summary = std::mem::take(&mut output.written().summary);
    summary.counts = entries.counts();
    let mut buffer = OutputBuffer::default();
    let mut pass_on = |buffer: &mut OutputBuffer| {
        output.write(buffer, false);
        true
    };
    summary.print(&mut Out::new(&mut buffer, &mut pass_on), config, labels, started.elapsed());
    if pattern.invert {
        // The hints explain why a pattern did not match, which is not why no line was selected.
        summary.hints.clear();
    }
    summary.hints(config).into_iter().for_each(|hint| buffer.message(hint));
    output.write(&mut buffer, true);
    let error = output.written().error.take();
    error.map_or(Ok(summary), |error| Err(write_error(error)))
}

/// The operands, with stdin by its path. `None` if the working directory is to be searched.
fn inputs(config: &Config) -> Option<Vec<&Path>> {
    let stdin = Path::new("/dev/stdin");
    if config.operands.is_empty() {
        return (!config.searches_working_directory()).then(|| vec![stdin]);
    }
    Some(
        config
            .operands
            .iter()
            .map(|path| if path.as_os_str() == "-" { stdin } else { path })
            .collect(),
    )
}

fn reads_keyboard(config: &Config) -> bool {
    let reads = |name| inputs(config).is_some_and(|paths| paths.contains(&Path::new(name)));
    reads("/dev/tty") || reads("/dev/stdin") && io::stdin().is_terminal()
}

fn reads_pipe(config: &Config) -> bool {
    let kinds = inputs(config).into_iter().flatten().filter_map(|path| path.metadata().ok());
    kinds.map(|found| found.file_type()).any(|kind| kind.is_fifo() || kind.is_socket())
}

/// The bytes to be read, if all inputs are regular files and none is left to other shards.
fn total_size(config: &Config) -> Option<u64> {
    if config.selection.shard.is_some() {
        return None;
    }
    let range = config.reading.range.clone().unwrap_or(0..u64::MAX);
    let size_of = |path: &Path| {
        let metadata = path.metadata().ok().filter(|found| found.is_file())?;
        Some(metadata.len().min(range.end).saturating_sub(range.start))
    };
    inputs(config)?.into_iter().map(size_of).sum::<Option<u64>>().filter(|&total| total > 0)
}
