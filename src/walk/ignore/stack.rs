//! The ignore files in force at each point of a depth-first walk.

use std::path::{Path, PathBuf};
use std::slice;

use super::config::{GitConfig, RuleScope};
use super::files::Files;
use super::globs::WorkingDirectory;
use super::repository::Repository;
use super::rules::Rules;
use crate::sys::{FileStatus, Links, OsStrExt};

/// Every name that `IgnoreStack::enter` looks for.
pub const RULE_SOURCES: [&str; 5] = [".git", ".jj", ".gitignore", ".ignore", ".rgignore"];

/// The ignore files that any directory may hold, the weakest first.
const IN_EACH_DIRECTORY: [(&str, RuleKind); 3] =
    [(".gitignore", RuleKind::Git), (".ignore", RuleKind::Dot), (".rgignore", RuleKind::Search)];

/// Which ignore files count.
#[derive(Clone, Copy, Debug)]
pub struct IgnoreFiles {
    pub precedence: Precedence,
    /// `.gitignore`, and with it `info/exclude` and `core.excludesFile`.
    pub git: bool,
    pub exclude: bool,
    pub global: bool,
    /// `.ignore` and `.rgignore`.
    pub dot: bool,
    /// Those of the directories above the root.
    pub parents: bool,
    /// Whether git's files count only in a repository.
    pub needs_repository: bool,
    pub ignore_case: bool,
    /// Whether to keep quiet about a file that cannot be used.
    pub is_silent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precedence {
    /// Git's way, with `.ignore` as a second `.gitignore`: the deepest file wins, no rule reaches
    /// into a repository, and `.git` is left out.
    Depth,
    /// Ripgrep's way: the strongest kind of file wins, and of that kind the deepest. Only git's files
    /// end at a repository, and the others may use braces.
    Kind,
}

impl IgnoreFiles {
    /// What `--gitignore` reads.
    pub const GIT: Self = Self {
        precedence: Precedence::Depth,
        git: true,
        exclude: true,
        global: true,
        dot: true,
        parents: true,
        needs_repository: false,
        ignore_case: false,
        is_silent: false,
    };
}

/// The weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RuleKind {
    Global,
    Exclude,
    Git,
    Dot,
    Search,
}

pub struct IgnoreStack {
    wanted: IgnoreFiles,
    scope: RuleScope,
    working_directory: WorkingDirectory,
    /// From the highest directory that may have rules to the current one.
    levels: Vec<RuleLevel>,
    /// The ignore files of those levels.
    sources: Vec<RuleSet>,
    /// The latest name's path from the first level, between slashes.
    path: Vec<u8>,
    files: Files,
    /// How many files and directories the rules have hidden, and how many files they have left.
    hidden: u64,
    kept: u64,
}

#[derive(Clone, Copy, Default)]
struct RuleLevel {
    /// The place in `IgnoreStack::path` of the slash that follows this directory.
    slash: usize,
    /// The first source of this repository. Git's rules above it do not apply.
    first_in_repository: usize,
    /// The first source that this directory added.
    first_own: usize,
    is_in_repository: bool,
    /// `core.ignoreCase`.
    ignore_case: bool,
}

struct RuleSet {
    rules: Rules,
    kind: RuleKind,
    /// The `slash` of the level that the rules' paths start from. `None` for the working directory.
    slash: Option<usize>,
}

impl IgnoreStack {
    /// The rules of the directories above `root`, which is to be entered next.
    pub fn above(root: &Path, wanted: IgnoreFiles, scope: RuleScope) -> Self {
        let mut stack = Self {
            wanted,
            scope,
            working_directory: WorkingDirectory::default(),
            levels: Vec::new(),
            sources: Vec::new(),
            path: vec![b'/'],
            files: Files::default(),
            hidden: 0,
            kept: 0,
        };
        let Ok(root) = root.canonicalize() else { return stack };
        let height = match wanted.precedence {
            Precedence::Depth => root.ancestors().position(|it| it.join(".git").exists()),
            Precedence::Kind => Some(root.ancestors().count()),
        };
        let mut way_up: Vec<&Path> = root.ancestors().take(height.unwrap_or(0) + 1).collect();
        if scope == RuleScope::SharedFiles {
            // What lies above the point where the tree is mounted belongs to one host.
            let device = |path| FileStatus::at(path).ok().map(|status| status.id.device);
            let own_device = device(&root);
            way_up = way_up.into_iter().take_while(|path| device(path) == own_device).collect();
        }
        for step in way_up.windows(2).rev() {
            let (child, parent) = (step[0], step[1]);
            stack.enter(parent, |name| parent.join(name).exists());
            stack.move_to(child.file_name().unwrap_or_default().as_bytes());
        }
        if !wanted.parents {
            stack.sources.retain(|source| source.kind == RuleKind::Global);
            stack.levels.iter_mut().for_each(|level| level.first_in_repository = 0);
            stack.files.warnings.clear();
        }
        stack
    }

    /// Goes into `directory`, which is the root or the latest name judged. `holds` tells which
    /// names it has, so that no missing file is looked for.
    pub fn enter(&mut self, directory: &Path, holds: impl Fn(&str) -> bool) {
        let (wanted, outer) = (self.wanted, self.levels.last().copied().unwrap_or_default());
        let by_depth = wanted.precedence == Precedence::Depth;
        let mut level =
            RuleLevel { slash: self.path.len() - 1, first_own: self.sources.len(), ..outer };
        let mut found = Vec::new();
        let has_git = wanted.git && holds(".git");
        let is_top = has_git || wanted.git && !by_depth && holds(".jj");
        level.is_in_repository |= is_top;
        if is_top || wanted.git && !wanted.needs_repository && self.levels.is_empty() {
            let repository = has_git.then(|| Repository::at(directory, &mut self.files));
            let config = GitConfig::load(repository.as_ref(), self.scope, &mut self.files);
            level.ignore_case = config.ignore_case;
            if by_depth || wanted.needs_repository {
                level.first_in_repository = level.first_own;
            }
            let global = config.excludes_file.filter(|_| wanted.global);
            found.extend(global.map(|path| (directory.join(path), RuleKind::Global)));
            let local = repository.filter(|_| wanted.exclude);
            found.extend(local.map(|it| (it.common_dir.join("info/exclude"), RuleKind::Exclude)));
        }
        let counts = |kind| match kind {
            RuleKind::Dot => wanted.dot,
            RuleKind::Search => wanted.dot && !by_depth,
            _ => wanted.git && (level.is_in_repository || !wanted.needs_repository),
        };
        let here =
            IN_EACH_DIRECTORY.into_iter().filter(|&(name, kind)| counts(kind) && holds(name));
        for (path, kind) in found.into_iter().chain(here.map(|it| (directory.join(it.0), it.1))) {
            // Git follows no link to its own.
            let links = if kind == RuleKind::Git { Links::Refuse } else { Links::Follow };
            let Some(text) = self.files.read_with(&path, links) else { continue };
            let kind = if by_depth { RuleKind::Git } else { kind };
            let rules = match kind > RuleKind::Git {
                true => self.files.parse_with_braces(&path, &text, wanted.ignore_case),
                false => Rules::parse(&text, level.ignore_case || wanted.ignore_case),
            };
            // Where they need no repository, ripgrep starts global rules at the working directory.
            let slash =
                (kind != RuleKind::Global || wanted.needs_repository).then_some(level.slash);
            self.sources.push(RuleSet { rules, kind, slash });
        }
        self.levels.push(level);
    }

    pub fn leave(&mut self) {
        if let Some(level) = self.levels.pop() {
            self.sources.truncate(level.first_own);
        }
    }

    /// Makes `name`, in the current directory, the one to judge or enter.
    pub fn move_to(&mut self, name: &[u8]) {
        self.path.truncate(self.levels.last().map_or(0, |level| level.slash) + 1);
        self.path.extend_from_slice(name);
        self.path.push(b'/');
    }

    /// Judges the latest name, which the walk knows as `path`. `None` if no rule matches it.
    pub fn hides(&mut self, path: &[u8], is_dir: bool) -> Option<bool> {
        let level = self.levels.last()?;
        let padded_name = &self.path[level.slash..];
        if padded_name == b"/.git/" && self.wanted.precedence == Precedence::Depth {
            return Some(true);
        }
        let mut best: Option<(RuleKind, bool)> = None;
        for (place, RuleSet { rules, kind, slash }) in self.sources.iter().enumerate().rev() {
            let is_in_force = *kind > RuleKind::Git || place >= level.first_in_repository;
            if is_in_force && best.is_none_or(|(best, _)| *kind > best) {
                let hides = match *slash {
                    Some(slash) => rules.hides(&self.path[slash..], padded_name, is_dir),
                    None => self.working_directory.last_match(slice::from_ref(rules), path, is_dir),
                };
                best = hides.map(|hides| (*kind, hides)).or(best);
            }
        }
        let is_hidden = best.is_some_and(|(_, hides)| hides);
        self.hidden += u64::from(is_hidden);
        self.kept += u64::from(!is_hidden && !is_dir);
        best.map(|(_, hides)| hides)
    }

    /// Whether `--gitignore` has left nothing to search.
    pub fn has_hidden_everything(&self) -> bool {
        self.wanted.precedence == Precedence::Depth && self.hidden > 0 && self.kept == 0
    }

    /// The files that could not be used since the last call, each with the reason.
    pub fn take_warnings(&mut self) -> Vec<(PathBuf, String)> {
        let warnings = std::mem::take(&mut self.files.warnings);
        if self.wanted.is_silent { Vec::new() } else { warnings }
    }
}
