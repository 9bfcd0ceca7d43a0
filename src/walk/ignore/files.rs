//! Reads the small files that steer the walk, and collects what is wrong with them.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::rules::Rules;
use crate::sys::{FileKind, FileLocation, Links, OsStrExt};

/// Git refuses a larger file of rules too.
const MAX_SIZE: u64 = 100 << 20;

#[derive(Default)]
pub struct Files {
    pub warnings: Vec<(PathBuf, String)>,
}

impl Files {
    /// The text after any byte-order mark. A file that is missing costs no warning.
    pub fn read(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.read_with(path, Links::Follow)
    }

    pub fn read_with(&mut self, path: &Path, links: Links) -> Option<Vec<u8>> {
        let location = FileLocation::new(path.as_bytes(), links);
        let error = match read_regular(location) {
            Ok(text) => return text,
            Err(error) => error,
        };
        let cause = match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory => {
                return None;
            }
            _ if location.status().is_ok_and(|it| it.kind == FileKind::Symlink) => {
                "it is a link".into()
            }
            kind => kind.to_string(),
        };
        self.warn(path, format!("not used: {cause}"));
        None
    }

    /// The rules in `text`, which was read from `path`. A malformed one costs a warning.
    pub fn parse_with_braces(&mut self, path: &Path, text: &[u8], ignore_case: bool) -> Rules {
        let lines = text.split(|&byte| byte == b'\n');
        let (rules, faults) = Rules::with_braces(lines, ignore_case, false);
        for (line, fault) in faults {
            self.warn(path, format!("line {line}: {fault}"));
        }
        rules
    }

    pub fn warn(&mut self, path: &Path, text: String) {
        self.warnings.push((path.into(), text));
    }
}

fn read_regular(location: FileLocation) -> io::Result<Option<Vec<u8>>> {
    let mut file = location.open_without_waiting()?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Ok(None);
    } else if metadata.len() > MAX_SIZE {
        return Err(ErrorKind::FileTooLarge.into());
    }
    let mut text = Vec::new();
    file.read_to_end(&mut text)?;
    if text.starts_with(b"\xef\xbb\xbf") {
        text.drain(..3);
    }
    Ok(Some(text))
}
