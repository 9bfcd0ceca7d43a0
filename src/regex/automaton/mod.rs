//! Finite automata for patterns without back-references. Each search is linear in the text.
//!
//! They stand in for `regex-automata`, which has none of these:
//!
//! - POSIX's leftmost-longest matches, and glibc's word characters.
//! - Whole characters as letters. A Unicode class costs one state and not hundreds, so a pattern
//!   compiles in microseconds, and word boundaries stay in the DFA in any script.
//! - Runs limited to a range of starts, and the `Expr` behind them, which the strategies build on.
//! - A run back from all states at once, which tells how much of a stream a match may still need.
//!
//! A tree is lowered to an `Expr` over an `Alphabet`, compiled to an `Nfa`, and run as a lazy `Dfa`.
//! `one_pass` is a short cut for simple patterns, and `Verifier` puts these together.
//! Imports `tree`, `classes`, `limits` and `simd`.

mod alphabet;
mod dfa;
mod expr;
mod groups;
mod haystack;
mod lanes;
mod letter_set;
mod lower;
mod nfa;
mod one_pass;
mod partition;
mod verifier;

pub use alphabet::{Alphabet, LetterKind};
pub use expr::Expr;
pub use haystack::Haystack;
pub use letter_set::{Letter, LetterSet};
pub use verifier::{Automaton, Semantics, Verifier};
