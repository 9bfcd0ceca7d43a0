//! The user and the machine. A new file inherits who may read it from its directory, and what is in the
//! user's profile is private already.

use std::env;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub fn host_name() -> String {
    env::var("COMPUTERNAME").unwrap_or_default()
}

/// Git for Windows heeds `HOME` too.
pub fn home_directory() -> Option<PathBuf> {
    env::var_os("HOME").map(PathBuf::from).or_else(env::home_dir)
}

pub fn home_of(_user: &[u8]) -> Option<PathBuf> {
    None
}

pub fn cache_directory() -> Option<PathBuf> {
    let place = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    place("XDG_CACHE_HOME").or_else(|| place("LOCALAPPDATA"))
}

pub fn create_private_directory(directory: &Path) -> io::Result<()> {
    fs::create_dir_all(directory)
}

pub fn create_private_file(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).open(path)
}
