//! The cache's directory: its faults, its limits, and who may use it.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, chown};

use fastrand::Rng;

use super::*;
use crate::support::random_string;

/// A gzip file whose index takes about 5 kB.
fn with_large_index(word: &str) -> Vec<u8> {
    let ids = random_string(&mut Rng::with_seed(1), "0123456789abcdef\n", 100_000..100_001);
    gzip(format!("{word}\n{ids}"))
}

#[test]
fn a_damaged_cut_or_newer_index_is_replaced() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f.gz", gzip_in_blocks(log_with("needle").as_bytes()));
    build(&sandbox, &["f.gz"]);
    let path = cached(&sandbox).remove(0);
    let sound = fs::read(&path).unwrap();
    let zeroed = |range| [&sound[..12], &vec![0; range], &sound[12 + range..]].concat();
    let newer = [&sound[..8], &[3], &sound[9..]].concat();
    // The seek points come first, and a search can do without them.
    for damaged in [zeroed(4000), zeroed(sound.len() - 100), sound[..999].to_vec(), vec![], newer] {
        fs::write(&path, damaged).unwrap();
        let ran = indexed(&sandbox, "2K", &["--index", "-n", "needle", "f.gz"]);
        assert_eq!(ran, Ran::printing("2501:request needle was served\n"));
        assert_eq!(skipped(&sandbox, &["absent", "f.gz"]), 100.0);
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_one_warning() {
    let sandbox = Sandbox::on_disk();
    ["a.gz", "b.gz"].iter().for_each(|name| sandbox.write(name, with_large_index(name)));
    sandbox.write("plain", "");
    let search = "zgrep --index -c b.gz a.gz b.gz";
    // No directory, a cache that is too small, and no room for a file.
    for setting in ["XDG_CACHE_HOME=$PWD/plain", "ZGREP_CACHE_SIZE=1K", "ulimit -f 1;"] {
        let ran = run(sandbox.command("sh").args(["-c", &format!("{setting} {search}")]), b"");
        assert_eq!((ran.text(), ran.status), ("a.gz:0\nb.gz:1\n", Some(0)));
        assert!(ran.stderr.lines().count() == 1 && ran.stderr.contains("cache"), "{ran:?}");
        assert_eq!(cached(&sandbox), [] as [PathBuf; 0]);
    }
}

#[test]
fn builders_may_run_at_once_or_be_killed() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f.gz", gzip_in_blocks(log_with("needle").repeat(8).as_bytes()));
    let start = || {
        sandbox
            .command(ZGREP)
            .env("ZGREP_INDEX_BLOCK_SIZE", "2K")
            .args(["--index", "-c", "needle", "f.gz"])
            .spawn()
            .unwrap()
    };
    for pause in 0..12 {
        let mut child = start();
        thread::sleep(Duration::from_millis(pause * 3));
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    for child in [(); 6].map(|()| start()) {
        let output = child.wait_with_output().unwrap();
        assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"8\n"[..], &b""[..]));
    }
    assert!(skipped(&sandbox, &["needle", "f.gz"]) > 90.0);
}

#[test]
fn the_cache_is_private_and_untouched_without_the_flag() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f.gz", gzip(log_with("needle")));
    sandbox.zgrep(&["needle", "f.gz"], "");
    assert!(!sandbox.path(".cache").exists());
    sandbox.write(".cache/zgrep/notes", "");
    fs::set_permissions(sandbox.path(".cache/zgrep"), Permissions::from_mode(0o755)).unwrap();
    build(&sandbox, &["f.gz"]);
    let ours = cached(&sandbox).into_iter().filter(|path| !path.ends_with("notes"));
    for path in ours.chain([sandbox.path(".cache/zgrep")]) {
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o077, 0);
    }
    assert!(sandbox.zgrep(&["--index=status"], "").text().contains("/f.gz\n"));
    assert_eq!(sandbox.zgrep(&["--index=clear", "f.gz"], "").status, Some(2));
    assert_eq!(sandbox.zgrep(&["--index=clear"], "").status, Some(0));
    assert_eq!(cached(&sandbox), [sandbox.path(".cache/zgrep/notes")]);
}

#[test]
fn the_least_recently_used_index_is_evicted() {
    let sandbox = Sandbox::on_disk();
    for name in ["a.gz", "b.gz", "c.gz"] {
        sandbox.write(name, with_large_index(name));
        let mut command = sandbox.command(ZGREP);
        run(command.env("ZGREP_CACHE_SIZE", "13K").args(["--index=build", name]), b"");
        settle();
        assert_eq!(skipped(&sandbox, &["absent", "a.gz"]), 100.0);
    }
    let status = sandbox.zgrep(&["--index=status"], "");
    assert_eq!(
        ["a.gz", "b.gz", "c.gz"].map(|name| status.text().contains(name)),
        [true, false, true]
    );
}

#[test]
fn the_cache_is_no_part_of_a_tree() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("project/f.gz", gzip(log_with("needle")));
    sandbox.write("project/small", "text\n");
    build(&sandbox, &["-r", "project"]);
    let lookalike = format!(".cache/zgrep/{}.index", "0".repeat(32));
    sandbox.write(&lookalike, "a file of the user's\n");
    for flags in [&["--index", "-r"][..], &["-r"]] {
        let ran = sandbox.zgrep(&[flags, &["-L", "absent"]].concat(), "");
        assert_eq!(ran.text(), format!("{lookalike}\nproject/f.gz\nproject/small\n"));
    }
}

#[test]
fn root_leaves_nothing_in_the_home_of_another_user() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f.gz", gzip(log_with("needle")));
    // Only root can give a directory away.
    if chown(sandbox.path(""), Some(54321), None).is_ok() {
        let ran = sandbox.zgrep(&["--index", "-c", "needle", "f.gz"], "");
        assert!(ran.text() == "1\n" && ran.stderr.contains("another user"), "{ran:?}");
        assert!(!sandbox.path(".cache").exists());
    }
}

#[test]
fn a_build_names_the_files_that_it_leaves_out() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("twice.gz", gzip(gzip("text\n")));
    sandbox.write("wide", b"\xff\xfea\0\n\0");
    sandbox.write("empty", "");
    sandbox.write("empty.gz", gzip(""));
    let files = ["twice.gz", "wide", "empty", "empty.gz", "/dev/null"];
    let ran = sandbox.zgrep(&[&["--index=build"][..], &files].concat(), "");
    let named: Vec<_> =
        ran.stderr.lines().map(|it| it.split_once(": not indexed").unwrap().0).collect();
    assert_eq!(named, ["zgrep: /dev/null", "zgrep: twice.gz", "zgrep: wide"]);
}
