//! Globs that the command line gives. They are written as ignore rules, with braces, and match paths
//! from the working directory.

use std::os::unix::ffi::OsStringExt;
use std::path::Path;

use super::files::Files;
use super::rules::Rules;

#[derive(Default)]
pub struct Globs {
    /// The weakest first.
    sets: Vec<Rules>,
    /// Whether some glob has no `!`.
    has_plain: bool,
    /// With a slash at its end.
    working_directory: Vec<u8>,
}

impl Globs {
    /// Adds globs that override the earlier ones.
    pub fn add(&mut self, globs: &[&[u8]], ignore_case: bool) -> Result<(), String> {
        if globs.is_empty() {
            return Ok(());
        }
        let (rules, faults) = Rules::with_braces(globs.iter().copied(), ignore_case, true);
        self.has_plain |= globs.iter().any(|glob| !matches!(glob, [] | [b'!' | b'#', ..]));
        self.push(rules);
        faults.into_iter().next().map_or(Ok(()), |(_, fault)| Err(fault))
    }

    /// Adds the rules of an ignore file, and returns what is wrong with it.
    pub fn add_file(&mut self, path: &Path) -> Vec<String> {
        let mut files = Files::default();
        match std::fs::read(path) {
            Ok(text) => {
                let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text);
                self.push(files.parse_with_braces(path, text, false));
            }
            Err(error) => files.warn(path, error.to_string()),
        }
        files.warnings.into_iter().map(|(_, text)| text).collect()
    }

    fn push(&mut self, rules: Rules) {
        if self.sets.is_empty() {
            let directory = std::env::current_dir().unwrap_or(".".into());
            self.working_directory = directory.join("").into_os_string().into_vec();
        }
        self.sets.push(rules);
    }

    /// Whether the last glob that matches `path` is one without a `!`.
    pub fn last_match(&self, path: &[u8], is_dir: bool) -> Option<bool> {
        if self.sets.is_empty() {
            return None;
        }
        let path = path.strip_prefix(&self.working_directory[..]).unwrap_or(path);
        let padded = [b"/", path.strip_prefix(b"./").unwrap_or(path), b"/"].concat();
        let name = memchr::memrchr(b'/', &padded[..padded.len() - 1]).unwrap_or(0);
        self.sets.iter().rev().find_map(|rules| rules.hides(&padded, &padded[name..], is_dir))
    }

    /// As `last_match`, but a file must match if any glob has no `!`.
    pub fn wants(&self, path: &[u8], is_dir: bool) -> Option<bool> {
        self.last_match(path, is_dir).or((self.has_plain && !is_dir).then_some(false))
    }
}
