//! Makes the inputs. Source code, English, Russian and DNA come from Debian packages, and the rest
//! is generated.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workload::Workload;

/// An input, the input that it is made from, and the shell command that writes it to `$out`.
const RECIPES: &[(&str, &str, &str)] = &[
    (
        "tree",
        "",
        "unpack linux-source-6.1; mkdir $out; tar -xf deb/usr/src/linux-source-6.1.tar.xz -C $out --strip-components=1",
    ),
    // Ignore files count only in a repository. Debian's rules would hide the whole tree.
    (
        "repository",
        "tree",
        "cp -al tree $out; mkdir $out/.git; sed -i '/^# Debian packaging/,$d' $out/.gitignore",
    ),
    (
        "code.c",
        "tree",
        "find tree -type f -name '*.c' | sort | xargs cat | iconv -cf utf8 -t utf8 >all; head -c 512M all | sed '$d' >$out; rm all",
    ),
    (
        "dictionary",
        "",
        "unpack dict-gcide; gzip -dc deb/usr/share/dictd/*.dz | iconv -f latin1 -t utf8 >$out",
    ),
    ("english.txt", "dictionary", "repeat 8 dictionary >$out"),
    (
        "russian.txt",
        "",
        r"unpack fortunes-ru; find deb -path '*/fortunes/*' -type f ! -name '*.dat' | sort | xargs cat | iconv -cf utf8 -t utf8 | tr -d '\r' >all; repeat 32 all >$out; rm all",
    ),
    (
        "genomes",
        "",
        "unpack ragout-examples; find deb -path '*/references/*.fasta.gz' | sort | xargs -n1 sh -c 'gzip -dc $0; echo' | grep . >$out",
    ),
    ("short.fa", "genomes", "head -n 50000 genomes >$out"),
    ("dna.fa", "genomes", "repeat 6 genomes >$out"),
    // Reads of 150 bases, cut from the genomes one after another.
    (
        "reads.fq",
        "dna.fa",
        r#"sed '/>/d' dna.fa | tr -d '\n' | fold -bw 150 | awk 'NR <= 800000 { q = $0; gsub(/[^C]/, "F", q); gsub(/C/, ":", q); print "@read" NR "\n" $0 "\n+\n" q }' >$out"#,
    ),
    ("reads.fq.gz", "reads.fq", "bgzip <reads.fq >$out"),
    // One motif in ten is from the genomes. The others are stretches of them backwards.
    (
        "motifs-20",
        "genomes",
        "grep -Eo '^[ACGT]{20}' genomes | sed -n '1~500p' >all; { head -2 all; tail -18 all | rev; } >$out; rm all",
    ),
    ("one-line.dna", "genomes", r"repeat 23 genomes | sed 's/>.*//' | tr -d '\n' >$out"),
    (
        "words-1000",
        "dictionary",
        "grep -Ewo '[a-z]{9,}' dictionary | sort -u | shuf -n 1000 --random-source=dictionary >$out",
    ),
    (
        "words-100000",
        "dictionary",
        "grep -Ewo '[a-z]{4,}' dictionary | sort -u | head -100000 >$out",
    ),
    ("words-10", "words-1000", "head words-1000 >$out"),
    // One id in a hundred is in the log. The others are its ids backwards.
    (
        "ids-100000",
        "app.log",
        "awk 'NR % 20 == 0 { print substr($5, 5) }' app.log >ids; { sed -n '1~100p' ids | head -1000; head -99000 ids | rev; } >$out; rm ids",
    ),
    // Rules like those of a scanner for leaked keys, each around a word.
    (
        "rules-100",
        "words-1000",
        r#"head -100 words-1000 | cut -c1-5 | sed -E '1~2s/.*/\\b&-[A-Za-z0-9]{24}\\b/; 2~2s/$/.{0,16}= ?[0-9a-f]{32}/' >$out"#,
    ),
    // Addresses whose dots match any character. One in a hundred is in the log.
    (
        "hosts-5000",
        "",
        r#"seq 0 4999 | awk '{ print "198.51." 100 + $1 % 100 "." 150 + int($1 / 100) }' >$out"#,
    ),
    // The requests of the log again, in three other formats.
    (
        "events.jsonl",
        "app.log",
        r#"awk -F'[ =]' '{ printf "{\"time\":\"%s\",\"level\":\"%s\",\"host\":\"%s\",\"req\":\"%s\",\"http\":{\"path\":\"%s\",\"status\":%d},\"took\":%d}\n", $1, $2, $3, $6, $8, $10, $12 }' app.log >$out"#,
    ),
    (
        "events.csv",
        "app.log",
        r#"awk -F'[ =]' 'BEGIN { print "time,level,host,request,status,took" } { printf "%s,%s,%s,\"%s %s, from %s\",%d,%d\n", $1, $2, $3, $7, $8, $4, $10, $12 }' app.log >$out"#,
    ),
    (
        "access.log",
        "app.log",
        r#"awk -F'[ =]' '{ printf "%s - - [01/Jan/2026:%s +0000] \"GET %s HTTP/1.1\" %d %d \"-\" %s\n", $4, substr($1, 12, 8), $8, $10, $12, substr($0, index($0, "\"")) }' app.log >$out"#,
    ),
    ("one-id", "app.log", "awk 'NR == 1234567 { print substr($5, 5) }' app.log >$out"),
    ("runs.txt", "", r"head -c 128M /dev/zero | tr '\0' a | fold -bw 1048575 >$out"),
    ("nearly-a-run", "", r"printf '%040de%040d\n' 0 0 | tr 0 a >$out"),
    ("rotated", "app.log", "mkdir $out; split -n l/400 app.log $out/; gzip $out/*"),
    ("app.log.gz", "app.log", "gzip <app.log >$out"),
    ("code.c.gz", "code.c", "gzip <code.c >$out"),
    ("app.log.zst", "app.log", "zstd <app.log >$out"),
    ("app.log.xz", "app.log", "xz -2 -T2 <app.log >$out"),
    ("app.log.bz2", "app.log", "bzip2 <app.log >$out"),
];

const HELPERS: &str = "
    set -e; export LC_ALL=C; out=unfinished; rm -rf $out deb; trap 'rm -rf deb ./*.deb' EXIT
    unpack() { apt-get -qq download $1; dpkg-deb -x $1_*.deb deb; }
    repeat() { for _ in $(seq $1); do cat $2; done; }
";

/// Makes what `workload` reads, and has the system cache it as it would a file read from disk.
pub fn prepare(corpus: &Path, workload: &Workload) -> Result<()> {
    fs::create_dir_all(corpus)?;
    let pattern_file = workload.flags.split_once("-f ").or(workload.flags.split_once(" in @"));
    let pattern_file = pattern_file.map(|(_, name)| name.trim_end_matches('\''));
    for name in workload.input.split('/').take(1).chain(pattern_file) {
        make(corpus, name)?;
    }
    let input = workload.input;
    // A file that is cached because it was written has smaller pages, which slows mapping it.
    let forget = format!(
        "if [ -f '{input}' ]; then sync; dd if={input} iflag=nocache count=0 status=none; fi"
    );
    shell(corpus, &format!("{forget}; find {input} -type f -exec cat {{}} + >/dev/null"))
}

fn make(corpus: &Path, name: &str) -> Result<()> {
    if name.is_empty() || corpus.join(name).exists() {
        return Ok(());
    }
    let unfinished = corpus.join("unfinished");
    match RECIPES.iter().find(|recipe| recipe.0 == name) {
        Some((_, source, command)) => {
            make(corpus, source)?;
            eprintln!("making {name}");
            shell(corpus, &format!("{HELPERS}{command}")).context(format!("cannot make {name}"))?;
        }
        None => write_log(&unfinished)?,
    }
    Ok(fs::rename(unfinished, corpus.join(name))?)
}

fn shell(corpus: &Path, script: &str) -> Result<()> {
    let status = Command::new("sh").args(["-c", script]).current_dir(corpus).status()?;
    ensure!(status.success(), "the shell ended with {status}");
    Ok(())
}

/// Two million requests to a web service, of which one in 500 fails.
fn write_log(path: &Path) -> Result<()> {
    const PAGES: [&str; 6] =
        ["accounts", "basket", "checkout", "products", "sessions", "static/css"];
    const CLIENTS: [&str; 4] =
        ["Wget/1.21.3", "python-requests/2.31.0", "Dart/3.3", "Mozilla/5.0 (Macintosh)"];
    let (mut log, mut rng) = (BufWriter::new(File::create(path)?), fastrand::Rng::with_seed(1));
    for second in (0..2_000_000).map(|request| request / 24) {
        let (level, status) = match rng.usize(..1_500) {
            failure @ 0..3 => ("ERROR", [500, 502, 504][failure]),
            3..300 => ("INFO", [302, 404][rng.usize(..2)]),
            _ => ("INFO", 200),
        };
        let (hour, minute, second) = (second / 3600, second / 60 % 60, second % 60);
        let (host, address, id) = (rng.u8(..16), rng.u8(..), rng.u64(..));
        let (page, client) = (PAGES[rng.usize(..6)], CLIENTS[rng.usize(..4)]);
        // Small numbers are the common ones.
        let (item, took) = (1_000_000 / rng.u32(1..1_000_000), 100_000 / rng.u32(80..10_000));
        writeln!(
            log,
            "2026-01-01T{hour:02}:{minute:02}:{second:02}Z {level} web-{host:02} 198.51.100.{address} \
             req={id:016x} GET /shop/{page}/{item} status={status} took={took}ms agent=\"{client}\""
        )?;
    }
    Ok(log.flush()?)
}
