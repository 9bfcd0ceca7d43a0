//! Questions about fields, beside the answers of `serde_json` and the `csv` crate.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};
use zgrep::Search;

use crate::support::{Ran, Sandbox, ZGREP, gzip, pick, random_method, run};

const WORDS: [&str; 8] = ["error", "errors", "a/b", "é\"x\"", "two\nlines", "a,b", "\",\n\"", "x"];

fn escaped(value: &str) -> String {
    value.replace('\\', "\\\\").replace('\n', "\\n")
}

/// One word in many is rare, so that the filter and the index have something to skip.
fn word(rng: &mut Rng) -> &'static str {
    if rng.u8(..8) == 0 { pick(rng, &WORDS) } else { "usual" }
}

/// The text, and each line's `word` and `n` as `serde_json` reads them.
fn json_lines(rng: &mut Rng, count: usize) -> (String, Vec<(String, u64)>) {
    let lines = (0..count).map(|n| {
        let line = json!({ "before": word(rng), "in": { "word": word(rng) }, "n": n }).to_string();
        let (from, to) =
            pick(rng, &[("rr", "r\\u0072"), ("/", "\\/"), ("é", "\\u00E9"), ("\":", "\" : ")]);
        line.replace(from, to) + "\n"
    });
    let text: String = lines.collect();
    let parsed = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let rows =
        parsed.map(|it| (it["in"]["word"].as_str().unwrap().into(), it["n"].as_u64().unwrap()));
    let rows = rows.collect();
    (text, rows)
}

fn table(rng: &mut Rng, count: usize) -> (String, Vec<(String, u64)>) {
    let mut writer =
        csv::WriterBuilder::new().delimiter(pick(rng, b",;\t")).from_writer(Vec::new());
    writer.write_record(["before", "in.word", "n"]).unwrap();
    let rows = Vec::from_iter((0..count as u64).map(|n| (word(rng).to_owned(), n)));
    for (sought, n) in &rows {
        writer.write_record([word(rng), sought, &n.to_string()]).unwrap();
    }
    (String::from_utf8(writer.into_inner().unwrap()).unwrap(), rows)
}

fn numbers_with(rows: &[(String, u64)], sought: &str) -> String {
    rows.iter().filter(|row| row.0 == sought).map(|row| format!("{}\n", row.1)).collect()
}

#[test]
fn tests_and_counts_are_right_however_the_text_is_cut() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    for round in 0..40 {
        let (text, rows) =
            if round % 2 == 0 { json_lines(&mut rng, 40) } else { table(&mut rng, 40) };
        let sought = &rows[rng.usize(..rows.len())].0;
        let test = format!("--where=in.word={sought}");
        let (ran, how) = sandbox.search_somehow(&mut rng, &[&test, "--fields=n"], &text);
        assert_eq!(ran, Ran::printing(numbers_with(&rows, sought)), "{how}");

        let mut counts = BTreeMap::<String, i64>::new();
        rows[10..].iter().for_each(|row| *counts.entry(escaped(&row.0)).or_default() += 1);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|(_, count)| -count);
        let expected =
            String::from_iter(counts.iter().map(|(word, count)| format!("{count}\t{word}\n")));
        let (ran, how) =
            sandbox.search_somehow(&mut rng, &["--where=n>=10", "--count-by=in.word"], &text);
        assert_eq!(ran, Ran::printing(expected), "{how}");
    }
}

#[test]
fn neither_the_filter_nor_the_index_misses_a_spelling() {
    let (sandbox, mut rng) = (Sandbox::on_disk(), Rng::with_seed(2));
    for (name, (text, rows)) in
        [("json.gz", json_lines(&mut rng, 2000)), ("csv.gz", table(&mut rng, 2000))]
    {
        sandbox.write(name, gzip(text));
        for (sought, index) in
            WORDS.into_iter().flat_map(|it| [(it, "--no-index"), (it, "--index")])
        {
            let mut command = sandbox.command(ZGREP);
            command.env("ZGREP_INDEX_BLOCK_SIZE", "1K").args(random_method(&mut rng));
            command
                .args(["--chunk-size=2K", index, "--fields=n", name])
                .arg(format!("--where=in.word={sought}"));
            assert_eq!(
                run(&mut command, b""),
                Ran::printing(numbers_with(&rows, sought)),
                "{command:?}"
            );
        }
    }
}

#[test]
fn the_library_tests_fields_and_gives_their_values() {
    let (text, rows) = table(&mut Rng::with_seed(3), 200);
    let search = Search::new().where_field("n<100").field("in.word").field("@ip");
    let hits = search.reader("table", std::io::Cursor::new(text)).hits().unwrap();
    let found = hits.map(Result::unwrap).map(|hit| (hit.field(0), hit.field(1)));
    let expected = rows[..100].iter().map(|row| (Some(row.0.clone().into_bytes()), None));
    assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
}

#[cfg(target_os = "linux")]
#[test]
fn counts_that_do_not_fit_in_memory_are_an_error() {
    let (sandbox, padding) = (Sandbox::new(), "x".repeat(2000));
    sandbox.write("log", String::from_iter((0..40_000).map(|n| format!("id={n}{padding}\n"))));
    let script = "ulimit -v 150000; zgrep --threads=1 --no-mmap --count-by id log";
    let ran = run(sandbox.command("sh").args(["-c", script]), b"");
    assert!(
        ran.status == Some(2) && ran.stdout.is_empty() && ran.stderr.contains("different values"),
        "{ran:?}"
    );
}
