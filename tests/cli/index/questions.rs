//! Questions about times and fields skip blocks, and get the answer that they get without the index.

use std::env;

use fastrand::Rng;

use super::*;
use crate::support::pick;

/// The forms of a stamp at some second of 2 March 2026.
const STAMPS: [fn(u32) -> String; 5] = [
    |second| format!("2026-03-02T{}Z", clock(second)),
    |second| format!("2026-03-02 {}", clock(second)),
    |second| format!("[02/Mar/2026:{} +0100]", clock(second)),
    |second| format!("Mar  2 {} host app:", clock(second)),
    |second| format!("{}.250", 1_772_409_600 + second),
];

fn clock(second: u32) -> String {
    format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)
}

/// A day's entries, mostly in order. Some are longer than a block.
fn random_log(rng: &mut Rng) -> String {
    let (stamp, end) = (pick(rng, &STAMPS), pick(rng, &["\n", "\n", "\r\n"]));
    let mut text = pick(rng, &["", "", "\u{feff}", "a banner with a needle\n"]).to_owned();
    for nth in 0..2000 {
        let second = if rng.u16(..300) == 0 { rng.u32(..86_400) } else { nth * 43 };
        let user = if rng.u16(..400) == 0 { "zebediah" } else { "someone" };
        text += &format!("{} user={user} was served{end}", stamp(second));
        let more = if rng.u8(..100) == 0 { rng.usize(..200) } else { rng.usize(..4) / 3 };
        for _ in 0..more {
            let line = if rng.u16(..200) == 0 { "  at needle" } else { pick(rng, &["  at a", ""]) };
            text += &format!("{line}{end}");
        }
        text += if rng.u16(..5000) == 0 { "\0\0\0\0" } else { "" };
    }
    text
}

/// Some of its cells hold lines that look like rows.
fn random_table(rng: &mut Rng) -> String {
    let mut text = String::from("time,note,user\n");
    for nth in 0..2000 {
        let user = if rng.u16(..300) == 0 { "zebediah" } else { "someone" };
        let note = match rng.u16(..200) {
            0 => format!("\"needle\n{},\"", "x,y,zebediah\n".repeat(rng.usize(..90))),
            1 => format!("\"{}end\"", "\"\"a\"\",b\n".repeat(rng.usize(..90))),
            _ => pick(rng, &["plain", "5\" disk", "\"a, b\"", "\"\"", "\"a,\""]).into(),
        };
        text += &format!("{},{note},{user}\n", STAMPS[0](nth * 43));
    }
    text
}

/// Each with the odds against it.
const FLAGS: &[(u8, &[&str])] = &[
    (1, &["-e^", "-e^", "-eneedle", "-ezebediah", "-eabsent"]),
    (2, &["--since=2026-03-02T11:00", "--since=2026-03-02T23:30", "--since=2027-01-01"]),
    (3, &["--until=2026-03-02T23:40", "--until=2028-01-01"]),
    (3, &["--where=user=zebediah", "--where=user!=someone", "--where=note~needle"]),
    (2, &["-n", "-b"]),
    (5, &["-v"]),
    (4, &["-C2", "-B40", "-c", "-l", "-m2", "--histogram=1h"]),
    (4, &["--records=log", "--records=log", "--records=paragraph"]),
    (5, &["--timezone=+05:30", "--timezone=-08:00", "--time-format=%Y-%m-%d %H:%M:%S"]),
    (2, &["--threads=1", "--threads=3"]),
    (2, &["--chunk-size=300"]),
];

#[test]
fn random_questions_get_the_same_answer() {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first_seed, commands) = (setting("ZGREP_SEED", 0), setting("ZGREP_COMMANDS", 160));
    for seed in first_seed..first_seed + commands / 20 {
        let (sandbox, rng) = (Sandbox::on_disk(), &mut Rng::with_seed(seed));
        let text = if seed % 4 == 3 { random_table(rng) } else { random_log(rng) };
        sandbox.write("f", pick(rng, &PACKINGS[..2])(text.as_bytes()));
        let block_size = pick(rng, &["300", "300", "2000", "1M"]);
        settle();
        for _ in 0..20 {
            let mut args = vec!["f"];
            for &(odds, choices) in FLAGS {
                args.extend((rng.u8(..odds) == 0).then(|| pick(rng, choices)));
            }
            let [found, expected] = [&["--index"][..], &[]].map(|index| {
                let Ran { stdout, status, .. } =
                    indexed(&sandbox, block_size, &[index, &args].concat());
                Ran { stdout, status, stderr: String::new() }
            });
            assert_eq!(found, expected, "seed {seed}: {args:?}");
        }
    }
}

fn day_of(stamp: fn(u32) -> String) -> String {
    (0..21_600).map(|nth| format!("{} request {nth} was served\n", stamp(nth * 4))).collect()
}

#[test]
fn a_range_skips_blocks_in_any_zone() {
    let sandbox = Sandbox::on_disk();
    let range = ["--since=2026-03-02T12:00", "--until=2026-03-02T12:05", "-n", "f.gz"];
    for stamp in &STAMPS[..3] {
        sandbox.write("f.gz", gzip_in_blocks(day_of(*stamp).as_bytes()));
        build(&sandbox, &["f.gz"]);
        for flag in ["--timezone=UTC", "--timezone=+09:00", "--records=log"] {
            assert!(skipped(&sandbox, &[&[flag][..], &range].concat()) > 85.0, "{flag}");
        }
        assert!(skipped(&sandbox, &[&["-v", "-e7"][..], &range].concat()) > 85.0);
    }
}

#[test]
fn the_hint_for_an_empty_range_covers_what_was_skipped() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f.gz", gzip(day_of(STAMPS[0])));
    build(&sandbox, &["f.gz"]);
    for args in [["--since=2027-01-01", "f.gz"], ["--since=2026-03-02T12:00", "-eabsent"]] {
        let args = [&args[..], &["f.gz"]].concat();
        let expected = sandbox.zgrep(&args, "");
        assert_eq!(sandbox.zgrep(&[&["--index"], &args[..]].concat(), ""), expected);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_plain_log_gains_times_at_the_first_question_about_them() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f", &day_of(STAMPS[0])[..900_000]);
    sandbox.zgrep(&["--index=build", "f"], "");
    let stats = || sandbox.zgrep(&["--index", "--stats", "--since=2027-01-01", "f"], "").stderr;
    assert!(stats().contains(" 0.0%"));
    assert!(stats().contains(" 92.7%"));
}

#[test]
fn a_condition_skips_blocks_of_json_and_of_a_table() {
    let sandbox = Sandbox::on_disk();
    let user = |nth| if nth == 30_000 { "zebediah" } else { "someone" };
    let object = |nth| format!("{{\"n\":{nth},\"user\":\"{}\"}}\n", user(nth));
    let row = |nth| format!("{nth},\"two\nlines\",{}\n", user(nth));
    let table = std::iter::once("n,note,user\n".into()).chain((0..40_000).map(row));
    for text in [(0..40_000).map(object).collect::<String>(), table.collect()] {
        sandbox.write("f.gz", gzip_in_blocks(text.as_bytes()));
        build(&sandbox, &["f.gz"]);
        assert!(skipped(&sandbox, &["--where=user=zebediah", "--fields=n", "f.gz"]) > 85.0);
    }
}

#[test]
fn a_value_that_is_written_with_escapes_is_not_skipped() {
    let (sandbox, others) = (Sandbox::on_disk(), "{\"user\":\"someone\"}\n".repeat(30_000));
    let escaped = r#"{"user":"z\u0065b\u0065diah"}"#;
    sandbox.write("f.gz", gzip_in_blocks(format!("{others}{escaped}\n{others}").as_bytes()));
    build(&sandbox, &["f.gz"]);
    assert!((85.0..100.0).contains(&skipped(&sandbox, &["--where=user=zebediah", "f.gz"])));
}
