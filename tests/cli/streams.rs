//! Pipes, long lines, threads, and files that change or fail.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::os::unix::process::ExitStatusExt;

use fastrand::Rng;

use crate::support::{Ran, Sandbox, ZGREP, gzip, random_string, run};

#[test]
fn a_line_is_printed_while_the_pipe_is_still_open() {
    for packed in [false, true] {
        let sandbox = Sandbox::new();
        let mut child = sandbox.command(ZGREP).args(["-b", "needle"]).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        for piece in ["x\nnee", "dle\n"] {
            stdin.write_all(&if packed { gzip(piece) } else { piece.into() }).unwrap();
        }
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "2:needle\n");
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn searches_that_need_one_line_leave_an_endless_pipe() {
    for flag in ["-q", "-l", "-m1"] {
        let sandbox = Sandbox::new();
        let mut child = sandbox.command(ZGREP).args([flag, "needle"]).spawn().unwrap();
        let (mut stdin, hay) = (child.stdin.take().unwrap(), "hay\n".repeat(1 << 20));
        stdin.write_all(format!("{hay}needle\n").as_bytes()).unwrap();
        while stdin.write_all(hay.as_bytes()).is_ok() {}
        assert!(child.wait().unwrap().success(), "{flag}");
    }
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "y\n".repeat(4 << 20));
    let mut child = sandbox.command(ZGREP).args(["y", "text"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), &output.stderr[..]), (Some(libc::SIGPIPE), &b""[..]));
}

#[test]
fn fixed_strings_never_hold_a_line() {
    let (sandbox, hay) = (Sandbox::new(), "a".repeat(20 << 20));
    let line = format!("{hay}123needle456{hay}\n");
    let cases = [
        ("-ob", "20971523:needle\n"),
        ("-c", "1\n"),
        ("-l", "(standard input)\n"),
        ("--count-matches", "1\n"),
        ("--excerpt=3", "…123needle456…\n"),
    ];
    for (flag, expected) in cases {
        let ran = sandbox.zgrep(&["--max-line-size=1K", flag, "needle"], &line);
        assert_eq!(ran, Ran::printing(expected), "{flag}");
    }
}

#[test]
fn only_a_line_that_is_read_has_a_limit() {
    let (sandbox, text) = (Sandbox::new(), format!("ab\n{}b\n", "a".repeat(2 << 20)));
    sandbox.write("text", &text);
    let piped = sandbox.zgrep(&["--max-line-size=1M", "a.*b"], &text);
    assert_eq!((piped.text(), piped.status), ("ab\n", Some(2)));
    assert!(piped.stderr.contains("--max-line-size"), "{piped:?}");
    assert_eq!(sandbox.zgrep(&["--max-line-size=1M", "a.*b", "text"], ""), Ran::printing(text));
}

/// A quadratic search would take some 10^11 steps here, and never finish.
#[test]
fn worst_cases_stay_linear() {
    let (sandbox, len, half) = (Sandbox::new(), 8 << 20, "a".repeat(50_000));
    sandbox.write("text", "a".repeat(len));
    for engine in ["auto", "kmp", "z", "boyer-moore", "aho-corasick"] {
        let absent =
            sandbox.zgrep(&["--engine", engine, "-q", &format!("{half}b{half}"), "text"], "");
        assert_eq!(absent, Ran::printing(""), "{engine}");
        let args = ["--engine", engine, "--overlapping", "--count-matches", &half, "text"];
        assert_eq!(sandbox.zgrep(&args, "").text(), format!("{}\n", len - half.len() + 1));
    }
}

#[test]
fn threads_and_vectors_change_no_byte() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    let block = random_string(rng, "aaabbbcccdddeee  \n", 700_001..700_002);
    sandbox.write("tree/big", block.repeat(10));
    for nth in 0..300 {
        let text = &block[nth..][..rng.usize(..20_000)];
        sandbox.write(
            format!("tree/{}/{nth}", nth % 7),
            if nth % 5 == 0 { gzip(text) } else { text.into() },
        );
    }
    let searches = [
        "-n abc",
        "-nC2 abcde",
        "-ob -e ab -e abca",
        "-vc a",
        "-v -e ab -e ba",
        "-iob -e Ab -e abC",
        "-m999 -wn ab",
        "-En ab+c{3}",
        "-l abcdea",
    ];
    for search in searches {
        let search = |flags: &str, vector| {
            let mut command = sandbox.command(ZGREP);
            command.env("ZGREP_VECTOR", vector).args(flags.split(' ')).args(search.split(' '));
            run(command.args(["-r", "tree"]), b"")
        };
        let expected = search("-j1 --engine=naive --no-simd --no-mmap", "");
        assert_eq!(expected.status, Some(0));
        for (flags, vector) in
            [("-j1", "portable"), ("-j2 --chunk-size=4K", ""), ("-j7", ""), ("-j3 --no-mmap", "")]
        {
            assert_eq!(search(flags, vector), expected, "{flags} {vector}");
        }
    }
}

#[test]
fn a_nul_is_noticed_wherever_the_filter_passes_it() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(2));
    let text = random_string(rng, "abcdefabcdefabcdefabcdef\n", 600_000..600_001) + "\nabcde\n";
    for nth in 0..60 {
        let near_seam = (rng.usize(1..9) << 16) + rng.usize(..200) - 100;
        let at = if nth % 2 == 0 { near_seam } else { rng.usize(..600_000) };
        sandbox.write(format!("tree/{nth}"), [&text[..at], "\0", &text[at..]].concat());
    }
    for search in ["abcde", "-ob abcde", "--engine=naive abcde", "-E abcd+e", "-E [ab]b[cd]de"] {
        let search = |flags: &str| {
            let words = flags.split(' ').chain(search.split(' ')).chain(["-r", "tree"]);
            sandbox.zgrep(&words.collect::<Vec<_>>(), "")
        };
        let expected = search("--no-simd");
        let notes = [expected.text(), &expected.stderr].concat().to_lowercase();
        assert_eq!(notes.matches("binary file").count(), 60);
        for flags in ["--mmap", "--no-mmap"] {
            assert_eq!(search(flags), expected, "{flags}");
        }
    }
}

#[test]
fn a_file_that_shrinks_is_reported_and_yields_no_false_byte() {
    for kept in [0, 1, (4 << 20) + 100] {
        let sandbox = Sandbox::new();
        sandbox.write("log", "a line of the log\n".repeat(2 << 20));
        let mut child = sandbox.command(ZGREP).args(["-a", "", "log"]).spawn().unwrap();
        // The search cannot get far, since it waits for this pipe to be read.
        let mut first = [0; 18];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        File::options().write(true).open(sandbox.path("log")).unwrap().set_len(kept).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("log: the file shrank"));
        assert!(output.stdout.chunks(18).all(|line| line == first));
    }
}

#[test]
fn stdin_is_read_from_where_it_stands_and_left_after_the_last_match() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "a1\nb\na2\nb\na3\n");
    let mut file = File::open(sandbox.path("text")).unwrap();
    file.seek(SeekFrom::Start(3)).unwrap();
    let ran = run(sandbox.command(ZGREP).args(["-m1", "a"]).stdin(file.try_clone().unwrap()), b"");
    assert_eq!((ran, file.stream_position().unwrap()), (Ran::printing("a2\n"), 8));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_proc_files_are_read() {
    let sandbox = Sandbox::new();
    let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let ran = run(sandbox.command(ZGREP).arg("x").stdout(full), b"x\n");
    assert_eq!(
        (&ran.stderr[..], ran.status),
        ("zgrep: write error: No space left on device\n", Some(2))
    );
    assert_eq!(sandbox.zgrep(&["-c", "^Name:", "/proc/self/status"], ""), Ran::printing("1\n"));
}
