//! Gathers the patterns from the command line and from pattern files.

use std::ffi::OsStr;

use anyhow::{Context, Result};

use super::flags::{Args, PatternSource, Program, SequencePart};
use super::list_files::ListReader;
use crate::output::Messages;
use crate::pattern::{read_motifs, read_names};
use crate::sys::OsStrExt;

#[derive(Default)]
pub struct Patterns {
    /// Each pattern, and a newline after it.
    pub text: Vec<u8>,
    /// The places in `text` of the newlines that are part of a pattern.
    inner_newlines: Vec<usize>,
    /// The names that a FASTA file gives its patterns, each with its pattern's place in `text`.
    names: Vec<(usize, Vec<u8>)>,
}

impl Patterns {
    /// The patterns of `-e` and `-f` in the order given, or else `operand`.
    pub fn gather(args: &Args, operand: Option<&OsStr>, messages: &Messages) -> Result<Self> {
        // In grep, a newline on the command line starts another pattern.
        let splits = args.program == Program::Zgrep;
        let mut patterns = Self::default();
        operand.iter().for_each(|pattern| patterns.add(pattern.as_bytes(), splits));
        for source in &args.patterns.sources {
            match source {
                PatternSource::Text(text) => patterns.add(text.as_bytes(), splits),
                PatternSource::File(path) => {
                    let list = ListReader { args, messages }.read_patterns(path)?.0;
                    patterns
                        .add_list(&list, args.units.sequences)
                        .with_context(|| path.display().to_string())?;
                }
            }
        }
        Ok(patterns)
    }

    fn add_list(&mut self, list: &[u8], sequences: Option<SequencePart>) -> Result<()> {
        match sequences {
            None => self.text.extend_from_slice(list),
            Some(SequencePart::Names | SequencePart::Ids) => {
                read_names(list, |name| self.add(name, true))
            }
            Some(SequencePart::Bases) => read_motifs(list, |motif, name| {
                self.names.extend(name.map(|name| (self.text.len(), name.to_vec())));
                self.add(motif, true);
            })?,
        }
        Ok(())
    }

    fn add(&mut self, pattern: &[u8], splits: bool) {
        let newlines = memchr::memchr_iter(b'\n', pattern).filter(|_| !splits);
        self.inner_newlines.extend(newlines.map(|at| self.text.len() + at));
        self.text.extend(pattern.iter().chain(b"\n"));
    }

    /// The name of each pattern in `list`, or else the pattern itself. Empty if none has a name.
    pub fn names(&self) -> Vec<&[u8]> {
        let (mut names, mut place) = (self.names.iter().peekable(), 0);
        let patterns = if self.names.is_empty() { Vec::new() } else { self.list() };
        let name_of = |pattern| {
            let name = names.next_if(|(at, _)| *at == place);
            place += <[u8]>::len(pattern) + 1;
            name.map_or(pattern, |(_, name)| name)
        };
        patterns.into_iter().map(name_of).collect()
    }

    pub fn list(&self) -> Vec<&[u8]> {
        let mut start = 0;
        let line = |end| &self.text[std::mem::replace(&mut start, end + 1)..end];
        let ends = memchr::memchr_iter(b'\n', &self.text);
        ends.filter(|end| self.inner_newlines.binary_search(end).is_err()).map(line).collect()
    }
}
