//! The progress bar: one line of standard error, drawn by its own thread and erased before
//! anything else is written.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration};

use crate::sys::{self, ERASE_LINE, FileStatus, LINE_IS_DIRTY};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgressSetting {
    Never,
    Auto,
    Always,
}

/// Where standard output goes, as far as the bar is concerned.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Terminal,
    /// Another program, which may print the matches on this terminal at any time.
    Pipe,
    Elsewhere,
}

pub struct Progress {
    /// The bytes of input read so far, as they are stored.
    pub meter: AtomicU64,
    is_unasked: bool,
    stdout: Destination,
    screen: Mutex<Screen>,
    finishing: Condvar,
}

#[derive(Default)]
pub struct Screen {
    /// The cursor's line holds output, which the bar would overwrite.
    line_is_taken: bool,
    finished: bool,
}

impl Progress {
    /// `None` if no bar is ever to be shown.
    pub fn new(setting: ProgressSetting) -> Option<Self> {
        let is_capable = || std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let is_unasked = match setting {
            ProgressSetting::Auto if io::stderr().is_terminal() && is_capable() => true,
            ProgressSetting::Always => false,
            ProgressSetting::Auto | ProgressSetting::Never => return None,
        };
        let kind = FileStatus::of(&sys::stdout().ok()?).ok()?.kind;
        let stdout = if io::stdout().is_terminal() {
            Destination::Terminal
        } else if kind.is_pipe_or_socket() && io::stderr().is_terminal() {
            Destination::Pipe
        } else {
            Destination::Elsewhere
        };
        let (meter, screen) = (AtomicU64::new(0), Mutex::new(Screen::default()));
        Some(Self { meter, is_unasked, stdout, screen, finishing: Condvar::new() })
    }

    /// Draws until `finish`. The questions about the inputs are asked only once the bar is due.
    pub fn draw(&self, reads_pipe: impl FnOnce() -> bool, total: impl FnOnce() -> Option<u64>) {
        let started = Instant::now();
        let delay = if self.is_unasked { DELAY } else { Duration::ZERO };
        if self.wait(delay).finished {
            return;
        }
        // A pipe's other end may be using the terminal, for a password prompt or as a pager.
        if self.is_unasked && (self.stdout == Destination::Pipe || reads_pipe()) {
            return;
        }
        sys::erase_line_on_signals();
        let total = total();
        let mut pause = Duration::ZERO;
        loop {
            let screen = self.wait(std::mem::replace(&mut pause, TICK));
            if screen.finished {
                return;
            }
            if screen.line_is_taken || sys::is_in_background() {
                continue;
            }
            let (done, width) =
                (self.meter.load(Ordering::Relaxed), sys::terminal_columns().unwrap_or(80));
            let line = line(done, total, started.elapsed(), usize::from(width) - 1);
            LINE_IS_DIRTY.store(true, Ordering::SeqCst);
            // With the cursor at the line's start, the echo of Ctrl-C cannot push the bar up to a
            // line that is not erased.
            let _ = io::stderr().write_all(format!("{ERASE_LINE}{line}\r").as_bytes());
        }
    }

    fn wait(&self, pause: Duration) -> MutexGuard<'_, Screen> {
        let waited =
            self.finishing.wait_timeout_while(self.lock(), pause, |screen| !screen.finished);
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    fn lock(&self) -> MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Erases the bar, and keeps it away while the result lives.
    pub(super) fn hide(&self) -> MutexGuard<'_, Screen> {
        let screen = self.lock();
        if LINE_IS_DIRTY.load(Ordering::SeqCst) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
            LINE_IS_DIRTY.store(false, Ordering::SeqCst);
        }
        screen
    }

    /// As `hide`, if `output` may reach the bar's terminal.
    pub(super) fn make_way_for(&self, output: &[u8]) -> Option<MutexGuard<'_, Screen>> {
        let mut screen = (self.stdout != Destination::Elsewhere).then(|| self.hide())?;
        screen.line_is_taken = self.stdout == Destination::Pipe || !output.ends_with(b"\n");
        Some(screen)
    }

    pub fn finish(&self) {
        self.hide().finished = true;
        self.finishing.notify_all();
    }
}

/// What is shown once `done` bytes have been read, in at most `width` columns. Indicatif's own bar
/// would have every start load the maths library, which is a tenth of a small search's time.
fn line(done: u64, total: Option<u64>, elapsed: Duration, width: usize) -> String {
    const SPINNER: [char; 8] = ['⠁', '⠂', '⠄', '⡀', '⢀', '⠠', '⠐', '⠈'];
    let done = done.min(total.unwrap_or(u64::MAX));
    let rate = done as f64 / elapsed.as_secs_f64();
    let (amount, speed) = (HumanBytes(done), HumanBytes(rate as u64));
    let line = if let Some(total) = total {
        let left = Duration::try_from_secs_f64((total - done) as f64 / rate).ok();
        let left = left.map(|left| format!(", {:#} left", HumanDuration(left))).unwrap_or_default();
        let text = format!("{amount} of {}, {speed}/s{left}", HumanBytes(total));
        let room = width.saturating_sub(text.len() + 1);
        let filled = (room as f64 * (done as f64 / total as f64)) as usize;
        format!("{}{} {text}", "█".repeat(filled), "░".repeat(room - filled))
    } else {
        let turn = (elapsed.as_millis() / TICK.as_millis()) as usize;
        format!("{} {amount}, {speed}/s", SPINNER[turn % SPINNER.len()])
    };
    line.trim().chars().take(width).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_shows_the_share_that_is_done_and_fits_its_width() {
        let after_two_seconds = |total, width| line(2048, total, Duration::from_secs(2), width);
        assert_eq!(
            after_two_seconds(Some(8192), 50),
            "██░░░░░░ 2.00 KiB of 8.00 KiB, 1.00 KiB/s, 6s left"
        );
        assert_eq!(after_two_seconds(Some(8192), 11), "2.00 KiB of");
        assert_eq!(after_two_seconds(None, 79), "⢀ 2.00 KiB, 1.00 KiB/s");
    }
}
