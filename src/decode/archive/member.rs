//! What the readers of all kinds of archive hand out, and how they read a member of known length.

use std::io::{self, Read};
use std::ops::ControlFlow;

use crate::decode::decoder::{BAD_HEADER, Input, cut_off, damage, ensure, naming, need, skip};
use crate::decode::memory::try_copy;
use crate::decode::peek::Stream;

/// The most that is held of long names or of extended attributes.
const LONGEST_EXTENSION: u64 = 16 << 20;

pub enum Member<'a> {
    /// A regular file's path, and its contents or the reason why they cannot be had.
    File { path: &'a [u8], contents: io::Result<Stream<'a>> },
    /// Another name for the file at `target`, whose contents are stored only there.
    HardLink { path: &'a [u8], target: &'a [u8] },
    /// Bytes before or after the archive, such as a launcher script.
    Outside(Stream<'a>),
}

pub type Visitor<'v> = dyn FnMut(Member<'_>) -> ControlFlow<()> + 'v;

/// Hands out the next `len` bytes as the file at `path`, after passing them through `decode`.
/// Unless the visitor breaks, `input` then stands after them.
pub fn visit_file(
    format: &'static str,
    path: &[u8],
    (input, len): (&mut Input<'_>, u64),
    decode: impl FnOnce(Stream<'_>) -> io::Result<Stream<'_>>,
    visit: &mut Visitor<'_>,
) -> io::Result<ControlFlow<()>> {
    let start = input.position();
    let contents = decode(Box::new(Stored { format, input, left: len }));
    let flow =
        visit(Member::File { path, contents: contents.map_err(|error| naming(format, error)) });
    if flow.is_continue() {
        skip(input, len - (input.position() - start))?;
    }
    Ok(flow)
}

/// The `decode` of `visit_file` for a file that is stored as it is.
pub fn verbatim(stored: Stream<'_>) -> io::Result<Stream<'_>> {
    Ok(stored)
}

/// Hands out what is left of `input`, if anything is.
pub fn visit_rest(input: &mut Input<'_>, visit: &mut Visitor<'_>) -> io::Result<()> {
    if input.peek(1)?.is_empty() || visit(Member::Outside(Box::new(&mut *input))).is_break() {
        return Ok(());
    }
    // A decompressor reports a wrong checksum only at its end.
    input.skip(u64::MAX).map(drop)
}

/// Consumes a long name, or other data that describes members.
pub fn read_extension(input: &mut Input<'_>, len: u64) -> io::Result<Vec<u8>> {
    ensure(len <= LONGEST_EXTENSION, "an extended header is over the limit of 16 MiB")?;
    let bytes = try_copy(need(input, len as usize)?)?;
    skip(input, len)?;
    Ok(bytes)
}

/// Like `read_extension`, for a name that ends at its first NUL.
pub fn read_name(input: &mut Input<'_>, len: u64) -> io::Result<Vec<u8>> {
    let mut name = read_extension(input, len)?;
    name.truncate(memchr::memchr(0, &name).unwrap_or(name.len()));
    Ok(name)
}

/// A number that a header gives in digits.
pub fn number(digits: &[u8], radix: u32) -> io::Result<u64> {
    let number = str::from_utf8(digits).ok().and_then(|text| u64::from_str_radix(text, radix).ok());
    number.ok_or_else(|| damage(BAD_HEADER))
}

/// The next `left` bytes, which must all be there.
struct Stored<'i, 'a> {
    format: &'static str,
    input: &'i mut Input<'a>,
    left: u64,
}

impl Read for Stored<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.take(self.left).read(buffer)?;
        if count == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(naming(self.format, cut_off(self.input)));
        }
        self.left -= count as u64;
        Ok(count)
    }
}
