//! Reads the files that flags name as lists: of patterns, of paths, of globs or of values.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use anyhow::{Result, anyhow, bail};

use super::flags::{Args, FileList};
use crate::budget::DecoderBudget;
use crate::frame::LineEnds;
use crate::input::{Opener, Pool, Raw, Reading};
use crate::output::{Messages, describe};
use crate::search::Tuning;
use crate::sys;

/// The lines of a list, each followed by a newline.
pub struct ListText(pub Vec<u8>);

impl ListText {
    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.0.split_inclusive(|&byte| byte == b'\n').map(|line| &line[..line.len() - 1])
    }
}

/// A list is read as any text is: it may be compressed, have a byte-order mark, and end its lines
/// with CRLF or with CR alone. `-U` says to take it as it is stored. `--encoding` is meant for the
/// files that are searched, so it does not apply. The name `-` is standard input.
#[derive(Clone, Copy)]
pub struct ListReader<'a> {
    pub args: &'a Args,
    pub messages: &'a Messages,
}

impl ListReader<'_> {
    /// An error names the list.
    pub fn read(&self, path: &Path) -> Result<ListText> {
        let Args { reading, modes, .. } = self.args;
        self.read_as(path, !(reading.binary || reading.no_byte_order_mark || modes.hex))
    }

    /// As `read`, and points out a blank line, which as a pattern matches every line.
    pub fn read_patterns(&self, path: &Path) -> Result<ListText> {
        let list = self.read(path)?;
        let is_harmless = self.args.patterns.line_regexp || self.args.units.sequences.is_some();
        if !is_harmless
            && let Some(place) = list.lines().position(<[u8]>::is_empty)
            && io::stderr().is_terminal()
        {
            let (path, number) = (path.display(), place + 1);
            self.messages.say(format!(
                "{path}: warning: line {number} is blank, and an empty pattern matches every line"
            ));
        }
        Ok(list)
    }

    /// The paths of `--files-from` and `--files0-from`, in the order given. `None` if there is no list.
    pub fn listed_paths(&self) -> Result<Option<Vec<OsString>>> {
        let mut paths = None;
        for list in &self.args.filters.lists {
            let (text, terminator) = match list {
                FileList::Lines(path) => (self.read_path_lines(path)?, b'\n'),
                FileList::NulEnded(path) => (self.read_stored(path)?, 0),
            };
            let names = text.split(|&byte| byte == terminator).map(|name| match terminator {
                b'\n' => name.strip_suffix(b"\r").unwrap_or(name),
                _ => name,
            });
            // In a list, `-` is the name of a file.
            let names = names.filter(|name| !name.is_empty());
            let names = names.map(|name| if name == b"-" { b"./-" } else { name });
            paths.get_or_insert_with(Vec::new).extend(names.map(|it| sys::os_string(it.into())));
        }
        Ok(paths)
    }

    fn read_path_lines(&self, path: &Path) -> Result<Vec<u8>> {
        let ListText(text) = self.read_as(path, true)?;
        if text.contains(&0) {
            bail!(
                "{}: it holds a NUL; if a NUL ends each path, use --files0-from; if it is UTF-16, \
                 give it a byte-order mark",
                path.display()
            );
        }
        Ok(text)
    }

    fn read_stored(&self, path: &Path) -> Result<Vec<u8>> {
        self.check_shard(path)?;
        let mut text = Vec::new();
        let read = match path.as_os_str() == "-" {
            true => io::stdin().read_to_end(&mut text).map(|_| text),
            false => std::fs::read(path),
        };
        read.map_err(|error| named(path, &error))
    }

    fn read_as(&self, path: &Path, is_decoded: bool) -> Result<ListText> {
        self.check_shard(path)?;
        let decompress = is_decoded && !self.args.reading.no_decompress;
        let reading = Reading { decompress, windows_text: is_decoded, ..Reading::default() };
        let (mut text, last_byte) =
            read_lines(path, &reading).map_err(|error| named(path, &error))?;
        let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let is_only_line = first_line.len() + 1 == text.len();
        if is_decoded && is_only_line && first_line.trim_ascii_end().contains(&b'\r') {
            if last_byte == Some(b'\r') {
                text = ends_lines_at_cr(&text);
            } else if last_byte != Some(b'\n') || io::stderr().is_terminal() {
                // The CR could as well be a part of one entry, which is how grep takes it.
                self.messages.say(format!(
                    "{}: warning: this list is one line, with CRs inside it; if each CR is meant to \
                     end a line, convert them with tr '\\r' '\\n'",
                    path.display()
                ));
            }
        }
        Ok(ListText(text))
    }

    /// A scheduler gives its jobs an empty standard input, or gives it to only one of them.
    fn check_shard(&self, path: &Path) -> Result<()> {
        let names = ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];
        if self.args.speed.shard.is_some() && names.iter().any(|name| path == Path::new(name)) {
            bail!(
                "--shard cannot read a list from standard input; put it in a file that all shards see"
            );
        }
        Ok(())
    }
}

fn named(path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow!("{}: {}", path.display(), describe(error))
}

/// `line` ends with a newline, which a CR may precede.
fn ends_lines_at_cr(line: &[u8]) -> Vec<u8> {
    let entries = line.strip_suffix(b"\r\n").unwrap_or(&line[..line.len() - 1]);
    entries.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).chain([b'\n']).collect()
}

/// Returns the lines, each followed by a newline, and the last byte of the text as it was read.
fn read_lines(path: &Path, reading: &Reading) -> io::Result<(Vec<u8>, Option<u8>)> {
    let raw =
        if path.as_os_str() == "-" { Raw::stdin(None)? } else { Raw::open(path, false, None)? };
    let unlimited = Tuning { max_line_size: usize::MAX / 2, ..Tuning::default() };
    let chunking = unlimited.whole_lines(LineEnds::Newline);
    let (pool, budget) = (&Pool::default(), &DecoderBudget::alone(1));
    let (mut text, mut last_byte) = (Vec::new(), None);
    Opener { reading, chunking, pool, budget }.open_text(&raw)?.for_each_chunk(|chunk| {
        for line in chunk.lines_from(chunk.body.start) {
            text.extend_from_slice(&chunk.bytes[chunk.content(line)]);
            text.push(b'\n');
        }
        last_byte = chunk.bytes[chunk.body.clone()].last().copied().or(last_byte);
        true
    })?;
    Ok((text, last_byte))
}
