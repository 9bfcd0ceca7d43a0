//! One PCRE2 pattern, with a stack that grows as the text demands.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};

use crate::matcher::Groups;

const MATCH_LIMIT_ERROR: i32 = -47;
const JIT_STACK_ERROR: i32 = -46;

/// Tried in turn once PCRE2's own 32 KiB run out. Only the part in use takes memory.
const JIT_STACK_SIZES: [usize; 3] = [8 << 20, 128 << 20, 1 << 30];

#[derive(Clone)]
pub struct Pcre {
    builder: RegexBuilder,
    regex: Arc<Regex>,
    /// Holds the JIT stack too. A clone gets its own.
    locations: CaptureLocations,
    stack_growths: usize,
}

impl Pcre {
    pub fn new(source: &str, mut builder: RegexBuilder) -> Result<Self> {
        let regex = Arc::new(build(source, builder.jit_if_available(true))?);
        Ok(Self { builder, locations: regex.capture_locations(), regex, stack_growths: 0 })
    }

    #[inline]
    pub fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Range<usize>>> {
        loop {
            match self.regex.captures_read_at(&mut self.locations, text, from) {
                // `\K` in an assertion can put the start anywhere.
                Ok(found) => {
                    return Ok(
                        found.map(|it| it.start().max(from)..it.end().max(it.start()).max(from))
                    );
                }
                Err(error) => self.recover(&error)?,
            }
        }
    }

    /// What the groups from number 1 on held in the last match.
    pub fn groups(&self) -> Groups {
        (1..self.locations.len())
            .map(|it| self.locations.get(it).map(|(start, end)| start..end))
            .collect()
    }

    #[cold]
    fn recover(&mut self, error: &pcre2::Error) -> Result<()> {
        match (error.code(), JIT_STACK_SIZES.get(self.stack_growths)) {
            (JIT_STACK_ERROR, Some(&size)) => {
                let mut builder = self.builder.clone();
                builder.max_jit_stack_size(Some(size));
                let stack_growths = self.stack_growths + 1;
                *self = Self { stack_growths, ..Self::new(self.regex.as_str(), builder)? };
                Ok(())
            }
            (JIT_STACK_ERROR, None) => bail!("exhausted PCRE JIT stack; try -E"),
            (MATCH_LIMIT_ERROR, _) => bail!("exceeded PCRE's backtracking limit; try -E"),
            _ => bail!("internal PCRE error: {}", cause(error)),
        }
    }
}

pub fn build(source: &str, builder: &RegexBuilder) -> Result<Regex> {
    builder.build(source).map_err(|error| anyhow!(cause(&error)))
}

/// PCRE2's own words, without the two prefixes that the crate adds.
fn cause(error: &pcre2::Error) -> String {
    let message = error.to_string();
    message.splitn(3, ": ").last().unwrap_or_default().to_owned()
}
