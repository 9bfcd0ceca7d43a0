//! The lazy DFA: `states` builds it, `run` takes it through a text, and `dead_ends` keeps repeated
//! runs from reading the same text in vain.

mod dead_ends;
mod run;
mod states;

pub use run::RunOutcome;
pub use states::{Dfa, MATCH_BEFORE, MAX_PREFIX, ROW};
