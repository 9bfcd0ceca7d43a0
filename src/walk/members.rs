//! Which members of an archive are searched. Globs and types judge them as if they were unpacked;
//! ignore files, hidden names and sizes do not apply.

use super::glob::{Name, Verdict};
use super::selection::Selection;
use crate::sys;

/// The filter for the members of one archive.
#[derive(Clone, Copy)]
pub struct MemberFilter<'a> {
    selection: &'a Selection,
    /// Whether the archive itself was asked for, as by `--glob '*.tar'`. Its members then need not
    /// match a glob too, though one with a `!` still leaves them out.
    matches_glob: bool,
    /// Likewise for `--type`.
    matches_type: bool,
}

impl Selection {
    /// The filter for the members of the archive at `path`.
    pub fn members_of(&self, path: &[u8]) -> MemberFilter<'_> {
        MemberFilter { selection: self, matches_glob: false, matches_type: false }.inside(path)
    }
}

impl MemberFilter<'_> {
    /// The filter for the members of the member at `path`, which is an archive too.
    pub fn inside(self, path: &[u8]) -> Self {
        let (glob, file_type) = self.last_matches(path);
        Self {
            matches_glob: self.matches_glob || glob == Some(true),
            matches_type: self.matches_type || file_type == Some(true),
            ..self
        }
    }

    /// A member that is `NotIncluded` is still opened, in case it is an archive.
    pub fn judge(&self, path: &[u8]) -> Verdict {
        let Selection { names, filters, .. } = self.selection;
        let is_excluded_directory = |slash| {
            let directory = &path[..slash];
            !matches!(last_name(directory), b"" | b".")
                && (names.excludes_dir(Name::Found(directory))
                    || filters.globs.last_match(directory, true) == Some(false))
        };
        if memchr::memchr_iter(b'/', path).any(is_excluded_directory) {
            return Verdict::Excluded;
        }
        let lacks_glob = filters.globs.needs_match() && !self.matches_glob;
        let lacks_type = filters.types.needs_match() && !self.matches_type;
        // As for a file, a glob that matches settles the matter.
        let by_filters = match self.last_matches(path) {
            (Some(true), _) => Verdict::Included,
            (Some(false), _) | (None, Some(false)) => Verdict::Excluded,
            (None, _) if lacks_glob => Verdict::NotIncluded,
            (None, None) if lacks_type => Verdict::NotIncluded,
            (None, _) => Verdict::Included,
        };
        by_filters.max(names.judge_file(Name::Found(path)))
    }

    fn last_matches(&self, path: &[u8]) -> (Option<bool>, Option<bool>) {
        let filters = &self.selection.filters;
        (filters.globs.last_match(path, false), filters.types.last_match(last_name(path), false))
    }
}

fn last_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| sys::is_separator(byte)).next().unwrap_or(path)
}
