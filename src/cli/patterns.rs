//! Gathers the patterns from the command line and from pattern files.

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Result, anyhow};
use clap::ArgMatches;

use super::args::Args;
use super::settings::in_given_order;
use crate::input::{Framing, Opener, Pool, Raw, Reading};
use crate::lines::LineEnds;
use crate::output::describe;
use crate::search::Config;

/// The patterns of `-e` and `-f` in the order given, or else `operand`, each with a newline.
pub fn gather(
    args: &Args,
    matches: &ArgMatches,
    operand: Option<OsString>,
    config: &Config,
) -> Result<Vec<u8>> {
    let mut text = operand.map(|pattern| [pattern.as_bytes(), b"\n"].concat()).unwrap_or_default();
    for (id, nth) in in_given_order(matches, &["regexp", "file"]) {
        if id == "regexp" {
            text.extend(args.regexp[nth].as_bytes().iter().chain(b"\n"));
        } else {
            let path = Path::new(&args.file[nth]);
            let named = |error| anyhow!("{}: {}", path.display(), describe(&error));
            read_file(path, config, &mut text).map_err(named)?;
        }
    }
    Ok(text)
}

/// The lines of `text`, each of which ends in a newline.
pub fn split(text: &[u8]) -> Vec<&[u8]> {
    let mut start = 0;
    let line = |end| &text[std::mem::replace(&mut start, end + 1)..end];
    memchr::memchr_iter(b'\n', text).map(line).collect()
}

/// A pattern file is read as any text is, unless `-U` says to take it as it is. `--encoding` is
/// for the files that are searched, so it does not apply.
fn read_file(path: &Path, config: &Config, text: &mut Vec<u8>) -> io::Result<()> {
    let Reading { decompress, windows_text, .. } = config.reading;
    let reading =
        Reading { decompress: decompress && windows_text, windows_text, ..Reading::default() };
    let raw = if path == "-" { Raw::stdin(None)? } else { Raw::open(path, false, None)? };
    let framing =
        Framing { ends: LineEnds::Newline, max_line_size: usize::MAX / 2, ..config.whole_lines() };
    let pool = Pool::default();
    let source = Opener {
        reading: &reading,
        framing,
        pool: &pool,
        budget: crate::budget::DecoderBudget::alone(1),
    }
    .open_text(&raw)?;
    source.for_each_line(|line| {
        text.extend_from_slice(line);
        text.push(b'\n');
        true
    })
}
