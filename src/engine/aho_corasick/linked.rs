//! A trie with failure links, for large sets, where building is most of a search's time.
//!
//! Sorted strings give the trie level by level, with each node's children side by side. That builds
//! several times as fast as the `aho-corasick` crate's linked automaton, which takes strings in any order.

use std::sync::Arc;

use crate::engine::automaton::Automaton;
use crate::engine::{Ending, Error};

const ROOT: u32 = 0;
/// Where the empty list of endings stands.
const NO_ENDINGS: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node {
    /// The children run from here to the next node's first child.
    first_child: u32,
    /// The node of the longest proper suffix that is in the trie.
    failure: u32,
    depth: u32,
    /// Where the list of the strings that end here stands in `endings`.
    endings: u32,
}

pub struct Linked {
    /// In breadth-first order, and then one that only bounds the last one's children.
    nodes: Vec<Node>,
    /// The byte that leads to each node.
    labels: Vec<u8>,
    from_root: [u32; 256],
    /// Lists of strings, longest first, each after its length. No list is longer than its first
    /// string, so the size is linear.
    endings: Vec<u32>,
    lengths: Vec<u32>,
    fold: &'static [u8; 256],
}

impl Linked {
    /// `strings` are sorted, distinct and not empty.
    pub fn new(strings: &[&[u8]], fold: &'static [u8; 256]) -> Result<Arc<Self>, Error> {
        let bytes: usize = strings.iter().map(|string| string.len()).sum();
        if bytes >= 1 << 31 {
            return Err(Error::too_large(
                "they are over the limit of 2 GiB; search for some at a time",
            ));
        }
        let mut trie = Self {
            nodes: Vec::with_capacity(bytes + 2),
            labels: Vec::with_capacity(bytes + 9),
            from_root: [ROOT; 256],
            endings: vec![0],
            lengths: strings.iter().map(|string| string.len() as u32).collect(),
            fold,
        };
        trie.add_nodes(strings);
        trie.link_failures();
        Ok(Arc::new(trie))
    }

    /// Leaves in each node's `endings` one more than the index of its own string, if it has one.
    fn add_nodes(&mut self, strings: &[&[u8]]) {
        self.nodes.push(Node::default());
        self.labels.push(0);
        // The strings that go deeper, each with the node that it has reached.
        let mut paths: Vec<(u32, u32)> = (0..strings.len() as u32).map(|nth| (nth, ROOT)).collect();
        let (mut depth, mut next_parent) = (0, 0);
        while !paths.is_empty() {
            let mut last_edge = None;
            paths.retain_mut(|(nth, node)| {
                let string = strings[*nth as usize];
                let edge = (*node, string[depth]);
                if last_edge.replace(edge) != Some(edge) {
                    let child = self.nodes.len() as u32;
                    for parent in next_parent..=*node as usize {
                        self.nodes[parent].first_child = child;
                    }
                    next_parent = *node as usize + 1;
                    let endings = if string.len() == depth + 1 { *nth + 1 } else { 0 };
                    self.nodes.push(Node { depth: depth as u32 + 1, endings, ..Node::default() });
                    self.labels.push(edge.1);
                }
                *node = self.nodes.len() as u32 - 1;
                string.len() > depth + 1
            });
            depth += 1;
        }
        let count = self.nodes.len() as u32;
        self.nodes.push(Node::default());
        self.nodes[next_parent..].iter_mut().for_each(|leaf| leaf.first_child = count);
        // `child` reads labels eight at a time.
        self.labels.extend([0; 8]);
    }

    /// Breadth first, so that the shallower node which a link leads to is complete.
    fn link_failures(&mut self) {
        for parent in 0..self.nodes.len() - 1 {
            for child in self.children(parent as u32) {
                let label = self.labels[child];
                let failure = if parent == ROOT as usize {
                    self.from_root[usize::from(label)] = child as u32;
                    ROOT
                } else {
                    self.follow(self.nodes[parent].failure, label)
                };
                let inherited = self.nodes[failure as usize].endings;
                let own = self.nodes[child].endings.checked_sub(1);
                self.nodes[child].endings = own.map_or(inherited, |own| self.list(own, inherited));
                self.nodes[child].failure = failure;
            }
        }
    }

    /// Stores the list of `first` and then the strings of the list at `rest`.
    fn list(&mut self, first: u32, rest: u32) -> u32 {
        let (at, rest) = (self.endings.len() as u32, rest as usize);
        let len = self.endings[rest];
        self.endings.extend([len + 1, first]);
        self.endings.extend_from_within(rest + 1..rest + 1 + len as usize);
        at
    }

    #[inline(always)]
    fn children(&self, node: u32) -> std::ops::Range<usize> {
        let first_of = |node: u32| self.nodes[node as usize].first_child as usize;
        first_of(node)..first_of(node + 1)
    }

    #[inline(always)]
    fn child(&self, node: u32, label: u8) -> Option<u32> {
        const ONES: u64 = u64::from_ne_bytes([1; 8]);
        let children = self.children(node);
        let found = children.clone().step_by(8).find_map(|at| {
            let difference =
                u64::from_le_bytes(*self.labels[at..].first_chunk()?) ^ (ONES * u64::from(label));
            // Subtracting one borrows first in the lowest byte that is zero.
            let zeros = difference.wrapping_sub(ONES) & !difference & (ONES << 7);
            (zeros != 0).then(|| at + zeros.trailing_zeros() as usize / 8)
        });
        found.filter(|&child| child < children.end).map(|child| child as u32)
    }

    /// Each failure link undoes at least one earlier descent, so a step is O(1) amortised.
    #[inline(always)]
    fn follow(&self, mut node: u32, label: u8) -> u32 {
        while node != ROOT {
            if let Some(child) = self.child(node, label) {
                return child;
            }
            node = self.nodes[node as usize].failure;
        }
        self.from_root[usize::from(label)]
    }
}

impl Automaton for Arc<Linked> {
    type State = u32;

    fn start(&self) -> u32 {
        ROOT
    }

    #[inline(always)]
    fn step(&self, node: u32, byte: u8) -> u32 {
        self.follow(node, self.fold[usize::from(byte)])
    }

    #[inline(always)]
    fn depth(&self, node: u32) -> usize {
        self.nodes[node as usize].depth as usize
    }

    #[inline(always)]
    fn is_match(&self, node: u32) -> bool {
        self.nodes[node as usize].endings != NO_ENDINGS
    }

    fn ending_count(&self, node: u32) -> usize {
        self.endings[self.nodes[node as usize].endings as usize] as usize
    }

    fn ending(&self, node: u32, nth: usize) -> Ending {
        let needle = self.endings[self.nodes[node as usize].endings as usize + 1 + nth] as usize;
        Ending { needle, len: self.lengths[needle] as usize }
    }
}
