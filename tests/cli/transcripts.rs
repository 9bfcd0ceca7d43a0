//! Runs the `console` blocks of Markdown files, and compares what the commands print.
//!
//! A block runs in a copy of `examples/data`. After each `$ command` come its standard output and
//! standard error, and then `[N]` if its exit status is not 0.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use crate::support::{Sandbox, ZG, ZGREP, is_installed, is_on_path, run};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The programs that a block may use besides bash, zgrep and zg.
const UTILITIES: &str = "cat chmod cut head ln mkdir mkfifo rm sed seq sort tail touch tr wc";

fn can_run(block: &str) -> bool {
    let commands = block.lines().filter(|line| line.starts_with("$ "));
    let words = commands.flat_map(|line| line.split([' ', '(', ';', '|']));
    words.filter(|&word| UTILITIES.split(' ').any(|utility| utility == word)).all(is_on_path)
}

fn with_samples() -> Sandbox {
    let sandbox = Sandbox::new();
    for sample in fs::read_dir(Path::new(ROOT).join("examples/data")).unwrap().flatten() {
        sandbox.write(sample.file_name(), fs::read(sample.path()).unwrap());
    }
    sandbox
}

fn check(page: &str) {
    if !is_installed("bash", "GNU bash") {
        return;
    }
    let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    let blocks = text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    assert!(text.contains("```console\n$ "), "{page} shows no command");
    let mut faults = String::new();
    for block in blocks.filter(|block| can_run(block)) {
        let sandbox = with_samples();
        for step in format!("\n{}", block.trim_end_matches('\n')).split("\n$ ").skip(1) {
            let step = format!("{step}\n");
            let (command, expected) = step.split_once('\n').unwrap();
            let script = format!("exec 2>&1; {command}");
            let ran = run(sandbox.command("bash").args(["-c", &script]).stdin(Stdio::null()), b"");
            let mut printed = String::from_utf8_lossy(&ran.stdout).into_owned();
            if ran.status != Some(0) {
                printed += &format!("[{}]\n", ran.status.unwrap_or(-1));
            }
            if printed != expected {
                faults += &format!("$ {command}\n{printed}--- but {page} has:\n{expected}\n");
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn readme() {
    check("README.md");
}

#[test]
fn logs() {
    check("docs/logs.md");
}

#[test]
fn fields() {
    check("tests/cli/cases/fields.md");
}

#[test]
fn guide() {
    check("docs/guide.md");
}

#[test]
fn every_example_in_the_help_and_the_man_page_finds_something() {
    if !is_installed("bash", "GNU bash") {
        return;
    }
    let sandbox = with_samples();
    for (name, program) in [("zgrep", ZGREP), ("zg", ZG)] {
        let help = run(sandbox.command(program).arg("--help"), b"");
        let (_, examples) = help.text().split_once("\nExamples:\n").unwrap();
        let by_task = Path::new(ROOT).join(format!("src/cli/manual/{name}_examples.txt"));
        let examples = examples.to_owned() + &fs::read_to_string(by_task).unwrap();
        let commands: Vec<_> = examples.lines().filter(|line| line.starts_with("    ")).collect();
        assert!(!commands.is_empty());
        for command in commands {
            // Standard input is no pipe for a reader at a terminal, so `zg` searches the directory.
            let ran = run(sandbox.command("bash").args(["-c", command]).stdin(Stdio::null()), b"");
            let has_found = ran.status == Some(0) && !ran.stdout.is_empty();
            assert!(has_found && ran.stderr.is_empty(), "{command}: {ran:?}");
        }
    }
}

#[test]
fn zg() {
    check("docs/zg.md");
}

#[test]
fn ripgrep_capabilities() {
    check("tests/cli/cases/ripgrep.md");
}

#[test]
fn records() {
    check("docs/records.md");
}

#[test]
fn cluster() {
    check("docs/cluster.md");
}

#[test]
fn algorithms() {
    check("docs/algorithms.md");
}

#[test]
fn engines_and_fields() {
    check("tests/cli/cases/engines.md");
}

#[test]
fn flags_together() {
    check("tests/cli/cases/flags.md");
}

#[test]
fn grep_flags() {
    check("tests/cli/cases/grep.md");
}

#[test]
fn encodings_and_limits() {
    check("tests/cli/cases/encodings.md");
}

#[test]
fn modes() {
    check("tests/cli/cases/modes.md");
}
