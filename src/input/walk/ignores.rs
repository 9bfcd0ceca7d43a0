//! `--gitignore`: the ignore files in force at each point of a depth-first walk.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::bytes;
use crate::input::walk::glob::base_name;

pub struct Ignores {
    global_file: Option<PathBuf>,
    /// From the top of the repository, or else the root of the walk, to the current directory.
    levels: Vec<Level>,
    /// How many of the levels lie above the root of the walk.
    parents: usize,
    /// The latest entry, relative to the first level.
    path: Vec<u8>,
}

/// One directory.
struct Level {
    rules: Option<Gitignore>,
    /// Where the part of `Ignores::path` below this directory starts.
    offset: usize,
    /// The rules above a repository do not reach into it.
    is_top: bool,
}

impl Ignores {
    pub fn new(root: &Path, global_file: Option<PathBuf>) -> Self {
        let root = fs::canonicalize(root).unwrap_or_else(|_| root.into());
        let parents = root.ancestors().position(is_repository).unwrap_or(0);
        let mut ignores = Self { global_file, levels: Vec::new(), parents, path: Vec::new() };
        let directories: Vec<&Path> = root.ancestors().take(parents + 1).collect();
        for directory in directories.into_iter().rev() {
            ignores.push_level(directory);
        }
        ignores
    }

    /// Reads the ignore files of a directory, `depth` levels below the root.
    pub fn enter(&mut self, directory: &Path, depth: usize) {
        self.levels.truncate(self.parents + depth);
        self.push_level(directory);
    }

    /// Whether to skip an entry, `depth` levels below the root, whose parent has been entered.
    pub fn skips(&mut self, path: &Path, depth: usize, is_dir: bool) -> bool {
        self.levels.truncate(self.parents + depth);
        self.move_to(path);
        if base_name(bytes(path)) == b".git" {
            return true;
        }
        for level in self.levels.iter().rev() {
            let below = OsStr::from_bytes(&self.path[level.offset..]);
            match level.rules.as_ref().map(|rules| rules.matched(below, is_dir)) {
                Some(verdict) if !verdict.is_none() => return verdict.is_ignore(),
                _ if level.is_top => break,
                _ => {}
            }
        }
        false
    }

    fn move_to(&mut self, child: &Path) {
        if let Some(parent) = self.levels.last() {
            self.path.truncate(parent.offset);
            self.path.extend(base_name(bytes(child)));
        }
    }

    fn push_level(&mut self, directory: &Path) {
        self.move_to(directory);
        self.path.push(b'/');
        let is_top = self.levels.is_empty() || is_repository(directory);
        // The last rule that matches decides, so the weakest file comes first.
        let mut files = Vec::new();
        if is_top {
            files.extend(self.global_file.clone());
            files.push(git_directory(directory).join("info/exclude"));
        }
        files.extend([".gitignore", ".ignore"].map(|name| directory.join(name)));
        self.levels.push(Level { rules: compile(&files), offset: self.path.len(), is_top });
    }
}

fn is_repository(directory: &Path) -> bool {
    directory.join(".git").exists()
}

/// In a submodule or a linked worktree, `.git` is a file that points to the real directory.
fn git_directory(top: &Path) -> PathBuf {
    let mut directory = top.join(".git");
    if let Some(target) = read(&directory).as_deref().and_then(|it| it.strip_prefix("gitdir: ")) {
        directory = top.join(target.trim_end());
    }
    if let Some(common) = read(&directory.join("commondir")) {
        directory.push(common.trim_end());
    }
    directory
}

fn compile(files: &[PathBuf]) -> Option<Gitignore> {
    let mut builder = None;
    for text in files.iter().filter_map(|file| read(file)) {
        let builder = builder.get_or_insert_with(|| GitignoreBuilder::new("."));
        for line in text.trim_start_matches('\u{feff}').lines() {
            // As in git, a malformed rule matches nothing and the others stand.
            let _ = builder.add_line(None, &escape_braces(line));
        }
    }
    builder?.build().ok()
}

/// Braces are ordinary characters to git, but alternatives to the `ignore` crate.
fn escape_braces(rule: &str) -> String {
    let mut escaped = String::new();
    let mut after_backslash = false;
    for character in rule.chars() {
        if matches!(character, '{' | '}') && !after_backslash {
            escaped.push('\\');
        }
        escaped.push(character);
        after_backslash = character == '\\' && !after_backslash;
    }
    escaped
}

/// Only a regular file is read, since a FIFO would block.
fn read(file: &Path) -> Option<String> {
    let content = file.is_file().then(|| fs::read(file))?.ok()?;
    Some(String::from_utf8_lossy(&content).into_owned())
}
