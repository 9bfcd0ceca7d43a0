//! Expands `*` and `?` in operands, where the shell leaves that to the program, as on Windows.
//!
//! Only operands are expanded, never a pattern. No name on Windows can hold either character, so it does
//! not matter whether the operand was quoted.

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::wildcard::{Flavor, Wildcard};
use crate::sys;

/// The paths that an operand of a command stands for.
pub fn expand_wildcards(operand: PathBuf) -> Vec<PathBuf> {
    if sys::SHELL_EXPANDS_WILDCARDS { vec![operand] } else { expand(operand) }
}

/// The paths that match `operand` without regard to case, in order. If none does, it is returned as it
/// is, so that the search reports it as missing.
fn expand(operand: PathBuf) -> Vec<PathBuf> {
    let mut paths = vec![PathBuf::new()];
    let mut has_wildcard = false;
    for component in operand.components() {
        match component {
            Component::Normal(name) if name.to_string_lossy().contains(['*', '?']) => {
                let wildcard = compile(name);
                paths = paths.iter().flat_map(|parent| matching(parent, &wildcard)).collect();
                has_wildcard = true;
            }
            _ => paths.iter_mut().for_each(|path| path.push(component)),
        }
    }
    paths.retain(|path| has_wildcard && path.symlink_metadata().is_ok());
    if paths.is_empty() { vec![operand] } else { paths }
}

/// Brackets are ordinary characters in a name.
fn compile(name: &OsStr) -> Wildcard {
    let mut pattern = Vec::new();
    for letter in folded(name) {
        pattern.extend(matches!(letter, '[' | '\\').then_some('\\'));
        pattern.push(letter);
    }
    Wildcard::new(&pattern, Flavor::Fnmatch)
}

fn matching(parent: &Path, wildcard: &Wildcard) -> Vec<PathBuf> {
    let entries = fs::read_dir(parent.join(".")).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name()).filter(|it| wildcard.matches(&folded(it)));
    let mut paths: Vec<_> = names.map(|name| parent.join(name)).collect();
    paths.sort();
    paths
}

fn folded(name: &OsStr) -> Vec<char> {
    name.to_string_lossy().chars().flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_component_may_have_wildcards() {
        let root = tempfile::tempdir().unwrap();
        for name in ["a1/x.LOG", "a1/y.txt", "a2/[b].log", "a2/x.log", "b/x.log"] {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        let check = |operand: &str, expected: &[&str]| {
            let expected: Vec<_> = expected.iter().map(|name| root.path().join(name)).collect();
            assert_eq!(expand(root.path().join(operand)), expected);
        };
        check("a?/*.log", &["a1/x.LOG", "a2/[b].log", "a2/x.log"]);
        check("*/y.txt", &["a1/y.txt"]);
        check("a2/[b]*", &["a2/[b].log"]);
        check("*/none", &["*/none"]);
        check("missing", &["missing"]);
    }
}
