//! What holds at the limits: unjudged lines, little memory, long lines, holes, files that shrink.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};

use crate::support::{Ran, Sandbox, ZGREP, gzip, run};

/// Runs `zgrep` with at most `megabytes` of address space.
fn within(sandbox: &Sandbox, megabytes: usize, args: &[&str], stdin: &[u8]) -> Ran {
    let script = format!("ulimit -v {}; exec \"$0\" \"$@\"", megabytes << 10);
    run(sandbox.command("/bin/sh").args(["-c", &script, ZGREP]).args(args), stdin)
}

#[test]
fn a_line_that_was_given_up_on_is_neither_selected_nor_unselected() {
    let (sandbox, pattern) = (Sandbox::new(), r"^(a+)+\1$");
    let text = format!("aa\nb\n{}!\naaa\nc\n", "a".repeat(60));
    for (flags, expected) in [
        (&["-Pv"][..], "b\n"),
        (&["-Pvc"], "1\n"),
        (&["-Pc"], "1\n"),
        (&["-Po"], "aa\n"),
        (&["-Pv", "-m2"], "b\n"),
        (&["-P", "-A9"], "aa\nb\n"),
        (&["-P", "--count-matches"], "1\n"),
        (&["-P", "-e.", "--not"], "b\n"),
        (&["-P", "-e.", "--and"], "aa\n"),
    ] {
        let ran = sandbox.zgrep(&[flags, &[pattern]].concat(), &text);
        assert_eq!((ran.text(), ran.status), (expected, Some(2)), "{flags:?}");
        assert!(ran.stderr.contains("limit"), "{flags:?}");
    }
    for flags in ["-Pqv", "-Plv", "-Pvm1"] {
        let ran = sandbox.zgrep(&[flags, pattern], &text[5..]);
        assert_eq!((ran.text(), ran.status), ("", Some(2)), "{flags}");
    }
}

#[test]
fn running_out_of_memory_loses_no_other_match() {
    let sandbox = Sandbox::new();
    let long_line = gzip(vec![b'b'; 1 << 20]).repeat(200);
    sandbox.write("f.gz", [gzip("a1\n"), long_line].concat());
    sandbox.write("g", "a2\n");
    for flags in ["-hE", "-hvE"] {
        let pattern = if flags == "-hE" { "a[0-9]|b+c" } else { "b+c" };
        let ran = within(&sandbox, 150, &["-j1", flags, pattern, "f.gz", "g"], b"");
        assert_eq!((ran.text(), ran.status), ("a1\na2\n", Some(2)));
        assert!(ran.stderr.contains("f.gz: not enough memory"), "{ran:?}");
    }
}

#[test]
fn the_matches_of_a_line_are_not_all_held() {
    // At sixteen bytes each, they would take 128 MiB.
    const LEN: usize = 8 << 20;
    let sandbox = Sandbox::new();
    sandbox.write("f", "a".repeat(LEN) + "\n");
    for (args, len) in [
        (&["--column", "-E", "a|a.*b"][..], "1:1:".len() + LEN + 1),
        (&["--offsets", "a"], "@0:".len() + LEN + 1),
        (&["-o", "[^b]"], 2 * LEN),
        (&["-o", "a", "--not", "b"], 2 * LEN),
        (&["-o", "--overlapping", "-ea", "-eaa"], 5 * LEN - 3),
        (&["--count-matches", "."], LEN.to_string().len() + 1),
    ] {
        let ran = within(&sandbox, 120, &[args, &["-j1", "f"]].concat(), b"");
        assert_eq!((ran.stdout.len(), ran.status, &*ran.stderr), (len, Some(0), ""), "{args:?}");
    }
}

#[test]
fn more_matches_than_a_batch_holds_are_all_printed() {
    let (sandbox, text) = (Sandbox::new(), "ab".repeat(100_000) + "\n" + &"a\n".repeat(70_000));
    sandbox.write("f", &text);
    let coloured = text.replace('a', "\x1b[01;31m\x1b[Ka\x1b[m\x1b[K");
    for method in ["--chunk-size=96K", "--chunk-size=1G", "--no-mmap"] {
        for pattern in ["a", "[a0-9x-z]"] {
            let ran = sandbox.zgrep(&[method, "--color=always", pattern, "f"], "");
            assert!(ran == Ran::printing(&*coloured), "{method} {pattern}");
            let ran = sandbox.zgrep(&[method, "--json", pattern, "f"], "");
            assert_eq!(ran.text().matches(r#""start""#).count(), 170_000);
            assert!(ran.text().contains(r#""matches":170000"#));
        }
    }
}

#[test]
fn a_range_sees_nothing_past_its_end() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "hit\nother\n\0\n");
    for method in ["--mmap", "--no-mmap"] {
        assert_eq!(
            sandbox.zgrep(&[method, "--byte-range=0:4", "hit", "f"], ""),
            Ran::printing("hit\n")
        );
    }
}

#[test]
fn holes_are_skipped_and_count_as_the_nuls_that_they_are() {
    const HOLE: u64 = 200 << 30;
    let sandbox = Sandbox::new();
    let mut file = File::create(sandbox.path("f")).unwrap();
    for text in ["hit\n", "a hit\n"] {
        file.write_all(text.as_bytes()).unwrap();
        file.seek(SeekFrom::Current(HOLE as i64)).unwrap();
    }
    file.write_all(b"hit").unwrap();
    for method in ["--mmap", "--no-mmap"] {
        for (args, expected) in [
            (&["-c", "hit"][..], "3\n".to_owned()),
            (&["-c", "h.t$"], "3\n".to_owned()),
            (&["-vc", "hit"], format!("{}\n", 2 * HOLE)),
            (&["-c", ""], format!("{}\n", 2 * HOLE + 3)),
            (&["-aob", "a hit"], format!("{}:a hit\n", HOLE + 4)),
            (&["-znb", "a"], format!("{}:{}:a hit\n\0", HOLE + 1, HOLE + 4)),
            (&["--hex", "00 61"], format!("{}:0061\n", HOLE + 3)),
        ] {
            let ran = sandbox.zgrep(&[args, &[method, "f"]].concat(), "");
            assert_eq!(ran, Ran::printing(expected), "{args:?} {method}");
        }
    }
}

#[test]
fn the_nuls_that_start_a_line_do_not_count_against_its_limit() {
    let text = "one\n".to_owned() + &"\0".repeat(6 << 20) + "first hit\nsecond hit\n";
    let ran = Sandbox::new().zgrep(&["-a", "--max-line-size=1M", "hi[st]"], &text);
    assert!(ran == Ran::printing(&text[4..]), "{}", ran.stderr);
}

#[test]
fn the_zeros_of_a_file_that_shrank_are_not_counted() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "x\n".repeat(1 << 20) + &"hit\n".repeat(4 << 20));
    let mut child =
        sandbox.command(ZGREP).args(["-v", "--stats", "-j1", "hit", "f"]).spawn().unwrap();
    // The search now waits for its output to be read.
    let mut stdout = child.stdout.take().unwrap();
    let mut printed = vec![0];
    stdout.read_exact(&mut printed).unwrap();
    File::options().write(true).open(sandbox.path("f")).unwrap().set_len((8 << 20) + 100).unwrap();
    stdout.read_to_end(&mut printed).unwrap();
    let ended = child.wait_with_output().unwrap();
    let stderr = String::from_utf8_lossy(&ended.stderr);
    assert!(stderr.contains("shrank") && stderr.contains("in 1048576 lines"), "{stderr}");
    assert_eq!((printed.len(), ended.status.code()), (2 << 20, Some(2)));
}

#[test]
fn json_keeps_nuls_inside_lines_and_shows_empty_matches() {
    let sandbox = Sandbox::new();
    let ran = sandbox.zgrep(&["--json", "hit"], "a\0b\0c\nhit\n");
    assert!(
        ran.text().contains(r#""line_number":2"#) && ran.text().contains(r#""binary_offset":1"#)
    );
    for (args, starts) in [(["-P", "(?=b)"], "1"), (["-F", ""], "012"), (["-E", "a*"], "02")] {
        let ran = sandbox.zgrep(&[&["--json"][..], &args].concat(), "ab\n");
        let found: String =
            ran.text().split(r#""start":"#).skip(1).map(|rest| &rest[..1]).collect();
        assert_eq!(found, starts, "{args:?}");
    }
}

#[test]
fn counting_per_pattern_also_counts_the_lines() {
    let ran =
        Sandbox::new().zgrep(&["--count-per-pattern", "--stats", "-ea", "-eb.*"], "aa\nc\nab\nb\n");
    assert_eq!(ran.text(), "3\ta\n2\tb.*\n");
    assert!(ran.stderr.contains("5 matches in 3 lines"), "{ran:?}");
}

#[test]
fn fuzzy_loosens_what_must_match_and_not_what_must_not() {
    let args = ["--fuzzy=1", "receive", "--and", "mail", "--not", "spam"];
    let ran = Sandbox::new().zgrep(&args, "receve mall span\nreceive mail spam\n");
    assert_eq!(ran, Ran::printing("receve mall span\n"));
}

#[test]
fn normalized_forms_match_each_other_and_print_as_stored() {
    let (sandbox, text) =
        (Sandbox::new(), "cafe\u{301} 1\ncafé 2\ncafe 3\n\u{1112}\u{1161}\u{11AB} 4\n");
    for (args, expected) in [
        (["-n", "café"], "1:cafe\u{301} 1\n2:café 2\n"),
        (["-n", "cafe\u{301}"], "1:cafe\u{301} 1\n2:café 2\n"),
        (["-n", "cafe"], "3:cafe 3\n"),
        (["-ob", "[éa] ."], "3:e\u{301} 1\n12:é 2\n"),
        (["-ic", "CAFÉ"], "2\n"),
        (["-ob", "한"], "24:\u{1112}\u{1161}\u{11AB}\n"),
    ] {
        assert_eq!(
            sandbox.zgrep(&[&["--normalize"][..], &args].concat(), text),
            Ran::printing(expected)
        );
    }
}

#[test]
fn an_equivalence_class_holds_accented_letters_in_the_locale_of_a_language() {
    let sandbox = Sandbox::new();
    for (locale, expected) in [("en_US.UTF-8", "a\nà\nÄ\n"), ("C.UTF-8", "a\n")] {
        let ran = run(
            sandbox.command(ZGREP).env("LC_ALL", locale).arg("[[=a=]]"),
            "a\nà\nb\nÄ\næ\n".as_bytes(),
        );
        assert_eq!(ran, Ran::printing(expected));
    }
}
