//! `--include`, `--exclude` and `--exclude-dir`, by GNU grep's rules.

#[cfg(test)]
mod tests;

use super::wildcard::{Flavor, Wildcard};

/// The globs of a command line. The last one that matches a file decides. A file that none matches
/// is searched, unless the first was an `--include`.
#[derive(Clone, Debug, Default)]
pub struct NameFilter {
    files: Vec<(Glob, Verdict)>,
    directories: Vec<Glob>,
    bytes_only: bool,
}

/// What a filter says about a file. Of several verdicts, the greatest holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Included,
    /// Only other files are asked for, which this one may hold if it is an archive.
    NotIncluded,
    Excluded,
}

/// What a glob is compared with.
#[derive(Clone, Copy)]
pub(super) enum Name<'a> {
    /// A path from the command line: the whole of it, and each part that follows a slash.
    Operand(&'a [u8]),
    /// A path found by recursion: its last component.
    Found(&'a [u8]),
}

impl NameFilter {
    /// For a locale in which every byte is a character. The default is for UTF-8.
    pub fn for_byte_locale() -> Self {
        Self { bytes_only: true, ..Self::default() }
    }

    pub fn include(&mut self, glob: &[u8]) {
        self.files.push((Glob::new(glob, self.bytes_only), Verdict::Included));
    }

    pub fn exclude(&mut self, glob: &[u8]) {
        self.files.push((Glob::new(glob, self.bytes_only), Verdict::Excluded));
    }

    /// Trailing slashes are dropped from `glob`.
    pub fn exclude_dir(&mut self, mut glob: &[u8]) {
        while let [rest @ .., b'/'] = glob
            && !rest.is_empty()
        {
            glob = rest;
        }
        self.directories.push(Glob::new(glob, self.bytes_only));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.files.is_empty() && self.directories.is_empty()
    }

    pub(super) fn judge_file(&self, name: Name) -> Verdict {
        match (self.files.iter().rfind(|(glob, _)| glob.matches(name)), self.files.first()) {
            (Some(&(_, verdict)), _) => verdict,
            (None, Some((_, Verdict::Included))) => Verdict::NotIncluded,
            (None, _) => Verdict::Included,
        }
    }

    pub(super) fn excludes_dir(&self, name: Name) -> bool {
        self.directories.iter().any(|glob| glob.matches(name))
    }
}

#[derive(Clone, Debug)]
enum Glob {
    /// Without wildcards, and with its backslashes resolved.
    Literal(Vec<u8>),
    /// As in glibc, a name matches if it does so by byte or by character.
    Wild { by_byte: Wildcard, by_character: Option<Wildcard> },
}

impl Glob {
    fn new(glob: &[u8], bytes_only: bool) -> Self {
        if let Some(literal) = unescape(glob) {
            return Self::Literal(literal);
        }
        let characters = characters(glob).filter(|_| !bytes_only);
        Self::Wild {
            by_byte: Wildcard::new(glob, Flavor::Fnmatch),
            by_character: characters.map(|glob| Wildcard::new(&glob, Flavor::Fnmatch)),
        }
    }

    fn matches(&self, name: Name) -> bool {
        match name {
            Name::Found(path) => self.matches_whole(base_name(path)),
            Name::Operand(path) => {
                let tails = memchr::memchr_iter(b'/', path).map(|slash| &path[slash + 1..]);
                // GNU grep tries a wildcard only after the last of several slashes.
                let is_literal = matches!(self, Self::Literal(_));
                let mut tails = tails.filter(|tail| is_literal || !tail.starts_with(b"/"));
                self.matches_whole(path) || tails.any(|tail| self.matches_whole(tail))
            }
        }
    }

    fn matches_whole(&self, name: &[u8]) -> bool {
        match self {
            Self::Literal(literal) => literal == name,
            Self::Wild { by_byte, by_character } => {
                by_byte.matches(name)
                    || by_character.as_ref().is_some_and(|wildcard| {
                        !name.is_ascii() && characters(name).is_some_and(|it| wildcard.matches(&it))
                    })
            }
        }
    }
}

fn base_name(path: &[u8]) -> &[u8] {
    memchr::memrchr(b'/', path).map_or(path, |slash| &path[slash + 1..])
}

fn characters(text: &[u8]) -> Option<Vec<char>> {
    Some(str::from_utf8(text).ok()?.chars().collect())
}

/// The only name that `glob` matches; `None` if it has a wildcard.
fn unescape(glob: &[u8]) -> Option<Vec<u8>> {
    let mut literal = Vec::new();
    let mut bytes = glob.iter().copied();
    while let Some(byte) = bytes.next() {
        literal.push(match byte {
            b'*' | b'?' | b'[' => return None,
            b'\\' => bytes.next().unwrap_or(byte),
            _ => byte,
        });
    }
    Some(literal)
}
