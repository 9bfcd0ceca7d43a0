//! `--merge` and `--last` against a slow model, on logs that are not in order.

use fastrand::Rng;

use crate::support::{Ran, Sandbox, ZGREP, gzip, pick, random_method, random_string, run};

struct Line {
    /// That of the entry which it is part of.
    second: u32,
    text: String,
}

fn random_log(rng: &mut Rng, len: usize, seconds: u32) -> Vec<Line> {
    let mut second = 0;
    let line = |nth| {
        let mut text = format!(" {}", random_string(rng, "abx", 0..4));
        if nth == 0 || rng.u8(..4) > 0 {
            second = rng.u32(..seconds);
            text = format!("2026-03-02T10:{:02}:{:02}Z{text}", second / 60, second % 60);
        }
        Line { second, text }
    };
    (0..len).map(line).collect()
}

fn stored(log: &[Line]) -> String {
    log.iter().map(|line| format!("{}\n", line.text)).collect()
}

#[test]
fn a_merge_is_a_stable_sort_of_the_selected_lines() {
    let (mut rng, sandbox) = (Rng::with_seed(1), Sandbox::new());
    for _ in 0..150 {
        let (mut words, mut rows) = (random_method(&mut rng), Vec::new());
        let (inverts, since, last) = (rng.bool(), pick(&mut rng, &[0, 0, 4]), rng.usize(..40));
        words.extend(["--merge", "-Hn", if inverts { "-ve" } else { "-e" }, "x"].map(String::from));
        words.extend((since > 0).then(|| format!("--since=2026-03-02T10:00:0{since}Z")));
        words.extend((last < 12).then(|| format!("--last={last}")));
        for name in ["c", "a", "b"].into_iter().take(rng.usize(1..=3)) {
            let len = rng.usize(..25);
            let log = random_log(&mut rng, len, 12);
            sandbox.write(name, if rng.bool() { gzip(stored(&log)) } else { stored(&log).into() });
            words.push(name.into());
            for (Line { second, text }, number) in log.into_iter().zip(1..) {
                if text.contains('x') != inverts && second >= since {
                    rows.push((second, format!("{name}:{number}:{text}\n")));
                }
            }
        }
        rows.sort_by_key(|&(second, _)| second);
        let skipped = if last < 12 { rows.len().saturating_sub(last) } else { 0 };
        let expected: String = rows.into_iter().skip(skipped).map(|(_, row)| row).collect();
        assert_eq!(sandbox.zgrep(&words, "").text(), expected, "{words:?}");
    }
}

/// What `-b --last` prints for the lines that are `selected`, with this context on both sides.
fn last_rows(log: &[Line], selected: &[usize], last: usize, context: Option<usize>) -> String {
    let kept = &selected[selected.len().saturating_sub(last)..];
    let (mut rows, mut offset, mut previous) = (String::new(), 0, None);
    for (nth, Line { text, .. }) in log.iter().enumerate() {
        if kept.iter().any(|at| at.abs_diff(nth) <= context.unwrap_or(0)) {
            if context.is_some() && previous.replace(nth).is_some_and(|it| it + 1 < nth) {
                rows += "--\n";
            }
            rows += &format!("{offset}{}{text}\n", if kept.contains(&nth) { ':' } else { '-' });
        }
        offset += text.len() + 1;
    }
    rows
}

#[test]
fn the_last_lines_come_with_their_context_and_no_other() {
    let (mut rng, sandbox) = (Rng::with_seed(2), Sandbox::new());
    for _ in 0..200 {
        let (len, last, context) =
            (rng.usize(..30), rng.usize(1..5), rng.usize(..5).checked_sub(1));
        let log = random_log(&mut rng, len, 60);
        let selected: Vec<_> = (0..len).filter(|&nth| log[nth].text.contains("xx")).collect();
        let mut words = vec!["-b".into(), format!("--last={last}"), "-exx".into()];
        words.extend(context.map(|lines| format!("-C{lines}")));
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let (ran, how) = sandbox.search_somehow(&mut rng, &words, &stored(&log));
        assert_eq!(ran, Ran::printing(last_rows(&log, &selected, last, context)), "{how}");
    }
}

#[test]
fn a_large_file_that_is_read_from_its_end_gives_the_same_last_lines() {
    let (mut rng, sandbox) = (Rng::with_seed(3), Sandbox::new());
    let log = random_log(&mut rng, 100_000, 3600);
    sandbox.write("log", stored(&log));
    for (pattern, since) in [("x", 0), ("xxx", 0), ("xxx", 3550), (":59:59Z x", 0), ("absent", 0)] {
        let passes = |line: &Line| line.text.contains(pattern) && line.second >= since;
        let selected: Vec<_> = (0..log.len()).filter(|&nth| passes(&log[nth])).collect();
        for (last, context) in [(1, None), (7, Some(2)), (60, None)] {
            let mut words = vec![format!("--last={last}"), format!("-e{pattern}"), "log".into()];
            words.extend((since > 0).then(|| "--since=2026-03-02T10:59:10Z".into()));
            let count = sandbox.zgrep(&[&words[..], &["-c".into()]].concat(), "");
            assert_eq!(count.text(), format!("{}\n", selected.len().min(last)), "{words:?}");
            words
                .extend(context.map(|lines| format!("-C{lines}")).into_iter().chain(["-b".into()]));
            let rows = last_rows(&log, &selected, last, context);
            assert_eq!(sandbox.zgrep(&words, "").text(), rows, "{words:?}");
        }
    }
}

#[test]
fn context_stays_with_its_line_in_a_merge() {
    let sandbox = Sandbox::new();
    let line = |second: u8, text: &str| format!("2026-03-02 10:00:0{second} {text}\n");
    sandbox.write("a", [line(9, "a1"), line(3, "hit"), line(0, "a3")].concat());
    sandbox.write("b", [line(2, "hit"), line(8, "b2"), line(1, "b3"), line(4, "hit")].concat());
    let ran = sandbox.zgrep(&["--merge", "-C1", "hit", "a", "b"], "");
    let words: Vec<_> = ran.text().lines().filter_map(|row| row.rsplit(' ').next()).collect();
    assert_eq!(words.join(" "), "hit b2 -- a1 hit a3 -- b3 hit");
}

#[test]
fn a_merge_of_many_files_needs_few_descriptors() {
    let sandbox = Sandbox::new();
    for nth in 0..600 {
        sandbox.write(format!("d/{nth}"), format!("{} {nth}\n", 1_772_445_600 - nth));
    }
    let script = "ulimit -n 32; zg -I --merge -e '' d | cut -d' ' -f2";
    let expected: String = (0..600).rev().map(|nth| format!("{nth}\n")).collect();
    assert_eq!(run(sandbox.command("sh").args(["-c", script]), b""), Ran::printing(expected));
}

#[test]
fn a_merge_says_which_directory_it_cannot_spill_to() {
    let sandbox = Sandbox::new();
    let line = format!("2026-03-02T10:00:00Z {}\n", "x".repeat(10_000));
    sandbox.write("log", line.repeat(9000));
    let ran =
        run(sandbox.command(ZGREP).env("TMPDIR", "absent").args(["--merge", "x", "log"]), b"");
    assert_eq!((ran.status, ran.text()), (Some(2), ""));
    assert!(ran.stderr.contains("cannot use a temporary file in absent"), "{ran:?}");
}

#[test]
fn a_match_of_several_lines_is_one_of_the_last() {
    let ran =
        Sandbox::new().zgrep(&["--last=1", "--multiline", "-P", r"a\nb"], "1a\nb\n-\n2a\nb\n");
    assert_eq!(ran, Ran::printing("2a\nb\n"));
}
