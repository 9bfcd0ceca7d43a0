//! Myers's bit-vector algorithm: one column of the edit-distance table for each text character.
//!
//! Neighbouring cells differ by at most one, so 64 rows of a column fit in two words. A character
//! costs O(⌈m / 64⌉) at worst, and O(⌈k / 64⌉) on most text, since blocks of rows that are all
//! beyond k edits are left out (Ukkonen's cut-off).

const BLOCK_ROWS: usize = u64::BITS as usize;

/// Where in the text a match may start.
#[derive(Clone, Copy)]
pub enum Start {
    Anywhere = 0,
    /// At the first character only: each one skipped is an edit.
    Anchored = 1,
}

pub struct Myers {
    /// For each letter, `blocks` words with a bit set where the pattern has that letter.
    masks: Vec<u64>,
    blocks: usize,
    rows: usize,
}

impl Myers {
    pub fn table_bytes(pattern_len: usize, alphabet_size: usize) -> usize {
        pattern_len.div_ceil(BLOCK_ROWS).saturating_mul(alphabet_size * size_of::<u64>())
    }

    /// `pattern` is not empty, and its letters are below `alphabet_size`.
    pub fn new(pattern: &[u32], alphabet_size: usize) -> Self {
        let blocks = pattern.len().div_ceil(BLOCK_ROWS);
        let mut masks = vec![0; alphabet_size * blocks];
        for (row, &letter) in pattern.iter().enumerate() {
            masks[letter as usize * blocks + row / BLOCK_ROWS] |= 1 << (row % BLOCK_ROWS);
        }
        Self { masks, blocks, rows: pattern.len() }
    }

    /// Reads letters, each with its place, and yields the places where a match within `max_edits`
    /// ends, each with the fewest edits of such a match.
    #[inline]
    pub fn ends<Place>(
        &self,
        mut text: impl Iterator<Item = (u32, Place)>,
        start: Start,
        max_edits: usize,
    ) -> impl Iterator<Item = (Place, usize)> {
        let mut first = self.block_below(0, 0);
        let mut rest = Vec::new();
        let top = Step { up: start as u64, down: 0 };
        std::iter::from_fn(move || {
            if self.blocks > 1 {
                return text.find_map(|(letter, place)| {
                    Some((place, self.advance(&mut first, &mut rest, letter, top, max_edits)?))
                });
            }
            // A copy that stays in registers.
            let mut block = first;
            for (letter, place) in text.by_ref() {
                block.advance(self.masks[letter as usize], top);
                if block.bottom <= max_edits {
                    first = block;
                    return Some((place, block.bottom));
                }
            }
            None
        })
    }

    /// Block `nth`, with each cell one more than the one above it.
    fn block_below(&self, nth: usize, cell_above: usize) -> Block {
        let height = BLOCK_ROWS.min(self.rows - nth * BLOCK_ROWS);
        Block { up: !0, down: 0, height, bottom: cell_above + height }
    }

    /// Moves a column of several blocks on, and returns its last cell if within `max_edits`.
    fn advance(
        &self,
        first: &mut Block,
        rest: &mut Vec<Block>,
        letter: u32,
        top: Step,
        max_edits: usize,
    ) -> Option<usize> {
        // Only a cell within the limit can bring the one diagonally below it within the limit.
        while let bottom = rest.last().unwrap_or(first).bottom
            && bottom <= max_edits
            && rest.len() + 1 < self.blocks
        {
            rest.push(self.block_below(rest.len() + 1, bottom));
        }
        let masks = &self.masks[letter as usize * self.blocks..];
        let mut step = first.advance(masks[0], top);
        for (block, &mask) in rest.iter_mut().zip(&masks[1..]) {
            step = block.advance(mask, step);
        }
        while rest.pop_if(|block| block.bottom >= max_edits + block.height).is_some() {}
        let last = rest.get(self.blocks - 2)?;
        (last.bottom <= max_edits).then_some(last.bottom)
    }
}

/// The common case without its overheads: a pattern of one block, and text of a byte a character.
pub struct AsciiMyers {
    masks: [u64; 128],
    first: Block,
}

impl AsciiMyers {
    /// `None` if the pattern has several blocks. `letter` gives the letter of an ASCII character.
    pub fn new(myers: &Myers, letter: impl Fn(u32) -> u32) -> Option<Self> {
        (myers.blocks == 1).then(|| Self {
            masks: std::array::from_fn(|byte| myers.masks[letter(byte as u32) as usize]),
            first: myers.block_below(0, 0),
        })
    }

    /// Whether a substring is within `max_edits`; `None` if a byte outside ASCII comes first.
    pub fn occurs(&self, text: &[u8], max_edits: usize) -> Option<bool> {
        let mut block = self.first;
        for &byte in text {
            block.advance(*self.masks.get(usize::from(byte))?, Step { up: 0, down: 0 });
            if block.bottom <= max_edits {
                return Some(true);
            }
        }
        Some(false)
    }
}

/// How a cell differs from the one to its left: at most one of the two is 1.
#[derive(Clone, Copy)]
struct Step {
    up: u64,
    down: u64,
}

/// Up to 64 rows of a column.
#[derive(Clone, Copy)]
struct Block {
    /// The rows whose cell is one more than the one above it.
    up: u64,
    /// The rows whose cell is one less than the one above it.
    down: u64,
    height: usize,
    /// The cell in the last row.
    bottom: usize,
}

impl Block {
    /// Moves one column on, given the rows that `equal` the text's letter and the step in the row
    /// above. Returns the step in the last row.
    #[inline(always)]
    fn advance(&mut self, equal: u64, above: Step) -> Step {
        let vertical = equal | self.down;
        let equal = equal | above.down;
        let horizontal = ((equal & self.up).wrapping_add(self.up) ^ self.up) | equal;
        let up = self.down | !(horizontal | self.up);
        let down = self.up & horizontal;

        let last_row = self.height - 1;
        let last = Step { up: (up >> last_row) & 1, down: (down >> last_row) & 1 };
        self.bottom = self.bottom + last.up as usize - last.down as usize;

        let (up, down) = (up << 1 | above.up, down << 1 | above.down);
        self.up = down | !(vertical | up);
        self.down = up & vertical;
        last
    }
}
