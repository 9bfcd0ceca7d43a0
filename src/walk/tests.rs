//! The expected entries are those of GNU grep 3.8 and of git, in sorted order.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::path::PathBuf;

use tempfile::TempDir;

use super::*;

struct Sandbox(TempDir);

impl Sandbox {
    /// Each item is `path`, `path=content` or `path->target`.
    fn new(items: &[&str]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for item in items {
            let path = sandbox.path(item.split(['=', '>']).next().unwrap().trim_end_matches('-'));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            match item.split_once("->") {
                Some((_, target)) => symlink(target, path).unwrap(),
                None => fs::write(path, item.split_once('=').map_or("", |it| it.1)).unwrap(),
            }
        }
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn list(&self, operands: &str, selection: &Selection, archives: bool) -> String {
        let operands: Vec<_> = operands.split(' ').map(|name| self.path(name)).collect();
        let entries: Vec<_> = walk(&operands, selection, archives).map(show).collect();
        entries.join(" ").replace(self.path("").to_str().unwrap(), "")
    }
}

fn show(entry: Entry) -> String {
    match entry {
        Entry::Stdin => "stdin".into(),
        Entry::File { path, included: false, .. } => format!("archive?{}", path.display()),
        Entry::File { path, named: true, .. } => format!("named:{}", path.display()),
        Entry::File { path, .. } => path.display().to_string(),
        Entry::Problem { path, .. } => format!("problem:{}", path.display()),
        Entry::Warning { path, .. } => format!("warning:{}", path.display()),
    }
}

fn recursive() -> Selection {
    Selection { directories: Directories::Recurse, ..Selection::default() }
}

fn following() -> Selection {
    Selection { follow_links: true, ..recursive() }
}

fn ignoring() -> Selection {
    Selection { ignore_files: Some(super::IgnoreFiles::GIT), ..recursive() }
}

#[test]
fn no_operands_mean_stdin_or_the_working_directory() {
    let list = |operands: &[PathBuf], it| walk(operands, it, false).map(show).collect::<Vec<_>>();
    let (plain, mut top_level) = (Selection::default(), recursive());
    top_level.names.include(b"Cargo.toml");
    top_level.names.exclude_dir(b"*");
    assert_eq!(list(&[], &plain), ["stdin"]);
    assert_eq!(list(&[], &top_level), ["Cargo.toml"]);
    assert_eq!(list(&["-".into()], &top_level), ["stdin"]);
}

#[test]
fn each_directory_is_sorted_by_bytes() {
    let sandbox = Sandbox::new(&["d/é", "d/a.b", "d/a/z", "d/B", "d/.h", "f"]);
    let long = ["e/same start", "e/same start 1", "e/same start 2", "e/same start é"];
    assert_eq!(Sandbox::new(&long).list("e", &recursive(), false), long.join(" "));
    assert_eq!(sandbox.list("f d", &recursive(), false), "named:f d/.h d/B d/a/z d/a.b d/é");
}

#[test]
fn paths_keep_their_spelling_but_for_trailing_slashes() {
    let sandbox = Sandbox::new(&["d/f"]);
    let listed = sandbox.list("d/ d/// ./d d/. .//d", &recursive(), false);
    assert_eq!(listed, "d/f d/f ./d/f d/./f .//d/f");
}

#[test]
fn directory_operands() {
    let sandbox = Sandbox::new(&["d/f", "e/f"]);
    let mut selection = Selection::default();
    selection.names.exclude(b"*");
    selection.names.exclude_dir(b"e");
    assert_eq!(sandbox.list("d e d/f missing", &selection, false), "named:d named:missing");
    selection = Selection { directories: Directories::Skip, ..Selection::default() };
    assert_eq!(sandbox.list("d d/f", &selection, false), "named:d/f");
}

#[test]
fn links_are_followed_as_operands_or_on_request() {
    let sandbox = Sandbox::new(&["d/bad->no", "d/dir->../e", "d/file->z", "d/z", "e/f"]);
    assert_eq!(sandbox.list("d d/dir d/bad", &recursive(), false), "d/z d/dir/f named:d/bad");
    let mut selection = following();
    assert_eq!(sandbox.list("d", &selection, false), "problem:d/bad d/dir/f d/file d/z");
    selection.names.exclude(b"bad");
    selection.names.exclude_dir(b"dir");
    assert_eq!(sandbox.list("d", &selection, false), "d/file d/z");
}

#[test]
fn a_loop_ends_at_the_first_directory_seen_again() {
    let sandbox = Sandbox::new(&["p/d/here->.", "p/d/up->..", "p/d/z", "p/e/f"]);
    let listed = sandbox.list("p/d", &following(), false);
    assert_eq!(listed, "warning:p/d/here warning:p/d/up/d p/d/up/e/f p/d/z");
}

#[test]
fn unreadable_operands_are_reported_as_typed_even_if_excluded() {
    let sandbox = Sandbox::new(&["d/locked/f", "d/z"]);
    let set_mode =
        |mode| fs::set_permissions(sandbox.path("d/locked"), Permissions::from_mode(mode));
    let mut selection = recursive();
    set_mode(0o000).unwrap();
    let is_superuser = fs::read_dir(sandbox.path("d/locked")).is_ok();
    let searched = sandbox.list("d d/locked//", &selection, false);
    selection.names.exclude_dir(b"locked");
    let excluded = sandbox.list("d d/locked", &selection, false);
    set_mode(0o700).unwrap();
    let expected = if is_superuser {
        ["d/locked/f d/z d/locked/f", "d/z"]
    } else {
        ["problem:d/locked d/z problem:d/locked//", "d/z named:d/locked"]
    };
    assert_eq!([searched, excluded], expected);
}

#[test]
fn devices() {
    let sandbox = Sandbox::new(&["d/f"]);
    let _socket = UnixListener::bind(sandbox.path("d/s")).unwrap();
    let list = |devices, base| sandbox.list("d d/s", &Selection { devices, ..base }, false);
    assert_eq!(list(None, recursive()), "d/f named:d/s");
    assert_eq!(list(None, following()), "d/f d/s named:d/s");
    assert_eq!(list(Some(Devices::Read), recursive()), "d/f d/s named:d/s");
    assert_eq!(list(Some(Devices::Skip), following()), "d/f");
}

#[test]
fn globs_and_possible_archives() {
    let sandbox = Sandbox::new(&["t/a.c", "t/b.tar", "t/old.tar", "t/skip/d.c", "t/z.c"]);
    let mut selection = recursive();
    selection.names.include(b"*.c");
    selection.names.exclude(b"old*");
    selection.names.exclude_dir(b"skip/");
    assert_eq!(sandbox.list("t t/b.tar t/skip", &selection, false), "t/a.c t/z.c");
    assert_eq!(sandbox.list("t", &selection, true), "t/a.c archive?t/b.tar t/z.c");
    assert_eq!(sandbox.list("t/skip/", &selection, false), "t/skip/d.c");
}

#[test]
fn ignore_files_nest_and_negate() {
    let sandbox = Sandbox::new(&[
        ".gitignore=*",
        "r/.git/info/exclude=local",
        "r/.gitignore=*.x\n/top\ngen/\ns/t/deep\n{a,b}\n.*ignore",
        "r/.ignore=!wanted.x",
        "r/a",
        "r/gen/f",
        "r/local",
        "r/s/.gitignore=!kept.x",
        "r/s/gen",
        "r/s/kept.x",
        "r/s/t/deep",
        "r/s/t/other.x",
        "r/s/top",
        "r/top",
        "r/u/kept.x",
        "r/wanted.x",
    ]);
    let list = |operands| sandbox.list(operands, &ignoring(), false);
    assert_eq!(list("r"), "r/a r/s/gen r/s/kept.x r/s/top r/wanted.x");
    assert_eq!(list("r/s/t r/u/../s/"), "warning:r/s/t r/u/../s/gen r/u/../s/kept.x r/u/../s/top");
    assert_eq!(list("r/top r/gen"), "named:r/top r/gen/f");
}

#[test]
fn a_linked_worktree_inside_a_repository_has_its_own_rules() {
    let sandbox = Sandbox::new(&[
        "r/.git/info/exclude=shared",
        "r/.git/worktrees/w/commondir=../..\n",
        "r/.gitignore=outer",
        "r/w/.git=gitdir: ../.git/worktrees/w\n",
        "r/w/outer",
        "r/w/shared",
    ]);
    assert_eq!(sandbox.list("r", &ignoring(), false), "r/.gitignore r/w/outer");
}
