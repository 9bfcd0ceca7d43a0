//! The second half of inflating: from tokens to text. It must run in order, and takes time linear
//! in the text.

use std::hint::select_unpredictable;

use super::lanes::mark_rare;
use super::token::{LITERALS_AT, MAX_MATCH, MIN_MATCH, StoredToken, Token};
use crate::simd::Width;

/// Every token copies this many bytes, of which the next overwrites the surplus.
const COPY: usize = 32;
/// How many tokens of any value must follow the last one, because literals are copied in that way.
pub const PADDING: usize = COPY / size_of::<StoredToken>();
/// A token is expanded only where this much room is left.
pub const MARGIN: usize = MAX_MATCH + COPY;

/// Appends the text of `tokens`, but for their padding, to the first `len` bytes of `text`. Stops
/// for lack of room, or at a match that starts before `text`. Returns how many tokens it took,
/// and the new length.
pub fn expand(tokens: &[StoredToken], text: &mut [u8], len: usize) -> (usize, usize) {
    Width::widest().enable(
        #[inline(always)]
        || expand_inlined(tokens, text, len),
    )
}

#[inline(always)]
fn expand_inlined(tokens: &[StoredToken], text: &mut [u8], mut len: usize) -> (usize, usize) {
    let Some(last_start) = text.len().checked_sub(MARGIN) else { return (0, len) };
    let mut rest = tokens;
    while let Some(ahead) = rest.first_chunk::<{ PADDING + 1 }>()
        && len <= last_start
    {
        let token = Token::load(ahead[0]);
        let (count, distance) = (token.len(), token.distance());
        let is_match = count >= MIN_MATCH;
        let from = select_unpredictable(is_match, len.wrapping_sub(distance), 0);
        if from > last_start {
            break;
        }
        let literals = &ahead.as_flattened()[LITERALS_AT..][..COPY];
        let source = select_unpredictable(is_match, &text[from..][..COPY], literals);
        let bytes: [u8; COPY] = source.try_into().unwrap_or([0; COPY]);
        text[len..][..COPY].copy_from_slice(&bytes);
        if count > COPY || count > distance {
            mark_rare();
            if is_match {
                finish_match(&mut text[from..len + MARGIN], distance, count);
            }
        }
        len += count;
        rest = &rest[1..];
    }
    (tokens.len() - rest.len(), len)
}

/// Completes a match that is long, or that repeats its own text. `text` starts with its source,
/// and the first copy has been made.
#[inline(always)]
fn finish_match(text: &mut [u8], distance: usize, count: usize) {
    // Each copy of a short period doubles what the next one may take.
    let (mut period, mut done) = (distance, distance.min(COPY));
    while done < count {
        if period < COPY {
            period *= 2;
        }
        let to = distance + done;
        text.copy_within(to - period..to - period + COPY, to);
        done += period.min(COPY);
    }
}
