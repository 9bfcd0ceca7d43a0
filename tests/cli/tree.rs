//! Recursion through trees that are deep, wide, or both.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;

use rustix::fs::{Mode, OFlags, mkdirat, openat};

use crate::support::{Ran, Sandbox, ZGREP, run};

fn search_with_descriptors(sandbox: &Sandbox, descriptors: u64, args: &[&str]) -> Ran {
    let limit = libc::rlimit { rlim_cur: descriptors, rlim_max: descriptors };
    let mut command = sandbox.command(ZGREP);
    // SAFETY: `setrlimit` may be called between fork and exec, and `limit` is valid to read.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_NOFILE, &limit);
            Ok(())
        })
    };
    run(command.args(args), b"")
}

#[test]
fn paths_may_be_longer_than_the_system_allows() {
    for (name, depth) in [("m".repeat(200), 45), ("m".to_owned(), 300)] {
        let sandbox = Sandbox::new();
        let mut directory = File::open(sandbox.path("")).unwrap();
        for _ in 0..depth {
            mkdirat(&directory, &name, Mode::RWXU).unwrap();
            directory = openat(&directory, &name, OFlags::CLOEXEC, Mode::empty()).unwrap().into();
            for (file, text) in [("a", "hit"), ("z", "hit"), ("x", "hit"), (".gitignore", "/x")] {
                let flags = OFlags::CREATE | OFlags::WRONLY | OFlags::CLOEXEC;
                let mut file = File::from(openat(&directory, file, flags, Mode::RWXU).unwrap());
                file.write_all(text.as_bytes()).unwrap();
            }
        }
        let line = |level, file| format!("{}{file}\n", format!("{name}/").repeat(level));
        let down = (1..=depth).map(|level| line(level, "a"));
        let expected: String =
            down.chain((1..=depth).rev().map(|level| line(level, "z"))).collect();
        for (descriptors, flags) in [(10, "-rlj1"), (32, "-rlj64"), (32, "-Rlj4"), (256, "-rlj4")] {
            let ran =
                search_with_descriptors(&sandbox, descriptors, &[flags, "--gitignore", "hit"]);
            assert_eq!(ran, Ran::printing(&*expected), "{depth} {descriptors} {flags}");
        }
    }
}

#[test]
fn files_that_wait_in_many_directories_stay_within_the_limit_on_descriptors() {
    let sandbox = Sandbox::new();
    let directories: Vec<_> = (0..1200).map(|nth| format!("t/{nth:04}")).collect();
    directories.iter().for_each(|directory| sandbox.write(format!("{directory}/f"), "hit"));
    let expected: String = directories.iter().map(|directory| format!("{directory}/f\n")).collect();
    for operands in [vec!["t"], directories.iter().map(String::as_str).collect()] {
        let args = [&["-rlj64", "hit"], &operands[..]].concat();
        assert_eq!(search_with_descriptors(&sandbox, 32, &args), Ran::printing(&*expected));
    }
}

#[test]
fn a_path_may_hold_more_links_than_one_lookup_follows() {
    let sandbox = Sandbox::new();
    for nth in 0..90 {
        sandbox.write(format!("{nth}/z"), "hit");
        if nth > 0 {
            symlink(format!("../{}", nth - 1), sandbox.path(format!("{nth}/next"))).unwrap();
        }
    }
    let ran = search_with_descriptors(&sandbox, 16, &["-Rh", "hit", "89"]);
    assert_eq!(ran, Ran::printing("hit\n".repeat(90)));
}
