//! `--index` skips text, and never changes the answer.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};
use std::{env, thread};

use fastrand::Rng;

use crate::support::{Ran, Sandbox, ZG, ZGREP, gzip, pick, random_method, random_string, run};

/// Words that only a few lines have.
const RARE: [&str; 5] = ["needle_one", "NEEDLE_TWO", "pin cushion", "иголка", "10.20.30.40"];

fn indexed(sandbox: &Sandbox, block_size: &str, args: &[&str]) -> Ran {
    run(sandbox.command(ZGREP).env("ZGREP_INDEX_BLOCK_SIZE", block_size).args(args), b"")
}

fn build(sandbox: &Sandbox, args: &[&str]) {
    let ran = indexed(sandbox, "2K", &[&["--index=build"], args].concat());
    assert_eq!((ran.status, &*ran.stderr, ran.text()), (Some(0), "", ""));
}

/// Checks the answer against that without the index, and returns the percentage skipped.
#[track_caller]
fn skipped(sandbox: &Sandbox, args: &[&str]) -> f64 {
    let ran = indexed(sandbox, "2K", &[&["--index", "--stats"], args].concat());
    let expected = sandbox.zgrep(args, "");
    assert_eq!((ran.text(), ran.status), (expected.text(), expected.status), "{args:?}");
    let line = ran.stderr.lines().find(|line| line.contains("skipped: ")).unwrap();
    line.rsplit_once(' ').unwrap().1.trim_end_matches('%').parse().unwrap()
}

/// Until the times of the files just written can be trusted.
fn settle() {
    thread::sleep(Duration::from_millis(120));
}

fn cached(sandbox: &Sandbox) -> Vec<PathBuf> {
    let entries = sandbox.path(".cache/zgrep").read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// 100 kB of lines, of which one has `word`.
fn log_with(word: &str) -> String {
    let line = |nth| format!("request {} was served\n", if nth == 2500 { word } else { "someone" });
    (0..4000).map(line).collect()
}

/// Flushing makes an encoder end its block.
fn write_in_blocks(encoder: &mut impl Write, text: &[u8], size: usize) {
    for block in text.chunks(size) {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
}

fn gzip_in_blocks(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    write_in_blocks(&mut encoder, text, 700);
    encoder.finish().unwrap()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    write_in_blocks(&mut encoder, text, 3000);
    encoder.finish().unwrap()
}

fn xz(text: &[u8]) -> Vec<u8> {
    let mut encoder = liblzma::write::XzEncoder::new(Vec::new(), 0);
    write_in_blocks(&mut encoder, text, 3000);
    encoder.finish().unwrap()
}

fn zstd_frames(text: &[u8]) -> Vec<u8> {
    text.chunks(2000).flat_map(|part| zstd::encode_all(part, 1).unwrap()).collect()
}

type Pack = fn(&[u8]) -> Vec<u8>;

/// Those with seek points.
const PACKINGS: [Pack; 6] = [
    <[u8]>::to_vec,
    gzip_in_blocks,
    |text| text.chunks(900).flat_map(gzip).collect(),
    bzip2,
    xz,
    zstd_frames,
];

fn random_file(rng: &mut Rng) -> Vec<u8> {
    let end = pick(rng, &["\n", "\n", "\n", "\r\n"]);
    let oddity: &[u8] =
        pick(rng, &[&b""[..], b"", b"", b"\0", b"\xe9", "e\u{301}".as_bytes(), b"\r"]);
    let mut text =
        pick(rng, &[&b""[..], b"", b"", b"\xef\xbb\xbf", b"\x01\x02", b"a\rb\r"]).to_vec();
    let (lines, odds_of_time) =
        (pick(rng, &[1, 5, 200, 600, 600, 9000]), pick(rng, &[2, 4, 60, 3000]));
    for _ in 0..lines {
        text.extend(
            if rng.u16(..odds_of_time) == 0 { "12:00:00 " } else { pick(rng, &["", "  "]) }.bytes(),
        );
        let repeats = if rng.u16(..300) == 0 { 500 } else { rng.usize(..5) };
        text.extend(random_string(rng, "ab ", 0..8).repeat(repeats).bytes());
        if rng.usize(..lines) < 3 {
            text.extend(pick(rng, &RARE).bytes());
        }
        text.extend(if rng.usize(..lines) == 0 { oddity } else { b"" });
        text.extend(end.bytes());
    }
    text.truncate(text.len() - usize::from(rng.u8(..4) == 0));
    match rng.u8(..16) {
        0 => gzip(gzip(text)),
        1 => [gzip_in_blocks(&text), b"appended needle_one\n".to_vec()].concat(),
        2 => gzip_in_blocks(&text).split_last().unwrap().1.to_vec(),
        3 => zstd::encode_all(&text[..], 1).unwrap(),
        4 => String::from_utf8_lossy(&text).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => pick(rng, &PACKINGS)(&text),
    }
}

/// Each with the odds against it. Both commands take them.
const FLAGS: &[(u8, &[&str])] = &[
    (4, &["-i"]),
    (6, &["-v"]),
    (8, &["-w", "-x"]),
    (5, &["-o", "--column", "--replace=x"]),
    (2, &["-n"]),
    (3, &["-b"]),
    (3, &["-c", "-c", "-l", "--files-without-match", "-q", "--count-matches", "--json", "--json"]),
    (5, &["-m0", "-m1", "-m2"]),
    (4, &["-A1", "-A40", "-C2"]),
    (4, &["-B1", "-B70"]),
    (8, &["-a", "--binary"]),
    (12, &["--and=a", "--not=b", "--and=12:00", "--max-line-size=700", "--shard=1/2"]),
    (4, &["--records=log", "--records=log", "--records=paragraph", "--record-start=^12"]),
    (12, &["--passthru", "--stop-on-nonmatch", "--null-data", "--normalize", "--archives"]),
    (20, &["--encoding=latin1", "--no-decompress", "--multiline"]),
];

const PATTERNS: &[&[&str]] = &[
    &["-F", "-eneedle_one"],
    &["-F", "-eneedle_two"],
    &["-F", "-eиголка"],
    &["-F", "-eИГОЛКА", "-epin cushion"],
    &["-F", "-e10.20.30.40"],
    &["-F", "-eabsent"],
    &["-F", "-ecafé absent"],
    &["-F", "-eabba"],
    &["-F", "--fuzzy=1", "-eneedle_ono"],
    &["-F", "--circular", "-e_oneneedle"],
    &["-e[a-z]*le_[oT].[eO]$"],
    &["-P", "-e(?<=pin )cushion|NEEDLE"],
    &["-e^$"],
];

/// The output without its times.
fn timeless(ran: Ran) -> Ran {
    let cut = |line: &[u8]| {
        let is_timed = memchr::memmem::find(line, b"\"elapsed").is_some();
        let is_time = |field: &&[u8]| {
            ["secs", "nanos", "human"]
                .iter()
                .any(|it| memchr::memmem::find(field, it.as_bytes()).is_some())
        };
        let fields = line.split_inclusive(|&byte| byte == b',');
        fields.filter(|field| !is_timed || !is_time(field)).flatten().copied().collect::<Vec<_>>()
    };
    Ran { stdout: ran.stdout.split_inclusive(|&byte| byte == b'\n').flat_map(cut).collect(), ..ran }
}

#[test]
fn random_searches_of_changing_files_give_the_same_answer() {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first_seed, commands) = (setting("ZGREP_SEED", 0), setting("ZGREP_COMMANDS", 400));
    let names = ["d/a", "d/b", "d/c.gz", "d/e/f", "d/e/g", "d/h"];
    for seed in first_seed..first_seed + commands / 40 {
        let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(seed));
        names.iter().for_each(|name| sandbox.write(name, random_file(rng)));
        let block_size = pick(rng, &["40", "300", "300", "2000", "1M"]);
        settle();
        for _ in 0..40 {
            let [name, other] = [(); 2].map(|()| pick(rng, &names));
            let mut bytes = fs::read(sandbox.path(name)).unwrap();
            match rng.u8(..30) {
                0 => sandbox.write(name, random_file(rng)),
                1 => sandbox.write(name, [bytes, gzip("needle_one\n")].concat()),
                2 => sandbox.write(other, bytes),
                3 => {
                    fs::rename(sandbox.path(name), sandbox.path(other)).unwrap();
                    sandbox.write(name, random_file(rng));
                }
                4 if bytes.len() > 6 => {
                    bytes[rng
                        .usize(..fs::metadata(sandbox.path(name)).unwrap().len() as usize - 6)..]
                        [..6]
                        .copy_from_slice(b"absent");
                    sandbox.write(name, bytes);
                }
                _ => {}
            }
            let (program, method) = (pick(rng, &[ZGREP, ZGREP, ZG]), random_method(rng));
            // The chunks are not so small that they take all the time.
            let chunk_size = pick(rng, &["--chunk-size=100", "--chunk-size=96K"]);
            let mut args =
                [&[&*method[2], &method[3], chunk_size][..], pick(rng, PATTERNS)].concat();
            for &(odds, choices) in FLAGS {
                args.extend((rng.u8(..odds) == 0).then(|| pick(rng, choices)));
            }
            if program == ZGREP {
                args.extend(["-r", pick(rng, &["-H", "-H", "-H", "-I", "-T"])]);
            }
            args.push(pick(rng, &["d", name]));
            let search = |index: &[&str]| {
                let mut command = sandbox.command(program);
                timeless(run(
                    command.env("ZGREP_INDEX_BLOCK_SIZE", block_size).args(index).args(&args),
                    b"",
                ))
            };
            assert_eq!(search(&["--index"]), search(&[]), "seed {seed}: {program} {args:?}");
        }
    }
}

#[test]
fn every_packing_is_skipped_by_blocks_after_one_search() {
    let sandbox = Sandbox::new();
    for (nth, pack) in PACKINGS.iter().enumerate() {
        sandbox.write(nth.to_string(), pack(log_with("needle").as_bytes()));
    }
    settle();
    for name in (0..PACKINGS.len()).map(|nth| nth.to_string()) {
        assert_eq!(skipped(&sandbox, &["absent", &name]), 0.0);
        for flags in ["-nb", "-C3", "-vc", "-iw", "-m1"] {
            assert!(skipped(&sandbox, &[flags, "needle", &name]) > 80.0, "{name} {flags}");
        }
        assert_eq!(skipped(&sandbox, &["-c", "absent", &name]), 100.0);
        assert_eq!(skipped(&sandbox, &["-j4", "-nv", "needle", &name]), 0.0);
    }
}

#[test]
fn zg_builds_the_index_and_tells_what_it_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("d/f.gz", gzip(log_with("needle")));
    assert_eq!(run(sandbox.command(ZG).args(["--index=build", "d"]), b"").status, Some(0));
    let ran = run(sandbox.command(ZG).args(["--index", "--stats", "absent", "d"]), b"");
    assert!(
        ran.stderr.starts_with("zg: skipped: ") && ran.stderr.ends_with(" 100.0%\n"),
        "{ran:?}"
    );
}

#[test]
fn a_record_is_found_whole_across_blocks() {
    let sandbox = Sandbox::new();
    let (entries, trace) = ("12:00:00 served\n\n".repeat(9000), "  at frame\n".repeat(400));
    let text =
        format!("{entries}12:00:01 failed\n{trace}  at needle\n{trace}  at last\n\n{entries}");
    sandbox.write("f.gz", gzip_in_blocks(text.as_bytes()));
    build(&sandbox, &["f.gz"]);
    for kind in ["--records=log", "--records=paragraph"] {
        for flag in ["-n", "-C9", "--and=failed", "--not=last"] {
            assert!(skipped(&sandbox, &[kind, flag, "needle", "f.gz"]) > 80.0, "{kind} {flag}");
        }
        assert_eq!(skipped(&sandbox, &[kind, "-vc", "needle", "f.gz"]), 0.0);
    }
}

#[test]
fn a_nul_in_a_block_without_a_match_still_makes_the_file_binary() {
    let sandbox = Sandbox::new();
    let lines = |count| "some filler\n".repeat(count);
    // Before the match, within the 96 KiB that hold it, and beyond those.
    for (before, after) in [("\0", 1), ("", 4000), ("", 12_000)] {
        let text = format!("{before}{}needle\n{}\0\n{}", lines(9000), lines(after), lines(30_000));
        sandbox.write("f", gzip_in_blocks(text.as_bytes()));
        build(&sandbox, &["f"]);
        assert_eq!(
            indexed(&sandbox, "2K", &["--index", "-n", "needle", "f"]),
            sandbox.zgrep(&["-n", "needle", "f"], "")
        );
        assert!(skipped(&sandbox, &["-c", "needle", "f"]) > 50.0);
    }
}

#[test]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let sandbox = Sandbox::new();
    sandbox.write("d/large", log_with("nothing"));
    sandbox.write("d/small", "nothing at all\n");
    build(&sandbox, &["-r", "d"]);
    assert_eq!(skipped(&sandbox, &["-r", "needle", "d"]), 100.0);
    for name in ["d/large", "d/small"] {
        let file = File::options().write(true).open(sandbox.path(name)).unwrap();
        let time = file.metadata().unwrap().modified().unwrap();
        file.write_all_at(b"needle", 3).and_then(|()| file.set_modified(time)).unwrap();
    }
    assert_eq!(sandbox.zgrep(&["--index", "-rl", "needle", "d"], "").text(), "d/large\nd/small\n");
}

#[test]
fn a_file_whose_time_is_not_in_the_past_is_not_believed() {
    let sandbox = Sandbox::new();
    sandbox.write("f", log_with("needle"));
    let file = File::options().write(true).open(sandbox.path("f")).unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(3600)).unwrap();
    build(&sandbox, &["f"]);
    assert_eq!(skipped(&sandbox, &["needle", "f"]), 0.0);
}

#[test]
fn a_directory_keeps_the_records_of_the_files_that_have_not_changed() {
    let sandbox = Sandbox::new();
    (10..60).for_each(|nth| sandbox.write(format!("d/{nth}"), format!("file {nth}\n").repeat(9)));
    build(&sandbox, &["-r", "d"]);
    fs::remove_file(sandbox.path("d/10")).unwrap();
    sandbox.write("d/11", "a needle\n");
    settle();
    assert!(skipped(&sandbox, &["-r", "needle", "d"]) > 95.0);
    assert_eq!(skipped(&sandbox, &["-rL", "absent", "./d/"]), 100.0);
    assert!(sandbox.zgrep(&["--index=status"], "").text().contains("/d/ (49 small files)"));
    assert_eq!(cached(&sandbox).len(), 1);
}

#[test]
fn a_compressed_file_keeps_its_index_when_renamed_or_copied() {
    let (sandbox, stored) = (Sandbox::new(), gzip_in_blocks(log_with("needle").as_bytes()));
    sandbox.write("log.1.gz", &stored);
    build(&sandbox, &["log.1.gz"]);
    fs::rename(sandbox.path("log.1.gz"), sandbox.path("log.2.gz")).unwrap();
    sandbox.write("elsewhere/copy", &stored);
    assert!(skipped(&sandbox, &["needle", "log.2.gz", "elsewhere/copy"]) > 90.0);
}

#[test]
fn files_that_differ_only_in_the_middle_are_told_apart() {
    let sandbox = Sandbox::new();
    for word in ["needle", "thread"] {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
        encoder.write_all(log_with(word).as_bytes()).unwrap();
        let last = gzip(random_string(&mut Rng::with_seed(1), "0123456789\n", 20_000..20_001));
        sandbox.write("f.gz", [encoder.finish().unwrap(), last].concat());
        assert_eq!(skipped(&sandbox, &[word, "f.gz"]), 0.0);
        assert!(skipped(&sandbox, &["absent", "f.gz"]) > 80.0);
    }
}

#[test]
fn a_git_object_is_still_unpacked_only_if_it_is_named() {
    let (sandbox, name) = (Sandbox::new(), format!("d/objects/ab/{}", "c".repeat(38)));
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(log_with("needle").as_bytes()).unwrap();
    sandbox.write(&name, encoder.finish().unwrap());
    for (operand, count) in [(&*name, "1\n"), ("d", "0\n"), (&*name, "1\n")] {
        assert_eq!(sandbox.zgrep(&["--index", "-rhc", "needle", operand], "").text(), count);
    }
}

#[test]
fn a_file_that_gave_an_error_is_not_indexed() {
    let (sandbox, stored) = (Sandbox::new(), gzip(log_with("needle")));
    sandbox.write("f.gz", &stored[..stored.len() - 1]);
    let ran = indexed(&sandbox, "2K", &["--index=build", "f.gz"]);
    assert!(ran.status == Some(2) && ran.stderr.contains("truncated"), "{ran:?}");
    assert_eq!(cached(&sandbox), [] as [PathBuf; 0]);
}

#[test]
fn a_damaged_cut_or_newer_index_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("f.gz", gzip_in_blocks(log_with("needle").as_bytes()));
    build(&sandbox, &["f.gz"]);
    let path = cached(&sandbox).remove(0);
    let sound = fs::read(&path).unwrap();
    let zeroed = |range| [&sound[..12], &vec![0; range], &sound[12 + range..]].concat();
    let newer = [&sound[..8], &[2], &sound[9..]].concat();
    // The seek points come first, and a search can do without them.
    for damaged in [zeroed(4000), zeroed(sound.len() - 100), sound[..999].to_vec(), vec![], newer] {
        fs::write(&path, damaged).unwrap();
        let ran = indexed(&sandbox, "2K", &["--index", "-n", "needle", "f.gz"]);
        assert_eq!(ran, Ran::printing("2501:request needle was served\n"));
        assert_eq!(skipped(&sandbox, &["absent", "f.gz"]), 100.0);
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_one_warning() {
    let sandbox = Sandbox::new();
    ["a.gz", "b.gz"].iter().for_each(|name| sandbox.write(name, gzip(log_with(name))));
    sandbox.write("plain", "");
    let search = "zgrep --index -c b.gz a.gz b.gz";
    // No directory, a cache that is too small, and no room for a file.
    for setting in ["XDG_CACHE_HOME=$PWD/plain", "ZGREP_CACHE_SIZE=1K", "ulimit -f 1;"] {
        let ran = run(sandbox.command("sh").args(["-c", &format!("{setting} {search}")]), b"");
        assert_eq!((ran.text(), ran.status), ("a.gz:0\nb.gz:1\n", Some(0)));
        assert!(ran.stderr.lines().count() == 1 && ran.stderr.contains("cache"), "{ran:?}");
        assert_eq!(cached(&sandbox), [] as [PathBuf; 0]);
    }
}

#[test]
fn builders_may_run_at_once_or_be_killed() {
    let sandbox = Sandbox::new();
    sandbox.write("f.gz", gzip_in_blocks(log_with("needle").repeat(8).as_bytes()));
    let start = || {
        sandbox
            .command(ZGREP)
            .env("ZGREP_INDEX_BLOCK_SIZE", "2K")
            .args(["--index", "-c", "needle", "f.gz"])
            .spawn()
            .unwrap()
    };
    for pause in 0..12 {
        let mut child = start();
        thread::sleep(Duration::from_millis(pause * 3));
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    for child in [(); 6].map(|()| start()) {
        let output = child.wait_with_output().unwrap();
        assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"8\n"[..], &b""[..]));
    }
    assert!(skipped(&sandbox, &["needle", "f.gz"]) > 90.0);
}

#[test]
fn the_cache_is_private_and_untouched_without_the_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("f.gz", gzip(log_with("needle")));
    sandbox.zgrep(&["needle", "f.gz"], "");
    assert!(!sandbox.path(".cache").exists());
    sandbox.write(".cache/zgrep/notes", "");
    fs::set_permissions(sandbox.path(".cache/zgrep"), Permissions::from_mode(0o755)).unwrap();
    build(&sandbox, &["f.gz"]);
    let ours = cached(&sandbox).into_iter().filter(|path| !path.ends_with("notes"));
    for path in ours.chain([sandbox.path(".cache/zgrep")]) {
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o077, 0);
    }
    assert!(sandbox.zgrep(&["--index=status"], "").text().contains("/f.gz\n"));
    assert_eq!(sandbox.zgrep(&["--index=clear", "f.gz"], "").status, Some(2));
    assert_eq!(sandbox.zgrep(&["--index=clear"], "").status, Some(0));
    assert_eq!(cached(&sandbox), [sandbox.path(".cache/zgrep/notes")]);
}

#[test]
fn the_least_recently_used_index_is_evicted() {
    let sandbox = Sandbox::new();
    for name in ["a.gz", "b.gz", "c.gz"] {
        sandbox.write(name, gzip(log_with(name)));
        // Each index takes about 5 kB.
        let mut command = sandbox.command(ZGREP);
        run(command.env("ZGREP_CACHE_SIZE", "13K").args(["--index=build", name]), b"");
        settle();
        assert_eq!(skipped(&sandbox, &["absent", "a.gz"]), 100.0);
    }
    let status = sandbox.zgrep(&["--index=status"], "");
    assert_eq!(
        ["a.gz", "b.gz", "c.gz"].map(|name| status.text().contains(name)),
        [true, false, true]
    );
}

/// If this fails, the format has changed. Give it a new version, and go on reading this one.
#[test]
fn an_index_of_version_1_is_still_read() {
    let sandbox = Sandbox::new();
    sandbox.write("log.gz", include_bytes!("../data/index/log.gz"));
    let name = ".cache/zgrep/1f08b773a096663c97e526017b31f2fc.index";
    sandbox.write(name, include_bytes!("../data/index/version-1.index"));
    // One in each block: two long ones, and a short one.
    for word in ["alpha_centauri", "beta_pictoris", "gamma_draconis"] {
        assert!(skipped(&sandbox, &["-nb", word, "log.gz"]) > 40.0, "{word}");
    }
    assert_eq!(skipped(&sandbox, &["delta_cephei", "log.gz"]), 100.0);
}
