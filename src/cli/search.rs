//! Runs one search on the console: with its progress bar, and with what is said after it.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::describe::Request;
use crate::output::{Console, Progress, ProgressSetting};
use crate::search::{self, Controls, Description, Summary};
use crate::simd::Width;
use crate::sink::SinkFactory;
use crate::sys::{self, FileKind, FileStatus};

/// Prints the results as they come.
pub fn run(
    request: &Request,
    description: &Description,
    sinks: &dyn SinkFactory,
) -> Result<Summary> {
    let setting = request.args.speed.progress.unwrap_or(ProgressSetting::Auto);
    let progress = Progress::new(setting).filter(|_| !reads_keyboard(description)).map(Arc::new);
    let mut console = request.console(progress.clone())?;
    let controls = Controls { meter: progress.as_ref().map(|it| &it.meter), is_cancelled: None };
    let summary = thread::scope(|scope| {
        let _bar = progress.as_deref().map(|progress| {
            // Without a thread for it, the search goes on without a bar.
            let draw = || progress.draw(|| reads_pipe(description), || total_size(description));
            let _ = thread::Builder::new().spawn_scoped(scope, draw);
            FinishOnDrop(progress)
        });
        search::run(description, Vec::new(), sinks, &mut console, controls)
    })?;
    Ok(summary)
}

impl Request<'_> {
    pub fn console(&self, progress: Option<Arc<Progress>>) -> io::Result<Console> {
        let is_eager = self.delivery() == search::Delivery::AtOnce;
        Console::new(self.messages, progress, is_eager, self.args.output.no_messages)
    }
}

/// Ends the bar's thread even if the search panics, since the scope waits for that thread.
struct FinishOnDrop<'a>(&'a Progress);

impl Drop for FinishOnDrop<'_> {
    fn drop(&mut self) {
        self.0.finish();
    }
}

/// The lines for standard error that may explain why nothing matched, or not everything.
pub fn closing_remarks(description: &Description, summary: &Summary) -> Vec<Vec<u8>> {
    let has_selected = summary.stats.units > 0;
    let hints = summary.hints.iter().filter(|_| !has_selected);
    let mut lines: Vec<_> = hints
        .map(|(name, hint)| [name, &b": no match, but "[..], hint.as_bytes()].concat())
        .collect();
    let count: u64 = summary.unread.values().sum();
    if count > 0 && (!has_selected || io::stderr().is_terminal()) {
        let formats = summary.unread.keys().copied().collect::<Vec<_>>().join(", ");
        let files = if count == 1 { "file was" } else { "files were" };
        let line =
            format!("{count} {files} searched as stored, in a format that is not read: {formats}");
        lines.push(line.into_bytes());
    }
    let filters = description.rules.filters.iter();
    lines.extend(filters.flat_map(|it| it.closing_remarks(has_selected)).map(String::into_bytes));
    lines
}

/// The lines of `--stats` and `--debug`.
pub fn engine_stats(
    description: &Description,
    summary: &Summary,
    elapsed: Duration,
) -> Vec<String> {
    let (pattern, stats) = (&description.pattern, summary.stats);
    let algorithms = pattern.algorithms.iter().copied().collect::<Vec<_>>().join(" + ");
    let named = |width: Width| format!("{} ({} bytes)", width.name(), width.lanes());
    let vector = description.tuning.vectors.filter(|_| pattern.is_filtered).map(named);
    let (bytes, seconds) = (stats.bytes_searched, elapsed.as_secs_f64());
    let figures = format!(
        "engine {}, vector {}, {bytes} bytes, {} matches in {} lines, {seconds:.3} s, {:.1} MB/s",
        if algorithms.is_empty() { "none" } else { &algorithms },
        vector.as_deref().unwrap_or("none"),
        stats.matches,
        stats.units,
        bytes as f64 / seconds / 1e6,
    );
    let plans = pattern.plans.list();
    let plan = (!plans.is_empty()).then(|| format!("plan: {}", plans.join("; ")));
    [figures].into_iter().chain(plan).collect()
}

/// The status of each operand. `None` if the working directory is to be searched.
fn operands(description: &Description) -> Option<Vec<io::Result<FileStatus>>> {
    let (inputs, stdin) = (&description.inputs, || FileStatus::of(&sys::stdin()?));
    if inputs.operands.is_empty() {
        return (!inputs.are_the_working_directory()).then(|| vec![stdin()]);
    }
    let status = |path: &Path| if path.as_os_str() == "-" { stdin() } else { FileStatus::at(path) };
    Some(inputs.operands.iter().map(|path| status(path)).collect())
}

fn reads_keyboard(description: &Description) -> bool {
    let inputs = &description.inputs;
    let names = |name: &str| inputs.operands.iter().any(|path| path.as_os_str() == name);
    let is_default = inputs.operands.is_empty() && !inputs.are_the_working_directory();
    names("/dev/tty")
        || (is_default || names("-") || names("/dev/stdin")) && io::stdin().is_terminal()
}

fn reads_pipe(description: &Description) -> bool {
    operands(description).into_iter().flatten().flatten().any(|it| it.kind.is_pipe_or_socket())
}

/// The bytes to be read, if all inputs are regular files and none is left to other shards.
fn total_size(description: &Description) -> Option<u64> {
    let range = description.reading.range.clone().unwrap_or(0..u64::MAX);
    let size_of = |status: io::Result<FileStatus>| {
        let size = status.ok().filter(|it| it.kind == FileKind::Regular)?.size;
        Some(size.min(range.end).saturating_sub(range.start))
    };
    let operands =
        operands(description).filter(|_| description.inputs.selection.shard.is_none())?;
    operands.into_iter().map(size_of).sum::<Option<u64>>().filter(|&total| total > 0)
}
