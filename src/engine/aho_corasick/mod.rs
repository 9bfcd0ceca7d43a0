//! Aho-Corasick. O(total pattern length) to build, O(n) to search; the state is a node of the trie.

mod linked;
mod table;

use self::linked::Linked;
use self::table::Table;
use super::automaton;
use super::{Error, Needles, Scanner};
use crate::simd::Width;

/// A full transition table for more pattern bytes than this takes longer to build than it saves.
const MAX_TABLE_BYTES: usize = if cfg!(test) { 12 } else { 4096 };

pub(super) fn scanner(needles: &Needles, width: Option<Width>) -> Result<Box<dyn Scanner>, Error> {
    let strings: Vec<&[u8]> = needles.iter().collect();
    let fold = needles.ignores_case();
    Ok(if strings.iter().map(|string| string.len()).sum::<usize>() <= MAX_TABLE_BYTES {
        automaton::scanner(Table::new(&strings, fold)?, &strings, fold, width)
    } else {
        automaton::scanner(Linked::new(&strings, needles.fold_table())?, &strings, fold, width)
    })
}
