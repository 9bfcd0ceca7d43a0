//! How deep and how large a pattern may be.

use anyhow::{Error, Result, anyhow, ensure};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::tree::Node;

pub const MAX_NESTING: usize = 1000;
pub const MAX_COMPILED_BYTES: usize = 256 << 20;

/// What one state takes while an automaton is built.
const STATE_BYTES: usize = 32;

pub fn check_nesting(depth: usize) -> Result<()> {
    ensure!(
        depth <= MAX_NESTING,
        "nesting is past the limit of 1,000; remove some groups or stacked repetitions"
    );
    Ok(())
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > MAX_COMPILED_BYTES { Err(too_big()) } else { Ok(()) }
}

pub fn too_big() -> Error {
    anyhow!(
        "the compiled size is past the limit of 256 MiB; lower the repeat counts, search for \
         fewer patterns at a time, or set LC_ALL=C to make classes smaller"
    )
}

/// An estimate of the compiled size, to refuse a pattern without building it.
pub fn estimated_size(node: &Node) -> usize {
    match node {
        Node::Set(set) => set_size(set),
        Node::Repeat(inner, count) => {
            estimated_size(inner).saturating_mul(count.max.unwrap_or(count.min).max(1) as usize)
        }
        _ => node
            .children()
            .iter()
            .map(estimated_size)
            .fold(0, usize::saturating_add)
            .max(STATE_BYTES),
    }
}

/// A range of bytes is one transition. Other ranges need states for their UTF-8, and the widest,
/// as in `.`, need them for every length of character.
pub fn set_size(set: &ClassUnicode) -> usize {
    let range_size = |range: &ClassUnicodeRange| match range.end() {
        ..='\u{FF}' => 8,
        char::MAX => 10 * STATE_BYTES,
        _ => 24,
    };
    STATE_BYTES + set.iter().map(range_size).sum::<usize>()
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
