//! Finds the timestamp of a line, by what the first lines of its input show.
//!
//! `learn` makes a `TimeLayout` from a `vote` of those lines, and `reader` applies it. A stamp's place
//! is given by the `prefix` before it, or by a name in `keys`, `json` or `columns`. `find` looks
//! there, and a `template` spares most lines that work.
//!
//! Whether a line has a stamp depends only on the layout and on that line, so any thread can start
//! anywhere.

mod columns;
mod find;
mod json;
mod keys;
mod learn;
mod prefix;
mod reader;
mod template;
mod vote;

pub use learn::LayoutOverrides;
pub use reader::{StampReader, TimeLayout};
