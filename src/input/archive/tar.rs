//! The members of a tar.
//!
//! The `tar` crate parses the headers. The walk is done here because its readers cannot move to
//! another thread, take a cut for the end, and stop at the first damaged header.

use std::io::{self, BufRead, Read};
use std::mem;

use tar::{EntryType, Header, PaxExtensions};

use super::Visitor;
use super::sparse::Layout;
use crate::input::decode::decoder::{
    BAD_HEADER, Input, cut_off, damage, ensure, naming, need, skip, take,
};

pub const BLOCK: usize = 512;
/// The most that is held of a long name or of extended attributes.
const LONGEST_EXTENSION: u64 = 16 << 20;

/// Whether the block's checksum holds, as it must in every dialect.
pub fn is_header(block: &[u8; BLOCK]) -> bool {
    let field = &block[148..156];
    let Ok(stated) = Header::from_byte_slice(block).cksum() else { return false };
    // The field itself counts as spaces, and some old writers summed signed bytes.
    let holds = |value: fn(&u8) -> i64| {
        let sum = |bytes: &[u8]| bytes.iter().map(value).sum::<i64>();
        sum(block) - sum(field) + sum(b"        ") == i64::from(stated)
    };
    block.contains(&0) && (holds(|&byte| byte.into()) || holds(|&byte| (byte as i8).into()))
}

/// What extension headers have said about the next member.
#[derive(Default)]
struct Overrides {
    path: Option<Vec<u8>>,
    /// The true path of a sparse file, whose other path is made up.
    sparse_path: Option<Vec<u8>>,
    stored_len: Option<u64>,
    layout: Layout,
}

impl Overrides {
    fn add_pax(&mut self, records: &[u8]) -> io::Result<()> {
        // The crate cannot parse a value with a newline, as binary attributes have.
        for record in PaxExtensions::new(records).flatten() {
            let value = record.value_bytes();
            match record.key_bytes() {
                b"path" => self.path = Some(value.to_vec()),
                b"GNU.sparse.name" => self.sparse_path = Some(value.to_vec()),
                b"size" => self.stored_len = Some(decimal(value)?),
                key => self.layout.add_pax(key, value)?,
            }
        }
        Ok(())
    }
}

pub fn decimal(digits: &[u8]) -> io::Result<u64> {
    str::from_utf8(digits).ok().and_then(|text| text.parse().ok()).ok_or_else(|| damage(BAD_HEADER))
}

/// Reads to the end of the input, so that joined archives are all visited and a decompressor
/// gets to its checksum. After a damaged header it goes on at the next sound one.
pub fn visit_all(input: &mut Input<'_>, visit: &mut Visitor<'_>) -> io::Result<()> {
    let mut overrides = Overrides::default();
    let (mut zero_blocks, mut is_damaged) = (0, false);
    while let Some(&block) = input.peek(BLOCK)?.first_chunk::<BLOCK>() {
        input.consume(BLOCK);
        if block == [0; BLOCK] {
            zero_blocks += 1;
            continue;
        }
        let header = Header::from_byte_slice(&block);
        let Some(len) = header.entry_size().ok().filter(|_| is_header(&block)) else {
            // Two blocks of zeros end an archive, and old writers leave rubbish after them.
            is_damaged |= zero_blocks < 2;
            overrides = Overrides::default();
            continue;
        };
        zero_blocks = 0;
        match header.entry_type() {
            EntryType::GNULongName => {
                let name = read_extension(input, len)?;
                overrides.path = name.split(|&byte| byte == 0).next().map(<[u8]>::to_vec);
            }
            EntryType::XHeader => overrides.add_pax(&read_extension(input, len)?)?,
            EntryType::GNULongLink | EntryType::XGlobalHeader => skip(input, padded(len))?,
            _ => {
                if !visit_member(header, mem::take(&mut overrides), input, visit)? {
                    return Ok(());
                }
            }
        }
    }
    ensure(!is_damaged, "corrupt header; some members were skipped")?;
    if zero_blocks == 0 { Err(cut_off(input)) } else { input.take_failure() }
}

fn padded(len: u64) -> u64 {
    len.checked_next_multiple_of(BLOCK as u64).unwrap_or(u64::MAX)
}

fn read_extension(input: &mut Input<'_>, len: u64) -> io::Result<Vec<u8>> {
    ensure(len <= LONGEST_EXTENSION, "an extended header is over the limit of 16 MiB")?;
    let bytes = need(input, len as usize)?.to_vec();
    skip(input, padded(len))?;
    Ok(bytes)
}

/// Returns whether to go on.
fn visit_member(
    header: &Header,
    overrides: Overrides,
    input: &mut Input<'_>,
    visit: &mut Visitor<'_>,
) -> io::Result<bool> {
    let Overrides { path, sparse_path, stored_len, mut layout } = overrides;
    let path = sparse_path.or(path).unwrap_or_else(|| header.path_bytes().into_owned());
    let kind = header.entry_type();
    if let Some(header) = header.as_gnu().filter(|_| kind.is_gnu_sparse()) {
        layout.add_gnu(header, || take(input))?;
    }
    let has_data = !kind.is_dir() && !kind.is_hard_link();
    let stored_len =
        if has_data { stored_len.map_or_else(|| header.entry_size(), Ok)? } else { 0 };
    let start = input.position();

    // Before directories had a type of their own, they were files that end in a slash.
    if (kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse()) && !path.ends_with(b"/") {
        let contents = layout.expand(Box::new(Stored { input, left: stored_len }));
        if visit(&path, contents.map_err(|error| naming("tar", error))).is_break() {
            return Ok(false);
        }
    }
    skip(input, padded(stored_len) - (input.position() - start))?;
    Ok(true)
}

/// The next `left` bytes, which must all be there.
struct Stored<'i, 'a> {
    input: &'i mut Input<'a>,
    left: u64,
}

impl Read for Stored<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.take(self.left).read(buffer)?;
        if count == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(naming("tar", cut_off(self.input)));
        }
        self.left -= count as u64;
        Ok(count)
    }
}
