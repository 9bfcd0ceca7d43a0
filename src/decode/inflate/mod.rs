//! Inflates deflate streams (RFC 1951), in two halves.
//!
//! The `tokenizer` turns the codes of a block into a list of `token`s. That is most of the work,
//! and needs no window, so it runs in several `lanes` on one core and `ahead` on other cores. Only
//! `expand`, which makes text of the tokens, must run in order. `stream` drives both.
//!
//! A library's inflater does the two halves in one loop, which can neither be shared out nor
//! avoid a mispredicted branch every few symbols. No code here is `unsafe`.

mod ahead;
mod batch;
mod code;
mod expand;
mod finder;
mod header;
mod lanes;
mod recent;
mod stream;
mod tables;
mod token;
mod tokenizer;

pub use stream::Inflate;
