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
        let [entries, by_descriptor] = [Lister::Walkdir, Lister::Descriptors].map(|lister| {
            let options = WalkOptions { archives, lister, ..WalkOptions::default() };
            Vec::from_iter(walk(&operands, selection, options).map(show))
        });
        assert_eq!(entries, by_descriptor);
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
    let list = |operands: &[PathBuf], it| {
        walk(operands, it, WalkOptions::default()).map(show).collect::<Vec<_>>()
    };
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

fn with_globs_and_types(globs: &[&str], types: &[(&str, bool)]) -> Selection {
    let mut selection = recursive();
    let globs: Vec<_> = globs.iter().map(|glob| glob.as_bytes()).collect();
    selection.filters.globs.add(&globs, false).unwrap();
    selection.filters.types = FileTypes::built_in().select(types).unwrap();
    selection.filters.skips_hidden = true;
    selection
}

#[test]
fn a_file_that_no_glob_or_type_asks_for_may_be_an_archive() {
    let sandbox = Sandbox::new(&["t/.h.tar", "t/a.py", "t/b.tar", "t/c.md"]);
    for selection in [
        with_globs_and_types(&["*.py", "!*.md"], &[]),
        with_globs_and_types(&[], &[("py", true), ("md", false)]),
    ] {
        assert_eq!(sandbox.list("t", &selection, false), "t/a.py");
        assert_eq!(sandbox.list("t", &selection, true), "t/a.py archive?t/b.tar");
    }
}

#[test]
fn members_are_judged_like_unpacked_files() {
    use Verdict::{Excluded, Included, NotIncluded};
    let verdicts = |members: MemberFilter| {
        ["./src/a.py", "src/b.md", "old/deep/c.py", "d.zip"].map(|it| members.judge(it.as_bytes()))
    };
    let mut by_names = recursive();
    by_names.names.include(b"*.py");
    by_names.names.exclude(b"b*");
    by_names.names.exclude_dir(b"old//");
    by_names.names.exclude_dir(b".*");
    let by_globs = with_globs_and_types(&["*.py", "!src/*.md", "!old/"], &[]);
    let by_types = with_globs_and_types(&["!/old"], &[("py", true), ("md", false)]);
    for selection in [by_names, by_globs, by_types] {
        let members = selection.members_of(b"t/x.tar");
        assert_eq!(verdicts(members), [Included, Excluded, Excluded, NotIncluded]);
    }
    let for_archives = with_globs_and_types(&["*.tar", "!*.md"], &[]);
    let whole = [Included, Excluded, Included, Included];
    assert_eq!(verdicts(for_archives.members_of(b"t/x.tar")), whole);
    assert_eq!(verdicts(for_archives.members_of(b"t/x.zip").inside(b"y.tar")), whole);
    assert_eq!(for_archives.members_of(b"t/x.zip").judge(b"a.py"), NotIncluded);
}

#[test]
fn links_and_rotated_logs_that_were_left_out_are_counted() {
    let sandbox = Sandbox::new(&[
        "t/a.log",
        "t/a.log.1",
        "t/a.log.2.gz",
        "t/a.log-20260101.zst",
        "t/blog.1",
        "t/link.log->a.log",
        "t/.hidden->a.log",
    ]);
    let (operands, selection) = ([sandbox.path("t")], with_globs_and_types(&[], &[("log", true)]));
    let mut entries = walk(&operands, &selection, WalkOptions::default());
    assert_eq!(entries.by_ref().count(), 1);
    assert_eq!((entries.counts().links, entries.counts().rotated_logs), (1, 3));
}

#[test]
fn random_trees_agree_with_plain_recursion() {
    /// Follows links, and leaves out the directories named `c`.
    fn recurse(directory: PathBuf, found: &mut Vec<PathBuf>) {
        let mut paths: Vec<_> =
            fs::read_dir(directory).unwrap().map(|it| it.unwrap().path()).collect();
        paths.sort();
        for path in paths {
            match path.is_dir() {
                true if path.ends_with("c") => {}
                true => recurse(path, found),
                false => found.push(path),
            }
        }
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..30 {
        let sandbox = Sandbox::new(&["linked/a/f", "linked/c/f", "linked/g"]);
        for _ in 0..rng.usize(1..20) {
            let names = (0..rng.usize(..4)).filter_map(|_| rng.choice(["a", "b", "c", "e"]));
            let directory = sandbox.path("t").join(PathBuf::from_iter(names));
            fs::create_dir_all(&directory).unwrap();
            match rng.u8(..3) {
                0 => fs::write(directory.join(rng.choice(["0", "bb", "z"]).unwrap()), "").unwrap(),
                1 => _ = symlink(sandbox.path("linked"), directory.join("d")),
                _ => {}
            }
        }
        let (mut expected, mut selection) = (Vec::new(), following());
        recurse(sandbox.path("t"), &mut expected);
        selection.names.exclude_dir(b"c");
        let operands = [sandbox.path("t")];
        let found = walk(&operands, &selection, WalkOptions::default())
            .map(|entry| entry.path().to_owned());
        assert_eq!(Vec::from_iter(found), expected);
    }
}
