//! How patterns are read, and how they combine with conditions and replacements.

use std::io::Write;

use fastrand::Rng;

use crate::support::{Sandbox, ZG, ZGREP, pick, random_string, run};

/// Each case is the program, its arguments, its input and its output.
#[track_caller]
fn check(cases: &[(&str, &[&str], &str, &str)]) {
    let sandbox = Sandbox::new();
    for (program, args, input, expected) in cases {
        let ran = run(sandbox.command(program).args(*args), input.as_bytes());
        assert_eq!((ran.text(), &*ran.stderr), (*expected, ""), "{program} {args:?}");
    }
}

#[test]
fn smart_case_goes_by_the_letters_that_stand_for_themselves() {
    check(&[
        (ZGREP, &["--smart-case", "a{1,Foo}"], "a{1,foo}\n", ""),
        (ZGREP, &["--smart-case", "-E", r"[a-c]\W[[:digit:]]"], "B-1\n", "B-1\n"),
        (ZGREP, &["--smart-case", "-E", "[A-C]x"], "bx\n", ""),
        (ZGREP, &["--smart-case", "-P", r"(?<Name>a)\k<Name>\PL"], "AA-\n", "AA-\n"),
        (ZGREP, &["--smart-case", "-P", r"\x41b"], "ab\n", ""),
        (ZG, &["-S", r"\u00E9"], "É\n", "É\n"),
        (ZG, &["-S", r"\u00C9"], "é\n", ""),
        (ZG, &["-S", "error", "--not", "WARN"], "ERROR warn\nERROR WARN\n", "ERROR warn\n"),
        (ZG, &["-S", "Error", "--and", "disk"], "Error DISK\nERROR disk\n", "Error DISK\n"),
    ]);
}

#[test]
fn a_string_that_starts_with_another_is_dropped_only_if_it_cannot_match_alone() {
    check(&[
        (ZG, &["-c", "--rotations", "-eabc", "-eabcdef"], "cdefab\n", "1\n"),
        (ZG, &["-c", "--circular", "-x", "-eab", "-eabcd"], "cdab\n", "1\n"),
        (ZG, &["-cw", "--fuzzy=1", "-ehello", "-ehello world"], "helloXworld\n", "1\n"),
        (ZG, &["-o", "-eab", "-eabc"], "abc\n", "ab\n"),
    ]);
}

#[test]
fn a_replacement_takes_only_what_the_pattern_matched() {
    check(&[
        (ZG, &["ERROR", "--and", "disk", "-rX"], "ERROR disk full\n", "X disk full\n"),
        (ZGREP, &["-E", "([0-9]) x (.*)$", "--replace=$2 y $1"], "1 x A\r\n", "A y 1\r\n"),
        (ZGREP, &["-P", r"(?<!-)(.) (.*)$", "--replace=$2$1"], "1 A\r\n", "A1\r\n"),
        (ZGREP, &["-Ex", r"(.)\1(.*)", "--replace=$2$1"], "11A\r\n", "A1\r\n"),
        (ZGREP, &["-E", r"\s+$", "--replace="], "a \r\nb\r\n", "a\r\nb\r\n"),
        (ZG, &["--crlf", "-P", "^(?s:.*)$", "-rX"], "\r\na\r\n", "X\r\nX\r\n"),
        (ZGREP, &["-P", r"\r$", "--replace="], "a\r\n", "a\n"),
    ]);
}

#[test]
fn a_character_that_normalizes_to_several_is_matched_once() {
    check(&[
        (ZGREP, &["--normalize", "--count-matches", "."], "\u{958}\n", "1\n"),
        (ZGREP, &["--normalize", "--replace=$0", ".."], "x\u{958}y\n", "x\u{958}y\n"),
        (ZGREP, &["--normalize", "-E", "--replace=<$1>", "(.)"], "\u{958}y\n", "<\u{958}><y>\n"),
        (ZGREP, &["--normalize", "-E", "--replace=$1$2", "(.)(.)"], "\u{958}\n", "\u{958}\n"),
    ]);
}

/// The expected values are ripgrep 15's.
#[test]
fn under_crlf_a_bare_cr_ends_a_line_for_the_anchors() {
    let text = "load\rdone\r\nundone\r\n";
    check(&[
        (ZG, &["--crlf", "-o", "^done"], text, "done\r\n"),
        (ZG, &["--crlf", "-o", "[a-z]{4}$"], text, "load\r\ndone\r\ndone\r\n"),
        (ZG, &["--crlf", "-ox", "-eload", "-edone"], text, "load\r\ndone\r\n"),
        (ZG, &["--crlf", "-oP", "^(?!l).+$"], text, "done\r\nundone\r\n"),
        (ZG, &["--crlf", "^$"], text, ""),
        (ZG, &["--crlf", "-Px", r"\K"], "load\r", ""),
        (ZG, &["^done"], text, ""),
    ]);
}

#[test]
fn a_comment_in_a_perl_pattern_ends_with_its_line() {
    check(&[
        (ZG, &["-P", "(?x) foo # first\n bar"], "foo\nfoobar\n", "foobar\n"),
        (ZG, &["-Pw", "-e(?x) a # first", "-eb"], "a\nb\nab\n", "a\nb\n"),
    ]);
}

#[test]
fn a_malformed_pattern_is_reported_in_the_words_that_editors_look_for() {
    for args in [&["("][..], &["(?=a)("], &["-P", "("]] {
        let ran = run(Sandbox::new().command(ZG).args(args), b"");
        assert!(ran.stderr.starts_with("zg: regex parse error:"), "{args:?}: {ran:?}");
    }
}

#[test]
fn all_the_matches_of_a_long_text_are_listed_although_each_reads_to_its_end() {
    let text = "a\n".repeat(300_000);
    check(&[
        (ZG, &["-Uc", "(?s)a.*b|a"], &text, "300000\n"),
        (ZGREP, &["-zE", "--count-matches", "a|a.*b"], &text, "300000\n"),
    ]);
}

fn numbered(text: &str, is_selected: impl Fn(usize, &str) -> bool) -> String {
    let selected = text.lines().enumerate().filter(|&(nth, line)| is_selected(nth, line));
    selected.map(|(nth, line)| format!("{}:{line}\n", nth + 1)).collect()
}

#[test]
fn conditions_judge_the_lines_of_each_match_that_spans_lines() {
    let sandbox = Sandbox::new();
    for mut rng in (0..150).map(Rng::with_seed) {
        let text = random_string(&mut rng, "aaxy\n\n", 1..60) + "\n";
        let (flag, must_match) = pick(&mut rng, &[("--and", true), ("--not", false)]);
        let (word, is_inverted) = (pick(&mut rng, &["x", "xa\na", "y"]), rng.bool());
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        let passes = |lines: &[&str]| lines.concat().contains(word) == must_match;
        let (mut is_touched, mut is_kept) = (vec![false; lines.len()], vec![false; lines.len()]);
        for (at, _) in text.match_indices("a\na") {
            let first = text[..at].matches('\n').count();
            is_touched[first..first + 2].fill(true);
            if passes(&lines[first..first + 2]) {
                is_kept[first..first + 2].fill(true);
            }
        }
        let expected = numbered(&text, |nth, _| match is_inverted {
            true => !is_touched[nth] && passes(&lines[nth..=nth]),
            false => is_kept[nth],
        });
        let (condition, flags) =
            (word.replace('\n', r"\n"), if is_inverted { "-nv" } else { "-n" });
        let args = ["--multiline", flags, r"a\na", flag, &condition];
        let (ran, how) = sandbox.search_somehow(&mut rng, &args, &text);
        assert_eq!(ran.text(), expected, "{how}");
    }
}

#[test]
fn a_list_leaves_out_the_lines_that_match_any_of_its_patterns() {
    let sandbox = Sandbox::new();
    for mut rng in (0..60).map(Rng::with_seed) {
        let text = random_string(&mut rng, "abcd\n", 1..400) + "\n";
        let list: Vec<_> =
            (0..rng.usize(..4)).map(|_| random_string(&mut rng, "abc", 2..4)).collect();
        sandbox.write("list", list.join("\r\n \r\n\r\n"));
        let syntax = pick(&mut rng, &["-nF", "-nE", "-nP"]);
        let args = [syntax, "a", "--not-file=list", "--and=d"];
        let expected = numbered(&text, |_, line| {
            line.contains('a') && line.contains('d') && !list.iter().any(|it| line.contains(it))
        });
        let (ran, how) = sandbox.search_somehow(&mut rng, &args, &text);
        assert_eq!((ran.text(), &*ran.stderr), (&*expected, ""), "{list:?} {how}");
    }
    sandbox.write("list", "(a)\\1\n(b)\\1\n");
    assert_eq!(sandbox.zgrep(&["-P", ".", "--not-file=list"], "aa\nbb\nab\n").text(), "ab\n");
    let missing = sandbox.zgrep(&["a", "--not-file=absent"], "a\n");
    assert!(missing.status == Some(2) && missing.stderr.contains("absent: "), "{missing:?}");
}

#[test]
fn a_whole_file_is_judged_alike_in_pieces_of_any_size() {
    let sandbox = Sandbox::new();
    for mut rng in (0..200).map(Rng::with_seed) {
        let text = random_string(&mut rng, "xyz----\n\n\n", 1..24);
        let mut args = vec!["--records=file", "x"];
        let mut is_selected = text.contains('x');
        for (flag, letter, must_match) in
            [("-v", 'x', false), ("--and=y", 'y', true), ("--not=z", 'z', false)]
        {
            if rng.bool() {
                args.push(flag);
                is_selected = (is_selected || flag == "-v") && text.contains(letter) == must_match;
            }
        }
        let whole = format!("{}\n", text.strip_suffix('\n').unwrap_or(&text));
        let reports = [("-c", "0\n", "1\n"), ("-q", "", ""), ("-h", "", &whole)];
        let (report, if_not, if_selected) = pick(&mut rng, &reports);
        args.push(report);
        let (ran, how) = sandbox.search_somehow(&mut rng, &args, &text);
        let expected = if is_selected { (if_selected, Some(0), "") } else { (if_not, Some(1), "") };
        assert_eq!((ran.text(), ran.status, &*ran.stderr), expected, "{how}");
    }
}

#[test]
fn a_whole_file_is_not_held_and_is_left_once_the_answer_is_known() {
    let sandbox = Sandbox::new();
    let filler = "filler\n".repeat(20_000);
    let args = ["--records=file", "--chunk-size=1K", "--max-line-size=8K", "-c", "x", "--not=z"];
    assert_eq!(sandbox.zgrep(&args, format!("{filler}x\n{filler}")).text(), "1\n");
    for program in [ZGREP, ZG] {
        for (condition, status) in [("--and=y", 0), ("--not=y", 1)] {
            let args = ["--records=file", "-l", "x", condition, "-"];
            let mut child = sandbox.command(program).args(args).spawn().unwrap();
            let mut pipe = child.stdin.take().unwrap();
            pipe.write_all(b"x\ny\n").unwrap();
            let is_left = (0..2000).any(|_| pipe.write_all(filler.as_bytes()).is_err());
            drop(pipe);
            assert_eq!((is_left, child.wait().unwrap().code()), (true, Some(status)), "{args:?}");
        }
    }
}
