//! Runs the `console` blocks of Markdown files, and compares what the commands print.
//!
//! A block runs in a copy of `examples/data`. After each `$ command` come its standard output and
//! standard error, and then `[N]` if its exit status is not 0.

use std::fs;
use std::path::Path;

use crate::support::{Sandbox, is_installed, run};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn check(page: &str) {
    let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    let blocks = text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let (mut commands, mut faults) = (0, String::new());
    for block in blocks {
        if block.contains("$ parallel") && !is_installed("parallel", "GNU parallel") {
            continue;
        }
        let sandbox = Sandbox::new();
        for sample in fs::read_dir(Path::new(ROOT).join("examples/data")).unwrap().flatten() {
            sandbox.write(sample.file_name(), fs::read(sample.path()).unwrap());
        }
        for step in format!("\n{}", block.trim_end_matches('\n')).split("\n$ ").skip(1) {
            let step = format!("{step}\n");
            let (command, expected) = step.split_once('\n').unwrap();
            let script = format!("exec 2>&1; {command}");
            let ran = run(sandbox.command("bash").args(["-c", &script]), b"");
            let mut printed = String::from_utf8_lossy(&ran.stdout).into_owned();
            if ran.status != Some(0) {
                printed += &format!("[{}]\n", ran.status.unwrap_or(-1));
            }
            if printed != expected {
                faults += &format!("$ {command}\n{printed}--- but {page} has:\n{expected}\n");
            }
            commands += 1;
        }
    }
    assert!(commands > 0, "{page} shows no command");
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn readme() {
    check("README.md");
}

#[test]
fn guide() {
    check("docs/guide.md");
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
