//! Inverts the Burrows-Wheeler transform in O(n).
//!
//! Each row leads to the row of the byte before it, anywhere in a table too large for the near
//! caches, so following that one chain waits for memory at every byte. Instead the chain is cut
//! at evenly spaced rows and many stretches are followed at once, whose waits overlap. Which
//! stretch comes after which is known once each has run into the start of another.

use std::io;

use super::symbols::{Column, LARGEST_BLOCK, ROWS};
use crate::decode::memory::try_resize;

/// More cache misses than a core can keep under way, so that it never runs short of them.
const LANES: usize = 64;
/// Rows between cuts, and so the mean length of a stretch. Starting one costs a mispredicted
/// branch; long ones leave more to finish alone at the end.
const SPACING: usize = 128;
/// No row is visited twice and the lanes keep step, so none gets more than its share. The extra
/// cache line keeps the lanes in different cache sets.
const LANE_LEN: usize = (LARGEST_BLOCK / LANES).next_multiple_of(128) + 64;

#[derive(Default)]
pub struct Unsorter {
    /// The bytes that each lane has met, filled from the back since they come last first.
    lanes: Vec<u8>,
    stretches: Vec<ChainStretch>,
}

#[derive(Clone, Copy, Default)]
struct ChainStretch {
    /// Its place in `lanes`.
    start: u32,
    end: u32,
    next_row: u32,
}

struct Chain<'a> {
    rows: &'a [u32],
    /// For each byte, the first row that starts with it.
    first_rows: [u32; 256],
}

impl Chain<'_> {
    /// The last byte of `row`, and the row that ends with the byte before that.
    #[inline]
    fn follow(&self, row: usize) -> (u8, usize) {
        self.unpack(self.rows[row % ROWS])
    }

    #[inline]
    fn unpack(&self, entry: u32) -> (u8, usize) {
        (entry as u8, (self.first_rows[usize::from(entry as u8)] + (entry >> 8)) as usize)
    }
}

impl Unsorter {
    /// Replaces `output` with the text whose own rotation is row `origin`.
    pub fn unsort(
        &mut self,
        column: &Column,
        origin: usize,
        output: &mut Vec<u8>,
    ) -> io::Result<()> {
        let mut total = 0;
        let first_rows = column.counts.map(|count| {
            total += count;
            total - count
        });
        let chain = Chain { rows: &column.rows[..ROWS], first_rows };
        if column.len.div_ceil(SPACING) >= LANES {
            try_resize(&mut self.lanes, LANES * LANE_LEN)?;
        }
        self.follow_stretches(&chain, column.len);

        try_resize(output, column.len)?;
        // A periodic text has a short chain, which is simply followed round again.
        let (mut row, mut left) = (origin, column.len);
        while left > 0 {
            match self.stretches.get(row / SPACING) {
                Some(stretch) if row.is_multiple_of(SPACING) && stretch.start < stretch.end => {
                    let bytes = &self.lanes[stretch.start as usize..stretch.end as usize];
                    let count = bytes.len().min(left);
                    output[left - count..left].copy_from_slice(&bytes[bytes.len() - count..]);
                    (row, left) = (stretch.next_row as usize, left - count);
                }
                _ => {
                    left -= 1;
                    (output[left], row) = chain.follow(row);
                }
            }
        }
        Ok(())
    }

    /// Follows stretches until a lane finds none left to start. The others stop where they are.
    fn follow_stretches(&mut self, chain: &Chain<'_>, len: usize) {
        let count = len.div_ceil(SPACING);
        self.stretches.clear();
        if count < LANES {
            return;
        }
        self.stretches.resize(count, ChainStretch::default());
        let (lanes, table) = (&mut self.lanes[..LANES * LANE_LEN], &chain.rows[..ROWS]);
        let chain = Chain { rows: table, first_rows: chain.first_rows };

        let place = |lane: usize, step: usize| (lane * LANE_LEN + step) as u32;
        let mut rows: [usize; LANES] = std::array::from_fn(|lane| lane * SPACING);
        let mut current: [(usize, u32); LANES] =
            std::array::from_fn(|lane| (lane, place(lane, LANE_LEN)));
        let mut unstarted = LANES;
        let mut entries = [0; LANES];
        for step in (0..LANE_LEN).rev() {
            // With nothing else in this loop, all its loads are under way together.
            for (entry, row) in entries.iter_mut().zip(&rows) {
                *entry = table[row % ROWS];
            }
            let mut exhausted = false;
            for (lane, row) in rows.iter_mut().enumerate() {
                (lanes[lane * LANE_LEN + step], *row) = chain.unpack(entries[lane]);
                if row.is_multiple_of(SPACING) {
                    let ((index, end), start) = (current[lane], place(lane, step));
                    self.stretches[index] = ChainStretch { start, end, next_row: *row as u32 };
                    exhausted |= unstarted >= count;
                    (current[lane], *row) = ((unstarted, start), unstarted * SPACING);
                    unstarted += 1;
                }
            }
            if exhausted {
                for (lane, (index, end)) in current.into_iter().enumerate() {
                    if let Some(stretch) = self.stretches.get_mut(index) {
                        *stretch = ChainStretch {
                            start: place(lane, step),
                            end,
                            next_row: rows[lane] as u32,
                        };
                    }
                }
                return;
            }
        }
    }
}
