//! What a terminal is shown.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::null_mut;

use crate::support::{Sandbox, ZG, ZGREP};

/// Starts the command with its output and messages on a new terminal, and returns the screen's end.
fn start(sandbox: &Sandbox, args: &[&str], variables: &[(&str, &str)]) -> (Child, File) {
    let (mut command, screen) = on_terminal(sandbox, ZGREP, variables);
    (command.args(args).spawn().unwrap(), screen)
}

fn on_terminal(sandbox: &Sandbox, program: &str, variables: &[(&str, &str)]) -> (Command, File) {
    let (mut screen, mut line) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, which nothing else owns.
    let (screen, line) = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut line, null_mut(), null_mut(), null_mut()), 0);
        for descriptor in [screen, line] {
            libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        }
        (File::from_raw_fd(screen), File::from_raw_fd(line))
    };
    let mut command = sandbox.command(program);
    command.env("TERM", "xterm").envs(variables.iter().copied());
    command.stdout(line.try_clone().unwrap()).stderr(line);
    (command, screen)
}

fn rest_of(mut child: Child, mut screen: File) -> String {
    let mut shown = Vec::new();
    // Linux reports the end of a terminal as an error.
    let _ = screen.read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

fn shown(text: &str, args: &[&str], variables: &[(&str, &str)]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("text", text);
    let (child, screen) = start(&sandbox, &[args, &["text"]].concat(), variables);
    rest_of(child, screen)
}

#[test]
fn matches_are_coloured_and_placed() {
    let text = "hay\na needle\n";
    assert!(shown(text, &["needle"], &[]).ends_with("a \x1b[01;31m\x1b[Kneedle\x1b[m\x1b[K\n"));
    assert_eq!(shown(text, &["needle"], &[("NO_COLOR", "1")]), "2:@6:a needle\n");
    assert_eq!(shown(text, &["--plain", "needle"], &[("TERM", "dumb")]), "a needle\n");
}

#[test]
fn zg_has_headings_and_says_what_it_skipped() {
    let sandbox = Sandbox::new();
    for (name, text) in [("a", "hit\n"), ("b", "x\nhit\n"), (".c", "key\n"), ("d", "key\0")] {
        sandbox.write(name, text);
    }
    let shown = |pattern| {
        let (mut command, screen) = on_terminal(&sandbox, ZG, &[("NO_COLOR", "1")]);
        let child = command.args([pattern, "./"]).spawn().unwrap();
        drop(command);
        rest_of(child, screen)
    };
    assert_eq!(shown("hit"), "./a\n1:hit\n\n./b\n2:hit\n");
    let skipped = "1 hidden (--hidden), 1 binary (--binary)";
    assert_eq!(shown("key"), format!("zg: no match; files and directories skipped: {skipped}\n"));
}

#[test]
fn emacs_gets_only_the_fields_that_it_asks_for() {
    let emacs = [("INSIDE_EMACS", "29.1,compile"), ("NO_COLOR", "1")];
    assert_eq!(shown("a hit\n", &["-nH", "hit"], &emacs), "text:1:a hit\n");
    assert_eq!(shown("a hit\n", &["--offsets", "hit"], &emacs), "@2:a hit\n");
}

#[test]
fn under_greps_names_nothing_is_added_and_the_grep_variable_is_not_read() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "a+\naa\na*\n");
    let cases: [(&str, &[&str], &str); 4] = [
        ("grep", &["a+"], "a+\n"),
        ("/bin/egrep", &["-x", "a+"], "aa\n"),
        ("fgrep", &["a*"], "a*\n"),
        ("grep", &["--color", "+"], "a\x1b[01;31m\x1b[K+\x1b[m\x1b[K\n"),
    ];
    for (name, args, expected) in cases {
        let (mut command, screen) = on_terminal(&sandbox, ZGREP, &[("GREP", "egrep -v")]);
        let child = command.arg0(name).args(args).arg("text").spawn().unwrap();
        drop(command);
        assert_eq!(rest_of(child, screen), expected, "{name}");
    }
}

#[test]
fn control_sequences_are_shown_and_colours_kept() {
    let text = "hit \x1b]0;title\x07 \x1b[2J \u{9b}2J \x1b[32mgreen\x1b[m\n";
    let screen = shown(text, &["--plain", "--color=never", "hit"], &[]);
    let (before, after) = screen.split_once("\x1b[32mgreen").unwrap();
    assert!(before.contains("]0;title") && !before.contains(char::is_control), "{screen:?}");
    assert_eq!(after, "\x1b[m\n");
}

#[test]
fn a_grid_is_drawn() {
    let screen = shown("OX\nXN\n", &["--grid", "ON"], &[]);
    assert!(
        screen.contains("\x1b[01;31m\x1b[KO\x1b[m\x1b[K") && screen.contains('X'),
        "{screen:?}"
    );
    assert_eq!(
        shown("OX\nXN\n", &["--grid", "--plain", "--color=never", "ON"], &[]),
        "1:1:SE:ON\n"
    );
}

#[test]
fn progress_makes_way_for_matches_and_leaves_nothing_behind() {
    const ERASE: &str = "\r\x1b[2K";
    for interrupted in [false, true] {
        let sandbox = Sandbox::new();
        let args = ["--progress=always", "--plain", "--color=never", "needle"];
        let (mut child, mut screen) = start(&sandbox, &args, &[]);
        let mut drawn = Vec::new();
        while !drawn.ends_with(b"B/s") {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            drawn.extend(byte);
        }
        if interrupted {
            // SAFETY: the call takes no pointer, and the child has not been waited for.
            unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGTERM) };
        } else {
            child.stdin.take().unwrap().write_all(b"needle\n").unwrap();
        }
        let rest = format!("bar{}", rest_of(child, screen));
        let visible: Vec<_> =
            rest.split('\n').map(|line| line.rsplit(ERASE).next().unwrap()).collect();
        assert_eq!(visible.join("\n"), if interrupted { "" } else { "needle\n" }, "{rest:?}");
    }
}

#[test]
fn no_progress_is_shown_unasked_while_an_input_is_a_pipe() {
    let sandbox = Sandbox::new();
    let searches = ["-", "/dev/fd/0"].map(|input| start(&sandbox, &["-q", "x", input], &[]));
    // The bar would be due after a second.
    std::thread::sleep(std::time::Duration::from_millis(1300));
    for (mut child, screen) in searches {
        drop(child.stdin.take());
        assert_eq!(rest_of(child, screen), "");
    }
}

#[test]
fn a_blank_line_in_a_list_of_patterns_is_pointed_out() {
    let warning =
        "zgrep: text: warning: line 2 is blank, and an empty pattern matches every line\n";
    assert_eq!(shown("a\n\nb\n", &["-c", "-f", "text"], &[]), format!("{warning}3\n"));
    assert_eq!(shown("a\n\nb\n", &["-cx", "-f", "text"], &[]), "3\n");
    assert_eq!(shown("a\nb\n", &["-c", "-f", "text"], &[]), "2\n");
}

#[test]
fn a_bare_word_that_is_taken_for_a_path_is_pointed_out() {
    let note =
        "zgrep: taking 'text' as a path, because it exists; to search for it, write -e text\n";
    assert_eq!(shown("a\nb\n", &["--plain", "--last=1"], &[]), format!("{note}b\n"));
    assert_eq!(shown("a\nb\n", &["--color=never", "--plain", "--last=1", "a"], &[]), "a\n");
}
