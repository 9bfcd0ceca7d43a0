//! Visits the files in a tar or zip archive, without writing anything to disk.

mod sparse;
mod tar;
#[cfg(test)]
mod tests;
mod zip;

use std::fs::File;
use std::io::{self, Seek};
use std::ops::ControlFlow;

use super::decode::decoder::naming;
use super::decode::{self, Format, Sniff};
use super::peek::{Peek, Stream};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tar,
    Zip,
}

pub enum Input<'a> {
    /// A file that can seek. It is read from its start, wherever it stands.
    File(&'a File),
    Stream(Stream<'a>),
}

/// Is given each file's path, and its contents or the reason why they cannot be had.
pub type Visitor<'v> = dyn FnMut(&[u8], io::Result<Stream<'_>>) -> ControlFlow<()> + 'v;

/// Recognises an archive by its first 512 bytes, or all of it if it is shorter.
pub fn sniff(head: &[u8]) -> Option<Kind> {
    let is_empty_zip = head.starts_with(b"PK\x05\x06\0\0\0\0\0\0\0\0");
    if head.first_chunk().is_some_and(tar::is_header) {
        Some(Kind::Tar)
    } else if is_empty_zip || decode::sniff(head, true) == Sniff::Compressed(Format::Zip) {
        Some(Kind::Zip)
    } else {
        None
    }
}

/// Calls `visit` for each regular file in turn, until it breaks. It need not read them through.
///
/// Damage to one member is reported by that member. An error from here means that members may
/// have been missed.
pub fn for_each_member(kind: Kind, input: Input<'_>, visit: &mut Visitor<'_>) -> io::Result<()> {
    let outcome = match (kind, input) {
        (Kind::Tar, Input::File(file)) => tar::visit_all(&mut from_start(file)?, visit),
        (Kind::Tar, Input::Stream(stream)) => tar::visit_all(&mut Peek::new(stream), visit),
        (Kind::Zip, Input::File(file)) => zip::visit_listed(file, visit),
        (Kind::Zip, Input::Stream(stream)) => zip::visit_streamed(&mut Peek::new(stream), visit),
    };
    outcome.map_err(|error| naming(if kind == Kind::Tar { "tar" } else { "zip" }, error))
}

fn from_start(mut file: &File) -> io::Result<Peek<Stream<'_>>> {
    file.rewind()?;
    Ok(Peek::new(Box::new(file)))
}
