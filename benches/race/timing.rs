//! Runs the tools in turns, and counts only the runs that give the right answer.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};

use crate::workloads::{PEERS, Workload};

const ZGREP: &str = concat!("'", env!("CARGO_BIN_EXE_zgrep"), "'");
const ZG: &str = concat!("'", env!("CARGO_BIN_EXE_zg"), "'");
const TIME_LIMIT: &str = "15";
/// Seqkit makes a pass for each motif, and no other peer could give the answer.
const SEQKIT_TIME_LIMIT: &str = "600";
/// A peer that takes longer than this many seconds is not run again.
const SLOW: f64 = 2.0;

pub struct Row {
    pub name: &'static str,
    /// Median seconds, or why there are none.
    pub peers: [Result<f64, &'static str>; PEERS.len()],
    pub ours: f64,
    pub one_thread: f64,
}

impl Row {
    fn best_peer(&self) -> f64 {
        self.peers.iter().flatten().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn ratio(&self) -> f64 {
        self.best_peer() / self.ours
    }

    pub fn one_thread_ratio(&self) -> f64 {
        self.best_peer() / self.one_thread
    }
}

/// The exit status and the output.
type Answer = (Option<i32>, Vec<u8>);

fn run(command: &str, workload: &Workload, corpus: &Path) -> Result<(f64, Answer)> {
    // Some greps stop at the first match when their output is /dev/null.
    let mut output = tempfile::tempfile_in("/dev/shm").or_else(|_| tempfile::tempfile())?;
    let mut shell = Command::new("timeout");
    let limit = if workload.is_for_sequences() { SEQKIT_TIME_LIMIT } else { TIME_LIMIT };
    shell.args([limit, "sh", "-c", command]).current_dir(corpus).env("LC_ALL", "C.UTF-8");
    shell.env("XDG_CACHE_HOME", std::path::absolute(corpus.join("cache"))?);
    shell.env_remove("RIPGREP_CONFIG_PATH").env_remove("ZG_CONFIG_PATH");
    shell.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::null());
    let started = Instant::now();
    let status = shell.status().context("timeout")?;
    let seconds = started.elapsed().as_secs_f64();

    let mut printed = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut printed)?;
    if workload.has_many_files() || workload.is_for_sequences() {
        let mut lines: Vec<&[u8]> = printed.split_inclusive(|&byte| byte == b'\n').collect();
        lines.sort_unstable();
        printed = lines.concat();
    }
    Ok((seconds, (status.code(), printed)))
}

/// The right answer is that of the first peer to give one.
pub fn race(workload: &Workload, corpus: &Path, rounds: u32) -> Result<Row> {
    let program = if workload.is_for_zg() { ZG } else { ZGREP };
    let index = if workload.is_indexed() { "--index" } else { "" };
    let ours =
        ["", "-j1"].map(|j| workload.command(&format!("{program} {index} {j}"), workload.flags));
    if workload.is_indexed() {
        run(&ours[0], workload, corpus)?;
    }
    let commands: Vec<_> = workload.peer_commands().into_iter().chain(ours.map(Some)).collect();
    let mut times: Vec<Result<Vec<f64>, &str>> = vec![Ok(Vec::new()); commands.len()];
    let mut right = None;
    let rounds = if workload.name.starts_with("start-up") { rounds * 40 } else { rounds };
    for _ in 0..rounds {
        for (nth, (command, outcome)) in commands.iter().zip(&mut times).enumerate() {
            let is_peer = nth < PEERS.len();
            let (Some(command), Ok(seconds)) = (command, &mut *outcome) else { continue };
            if is_peer && seconds.first().is_some_and(|&first| first > SLOW) {
                continue;
            }
            let (took, answer) = run(command, workload, corpus)?;
            if is_peer && right.is_none() && matches!(answer.0, Some(0 | 1)) {
                right = Some(answer.clone());
            }
            match answer.0 {
                _ if right.as_ref() == Some(&answer) => seconds.push(took),
                Some(124) => *outcome = Err("timeout"),
                Some(127) => *outcome = Err("absent"),
                _ => *outcome = Err("failed"),
            }
        }
    }
    let median = |nth: usize| {
        let mut seconds = times[nth].clone()?;
        seconds.sort_by(f64::total_cmp);
        seconds.get(seconds.len() / 2).copied().ok_or("")
    };
    right.context("no peer gave an answer")?;
    let ours = |nth| median(PEERS.len() + nth).ok().context("zgrep's answer is not the peers'");
    Ok(Row {
        name: workload.name,
        peers: std::array::from_fn(median),
        ours: ours(0)?,
        one_thread: ours(1)?,
    })
}
