//! Gathers the patterns from the command line and from pattern files.

use std::ffi::OsStr;

use anyhow::Result;

use super::flags::{Args, PatternSource, Program};
use super::list_files::ListReader;
use crate::output::Messages;
use crate::sys::OsStrExt;

#[derive(Default)]
pub struct Patterns {
    /// Each pattern, and a newline after it.
    pub text: Vec<u8>,
    /// The places in `text` of the newlines that are part of a pattern.
    inner_newlines: Vec<usize>,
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
                    patterns.text.append(&mut ListReader { args, messages }.read_patterns(path)?.0);
                }
            }
        }
        Ok(patterns)
    }

    fn add(&mut self, pattern: &[u8], splits: bool) {
        let newlines = memchr::memchr_iter(b'\n', pattern).filter(|_| !splits);
        self.inner_newlines.extend(newlines.map(|at| self.text.len() + at));
        self.text.extend(pattern.iter().chain(b"\n"));
    }

    pub fn list(&self) -> Vec<&[u8]> {
        let mut start = 0;
        let line = |end| &self.text[std::mem::replace(&mut start, end + 1)..end];
        let ends = memchr::memchr_iter(b'\n', &self.text);
        ends.filter(|end| self.inner_newlines.binary_search(end).is_err()).map(line).collect()
    }
}
