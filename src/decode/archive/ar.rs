//! The members of an ar archive, such as a static library or a Debian package.
//!
//! The `ar` crate is not used because its members cannot be read on another thread, and it
//! allocates whatever a header asks for.

use std::io::{self, BufRead};

use super::member::{Visitor, number, read_extension, read_name, verbatim, visit_file};
use crate::decode::decoder::{BAD_HEADER, Input, damage, ensure, skip, take};
use crate::decode::memory::try_copy;

pub const MAGIC: &[u8] = b"!<arch>\n";
const HEADER_LEN: usize = 60;
const HEADER_END: &[u8] = b"`\n";

/// Whether `head` has the magic number and a first header.
pub fn is_start(head: &[u8]) -> bool {
    let header = head.strip_prefix(MAGIC).and_then(|rest| rest.get(..HEADER_LEN));
    header.is_some_and(|header| header.ends_with(HEADER_END))
}

pub fn visit_all(input: &mut Input<'_>, visit: &mut Visitor<'_>) -> io::Result<()> {
    let mut long_names = Vec::new();
    while !input.peek(1)?.is_empty() {
        if input.peek(MAGIC.len())? == MAGIC {
            input.consume(MAGIC.len());
            continue;
        }
        let header = take::<HEADER_LEN>(input)?;
        ensure(header.ends_with(HEADER_END), BAD_HEADER)?;
        let stored_len = number(header[48..58].trim_ascii(), 10)?;
        match header[..16].trim_ascii_end() {
            b"//" => long_names = read_extension(input, stored_len)?,
            field => {
                let start = input.position();
                let name = name(field, &long_names, input)?;
                let len = stored_len.checked_sub(input.position() - start);
                let len = len.ok_or_else(|| damage(BAD_HEADER))?;
                if is_symbol_table(field) || name.starts_with(b"__.SYMDEF") {
                    skip(input, len)?;
                } else if visit_file("ar", &name, (input, len), verbatim, visit)?.is_break() {
                    return Ok(());
                }
            }
        }
        // Some writers leave out the padding after the last member.
        input.skip(stored_len % 2)?;
    }
    Ok(())
}

fn is_symbol_table(name_field: &[u8]) -> bool {
    matches!(name_field, b"/" | b"/SYM64/")
}

/// BSD puts a long name before the member's data, and GNU into a table.
fn name(field: &[u8], long_names: &[u8], input: &mut Input<'_>) -> io::Result<Vec<u8>> {
    let name = match field {
        [b'#', b'1', b'/', len @ ..] if !len.is_empty() => {
            return read_name(input, number(len, 10)?);
        }
        [b'/', b'0'..=b'9', ..] => {
            let names = long_names.get(number(&field[1..], 10)? as usize..);
            let name = names.and_then(|names| names.split(|byte| matches!(byte, b'\n' | 0)).next());
            name.ok_or_else(|| damage(BAD_HEADER))?
        }
        _ => field,
    };
    try_copy(name.strip_suffix(b"/").unwrap_or(name))
}
