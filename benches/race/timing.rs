//! Runs the tools in turns, and counts only the runs that give the right answer.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::workload::{Peer, Workload};

const TIME_LIMIT: &str = "15";
/// Seqkit makes a pass for each motif, and no other peer could give the answer.
const SEQKIT_TIME_LIMIT: &str = "120";
/// A peer runs only once if it takes longer than this many seconds, or is this many times slower
/// than another.
const SLOW: f64 = 2.0;

pub struct Row {
    pub name: &'static str,
    pub all_cores: Times,
    pub one_core: Times,
}

impl Row {
    pub fn group(&self) -> &'static str {
        self.name.split('/').next().unwrap_or_default()
    }
}

/// Medians in seconds.
pub struct Times {
    /// Those that gave the right answer, the fastest first. There is at least one.
    pub peers: Vec<(Peer, f64)>,
    pub ours: f64,
}

impl Times {
    pub fn ratio(&self) -> f64 {
        self.peers[0].1 / self.ours
    }
}

/// The exit status and the output.
type Answer = (Option<i32>, Vec<u8>);

struct Race<'a> {
    workload: &'a Workload,
    corpus: &'a Path,
    rounds: u32,
    is_on_one_core: bool,
    /// That of the first peer to give one.
    right: Option<Answer>,
}

pub fn race(workload: &Workload, corpus: &Path, rounds: u32) -> Result<Row> {
    let rounds = if workload.name.starts_with("start-up") { rounds * 40 } else { rounds };
    let mut race = Race { workload, corpus, rounds, is_on_one_core: false, right: None };
    // This run builds the index, if the workload uses one.
    race.run(&workload.our_command())?;
    let all_cores = race.measure(workload.peers().into_iter().map(|peer| (peer, 0.0)).collect())?;
    race.is_on_one_core = true;
    let one_core = race.measure(all_cores.peers.clone())?;
    Ok(Row { name: workload.name, all_cores, one_core })
}

impl Race<'_> {
    /// Each peer comes with a time that it cannot beat, and is left out if another has beaten that.
    fn measure(&mut self, peers: Vec<(Peer, f64)>) -> Result<Times> {
        let (mut runs, mut fastest) = (Vec::new(), f64::INFINITY);
        for (peer, least) in peers {
            if least <= fastest
                && let Some(seconds) = self.time(&peer.command, true)?
            {
                fastest = fastest.min(seconds);
                runs.push((peer, vec![seconds]));
            }
        }
        ensure!(!runs.is_empty(), "no peer gave an answer");
        let (command, mut ours) = (self.workload.our_command(), Vec::new());
        for round in 0..self.rounds {
            for (peer, seconds) in &mut runs {
                if round > 0 && seconds[0] < SLOW * fastest.min(1.0) {
                    seconds.extend(self.time(&peer.command, true)?);
                }
            }
            ours.push(
                self.time(&command, false)?
                    .context("zgrep timed out, or its answer is not the peers'")?,
            );
        }
        let mut peers: Vec<_> = runs.into_iter().map(|(peer, all)| (peer, median(all))).collect();
        peers.sort_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Times { peers, ours: median(ours) })
    }

    /// `None` if the answer is wrong.
    fn time(&mut self, command: &str, is_peer: bool) -> Result<Option<f64>> {
        let (seconds, answer) = self.run(command)?;
        if is_peer && self.right.is_none() && matches!(answer.0, Some(0 | 1)) {
            self.right = Some(answer);
            return Ok(Some(seconds));
        }
        Ok((self.right.as_ref() == Some(&answer)).then_some(seconds))
    }

    fn run(&self, command: &str) -> Result<(f64, Answer)> {
        let Self { workload, corpus, .. } = *self;
        // Some greps stop at the first match when their output is /dev/null.
        let mut output = tempfile::tempfile_in("/dev/shm").or_else(|_| tempfile::tempfile())?;
        let mut shell = Command::new("timeout");
        shell.arg(if workload.is_for_sequences() { SEQKIT_TIME_LIMIT } else { TIME_LIMIT });
        if self.is_on_one_core {
            shell.args(["taskset", "--cpu-list", "0"]);
        }
        shell.args(["sh", "-c", command]).current_dir(corpus).env("LC_ALL", "C.UTF-8");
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
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}
