//! Recognises the files of the index's cache, which are no part of any tree.
//!
//! They come and go as searches use `--index`, so finding them would let the index change an answer.
//! They are known by name and content, since each user's cache may lie anywhere.

use std::io::{self, Read};

use super::directory::Directory;

/// Whether the regular file at `path`, which is in `parent`, is one.
pub fn is_cache_file(parent: &Directory, path: &[u8]) -> bool {
    let name = &path[parent.name_start..];
    match name.strip_suffix(b".index") {
        Some(key) if key.len() == 32 && key.iter().all(u8::is_ascii_hexdigit) => {
            let mut magic = [0; 8];
            match parent.open_file(path).and_then(|mut file| file.read_exact(&mut magic)) {
                Ok(()) => magic == *b"zgrepidx",
                // Another search may have removed it just now.
                Err(error) => error.kind() == io::ErrorKind::NotFound,
            }
        }
        _ => name.ends_with(b".zgrep-partial") || name == b"recent.zgrep-history",
    }
}
