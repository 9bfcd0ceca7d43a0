//! The Huffman coding of `pack`, which gzip still reads.

use std::io::{self, BufRead};

use super::decoder::{
    BAD_HEADER, BAD_LENGTH, CORRUPT, Decoder, Input, Output, Step, damage, ensure, need, need_more,
    take,
};

/// The longest code that gzip reads.
const DEEPEST: usize = 25;

#[derive(Default)]
pub struct Pack {
    /// Empty until the header has been read.
    levels: Vec<Level>,
    bytes_left: u32,
    /// The place in the tree that the bits so far lead to.
    depth: usize,
    node: usize,
    /// How many bits of the input's next byte have been read.
    bit: u8,
}

/// One depth of the code tree. Its inner nodes are numbered before its leaves.
struct Level {
    inner_nodes: usize,
    leaves: Vec<u8>,
}

impl Pack {
    fn read_header(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let [_, _, len @ .., depth] = take::<7>(input)?;
        self.bytes_left = u32::from_be_bytes(len);
        let depth = usize::from(depth);
        ensure(depth <= DEEPEST, BAD_HEADER)?;
        let counts = need(input, depth)?.to_vec();
        input.consume(depth);

        let mut nodes = 2usize;
        for (index, count) in counts.into_iter().enumerate() {
            // The deepest level has two leaves more than it says, the last being the end mark.
            let is_deepest = usize::from(index + 1 == depth);
            let count = usize::from(count) + is_deepest;
            let inner_nodes = nodes.checked_sub(count + is_deepest);
            let inner_nodes = inner_nodes.ok_or_else(|| damage(BAD_HEADER))?;
            self.levels.push(Level { inner_nodes, leaves: need(input, count)?.to_vec() });
            input.consume(count);
            nodes = 2 * inner_nodes;
        }
        ensure(nodes == 0, BAD_HEADER)
    }
}

impl Decoder for Pack {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if self.levels.is_empty() {
            self.read_header(input)?;
        }
        if input.buffered().is_empty() {
            need_more(input)?;
        }
        while let Some(&byte) = input.buffered().first().filter(|_| !output.is_full()) {
            self.node = 2 * self.node + usize::from(byte << self.bit >> 7);
            self.bit = (self.bit + 1) % 8;
            input.consume(usize::from(self.bit == 0));
            let level = &self.levels[self.depth];
            let Some(leaf) = self.node.checked_sub(level.inner_nodes) else {
                self.depth += 1;
                continue;
            };
            let Some(&leaf) = level.leaves.get(leaf) else {
                ensure(self.bytes_left == 0, BAD_LENGTH)?;
                input.consume(usize::from(self.bit != 0));
                *self = Pack::default();
                return Ok(Step::End);
            };
            self.bytes_left = self.bytes_left.checked_sub(1).ok_or_else(|| damage(CORRUPT))?;
            output.write(&[leaf]);
            (self.depth, self.node) = (0, 0);
        }
        Ok(Step::More)
    }
}
