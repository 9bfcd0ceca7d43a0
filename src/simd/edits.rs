//! Finds where short patterns may occur within a number of edits, by Myers's algorithm in vector
//! lanes.
//!
//! The edit-distance table is worked out row by row, 64 columns to a word, and each lane has a stripe
//! of the text to itself. So a pattern of m classes takes O(m / (64 × lanes)) for each byte, however
//! many edits are allowed.

use super::Width;
use super::classes::ByteClass;
use super::vector::WORD;

/// Each row waits for the one above it, so it takes more than one vector to keep the CPU busy.
const STRIPES: usize = 32;
/// Fewer stripes fit the registers of narrower vectors.
const NARROW_STRIPES: usize = 16;

/// Patterns of byte classes, and the number of edits that they may take.
pub struct EditFilter {
    pub width: Width,
    pub classes: Vec<ByteClass>,
    /// Each has indices into `classes`: more than `max_edits`, and at most `MAX_LEN`.
    pub patterns: Vec<Vec<usize>>,
    pub max_edits: usize,
    /// The bytes whose word is always reported.
    pub always: Option<ByteClass>,
}

/// The memory that the filter works in.
#[derive(Default)]
pub struct EditScratch {
    /// One class's members, in the order of the text.
    members: Vec<u64>,
    /// For each step along the stripes and each class, the members in each stripe.
    striped: Vec<u64>,
    /// For each step and each stripe, a word that is not zero if a match may end there.
    ends: Vec<u64>,
    /// For each row, how the last cell of each stripe differs from the one above it.
    edges: Vec<u64>,
}

impl EditFilter {
    /// A cell and what is added to it must fit in a byte.
    pub const MAX_LEN: usize = 60;
    /// No match reaches back further than this many words from the one in which it ends.
    pub const OVERLAP: usize = 2;

    /// Gives `report` the index of each word of `text` in which a match ends, in order, and of a few
    /// others.
    pub fn find(&self, text: &[u8], scratch: &mut EditScratch, report: impl FnMut(usize)) {
        match self.width.lanes() {
            WORD => self.find_in_stripes::<STRIPES>(text, scratch, report),
            _ => self.find_in_stripes::<NARROW_STRIPES>(text, scratch, report),
        }
    }

    fn find_in_stripes<const N: usize>(
        &self,
        text: &[u8],
        scratch: &mut EditScratch,
        mut report: impl FnMut(usize),
    ) {
        let EditScratch { members, striped, ends, edges } = scratch;
        let longest = self.patterns.iter().map(Vec::len).max().unwrap_or(0);
        // A stripe starts this far back in the one before it, and so sees each match whole.
        let overlap = (longest + self.max_edits).div_ceil(WORD);
        let (words, classes) = (text.len().div_ceil(WORD), self.classes.len());
        let stride = words.saturating_sub(overlap).div_ceil(N).max(1);
        let steps = stride + overlap;
        members.clear();
        members.resize(stride * N + overlap, 0);
        striped.resize(steps * classes * N, 0);
        let striped = striped.as_chunks_mut::<N>().0;
        for (index, class) in self.classes.iter().enumerate() {
            self.classify(class, text, members);
            for (step, to) in striped[index..].iter_mut().step_by(classes).enumerate() {
                let from = members[step..].iter().step_by(stride);
                to.iter_mut().zip(from).for_each(|(to, &from)| *to = from);
            }
        }
        ends.clear();
        ends.resize(steps * N, 0);
        edges.resize(2 * longest * N, 0);
        let (ends, edges) = (ends.as_chunks_mut::<N>().0, edges.as_chunks_mut::<N>().0);
        for pattern in &self.patterns {
            self.width.enable(
                #[inline(always)]
                || mark_ends(pattern, self.max_edits, striped, ends, edges.as_chunks_mut().0),
            );
        }
        match &self.always {
            Some(class) => self.classify(class, text, members),
            None => members.fill(0),
        }
        for (step, stripes) in ends.iter().enumerate().filter(|(_, ends)| **ends != [0; N]) {
            (0..N).for_each(|stripe| members[stripe * stride + step] |= stripes[stripe]);
        }
        (0..words).filter(|&word| members[word] != 0).for_each(&mut report);
    }

    fn classify(&self, class: &ByteClass, text: &[u8], members: &mut [u64]) {
        let (words, rest) = text.as_chunks::<WORD>();
        self.width.classify::<WORD>(class, words, members, text);
        if !rest.is_empty() {
            let mut last = [0; WORD];
            last[..rest.len()].copy_from_slice(rest);
            self.width.classify::<WORD>(class, &[last], &mut members[words.len()..], text);
        }
    }
}

/// Adds to `ends` where `pattern` may end. The loops over the stripes become vector code.
#[inline(always)]
fn mark_ends<const N: usize>(
    pattern: &[usize],
    max_edits: usize,
    striped: &[[u64; N]],
    ends: &mut [[u64; N]],
    edges: &mut [[[u64; N]; 2]],
) {
    // Before the text, each cell is one more than the one above it.
    edges.fill([[1; N], [0; N]]);
    let mut last_cells = [pattern.len() as u64; N];
    for (members, ends) in striped.chunks_exact(striped.len() / ends.len()).zip(ends) {
        // The columns whose cell is one more, and one less, than the one to its left.
        let (mut rises, mut falls) = ([0u64; N], [0u64; N]);
        for (&class, [edge_up, edge_down]) in pattern.iter().zip(&mut *edges) {
            let (equal, old_up, old_down) = (members[class], *edge_up, *edge_down);
            let (mut new_up, mut new_down) = ([0; N], [0; N]);
            for lane in 0..N {
                let (rise, fall) = (rises[lane], falls[lane]);
                let along = equal[lane] | fall;
                let equal = equal[lane] | old_down[lane];
                let across = ((equal & rise).wrapping_add(rise) ^ rise) | equal;
                let (up, down) = (fall | !(across | rise), rise & across);
                (new_up[lane], new_down[lane]) = (up >> 63, down >> 63);
                let (up, down) = (up << 1 | old_up[lane], down << 1 | old_down[lane]);
                (rises[lane], falls[lane]) = (down | !(along | up), up & along);
            }
            (*edge_up, *edge_down) = (new_up, new_down);
        }
        for lane in 0..N {
            ends[lane] |= low_cells(&mut last_cells[lane], rises[lane], falls[lane], max_edits);
        }
    }
}

const EACH_BYTE: u64 = u64::MAX / 0xff;

/// For each byte, the number of bits that are set in its low nibble, and in all of it.
#[inline(always)]
fn bit_counts(bits: u64) -> (u64, u64) {
    let pairs = bits - ((bits >> 1) & (EACH_BYTE * 0x55));
    let nibbles = (pairs & (EACH_BYTE * 0x33)) + ((pairs >> 2) & (EACH_BYTE * 0x33));
    (nibbles & (EACH_BYTE * 0x0f), (nibbles + (nibbles >> 4)) & (EACH_BYTE * 0x0f))
}

/// Moves `cell` along 64 columns of the last row. The result is not zero if one of their cells may
/// be within `max_edits`. Every four columns are judged as if their falls came before their rises.
#[inline(always)]
fn low_cells(cell: &mut u64, rises: u64, falls: u64, max_edits: usize) -> u64 {
    let ((low_rises, all_rises), (low_falls, all_falls)) = (bit_counts(rises), bit_counts(falls));
    // Each sum of the bytes so far is a cell, so none is left borrowing from the next.
    let mut after = cell.wrapping_add(all_rises).wrapping_sub(all_falls);
    after = after.wrapping_add(after << 8);
    after = after.wrapping_add(after << 16);
    after = after.wrapping_add(after << 32);
    let before = after << 8 | *cell;
    *cell = after >> 56;
    // A byte loses its top bit if it goes down to `max_edits`.
    let headroom = before + EACH_BYTE * (0x7f - max_edits as u64);
    !((headroom - low_falls) & (headroom + low_rises - all_falls)) & (EACH_BYTE * 0x80)
}
