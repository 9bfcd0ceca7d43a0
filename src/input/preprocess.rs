//! `--pre`: a program whose output is searched in place of a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::sys::{self, OsStrExt};
use crate::walk::Globs;

/// How much of what the program says on standard error goes into a message.
const MAX_MESSAGE: u64 = 4 << 10;

pub struct Preprocessor {
    pub program: PathBuf,
    /// `--pre-glob`.
    pub globs: Globs,
}

/// A program at work on one file. It is ended when this is dropped.
pub struct Running<'a> {
    program: &'a Path,
    child: Child,
    message: Option<JoinHandle<Vec<u8>>>,
}

impl Preprocessor {
    pub fn applies_to(&self, path: &Path) -> bool {
        self.globs.wants(path.as_bytes(), false) != Some(false)
    }

    /// Starts the program with `path` as its argument and `file` as its standard input. Returns its
    /// standard output too.
    pub fn start(&self, path: &Path, file: File) -> io::Result<(Running<'_>, File)> {
        let program = &self.program;
        let failed = |cause: io::Error| {
            let program = program.display();
            io::Error::other(format!("preprocessor command could not start: '{program}': {cause}"))
        };
        let ((output, output_end), (mut errors, errors_end)) = (sys::pipe()?, io::pipe()?);
        // A name must not be taken for an option.
        let is_like_option = path.as_bytes().starts_with(b"-");
        let child = Command::new(program)
            .arg(if is_like_option { Path::new(".").join(path) } else { path.into() })
            .stdin(file)
            .stdout(Stdio::from(output_end))
            .stderr(Stdio::from(errors_end))
            .spawn();
        let mut running = Running { program, child: child.map_err(failed)?, message: None };
        // The pipe is emptied all along, or a program with much to say would wait for ever.
        let listen = move || {
            let mut message = Vec::new();
            let _ = (&mut errors).take(MAX_MESSAGE).read_to_end(&mut message);
            let _ = io::copy(&mut errors, &mut io::sink());
            message
        };
        running.message = Some(thread::Builder::new().spawn(listen).map_err(failed)?);
        Ok((running, output))
    }
}

impl Running<'_> {
    /// Reports a failure. If the search has left some `output` unread, the program is ended, and how
    /// it would have fared does not matter.
    pub fn finish(mut self, mut output: &File) -> io::Result<()> {
        let is_at_end =
            sys::is_readable(output, Duration::ZERO) && matches!(output.read(&mut [0]), Ok(0));
        if !is_at_end {
            return Ok(());
        }
        let status = self.child.wait()?;
        let how = match status.code() {
            Some(0) => return Ok(()),
            Some(code) => format!("status {code}"),
            None => format!("signal {}", sys::fatal_signal(status).unwrap_or(0)),
        };
        let message = self.message.take().and_then(|it| it.join().ok()).unwrap_or_default();
        let message = String::from_utf8_lossy(message.trim_ascii());
        let (program, colon) = (self.program.display(), if message.is_empty() { "" } else { ": " });
        let text =
            format!("preprocessor command failed: '{program}' ended with {how}{colon}{message}");
        Err(io::Error::other(text))
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        // Both do nothing to a program that has been waited for.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
