//! Expands each operand into one entry, a tree of them, or nothing.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::entry::Entry;
use super::glob::Name;
use super::selection::{Devices, Directories, Selection};
use super::tree::Tree;

/// Each directory is visited in byte order. Without operands, the input is stdin or, when
/// recursing, the working directory. With `archives`, files that fail `--include` are yielded too.
pub fn walk<'a>(
    operands: &'a [PathBuf],
    selection: &'a Selection,
    archives: bool,
) -> impl Iterator<Item = Entry> + Send + 'a {
    let mut tree = Tree::new(selection, archives);
    let mut stdin = None;
    match (operands, selection.directories) {
        ([], Directories::Recurse) => tree.start(None),
        ([], _) => stdin = Some(Entry::Stdin),
        _ => {}
    }
    let mut operands = operands.iter();
    std::iter::from_fn(move || {
        loop {
            if let Some(entry) = tree.next().or_else(|| stdin.take()) {
                return Some(entry);
            }
            if let Some(entry) = expand(operands.next()?, selection, archives, &mut tree) {
                return Some(entry);
            }
        }
    })
}

/// Starts `tree` if the operand is a directory to recurse into.
fn expand(path: &Path, selection: &Selection, archives: bool, tree: &mut Tree) -> Option<Entry> {
    let bytes = path.as_os_str().as_bytes();
    if bytes == b"-" {
        return Some(Entry::Stdin);
    }
    let Selection { directories, devices, ref names, .. } = *selection;
    let skips_devices = devices == Some(Devices::Skip);
    let type_matters = directories != Directories::Read || skips_devices || !names.is_empty();
    let file = |included| Entry::File { path: path.into(), named: true, included, parent: None };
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
