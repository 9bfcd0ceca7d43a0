//! The Z algorithm, run on the text against the pattern's Z-array. O(m) to build, O(n) to search.
//!
//! The Z-box is the rightmost stretch of text known to equal a prefix of the pattern. It always
//! ends at the byte being read, so its length is the whole state.

use std::sync::Arc;

use super::automaton::{self, Automaton};
use super::needles::Needle;
use super::{Ending, Scanner};
use crate::simd::Width;
use crate::strings::z_array;

#[derive(Clone)]
struct Z {
    needle: Needle,
    z: Arc<[usize]>,
}

pub(super) fn scanner(needle: Needle, width: Option<Width>) -> Box<dyn Scanner> {
    let z = Z { z: z_array(&needle.bytes).into(), needle: needle.clone() };
    automaton::scanner(z, &[&needle.bytes], needle.ignores_case(), width)
}

impl Automaton for Z {
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    /// The box's left edge only moves right, so a step is O(1) amortised.
    #[inline(always)]
    fn step(&self, mut box_len: usize, byte: u8) -> usize {
        let byte = self.needle.fold(byte);
        while self.needle.bytes.get(box_len) != Some(&byte) {
            if box_len == 0 {
                return 0;
            }
            // The Z-value at the left edge is final. Inside the box the text's Z-values are the
            // pattern's, and only one that reaches the right edge can grow.
            let new_edge = (1..box_len).find(|&k| self.z[k] >= box_len - k).unwrap_or(box_len);
            box_len -= new_edge;
        }
        box_len + 1
    }

    fn depth(&self, box_len: usize) -> usize {
        box_len
    }

    fn is_match(&self, box_len: usize) -> bool {
        box_len == self.needle.bytes.len()
    }

    fn ending(&self, _box_len: usize, _nth: usize) -> Ending {
        self.needle.ending()
    }
}
