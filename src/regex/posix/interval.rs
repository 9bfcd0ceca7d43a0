//! Reads `{min,max}`.

use anyhow::{Result, bail, ensure};

use crate::regex::tree::Count;

const MAX_COUNT: u32 = 32_767;
const BAD_CONTENT: &str = r"Invalid content of \{\}";

/// Takes an interval from `rest`, which follows its `{`. `None` means that the brace is a plain
/// character, as it is in extended syntax unless digits and commas lead to a `}`.
pub fn parse(rest: &mut &[u8], extended: bool, follows_operand: bool) -> Result<Option<Count>> {
    let close: &[u8] = if extended { b"}" } else { br"\}" };
    let mut after = *rest;
    let min = take_number(&mut after);
    let has_comma = after.starts_with(b",");
    let max = if has_comma {
        after = &after[1..];
        take_number(&mut after)
    } else {
        min
    };
    let is_closed = after.starts_with(close);
    let is_ordered = max.is_none_or(|max| min.unwrap_or(0) <= max);
    if is_closed && is_ordered && (has_comma || min.is_some()) {
        let count = Count { min: min.unwrap_or(0), max, is_lazy: false };
        ensure!(max.unwrap_or(count.min) <= MAX_COUNT, "Regular expression too big");
        *rest = &after[close.len()..];
        return Ok(Some(count));
    }
    if extended {
        ensure!(!follows_operand || !(is_closed || after.starts_with(b",")), BAD_CONTENT);
        return Ok(None);
    }
    let is_delimited = after.contains(&b',') || after.windows(2).any(|pair| pair == close);
    bail!(if is_delimited { BAD_CONTENT } else { r"Unmatched \{" })
}

fn take_number(rest: &mut &[u8]) -> Option<u32> {
    let (digits, after) =
        rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    let values = digits.iter().map(|digit| u32::from(digit - b'0'));
    values.reduce(|number, digit| (number * 10 + digit).min(MAX_COUNT + 1))
}
