//! `--diff`: random patches are applied, and the result is compared with `--passthru --replace`.

use std::fs;

use fastrand::Rng;

use crate::support::{Sandbox, ZG, gzip, is_installed, pick, run};

const PIECES: [&[u8]; 10] = [b"a", b"b", b"ab", b" ", b"\n", b"\n", b"\n", b"\r\n", b"\xff", b"--"];
const NAMES: [&str; 6] = ["f", "d/g h", "tab\there", "é\"\\", "./-x", "new\nline"];

fn replaced(mut text: &[u8], old: &str, template: &str) -> Vec<u8> {
    let (new, mut result) = (template.replace("$0", old).replace("$2$1", ""), Vec::new());
    while let Some(at) = memchr::memmem::find(text, old.as_bytes()) {
        result.extend([&text[..at], new.as_bytes()].concat());
        text = &text[at + old.len()..];
    }
    [&result, text].concat()
}

#[test]
fn an_applied_patch_changes_the_matches_and_nothing_else() {
    if !is_installed("git", "git version") || !is_installed("patch", "GNU patch") {
        return;
    }
    let (mut rng, sandbox) = (Rng::with_seed(1), Sandbox::new());
    for _ in 0..300 {
        let mut text: Vec<u8> =
            (0..rng.usize(1..60)).flat_map(|_| pick(&mut rng, &PIECES)).copied().collect();
        text.splice(..0, *b"b");
        let (name, mark) =
            (pick(&mut rng, &NAMES), pick(&mut rng, &[&b""[..], b"", b"\xef\xbb\xbf"]));
        let pattern =
            pick(&mut rng, &["ab", "^a", "a$", "(a)(b+)", "a\\n", "b\\s+a", "\\n\\n", "a\\nb"]);
        let words =
            ["-U", "-e", pattern, "-r", pick(&mut rng, &["", "X", "$2$1", "1\n2", "$0", "\n"])];
        let zg =
            |more: &[&str], stdin: &[u8]| run(sandbox.command(ZG).args(words).args(more), stdin);
        if pattern.ends_with('$') && text.ends_with(b"a") {
            continue;
        }
        // The printer ends every row with a newline, so a NUL marks the end of the text. It even
        // restores a newline that a match has taken, and there the expected text is made by hand.
        let ended = [&text[..], b"\0"].concat();
        let mut expected = match pattern.ends_with("\\n") {
            true => replaced(&ended, &pattern.replace("\\n", "\n"), words[4]),
            false => zg(&["-a", "--passthru", "-"], &ended).stdout,
        };
        expected.truncate(expected.iter().position(|&byte| byte == 0).unwrap());

        sandbox.write(name, [mark, &text].concat());
        let context = pick(&mut rng, &["-C1", "-C2", "-C3", "-C9"]);
        let patch =
            zg(&["--diff", context, pick(&mut rng, &["--mmap", "--chunk-size=3"]), name], b"");
        let how = format!("{words:?} on \"{}\": {patch:?}", text.escape_ascii());
        if !patch.stdout.is_empty() {
            let tool =
                pick(&mut rng, &[&["git", "apply"][..], &["patch", "-p1", "--binary", "-F0"]]);
            let applied = run(sandbox.command(tool[0]).args(&tool[1..]), &patch.stdout);
            assert_eq!(applied.status, Some(0), "{tool:?} {applied:?} for {how}");
        }
        let patched = fs::read(sandbox.path(name)).unwrap_or_default();
        let expected = [mark, &expected].concat();
        assert_eq!(
            patched.escape_ascii().to_string(),
            expected.escape_ascii().to_string(),
            "{how}"
        );
    }
}

#[test]
fn a_file_that_is_not_stored_as_its_text_gets_a_message_and_no_patch() {
    let sandbox = Sandbox::new();
    sandbox.write("d/packed.gz", gzip("old\n"));
    sandbox.write("d/wide", b"\xff\xfeo\0l\0d\0\n\0");
    sandbox.write("d/binary", format!("old\n{}\0", "x\n".repeat(100_000)));
    sandbox.write("d/other.gz", gzip("none\n"));
    sandbox.write("d/plain", "old\n");
    let ran = run(sandbox.command(ZG).args(["old", "-r", "new", "--diff", "d"]), b"");
    assert_eq!(ran.text(), "--- a/d/plain\n+++ b/d/plain\n@@ -1 +1 @@\n-old\n+new\n");
    let named: Vec<_> = ran.stderr.lines().filter_map(|line| line.split(": ").nth(1)).collect();
    assert_eq!((named, ran.status), (vec!["d/binary", "d/packed.gz", "d/wide"], Some(2)));
}
