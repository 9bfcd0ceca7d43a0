//! A scratch directory to run commands in, and random inputs for them.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fmt, fs, thread};

use fastrand::Rng;
use tempfile::TempDir;

pub const ZGREP: &str = env!("CARGO_BIN_EXE_zgrep");
pub const ZG: &str = env!("CARGO_BIN_EXE_zg");
pub const ENGINES: [&str; 7] =
    ["auto", "naive", "kmp", "z", "rabin-karp", "boyer-moore", "aho-corasick"];

pub struct Sandbox(TempDir);

#[derive(PartialEq)]
pub struct Ran {
    pub stdout: Vec<u8>,
    pub stderr: String,
    /// `None` if a signal ended it.
    pub status: Option<i32>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// In the build directory. The usual place may be a tmpfs, where the index trusts no times.
    pub fn on_disk() -> Self {
        Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// `program` in a UTF-8 locale and in UTC, with the binary under test first on PATH.
    pub fn command(&self, program: &str) -> Command {
        let ours = Path::new(ZGREP).parent().unwrap().to_owned();
        let others = env::var_os("PATH").unwrap();
        let path = env::join_paths([ours].into_iter().chain(env::split_paths(&others))).unwrap();
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_clear().env("PATH", path).env("HOME", self.0.path());
        command.env("LC_ALL", "C.UTF-8").env("TZ", "UTC0");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn zgrep(&self, args: &[impl AsRef<OsStr>], stdin: impl AsRef<[u8]>) -> Ran {
        run(self.command(ZGREP).args(args), stdin.as_ref())
    }

    /// Searches `text` as a file or from a pipe, by a random method.
    pub fn search_somehow(&self, rng: &mut Rng, args: &[&str], text: &str) -> (Ran, String) {
        let mut words = random_method(rng);
        words.extend(args.iter().map(|&arg| arg.to_owned()));
        let is_piped = rng.bool();
        if !is_piped {
            self.write("text", text);
            words.push("text".into());
        }
        let (variables, stdin) = (random_variables(rng), if is_piped { text } else { "" });
        let ran = run(self.command(ZGREP).envs(variables).args(&words), stdin.as_bytes());
        (ran, format!("{variables:?} {words:?} on {text:?}"))
    }
}

pub fn run(command: &mut Command, stdin: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    let pipe = child.stdin.take();
    let output = thread::scope(|scope| {
        // A search may end before it has read everything.
        scope.spawn(|| pipe.map(|mut pipe| pipe.write_all(stdin)));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Ran { stdout: output.stdout, stderr, status: output.status.code() }
}

impl Ran {
    /// What a search without trouble gives, if it prints `stdout` and only when it selects.
    pub fn printing(stdout: impl Into<Vec<u8>>) -> Self {
        let stdout = stdout.into();
        Self { status: Some(stdout.is_empty().into()), stdout, stderr: String::new() }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }
}

impl fmt::Debug for Ran {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let stdout = self.stdout[..self.stdout.len().min(2000)].escape_ascii();
        write!(formatter, "status {:?}, stdout \"{stdout}\", stderr {:?}", self.status, self.stderr)
    }
}

/// Flags that must not change the output. Tiny chunks put the threads' seams into tiny files.
pub fn random_method(rng: &mut Rng) -> Vec<String> {
    let mut flags = vec![
        format!("--engine={}", pick(rng, &ENGINES)),
        format!("--chunk-size={}", pick(rng, &["1", "2", "3", "7", "16", "100", "96K"])),
        format!("--threads={}", rng.usize(1..=4)),
        pick(rng, &["--mmap", "--no-mmap"]).to_owned(),
    ];
    flags.extend((rng.u8(..5) == 0).then(|| "--no-simd".into()));
    flags
}

/// Environment variables that must not change the output.
pub fn random_variables(rng: &mut Rng) -> [(&'static str, &'static str); 2] {
    // The command lists this CPU's widths when it is given another.
    static REFUSAL: LazyLock<String> = LazyLock::new(|| {
        run(Sandbox::new().command(ZGREP).env("ZGREP_VECTOR", "?").arg("x"), b"").stderr
    });
    let widths: Vec<_> = REFUSAL.split_once(" has ").unwrap().1.trim().split(", ").collect();
    // One draw for any number of widths keeps a seed's command the same on every CPU.
    let width = widths[rng.usize(..60) % widths.len()];
    let strategy = pick(rng, &["auto", "strings", "places", "bits", "dfa"]);
    [("ZGREP_VECTOR", width), ("ZGREP_STRATEGY", strategy)]
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn random_string(rng: &mut Rng, letters: &str, len: std::ops::Range<usize>) -> String {
    let letters: Vec<char> = letters.chars().collect();
    (0..rng.usize(len)).map(|_| pick(rng, &letters)).collect()
}

/// Each line of `text` with its offset.
pub fn lines_at(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_terminator('\n')
        .scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)))
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// Whether `program --version` names `product`. If not, the test that asks is to be skipped.
pub fn is_installed(program: &str, product: &str) -> bool {
    let version = Command::new(program).arg("--version").stdin(Stdio::null()).output();
    version.is_ok_and(|out| String::from_utf8_lossy(&out.stdout).contains(product)) || skip(product)
}

/// As `is_installed`, where any program of that name will do.
pub fn is_on_path(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|directory| directory.join(program).is_file()) || skip(program)
}

/// Says that the test is skipped, and returns `false`. Under `CI`, nothing may be skipped.
pub fn skip(missing: &str) -> bool {
    assert!(env::var_os("CI").is_none(), "CI is set, but {missing} is not installed");
    let test = thread::current().name().unwrap_or_default().to_owned();
    // Unlike `eprintln!`, this is not swallowed when the test passes.
    let _ =
        writeln!(std::io::stderr(), "skipped {test}, or part of it: {missing} is not installed");
    false
}
