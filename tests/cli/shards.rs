//! `--shard`: the shards, joined in order, are one run.

use std::io::Write;

use fastrand::Rng;
use flate2::{Compression, GzBuilder};

use crate::support::{Ran, Sandbox, ZG, ZGREP, gzip, pick, random_string, run};

/// Above the size from which a file is split.
const LARGE: usize = 300 << 10;

/// BGZF whose members hold `member_len` bytes, and store them as they are.
fn bgzf(text: &[u8], member_len: usize) -> Vec<u8> {
    let member = |text: &[u8]| {
        let builder = GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = builder.write(Vec::new(), Compression::none());
        encoder.write_all(text).unwrap();
        let mut member = encoder.finish().unwrap();
        let last = u16::try_from(member.len() - 1).unwrap();
        member[16..18].copy_from_slice(&last.to_le_bytes());
        member
    };
    text.chunks(member_len).chain([&[][..]]).flat_map(member).collect()
}

fn numbered_lines(count: usize) -> String {
    (0..count).map(|number| format!("{number:09}\n")).collect()
}

fn shards(sandbox: &Sandbox, program: &str, count: usize, args: &[&str]) -> Vec<Ran> {
    let shard = |number| format!("--shard={number}/{count}");
    (1..=count).map(|it| run(sandbox.command(program).arg(shard(it)).args(args), b"")).collect()
}

fn joined(shards: &[Ran]) -> Ran {
    let has = |status| shards.iter().any(|ran| ran.status == Some(status));
    Ran {
        stdout: shards.iter().flat_map(|ran| ran.stdout.clone()).collect(),
        stderr: shards.iter().map(|ran| &*ran.stderr).collect(),
        status: [2, 0, 1].into_iter().find(|&status| has(status)),
    }
}

/// Checks the shards against one run, and returns how many lines each printed.
#[track_caller]
fn lines_by_shard(sandbox: &Sandbox, program: &str, count: usize, args: &[&str]) -> Vec<usize> {
    let shards = shards(sandbox, program, count, args);
    let whole = run(sandbox.command(program).args(args), b"");
    assert_eq!(joined(&shards), whole, "{program} {args:?} in {count}");
    shards.iter().map(|ran| ran.stdout.iter().filter(|&&byte| byte == b'\n').count()).collect()
}

fn random_text(rng: &mut Rng, len: usize) -> String {
    let mut text = String::from(pick(rng, &["", "", "\u{feff}"]));
    let end = pick(rng, &["\n", "\n", "\r\n"]);
    while text.len() < len {
        // A long line spans several shards and several members.
        let filler = if rng.u16(..2000) == 0 { rng.usize(..len) } else { rng.usize(..100) };
        text += &(random_string(rng, "abcé ", 0..12) + &"-".repeat(filler) + end);
    }
    text + pick(rng, &["", "ab"])
}

fn write_random_file(sandbox: &Sandbox, rng: &mut Rng, name: &str) {
    let len = pick(rng, &[0, 100, 5000, LARGE, LARGE]);
    let text = random_text(rng, len);
    let bytes = match rng.u8(..8) {
        0 => gzip(&text),
        1 | 2 => bgzf(text.as_bytes(), pick(rng, &[1000, 60_000])),
        3 => [bgzf(text.as_bytes(), 9000), gzip(&text), bgzf(text.as_bytes(), 50_000)].concat(),
        4 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        5 => format!("\0{text}").into(),
        _ => text.into(),
    };
    sandbox.write(name, bytes);
}

#[test]
fn random_trees_and_flags() {
    const FLAGS: &str = ",,-b,-ob,-n,-c,-l,-v,-w,-a,-m3,-i --no-mmap,-b --no-mmap,--excerpt=2,\
        -C1 --no-group-separator,--and=c --not=é,--files-without-match,--stop-on-nonmatch,--vimgrep,\
        --replace=x,--sortr=path,--index,--multiline,--no-decompress -a";
    let flags: Vec<_> = FLAGS.split(',').collect();
    for seed in 0..10 {
        let (rng, sandbox) = (&mut Rng::with_seed(seed), Sandbox::new());
        for nth in 0..rng.usize(1..6) {
            let name = format!("d/{}{nth}", pick(rng, &["", "a/", "b/c/"]));
            write_random_file(&sandbox, rng, &name);
        }
        for _ in 0..5 {
            let program = pick(rng, &[ZGREP, ZG]);
            let pattern = pick(rng, &["ab", "^a", "b.c", "c-*$"]);
            // A shard without a match may give a hint that the whole run does not.
            let mut args = vec!["--recursive", "--no-messages", pattern, "d"];
            args.extend(pick(rng, &flags).split_whitespace());
            lines_by_shard(&sandbox, program, pick(rng, &[1, 2, 3, 7, 12]), &args);
        }
    }
}

#[test]
fn a_large_file_is_split_evenly() {
    let (sandbox, text) = (Sandbox::new(), numbered_lines(80_000));
    sandbox.write("plain", &text);
    // Lines end exactly where members do.
    sandbox.write("blocked.gz", bgzf(text.as_bytes(), 1000));
    for program in [ZGREP, ZG] {
        for args in [&["0", "plain"][..], &["-b", "0", "plain"], &["-iH", "0", "blocked.gz"]] {
            let lines = lines_by_shard(&sandbox, program, 4, args);
            assert!(lines.iter().all(|count| count.abs_diff(20_000) < 300), "{args:?} {lines:?}");
        }
    }
}

#[test]
fn a_file_stays_whole_if_its_output_depends_on_earlier_text() {
    let (sandbox, text) = (Sandbox::new(), numbered_lines(40_000));
    sandbox.write("plain", &text);
    sandbox.write("blocked.gz", bgzf(text.as_bytes(), 1000));
    sandbox.write("binary", format!("\0{text}"));
    let flags = [
        "-n",
        "-c",
        "-l",
        "-m9",
        "-A1",
        "--heading",
        "--archives",
        "--passthru",
        "--hex",
        "--multiline",
    ];
    let cases = flags.map(|flag| [flag, "30", "plain"]);
    for args in cases.iter().chain(&[["-b", "30", "blocked.gz"], ["-c", "30", "binary"]]) {
        let lines = lines_by_shard(&sandbox, ZGREP, 3, args);
        assert!(matches!(lines[..], [0, (1..), 0]), "{args:?} {lines:?}");
    }
    assert_eq!(lines_by_shard(&sandbox, ZGREP, 3, &["30", "binary"]), [0, 0, 0]);
}

#[test]
fn a_match_of_several_lines_is_never_cut() {
    let sandbox = Sandbox::new();
    sandbox.write("f", numbered_lines(40_000));
    // The cut between two shards falls just before line 20000.
    let lines = lines_by_shard(&sandbox, ZGREP, 2, &["--multiline", r"19999\n000020000", "f"]);
    assert_eq!(lines, [0, 2]);
}

#[test]
fn a_record_is_never_cut() {
    let (sandbox, lines) = (Sandbox::new(), numbered_lines(40_000));
    sandbox.write("f", format!(">12:00:00 one record\n{lines}"));
    for flag in ["--records=log", "--records=paragraph", "--record-start=>", "--sequences=names"] {
        assert_eq!(lines_by_shard(&sandbox, ZGREP, 3, &[flag, "one", "f"]), [0, 40_001, 0]);
    }
}

#[test]
fn headers_inside_the_text_are_not_taken_for_members() {
    let sandbox = Sandbox::new();
    let inner = bgzf(numbered_lines(40_000).as_bytes(), 500);
    sandbox.write("f", bgzf(&[b"text first\n", &inner[..]].concat(), 60_000));
    let lines = lines_by_shard(&sandbox, ZGREP, 3, &["-a", "7", "f"]);
    assert!(!lines.contains(&0), "{lines:?}");
}

#[test]
fn a_cut_off_file_is_searched_and_reported_once() {
    let sandbox = Sandbox::new();
    let bytes = bgzf(numbered_lines(80_000).as_bytes(), 20_000);
    sandbox.write("f.gz", &bytes[..bytes.len() - 5000]);
    lines_by_shard(&sandbox, ZGREP, 9, &["7", "f.gz"]);
    assert!(sandbox.zgrep(&["7", "f.gz"], "").stderr.contains("truncated"));
}

#[test]
fn one_shard_reports_each_missing_file_and_lists_each_file() {
    let sandbox = Sandbox::new();
    sandbox.write("d/large", numbered_lines(40_000));
    sandbox.write("d/empty", "");
    for count in [2, 5] {
        lines_by_shard(&sandbox, ZGREP, count, &["777", "gone", "d/large", "d", "lost"]);
        let lines = lines_by_shard(&sandbox, ZG, count, &["--files", "d"]);
        assert_eq!(lines.iter().sum::<usize>(), 2);
    }
}

#[test]
fn what_cannot_be_shared_out_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "a\n");
    let cases = [
        ("--shard=0/4 a f", "no such shard"),
        ("--shard=5/4 a f", "no such shard"),
        ("--shard=1/0 a f", "no such shard"),
        ("--shard=3 a f", "K/N"),
        ("--shard=1/2 a", "standard input"),
        ("--shard=1/2 a f -", "standard input"),
        ("--shard=1/2 --sort=accessed a f", "access time"),
    ];
    for (args, cause) in cases {
        for program in [ZGREP, ZG] {
            let ran = run(sandbox.command(program).args(args.split(' ')), b"a\n");
            let is_refused = ran.status == Some(2) && ran.stdout.is_empty();
            assert!(is_refused && ran.stderr.contains(cause), "{args}: {ran:?}");
        }
    }
}
