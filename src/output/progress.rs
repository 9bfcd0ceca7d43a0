//! The progress bar: one line of standard error, drawn by its own thread and erased before
//! anything else is written.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{
    HumanBytes, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike,
};

use super::os::{self, ERASE_LINE, LINE_IS_DIRTY};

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
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned().ok()?);
        let kind = stdout.metadata().ok()?.file_type();
        let stdout = if stdout.is_terminal() {
            Destination::Terminal
        } else if (kind.is_fifo() || kind.is_socket()) && io::stderr().is_terminal() {
            Destination::Pipe
        } else {
            Destination::Elsewhere
        };
        let (meter, screen, finishing) = Default::default();
        Some(Self { meter, is_unasked, stdout, screen, finishing })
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
        os::erase_line_on_signals();
        let total = total();
        let template = match total {
            Some(_) => "{wide_bar} {bytes} of {total_bytes}, {msg}",
            None => "{spinner} {bytes}, {msg}",
        };
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"));
        let mut pause = Duration::ZERO;
        loop {
            let screen = self.wait(std::mem::replace(&mut pause, TICK));
            if screen.finished {
                return;
            }
            if screen.line_is_taken || os::is_in_background() {
                continue;
            }
            let done = self.meter.load(Ordering::Relaxed).min(total.unwrap_or(u64::MAX));
            let rate = done as f64 / started.elapsed().as_secs_f64();
            let left =
                total.and_then(|all| Duration::try_from_secs_f64((all - done) as f64 / rate).ok());
            let left = left.map(|left| format!(", {:#} left", HumanDuration(left)));
            bar.set_position(done);
            bar.set_message(format!("{}/s{}", HumanBytes(rate as u64), left.unwrap_or_default()));
            // The bar has a target only for this one drawing, made while the screen is ours.
            bar.set_draw_target(ProgressDrawTarget::term_like(Box::new(BarLine::default())));
            bar.tick();
            bar.set_draw_target(ProgressDrawTarget::hidden());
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

/// Takes indicatif's drawing of one line, and shows it with the cursor left at its start.
/// There the echo of Ctrl-C cannot push the bar up to a line that is not erased.
#[derive(Debug, Default)]
struct BarLine(Mutex<String>);

impl TermLike for BarLine {
    fn width(&self) -> u16 {
        os::terminal_columns().unwrap_or(80) - 1
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push_str(text);
        Ok(())
    }

    fn flush(&self) -> io::Result<()> {
        let drawing = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let line: String = drawing.trim().chars().take(self.width().into()).collect();
        LINE_IS_DIRTY.store(true, Ordering::SeqCst);
        io::stderr().write_all(format!("{ERASE_LINE}{line}\r").as_bytes())
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.write_str(text)
    }

    // `flush` redraws the whole line, so the cursor needs no other moves.

    fn clear_line(&self) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_up(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_down(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_right(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_left(&self, _: usize) -> io::Result<()> {
        Ok(())
    }
}
