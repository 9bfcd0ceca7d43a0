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
}

impl Filters {
    /// `is_ignored` is what the ignore files in the tree say. A glob that matches settles the
    /// matter, and a hidden name is kept if a rule or a type asks for it.
    pub(super) fn reason_to_skip(
        &self,
        path: &[u8],
        name: &[u8],
        is_dir: bool,
        is_ignored: impl FnOnce() -> Option<bool>,
    ) -> Option<Reason> {
        if let Some(is_wanted) = self.globs.wants(path, is_dir) {
            return (!is_wanted).then_some(Reason::Glob);
        }
        let is_ignored = is_ignored().or_else(|| self.ignore_files.last_match(path, is_dir));
        if is_ignored == Some(true) {
            return Some(Reason::Ignored);
        }
        match if is_dir { None } else { self.types.wants(name, false) } {
            Some(is_wanted) => (!is_wanted).then_some(Reason::Type),
            None => (self.skips_hidden && is_ignored.is_none() && name.starts_with(b"."))
                .then_some(Reason::Hidden),
        }
    }
}
