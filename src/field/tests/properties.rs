use std::net::Ipv4Addr;

use fastrand::Rng;
use serde_json::Value;

use super::{answer, wording};
use crate::field::address::{Blocks, block};
use crate::field::{InputFormat, Wording, fuzz, row};
use crate::simd::Width;

fn text(rng: &mut Rng, pieces: &[&str], max_len: usize) -> String {
    (0..rng.usize(..=max_len)).map(|_| *rng.choice(pieces).unwrap()).collect()
}

/// A JSON string in which any letter may be escaped.
fn json_string(rng: &mut Rng, text: &str) -> String {
    let letters = text.chars().map(|letter| match (rng.u8(..8), letter) {
        (0, _) => {
            letter.encode_utf16(&mut [0; 2]).iter().map(|it| format!("\\u{it:04x}")).collect()
        }
        (1, _) => {
            letter.encode_utf16(&mut [0; 2]).iter().map(|it| format!("\\u{it:04X}")).collect()
        }
        (2, '/') => "\\/".into(),
        _ => Value::from(letter.to_string()).to_string()[1..].strip_suffix('"').unwrap().to_owned(),
    });
    format!("\"{}\"", String::from_iter(letters))
}

fn json_object(rng: &mut Rng, depth: usize) -> String {
    let members = Vec::from_iter((0..rng.usize(1..5)).map(|_| {
        let value = match rng.u8(..if depth < 3 { 6 } else { 3 }) {
            0 => rng.i32(..).to_string(),
            1 | 2 => {
                let pieces =
                    ["a", "é", "😀", "\"", "\\", "/", "\n", "{", "]", ":", ",", "long enough"];
                let value = text(rng, &pieces, 8);
                json_string(rng, &value)
            }
            _ => json_object(rng, depth + 1),
        };
        let (key, blank) =
            (rng.choice(["a", "b", "ab", "\"a"]).unwrap(), text(rng, &[" ", "\t"], 1));
        format!("{blank}{}{blank}:{blank}{value}{blank}", json_string(rng, key))
    }));
    format!("{{{}}}", members.join(","))
}

fn values(wording: &Wording, width: Width, text: &[u8]) -> Vec<Vec<Option<Vec<u8>>>> {
    let rows = answer(wording, false, width, text).unwrap();
    rows.iter().map(|it| row::values(it).collect()).collect()
}

#[test]
fn json_is_read_as_serde_json_reads_it() {
    let mut rng = Rng::with_seed(1);
    for width in Vec::from_iter(Width::available()).into_iter().cycle().take(1000) {
        let line = json_object(&mut rng, 0);
        let (parsed, line): (Value, _) = (serde_json::from_str(&line).unwrap(), line.as_bytes());
        let name = rng.choice(["a", "b", "a.b", "ab.a.b"]).unwrap();
        let found = values(&wording(&[], name), width, line).remove(0).remove(0);
        match parsed.pointer(&format!("/{}", name.replace('.', "/"))) {
            None => assert_eq!(found, None),
            Some(Value::String(expected)) => {
                assert_eq!(found.unwrap(), expected.as_bytes());
                assert_eq!(
                    values(&wording(&[&format!("{name}={expected}")], name), width, line).len(),
                    1
                );
            }
            Some(other) => {
                assert_eq!(serde_json::from_slice::<Value>(&found.unwrap()).unwrap(), *other)
            }
        }
    }
}

#[test]
fn tables_are_read_as_the_csv_crate_writes_them() {
    let mut rng = Rng::with_seed(2);
    for width in Vec::from_iter(Width::available()).into_iter().cycle().take(300) {
        let pieces = ["a", "é", "\"", ",", ";", "\t", "|", "\n", "\r\n", "\\", "rather long text"];
        let row =
            |n: usize| [n.to_string(), text(&mut rng, &pieces, 6), text(&mut rng, &pieces, 3)];
        let rows = Vec::from_iter((0..6).map(row));
        let mut writer = csv::WriterBuilder::new()
            .delimiter(rng.choice(*b",;\t|").unwrap())
            .terminator(if rng.bool() {
                csv::Terminator::CRLF
            } else {
                csv::Terminator::Any(b'\n')
            })
            .quote_style(if rng.bool() {
                csv::QuoteStyle::Always
            } else {
                csv::QuoteStyle::Necessary
            })
            .from_writer(Vec::new());
        writer.write_record(["n", "a", "b"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let table = writer.into_inner().unwrap();
        let sought = &rng.choice(&rows).unwrap()[1];
        let expected = rows.iter().filter(|row| row[1] == *sought);
        let expected =
            Vec::from_iter(expected.map(|row| row.clone().map(|cell| Some(cell.into_bytes()))));
        assert_eq!(values(&wording(&[&format!("a={sought}")], "n,a,b"), width, &table), expected);
    }
}

#[test]
fn rows_end_where_the_csv_crate_ends_them_whatever_the_quotes() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let table = format!("a,b\n{}", text(&mut rng, &["x", "\"", "\"", ",", "\nx,", "x\n"], 20));
        fuzz::check_cuts(table.as_bytes(), b',');
        let wording = Wording { format: InputFormat::Csv, ..wording(&["a=x"], "a") };
        let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(table.as_bytes());
        let starts = reader.records().map(|row| row.unwrap().position().unwrap().byte() as usize);
        let is_x = |&at: &usize| {
            ["x,", "x\n", "\"x\",", "\"x\"\n"]
                .iter()
                .any(|it| format!("{}\n", table[at..].trim_start()).starts_with(it))
        };
        let expected = starts.filter(is_x).count();
        if let Ok(rows) = answer(&wording, false, Width::widest(), table.as_bytes()) {
            assert_eq!(rows.len(), expected, "{table}");
        }
    }
}

#[test]
fn long_tables_with_few_stray_quotes_are_split_alike_by_masks_and_byte_by_byte() {
    let cells =
        ["", "a", " b ", "\"\"", "\"c,d\"", "\"e\"\"\"", "\"f\ng\"", "a longer cell than most"];
    let mut rng = Rng::with_seed(6);
    for _ in 0..1000 {
        let mut table = String::new();
        for _ in 0..rng.usize(..200) {
            table += rng.choice(cells).unwrap();
            table += if rng.u8(..100) == 0 { "\"" } else { "" };
            table += if rng.u8(..12) == 0 { "\n" } else { "," };
        }
        fuzz::check_cuts(table.as_bytes(), b',');
    }
}

#[test]
fn blocks_hold_the_addresses_that_start_as_they_do() {
    let mut rng = Rng::with_seed(4);
    for count in [0, 1, 5, 600] {
        let list = Vec::from_iter((0..count).map(|_| (rng.u32(..), rng.u32(6..=32))));
        let text = |&(first, bits): &(u32, u32)| format!("{}/{bits}", Ipv4Addr::from(first));
        let blocks = Blocks::new(
            list.iter().map(|it| block(text(it).as_bytes()).unwrap().unwrap()).collect(),
        );
        for _ in 0..1000 {
            let address = rng.choice(&list).map_or(0, |it| it.0) ^ rng.u32(..) >> rng.u32(..32);
            let expected =
                list.iter().any(|(first, bits)| (first ^ address).leading_zeros() >= *bits);
            assert_eq!(blocks.contains(Ipv4Addr::from(address).into()), expected);
        }
    }
}

#[test]
fn the_fuzz_target_holds_on_scrambled_logs() {
    let pieces = [
        "{\"a\":",
        "{\"b\":",
        "\"",
        "\\",
        "[",
        "]",
        "}",
        ",",
        ":",
        " ",
        "\n",
        "\t",
        "a=",
        " b=",
        ",\"c\":",
        "1",
        "x",
        "'",
        "#",
        "?",
        "h - - [1] \"",
        "GET / HTTP/1.1",
        "\" 200 ",
        "Mar  2 10:00:00 ",
        "<1>1 ",
        "p[1]: ",
        "a,b\n",
        "::",
        ".",
        "#fields\ta\n",
        "\\u0078",
        "1.2.3.4",
        "\r",
        "e9",
        "ms",
        "é",
    ];
    let mut rng = Rng::with_seed(5);
    for _ in 0..3000 {
        let test =
            rng.choice(["", "", "a=x", "a>1", "a.b", "@ip in 1.2.0.0/16", "status!=1"]).unwrap();
        let len = rng.choice([14, 14, 100]).unwrap();
        let input = format!("{test}\n{}", text(&mut rng, &pieces, len));
        fuzz::fields(&[&[rng.u8(..)], input.as_bytes()].concat());
    }
}
