//! The main uses of both commands, with no shell and no other tool, so that they run on every system.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

const ZGREP: &str = env!("CARGO_BIN_EXE_zgrep");
const ZG: &str = env!("CARGO_BIN_EXE_zg");

/// A scratch directory, with the commands' working directory and their home side by side in it.
struct Place(TempDir);

impl Place {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let place = Self(TempDir::new().unwrap());
        fs::create_dir(place.path("")).unwrap();
        files.iter().for_each(|(name, bytes)| place.write(name, bytes));
        place
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn command(&self, program: &str, args: &[impl AsRef<OsStr>]) -> Command {
        let (mut command, home) = (Command::new(program), self.0.path().join("home"));
        command.args(args).current_dir(self.path("")).env("LC_ALL", "C.UTF-8");
        command.env("HOME", &home).env("LOCALAPPDATA", home.join(".cache"));
        for name in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "RIPGREP_CONFIG_PATH", "NO_COLOR"] {
            command.env_remove(name);
        }
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// What a search prints that selects something and has no trouble.
    fn output(&self, program: &str, words: &str) -> String {
        selected(&mut self.command(program, &Vec::from_iter(words.split(' '))))
    }
}

fn selected(command: &mut Command) -> String {
    let ran = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&ran.stderr);
    assert_eq!((ran.status.code(), &*stderr), (Some(0), ""), "{command:?}");
    String::from_utf8_lossy(&ran.stdout).into_owned()
}

/// `text` with this system's separator for each slash.
fn native(text: &str) -> String {
    text.replace('/', MAIN_SEPARATOR_STR)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn numbers(count: u32) -> Vec<u8> {
    (1..=count).map(|number| format!("line {number}\n")).collect::<String>().into()
}

/// A command that is still running, and is ended when this is dropped.
struct Running {
    child: Child,
    lines: mpsc::Receiver<String>,
}

impl Running {
    fn start(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::channel());
        let printed = BufReader::new(stdout).lines().map_while(Result::ok);
        thread::spawn(move || printed.for_each(|line| _ = sender.send(line)));
        Self { child, lines }
    }

    /// The limit only keeps a failure from hanging.
    fn next_line(&self) -> String {
        self.lines.recv_timeout(Duration::from_secs(120)).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn each_syntax_and_exit_status() {
    let place = Place::with(&[("f", "one\r\nÉté 42\nthree\n".as_bytes()), ("d/g", b"")]);
    assert_eq!(place.output(ZGREP, "-nbF one f"), "1:0:one\r\n");
    assert_eq!(place.output(ZGREP, "-oiE été|th.* f"), "Été\nthree\n");
    assert_eq!(place.output(ZGREP, r"-oP \d(?=2) f"), "4\n");
    assert_eq!(place.output(ZG, r"-o -r <$0> \d+ f"), "<42>\n");
    assert!(place.output(ZGREP, "--color=always 42 f").contains("\x1b[01;31m\x1b[K42"));
    assert!(place.output(ZG, "--color=always 42 f").contains("\x1b[31m42"));
    for (operand, status, message) in [("f", 1, ""), ("none", 2, "none: "), ("d", 2, "d: Is a dir")]
    {
        let ran = place.command(ZGREP, &["absent", operand]).output().unwrap();
        let stderr = String::from_utf8(ran.stderr).unwrap();
        assert_eq!(ran.status.code(), Some(status));
        assert!(stderr.contains(message) && stderr.is_empty() == message.is_empty(), "{stderr}");
    }
}

#[test]
fn compressed_files_and_archives() {
    let text = numbers(30_000);
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for name in ["in/a.txt", "b.txt"] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&text).unwrap();
    }
    let place = Place::with(&[
        ("f.gz", &gzip(&text)),
        ("f.zst", &zstd::encode_all(&text[..], 1).unwrap()),
        ("f.xz", &liblzma::encode_all(&text[..], 0).unwrap()),
        ("f.zip", &archive.finish().unwrap().into_inner()),
    ]);
    assert_eq!(place.output(ZGREP, "-c 777 f.gz f.zst f.xz"), "f.gz:57\nf.zst:57\nf.xz:57\n");
    let members = place.output(ZGREP, "--archives -c 777 f.zip");
    assert_eq!(members, "f.zip{in/a.txt}:57\nf.zip{b.txt}:57\n");
}

#[test]
fn trees_with_ignore_rules_and_globs() {
    let names = ["a.rs", "src/b.rs", "src/deep/c.py", "src/gen/d.rs", "src/.e.rs", "é/f.rs"];
    let place = Place::with(&names.map(|name| (name, &b"hit\n"[..])));
    place.write(".git/HEAD", b"");
    place.write(".gitignore", b"/src/gen\r\n");
    assert_eq!(place.output(ZG, "-l hit"), native("a.rs\nsrc/b.rs\nsrc/deep/c.py\né/f.rs\n"));
    assert_eq!(place.output(ZG, "-l hit -g src/*/*.py"), native("src/deep/c.py\n"));
    assert_eq!(place.output(ZG, &native("-l hit -tpy src/deep")), native("src/deep/c.py\n"));
    let found = place.output(ZGREP, "-rl --include=*.rs --exclude-dir=gen hit src");
    assert_eq!(found, native("src/.e.rs\nsrc/b.rs\n"));
    let long = format!("{}f", "a long name for a directory/".repeat(12));
    place.write(&long, b"far\n");
    assert_eq!(place.output(ZGREP, "-rl far"), native(&format!("{long}\n")));
}

#[test]
fn a_file_that_another_program_has_open_is_searched_by_every_method() {
    let place = Place::with(&[("log", &numbers(100_000))]);
    let writer = File::options().append(true).open(place.path("log")).unwrap();
    // Windows maps only a file that has not been written to for a while.
    let long_ago = SystemTime::now() - Duration::from_secs(86_400);
    File::options().write(true).open(place.path("log")).unwrap().set_modified(long_ago).unwrap();
    for method in ["--mmap -j1", "--mmap -j3 --chunk-size=4K", "--no-mmap -j3 --chunk-size=4K"] {
        let found = place.output(ZGREP, &format!("{method} -nw 99999 log"));
        assert_eq!(found, "99999:line 99999\n");
    }
    drop(writer);
}

#[test]
fn the_output_is_not_searched() {
    let place = Place::with(&[("a", b"hit\n"), ("out", b"hit\n")]);
    let out = File::options().append(true).open(place.path("out")).unwrap();
    let ran = place.command(ZGREP, &["hit", "a", "out"]).stdout(out).output().unwrap();
    assert!(String::from_utf8_lossy(&ran.stderr).contains("input file is also the output"));
    assert_eq!(fs::read(place.path("out")).unwrap(), b"hit\na:hit\n");
}

#[test]
fn the_index_is_kept_in_the_cache_and_never_goes_stale() {
    let place = Place::with(&[("f.gz", &gzip(&numbers(200_000)))]);
    for _ in 0..2 {
        assert_eq!(place.output(ZGREP, "--index -nw 199999 f.gz"), "199999:line 199999\n");
    }
    assert!(fs::read_dir(place.0.path().join("home/.cache/zgrep")).unwrap().count() > 0);
    assert!(place.output(ZGREP, "--index=status").contains("f.gz"));
    place.write("f.gz", &gzip(&[b"199999\n", &numbers(100_000)[..]].concat()));
    assert_eq!(place.output(ZGREP, "--index -nw 199999 f.gz"), "1:199999\n");
}

#[test]
fn a_pipe_is_searched_as_its_lines_come() {
    let place = Place::with(&[("f", b"hit in a file\n")]);
    let mut search =
        Running::start(place.command(ZG, &["--line-buffered", "hit"]).stdin(Stdio::piped()));
    let mut stdin = search.child.stdin.take().unwrap();
    for line in ["hit 1", "hit 2"] {
        writeln!(stdin, "miss\n{line}").unwrap();
        assert_eq!(search.next_line(), line);
    }
    drop(stdin);
    assert!(search.child.wait().unwrap().success());
    let redirected = File::open(place.path("f")).unwrap();
    assert_eq!(selected(place.command(ZG, &["-c", "hit"]).stdin(redirected)), "1\n");
}

#[test]
fn a_log_is_followed_through_a_rotation() {
    let place = Place::with(&[("log", b"hit 1\n")]);
    let search = Running::start(&mut place.command(ZG, &["--tail", "--last=1", "hit", "log"]));
    assert_eq!(search.next_line(), "hit 1");
    let mut log = File::options().append(true).open(place.path("log")).unwrap();
    log.write_all(b"miss\nhit 2\n").unwrap();
    assert_eq!(search.next_line(), "hit 2");
    fs::rename(place.path("log"), place.path("log.1")).unwrap();
    place.write("log", b"hit 3\n");
    assert_eq!(search.next_line(), "hit 3");
    File::options().append(true).open(place.path("log")).unwrap().write_all(b"hit 4\n").unwrap();
    assert_eq!(search.next_line(), "hit 4");
}

#[test]
fn a_reader_that_goes_away_costs_no_message() {
    let place = Place::with(&[("f", &numbers(200_000))]);
    let mut child = place.command(ZGREP, &["line", "f"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 7]).unwrap();
    let ran = child.wait_with_output().unwrap();
    assert!(!ran.status.success());
    assert_eq!(String::from_utf8_lossy(&ran.stderr), "");
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_in_paths_but_not_in_the_pattern() {
    let place =
        Place::with(&[("ab", b""), ("d/1.log", b"a\n"), ("d/2.LOG", b"aa\n"), ("d/3", b"a\n")]);
    assert_eq!(place.output(ZGREP, r"a* d\*.log"), "d\\1.log:a\nd\\2.LOG:aa\n");
    assert_eq!(place.output(ZG, r"a* ?\3"), "a\n");
}

#[cfg(windows)]
#[test]
fn utf8_needs_no_locale() {
    let place = Place::with(&[("f", "É\n".as_bytes())]);
    let mut command = place.command(ZGREP, &["-ic", "^é$", "f"]);
    command.env_remove("LC_ALL").env_remove("LC_CTYPE").env_remove("LANG");
    assert_eq!(selected(&mut command), "1\n");
}

#[cfg(windows)]
#[test]
fn a_name_need_not_be_unicode() {
    use std::os::windows::ffi::OsStringExt;
    let (place, name) = (Place::with(&[]), std::ffi::OsString::from_wide(&[0x61, 0xD800]));
    // Wine cannot store such a name, but the message about it still shows that it arrived whole.
    let is_stored = fs::write(place.path(&name), "hit\n").is_ok() && place.path(&name).exists();
    let ran = place.command(ZGREP, &["-l".as_ref(), "hit".as_ref(), &*name]).output().unwrap();
    let shown = if is_stored { ran.stdout } else { ran.stderr };
    assert!(shown.windows(4).any(|bytes| bytes == b"a\xed\xa0\x80"), "{shown:?}");
}
