//! The framer whose units are single lines.

use super::chunk::{Chunk, Framer};
use crate::locale::is_continuation;

#[derive(Debug)]
pub(super) struct Lines;

/// A UTF-8 character has at most this many bytes after its first.
const MAX_CONTINUATION: usize = 3;

/// `at`, moved past the rest of a UTF-8 character that it would split.
fn character_boundary(text: &[u8], at: usize) -> usize {
    let rest = text[at..].iter().take(MAX_CONTINUATION);
    at + rest.take_while(|&&byte| is_continuation(byte)).count()
}

impl Framer for Lines {
    #[inline]
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        at == 0 || text.layout.ends.contains(text.bytes[at - 1])
    }

    fn piece_end(&self, text: &Chunk, goal: usize) -> Option<usize> {
        Some(character_boundary(&text.bytes[..text.body.end], goal))
    }

    fn settled_end(&self, text: &Chunk) -> usize {
        text.body.end
    }

    /// A line is whole at its terminator, without a look at the next.
    fn whole_units_end(&self, held: &Chunk, examined: usize) -> Option<usize> {
        Some(examined + held.layout.ends.last_in(&held.bytes[examined..held.body.end])? + 1)
    }

    fn held_piece_end(&self, held: &Chunk, margin: usize, _: usize) -> Option<usize> {
        // A byte is always left, so that the line has a last piece even if the stream ends here.
        let goal = held.body.end.checked_sub(margin.max(1) + MAX_CONTINUATION)?;
        (goal > held.body.start).then(|| character_boundary(held.bytes, goal))
    }

    fn is_open_ended(&self) -> bool {
        false
    }
}
