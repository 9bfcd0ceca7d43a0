//! Finds where `HEAD` points in a reftable, git's binary store of references.
//!
//! A table's records are sorted by name, and `HEAD` sorts before `refs/`, so it is in the first block.
//! This takes time in proportion to that block.

/// What one table says about `HEAD`. A newer table overrides an older one.
#[derive(Debug, PartialEq, Eq)]
pub enum HeadRecord<'a> {
    /// The name of another reference.
    Symbolic(&'a [u8]),
    /// A commit, or a deletion.
    Detached,
}

/// `None` if the table has no record of `HEAD`, or is malformed.
pub fn find_head(table: &[u8]) -> Option<HeadRecord<'_>> {
    let (header_len, hash_len) = match table.strip_prefix(b"REFT")?.first()? {
        1 => (24, 20),
        2 => (28, if table.get(24..28)? == b"s256" { 32 } else { 20 }),
        _ => return None,
    };
    // The length of the first block counts the table's header too.
    let &[b'r', high, middle, low] = table.get(header_len..)?.first_chunk()? else { return None };
    let block = table.get(header_len + 4..u32::from_be_bytes([0, high, middle, low]) as usize)?;
    // It ends with three bytes for each point that a binary search may start from, and their number.
    let (block, &restarts) = block.split_last_chunk()?;
    let restarts_len = 3 * usize::from(u16::from_be_bytes(restarts));
    let mut records = &block[..block.len().checked_sub(restarts_len)?];
    let mut name = Vec::new();
    while !records.is_empty() {
        // A name is stored as the length that it shares with the one before, and the rest.
        name.truncate(read_number(&mut records)?);
        let len_and_type = read_number(&mut records)?;
        name.extend_from_slice(records.split_off(..len_and_type >> 3)?);
        let _update_index = read_number(&mut records)?;
        let record = match len_and_type & 7 {
            hashes @ 0..=2 => records.split_off(..hashes * hash_len).map(|_| HeadRecord::Detached),
            3 => {
                let len = read_number(&mut records)?;
                records.split_off(..len).map(HeadRecord::Symbolic)
            }
            _ => None,
        }?;
        if name == b"HEAD" {
            return Some(record);
        }
    }
    None
}

/// Seven bits to a byte, the highest first. Each byte that has another after it also adds one.
fn read_number(bytes: &mut &[u8]) -> Option<usize> {
    let mut number = 0_usize;
    loop {
        let byte = *bytes.split_off_first()?;
        number = number.checked_add(usize::from(byte & 0x7f))?;
        if byte < 0x80 {
            return Some(number);
        }
        number = number.checked_add(1)?.checked_mul(0x80)?;
    }
}
