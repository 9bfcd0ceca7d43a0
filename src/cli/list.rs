//! `--files`: prints the inputs in place of searching them.

use std::io;

use super::describe::Request;
use crate::output::RowWriter;
use crate::search::Inputs;
use crate::sink::{Buffer, Consumer, Input, Notice, Out};
use crate::sys::OsStrExt;
use crate::walk::{Entry, WalkOptions, walk};

/// Returns whether there was a file, and whether there was trouble.
pub fn files(request: &Request, inputs: &Inputs) -> io::Result<(bool, bool)> {
    let (style, mut console) = (&request.style, request.console(None)?);
    let (mut buffer, mut has_files, mut has_trouble) = (Buffer::default(), false, false);
    for entry in walk(&inputs.operands, &inputs.selection, WalkOptions::default()) {
        let (path, notice) = match entry {
            Entry::Stdin => (None, None),
            Entry::File { path, named, .. } => {
                let error = named.then(|| path.metadata().err()).flatten();
                (Some(path), error.map(Notice::Unreadable))
            }
            Entry::Problem { path, error } => (Some(path), Some(Notice::Unreadable(error))),
            Entry::Warning { path, text } => (Some(path), Some(Notice::Warning(text))),
        };
        let name = path.as_deref().map_or(&inputs.stdin_name[..], OsStrExt::as_bytes);
        has_files |= notice.is_none();
        has_trouble |= notice.as_ref().is_some_and(Notice::is_error);
        match notice {
            Some(notice) => buffer.notify(name, notice),
            None if request.args.output.quiet => break,
            None => {
                let writer = RowWriter::new(style, &Input { name, ..Input::default() });
                writer.name_line(
                    &mut Out::new(&mut buffer, &mut |_| true),
                    style.terminators.summaries,
                );
            }
        }
        buffer.deliver(&mut console)?;
    }
    console.flush()?;
    Ok((has_files, has_trouble))
}
