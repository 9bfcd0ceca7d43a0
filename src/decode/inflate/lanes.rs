//! Decodes several stretches of one block at once, on one thread.
//!
//! Where a token starts is known only when the one before it has been decoded, so a core that
//! decodes one run of tokens mostly waits for its own look-ups. But a decoder that starts at a
//! wrong bit soon falls into step with the true tokens. So each *lane* starts at a guessed bit,
//! and all take turns. A lane counts only from the bit at which the true tokens meet one of its
//! own; from there on the two are the same. A *round* takes time linear in the bits that it spans.

use super::tables::{BlockTables, Symbol};
use super::token::{MAX_TOKEN_BITS, StoredToken, Token, bits_at, bits_of, mark_rare};

const LANES: usize = 6;
/// The tokens that each lane decodes between two looks at how far all have come.
const BURST: usize = 8;
const LANE_CAPACITY: usize = 125 * BURST;
/// The tokens that a lane is meant to hold, which leaves room for a stretch of short ones.
const LANE_TOKENS: usize = 640;
const INPUT_CAPACITY: usize = 16 << 10;
/// The least distance between lanes that repays falling into step.
const MIN_STRIDE: usize = 720;
/// Lanes are a multiple of this apart, so that codes whose words are equally long start in step.
const STRIDE_UNIT: usize = 24;
/// A lane that starts further ahead of the true tokens than this is left to the next round.
const MAX_GAP: usize = 1024;

pub const MIN_ROUND_BITS: usize = LANES * MIN_STRIDE;

pub struct Lanes {
    /// A copy of the round's input, in which a masked index needs no bounds check.
    input: [u8; INPUT_CAPACITY + 8],
    tokens: [[StoredToken; LANE_CAPACITY]; LANES],
    /// For each lane, one past its last token that stands for an end of the block or a fault.
    unresolved_to: [usize; LANES],
    /// The distance between lanes that would have filled them well in the last round.
    best_stride: usize,
}

impl Lanes {
    pub fn boxed() -> Box<Self> {
        Box::new(Lanes {
            input: [0; INPUT_CAPACITY + 8],
            tokens: [[[0; 4]; LANE_CAPACITY]; LANES],
            unresolved_to: [0; LANES],
            best_stride: 8 * LANE_TOKENS,
        })
    }

    /// Appends the tokens of about `span` bits from bit `at`, and returns the bit after them.
    /// It stops before the end of the block or a fault, and does nothing if the bytes are too few.
    #[inline(always)]
    pub fn decode(
        &mut self,
        tables: &BlockTables,
        bytes: &[u8],
        at: usize,
        span: usize,
        tokens: &mut Vec<StoredToken>,
    ) -> usize {
        let bytes = &bytes[at / 8..bytes.len().min(at / 8 + INPUT_CAPACITY)];
        let room = (bytes.len() * 8).saturating_sub(BURST * MAX_TOKEN_BITS);
        let stride = (span / LANES).min(self.best_stride).max(MIN_STRIDE).min(room / (LANES + 1));
        if stride < MIN_STRIDE {
            return at;
        }
        let stride = stride - stride % STRIDE_UNIT;
        let limit = room.min(stride * (LANES + 2));
        let bytes = &bytes[..(limit + BURST * MAX_TOKEN_BITS).div_ceil(8)];
        self.input[..bytes.len()].copy_from_slice(bytes);

        let starts: [usize; LANES] = std::array::from_fn(|lane| at % 8 + lane * stride);
        let (ends, count) = self.run(tables, starts, stride, limit);
        let slowest = (0..LANES).map(|lane| ends[lane] - starts[lane]).min().unwrap_or(0);
        self.best_stride = slowest * LANE_TOKENS / count.max(1);

        let mut here = starts[0];
        for lane in 0..LANES {
            let stretch = (starts[lane], ends[lane]);
            if !self.join(tables, lane, stretch, count, &mut here, tokens) {
                break;
            }
        }
        at - at % 8 + here
    }

    /// Decodes in all lanes until each has passed the start of the next. Returns where they
    /// stand, and how many tokens each holds. No token starts a burst beyond bit `limit`.
    #[inline(always)]
    fn run(
        &mut self,
        tables: &BlockTables,
        starts: [usize; LANES],
        stride: usize,
        limit: usize,
    ) -> ([usize; LANES], usize) {
        let (mut at, mut count) = (starts, 0);
        self.unresolved_to = [0; LANES];
        while count <= LANE_CAPACITY - BURST {
            for nth in count..count + BURST {
                // Spelling the lanes out keeps their positions in registers.
                let [a, b, c, d, e, f] = at;
                at = [
                    a + self.step(tables, 0, nth, a),
                    b + self.step(tables, 1, nth, b),
                    c + self.step(tables, 2, nth, c),
                    d + self.step(tables, 3, nth, d),
                    e + self.step(tables, 4, nth, e),
                    f + self.step(tables, 5, nth, f),
                ];
            }
            count += BURST;
            let [a, b, c, d, e, f] = at;
            let least = (a + 4 * stride).min(b + 3 * stride).min(c + 2 * stride).min(d + stride);
            let furthest = a.max(b).max(c).max(d).max(e).max(f);
            if least.min(e) >= 5 * stride || furthest > limit || self.unresolved_to[0] > 0 {
                break;
            }
        }
        (at, count)
    }

    /// Decodes the `nth` token of a lane, and returns how many bits it took.
    #[inline(always)]
    fn step(&mut self, tables: &BlockTables, lane: usize, nth: usize, at: usize) -> usize {
        let bits = bits_at_masked(&self.input, at);
        let mut token = tables.look_up(bits);
        if token.is_unresolved() {
            mark_rare();
            token = match tables.resolve(bits) {
                Symbol::Text(token) => token,
                // A lane that is not yet in step may see what is not there, so it goes on.
                Symbol::EndOfBlock(_) | Symbol::Invalid(_) => {
                    self.unresolved_to[lane] = nth + 1;
                    Token(Token::UNRESOLVED | 1)
                }
            };
        }
        self.tokens[lane][nth] = token.store();
        token.bits()
    }

    /// Decodes on from the true position `here` until that meets a token of `lane`, and takes the
    /// rest from the lane. Returns false if the round ends here.
    #[inline(always)]
    fn join(
        &self,
        tables: &BlockTables,
        lane: usize,
        (start, end): (usize, usize),
        count: usize,
        here: &mut usize,
        tokens: &mut Vec<StoredToken>,
    ) -> bool {
        if start > *here + MAX_GAP {
            return false;
        }
        let (guessed, mut at, mut skipped) = (&self.tokens[lane][..count], start, 0);
        loop {
            if *here >= end {
                return true;
            }
            while at < *here {
                at += Token::load(guessed[skipped]).bits();
                skipped += 1;
            }
            if at == *here {
                break;
            }
            match tables.symbol(bits_at(&self.input, *here)) {
                Symbol::Text(token) if *here + token.bits() <= end => {
                    tokens.push(token.store());
                    *here += token.bits();
                }
                _ => return false,
            }
        }
        let mut sound = &guessed[skipped..];
        let is_cut = self.unresolved_to[lane] > skipped;
        if is_cut {
            let len = sound.iter().take_while(|&&it| !Token::load(it).is_unresolved()).count();
            sound = &sound[..len];
        }
        tokens.extend_from_slice(sound);
        *here = if is_cut { *here + bits_of(sound) } else { end };
        !is_cut
    }
}

#[inline(always)]
fn bits_at_masked(input: &[u8; INPUT_CAPACITY + 8], at: usize) -> u64 {
    let word = input[at / 8 % INPUT_CAPACITY..].first_chunk().copied().unwrap_or_default();
    u64::from_le_bytes(word) >> (at % 8)
}
