//! Random searches of files that change give the same answer with the index as without it.

use std::{env, fs};

use fastrand::Rng;

use super::*;
use crate::support::{ZG, pick, random_method, random_string};

/// Words that only a few lines have.
const RARE: [&str; 5] = ["needle_one", "NEEDLE_TWO", "pin cushion", "иголка", "10.20.30.40"];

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
        let (sandbox, rng) = (Sandbox::on_disk(), &mut Rng::with_seed(seed));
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
