//! The copy that logrotate's `copytruncate` makes of a log before it empties the log.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::bookmark::Bookmark;
use crate::sys::{self, OsStrExt};

/// Whether `copy` has a name that rotation gives to `log`, as `app.log.1`, `app.log-20260302` and
/// `app.1.log` are for `app.log`.
pub fn is_named_after(copy: &Path, log: &Path) -> bool {
    let Some(copy) = copy.file_name().map(OsStrExt::as_bytes) else { return false };
    [log.file_name(), log.file_stem()].into_iter().flatten().any(|start| {
        matches!(copy.strip_prefix(start.as_bytes()), Some([b'.' | b'-' | b'_', b'0'..=b'9', ..]))
    })
}

/// Whether `file` holds only text that `log` has, or that it had at one of the `bookmarks` and has
/// lost since.
pub fn is_copy(file: &File, log: &File, bookmarks: &[Bookmark]) -> io::Result<bool> {
    let end = Bookmark::at(file, file.metadata()?.len())?;
    if end.starts_like(log)? && end.fits(log)? {
        return Ok(true);
    }
    for bookmark in bookmarks {
        if !bookmark.fits(log)? && bookmark.starts_like(file)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The copy beside the emptied `log` that goes on from `bookmark`.
pub fn find_copy(log: &Path, bookmark: &Bookmark) -> Option<File> {
    let directory = log.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let paths = fs::read_dir(directory).ok()?.flatten().map(|entry| entry.path());
    let copies = paths.filter(|path| is_named_after(path, log) && path.is_file());
    // Where every log starts alike, an old copy may fit too.
    let newest = copies.max_by_key(|path| fs::metadata(path).and_then(|it| it.modified()).ok())?;
    let (copy, log) = (sys::open(&newest).ok()?, fs::metadata(log).ok()?);
    let age = log.modified().ok()?.duration_since(copy.metadata().ok()?.modified().ok()?);
    let is_recent = age.unwrap_or_default().as_secs() < 60;
    (is_recent && bookmark.starts_like(&copy).ok()? && bookmark.fits(&copy).ok()?).then_some(copy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_numbered_and_dated_names_are_those_of_copies() {
        let is_copy = |name: &str| is_named_after(Path::new(name), Path::new("logs/app.log"));
        assert!(["app.log.1", "old/app.log-20260302", "app.1.log"].into_iter().all(is_copy));
        assert!(!["app.log", "app2.log", "app-error.log", "web.log.1"].into_iter().any(is_copy));
    }
}
