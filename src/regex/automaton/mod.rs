//! Finite automata for patterns without back-references. Each search is linear in the text.
//!
//! A tree is lowered to an `Expr` over an `Alphabet`, compiled to an `Nfa`, and run as a lazy `Dfa`.
//! They read whole characters, not bytes, so a large class costs one state and word boundaries hold
//! in any script. `one_pass` is a short cut for simple patterns, and `Verifier` puts these together.
//! Imports `tree`, `classes`, `limits` and `simd`.

mod alphabet;
mod dfa;
mod expr;
mod groups;
mod haystack;
mod lanes;
mod lower;
mod nfa;
mod one_pass;
mod verifier;

pub use alphabet::{Alphabet, Letter, LetterKind, LetterSet};
pub use expr::Expr;
pub use haystack::Haystack;
pub use verifier::{Automaton, Semantics, Verifier};
