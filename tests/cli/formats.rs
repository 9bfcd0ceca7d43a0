//! Inputs that could pass for "no match": each is read, or else a message names the cause.

use crate::compressed::{numbers, tar, zip};
use crate::support::{Ran, Sandbox, gzip, is_on_path, run};

const SEVEN_ZIP: &[u8] = b"7z\xbc\xaf\x27\x1c\0\x04 stored name\n";
/// "hit\n", from the `brotli` tool.
const BROTLI: &[u8] = b"\x8f\x01\x80hit\n\x03";

fn members(files: &[(&str, &[u8])]) -> Vec<(String, Vec<u8>)> {
    files.iter().map(|&(name, bytes)| (name.into(), bytes.into())).collect()
}

fn shell(sandbox: &Sandbox, script: &str) -> Ran {
    run(sandbox.command("sh").args(["-ec", script]), b"")
}

#[track_caller]
fn assert_says(ran: Ran, status: i32, words: &str) {
    let is_one_line = ran.stderr.lines().count() == 1;
    assert!(ran.status == Some(status) && is_one_line && ran.stderr.contains(words), "{ran:?}");
}

#[test]
fn files_from_the_real_tools_are_read() {
    let scripts = [
        ("lzip", "lzip -b 100kB <n >f"),
        ("brotli", "brotli --large_window=26 -q 4 <n >f.br"),
        ("bgzip", "bgzip <n >f"),
        ("compress", "compress <n >z; dd if=z of=f conv=sync bs=10240 2>/dev/null"),
        ("ar", "mv n a-name-of-some-length; ar rc f a-name-of-some-length"),
        ("cpio", "echo n | cpio -o --quiet -H crc | gzip >f"),
        ("cpio", "echo n | cpio -o --quiet -H odc >f"),
        ("cpio", "echo n | cpio -o --quiet -H bin >f"),
    ];
    let text = numbers(500_000);
    for (_, script) in scripts.into_iter().filter(|(tool, _)| is_on_path(tool)) {
        let sandbox = Sandbox::new();
        sandbox.write("n", &text);
        let ran = shell(&sandbox, &format!("{script}; zgrep --archives -j3 -hnx 499999 f*"));
        assert_eq!(ran, Ran::printing("499999:499999\n"), "{script}");
    }
}

#[test]
fn brotli_goes_by_its_name_and_must_decode() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a.br", BROTLI);
    sandbox.write("d/example.com.br", "a hit in plain text\n");
    sandbox.write("d/t.tar", tar(&members(&[("in.br", BROTLI)])));
    let expected = "d/a.br:hit\nd/example.com.br:a hit in plain text\nd/t.tar{in.br}:hit\n";
    assert_eq!(sandbox.zgrep(&["-r", "--archives", "hit", "d"], ""), Ran::printing(expected));
    sandbox.write("bad.br", [&b"\x11\0"[..], &[0xff; 99]].concat());
    assert_says(sandbox.zgrep(&["hit", "bad.br"], ""), 2, "brotli");
}

#[test]
fn a_named_file_in_an_unread_format_is_an_error_unless_it_matches() {
    let sandbox = Sandbox::new();
    sandbox.write("f", SEVEN_ZIP);
    assert_says(sandbox.zgrep(&["hit", "f"], ""), 2, "f: 7z");
    assert_says(sandbox.zgrep(&["hit"], gzip(SEVEN_ZIP)), 2, "7z");
    assert_eq!(sandbox.zgrep(&["-l", "stored", "f"], ""), Ran::printing("f\n"));
    for flag in ["-a", "--no-decompress"] {
        assert_eq!(sandbox.zgrep(&[flag, "hit", "f"], ""), Ran::printing(""));
    }
}

#[test]
fn unread_formats_in_a_tree_are_counted_when_nothing_matches() {
    let sandbox = Sandbox::new();
    sandbox.write("a", SEVEN_ZIP);
    sandbox.write("b", tar(&members(&[("in", b"Rar!\x1a\x07\0")])));
    sandbox.write("c", "hit\n");
    assert_says(sandbox.zgrep(&["-r", "--archives", "absent"], ""), 1, "2 files");
    assert_says(sandbox.zgrep(&["-rv", "x*$"], ""), 1, "1 file");
    assert_eq!(sandbox.zgrep(&["-r", "hit"], ""), Ran::printing("c:hit\n"));
    assert_eq!(sandbox.zgrep(&["-ra", "absent"], ""), Ran::printing(""));
}

#[test]
fn recursion_leaves_gits_objects_as_they_are_stored() {
    let (sandbox, path) = (Sandbox::new(), format!(".git/objects/ab/{}", "0".repeat(38)));
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut packer, &b"hit\n".repeat(100)).unwrap();
    sandbox.write(&path, packer.finish().unwrap());
    assert_eq!(sandbox.zgrep(&["-rl", "hit"], ""), Ran::printing(""));
    assert_eq!(sandbox.zgrep(&["-c", "hit", &path], ""), Ran::printing("100\n"));
}

#[test]
fn a_launcher_is_searched_with_its_zip() {
    let sandbox = Sandbox::new();
    let packed = zip(&members(&[("a", b"hit\n"), ("b", b"other\n")]));
    let app = [b"#!/bin/launcher\n", &packed[..]].concat();
    sandbox.write("app", &app);
    for operand in ["app", "-"] {
        let search = |args: &[&str]| {
            sandbox.zgrep(&[&["--archives", "--label=app"], args, &[operand]].concat(), gzip(&app))
        };
        assert_eq!(search(&["-c", "hit"]), Ran::printing("app{a}:1\napp{b}:0\n"));
        assert_eq!(search(&["launch"]), Ran::printing("app:#!/bin/launcher\n"));
    }
    let program = [b"MZ\x90\0\0\0", &packed[..]].concat();
    sandbox.write("exe", &program);
    assert_eq!(sandbox.zgrep(&["--archives", "hit", "exe"], ""), Ran::printing("exe{a}:hit\n"));
    assert_says(sandbox.zgrep(&["--archives", "absent"], program), 2, "zip at its end");
}

#[test]
fn a_gzipped_zip_is_no_error_in_a_tree() {
    let sandbox = Sandbox::new();
    sandbox.write("two.gz", gzip(zip(&members(&[("a", b"1"), ("b", b"2")]))));
    sandbox.write("one.gz", gzip(zip(&members(&[("a", b"hit\n")]))));
    assert_eq!(sandbox.zgrep(&["-r", "hit"], ""), Ran::printing("one.gz:hit\n"));
    assert_says(sandbox.zgrep(&["hit", "two.gz"], ""), 2, "--archives");
}

#[test]
fn gzip_after_zeros_or_text_is_read_or_named() {
    let sandbox = Sandbox::new();
    for (start, line) in [(&[0; 512][..], 1), (b"text\n", 2)] {
        let file = [start, &gzip(numbers(999))].concat();
        sandbox.write("f.gz", &file);
        assert_eq!(sandbox.zgrep(&["-nx", "1", "f.gz"], ""), Ran::printing(format!("{line}:1\n")));
        assert_says(sandbox.zgrep(&["-x", "777"], file), 1, "gzip data");
    }
}

#[test]
fn gzip_members_after_damage_are_searched_and_the_damage_is_reported() {
    let sandbox = Sandbox::new();
    let mut damaged = gzip("one\ntw");
    damaged.truncate(damaged.len() - 3);
    let file = [damaged, gzip("o\nthree\nthree\n")].concat();
    sandbox.write("f.gz", &file);
    let cases: [(&[&str], &str); 5] = [
        (&["-n", "t", "f.gz"], "2:tw\n4:three\n5:three\n"),
        (&["-c", "three"], "2\n"),
        (&["-m1", "three", "f.gz"], "three\n"),
        (&["-l", "three", "f.gz"], "f.gz\n"),
        (&["-zc", "", "f.gz"], "2\n"),
    ];
    for (args, expected) in cases {
        let ran = sandbox.zgrep(args, &file);
        assert_eq!(ran.text(), expected);
        assert_says(ran, 2, "gzip: corrupt data: wrong length");
    }
    assert_eq!(sandbox.zgrep(&["-m1", "one", "f.gz"], ""), Ran::printing("one\n"));
}

#[test]
fn one_large_gzip_member_reads_the_same_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..200_000).map(|_| format!("{:016x}\n", random.u64(..))).collect();
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(2));
    std::io::Write::write_all(&mut encoder, text.as_bytes()).unwrap();
    let (sandbox, file) = (Sandbox::new(), encoder.finish().unwrap());
    sandbox.write("f.gz", &file);
    sandbox.write("cut.gz", &file[..file.len() - 100_000]);
    let search = |threads, name| sandbox.zgrep(&["--threads", threads, "abc", name], "");
    let expected: String = text.split_inclusive('\n').filter(|line| line.contains("abc")).collect();
    assert_eq!(search("3", "f.gz"), Ran::printing(expected));
    assert_eq!(search("3", "cut.gz"), search("1", "cut.gz"));
}

#[test]
fn a_hard_link_is_named_if_its_text_was_left_out() {
    let mut builder = ::tar::Builder::new(tar(&members(&[("a.txt", b"hit\n")])));
    let mut header = ::tar::Header::new_gnu();
    header.set_entry_type(::tar::EntryType::Link);
    builder.append_link(&mut header, "b.c", "a.txt").unwrap();
    let (sandbox, archive) = (Sandbox::new(), builder.into_inner().unwrap());
    assert_eq!(sandbox.zgrep(&["--archives", "-h", "hit"], &archive), Ran::printing("hit\n"));
    assert_says(sandbox.zgrep(&["--archives", "--include=*.c", "hit"], &archive), 2, "{b.c}");
}

#[test]
fn hints_come_from_files_pipes_trees_and_archives() {
    let cases: [(&[u8], &str, &str); 4] = [
        (b"caf\xe9\n", "café", "--encoding latin1"),
        ("cafe\u{301}\n".as_bytes(), "café", "--normalize"),
        (b"one\rtwo\r", "^two$", "CR alone"),
        (b"t\0w\0o\0 \0w\0o\0r\0d\0s\0\n\0", "two", "--encoding utf-16le"),
    ];
    for (text, pattern, hint) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("d/f", gzip(text));
        assert_says(sandbox.zgrep(&[pattern, "d/f"], ""), 1, hint);
        assert_says(sandbox.zgrep(&["--chunk-size=1", pattern], text), 1, hint);
        assert_says(sandbox.zgrep(&["-r", pattern], ""), 1, hint);
        let archive = tar(&members(&[("f", text)]));
        assert_says(sandbox.zgrep(&["--archives", pattern], archive), 1, hint);

        (0..20).for_each(|nth| sandbox.write(format!("d/{nth}"), text));
        assert_eq!(sandbox.zgrep(&["-r", pattern], "").stderr.lines().count(), 3);
        sandbox.write("z", "café\ntwo\n");
        assert_eq!(sandbox.zgrep(&["-rl", pattern], ""), Ran::printing("z\n"));
    }
}

#[test]
fn ordinary_misses_get_no_hint() {
    let texts: [&[u8]; 4] = [b"one\rtwo\r", b"one\r\n", "thé\n".as_bytes(), b"\x89PNG\r\n\x1a\n\0"];
    for text in texts {
        assert_eq!(Sandbox::new().zgrep(&["café"], text), Ran::printing(""));
    }
    assert_eq!(Sandbox::new().zgrep(&["--normalize", "café"], "the\u{301}\n"), Ran::printing(""));
}

#[test]
fn a_pseudo_file_is_read_in_round_sizes() {
    // It refuses a read that is not a multiple of eight bytes.
    let path = "/proc/self/pagemap";
    if std::fs::File::open(path).is_ok() {
        assert_eq!(Sandbox::new().zgrep(&["-cm1", "", path], ""), Ran::printing("1\n"));
    }
}
