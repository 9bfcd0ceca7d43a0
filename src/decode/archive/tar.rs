//! The members of a tar.
//!
//! The `tar` crate parses the headers. The walk is done here because its readers cannot move to
//! another thread, take a cut for the end, and stop at the first damaged header.

use std::io::{self, BufRead};
use std::mem;
use std::ops::ControlFlow;

use tar::{Header, PaxExtensions};

use super::member::{Member, Visitor, number, read_extension, read_name, visit_file};
use super::sparse::{BLOCK, Layout};
use crate::decode::decoder::{Input, cut_off, ensure, skip, take};
use crate::decode::memory::try_copy;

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
    link_target: Option<Vec<u8>>,
    stored_len: Option<u64>,
    layout: Layout,
}

impl Overrides {
    fn add_pax(&mut self, records: &[u8]) -> io::Result<()> {
        // The crate cannot parse a value with a newline, as binary attributes have.
        for record in PaxExtensions::new(records).flatten() {
            let value = record.value_bytes();
            match record.key_bytes() {
                b"path" => self.path = Some(try_copy(value)?),
                b"GNU.sparse.name" => self.sparse_path = Some(try_copy(value)?),
                b"linkpath" => self.link_target = Some(try_copy(value)?),
                b"size" => self.stored_len = Some(number(value, 10)?),
                key => self.layout.add_pax(key, value)?,
            }
        }
        Ok(())
    }
}

/// Reads to the end of the input, so that joined archives are all visited and a decompressor
/// gets to its checksum. After a damaged header it goes on at the next sound one.
///
/// `is_whole` says that a cut would be noticed by other means, so no end mark is needed.
pub fn visit_all(input: &mut Input<'_>, is_whole: bool, visit: &mut Visitor<'_>) -> io::Result<()> {
    let mut overrides = Overrides::default();
    let (mut zero_blocks, mut is_damaged, mut lacks_member) = (0, false, false);
    while let Some(&block) = input.peek(BLOCK)?.first_chunk::<BLOCK>() {
        input.consume(BLOCK);
        if block == [0; BLOCK] {
            zero_blocks += 1;
            continue;
        }
        let header = Header::from_byte_slice(&block);
        let Some(len) = stored_len(header).filter(|_| is_header(&block)) else {
            // Two blocks of zeros end an archive, and old writers leave rubbish after them.
            is_damaged |= zero_blocks < 2;
            overrides = Overrides::default();
            continue;
        };
        (zero_blocks, lacks_member) = (0, true);
        match header.entry_type().as_byte() {
            b'L' => overrides.path = Some(read_name(input, len)?),
            b'K' => overrides.link_target = Some(read_name(input, len)?),
            // Solaris used the capital before pax was a standard.
            b'x' | b'X' => overrides.add_pax(&read_extension(input, len)?)?,
            b'g' => skip(input, len)?,
            _ => {
                lacks_member = false;
                if visit_member(header, len, mem::take(&mut overrides), input, visit)?.is_break() {
                    return Ok(());
                }
            }
        }
        skip(input, input.position().wrapping_neg() % BLOCK as u64)?;
    }
    ensure(!is_damaged, "corrupt header; some members were skipped")?;
    let ends_after_member = is_whole && !lacks_member && input.buffered().is_empty();
    if zero_blocks > 0 || ends_after_member { input.take_failure() } else { Err(cut_off(input)) }
}

/// A volume's label leaves the field blank.
fn stored_len(header: &Header) -> Option<u64> {
    let is_blank = header.as_old().size.iter().all(|byte| matches!(byte, 0 | b' '));
    if is_blank { Some(0) } else { header.entry_size().ok() }
}

fn visit_member(
    header: &Header,
    len: u64,
    overrides: Overrides,
    input: &mut Input<'_>,
    visit: &mut Visitor<'_>,
) -> io::Result<ControlFlow<()>> {
    let Overrides { path, sparse_path, link_target, stored_len, mut layout } = overrides;
    let path = &sparse_path.or(path).unwrap_or_else(|| header.path_bytes().into_owned());
    let (kind, len) = (header.entry_type(), stored_len.unwrap_or(len));
    if let Some(header) = header.as_gnu().filter(|_| kind.is_gnu_sparse()) {
        layout.add_gnu(header, || take(input))?;
    }
    match kind.as_byte() {
        b'1' => {
            let target = link_target.map(Into::into).or_else(|| header.link_name_bytes());
            return Ok(visit(Member::HardLink { path, target: &target.unwrap_or_default() }));
        }
        // A directory has no data, whatever its size.
        b'5' => {}
        // Symbolic links, devices, pipes, the listings of incremental dumps, and labels.
        b'2'..=b'4' | b'6' | b'D' | b'V' => skip(input, len)?,
        // Before directories had a type of their own, they were files that end in a slash.
        _ if path.ends_with(b"/") => skip(input, len)?,
        // POSIX takes every unknown type for a file. So is `M`, the rest of one in a later volume.
        _ => return visit_file("tar", path, (input, len), |stored| layout.expand(stored), visit),
    }
    Ok(ControlFlow::Continue(()))
}
