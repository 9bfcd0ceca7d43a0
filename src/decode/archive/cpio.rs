//! The members of a cpio archive, in the newc, crc, odc and binary formats.
//!
//! The `cpio` crate reads only newc and crc.

use std::io::{self, BufRead, Read};
use std::ops::ControlFlow;

use super::member::{Member, Visitor, number, read_name, verbatim, visit_file, visit_rest};
use crate::decode::decoder::{
    BAD_CHECKSUM, BAD_HEADER, Input, damage, naming, need, skip, skip_zeros,
};
use crate::decode::memory::try_push;
use crate::decode::peek::Stream;

const TRAILER: &[u8] = b"TRAILER!!!";
const FILE_TYPE: u64 = 0o170_000;
const REGULAR: u64 = 0o100_000;

#[derive(Clone, Copy)]
enum Dialect {
    /// With `is_summed`, it is the crc format.
    Newc {
        is_summed: bool,
    },
    Odc,
    Binary {
        big_endian: bool,
    },
}

impl Dialect {
    fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes.first_chunk::<6>()? {
            b"070701" => Dialect::Newc { is_summed: false },
            b"070702" => Dialect::Newc { is_summed: true },
            b"070707" => Dialect::Odc,
            [0xc7, 0x71, ..] => Dialect::Binary { big_endian: false },
            [0x71, 0xc7, ..] => Dialect::Binary { big_endian: true },
            _ => return None,
        })
    }

    /// The length of a header, and the multiple that it is padded to with its name, as the data is.
    fn layout(self) -> (usize, u64) {
        match self {
            Dialect::Newc { .. } => (110, 4),
            Dialect::Odc => (76, 1),
            Dialect::Binary { .. } => (26, 2),
        }
    }

    /// `bytes` has the length of a header.
    fn parse(self, bytes: &[u8]) -> io::Result<Header> {
        Ok(match self {
            Dialect::Newc { is_summed } => {
                let field = |index: usize| number(&bytes[6 + 8 * index..][..8], 16);
                Header {
                    mode: field(1)?,
                    len: field(6)?,
                    name_len: field(11)?,
                    shared_inode: (field(4)? > 1).then_some([field(0)?, field(7)?, field(8)?]),
                    sum: is_summed.then_some(field(12)? as u32),
                }
            }
            Dialect::Odc => {
                let field = |at: usize, len: usize| number(&bytes[at..at + len], 8);
                let (mode, name_len, len) = (field(18, 6)?, field(59, 6)?, field(65, 11)?);
                Header { mode, len, name_len, shared_inode: None, sum: None }
            }
            Dialect::Binary { big_endian } => {
                let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let word = |index: usize| u64::from(read(bytes.as_chunks().0[index]));
                let len = word(11) << 16 | word(12);
                Header { mode: word(3), len, name_len: word(10), shared_inode: None, sum: None }
            }
        })
    }
}

struct Header {
    mode: u64,
    len: u64,
    /// With its NUL.
    name_len: u64,
    /// The inode and device of a file with several names, of which only one has the data.
    shared_inode: Option<[u64; 3]>,
    /// Of the file's bytes.
    sum: Option<u32>,
}

/// Whether `head` starts with a header, and a name of the length that this gives.
pub fn is_start(head: &[u8]) -> bool {
    let check = |dialect: Dialect| {
        let (header, rest) = head.split_at_checked(dialect.layout().0)?;
        let Header { mode, name_len, .. } = dialect.parse(header).ok()?;
        let name = &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())];
        let has_type = matches!(mode >> 12, 1 | 2 | 4 | 6 | 8 | 10 | 12) || name == TRAILER;
        // A long name goes on past the head, and some writers count the padding in.
        let fits = match name_len.checked_sub(name.len() as u64)? {
            0 => false,
            _ if name.len() == rest.len() => name.len() > 255 && name_len <= 4096,
            spare => spare == 1 || matches!(dialect, Dialect::Newc { .. }),
        };
        Some(has_type && fits && !name.is_empty() && !name.iter().any(u8::is_ascii_control))
    };
    Dialect::of(head).and_then(check).unwrap_or(false)
}

/// Goes on after the trailer, as an initramfs needs: more archives may follow, compressed or not.
pub fn visit_all(input: &mut Input<'_>, visit: &mut Visitor<'_>) -> io::Result<()> {
    while visit_archive(input, visit)?.is_continue() {
        skip_zeros(input)?;
        if Dialect::of(input.peek(6)?).is_none() {
            return visit_rest(input, visit);
        }
    }
    Ok(())
}

fn visit_archive(input: &mut Input<'_>, visit: &mut Visitor<'_>) -> io::Result<ControlFlow<()>> {
    let mut links = Vec::new();
    loop {
        let dialect = Dialect::of(need(input, 6)?).ok_or_else(|| damage(BAD_HEADER))?;
        let (header_len, alignment) = dialect.layout();
        let Header { mode, len, name_len, shared_inode, sum } =
            dialect.parse(need(input, header_len)?)?;
        input.consume(header_len);
        let path = read_name(input, name_len)?;
        if path == TRAILER {
            return Ok(visit_links(links, visit));
        }
        skip(input, (header_len as u64 + name_len).wrapping_neg() % alignment)?;
        let is_file = mode & FILE_TYPE == REGULAR;
        if !is_file || shared_inode.is_some() && len == 0 {
            skip(input, len)?;
        } else if visit_file("cpio", &path, (input, len), |data| summed(data, sum), visit)?
            .is_break()
        {
            return Ok(ControlFlow::Break(()));
        }
        skip(input, len.wrapping_neg() % alignment)?;
        if let Some(inode) = shared_inode.filter(|_| is_file) {
            try_push(&mut links, Link { inode, lacks_data: len == 0, path })?;
        }
    }
}

/// One of the names of a file that has several.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    inode: [u64; 3],
    lacks_data: bool,
    path: Vec<u8>,
}

/// The name with the data may come first or last, so the others wait for the trailer.
fn visit_links(mut links: Vec<Link>, visit: &mut Visitor<'_>) -> ControlFlow<()> {
    links.sort_unstable();
    for names in links.chunk_by(|one, other| one.inode == other.inode) {
        for Link { path, .. } in names.iter().filter(|link| link.lacks_data) {
            visit(match names[0].lacks_data {
                true => Member::File { path, contents: Ok(Box::new(io::empty())) },
                false => Member::HardLink { path, target: &names[0].path },
            })?;
        }
    }
    ControlFlow::Continue(())
}

fn summed(data: Stream<'_>, sum: Option<u32>) -> io::Result<Stream<'_>> {
    match sum {
        Some(left) => Ok(Box::new(Summed { data, left })),
        None => verbatim(data),
    }
}

/// Fails at its end unless the bytes add up to `left`.
struct Summed<'a> {
    data: Stream<'a>,
    left: u32,
}

impl Read for Summed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.data.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.left != 0 {
            return Err(naming("cpio", damage(BAD_CHECKSUM)));
        }
        self.left =
            buffer[..count].iter().fold(self.left, |left, &byte| left.wrapping_sub(byte.into()));
        Ok(count)
    }
}
