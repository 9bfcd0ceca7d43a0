//! A place inside compressed data where decoding can start.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeekPoint {
    pub kind: PointKind,
    /// The position in the stored bytes, in bits.
    pub bit: u64,
    /// What the decoder must be told of the data before it.
    pub state: Vec<u8>,
}

/// What starts at a seek point. The index stores these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    /// A member, frame or stream of any format. There is no state.
    Member = 0,
    /// A block of a gzip member. The state is the window of text before it.
    Deflate = 1,
    /// A block of an xz stream. The state is the stream's header.
    Xz = 2,
    /// A block of a bzip2 stream. The state is the stream's header.
    Bzip2 = 3,
}

impl PointKind {
    pub const ALL: [Self; 4] = [Self::Member, Self::Deflate, Self::Xz, Self::Bzip2];
}
