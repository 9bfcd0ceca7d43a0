//! Log entries, paragraphs and `--record-start`, against a splitter that reads every line.

use std::io::{BufRead, BufReader, Read, Write};

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Ran, Sandbox, ZG, ZGREP, lines_at, pick, run};

/// Each line with its number and offset.
pub type Record<'a> = Vec<(usize, usize, &'a str)>;

/// What a search does with the records that match.
pub struct Selection {
    pub invert: bool,
    limit: usize,
    context: Option<(usize, usize)>,
    counts: bool,
    has_fields: bool,
}

impl Selection {
    pub fn random(rng: &mut Rng) -> Self {
        Self {
            invert: rng.u8(..3) == 0,
            limit: if rng.u8(..4) == 0 { rng.usize(1..4) } else { usize::MAX },
            context: (rng.u8(..3) == 0).then(|| (rng.usize(..3), rng.usize(..3))),
            counts: rng.u8(..4) == 0,
            has_fields: rng.bool(),
        }
    }

    pub fn flags(&self) -> Vec<String> {
        let switches = [(self.invert, "-v"), (self.counts, "-c"), (self.has_fields, "-nb")];
        let mut flags: Vec<_> = switches.iter().filter(|it| it.0).map(|it| it.1.into()).collect();
        flags.extend((self.limit < usize::MAX).then(|| format!("-m{}", self.limit)));
        if let Some((before, after)) = self.context {
            flags.extend([format!("-B{before}"), format!("-A{after}")]);
        }
        flags
    }

    /// The output and the status, given which records are `wanted` once `-v` is applied.
    pub fn expected(&self, records: &[Record], wanted: impl Fn(usize) -> bool) -> Ran {
        let chosen: Vec<_> =
            (0..records.len()).filter(|&nth| wanted(nth)).take(self.limit).collect();
        let (before, after) = self.context.unwrap_or_default();
        let is_shown =
            |nth: &usize| chosen.iter().any(|&it| it <= nth + before && *nth <= it + after);
        let (mut stdout, mut last) = (String::new(), None);
        for nth in (0..records.len()).filter(is_shown) {
            if self.context.is_some() && last.replace(nth).is_some_and(|last| last + 1 < nth) {
                stdout += "--\n";
            }
            let mark = if chosen.contains(&nth) { ':' } else { '-' };
            for (number, offset, line) in &records[nth] {
                if self.has_fields {
                    stdout += &format!("{number}{mark}{offset}{mark}");
                }
                stdout += &format!("{line}\n");
            }
        }
        let stdout = if self.counts { format!("{}\n", chosen.len()) } else { stdout };
        Ran { status: Some(chosen.is_empty().into()), ..Ran::printing(stdout) }
    }
}

/// `is_start` gets a line's index.
pub fn split(text: &str, is_start: impl Fn(usize) -> bool) -> Vec<Record<'_>> {
    let mut records: Vec<Record> = Vec::new();
    for (nth, (offset, line)) in lines_at(text).enumerate() {
        records.extend((nth == 0 || is_start(nth)).then(Vec::new));
        records.last_mut().unwrap().push((nth + 1, offset, line));
    }
    records
}

const KINDS: [&str; 3] = ["--records=log", "--records=paragraph", "--record-start=^\\[|z$"];

fn starts_record(kind: &str, lines: &[&str], nth: usize) -> bool {
    let line = lines[nth];
    match KINDS.iter().position(|&known| known == kind) {
        Some(0) => ["10:20:30 ", "[10:20:30] ", " 1:20:30 "].iter().any(|it| line.starts_with(it)),
        Some(1) => nth > 0 && lines[nth - 1].trim().is_empty() && !line.trim().is_empty(),
        _ => line.starts_with('[') || line.trim_end_matches('\r').ends_with('z'),
    }
}

fn random_log(rng: &mut Rng) -> String {
    let heads =
        ["10:20:30 ", "[10:20:30] ", "\t10:20:30", "\t", "", "", " 1:20:30 ", "10:20:30:40:50:60 "];
    let end = pick(rng, &["\n", "\n", "\r\n"]);
    let words = ["", "", "", "ab", "cd", "ab ab", "ef cd", "z"];
    let line = |_| [pick(rng, &heads), pick(rng, &words), end].concat();
    let text: String = (0..40).map(line).collect();
    let lines: String = text.split_inclusive('\n').take(rng.usize(..40)).collect();
    lines + pick(rng, &["", "", "ab", "10:20:30 cd"])
}

#[test]
fn records_are_selected_as_a_splitter_says() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    for _ in 0..600 {
        let (text, kind, selection) = (random_log(rng), pick(rng, &KINDS), Selection::random(rng));
        let lines: Vec<_> = text.split_terminator('\n').collect();
        let records = split(&text, |nth| starts_record(kind, &lines, nth));
        let extra =
            pick(rng, &["-e", "-e", "--color=never", "--and=cd", "--not=ef", "--multiline"]);
        let (pattern, string) = match extra {
            "--multiline" if !text.contains('\r') => ("b\\n\t", "b\n\t"),
            _ => (pick(rng, &["ab", "a[b-y]\\+"]), "ab"),
        };
        let mut expected = selection.expected(&records, |nth| {
            let record: String = records[nth].iter().map(|it| format!("{}\n", it.2)).collect();
            record.contains(string) != selection.invert
                && (extra != "--and=cd" || record.contains("cd"))
                && (extra != "--not=ef" || !record.contains("ef"))
        });
        let flags = selection.flags();
        let args: Vec<_> = flags.iter().map(String::as_str).chain([kind, extra, pattern]).collect();
        let (ran, case) = sandbox.search_somehow(rng, &args, &text);
        let has_start = (0..lines.len()).any(|nth| starts_record(kind, &lines, nth));
        assert_eq!(
            ran.stderr.contains("no record starts"),
            !has_start && !text.is_empty(),
            "{case}"
        );
        if !has_start {
            expected.stderr.clone_from(&ran.stderr);
        }
        assert_eq!(ran, expected, "{case}");
    }
}

#[test]
fn matches_are_those_of_a_search_for_lines() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(2));
    let reports = ["-onb", "--count-matches", "--count-per-pattern", "--excerpt=2", "-oq"];
    for _ in 0..150 {
        let (text, report) = (random_log(rng), pick(rng, &reports));
        let args = [pick(rng, &KINDS), "-s", report, "-e", "ab", "-e", pick(rng, &["z", "c.*"])];
        let (ran, case) = sandbox.search_somehow(rng, &args, &text);
        assert_eq!(ran, sandbox.zgrep(&args[1..], &text), "{case}");
    }
}

const LOG: &str = "10:00:01 a\n hit\n10:00:02 b hit\n more\n10:00:03 c\n end\n";

#[test]
fn json_has_one_message_for_each_record() {
    for extra in ["-F", "--multiline"] {
        let ran = Sandbox::new().zgrep(&["--records=log", "--json", "-A1", extra, "hit"], LOG);
        let messages = ran.text().lines().map(|line| serde_json::from_str(line).unwrap());
        let summary = |it: Value| {
            let (data, start) = (&it["data"], &it["data"]["submatches"][0]["start"]);
            format!("{} {} {} {start}", it["type"], data["line_number"], data["lines"]["text"])
        };
        assert_eq!(
            messages.map(summary).collect::<Vec<_>>()[1..4],
            [
                r#""match" 1 "10:00:01 a\n hit\n" 12"#,
                r#""match" 3 "10:00:02 b hit\n more\n" 11"#,
                r#""context" 5 "10:00:03 c\n end\n" null"#,
            ]
        );
    }
}

#[test]
fn each_line_of_a_record_is_printed_with_its_own_fields() {
    let cases: [(&str, &[&str], &str); 6] = [
        (ZG, &["-n", "-A1", "more"], "3:10:00:02 b hit\n4: more\n5-10:00:03 c\n6- end\n"),
        (ZG, &["-no", "hit"], "2:hit\n3:hit\n"),
        (
            ZG,
            &["-n", "-B1", "-r[$1]", "(m)ore"],
            "1-10:00:01 a\n2- hit\n3:10:00:02 b hit\n4: [m]\n",
        ),
        (ZG, &["-Uno", r"t\s+\w"], "3:t\n4: m\n"),
        (ZGREP, &["--column", "more"], "3:1:10:00:02 b hit\n4:2: more\n"),
        (ZGREP, &["--color=always", "end"], "10:00:03 c\n \x1b[01;31m\x1b[Kend\x1b[m\x1b[K\n"),
    ];
    for (program, args, expected) in cases {
        let ran =
            run(Sandbox::new().command(program).arg("--records=log").args(args), LOG.as_bytes());
        assert_eq!(ran, Ran::printing(expected), "{args:?}");
    }
}

#[test]
fn an_open_entry_is_printed_while_its_pipe_is_quiet_and_may_still_grow() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(ZGREP).args(["--records=log", "-nA1", "hit"]).spawn().unwrap();
    let (mut stdin, mut stdout) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let steps = [
        ("10:00:00 x\n10:00:01 hit\n a\n", "2:10:00:01 hit\n3: a\n"),
        (" late\n", "4: late\n"),
        ("10:00:02 next\n", "5-10:00:02 next\n"),
        (" b\n10:00:03 y\n10:00:04 z\n hit\n10:0", "6- b\n--\n8:10:00:04 z\n9: hit\n"),
    ];
    for (written, printed) in steps {
        stdin.write_all(written.as_bytes()).unwrap();
        let mut lines = String::new();
        printed.lines().for_each(|_| _ = stdout.read_line(&mut lines).unwrap());
        assert_eq!(lines, printed);
    }
    stdin.write_all(b"0:05 last\n10:00:06 no\n").unwrap();
    drop(stdin);
    let mut rest = String::new();
    stdout.read_to_string(&mut rest).unwrap();
    assert_eq!(rest, "10-10:00:05 last\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn only_a_record_that_is_held_obeys_the_limit() {
    let text = format!("10:00:01 hit\n10:00:02 hit\n{}10:00:03 hit\n", " frame\n".repeat(100_000));
    let search =
        |flag| Sandbox::new().zgrep(&["--records=log", "--max-line-size=1K", flag, "hit"], &text);
    assert_eq!(search("-c"), Ran::printing("3\n"));
    let ran = search("-n");
    assert_eq!((ran.text(), ran.status), ("1:10:00:01 hit\n", Some(2)));
    assert!(ran.stderr.contains("a record is longer") && ran.stderr.contains("--max-line-size"));
}

#[test]
fn flags_that_make_no_sense_together_are_refused_by_name() {
    let pairs = [
        "--records=log --sequences",
        "--records=log --record-start=x",
        "--record-start=x --byte-range=0:9",
        "--records=paragraph --hex",
        "--sequences --null-data",
        "--sequences --word-regexp",
        "--sequences=names --iupac",
        "--sequences -o --line-number",
        "--both-strands",
    ];
    for flags in pairs {
        let ran =
            Sandbox::new().zgrep(&flags.split(' ').chain(["AC"]).collect::<Vec<_>>(), ">a\nAC\n");
        let mut names = flags.split(' ').flat_map(|flag| flag.split('=').next());
        assert!(ran.status == Some(2) && names.all(|name| ran.stderr.contains(name)), "{ran:?}");
    }
}
