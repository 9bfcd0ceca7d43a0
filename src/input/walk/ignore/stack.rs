//! The ignore files in force at each point of a depth-first walk.

use std::path::{Path, PathBuf};

use rustix::fs::OFlags;

use super::config::GitConfig;
use super::files::{Files, bytes};
use super::repository::Repository;
use super::rules::Rules;

/// The ignore files that any directory may hold, the weakest first, and how each is opened. Git
/// follows no link to its own.
const IN_EACH_DIRECTORY: [(&str, OFlags); 2] =
    [(".gitignore", OFlags::NOFOLLOW), (".ignore", OFlags::empty())];

#[derive(Default)]
pub struct IgnoreStack {
    /// From the top of the repository, or else the root of the walk, to the current directory.
    levels: Vec<Level>,
    /// The ignore files of those levels, the weakest first.
    sources: Vec<Source>,
    /// The latest name's path from the first level, between slashes. It is in lower case where git
    /// ignores case.
    path: Vec<u8>,
    files: Files,
    /// How many files and directories the rules have hidden, and how many files they have left.
    hidden: u64,
    kept: u64,
}

#[derive(Clone, Copy, Default)]
struct Level {
    /// The place in `IgnoreStack::path` of the slash that follows this directory.
    slash: usize,
    /// The first source that applies here, since the rules above a repository do not reach into it.
    first_in_force: usize,
    /// The first source that this directory added.
    first_own: usize,
    ignore_case: bool,
}

struct Source {
    rules: Rules,
    /// The `slash` of the level that the rules' paths start from.
    slash: usize,
}

impl IgnoreStack {
    /// The rules of the directories above `root` in its repository. `root` is to be entered next.
    pub fn above(root: &Path) -> Self {
        let mut stack = Self { path: vec![b'/'], ..Self::default() };
        let Ok(root) = root.canonicalize() else { return stack };
        let height = root.ancestors().position(|directory| directory.join(".git").exists());
        let way_up: Vec<&Path> = root.ancestors().take(height.unwrap_or(0) + 1).collect();
        for step in way_up.windows(2).rev() {
            let (child, parent) = (step[0], step[1]);
            stack.enter(parent, |name| parent.join(name).exists());
            stack.move_to(bytes(child.file_name().unwrap_or_default().as_ref()));
        }
        stack
    }

    /// Goes into `directory`, which is the root or the latest name judged. `holds` tells which
    /// names it has, so that no missing file is looked for.
    pub fn enter(&mut self, directory: &Path, holds: impl Fn(&str) -> bool) {
        let outer = self.levels.last().copied().unwrap_or_default();
        let mut level =
            Level { slash: self.path.len() - 1, first_own: self.sources.len(), ..outer };
        let mut texts = Vec::new();
        let is_repository = holds(".git");
        if is_repository || self.levels.is_empty() {
            let repository = is_repository.then(|| Repository::at(directory, &mut self.files));
            let config = GitConfig::load(repository.as_ref(), &mut self.files);
            (level.first_in_force, level.ignore_case) = (level.first_own, config.ignore_case);
            let global = config.excludes_file.map(|path| directory.join(path));
            let local = repository.map(|repository| repository.common_dir.join("info/exclude"));
            texts.extend(global.iter().chain(&local).filter_map(|path| self.files.read(path)));
        }
        for (name, flags) in IN_EACH_DIRECTORY.into_iter().filter(|(name, _)| holds(name)) {
            texts.extend(self.files.read_with(&directory.join(name), flags));
        }
        let rules = texts.iter().map(|text| Rules::parse(text, level.ignore_case));
        self.sources.extend(rules.map(|rules| Source { rules, slash: level.slash }));
        self.levels.push(level);
    }

    pub fn leave(&mut self) {
        if let Some(level) = self.levels.pop() {
            self.sources.truncate(level.first_own);
        }
    }

    /// Judges a name in the current directory.
    pub fn hides(&mut self, name: &[u8], is_dir: bool) -> bool {
        let level = self.move_to(name);
        let padded_name = &self.path[level.slash..];
        if padded_name == b"/.git/" {
            return true;
        }
        let mut sources = self.sources[level.first_in_force..].iter().rev();
        let judge = |it: &Source| it.rules.hides(&self.path[it.slash..], padded_name, is_dir);
        let is_hidden = sources.find_map(judge).unwrap_or(false);
        self.hidden += u64::from(is_hidden);
        self.kept += u64::from(!is_hidden && !is_dir);
        is_hidden
    }

    pub fn has_hidden_everything(&self) -> bool {
        self.hidden > 0 && self.kept == 0
    }

    /// The files that could not be used since the last call, each with the reason.
    pub fn take_warnings(&mut self) -> Vec<(PathBuf, String)> {
        std::mem::take(&mut self.files.warnings)
    }

    /// Returns the level that holds `name`.
    fn move_to(&mut self, name: &[u8]) -> Level {
        let level = self.levels.last().copied().unwrap_or_default();
        self.path.truncate(level.slash + 1);
        self.path.extend_from_slice(name);
        self.path.push(b'/');
        if level.ignore_case {
            self.path[level.slash..].make_ascii_lowercase();
        }
        level
    }
}
