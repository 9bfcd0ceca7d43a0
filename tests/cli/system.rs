//! What depends on the system: pipes, and memory that runs out.

use std::process::Stdio;

use crate::support::{Ran, Sandbox, ZG, ZGREP, gzip, run};

#[test]
fn an_allocation_that_fails_is_blamed_on_the_program() {
    let sandbox = Sandbox::new();
    // Each pattern takes some dozens of bytes, for which nothing asks whether there is room.
    sandbox.write("patterns", "a\n".repeat(8 << 20));
    let script = "ulimit -v 150000; RUST_BACKTRACE=1 exec \"$0\" -f patterns patterns";
    let ran = run(sandbox.command("/bin/sh").args(["-c", script, ZGREP]), b"");
    assert_eq!((ran.status, ran.stderr.lines().count()), (Some(2), 1), "{ran:?}");
    assert!(ran.stderr.starts_with("zgrep: ") && ran.stderr.contains("memory"), "{ran:?}");
}

#[test]
fn under_any_limit_on_memory_a_failure_is_told_in_the_programs_words() {
    let sandbox = Sandbox::new();
    sandbox.write("f.gz", gzip(format!("{}\n", "word ".repeat(2000)).repeat(300)));
    let within = |kilobytes: usize, words: &str| {
        let script = format!("ulimit -d {kilobytes}; RUST_BACKTRACE=1 exec \"$0\" {words}");
        run(sandbox.command("/bin/sh").args(["-c", &script, ZGREP]), b"")
    };
    // Below some limit the system cannot even load the program.
    let least = (1..).map(|step| step * 128).find(|&it| within(it, "-V").status == Some(0));
    let mut blames_file = false;
    for kilobytes in (least.unwrap()..).step_by(96).take(12) {
        let ran = within(kilobytes, "-j1 -cE 'w[a-z]+ $' f.gz");
        let is_ours = ran.stderr.starts_with("zgrep: ") && ran.stderr.lines().count() == 1;
        assert!(ran == Ran::printing("300\n") || is_ours && ran.status == Some(2), "{ran:?}");
        blames_file |= ran.stderr.starts_with("zgrep: f.gz: ");
    }
    assert!(blames_file);
}

#[test]
fn a_loop_of_links_is_named_in_the_words_that_editors_know() {
    let sandbox = Sandbox::new();
    sandbox.write("d/e/f", "hit\n");
    std::os::unix::fs::symlink("..", sandbox.path("d/e/up")).unwrap();
    let ran = run(sandbox.command(ZG).args(["-L", "hit", "d"]).stdin(Stdio::null()), b"");
    let stderr = "zg: d/e/up: File system loop found: it leads back to d\n".into();
    assert_eq!(ran, Ran { stderr, status: Some(2), ..Ran::printing("d/e/f:hit\n") });
}

#[cfg(target_os = "linux")]
mod pipes {
    use std::io::{BufRead, BufReader, Write};
    use std::os::fd::AsRawFd;

    use super::*;

    fn capacity(pipe: &impl AsRawFd) -> usize {
        // SAFETY: the call takes no pointer.
        unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_GETPIPE_SZ) as usize }
    }

    #[test]
    fn a_busy_pipe_keeps_its_size() {
        let sandbox = Sandbox::new();
        let mut child = sandbox.command(ZGREP).args(["--line-buffered", "a"]).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(("b\n".repeat(8 << 20) + "a\n").as_bytes()).unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert_eq!(capacity(&pipe), capacity(&std::io::pipe().unwrap().0));
        drop(pipe);
        child.wait().unwrap();
    }

    /// Such a writer may reuse its pages once a pipeful of later bytes has been accepted.
    #[test]
    fn a_writer_may_lend_its_pages_to_the_pipe() {
        const PIPEFUL: usize = 1 << 20;
        let sandbox = Sandbox::new();
        let mut child = sandbox.command(ZGREP).args(["-c", "AAAAAAA"]).spawn().unwrap();
        let pipe = child.stdin.take().unwrap();
        let lines = [b"AAAAAAA\n", b"BBBBBBB\n", b"CCCCCCC\n"].map(|it| it.repeat(PIPEFUL / 8));
        let mut lent = [vec![0; PIPEFUL], vec![0; PIPEFUL]];
        for round in 0..24 {
            lent[round % 2].copy_from_slice(&lines[round % 3]);
            let mut rest = &lent[round % 2][..];
            while !rest.is_empty() {
                let pages = libc::iovec { iov_base: rest.as_ptr() as _, iov_len: rest.len() };
                // SAFETY: `pages` describes `rest`, which the call only reads.
                let count = unsafe { libc::vmsplice(pipe.as_raw_fd(), &pages, 1, 0) };
                rest = &rest[usize::try_from(count).unwrap()..];
            }
        }
        drop(pipe);
        let counted = child.wait_with_output().unwrap().stdout;
        assert_eq!(String::from_utf8(counted).unwrap(), format!("{PIPEFUL}\n"));
    }
}
