//! Suggests `--encoding` when nothing matched and an input looks misread.
//!
//! A file is looked at only then, by reading it again. A pipe cannot be, so its evidence is
//! gathered on the way, until the first match.

use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use super::config::Config;
use crate::input::encoding::looks_like_utf16;
use crate::input::{Framing, Opener, Pool, Raw};
use crate::lines::{Chunk, LineEnds};
use crate::output::Report;

/// Enough text to tell UTF-16 by.
const HEAD: usize = 1024;

pub enum Suspect {
    File(PathBuf),
    Seen(Vec<u8>, Evidence),
}

pub struct Evidence {
    head: Vec<u8>,
    needs_utf8: bool,
    is_invalid_utf8: bool,
}

impl Config {
    pub(super) fn gives_hints(&self) -> bool {
        !self.hide_file_errors
            && self.format.report != Report::Quiet
            && self.ends != LineEnds::None
            && self.reading.encoding.is_none()
            && self.reading.range.is_none()
    }
}

impl Evidence {
    pub fn new(config: &Config) -> Self {
        Self { head: Vec::new(), needs_utf8: config.needs_utf8, is_invalid_utf8: false }
    }

    /// Takes the next chunk, and returns whether more could change the verdict.
    pub fn observe(&mut self, chunk: &Chunk) -> bool {
        let text = &chunk.bytes[chunk.body.clone()];
        self.head.extend(text.iter().take(HEAD - self.head.len()));
        if self.needs_utf8 && !self.is_invalid_utf8 {
            self.is_invalid_utf8 = encoding_rs::Encoding::utf8_valid_up_to(text) < text.len();
        }
        self.head.len() < HEAD || self.needs_utf8 && !self.is_invalid_utf8
    }

    fn advice(&self) -> Option<String> {
        let wide = looks_like_utf16(&self.head).map(|label| {
            format!("no match, but this looks like UTF-16 text; try --encoding {label}")
        });
        let legacy = "no match, but this is not UTF-8; try --encoding, as in --encoding latin1";
        wide.or(self.is_invalid_utf8.then(|| legacy.to_owned()))
    }
}

impl Suspect {
    /// The line for standard error, if the input does look misread.
    pub fn hint(self, config: &Config, pool: &Pool) -> Option<Vec<u8>> {
        let (name, evidence) = match self {
            Self::Seen(name, evidence) => (name, evidence),
            Self::File(path) => {
                let raw = Raw::open(&path, config.reading.decompress, None).ok()?;
                let framing = Framing {
                    chunk_size: 4 * HEAD,
                    margin: Some(1),
                    stops_early: true,
                    ..config.whole_lines()
                };
                let framing = if config.needs_utf8 {
                    Framing { chunk_size: 1 << 16, ..framing }
                } else {
                    framing
                };
                let opener = Opener {
                    reading: &config.reading,
                    framing,
                    pool,
                    budget: crate::budget::DecoderBudget::alone(1),
                };
                let source = opener.open_text(&raw).ok()?;
                let mut evidence = Evidence::new(config);
                source.for_each_chunk(|chunk| evidence.observe(chunk)).ok()?;
                (path.into_os_string().into_vec(), evidence)
            }
        };
        Some([&name[..], b": ", evidence.advice()?.as_bytes()].concat())
    }
}
