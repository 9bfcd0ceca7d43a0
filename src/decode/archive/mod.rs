//! Visits the files in a tar, zip, ar or cpio archive, without writing anything to disk.
//!
//! `sniff` tells the kind, and each kind's file hands out the `Member`s of `member`. Imports only
//! `decode`, `peek`, `text` and the budget.

mod ar;
mod cpio;
mod member;
mod sniff;
mod sparse;
mod tar;
#[cfg(test)]
mod tests;
mod zip;

use std::fs::File;
use std::io;

use super::decoder::naming;
use super::peek::{Peek, Stream};
use super::zip::section;
use crate::budget::DecoderBudget;

pub use self::member::{Member, Visitor};
pub use self::sniff::{Kind, expect_no_zip, recognise, sniff, sniff_end};

pub enum Input<'a> {
    /// A file that can seek. It is read from its start, wherever it stands.
    File(&'a File),
    /// `is_whole` says that a decompressor has checked where it ends.
    Stream { bytes: Stream<'a>, is_whole: bool },
}

/// Calls `visit` for each member in turn, until it breaks. It need not read them through.
///
/// Damage to one member is reported by that member. An error from here means that members may
/// have been missed.
pub fn for_each_member(
    kind: Kind,
    input: Input<'_>,
    budget: &DecoderBudget,
    visit: &mut Visitor<'_>,
) -> io::Result<()> {
    let (file, mut bytes, is_whole) = match input {
        Input::File(file) => (Some(file), section(file, 0..u64::MAX), false),
        Input::Stream { bytes, is_whole } => (None, Peek::new(bytes), is_whole),
    };
    let (name, outcome) = match (kind, file) {
        (Kind::Tar, _) => ("tar", tar::visit_all(&mut bytes, is_whole, visit)),
        (Kind::Ar, _) => ("ar", ar::visit_all(&mut bytes, visit)),
        (Kind::Cpio, _) => ("cpio", cpio::visit_all(&mut bytes, visit)),
        (Kind::Zip { front }, Some(file)) => ("zip", zip::visit_listed(file, front, budget, visit)),
        (Kind::Zip { front }, None) => {
            ("zip", zip::visit_streamed(&mut bytes, front.unwrap_or(0), budget, visit))
        }
    };
    outcome.map_err(|error| naming(name, error))
}
