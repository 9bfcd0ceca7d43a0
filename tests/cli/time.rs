//! `--since`, `--until` and `--histogram`, beside a model that knows each line's time.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::time::{Duration, SystemTime};

use fastrand::Rng;
use zgrep::{Search, SearchError};

use crate::records::{Selection, split};
use crate::support::{Ran, Sandbox, ZG, ZGREP, gzip, pick, run};

/// 2026-03-02T10:00:00Z.
const TEN_O_CLOCK: u64 = 1_772_445_600;

/// The start of a line that was logged this many seconds after ten o'clock.
fn stamp(format: usize, seconds: u64) -> String {
    let (clock, epoch) =
        (format!("{:02}:{:02}", seconds / 60, seconds % 60), TEN_O_CLOCK + seconds);
    match format {
        0 => format!("2026-03-02T10:{clock}Z "),
        1 => format!("[2026-03-02 05:{clock},000 -0500] "),
        2 => format!("192.0.2.{} - - [02/Mar/2026:11:{clock} +0100] ", seconds % 200),
        3 => format!("{{\"due\":\"2030-01-01T00:00:00Z\",\"ts\":{epoch}}} "),
        4 => format!("level=info time=2026-03-02T10:{clock} "),
        _ => format!("{epoch}.000 "),
    }
}

/// An unsorted log whose format may change.
struct ModelLog {
    text: String,
    /// Each line's own stamp, in seconds after ten o'clock.
    stamps: Vec<Option<u64>>,
}

impl ModelLog {
    fn random(rng: &mut Rng) -> Self {
        let (mut log, mut format) =
            (Self { text: String::new(), stamps: Vec::new() }, rng.usize(..6));
        let (end, stamped_share) = (pick(rng, &["\n", "\n", "\r\n"]), pick(rng, &[1, 5, 9]));
        let (len, surely_stamped) = (rng.usize(3..60), rng.usize(..3));
        for nth in 0..len {
            let seconds =
                (nth == surely_stamped || rng.u8(..10) < stamped_share).then(|| rng.u64(..300));
            format = if rng.u8(..20) == 0 { rng.usize(..6) } else { format };
            let others = ["", "\tat ", "00:11:22:33:44:55 ", "  2026-03-02T10:02:00Z "];
            log.text += &seconds.map_or_else(|| pick(rng, &others).into(), |it| stamp(format, it));
            log.text += &[pick(rng, &["hit", "hit", "miss", "a hit or a miss"]), end].concat();
            log.stamps.push(seconds);
        }
        log.text.truncate(log.text.len() - pick(rng, &[0, 0, end.len()]));
        log
    }

    fn time_of_line(&self, number: usize) -> Option<u64> {
        self.stamps[..number].iter().rev().find_map(|&stamp| stamp)
    }
}

fn range_flags(since: u64, until: u64) -> [String; 2] {
    [format!("--since=@{}", TEN_O_CLOCK + since), format!("--until={}", stamp(0, until))]
}

#[test]
fn a_range_selects_what_the_model_does() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    for _ in 0..400 {
        let (log, selection, has_records) =
            (ModelLog::random(rng), Selection::random(rng), rng.bool());
        let (since, pattern) = (rng.u64(..250), pick(rng, &["hit", "or", "h.t$", "i"]));
        let until = since + rng.u64(1..200);
        let is_json = |nth: usize| log.text.lines().nth(nth).unwrap().starts_with('{');
        let units =
            split(&log.text, |nth| !has_records || log.stamps[nth].is_some() || is_json(nth));
        let matches = |line: &str| match pattern {
            "h.t$" => line.trim_end().ends_with("hit"),
            _ => line.contains(pattern),
        };
        let expected = selection.expected(&units, |nth| {
            units[nth].iter().any(|line| matches(line.2)) != selection.invert
                && log.time_of_line(units[nth][0].0).is_some_and(|it| (since..until).contains(&it))
        });
        let mut flags = [&selection.flags()[..], &range_flags(since, until)].concat();
        flags.extend(has_records.then(|| "--records=log".into()));
        let args: Vec<_> = flags.iter().map(String::as_str).chain(["-s", "-e", pattern]).collect();
        let (ran, case) = sandbox.search_somehow(rng, &args, &log.text);
        assert_eq!(ran, expected, "{case}");
    }
}

/// Only long lines fit a template, and only a log of several hours has one that is out of range.
#[test]
fn no_line_is_lost_beside_the_hours_that_are_out_of_range() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(3));
    for _ in 0..60 {
        let (since, is_access_log) = (rng.u64(..8) * 1800 + rng.u64(..2), rng.bool());
        let range = since..since + rng.u64(1..4) * 1800 + rng.u64(..2);
        let (mut text, mut expected, mut time) = (String::new(), String::new(), 0_u64);
        for nth in 0..300 {
            let mut line = format!("\tat a line of a stack trace, {nth:>40}\n");
            if nth == 0 || rng.u8(..5) > 0 {
                time = if rng.u8(..25) == 0 { rng.u64(..8) * 1800 } else { time + rng.u64(..2) };
                time = time.saturating_sub(u64::from(rng.u8(..20) == 0));
                let clock = format!("{}:{:02}:{:02}", 10 + time / 3600, time / 60 % 60, time % 60);
                line = match is_access_log {
                    true => format!("10.0.0.{nth} - - [02/Mar/2026:{clock} +0000] {nth:>40}\n"),
                    false => format!("2026-03-02T{clock}Z {nth:>40}\n"),
                };
            }
            text += &line;
            expected += if range.contains(&time) { &line } else { "" };
        }
        let [since, until] = [range.start, range.end].map(|it| format!("@{}", TEN_O_CLOCK + it));
        let args = ["-s", "--since", &since, "--until", &until, "-e", ""];
        let (ran, case) = sandbox.search_somehow(rng, &args, &text);
        assert_eq!(ran.text(), expected, "{case}");
    }
}

#[test]
fn a_histogram_counts_what_the_model_does() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(2));
    for _ in 0..100 {
        let (log, step) = (ModelLog::random(rng), pick(rng, &[5, 30, 60]));
        let hits = log.text.lines().enumerate().filter(|(_, line)| line.contains("hit"));
        let mut counts = BTreeMap::new();
        for time in hits.filter_map(|(nth, _)| log.time_of_line(nth + 1)) {
            *counts.entry(time / step).or_insert(0) += 1;
        }
        let row =
            |nth| format!("{}\t{}\n", counts.get(&nth).unwrap_or(&0), stamp(0, nth * step).trim());
        let steps = counts.keys().min().zip(counts.keys().max());
        let expected: String =
            steps.into_iter().flat_map(|(&first, &last)| first..=last).map(row).collect();
        let (ran, case) =
            sandbox.search_somehow(rng, &[&format!("--histogram={step}s"), "hit"], &log.text);
        assert_eq!((ran.text(), &*ran.stderr), (&*expected, ""), "{case}");
    }
}

#[test]
fn shards_and_compressed_files_find_the_entry_that_they_start_in() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(3));
    let trace = "\tat hit\n".repeat(9000);
    let text: String = (0..12).map(|_| format!("{}x\n{trace}", stamp(0, rng.u64(..4)))).collect();
    sandbox.write("f", &text);
    sandbox.write("f.gz", gzip(&text));
    let [since, until] = range_flags(1, 3);
    let search = |extra: &[&str]| {
        sandbox.zgrep(&[&["-s", &since, &until, "hit"], extra].concat(), "").stdout
    };
    let entries = text.matches("10:00:01Z").count() + text.matches("10:00:02Z").count();
    let expected = trace.repeat(entries).into_bytes();
    assert!(entries > 0 && search(&["f"]) == expected && search(&["f.gz"]) == expected);
    assert!((1..=5).flat_map(|nth| search(&[&format!("--shard={nth}/5"), "f"])).eq(expected));
}

#[test]
fn a_missing_year_comes_from_the_time_of_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "Dec 31 23:59:58 h a: old\nJan  1 00:00:02 h a: new\n");
    let modified = SystemTime::UNIX_EPOCH + Duration::from_secs(TEN_O_CLOCK);
    File::options().write(true).open(sandbox.path("f")).unwrap().set_modified(modified).unwrap();
    let ran = sandbox.zgrep(&["--since=2025-12-31", "--until=2026-01-01", "f"], "");
    assert_eq!(ran, Ran::printing("Dec 31 23:59:58 h a: old\n"));
}

#[test]
fn the_log_and_the_user_each_have_a_zone() {
    let count = |args: &[&str]| {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(ZG);
        run(
            command.env("TZ", "CET-1CEST,M3.5.0,M10.5.0/3").args(args).arg("x"),
            b"2026-07-01 12:00:00 x\n",
        )
    };
    assert_eq!(
        count(&["-c", "--since=2026-07-01T10:00Z", "--until=2026-07-01T10:01Z"]).text(),
        "1\n"
    );
    let in_utc =
        count(&["-c", "--timezone=UTC", "--since=2026-07-01T14:00", "--until=2026-07-01T14:01"]);
    assert_eq!(in_utc.text(), "1\n");
    assert_eq!(count(&["--histogram=1d"]).text(), "1\t2026-07-01T00:00:00+02:00\n");
}

#[test]
fn an_input_without_times_is_an_error_only_if_it_is_named() {
    let sandbox = Sandbox::new();
    let long = "x and no time\n".repeat(9000);
    let files = [
        ("log", "2026-03-02 10:00:00 x\n"),
        ("empty", ""),
        ("short", "x\n"),
        ("long", &long),
        ("uptimes", "[ 5.600] x\n"),
    ];
    files.iter().for_each(|(name, text)| sandbox.write(format!("d/{name}"), text));
    sandbox.write("d/late", format!("{long}2026-03-02 10:00:01 x\n"));
    let found = "2026-03-02 10:00:01 x\n2026-03-02 10:00:00 x\n";
    let ran = sandbox.zgrep(&["-rh", "--since=2026-01-01", "x", "d"], "");
    let remark = "zgrep: 3 files were left out, since no times were recognised in them\n";
    assert_eq!(ran, Ran { stderr: remark.into(), ..Ran::printing(found) });
    for name in ["d/short", "d/long", "d/uptimes"] {
        let ran = sandbox
            .zgrep(&["-h", "--since=2026-01-01", "x", name, "d/empty", "d/late", "d/log"], "");
        assert_eq!((ran.text(), ran.status, ran.stderr.lines().count()), (found, Some(2), 1));
        assert!(ran.stderr.contains(name));
    }
}

#[test]
fn a_late_date_that_cannot_be_read_is_an_error_and_loses_no_earlier_hit() {
    let text = format!("{}03/04/2026 10:00:00 x\n", "2026-03-02 10:00:00 x\n".repeat(4000));
    let ran = Sandbox::new().zgrep(&["--since=2026-01-01", "x"], text);
    assert_eq!((ran.text().lines().count(), ran.status), (4000, Some(2)));
    assert!(ran.stderr.contains("--time-format"));
}

#[test]
fn bad_values_and_flags_that_cannot_combine_are_refused_by_name() {
    let cases = [
        ("--since=teatime", "teatime"),
        ("--since=2026-03-02 --until=2026-03-02", "--until"),
        ("--since=1h --timezone=Mars/Olympus", "Mars/Olympus"),
        ("--since=1h --time-format=%J", "--time-format"),
        ("--since=1h --time-field=seen", "'seen'"),
        ("--timezone=UTC", "--since"),
        ("--histogram=0s", "--histogram"),
        ("--histogram=1ms", "100,000"),
        ("--histogram --count", "--count"),
        ("--histogram --context=1", "--context"),
        ("--until=1h --hex", "--hex"),
        ("--until=1h --sequences", "--sequences"),
    ];
    for (flags, named) in cases {
        let args: Vec<_> = flags.split(' ').chain(["-e", "00"]).collect();
        let ran = Sandbox::new().zgrep(&args, "2026-03-02 10:00:00 x\n2026-03-02 11:00:00 x\n");
        assert!(
            ran.status == Some(2) && ran.stdout.is_empty() && ran.stderr.contains(named),
            "{flags}: {ran:?}"
        );
    }
}

#[test]
fn a_live_pipe_is_searched_line_by_line() {
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.command(ZGREP).args(["--since=2026-03-02T10:00Z", "hit"]).spawn().unwrap();
    let (mut stdin, mut stdout) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let steps = [
        ("web 2026-03-02T10:00:00Z hit\n", "web 2026-03-02T10:00:00Z hit\n"),
        (" at hit\n", " at hit\n"),
        (
            "db 2026-03-02T09:00:00Z hit\n at hit\ndb 2026-03-02T11:00:00Z hit\n",
            "db 2026-03-02T11:00:00Z hit\n",
        ),
    ];
    for (written, expected) in steps {
        stdin.write_all(written.as_bytes()).unwrap();
        let mut line = String::new();
        stdout.read_line(&mut line).unwrap();
        assert_eq!(line, expected);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_library_takes_a_range() {
    let at = |seconds| SystemTime::UNIX_EPOCH + Duration::from_secs(TEN_O_CLOCK + seconds);
    let text = format!("{}a\n b\n\0\0\0{}c\n d\n{}e\n", stamp(0, 9), stamp(0, 5), stamp(0, 4));
    let search = || Search::new().reader("log", std::io::Cursor::new(text.clone()));
    let hits = search().since(at(5)).until(at(9)).hits().unwrap().map(Result::unwrap);
    let found: Vec<_> = hits.map(|hit| (hit.line_number(), *hit.text().last().unwrap())).collect();
    assert_eq!(found, [(3, b'c'), (4, b'd')]);
    assert!(matches!(search().since(at(5)).until(at(5)).hits(), Err(SearchError::EmptyRange)));
}
