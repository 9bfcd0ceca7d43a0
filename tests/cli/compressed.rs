//! Compressed files and archives, made with the crates and searched by the command.

use std::io::{Cursor, Read, Write};
use std::os::unix::fs::symlink;

use fastrand::Rng;

use crate::support::{Ran, Sandbox, ZGREP, gzip, pick, random_method, random_string, run};

type Compressor = fn(&[u8]) -> Vec<u8>;

const FORMATS: [(&str, Compressor); 6] = [
    ("gzip", |text| gzip(text)),
    ("bzip2", |text| drain(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast()))),
    ("xz", |text| drain(liblzma::read::XzEncoder::new(text, 1))),
    ("lzma", |text| {
        let options = liblzma::stream::LzmaOptions::new_preset(1).unwrap();
        let stream = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
        drain(liblzma::read::XzEncoder::new_stream(text, stream))
    }),
    ("zstd", |text| zstd::encode_all(text, 1).unwrap()),
    ("lz4", |text| {
        let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    }),
];

fn drain(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

pub fn tar(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

pub fn zip(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn numbers(count: usize) -> String {
    (1..=count).map(|number| format!("{number}\n")).collect()
}

#[test]
fn every_format_is_known_by_its_content() {
    let sandbox = Sandbox::new();
    for (name, compress) in FORMATS {
        let packed = compress(numbers(300_000).as_bytes());
        sandbox.write("dir/plain.txt", &packed);
        let expected = Ran::printing("299999:299999\n");
        assert_eq!(sandbox.zgrep(&["-nx", "299999", "dir/plain.txt"], ""), expected, "{name}");
        assert_eq!(sandbox.zgrep(&["-nx", "299999"], &packed), expected, "{name}");
        assert_eq!(sandbox.zgrep(&["-rhnx", "299999"], ""), expected, "{name}");
        assert_eq!(sandbox.zgrep(&["-qx", "absent"], &packed), Ran::printing(""), "{name}");
    }
}

#[test]
fn a_match_may_span_joined_members() {
    for (name, compress) in FORMATS {
        let joined = [compress(b"x\nhay"), compress(b""), compress(b"stack\n")].concat();
        let ran = Sandbox::new().zgrep(&["-nb", "haystack"], joined);
        assert_eq!(ran, Ran::printing("2:2:haystack\n"), "{name}");
    }
}

#[test]
fn damage_is_named_and_loses_no_match() {
    let sandbox = Sandbox::new();
    sandbox.write("after", "1\n");
    for (name, compress) in FORMATS {
        let packed = compress(numbers(300_000).as_bytes());
        sandbox.write("cut", &packed[..packed.len() - 9]);
        let ran = sandbox.zgrep(&["-x", "1", "cut", "after"], "");
        assert_eq!(ran.stderr, format!("zgrep: cut: {name}: unexpected end of file (truncated)\n"));
        // All of this text fits one block of lz4, and a block decodes whole or not at all.
        let expected = if name == "lz4" { "after:1\n" } else { "cut:1\nafter:1\n" };
        assert!(ran.text().ends_with(expected) && ran.status == Some(2), "{name}: {ran:?}");
    }
    let mut packed = gzip("1\n");
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    let ran = sandbox.zgrep(&["-c", "1"], packed);
    assert_eq!((ran.text(), ran.status), ("1\n", Some(2)));
    assert!(ran.stderr.contains("wrong checksum"), "{ran:?}");
}

#[test]
fn what_gzips_zgrep_does_besides() {
    let sandbox = Sandbox::new();
    sandbox.write("log.gz", [gzip("packed\n"), b"appended\n".to_vec()].concat());
    sandbox.write("patterns.gz", gzip("ended\n"));
    sandbox.write("one.zip", zip(&[("a".into(), b"zipped\n".into())]));
    assert_eq!(sandbox.zgrep(&["ed", "log"], ""), Ran::printing("packed\nappended\n"));
    assert_eq!(sandbox.zgrep(&["-f", "patterns.gz", "log"], ""), Ran::printing("appended\n"));
    assert_eq!(sandbox.zgrep(&["-f-", "log"], gzip("ck\n")), Ran::printing("packed\n"));
    assert_eq!(sandbox.zgrep(&["ed", "one.zip"], ""), Ran::printing("zipped\n"));
    assert_eq!(sandbox.zgrep(&["--no-decompress", "ed", "log"], "").status, Some(2));

    symlink(ZGREP, sandbox.path("zegrep")).unwrap();
    let mut by_name = sandbox.command(sandbox.path("zegrep").to_str().unwrap());
    assert_eq!(run(by_name.args(["p{2}", "log"]), b""), Ran::printing("appended\n"));
    let mut by_variable = sandbox.command(ZGREP);
    by_variable.env("GREP", "grep -E").args(["p{2}", "log"]);
    assert_eq!(run(&mut by_variable, b""), Ran::printing("appended\n"));
}

#[test]
fn decompression_can_be_turned_off() {
    let ran = Sandbox::new().zgrep(&["--no-decompress", "-cx", "500"], gzip(numbers(999)));
    assert_eq!((ran.text(), ran.status), ("0\n", Some(1)));
}

#[test]
fn utf16_is_decoded_inside_a_compressed_file() {
    let text: Vec<u8> =
        "\u{FEFF}x\r\nfaçade\r\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(Sandbox::new().zgrep(&["-nox", "façade"], gzip(text)), Ran::printing("2:façade\n"));
}

#[test]
fn a_file_name_is_only_data() {
    let (sandbox, name) = (Sandbox::new(), "a\n|b; $(c) &.gz");
    sandbox.write(name, gzip("x\n"));
    assert_eq!(sandbox.zgrep(&["-H", "x", name], ""), Ran::printing(format!("{name}:x\n")));
}

#[test]
fn a_zip_of_several_files_does_not_pass_for_searched() {
    let sandbox = Sandbox::new();
    let packed = zip(&[("a".into(), b"x\n".into()), ("b".into(), b"y\n".into())]);
    sandbox.write("two.zip", &packed);
    for ran in [sandbox.zgrep(&["y", "two.zip"], ""), sandbox.zgrep(&["y"], packed)] {
        assert!(ran.status == Some(2) && ran.stderr.contains("--archives"), "{ran:?}");
    }
}

/// A random file, and what searching it unpacked for `ab` prints.
fn random_file(rng: &mut Rng, name: &str, depth: usize) -> (Vec<u8>, String) {
    let (bytes, printed) = if depth == 0 || depth < 3 && rng.u8(..3) == 0 {
        let (mut members, mut printed) = (Vec::new(), String::new());
        for path in (0..rng.usize(2..4)).map(|nth| format!("dir/{nth}")) {
            let (bytes, lines) = random_file(rng, &format!("{name}{{{path}}}"), depth + 1);
            members.push((path, bytes));
            printed += &lines;
        }
        (if rng.bool() { tar(&members) } else { zip(&members) }, printed)
    } else {
        let text = random_string(rng, "aabb\n", 0..100);
        let found = text.lines().zip(1..).filter(|(line, _)| line.contains("ab"));
        let printed = found.map(|(line, number)| format!("{name}:{number}:{line}\n")).collect();
        (text.into_bytes(), printed)
    };
    (if rng.bool() { pick(rng, &FORMATS).1(&bytes) } else { bytes }, printed)
}

#[test]
fn archives_give_what_their_unpacked_files_do() {
    let sandbox = Sandbox::new();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (bytes, expected) = random_file(rng, "outer", 0);
        sandbox.write("outer", &bytes);
        let mut args = random_method(rng);
        let operand = pick(rng, &["outer", "-"]);
        args.extend(["--archives", "--label=outer", "-n", "ab", operand].map(String::from));
        assert_eq!(sandbox.zgrep(&args, bytes), Ran::printing(expected), "seed {seed}: {args:?}");
    }
}

#[test]
fn members_are_filtered_and_a_bad_one_spoils_no_other() {
    let sandbox = Sandbox::new();
    let nested = (0..4).fold(b"x\n".to_vec(), |inner, _| tar(&[("in".into(), inner)]));
    let members = [("deep", nested), ("cut.gz", gzip("x\n")[..12].into()), ("a.c", b"x\n".into())];
    sandbox.write("all.tar", tar(&members.map(|(name, bytes)| (name.into(), bytes))));
    let ran = sandbox.zgrep(&["--archives", "-x", "x", "all.tar"], "");
    assert!(ran.text().ends_with("all.tar{a.c}:x\n") && ran.status == Some(2), "{ran:?}");
    assert!(ran.stderr.contains("limit of 4") && ran.stderr.contains("{cut.gz}: gzip"), "{ran:?}");
    let ran =
        sandbox.zgrep(&["--archives", "--exclude=deep", "--exclude=*.gz", "x", "all.tar"], "");
    assert_eq!(ran, Ran::printing("all.tar{a.c}:x\n"));
}
