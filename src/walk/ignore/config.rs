//! The settings of git that bear on ignore rules, from all the places where git looks for them.

use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use super::config_syntax::{Variable, parse_file, parse_parameters};
use super::files::Files;
use super::repository::Repository;
use crate::sys::{self, OsStrExt};
use crate::walk::wildcard::{Flavor, Wildcard};

/// Git's own limit, which ends a file that includes itself.
const MAX_INCLUDE_DEPTH: usize = 10;

const WITH_CASE: Flavor = Flavor::Git { ignore_case: false };

/// Whose settings count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RuleScope {
    /// Also those of this machine, this user and the environment.
    Host,
    /// Only what is in the repository, so that the shards of a search agree wherever each runs.
    SharedFiles,
}

pub struct GitConfig {
    /// `core.excludesFile` or its default. A relative path starts at the top of the work tree.
    pub excludes_file: Option<PathBuf>,
    pub ignore_case: bool,
}

impl GitConfig {
    pub fn load(repository: Option<&Repository>, scope: RuleScope, files: &mut Files) -> Self {
        let mut loader = Loader {
            repository,
            scope,
            files,
            variables: Vec::new(),
            remote_urls: Vec::new(),
            wants_urls: false,
            is_too_deep: false,
        };
        let earlier_warnings = loader.files.warnings.len();
        loader.load_all();
        // A condition on remotes also sees those that are defined after it.
        if loader.wants_urls {
            let remotes = loader.variables.drain(..);
            let urls = remotes.filter(|it| it.subsection("remote.", ".url").is_some());
            loader.remote_urls = urls.filter_map(|url| url.value).collect();
            loader.files.warnings.truncate(earlier_warnings);
            loader.load_all();
        }
        let excludes_file = loader.excludes_file();
        let ignore_case = loader.last("core.ignorecase").is_some_and(Variable::is_true);
        Self { excludes_file, ignore_case }
    }
}

struct Loader<'a> {
    repository: Option<&'a Repository>,
    scope: RuleScope,
    files: &'a mut Files,
    /// The weakest first.
    variables: Vec<Variable>,
    remote_urls: Vec<Vec<u8>>,
    wants_urls: bool,
    is_too_deep: bool,
}

impl<'a> Loader<'a> {
    fn last(&self, key: &str) -> Option<&Variable> {
        self.variables.iter().rfind(|variable| variable.key == key.as_bytes())
    }

    /// Git moves to the top before it reads anything, so relative paths start there.
    fn top(&self) -> &'a Path {
        self.repository.map_or(Path::new(""), |repository| &repository.top)
    }

    fn excludes_file(&self) -> Option<PathBuf> {
        for variable in self.variables.iter().rev().filter(|it| it.key == b"core.excludesfile") {
            let value = variable.value.as_deref()?;
            // An optional file that is missing counts as if it had not been set.
            let Some(optional) = value.strip_prefix(b":(optional)") else {
                return self.path_in_scope(value);
            };
            let path = self.path_in_scope(optional).filter(|it| self.top().join(it).exists());
            if path.is_some() {
                return path;
            }
        }
        in_config_home("ignore").filter(|_| self.scope == RuleScope::Host)
    }

    /// The path that a setting names. Only a relative one is sure to be among the shared files.
    fn path_in_scope(&self, value: &[u8]) -> Option<PathBuf> {
        let is_shared = || !value.starts_with(b"~") && !sys::path(value).has_root();
        expand_home(value).filter(|_| self.scope == RuleScope::Host || is_shared())
    }

    fn load_all(&mut self) {
        if self.scope == RuleScope::SharedFiles {
            return self.load_repository();
        }
        self.load_system_and_user();
        self.load_repository();
        self.load_environment();
    }

    fn load_system_and_user(&mut self) {
        let top = self.top();
        let no_system = environment("GIT_CONFIG_NOSYSTEM");
        if !no_system.is_some_and(|value| Variable::new(b"", Some(value)).is_true()) {
            let system = env::var_os("GIT_CONFIG_SYSTEM").unwrap_or("/etc/gitconfig".into());
            self.load_file(&top.join(system), 0);
        }
        let global = match env::var_os("GIT_CONFIG_GLOBAL") {
            Some(path) => [Some(path.into()), None],
            None => [in_config_home("config"), expand_home(b"~/.gitconfig")],
        };
        global.iter().flatten().for_each(|path| self.load_file(&top.join(path), 0));
    }

    fn load_repository(&mut self) {
        if let Some(repository) = self.repository {
            self.load_file(&repository.common_dir.join("config"), 0);
            if self.last("extensions.worktreeconfig").is_some_and(Variable::is_true) {
                self.load_file(&repository.git_dir.join("config.worktree"), 0);
            }
        }
    }

    fn load_environment(&mut self) {
        let count = env::var("GIT_CONFIG_COUNT").ok().and_then(|count| count.parse().ok());
        let numbered = (0..count.unwrap_or(0_usize)).map_while(|nth| {
            let [key, value] =
                ["KEY", "VALUE"].map(|part| environment(&format!("GIT_CONFIG_{part}_{nth}")));
            Some(Variable::new(&key?, value))
        });
        let parameters = environment("GIT_CONFIG_PARAMETERS").unwrap_or_default();
        for variable in numbered.chain(parse_parameters(&parameters)) {
            self.add(variable, Path::new(""), 0);
        }
    }

    fn load_file(&mut self, path: &Path, depth: usize) {
        let Some(text) = self.files.read(path) else { return };
        if depth > MAX_INCLUDE_DEPTH {
            self.is_too_deep = true;
            return self.files.warn(path, "not used: includes are nested too deeply".into());
        }
        let (variables, bad_line) = parse_file(&text);
        variables.into_iter().for_each(|variable| self.add(variable, path, depth));
        if let Some(line) = bad_line {
            self.files.warn(path, format!("not used from line {line} on, which is malformed"));
        }
    }

    fn add(&mut self, variable: Variable, file: &Path, depth: usize) {
        let condition = variable.subsection("includeif.", ".path");
        if variable.key != b"include.path" && !condition.is_some_and(|it| self.holds(it, file)) {
            self.variables.push(variable);
        } else if let Some(included) = variable.value.and_then(|value| self.path_in_scope(&value))
            && !self.is_too_deep
        {
            self.load_file(&file.with_file_name("").join(included), depth + 1);
        }
    }

    /// Whether the condition of an `includeIf` in `file` is true.
    fn holds(&mut self, condition: &[u8], file: &Path) -> bool {
        if let Some(pattern) = condition.strip_prefix(b"hasconfig:remote.*.url:") {
            self.wants_urls = true;
            let pattern = Wildcard::new(pattern, WITH_CASE);
            return self.remote_urls.iter().any(|url| pattern.matches(url));
        }
        let (Some(repository), Some(colon)) = (self.repository, memchr::memchr(b':', condition))
        else {
            return false;
        };
        let mut pattern = condition[colon + 1..].to_vec();
        if pattern.ends_with(b"/") {
            pattern.extend(b"**");
        }
        match &condition[..colon] {
            b"gitdir" => matches_git_dir(&pattern, file, &repository.git_dir, false),
            b"gitdir/i" => matches_git_dir(&pattern, file, &repository.git_dir, true),
            b"onbranch" => repository
                .branch(self.files)
                .is_some_and(|branch| Wildcard::new(&pattern, WITH_CASE).matches(&branch)),
            _ => false,
        }
    }
}

fn matches_git_dir(pattern: &[u8], file: &Path, git_dir: &Path, ignore_case: bool) -> bool {
    // The pattern is a directory, taken as it is, and wildcards for what lies below it.
    let slash = memchr::memchr(b'/', pattern).unwrap_or(pattern.len());
    let real = |path: &Path| path.canonicalize().ok();
    let (base, below) = match pattern.split_at(slash) {
        (b".", below) => (real(file).and_then(|file| Some(file.parent()?.into())), below.to_vec()),
        (home @ [b'~', ..], below) => (expand_home(home).and_then(|it| real(&it)), below.to_vec()),
        (b"", below) => (Some(PathBuf::new()), below.to_vec()),
        _ => (Some(PathBuf::new()), [b"**/", pattern].concat()),
    };
    let Some(base) = base else { return false };
    let fold = |text: &[u8]| if ignore_case { text.to_ascii_lowercase() } else { text.to_vec() };
    let base = sys::with_slashes(base.as_bytes());
    let base = fold(base.strip_suffix(b"/").unwrap_or(&base));
    let below = Wildcard::new(&below, Flavor::Git { ignore_case });
    let spellings = real(git_dir).into_iter().chain(as_the_shell_names(git_dir));
    spellings
        .map(|path| fold(&sys::with_slashes(path.as_bytes())))
        .any(|path| path.strip_prefix(&base[..]).is_some_and(|rest| below.matches(rest)))
}

/// An absolute path that keeps the links in `$PWD`.
fn as_the_shell_names(path: &Path) -> Option<PathBuf> {
    let (real, logical) = (env::current_dir().ok()?, PathBuf::from(env::var_os("PWD")?));
    let below = path::absolute(path).ok()?.strip_prefix(&real).ok()?.to_owned();
    (logical.canonicalize().ok()? == real).then(|| logical.join(below))
}

/// Replaces a leading `~` or `~user`. `None` if there is no such home, or no path.
fn expand_home(path: &[u8]) -> Option<PathBuf> {
    let expanded = match path.split_at(memchr::memchr(b'/', path).unwrap_or(path.len())) {
        (b"~", rest) => [sys::home_directory()?.as_bytes(), rest].concat(),
        ([b'~', user @ ..], rest) => [sys::home_of(user)?.as_bytes(), rest].concat(),
        _ => path.to_vec(),
    };
    (!expanded.is_empty()).then(|| sys::os_string(expanded).into())
}

fn in_config_home(name: &str) -> Option<PathBuf> {
    let chosen = env::var_os("XDG_CONFIG_HOME").filter(|path| !path.is_empty());
    Some(chosen.map(PathBuf::from).or_else(|| expand_home(b"~/.config"))?.join("git").join(name))
}

fn environment(name: &str) -> Option<Vec<u8>> {
    env::var_os(name).map(OsString::into_encoded_bytes)
}
