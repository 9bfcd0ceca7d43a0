//! Tests of the command, as users run it. They compare it with Unix tools; `tests/portable.rs` needs none.

#![cfg(unix)]

mod compressed;
mod diff;
mod differential;
mod fields;
mod flags;
mod formats;
mod generated;
mod gitignore;
mod imports;
mod index;
mod json;
mod library;
mod limits;
mod model;
mod modes;
mod multiline;
mod order;
mod patterns;
mod records;
mod sequences;
mod shards;
mod streams;
mod support;
mod system;
mod tail;
mod terminal;
mod time;
mod transcripts;
mod tree;
