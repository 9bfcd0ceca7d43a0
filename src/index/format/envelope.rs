//! What surrounds the parts of an index file, in every version.

/// The version follows, in four bytes.
pub const MAGIC: &[u8; 8] = b"zgrepidx";
pub const HEADER_LEN: usize = 12;
pub const CHECKSUM_LEN: usize = 4;
/// The stamps of this many copies of a file are remembered.
pub const STAMP_SLOTS: usize = 8;
/// The slots, and the table's length.
pub const TRAILER_LEN: usize = (STAMP_SLOTS + 1) * 8;
