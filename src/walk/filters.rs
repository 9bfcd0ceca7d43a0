//! Globs, types, hidden names and sizes, and which of them wins over the ignore files.

use super::ignore::Globs;

/// What recursion leaves out. None of it applies to an operand.
#[derive(Default)]
pub struct Filters {
    pub globs: Globs,
    pub types: Globs,
    /// `--ignore-file`, which is weaker than the ignore files in the tree.
    pub ignore_files: Globs,
    pub skips_hidden: bool,
    pub max_depth: Option<usize>,
    pub max_size: Option<u64>,
    pub one_file_system: bool,
    /// Whether each name that is left out gets a warning.
    pub explains: bool,
}

/// Why a name was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Glob,
    Ignored,
    Type,
    Hidden,
    Size,
}

impl Reason {
    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Glob => "skipped for --glob",
            Self::Ignored => "skipped for a rule in an ignore file",
            Self::Type => "skipped for its file type",
            Self::Hidden => "skipped as hidden",
            Self::Size => "skipped for --max-filesize",
        }
    }
}

/// How many names the walk has yielded as files, and how many it has left out unasked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub files: u64,
    pub ignored: u64,
    pub hidden: u64,
    /// Symbolic links that were not followed.
    pub links: u64,
    /// Files such as `app.log.1` and `app.log.2.gz`, when a type asked for `app.log`.
    pub rotated_logs: u64,
}

impl Filters {
    /// `is_ignored` is what the ignore files in the tree say. A glob that matches settles the
    /// matter, and a hidden name is kept if a rule or a type asks for it. With `archives`, a file
    /// that no glob or type asks for gives `Ok(false)`: it is wanted only if it is an archive.
    pub(super) fn judge(
        &self,
        path: &[u8],
        name: &[u8],
        is_dir: bool,
        archives: bool,
        is_ignored: impl FnOnce() -> Option<bool>,
    ) -> Result<bool, Reason> {
        let mut unasked = match self.globs.last_match(path, is_dir) {
            Some(is_wanted) => return is_wanted.then_some(true).ok_or(Reason::Glob),
            None => (!is_dir && self.globs.needs_match()).then_some(Reason::Glob),
        };
        if let Some(reason) = unasked.filter(|_| !archives) {
            return Err(reason);
        }
        let is_ignored = is_ignored().or_else(|| self.ignore_files.last_match(path, is_dir));
        if is_ignored == Some(true) {
            return Err(unasked.unwrap_or(Reason::Ignored));
        }
        match if is_dir { None } else { self.types.last_match(name, false) } {
            Some(true) => return Ok(unasked.is_none()),
            Some(false) => return Err(Reason::Type),
            None if !is_dir && self.types.needs_match() => unasked = unasked.or(Some(Reason::Type)),
            None => {}
        }
        let is_hidden = self.skips_hidden && is_ignored.is_none() && name.starts_with(b".");
        match unasked {
            Some(reason) if is_hidden || !archives => Err(reason),
            None if is_hidden => Err(Reason::Hidden),
            _ => Ok(unasked.is_none()),
        }
    }

    /// Whether the types ask for a log, and `name` is that log's with a number, a date or the suffix
    /// of a compressed file added.
    pub(super) fn is_rotated_log(&self, name: &[u8]) -> bool {
        const COMPRESSED: [&str; 6] = [".gz", ".bz2", ".xz", ".zst", ".lz4", ".Z"];
        let plain = COMPRESSED.iter().find_map(|suffix| name.strip_suffix(suffix.as_bytes()));
        let mut log = plain.unwrap_or(name);
        while let [rest @ .., b'0'..=b'9' | b'.' | b'-' | b'_'] = log {
            log = rest;
        }
        log.ends_with(b"log") && self.types.last_match(log, false) == Some(true)
    }
}
