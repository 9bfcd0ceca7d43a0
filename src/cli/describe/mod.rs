//! Turns the flags into the description of a search, and into its sinks.
//!
//! A `Request` holds the flags and the dialect's answers. Each other file makes one part from it:
//! `reading` how inputs are chosen and read, `query` the pattern, `rules` the selection, and `sinks`
//! the output. No part is changed once it is made.

mod cache;
mod fields;
mod query;
mod reading;
mod request;
mod rules;
mod sinks;
mod time;
mod whole;

pub use request::Request;
