//! The name of a file as a patch gives it.

use std::path::{Component, Path};

use crate::sys::{self, OsStrExt};

/// `side/PATH`, with the path relative to the working directory where it lies below that. A name
/// that could be misread is quoted as in C, which both git and patch understand.
pub fn patch_name(side: &str, name: &[u8]) -> Vec<u8> {
    let path = sys::path(name);
    let here = path.is_absolute().then(std::env::current_dir).and_then(Result::ok);
    let path: &Path = here.and_then(|here| path.strip_prefix(here).ok()).unwrap_or(&path);
    let mut plain = side.as_bytes().to_vec();
    // Git refuses a path with a `.` in it.
    for part in
        path.components().filter(|it| matches!(it, Component::Normal(_) | Component::ParentDir))
    {
        plain.push(b'/');
        plain.extend_from_slice(part.as_os_str().as_bytes());
    }
    let is_plain = |letter: char| !letter.is_control() && !matches!(letter, ' ' | '"' | '\\');
    if str::from_utf8(&plain).is_ok_and(|text| text.chars().all(is_plain)) {
        return plain;
    }
    let mut quoted = vec![b'"'];
    for byte in plain {
        match byte {
            b'"' | b'\\' => quoted.extend([b'\\', byte]),
            b' '..0x7F => quoted.push(byte),
            _ => quoted.extend(format!("\\{byte:03o}").bytes()),
        }
    }
    quoted.push(b'"');
    quoted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_names_are_quoted_and_dots_left_out() {
        let name = |path: &str| String::from_utf8(patch_name("a", path.as_bytes())).unwrap();
        assert_eq!(name("./src//é.c"), "a/src/é.c");
        assert_eq!(name("b c\t\"d"), r#""a/b c\011\"d""#);
    }
}
