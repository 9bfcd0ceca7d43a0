//! How deep and how large a pattern may be.

use anyhow::{Error, Result, anyhow, ensure};

use super::tree::Node;

pub const MAX_NESTING: usize = 1000;
/// A state takes 32 bytes, in the two automata and in the scratch space of a search: 256 MiB in all.
const MAX_STATES: usize = 8 << 20;

pub fn check_nesting(depth: usize) -> Result<()> {
    ensure!(
        depth <= MAX_NESTING,
        "nesting is past the limit of 1,000; remove some groups or stacked repetitions"
    );
    Ok(())
}

pub fn check_states(states: usize) -> Result<()> {
    ensure!(
        states <= MAX_STATES,
        "the compiled size is past the limit of 256 MiB; lower the repeat counts, or search for \
         fewer patterns at a time"
    );
    Ok(())
}

/// Adds up the states of a list while it is read, so that one past the limit is refused at once.
#[derive(Default)]
pub struct StateCount(usize);

impl StateCount {
    pub fn add(&mut self, tree: &Node) -> Result<()> {
        self.0 = self.0.saturating_add(estimated_states(tree));
        check_states(self.0)
    }
}

pub fn check_letters(letters: usize) -> Result<()> {
    ensure!(
        letters < usize::from(u16::MAX),
        "more than 65,000 different characters are named; search for fewer patterns at a time"
    );
    Ok(())
}

pub fn out_of_memory() -> Error {
    anyhow!("not enough memory to compile it")
}

/// An estimate of the automaton's size, to refuse a pattern without building it.
pub fn estimated_states(node: &Node) -> usize {
    let parts = node.children().iter().map(estimated_states).fold(0, usize::saturating_add);
    match node {
        Node::Repeat(_, count) => {
            parts.saturating_mul(count.max.unwrap_or(count.min).max(1) as usize)
        }
        _ => parts.max(1),
    }
}

/// Runs `work`, which recurses through a tree of this height, on a stack that is sure to hold it.
pub fn with_stack_for<T: Send>(
    height: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    const BYTES_PER_LEVEL: usize = 32 << 10;
    const LEVELS_ON_ANY_STACK: usize = 32;
    if height <= LEVELS_ON_ANY_STACK {
        return work();
    }
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(height * BYTES_PER_LEVEL);
        let worker = builder.spawn_scoped(scope, work)?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
