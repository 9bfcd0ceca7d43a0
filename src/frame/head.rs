//! The start of a text, from which a framer or a filter learns what the text holds.

use super::chunk::Chunk;
use super::layout::Layout;

/// The first `Head::MAX_LEN` bytes of a decoded text. It is shorter only if the text is, or if a
/// pipe has been slow to give more.
#[derive(Clone, Debug)]
pub struct Head {
    /// With any byte-order mark. The last line may be cut off.
    pub bytes: Vec<u8>,
    pub layout: Layout,
    /// Whether the text ends here.
    pub is_whole_text: bool,
}

impl Head {
    pub const MAX_LEN: usize = 64 << 10;

    /// `known` is the start of a text, and `is_all` says that nothing follows it.
    pub fn new(known: &[u8], is_all: bool, layout: Layout) -> Self {
        let bytes = known[..known.len().min(Self::MAX_LEN)].to_vec();
        Self { is_whole_text: is_all && known.len() < Self::MAX_LEN, bytes, layout }
    }

    /// Whether waiting for a pipe could make it longer.
    pub fn may_grow(&self) -> bool {
        !self.is_whole_text && self.bytes.len() < Self::MAX_LEN
    }

    /// The lines that are whole.
    pub fn lines(&self) -> Chunk<'_> {
        let all = Chunk::whole(&self.bytes, self.layout);
        if self.is_whole_text { all } else { all.lines(0..all.line_start(0, all.body.end)) }
    }
}
