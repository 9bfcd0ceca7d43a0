//! The records of a zip around the members' data (PKWARE's APPNOTE, section 4.3).

use std::io::{self, BufRead};

use crate::decode::decoder::{
    BAD_HEADER, Input, cut_off, damage, ensure, extra_field, little_endian, need, skip, take,
    take_number,
};

pub const LOCAL_HEADER: [u8; 4] = *b"PK\x03\x04";
const DESCRIPTOR: [u8; 4] = *b"PK\x07\x08";
pub const CENTRAL_HEADER: [u8; 4] = *b"PK\x01\x02";
const DIGITAL_SIGNATURE: [u8; 4] = *b"PK\x05\x05";
pub const ZIP64_END: [u8; 4] = *b"PK\x06\x06";
pub const ZIP64_LOCATOR: [u8; 4] = *b"PK\x06\x07";
pub const END: [u8; 4] = *b"PK\x05\x06";
pub const ZIP64_FIELD: [u8; 2] = [1, 0];
/// In a size field, it means that the zip64 extra field has the size.
pub const TOO_LARGE: u64 = u32::MAX as u64;

#[derive(Clone, Copy)]
pub struct Totals {
    pub checksum: u32,
    pub stored_len: u64,
    pub len: u64,
}

/// What precedes a member's data.
pub struct Header {
    pub name: Vec<u8>,
    pub flags: u16,
    pub method: u16,
    /// `None` if they follow the data, in a descriptor.
    pub totals: Option<Totals>,
    pub is_zip64: bool,
}

impl Header {
    pub fn read(input: &mut Input<'_>) -> io::Result<Self> {
        const HAS_DESCRIPTOR: u16 = 8;
        let fixed = take::<30>(input)?;
        ensure(fixed.starts_with(&LOCAL_HEADER), BAD_HEADER)?;
        let field = |at: usize, len: usize| little_endian(&fixed[at..at + len]);
        let (name_len, extra_len) = (field(26, 2) as usize, field(28, 2) as usize);
        let (name, extra) = need(input, name_len + extra_len)?.split_at(name_len);

        let zip64 = extra_field(extra, ZIP64_FIELD);
        let mut large_sizes = zip64.unwrap_or_default().chunks_exact(8).map(little_endian);
        let mut size = |small| {
            // Writers should give both sizes, and some give only those that overflowed.
            let is_given = small == TOO_LARGE || zip64.is_some_and(|field| field.len() >= 16);
            let large = if is_given { large_sizes.next() } else { None };
            large.filter(|_| small == TOO_LARGE).unwrap_or(small)
        };
        let (len, stored_len) = (size(field(22, 4)), size(field(18, 4)));
        let totals = Totals { checksum: field(14, 4) as u32, stored_len, len };
        let flags = field(6, 2) as u16;
        let header = Header {
            name: name.to_vec(),
            flags,
            method: field(8, 2) as u16,
            totals: (flags & HAS_DESCRIPTOR == 0).then_some(totals),
            is_zip64: zip64.is_some(),
        };
        input.consume(name_len + extra_len);
        Ok(header)
    }

    pub fn is_directory(&self) -> bool {
        names_directory(&self.name)
    }
}

pub fn names_directory(name: &[u8]) -> bool {
    name.ends_with(b"/")
}

/// The member's name, if `bytes` start with what is very likely a member's header.
pub fn name_in_header(bytes: &[u8]) -> Option<&[u8]> {
    let fixed = bytes.first_chunk::<30>().filter(|fixed| fixed.starts_with(&LOCAL_HEADER))?;
    let name = bytes[30..].get(..little_endian(&fixed[26..28]) as usize)?;
    // The version and the method are small numbers.
    (fixed[4] < 100 && fixed[9] == 0 && !name.is_empty() && !name.contains(&0)).then_some(name)
}

/// Reads each member's header, and after the last, the directory.
#[derive(Default)]
pub struct Headers {
    met: u64,
}

impl Headers {
    /// `input` must stand after the previous member.
    pub fn next(&mut self, input: &mut Input<'_>) -> io::Result<Option<Header>> {
        if need(input, 4)? == LOCAL_HEADER {
            self.met += 1;
            return Header::read(input).map(Some);
        }
        ensure(skip_directory(input)? <= self.met, "the directory lists members that are missing")?;
        Ok(None)
    }
}

/// Consumes the rest of the zip, and returns how many members its directory lists.
fn skip_directory(input: &mut Input<'_>) -> io::Result<u64> {
    let mut listed = 0;
    loop {
        let signature = take(input)?;
        let rest = match signature {
            CENTRAL_HEADER => {
                listed += 1;
                take::<42>(input)?[24..30].chunks(2).map(little_endian).sum()
            }
            DIGITAL_SIGNATURE => take_number(input, 2)?,
            ZIP64_END => take_number(input, 8)?,
            ZIP64_LOCATOR => 16,
            END => little_endian(&take::<18>(input)?[16..]),
            _ if listed == 0 && skip_signing_block(input, signature)? => 0,
            _ => return Err(damage(BAD_HEADER)),
        };
        skip(input, rest)?;
        if signature == END {
            return Ok(listed);
        }
    }
}

/// Skips the signatures that an Android package has before its directory, after any zeros.
/// `start` is the four bytes just consumed.
fn skip_signing_block(input: &mut Input<'_>, start: [u8; 4]) -> io::Result<bool> {
    const MARK: &[u8] = b"APK Sig Block 42";
    const LONGEST: usize = 1 << 20;
    if start.starts_with(b"PK") || start[3] != 0 {
        return Ok(false);
    }
    let mark = memchr::memmem::find(input.peek(LONGEST)?, MARK);
    input.consume(mark.map_or(0, |at| at + MARK.len()));
    Ok(mark.is_some())
}

/// Reads the descriptor of a member that was found to have these sizes.
pub fn read_descriptor(input: &mut Input<'_>, is_zip64: bool, found: Totals) -> io::Result<Totals> {
    // The signature is optional.
    let signed = need(input, 4)? == DESCRIPTOR;
    input.consume(if signed { 4 } else { 0 });
    let checksum = take_number(input, 4)? as u32;
    // Java and Apache POI write wide sizes without having said so in the header.
    let bytes = input.peek(18)?;
    let number = |at: usize, width: usize| bytes.get(at..at + width).map(little_endian);
    let is_wide = (number(0, 8), number(8, 8)) == (Some(found.stored_len), Some(found.len));
    let precedes_record = |&width: &usize| bytes.get(2 * width..2 * width + 2) == Some(b"PK");
    let width = is_wide.then_some(8).or_else(|| [4, 8].into_iter().find(precedes_record));
    let width = width.unwrap_or(if is_zip64 { 8 } else { 4 });
    Ok(Totals { checksum, stored_len: take_number(input, width)?, len: take_number(input, width)? })
}

/// How many of the buffered bytes, and at most `limit`, surely precede the descriptor of the data
/// that began at position `start`. It waits until that is some, unless the descriptor is next.
pub fn len_before_descriptor(input: &mut Input<'_>, start: u64, limit: usize) -> io::Result<usize> {
    /// The longest descriptor without a signature, and the signature of the next record.
    const TELLING: usize = 24;
    loop {
        let (bytes, distance) = (input.buffered(), input.position() - start);
        let bytes = &bytes[..bytes.len().min(limit.saturating_add(TELLING))];
        if let Some(len) = find_descriptor(bytes, distance) {
            return Ok(len.min(limit));
        } else if bytes.len() > TELLING {
            return Ok(bytes.len() - TELLING);
        } else if !input.read_more() {
            // The zip is cut off. What cannot be the start of a descriptor is still text.
            let bytes = input.buffered();
            let may_start = |&at: &usize| bytes[at..].iter().zip(&DESCRIPTOR).all(|(a, b)| a == b);
            return match (0..bytes.len()).find(may_start).unwrap_or(bytes.len()) {
                0 => Err(cut_off(input)),
                len => Ok(len.min(limit)),
            };
        }
    }
}

/// A descriptor gives its own distance from the start of the data, which those of a zip stored
/// inside this one do not. It has a signature, or else the next record's follows it. `bytes` start
/// at `distance`.
fn find_descriptor(bytes: &[u8], distance: u64) -> Option<usize> {
    let gives_distance = |start: usize, field: usize| {
        bytes.get(field..field + 4) == Some(&((distance + start as u64) as u32).to_le_bytes())
    };
    memchr::memchr_iter(b'P', bytes).find_map(|at| match *bytes[at..].first_chunk()? {
        DESCRIPTOR => gives_distance(at, at + 8).then_some(at),
        LOCAL_HEADER | CENTRAL_HEADER => {
            let mut starts = [12, 20].into_iter().filter_map(|len| at.checked_sub(len));
            starts.find(|&start| gives_distance(start, start + 4))
        }
        _ => None,
    })
}
