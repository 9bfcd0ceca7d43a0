//! Standard output and standard error, written in the order in which things happened.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;

use super::progress::Progress;
use super::safe;
use crate::sink::{Consumer, Event, Notice};
use crate::sys::{self, FileId, FileKind, FileStatus, describe};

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

pub fn write_error(cause: io::Error) -> io::Error {
    io::Error::other(format!("write error: {}", describe(&cause)))
}

/// The file that standard output goes to, if it is a regular one.
pub fn stdout_file() -> Option<FileId> {
    let status = FileStatus::of(&sys::stdout().ok()?).ok()?;
    (status.kind == FileKind::Regular).then_some(status.id)
}

pub struct Console {
    stdout: BufWriter<Stdout>,
    messages: Messages,
    /// Whether each write is flushed.
    is_eager: bool,
    /// `-s`.
    hides_file_errors: bool,
    has_printed_group: bool,
}

struct Stdout {
    file: File,
    progress: Option<Arc<Progress>>,
}

impl Console {
    pub fn new(
        messages: &Messages,
        progress: Option<Arc<Progress>>,
        is_eager: bool,
        hides_file_errors: bool,
    ) -> io::Result<Self> {
        // The standard library's handle would look for line ends in every block.
        let stdout = BufWriter::with_capacity(32 << 10, Stdout { file: sys::stdout()?, progress });
        let messages = messages.clone();
        Ok(Self { stdout, messages, is_eager, hides_file_errors, has_printed_group: false })
    }

    /// Writes a line to standard error, after all that has been written to standard output.
    pub fn say(&mut self, text: impl AsRef<[u8]>) -> io::Result<()> {
        let flushed = self.flush();
        let _hidden = self.stdout.get_ref().progress.as_deref().map(Progress::hide);
        self.messages.say(text);
        flushed
    }

    fn notice(&mut self, name: &[u8], notice: Notice) -> io::Result<()> {
        let text = match notice {
            Notice::Unreadable(_) | Notice::Warning(_) if self.hides_file_errors => return Ok(()),
            Notice::Unreadable(error) | Notice::Unsearchable(error) => describe(&error),
            Notice::Warning(text) => format!("warning: {text}"),
            Notice::Hint(text) => text,
            Notice::BinaryMatch => "binary file matches".into(),
        };
        self.say([name, b": ", text.as_bytes()].concat())
    }
}

impl Consumer for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stdout.write_all(bytes).map_err(write_error)?;
        if self.is_eager { self.flush() } else { Ok(()) }
    }

    fn event(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Notice(name, notice) => self.notice(&name, notice),
            Event::FirstGroup(separator) => {
                match std::mem::replace(&mut self.has_printed_group, true) {
                    true => self.write(&separator),
                    false => Ok(()),
                }
            }
            Event::Unit(_, unit) => self.write(&unit.text),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush().map_err(write_error)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _hidden = self.progress.as_ref().and_then(|progress| progress.make_way_for(bytes));
        loop {
            match self.file.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => sys::wait_for_stdout(),
                outcome => return outcome.inspect_err(sys::exit_if_reader_is_gone),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
