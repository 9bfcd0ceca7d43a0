//! Globs that the command line gives. They are written as ignore rules, with braces, and match paths
//! from the working directory.

use std::path::Path;
use std::sync::OnceLock;

use super::files::Files;
use super::rules::Rules;
use crate::sys::{self, OsStrExt};

#[derive(Default)]
pub struct Globs {
    /// The weakest first.
    sets: Vec<Rules>,
    /// Whether some glob has no `!`.
    has_plain: bool,
    working_directory: WorkingDirectory,
}

/// Its path, with a slash at the end. It is found when it is first needed.
#[derive(Default)]
pub struct WorkingDirectory(OnceLock<Vec<u8>>);

impl WorkingDirectory {
    /// Whether the last of `rules` that matches `path`, as seen from here, is one without a `!`.
    pub fn last_match(&self, rules: &[Rules], path: &[u8], is_dir: bool) -> Option<bool> {
        let own_path = self.0.get_or_init(|| {
            let directory = std::env::current_dir().unwrap_or(".".into());
            sys::with_slashes(directory.join("").as_bytes()).into()
        });
        let path = sys::with_slashes(path);
        let path = path.strip_prefix(&own_path[..]).unwrap_or(&path);
        let padded = [b"/", path.strip_prefix(b"./").unwrap_or(path), b"/"].concat();
        let name = memchr::memrchr(b'/', &padded[..padded.len() - 1]).unwrap_or(0);
        rules.iter().rev().find_map(|rules| rules.hides(&padded, &padded[name..], is_dir))
    }
}

impl Globs {
    /// Adds globs that override the earlier ones.
    pub fn add(&mut self, globs: &[&[u8]], ignore_case: bool) -> Result<(), String> {
        if globs.is_empty() {
            return Ok(());
        }
        let (rules, faults) = Rules::with_braces(globs.iter().copied(), ignore_case, true);
        self.has_plain |= globs.iter().any(|glob| !matches!(glob, [] | [b'!' | b'#', ..]));
        self.sets.push(rules);
        faults.into_iter().next().map_or(Ok(()), |(_, fault)| Err(fault))
    }

    /// Adds the rules of an ignore file, and returns what is wrong with it.
    pub fn add_file(&mut self, path: &Path) -> Vec<String> {
        let mut files = Files::default();
        match std::fs::read(path) {
            Ok(text) => {
                let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text);
                self.sets.push(files.parse_with_braces(path, text, false));
            }
            Err(error) => files.warn(path, error.to_string()),
        }
        files.warnings.into_iter().map(|(_, text)| text).collect()
    }

    /// Whether the last glob that matches `path` is one without a `!`.
    pub fn last_match(&self, path: &[u8], is_dir: bool) -> Option<bool> {
        if self.sets.is_empty() {
            return None;
        }
        self.working_directory.last_match(&self.sets, path, is_dir)
    }

    /// Whether some glob has no `!`, so that a file is wanted only if it matches.
    pub fn needs_match(&self) -> bool {
        self.has_plain
    }

    /// As `last_match`, but a file must match if any glob has no `!`.
    pub fn wants(&self, path: &[u8], is_dir: bool) -> Option<bool> {
        self.last_match(path, is_dir).or((self.has_plain && !is_dir).then_some(false))
    }
}
