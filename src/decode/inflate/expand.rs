//! The second half of inflating: from tokens to text. It must run in order, and takes time linear
//! in the text.

use std::hint::select_unpredictable;

use super::token::{LITERALS_AT, MAX_MATCH, StoredToken, Token, WINDOW, mark_rare};
use crate::simd::Width;

/// Every token copies this many bytes, of which the next overwrites the surplus.
const COPY: usize = 64;
/// How many tokens of any value must follow the last one, because literals are copied in that way.
pub const PADDING: usize = COPY / size_of::<StoredToken>();
/// A token is expanded only where this much room is left.
pub const MARGIN: usize = MAX_MATCH + COPY;
/// So many tokens share one bounds check.
const GROUP: usize = 8;
/// All the text that a group can touch, judged only by the widths of a token's fields.
const GROUP_REACH: usize = WINDOW + GROUP * 512 + COPY;

/// Appends the text of `tokens`, but for their padding, to the first `len` bytes of `text`. Stops
/// for lack of room, or at a match that starts before `text`. Returns how many tokens it took,
/// and the new length.
pub fn expand(tokens: &[StoredToken], text: &mut [u8], mut len: usize) -> (usize, usize) {
    let Some(last_start) = text.len().checked_sub(MARGIN) else { return (0, len) };
    let mut rest = tokens;
    Width::widest().enable(
        #[inline(always)]
        || {
            expand_singly(&mut rest, text, &mut len, last_start.min(WINDOW));
            expand_groups(&mut rest, text, &mut len);
            expand_singly(&mut rest, text, &mut len, last_start);
        },
    );
    (tokens.len() - rest.len(), len)
}

/// Expands the tokens whose text starts at or before `last_start`.
#[inline(always)]
fn expand_singly(tokens: &mut &[StoredToken], text: &mut [u8], len: &mut usize, last_start: usize) {
    let (mut rest, mut end) = (*tokens, *len);
    let text = &mut text[..last_start + MARGIN];
    while let Some(ahead) = rest.first_chunk::<{ PADDING + 1 }>()
        && end <= last_start
    {
        let token = Token::load(ahead[0]);
        let from = select_unpredictable(token.is_match(), end.wrapping_sub(token.distance()), 0);
        if from > last_start {
            break;
        }
        end += copy(ahead, text, from, end, token.distance());
        rest = &rest[1..];
    }
    (*tokens, *len) = (rest, end);
}

/// Once a whole window has been written, no match can start before the text.
#[inline(always)]
fn expand_groups(tokens: &mut &[StoredToken], text: &mut [u8], len: &mut usize) {
    let (mut rest, mut total) = (*tokens, *len);
    while let Some(group) = rest.first_chunk::<{ GROUP + PADDING }>()
        && let Some(start) = total.checked_sub(WINDOW)
        && let Some(near) = text[start..].first_chunk_mut::<GROUP_REACH>()
    {
        // Only when this is spelled out does the compiler see that no index can be out of bounds.
        let end = copy_two(group, near, WINDOW);
        let end = copy_two(&group[2..], near, end);
        let end = copy_two(&group[4..], near, end);
        let end = copy_two(&group[6..], near, end);
        (rest, total) = (&rest[GROUP..], start + end);
    }
    (*tokens, *len) = (rest, total);
}

#[inline(always)]
fn copy_two(tokens: &[StoredToken], text: &mut [u8], end: usize) -> usize {
    let first = Token::load(tokens[0]).distance_in_window();
    let second = Token::load(tokens[1]).distance_in_window();
    let end = end + copy(tokens, text, end - first, end, first);
    end + copy(&tokens[1..], text, end - second, end, second)
}

/// Writes the text of the first of `tokens` at `to`, without a branch on its kind, and returns its
/// length. A match is taken `from` there.
#[inline(always)]
fn copy(tokens: &[StoredToken], text: &mut [u8], from: usize, to: usize, distance: usize) -> usize {
    let token = Token::load(tokens[0]);
    let literals = &tokens.as_flattened()[LITERALS_AT..][..COPY];
    let mut bytes = [0; COPY];
    bytes.copy_from_slice(select_unpredictable(token.is_match(), &text[from..][..COPY], literals));
    text[to..][..COPY].copy_from_slice(&bytes);
    if token.len() > COPY || token.len() > distance {
        mark_rare();
        if token.is_match() {
            finish_match(&mut text[from..], distance, token.len());
        }
    }
    token.len()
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
