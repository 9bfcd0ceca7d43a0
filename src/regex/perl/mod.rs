//! Perl-compatible patterns, with the meaning that they have in GNU grep 3.8.
//!
//! PCRE2 checks every pattern. `translate` gives the automata all of it that they can match, and
//! `rewrite` prepares the rest for PCRE2.

mod compile;
mod confine;
mod escapes;
mod many_lines;
mod multiline;
mod rewrite;
mod searcher;
mod shared_work;
mod token;
mod translate;

#[cfg(test)]
pub use compile::with_pcre_alone;
pub use compile::{Flavour, PerlPatterns};
