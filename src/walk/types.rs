//! File types: names for lists of globs.

use std::collections::BTreeMap;

use super::ignore::Globs;

/// On each line a name and its globs, between spaces. The build script writes it.
const BUILT_IN: &str = include_str!(concat!(env!("OUT_DIR"), "/file_types"));

pub struct FileTypes<'a>(BTreeMap<&'a str, Vec<&'a str>>);

impl<'a> FileTypes<'a> {
    pub fn built_in() -> Self {
        let lines = BUILT_IN.lines().filter_map(|line| line.split_once(' '));
        Self(lines.map(|(name, globs)| (name, globs.split(' ').collect())).collect())
    }

    /// Takes `NAME:GLOB` or `NAME:include:TYPE,TYPE`.
    pub fn add(&mut self, definition: &'a str) -> Result<(), String> {
        let malformed = || {
            format!("invalid definition '{definition}'; write NAME:GLOB or NAME:include:TYPE,TYPE")
        };
        let (name, globs) = match definition.split(':').collect::<Vec<_>>()[..] {
            [name, glob] if !glob.is_empty() => (name, vec![glob]),
            [name, "include", types] => {
                let lists = types.split(',').map(|name| self.globs_of(name));
                (name, lists.collect::<Result<Vec<_>, _>>()?.concat())
            }
            _ => return Err(malformed()),
        };
        if name.is_empty() || name == "all" || !name.chars().all(char::is_alphanumeric) {
            return Err(malformed());
        }
        self.0.entry(name).or_default().extend(globs);
        Ok(())
    }

    pub fn clear(&mut self, name: &str) {
        self.0.remove(name);
    }

    fn globs_of(&self, name: &str) -> Result<Vec<&'a str>, String> {
        match self.0.get(name) {
            Some(globs) => Ok(globs.clone()),
            None if name == "all" => Ok(self.0.values().flatten().copied().collect()),
            None => Err(format!("unrecognized file type: {name}")),
        }
    }

    /// Globs for file names. Each choice is a type and whether it is wanted; a later one wins.
    pub fn select(&self, choices: &[(&str, bool)]) -> Result<Globs, String> {
        let mut lines = Vec::new();
        for &(name, is_wanted) in choices {
            for glob in self.globs_of(name)? {
                let quote = if glob.starts_with(['!', '#']) { "\\" } else { "" };
                lines.push(format!("{}{quote}{glob}", if is_wanted { "" } else { "!" }));
            }
        }
        let mut globs = Globs::default();
        globs.add(&lines.iter().map(String::as_bytes).collect::<Vec<_>>(), false)?;
        Ok(globs)
    }

    /// What `--type-list` prints.
    pub fn list(self) -> String {
        let line = |(name, mut globs): (&str, Vec<&str>)| {
            globs.sort_unstable();
            format!("{name}: {}\n", globs.join(", "))
        };
        self.0.into_iter().map(line).collect()
    }
}
