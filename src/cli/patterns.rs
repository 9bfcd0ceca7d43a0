//! Gathers the patterns from the command line and from pattern files.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use anyhow::{Result, anyhow};

use super::flags::{Args, PatternSource, Program};
use crate::frame::LineEnds;
use crate::input::{Chunking, Opener, Pool, Raw, Reading};
use crate::output::describe;
use crate::search::Config;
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
    pub fn gather(args: &Args, operand: Option<&OsStr>, config: &Config) -> Result<Self> {
        // In grep, a newline on the command line starts another pattern.
        let splits = args.program == Program::Zgrep;
        let mut patterns = Self::default();
        operand.iter().for_each(|pattern| patterns.add(pattern.as_bytes(), splits));
        for source in &args.patterns.sources {
            match source {
                PatternSource::Text(text) => patterns.add(text.as_bytes(), splits),
                PatternSource::File(path) => {
                    let named = |error| anyhow!("{}: {}", path.display(), describe(&error));
                    read_file(path, config, &mut patterns.text).map_err(named)?;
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

/// A pattern file is read as any text is, unless `-U` says to take it as it is. `--encoding` is
/// for the files that are searched, so it does not apply.
fn read_file(path: &Path, config: &Config, text: &mut Vec<u8>) -> io::Result<()> {
    let Reading { decompress, windows_text, .. } = config.reading;
    let reading =
        Reading { decompress: decompress && windows_text, windows_text, ..Reading::default() };
    let raw =
        if path.as_os_str() == "-" { Raw::stdin(None)? } else { Raw::open(path, false, None)? };
    let framing =
        Chunking { ends: LineEnds::Newline, max_line_size: usize::MAX / 2, ..config.whole_lines() };
    let pool = Pool::default();
    let budget = &crate::budget::DecoderBudget::alone(1);
    let source =
        Opener { reading: &reading, chunking: framing, pool: &pool, budget }.open_text(&raw)?;
    source.for_each_line(|line| {
        text.extend_from_slice(line);
        text.push(b'\n');
        true
    })
}
