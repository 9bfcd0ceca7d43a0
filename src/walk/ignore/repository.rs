//! Where git keeps the files of a work tree.

use std::path::{Path, PathBuf};

use super::files::Files;
use super::reftable::{HeadRecord, find_head};
use crate::sys;

pub struct Repository {
    pub top: PathBuf,
    /// What belongs to this work tree alone, such as `HEAD`.
    pub git_dir: PathBuf,
    /// What linked work trees share, such as `config` and `info/exclude`.
    pub common_dir: PathBuf,
}

impl Repository {
    /// `top` holds a `.git`. In a submodule or a linked work tree, that is a file with a path in it.
    pub fn at(top: &Path, files: &mut Files) -> Self {
        let mut git_dir = top.join(".git");
        if let Some(target) = read_line(&git_dir, b"gitdir: ", files) {
            git_dir = top.join(sys::path(&target));
        }
        let common = read_line(&git_dir.join("commondir"), b"", files);
        let common_dir = common.map_or(git_dir.clone(), |common| git_dir.join(sys::path(&common)));
        Self { top: top.into(), git_dir, common_dir }
    }

    /// The branch that is checked out.
    pub fn branch(&self, files: &mut Files) -> Option<Vec<u8>> {
        let tables = self.git_dir.join("reftable");
        let Some(list) = files.read(&tables.join("tables.list")) else {
            return read_line(&self.git_dir.join("HEAD"), b"ref: refs/heads/", files);
        };
        // The newest table is listed last.
        for name in list.rsplit(|&byte| byte == b'\n').filter(|name| !name.is_empty()) {
            match find_head(&files.read(&tables.join(sys::path(name)))?) {
                Some(HeadRecord::Symbolic(target)) => {
                    return target.strip_prefix(b"refs/heads/").map(<[u8]>::to_vec);
                }
                Some(HeadRecord::Detached) => return None,
                None => {}
            }
        }
        None
    }
}

/// What follows `prefix` in a file of one line.
fn read_line(path: &Path, prefix: &[u8], files: &mut Files) -> Option<Vec<u8>> {
    let mut line = files.read(path)?.strip_prefix(prefix)?.to_vec();
    while line.pop_if(|last| matches!(last, b'\n' | b'\r')).is_some() {}
    Some(line)
}
