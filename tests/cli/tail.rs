//! `--tail`. Each step waits for the line that it expects, so no test depends on how fast it runs.

use std::fs::{self, File, OpenOptions};
use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::support::{Sandbox, ZG, is_on_path, run};

struct Tail {
    child: Child,
    lines: Receiver<String>,
}

impl Tail {
    /// `--last` has the search print something first, which shows that it has marked every file's end.
    fn start(sandbox: &Sandbox, words: &[&str], first: &[&str]) -> Self {
        let mut child = sandbox.command(ZG).arg("--tail").args(words).spawn().unwrap();
        let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::channel());
        thread::spawn(move || {
            BufReader::new(stdout).lines().try_for_each(|it| sender.send(it.unwrap()))
        });
        let tail = Self { child, lines };
        tail.expect(first);
        tail
    }

    fn next(&self) -> String {
        self.lines.recv_timeout(Duration::from_secs(60)).expect("a line is missing")
    }

    #[track_caller]
    fn expect(&self, lines: &[&str]) {
        assert_eq!(lines.iter().map(|_| self.next()).collect::<Vec<_>>(), lines);
    }
}

impl Drop for Tail {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn appender(sandbox: &Sandbox, name: &str) -> File {
    OpenOptions::new().create(true).append(true).open(sandbox.path(name)).unwrap()
}

fn append(sandbox: &Sandbox, name: &str, text: impl AsRef<[u8]>) {
    appender(sandbox, name).write_all(text.as_ref()).unwrap();
}

#[test]
fn numbers_and_offsets_are_those_of_the_file() {
    for old_lines in [0, 50_000] {
        let sandbox = Sandbox::new();
        sandbox.write("log", format!("hit\n{}hit, but", "no\n".repeat(old_lines)));
        let tail = Tail::start(&sandbox, &["--last=1", "-nb", "hit", "log"], &["1:0:hit"]);
        append(&sandbox, "log", " whole\n");
        tail.expect(&[&format!("{}:{}:hit, but whole", old_lines + 2, 4 + 3 * old_lines)]);
        sandbox.write("log", "no\nhit again\n");
        tail.expect(&["2:3:hit again"]);
    }
}

#[test]
fn a_renamed_file_is_read_on_under_its_old_name() {
    let sandbox = Sandbox::new();
    sandbox.write("d/log", "hit 0\n");
    let (tail, mut old) = (
        Tail::start(&sandbox, &["--last=1", "hit", "d"], &["d/log:hit 0"]),
        appender(&sandbox, "d/log"),
    );
    old.write_all(b"hit 1\n").unwrap();
    fs::rename(sandbox.path("d/log"), sandbox.path("d/log.1")).unwrap();
    sandbox.write("d/log", "hit 2\n");
    tail.expect(&["d/log:hit 1", "d/log:hit 2"]);
    fs::remove_file(sandbox.path("d/log.1")).unwrap();
    old.write_all(b"hit 3\n").unwrap();
    tail.expect(&["d/log:hit 3"]);
    sandbox.write("d/below/new", "hit 4\n");
    tail.expect(&["d/below/new:hit 4"]);
}

#[test]
fn a_writer_that_keeps_its_offset_after_a_truncation_is_followed() {
    let sandbox = Sandbox::new();
    let mut log = File::create(sandbox.path("log")).unwrap();
    log.write_all("hit 1\n".repeat(30_000).as_bytes()).unwrap();
    let tail = Tail::start(&sandbox, &["--last=1", "hit", "log"], &["hit 1"]);
    log.set_len(0).and_then(|()| log.write_all(b"hit 2\n")).unwrap();
    tail.expect(&["hit 2"]);
}

#[test]
fn utf16_is_followed_too() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let sandbox = Sandbox::new();
    sandbox.write("log", wide("\u{feff}hit 1\n"));
    let tail = Tail::start(&sandbox, &["--last=1", "-n", "hit", "log"], &["1:hit 1"]);
    append(&sandbox, "log", wide("no\nhit é\n"));
    tail.expect(&["3:hit é"]);
}

#[test]
fn times_and_records_go_on_across_the_start() {
    let sandbox = Sandbox::new();
    sandbox.write("log", "2026-03-01 10:00:00 hit old\n2026-03-02 10:00:00 hit\n");
    let tail =
        Tail::start(&sandbox, &["--since=2026-03-02", "hit", "log"], &["2026-03-02 10:00:00 hit"]);
    append(&sandbox, "log", " hit within\n2026-03-01 11:00:00 hit late\n2026-03-03 10:00:00 hit\n");
    tail.expect(&[" hit within", "2026-03-03 10:00:00 hit"]);
    let words = ["--last=1", "--records=log", "03-03|cause", "log"];
    let tail = Tail::start(&sandbox, &words, &["2026-03-03 10:00:00 hit"]);
    append(&sandbox, "log", "2026-03-04 10:00:00 failed\n cause\n");
    tail.expect(&["2026-03-04 10:00:00 failed", " cause"]);
}

#[test]
fn a_search_that_has_its_answer_ends() {
    for flag in ["-q", "-m2"] {
        let sandbox = Sandbox::new();
        sandbox.write("log", "hit\n");
        let mut tail = Tail::start(&sandbox, &["--last=9", flag, "hit", "log"], &[]);
        while tail.child.try_wait().unwrap().is_none() {
            append(&sandbox, "log", "hit\nhit\n");
            thread::sleep(Duration::from_millis(20));
        }
        assert!(tail.child.wait().unwrap().success());
        assert_eq!(tail.lines.iter().count(), if flag == "-q" { 0 } else { 2 });
    }
}

#[test]
fn neither_of_two_pipes_waits_for_the_other() {
    let sandbox = Sandbox::new();
    if !is_on_path("mkfifo") {
        return;
    }
    run(sandbox.command("mkfifo").args(["p", "q"]), b"");
    let mut tail = Tail::start(&sandbox, &["hit", "p", "q"], &[]);
    let mut second = appender(&sandbox, "q");
    second.write_all(b"hit 1\n").unwrap();
    tail.expect(&["q:hit 1"]);
    append(&sandbox, "p", "hit 2\n");
    tail.expect(&["p:hit 2"]);
    drop(second);
    assert!(tail.child.wait().unwrap().success());
}

#[test]
fn each_line_comes_once_under_logrotate() {
    if !is_on_path("logrotate") {
        return;
    }
    for (method, operand) in
        [("create", "d"), ("create", "d/log"), ("copytruncate", "d"), ("copytruncate", "d/log")]
    {
        let sandbox = Sandbox::new();
        let log = sandbox.path("d/log");
        sandbox.write("d/log", "line start\n");
        sandbox.write(
            "conf",
            format!("{} {{\n{method}\nrotate 3\ncompress\ndelaycompress\n}}\n", log.display()),
        );
        let tail =
            Tail::start(&sandbox, &["--last=1", "-H", "line", operand], &["d/log:line start"]);
        for round in 0..5 {
            append(&sandbox, "d/log", format!("line {round} first\n"));
            tail.expect(&[&format!("d/log:line {round} first")]);
            // These are in the rotated file before the search can have looked again.
            let rotate = "seq -f 'line %g' 3000 >> d/log; logrotate -f -s state conf";
            assert_eq!(run(sandbox.command("sh").args(["-c", rotate]), b"").stderr, "");
            (1..=3000)
                .for_each(|nth| assert_eq!(tail.next(), format!("d/log:line {nth}"), "{method}"));
        }
        append(&sandbox, "d/log", "line end\n");
        tail.expect(&["d/log:line end"]);
    }
}
