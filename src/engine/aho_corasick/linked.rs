//! A trie with failure links, for large sets, where building is most of a search's time.
//!
//! Sorted strings give the trie level by level, with each node's children side by side, and a node
//! gets its link only when the text first leads to it. That builds many times as fast as the
//! `aho-corasick` crate's linked automaton, which takes strings in any order and links every node.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use crate::engine::automaton::Automaton;
use crate::engine::{Ending, Error};

const ROOT: u32 = 0;
const UNLINKED: u32 = u32::MAX;
const NO_STRING: u32 = u32::MAX;

/// Threads may link a node at the same time, since they all write the same values.
struct Node {
    /// The children run from here to the next node's first child.
    first_child: u32,
    depth: u32,
    /// The node of the longest proper suffix that is in the trie. That one is linked if this is.
    failure: AtomicU32,
    /// The longest string that ends here. Until the node is linked, only its own string counts.
    longest: AtomicU32,
}

impl Node {
    fn new(depth: usize, string: u32) -> Self {
        Self {
            first_child: 0,
            depth: depth as u32,
            failure: UNLINKED.into(),
            longest: string.into(),
        }
    }

    #[inline(always)]
    fn failure(&self) -> u32 {
        self.failure.load(Ordering::Acquire)
    }

    #[inline(always)]
    fn longest(&self) -> u32 {
        self.longest.load(Ordering::Relaxed)
    }
}

pub struct Linked {
    /// In breadth-first order, and then one that only bounds the last one's children.
    nodes: Vec<Node>,
    /// The byte that leads to each node.
    labels: Vec<u8>,
    from_root: [u32; 256],
    /// For each string, the others that it ends with, longest first. They are listed when first asked
    /// for. No list is longer than its string, so the size is linear.
    suffixes: OnceLock<Vec<OnceLock<Box<[u32]>>>>,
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
            suffixes: OnceLock::new(),
            lengths: strings.iter().map(|string| string.len() as u32).collect(),
            fold,
        };
        trie.add_nodes(strings);
        for child in trie.children(ROOT) {
            trie.from_root[usize::from(trie.labels[child])] = child as u32;
            trie.nodes[child].failure = ROOT.into();
        }
        Ok(Arc::new(trie))
    }

    fn add_nodes(&mut self, strings: &[&[u8]]) {
        self.nodes.push(Node::new(0, NO_STRING));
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
                    let own = if string.len() == depth + 1 { *nth } else { NO_STRING };
                    self.nodes.push(Node::new(depth + 1, own));
                    self.labels.push(edge.1);
                }
                *node = self.nodes.len() as u32 - 1;
                string.len() > depth + 1
            });
            depth += 1;
        }
        let count = self.nodes.len() as u32;
        self.nodes.push(Node::new(0, NO_STRING));
        self.nodes[next_parent..].iter_mut().for_each(|leaf| leaf.first_child = count);
        // `child` reads labels eight at a time.
        self.labels.extend([0; 8]);
    }

    /// Links `child`, and the unlinked nodes that its link leads on to. `parent` is linked. Over all
    /// nodes, this takes the O(m) steps of the textbook's breadth-first pass.
    #[cold]
    fn link(&self, mut parent: u32, child: u32) {
        let (label, mut unlinked) = (self.labels[child as usize], vec![child]);
        let mut failure = loop {
            parent = self.node(parent).failure();
            if parent == ROOT {
                break self.from_root[usize::from(label)];
            }
            match self.child(parent, label) {
                Some(suffix) if self.node(suffix).failure() != UNLINKED => break suffix,
                suffix => unlinked.extend(suffix),
            }
        };
        while let Some(id) = unlinked.pop() {
            let node = self.node(id);
            if node.longest() == NO_STRING {
                node.longest.store(self.node(failure).longest(), Ordering::Relaxed);
            }
            node.failure.store(std::mem::replace(&mut failure, id), Ordering::Release);
        }
    }

    /// The strings that end at `node`, but for the longest.
    #[inline]
    fn shorter_endings(&self, node: u32) -> &[u32] {
        let longest = self.node(node).longest();
        let lists = self.suffixes.get_or_init(|| vec![OnceLock::new(); self.lengths.len()]);
        lists[longest as usize].get_or_init(|| {
            let failure = |&id: &u32| (id != ROOT).then(|| self.node(id).failure());
            let chain = std::iter::successors(Some(node), failure);
            let mut strings: Vec<u32> = chain.map(|id| self.node(id).longest()).collect();
            strings.retain(|&string| string != longest && string != NO_STRING);
            strings.dedup();
            strings.into()
        })
    }

    #[inline(always)]
    fn node(&self, id: u32) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline(always)]
    fn children(&self, node: u32) -> std::ops::Range<usize> {
        let first_of = |node: u32| self.node(node).first_child as usize;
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
                if self.node(child).failure() == UNLINKED {
                    self.link(node, child);
                }
                return child;
            }
            node = self.node(node).failure();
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
        self.node(node).depth as usize
    }

    #[inline(always)]
    fn is_match(&self, node: u32) -> bool {
        self.node(node).longest() != NO_STRING
    }

    fn ending_count(&self, node: u32) -> usize {
        1 + self.shorter_endings(node).len()
    }

    fn ending(&self, node: u32, nth: usize) -> Ending {
        let needle = match nth.checked_sub(1) {
            None => self.node(node).longest(),
            Some(nth) => self.shorter_endings(node)[nth],
        } as usize;
        Ending { needle, len: self.lengths[needle] as usize }
    }
}
