//! Expands each operand into one entry, a tree of them, or nothing.

use std::fs;
use std::path::{Path, PathBuf};

use super::entry::Entry;
use super::filters::Counts;
use super::glob::Name;
use super::listing::Lister;
use super::selection::{Devices, Directories, Selection};
use super::tree::Tree;
use crate::sys::{self, OsStrExt};

/// What the search that a walk serves asks of it.
#[derive(Clone, Copy, Default)]
pub struct WalkOptions {
    /// Whether files that no `--include`, glob or type asks for are yielded too, as they may be archives.
    pub archives: bool,
    /// Whether shards may share one file.
    pub slices_files: bool,
    pub lister: Lister,
}

/// Each directory is visited in byte order. Without operands, the input is stdin or, when
/// recursing, the working directory.
pub fn walk<'a>(
    operands: &'a [PathBuf],
    selection: &'a Selection,
    options: WalkOptions,
) -> Walk<'a> {
    let WalkOptions { archives, slices_files, lister } = options;
    let mut tree = Tree::new(selection, archives, lister);
    let mut ready = Vec::new();
    match (operands, selection.directories) {
        ([], Directories::Recurse) => tree.start(None),
        ([], _) => ready.push(Entry::Stdin),
        _ => {}
    }
    let (ready, operands) = (ready.into_iter(), operands.iter());
    let mut walk = Walk { ready, tree, operands, selection, archives };
    if let Some(order) = selection.order {
        walk.ready = order.sort(&mut walk).into_iter();
    }
    if let Some(shard) = selection.shard {
        walk.ready = shard.select(&mut walk, slices_files).into_iter();
    }
    walk
}

pub struct Walk<'a> {
    /// Entries that come before all that is still to be visited.
    ready: std::vec::IntoIter<Entry>,
    tree: Tree<'a>,
    operands: std::slice::Iter<'a, PathBuf>,
    selection: &'a Selection,
    archives: bool,
}

impl Walk<'_> {
    /// What recursion has come across so far.
    pub fn counts(&self) -> Counts {
        self.tree.counts
    }
}

impl Iterator for Walk<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(entry) = self.ready.next().or_else(|| self.tree.next()) {
                return Some(entry);
            }
            let operand = self.operands.next()?;
            if let Some(entry) = expand(operand, self.selection, self.archives, &mut self.tree) {
                return Some(entry);
            }
        }
    }
}

/// Starts `tree` if the operand is a directory to recurse into.
fn expand(path: &Path, selection: &Selection, archives: bool, tree: &mut Tree) -> Option<Entry> {
    let bytes = &*sys::with_slashes(path.as_bytes());
    if bytes == b"-" {
        return Some(Entry::Stdin);
    }
    let Selection { directories, devices, ref names, .. } = *selection;
    let skips_devices = devices == Some(Devices::Skip);
    let type_matters = directories != Directories::Read || skips_devices || !names.is_empty();
    let file = |included| Entry::File {
        path: path.into(),
        named: true,
        included,
        parent: None,
        slice: None,
    };
    let Some(Ok(metadata)) = type_matters.then(|| fs::metadata(path)) else {
        return Some(file(true));
    };
    let is_device = !metadata.is_file() && !metadata.is_dir();
    let entry = match directories {
        _ if skips_devices && is_device => None,
        _ if !metadata.is_dir() => selection.includes(Name::Operand(bytes), archives).map(file),
        _ if names.excludes_dir(Name::Operand(bytes)) => None,
        Directories::Read => Some(file(true)),
        Directories::Skip => None,
        Directories::Recurse => {
            tree.start(Some(path));
            return None;
        }
    };
    // GNU grep opens an operand before it decides to skip it, and so reports the failure.
    entry.or_else(|| (!is_device && fs::File::open(path).is_err()).then(|| file(true)))
}
