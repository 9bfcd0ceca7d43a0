//! One whole search: what its threads share, how it starts, and what is said at its end.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use super::config::{Config, ScanConfig};
use super::hint::Suspect;
use super::parallel::files;
use crate::budget::Budget;
use crate::budget::ThreadBudget;
use crate::input::Pool;
use crate::input::walk::Directories;
use crate::output::{
    Console, Messages, Out, OutputBuffer, Progress, Report, Stats, json, write_error,
};
use crate::pattern::Pattern;
use crate::search::batch::Results;
use crate::search::parallel::order::ReorderBuffer;

/// The output of finished entries that may wait for an earlier one.
const MAX_PARKED: usize = 4 << 20;

#[derive(Default)]
pub struct Outcome {
    pub stats: Stats,
    /// Whether an input could not be searched.
    pub trouble: bool,
}

pub struct Run<'a> {
    pub config: &'a Config,
    pub pattern: &'a Pattern,
    pub needs: ScanConfig,
    pub crew: &'a ThreadBudget,
    pub budget: &'static Budget,
    pub progress: Option<&'a Progress>,
    pub turns: ReorderBuffer<'a, Results>,
    /// The device and inode of standard output, if it is a file.
    pub output_file: Option<(u64, u64)>,
    total: Mutex<Total>,
}

/// The results of the entries whose turn has passed.
struct Total {
    console: Console,
    outcome: Outcome,
    tally: Vec<u64>,
    suspects: Vec<Suspect>,
    write_error: Option<io::Error>,
}

/// Searches all inputs. `labels` are the patterns as the user wrote them.
pub fn run(
    config: &Config,
    pattern: &Pattern,
    labels: &[&[u8]],
    messages: &Messages,
) -> io::Result<Outcome> {
    let started = Instant::now();
    let budget = Budget::new(config.threads);
    let progress = Progress::new(config.progress).filter(|_| !reads_keyboard(config)).map(Arc::new);
    let console = Console::new(messages, progress.clone(), config.flush_always)?;
    let tally =
        vec![0; if config.format.report == Report::CountPerPattern { labels.len() } else { 0 }];
    let (outcome, suspects, write_error) = Default::default();
    let run = Run {
        config,
        pattern,
        needs: config.needs(pattern),
        crew: &budget.threads,
        budget,
        progress: progress.as_deref(),
        turns: ReorderBuffer::new(MAX_PARKED, &budget.threads),
        output_file: console.file_identity(),
        total: Mutex::new(Total { console, outcome, tally, suspects, write_error }),
    };
    thread::scope(|scope| {
        if let Some(progress) = run.progress {
            // Without a thread for it, the search goes on without a bar.
            let _ =
                thread::Builder::new().spawn_scoped(scope, || progress.draw(|| total_size(config)));
        }
        let finish_progress = || run.progress.into_iter().for_each(Progress::finish);
        run.turns.guarding(|| files::search_all(&run), finish_progress);
        finish_progress();
    });
    run.conclude(labels, started)
}

/// The operands, with stdin by its path. `None` if the working directory is to be searched.
fn inputs(config: &Config) -> Option<Vec<&Path>> {
    let stdin = Path::new("/dev/stdin");
    if config.operands.is_empty() {
        return (config.selection.directories != Directories::Recurse).then(|| vec![stdin]);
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

/// The bytes to be read, if all inputs are regular files.
fn total_size(config: &Config) -> Option<u64> {
    let range = config.reading.range.clone().unwrap_or(0..u64::MAX);
    let size_of = |path: &Path| {
        let metadata = path.metadata().ok().filter(|found| found.is_file())?;
        Some(metadata.len().min(range.end).saturating_sub(range.start))
    };
    inputs(config)?.into_iter().map(size_of).sum::<Option<u64>>().filter(|&total| total > 0)
}

impl Run<'_> {
    fn total(&self) -> MutexGuard<'_, Total> {
        self.total.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes and empties `buffer`, whose turn it is. A failure ends the search.
    pub fn write(&self, buffer: &mut OutputBuffer, flush: bool) {
        let total = &mut *self.total();
        let written = total.console.write(buffer);
        if let Err(error) =
            written.and_then(|()| if flush { total.console.flush() } else { Ok(()) })
        {
            total.write_error.get_or_insert(error);
            self.turns.stop();
        }
    }

    /// Takes a lot's results in its turn.
    pub fn add(&self, mut results: Results) {
        if !results.buffer.is_empty() {
            self.write(&mut results.buffer, false);
        }
        let total = &mut *self.total();
        total.outcome.stats += results.stats;
        total.outcome.trouble |= results.trouble;
        results.tally.into_iter().for_each(|(pattern, count)| total.tally[pattern] += count);
        if total.outcome.stats.lines == 0 {
            total.suspects.extend(results.suspect.filter(|_| !results.trouble));
        } else if self.config.format.report == Report::Quiet {
            self.turns.stop();
        }
    }

    /// Prints what can be said only after the last input.
    fn conclude(&self, labels: &[&[u8]], started: Instant) -> io::Result<Outcome> {
        let (format, stats) = (&self.config.format, self.total().outcome.stats);
        let tally = std::mem::take(&mut self.total().tally);
        let mut buffer = OutputBuffer::default();
        let mut pass_on = |buffer: &mut OutputBuffer| self.write(buffer, false);
        let mut out = Out::new(&mut buffer, &mut pass_on);
        for (count, label) in tally.into_iter().zip(labels) {
            format.write_pattern_count(&mut out, count, label);
        }
        if format.report == Report::Json {
            json::summary(&mut out, &stats, started.elapsed());
        }
        if stats.lines == 0 && !self.pattern.invert {
            let (suspects, pool) = (std::mem::take(&mut self.total().suspects), Pool::default());
            let hints = suspects.into_iter().filter_map(|suspect| suspect.hint(self.config, &pool));
            hints.for_each(|hint| buffer.message(hint));
        }
        self.write(&mut buffer, true);
        let total = &mut *self.total();
        total
            .write_error
            .take()
            .map_or(Ok(std::mem::take(&mut total.outcome)), |e| Err(write_error(e)))
    }
}
