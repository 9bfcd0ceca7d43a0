//! `--gitignore` must hide the files that git ignores. `ZGREP_RULE_SETS=5000` makes a long run.

use std::collections::BTreeSet;
use std::os::unix::fs::symlink;
use std::{env, fs};

use fastrand::Rng;

use crate::support::{Ran, Sandbox, ZG, ZGREP, is_on_path, pick, run};

type Variables<'a> = &'a [(&'a str, &'a str)];

fn run_in(
    sandbox: &Sandbox,
    place: &str,
    variables: Variables,
    words: &[&str],
    input: &str,
) -> Ran {
    let mut command = sandbox.command(words[0]);
    let place = sandbox.path(place);
    command.env("GIT_CONFIG_SYSTEM", sandbox.path("system")).envs(variables.iter().copied());
    run(command.env("PWD", &place).current_dir(place).args(&words[1..]), input.as_bytes())
}

fn git(sandbox: &Sandbox, words: &str) {
    let identity = ["git", "-c", "user.name=n", "-c", "user.email=e@example.org"];
    let words: Vec<_> = identity.into_iter().chain(words.split(' ')).collect();
    let ran = run_in(sandbox, "", &[], &words, "");
    assert_eq!(ran.status, Some(0), "{words:?}: {ran:?}");
}

/// Which of `files` git and zgrep each leave, when they are run in `place`.
fn kept(sandbox: &Sandbox, place: &str, variables: Variables, files: &[&str]) -> [Vec<String>; 2] {
    let paths = files.iter().map(|file| sandbox.path(place).join(file));
    paths.filter(|path| !path.exists()).for_each(|path| sandbox.write(path, "hit"));
    let input: String = files.iter().map(|file| format!("./{file}\0")).collect();
    let git = run_in(sandbox, place, variables, &["git", "check-ignore", "-z", "--stdin"], &input);
    assert!(matches!(git.status, Some(0 | 1)), "{git:?}");
    let ours = run_in(sandbox, place, variables, &[ZGREP, "--gitignore", "-rlZx", "hit"], "");
    let ignored: BTreeSet<_> = git.text().split_terminator('\0').map(|path| &path[2..]).collect();
    let theirs = files.iter().copied().filter(|file| !ignored.contains(file)).collect();
    let sets: [BTreeSet<&str>; 2] = [theirs, ours.text().split_terminator('\0').collect()];
    sets.map(|set| set.into_iter().map(String::from).collect())
}

fn random_rule(rng: &mut Rng, pieces: &[&str]) -> String {
    let mut rule = pick(rng, &["", "", "", "", "!", "/", "!/", "**/", "***/"]).to_owned();
    for _ in 0..rng.usize(1..5) {
        if rng.u8(..8) == 0 {
            let members =
                ["a", "c", "B", "-", "-", "\\", "]", "[", "!", "^", ":", "/", "[:upper:]"];
            rule += "[";
            (0..rng.usize(1..5)).for_each(|_| rule += pick(rng, &members));
            rule += pick(rng, &["]", "]", "]", "[:no:]]", "[:punct:]]", ""]);
        } else {
            rule += pick(rng, pieces);
        }
    }
    rule + pick(rng, &["", "", "", "", "", "/", "/**", " ", "\\ ", "\\  ", "\r", " \r", "\\"])
}

#[test]
fn random_rules_agree_with_git() {
    if !is_on_path("git") {
        return;
    }
    let directories = ["", "a/", "a/a/", "a/Bb/", "a/a/Bb/", "Bb/", "Bb/a/", "ab/", "ab/a/a/"];
    let names =
        ["b", "c", "aa", "aB", "b.c", "a.b.c", "-", "]", "[a", "a ", "\\", "#", "!", "é", "*"];
    let files: Vec<_> =
        directories.iter().flat_map(|dir| names.map(|name| format!("{dir}{name}"))).collect();
    let files: Vec<_> = files.iter().map(String::as_str).collect();
    let common = ["a", "a", "b", "B", "c", ".c", "*", "*", "**", "?", "/", "/"];
    let rare = ["\\", "-", "]", "[", " ", "#", "!", "é", "\\/", "\\B", "/**/", "{a,b}", "\0"];
    let pieces = [&common[..], &common, &rare].concat();
    let sandbox = Sandbox::new();
    git(&sandbox, "init -q r");
    // Versions of git differ on a `**` that follows the plain start of a rule.
    sandbox.write("r/.gitignore", "a**/c");
    let stars_may_follow_text = kept(&sandbox, "r", &[], &["a/a/c"])[0].is_empty();
    let is_comparable = |rule: &String| {
        let start = rule.split_once("**").map_or("", |(start, _)| start);
        stars_may_follow_text || start.is_empty() || start.ends_with('/')
    };
    let mut partly_hidden = 0;
    let count = env::var("ZGREP_RULE_SETS").map_or(200, |count| count.parse().unwrap());
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let lists = [".config/git/ignore", "r/.git/info/exclude", "r/.gitignore", "r/a/.gitignore"];
        let texts = lists.map(|list| {
            let rules = (0..pick(rng, &[0, 1, 2, 5, 40])).map(|_| random_rule(rng, &pieces));
            let rules = rules.filter(is_comparable).collect::<Vec<_>>().join("\n");
            let text = pick(rng, &["", "", "\u{feff}"]).to_owned() + &rules;
            sandbox.write(list, &text);
            text
        });
        let ignore_case = rng.u8(..4) == 0;
        sandbox.write(".gitconfig", format!("[core]\nignoreCase = {ignore_case}"));
        let [theirs, ours] = kept(&sandbox, "r", &[], &files);
        assert_eq!(ours, theirs, "seed {seed}, ignoring case {ignore_case}: {texts:?}");
        partly_hidden += u64::from(!ours.is_empty() && ours.len() < files.len());
    }
    assert!(partly_hidden > count / 2, "{partly_hidden}");
}

#[test]
fn the_configuration_is_read_as_git_reads_it() {
    if !is_on_path("git") {
        return;
    }
    const SET: &str = "[core]\n\texcludesFile = ~/list\n";
    const WRONG: &str = "[core]\n\texcludesFile = ~/none\n";
    let when = |condition| format!("[includeIf \"{condition}\"]\npath = ~/more");
    let remote = when("hasconfig:remote.*.url:ssh://*/**") + "\n[remote \"o\"]\nurl=ssh://h/a/b";
    let numbered = [
        ("GIT_CONFIG_COUNT", "1"),
        ("GIT_CONFIG_KEY_0", "Core.excludesFile"),
        ("GIT_CONFIG_VALUE_0", "~/list"),
    ];
    // Files to write, the environment, and whether `*.tmp` is then ignored.
    let cases: &[(Variables, Variables, bool)] = &[
        (&[], &[], false),
        (&[(".config/git/ignore", "*.tmp")], &[], true),
        (&[("r/x/git/ignore", "*.tmp")], &[("XDG_CONFIG_HOME", "x")], true),
        (&[(".config/git/ignore", "*.tmp"), (".gitconfig", "[core]excludesfile=")], &[], false),
        (&[(".gitconfig", "\u{feff}[CORE] ExcludesFile = ~/my  list ; no\r\n")], &[], true),
        (&[(".gitconfig", "[core]\nexcludesFile = \"~/a#\\\"\"\\\n b # no")], &[], true),
        (&[(".gitconfig", "[core \"x\"]\nexcludesFile = ~/list")], &[], false),
        (&[(".gitconfig", "[core]\nbare=no\n;excludesFile = ~/list")], &[], false),
        (&[(".gitconfig", "[core]\nexcludesFile = ../list")], &[], true),
        (&[("system", SET)], &[], true),
        (&[("system", SET)], &[("GIT_CONFIG_NOSYSTEM", "1")], false),
        (&[("system", WRONG), (".config/git/config", SET)], &[], true),
        (&[(".config/git/config", SET), (".gitconfig", WRONG)], &[], false),
        (&[(".gitconfig", WRONG), ("r/.git/config", SET)], &[], true),
        (&[(".gitconfig", WRONG)], &[("GIT_CONFIG_GLOBAL", "../more")], true),
        (&[("r/.git/config", WRONG)], &numbered, true),
        (&[], &[("GIT_CONFIG_PARAMETERS", "'a.b'='c'\\''d' 'core.excludesfile'='~/list'")], true),
        (&[], &[("GIT_CONFIG_PARAMETERS", "'a.b' 'core.excludesfile=~/list'")], true),
        (&[("r/.git/config", "[include]\npath = ../../more")], &[], true),
        (&[(".gitconfig", &format!("[include]\npath = more\n{WRONG}"))], &[], false),
        (&[(".gitconfig", &when("gitdir:~/r/"))], &[], true),
        (&[(".gitconfig", &when("gitdir:./r/.git"))], &[], true),
        (&[(".gitconfig", &when("gitdir:[q-s]/"))], &[], true),
        (&[(".gitconfig", &when("gitdir:~/r"))], &[], false),
        (&[(".gitconfig", &when("gitdir:R/"))], &[], false),
        (&[(".gitconfig", &when("gitdir/i:R/"))], &[], true),
        (&[(".gitconfig", &when("onbranch:topic/"))], &[], true),
        (&[(".gitconfig", &when("onbranch:*"))], &[], false),
        (&[(".gitconfig", &remote)], &[], true),
        (&[(".gitconfig", &when("hasconfig:remote.*.url:**"))], &[], false),
        (&[("r/.gitignore", "*.TMP"), ("r/.git/config", "[core]\nignorecase")], &[], true),
        (&[("r/.git/config.worktree", SET)], &[], false),
    ];
    for &(files, variables, is_ignored) in cases {
        let sandbox = Sandbox::new();
        git(&sandbox, "init -q -b topic/one r");
        ["list", "my  list", "a#\" b"].iter().for_each(|list| sandbox.write(list, "*.tmp"));
        files.iter().chain(&[("more", SET)]).for_each(|(path, text)| sandbox.write(path, text));
        let expected = &["a", "b.tmp"][..2 - usize::from(is_ignored)];
        for place in ["r", "r/below"] {
            let found = kept(&sandbox, place, variables, &["a", "b.tmp"]);
            assert_eq!(found, [expected; 2], "{place}: {files:?} {variables:?}");
        }
    }
}

#[test]
fn each_work_tree_has_its_own_rules() {
    if !is_on_path("git") {
        return;
    }
    let sandbox = Sandbox::new();
    for words in [
        "init -q r",
        "-C r commit -q --allow-empty -m first",
        "-C r worktree add -q linked",
        "-C r config extensions.worktreeConfig true",
        "-C r/linked config --worktree core.excludesFile ~/list",
        "init -q r/nested",
        "init -q --separate-git-dir r/.git/module r/module",
    ] {
        git(&sandbox, words);
    }
    sandbox.write("r/.gitignore", "a");
    sandbox.write("r/.git/info/exclude", "b");
    sandbox.write("list", "c");
    sandbox.write("r/.git/module/info/exclude", "d");
    symlink("../../list", sandbox.path("r/nested/.gitignore")).unwrap();
    let mut all = String::new();
    for place in ["r", "r/linked", "r/module", "r/nested"] {
        let [theirs, ours] = kept(&sandbox, place, &[], &["a", "b", "c", "d"]);
        assert_eq!(ours, theirs, "{place}");
        all.extend(theirs.iter().map(|file| format!("{place}/{file}\n")));
    }
    let ran = run_in(&sandbox, "", &[], &[ZGREP, "--gitignore", "-rl", "hit", "r"], "");
    assert_eq!(ran.text(), all);
    assert_eq!(ran.stderr, "zgrep: r/nested/.gitignore: warning: not used: it is a link\n");
}

#[test]
fn a_broken_configuration_is_named_and_the_search_goes_on() {
    let cases = [
        ("[core]\nx = \"open\n", "not used from line 2 on, which is malformed"),
        ("[include]\npath=.gitconfig\npath=.gitconfig", "not used: includes are nested too deeply"),
    ];
    for (text, cause) in cases {
        let sandbox = Sandbox::new();
        sandbox.write(".gitconfig", text);
        sandbox.write("r/a", "hit");
        let ran = run_in(&sandbox, "r", &[], &[ZGREP, "--gitignore", "-r", "hit"], "");
        assert_eq!((ran.text(), ran.status), ("a:hit\n", Some(0)));
        assert!(ran.stderr.ends_with(&format!("/.gitconfig: warning: {cause}\n")), "{ran:?}");
    }
}

#[test]
fn rules_that_hide_every_file_are_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("r/.gitignore", "/*\n!/debian/");
    sandbox.write("r/src/a", "hit");
    fs::create_dir(sandbox.path("r/debian")).unwrap();
    let search = || sandbox.zgrep(&["--gitignore", "-r", "--include=a", "hit", "r"], "");
    let stderr = "zgrep: r: warning: ignore rules hide every file; search without --gitignore\n";
    assert_eq!(search(), Ran { stderr: stderr.into(), ..Ran::printing("") });
    sandbox.write("r/debian/rules", "");
    assert_eq!(search(), Ran::printing(""));
}

#[test]
fn the_branch_is_found_in_a_reftable() {
    if !is_on_path("git") {
        return;
    }
    for hash in ["sha1", "sha256"] {
        let sandbox = Sandbox::new();
        let format = format!("--object-format={hash}");
        let init = ["git", "init", "--ref-format=reftable", &format, "-b", "topic/one", "r"];
        // Git has had reftables since 2.45.
        if run_in(&sandbox, "", &[], &init, "").status != Some(0) {
            return;
        }
        sandbox.write(".gitconfig", "[includeIf \"onbranch:topic/\"]\npath = more");
        sandbox.write("more", "[core]\nexcludesFile = ~/list");
        sandbox.write("list", "*.tmp");
        for (words, count) in [
            ("commit -q --allow-empty -m first", 1),
            ("update-ref CHERRY_HEAD HEAD", 1),
            ("checkout -q -b other", 2),
            ("checkout -q topic/one", 1),
            ("pack-refs", 1),
            ("checkout -q --detach", 2),
        ] {
            git(&sandbox, &format!("-C r {words}"));
            let expected = &["a", "b.tmp"][..count];
            assert_eq!(kept(&sandbox, "r", &[], &["a", "b.tmp"]), [expected; 2], "{words}");
        }
    }
}

#[test]
fn an_optional_file_of_rules_counts_only_if_it_exists() {
    let sandbox = Sandbox::new();
    sandbox.write(".gitconfig", "[core]\nexcludesFile=~/first\nexcludesFile=:(optional)~/second");
    [("first", "a"), ("r/a", "hit"), ("r/b", "hit")]
        .iter()
        .for_each(|it| sandbox.write(it.0, it.1));
    let search = || run_in(&sandbox, "r", &[], &[ZGREP, "--gitignore", "-rl", "hit"], "");
    assert_eq!(search(), Ran::printing("b\n"));
    sandbox.write("second", "b");
    assert_eq!(search(), Ran::printing("a\n"));
}

#[test]
fn global_rules_start_at_the_working_directory_if_they_need_no_repository() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/git/ignore", "/top\nd/x\n*.o");
    ["top", "d/x", "d/top", "d/d/x", "z.o"]
        .iter()
        .for_each(|it| sandbox.write(format!("w/{it}"), ""));
    let ran = run_in(&sandbox, "w", &[], &[ZG, "--files", "--no-require-git"], "");
    assert_eq!(ran, Ran::printing("d/d/x\nd/top\n"));
}

#[test]
fn a_shard_heeds_only_the_rules_among_the_shared_files() {
    let sandbox = Sandbox::new();
    sandbox.write(".gitconfig", "[core]\nignoreCase");
    sandbox.write(".config/git/ignore", "a");
    sandbox.write("r/.git/info/exclude", "b\nC");
    sandbox.write("r/.git/config", "[include]\npath = ~/.gitconfig");
    ["r/a", "r/b", "r/c", "r/d"].iter().for_each(|path| sandbox.write(path, "hit"));
    let search = |flag| run_in(&sandbox, "r", &[], &[ZG, flag, "hit", "."], "");
    assert_eq!(search("-I"), Ran::printing("hit\n"));
    assert_eq!(search("--shard=1/1"), Ran::printing("./a:hit\n./c:hit\n./d:hit\n"));
}
