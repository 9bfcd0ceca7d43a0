//! Reads the small files that steer the walk, and collects what is wrong with them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::OFlags;
use rustix::io::Errno;

use super::rules::Rules;
use crate::walk::directory::open_path;

/// Git refuses a larger file of rules too.
const MAX_SIZE: u64 = 100 << 20;

#[derive(Default)]
pub struct Files {
    pub warnings: Vec<(PathBuf, String)>,
}

impl Files {
    /// The text after any byte-order mark. A file that is missing costs no warning.
    pub fn read(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.read_with(path, OFlags::empty())
    }

    pub fn read_with(&mut self, path: &Path, flags: OFlags) -> Option<Vec<u8>> {
        let error = match read_regular(path, flags) {
            Ok(text) => return text,
            Err(error) => error,
        };
        let cause = match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => return None,
            _ if Errno::from_io_error(&error) == Some(Errno::LOOP) => "it is a link".into(),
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

fn read_regular(path: &Path, flags: OFlags) -> io::Result<Option<Vec<u8>>> {
    // Opening a FIFO must not wait for a writer.
    let mut file = File::from(open_path(bytes(path), flags | OFlags::NONBLOCK)?);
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

pub fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}

pub fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}
