//! The list after `in`: values and blocks of addresses. A look-up takes about constant time.

use anyhow::Result;

use crate::field::address::{self, Blocks};
use crate::field::case::folded;
use crate::field::spelling::requirement_of;
use crate::field::tally::Tally;
use crate::matcher::{Case, Requirement};

pub struct List {
    /// They are folded if case is ignored.
    values: Tally,
    blocks: Blocks,
    /// The number of items that it was made of.
    len: usize,
}

impl List {
    pub fn of_commas(text: &[u8], case: Case) -> Result<Self> {
        Self::new(text.split(|&byte| byte == b',').map(<[u8]>::trim_ascii), case)
    }

    /// Each line is an item, but for blank lines and comments.
    pub fn of_lines(text: &[u8], case: Case) -> Result<Self> {
        let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
        let lines = text.split(|&byte| byte == b'\n').map(without_comment);
        Self::new(lines.filter(|line| !line.is_empty()), case)
    }

    fn new<'a>(items: impl Iterator<Item = &'a [u8]>, case: Case) -> Result<Self> {
        let (mut values, mut blocks, mut len) = (Tally::default(), Vec::new(), 0);
        let mut buffer = Vec::new();
        for item in items {
            let block = address::block(item)?;
            blocks.extend(block);
            // A field may hold a block, such as a route, that is listed as it is.
            if block.is_none() || item.contains(&b'/') {
                values
                    .add(if case == Case::Exact { item } else { folded(item, &mut buffer) }, 1)?;
            }
            len += 1;
        }
        Ok(Self { values, blocks: Blocks::new(blocks), len })
    }

    /// `value` is folded if case is ignored.
    #[inline]
    pub fn contains(&self, value: &[u8]) -> bool {
        match if self.blocks.is_empty() { None } else { address::parse(value) } {
            Some(address) if self.blocks.contains(address) => true,
            Some(_) if !value.contains(&b':') => false,
            _ => self.values.contains(value),
        }
    }

    pub fn requirement(&self, case: Case) -> Requirement {
        /// To look for more costs as much as to read each line's field.
        const MAX_REQUIRED: usize = 32;
        if self.len > MAX_REQUIRED || self.len == 0 {
            return Requirement::Nothing;
        }
        let addresses =
            if self.blocks.is_empty() { Some(Vec::new()) } else { self.blocks.common_texts() };
        let Some(addresses) = addresses else { return Requirement::Nothing };
        let mut values = Vec::from_iter(self.values.iter().map(|(value, _)| value));
        values.sort_unstable();
        let values = values.into_iter().map(|value| requirement_of(value, case));
        Requirement::any(
            values.chain(addresses.iter().map(|it| requirement_of(it, Case::AnyAscii))),
        )
    }
}

/// A comment fills its line, or follows an address, or is a `#` with a blank on each side.
fn without_comment(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    let Some(mark) = line.iter().position(|byte| matches!(byte, b'#' | b';')) else { return line };
    let (item, comment) = (line[..mark].trim_ascii(), &line[mark..]);
    let is_comment = comment[0] == b'#' && mark == 0
        || comment.starts_with(b"# ") && item.len() < mark
        || matches!(address::block(item), Ok(Some(_)));
    if is_comment { item } else { line }
}
