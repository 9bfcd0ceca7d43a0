//! `--files`: prints the inputs in place of searching them.

use std::io;
use std::os::unix::ffi::OsStrExt;

use crate::output::{Console, Messages, Name, Out, OutputBuffer, Printer, Report, describe};
use crate::search::Config;
use crate::walk::{Entry, walk};

/// Returns whether there was a file, and whether there was trouble.
pub fn files(config: &Config, messages: &Messages) -> io::Result<(bool, bool)> {
    let mut console = Console::new(messages, None, config.flush_always)?;
    let (mut buffer, mut has_files, mut has_trouble) = (OutputBuffer::default(), false, false);
    for entry in walk(&config.operands, &config.selection, false) {
        let mut name = entry.path().as_os_str().as_bytes();
        let complaint = match &entry {
            Entry::Stdin => {
                name = &config.stdin_label;
                None
            }
            Entry::File { named: false, .. } => None,
            Entry::File { path, .. } => path.metadata().err().map(|error| describe(&error)),
            Entry::Problem { error, .. } => Some(describe(error)),
            Entry::Warning { text, .. } => Some(format!("warning: {text}")),
        };
        has_files |= complaint.is_none();
        has_trouble |= complaint.is_some() && !matches!(entry, Entry::Warning { .. });
        match complaint {
            Some(_) if config.hide_file_errors => {}
            Some(text) => buffer.message([name, b": ", text.as_bytes()].concat()),
            None if config.format.report == Report::Quiet => break,
            None => {
                let printer = Printer::new(&config.format, Name { bytes: name, shown: true }, None);
                printer.name_alone(&mut Out::new(&mut buffer, &mut |_| true));
            }
        }
        console.write(&mut buffer)?;
    }
    console.flush()?;
    Ok((has_files, has_trouble))
}
