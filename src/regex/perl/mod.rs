//! Perl-compatible patterns, with the meaning that they have in GNU grep 3.8.
//!
//! PCRE2 checks every pattern. `translate` gives the automata all of it that they can match, and
//! the rest goes to PCRE2 as `source` says. Only `confine` and `multiline` rewrite a pattern, and
//! they leave alone what `token` does not know.

mod compile;
mod confine;
mod escapes;
mod many_lines;
mod multiline;
mod searcher;
mod shared_work;
mod source;
mod token;
mod translate;

#[cfg(test)]
pub use compile::with_pcre_alone;
pub use compile::{Flavour, PerlPatterns};
