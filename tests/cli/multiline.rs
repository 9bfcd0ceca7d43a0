//! `--multiline`: matches that hold line ends, however the text is cut.

use crate::support::Sandbox;

fn check(cases: &[(&[&str], &str, &str)]) {
    for (args, input, expected) in cases {
        let ran = Sandbox::new().zgrep(&[&["--multiline"], *args].concat(), input);
        assert_eq!(ran.text(), *expected, "{args:?}");
    }
}

#[test]
fn a_newline_can_be_written_in_every_syntax() {
    let text = "a\nb\nc\n";
    check(&[
        (&["-n", r"a\nb"], text, "1:a\n2:b\n"),
        (&["-E", r"b[\n]c"], text, "b\nc\n"),
        (&["-E", r"a[^\n]b"], text, ""),
        (&["-E", r"a.b"], text, ""),
        (&["-E", "--multiline-dotall", r"a.b"], text, "a\nb\n"),
        (&["-P", r"a\s+b$"], text, "a\nb\n"),
        (&["-P", r"(?<=a\n)b"], text, "b\n"),
        (&["-P", r"\A."], text, "a\n"),
        (&["-P", r"(.)\n\1"], "a\nb\nb\n", "b\nb\n"),
        (&["-E", r"a$\nb$"], "a\r\nb\r\n", "a\r\nb\r\n"),
    ]);
}

#[test]
fn counts_and_limits_go_by_matches_and_the_rest_by_lines() {
    let text = "a\nb\na\nb\nc\nd\na\nb\n";
    check(&[
        (&["-c", r"a\nb"], text, "3\n"),
        (&["-vn", r"a\nb"], text, "5:c\n6:d\n"),
        (&["-vc", r"a\nb"], text, "2\n"),
        (&["-m2", "-n", "-A1", r"a\nb"], text, "1:a\n2:b\n3:a\n4:b\n5-c\n"),
        (&["-n", "-B1", r"d\na"], text, "5-c\n6:d\n7:a\n"),
        (&["--replace", "$2$1", "-E", r"(c)\n(d)"], text, "dc\n"),
    ]);
}

#[test]
fn only_what_may_still_match_is_held() {
    let limited = |pattern, input: &str| {
        let args = ["--multiline", "--chunk-size=64", "--max-line-size=1000", "-cP", pattern];
        Sandbox::new().zgrep(&args, input)
    };
    assert_eq!(limited(r"b\na", &"ab\n".repeat(5000)).text(), "4999\n");
    assert_eq!(limited(r"(?s)<.*?>", &"<a\nb>\n".repeat(5000)).text(), "5000\n");
    let ran = limited(r"<[^>]*>", &format!("<>\n<{}", "a\n".repeat(5000)));
    assert_eq!((ran.text(), ran.status), ("1\n", Some(2)));
    assert!(ran.stderr.contains("a possible match is longer than the limit of 1000 bytes"));
}

/// A negative look-ahead sends a pattern to PCRE2, which gets the whole text at once.
#[test]
fn seams_do_not_change_the_answer() {
    let atoms = ["a", "b", r"\n", r"\s", "[^a]", ".", "^", "$", r"\b", r"(?:a|b\n)", "(?s:.)", "é"];
    let flags = ["-n", "-on", "-c", "-v", "-nC1", "-ob", "--json", "-m2", "--color=always"];
    let (mut rng, sandbox) = (fastrand::Rng::with_seed(1), Sandbox::new());
    for _ in 0..150 {
        let mut piece = |_| {
            let atom = atoms[rng.usize(..atoms.len())];
            let is_look = ["^", "$", r"\b"].contains(&atom);
            [atom, if is_look { "" } else { ["", "", "+", "*?", "{2}"][rng.usize(..5)] }].concat()
        };
        let pattern = format!("{}[ab]{}{}", piece(0), piece(1), piece(2));
        let text: String =
            (0..60).map(|_| ['a', 'b', '\n', '\n', ' ', 'é'][rng.usize(..6)]).collect();
        sandbox.write("f", &text);
        let flag = flags[rng.usize(..flags.len())];
        let lines = |more: &[&str], pattern: &str| {
            let ran = sandbox.zgrep(&[&["--multiline", flag, "-P", pattern], more].concat(), "");
            let lines = ran.text().lines().filter(|line| !line.contains("elapsed"));
            (lines.map(String::from).collect::<Vec<_>>(), ran.status)
        };
        let expected = lines(&["f"], &format!("{pattern}(?!(?!))"));
        for how in ["--mmap", "--no-mmap"] {
            let size = format!("--chunk-size={}", rng.usize(1..9));
            assert_eq!(lines(&[how, &size, "f"], &pattern), expected, "{flag} {pattern} {text:?}");
        }
    }
}
