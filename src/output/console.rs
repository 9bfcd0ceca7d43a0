//! Standard output and standard error, written in the order in which things happened.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;

use super::buffer::{Note, OutputBuffer};
use super::progress::Progress;
use super::safe;
use crate::sys;

/// Writes lines to standard error, after the name that the program was called by.
#[derive(Clone)]
pub struct Messages {
    pub program: String,
}

impl Messages {
    pub fn say(&self, text: impl AsRef<[u8]>) {
        let mut line = format!("{}: ", self.program).into_bytes();
        if io::stderr().is_terminal() {
            safe::show(text.as_ref(), safe::Keep::Nothing, |bytes| line.extend(bytes));
        } else {
            line.extend(text.as_ref());
        }
        line.push(b'\n');
        // There is nowhere left to report a failure to.
        let _ = io::stderr().write_all(&line);
    }
}

/// Adds `name` to a line of standard output, made harmless if a terminal reads that.
pub fn show_name(name: &[u8], line: &mut Vec<u8>) {
    if io::stdout().is_terminal() {
        safe::show(name, safe::Keep::Nothing, |bytes| line.extend(bytes));
    } else {
        line.extend(name);
    }
}

/// An error as the C library words it, without Rust's "(os error 2)".
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}

pub fn write_error(cause: io::Error) -> io::Error {
    io::Error::other(format!("write error: {}", describe(&cause)))
}

pub struct Console {
    stdout: BufWriter<Stdout>,
    messages: Messages,
    flush_always: bool,
    group_printed: bool,
}

struct Stdout {
    file: File,
    progress: Option<Arc<Progress>>,
}

impl Console {
    pub fn new(
        messages: &Messages,
        progress: Option<Arc<Progress>>,
        flush_always: bool,
    ) -> io::Result<Self> {
        // The standard library's handle would look for line ends in every block.
        let file = sys::stdout()?;
        let stdout = BufWriter::with_capacity(32 << 10, Stdout { file, progress });
        Ok(Self { stdout, messages: messages.clone(), flush_always, group_printed: false })
    }

    /// The device and inode of standard output, if it is a regular file.
    pub fn file_identity(&self) -> Option<(u64, u64)> {
        let metadata = self.stdout.get_ref().file.metadata().ok()?;
        metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
    }

    /// Writes and empties `buffer`.
    pub fn write(&mut self, buffer: &mut OutputBuffer) -> io::Result<()> {
        let mut rest = &buffer.bytes[..];
        for (at, note) in buffer.notes.drain(..) {
            let done = buffer.bytes.len() - rest.len();
            let (before, after) = rest.split_at(at.saturating_sub(done).min(rest.len()));
            self.stdout.write_all(before)?;
            rest = after;
            match note {
                Note::Message(text) => self.say(text)?,
                Note::FirstGroup(separator) if self.group_printed => {
                    self.stdout.write_all(&separator)?;
                }
                Note::FirstGroup(_) => self.group_printed = true,
            }
        }
        self.stdout.write_all(rest)?;
        buffer.written += buffer.bytes.len() as u64;
        buffer.bytes.clear();
        if self.flush_always { self.flush() } else { Ok(()) }
    }

    pub fn say(&mut self, text: impl AsRef<[u8]>) -> io::Result<()> {
        let flushed = self.flush();
        let _hidden = self.stdout.get_ref().progress.as_deref().map(Progress::hide);
        self.messages.say(text);
        flushed
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _hidden = self.progress.as_ref().and_then(|progress| progress.make_way_for(bytes));
        loop {
            match self.file.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => sys::wait_for_stdout(),
                outcome => return outcome,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
