//! `--index` skips text, and never changes the answer.
//!
//! Only on Linux are plain files indexed, so most of these tests run only there.

#[cfg(target_os = "linux")]
mod cache;
#[cfg(target_os = "linux")]
mod freshness;
mod questions;
mod random;
#[cfg(target_os = "linux")]
mod skipping;
#[cfg(target_os = "linux")]
mod versions;

use std::io::Write;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crate::support::{Ran, Sandbox, ZGREP, gzip, run};

fn indexed(sandbox: &Sandbox, block_size: &str, args: &[&str]) -> Ran {
    run(sandbox.command(ZGREP).env("ZGREP_INDEX_BLOCK_SIZE", block_size).args(args), b"")
}

fn build(sandbox: &Sandbox, args: &[&str]) {
    let ran = indexed(sandbox, "2K", &[&["--index=build"], args].concat());
    assert_eq!((ran.status, &*ran.stderr, ran.text()), (Some(0), "", ""));
}

/// Checks the answer against that without the index, and returns the percentage skipped.
#[track_caller]
fn skipped(sandbox: &Sandbox, args: &[&str]) -> f64 {
    let ran = indexed(sandbox, "2K", &[&["--index", "--stats"], args].concat());
    let expected = sandbox.zgrep(args, "");
    assert_eq!((ran.text(), ran.status), (expected.text(), expected.status), "{args:?}");
    let line = ran.stderr.lines().find(|line| line.contains("skipped: ")).unwrap();
    line.rsplit_once(' ').unwrap().1.trim_end_matches('%').parse().unwrap()
}

/// Until the times of the files just written can be trusted.
fn settle() {
    thread::sleep(Duration::from_millis(120));
}

/// The index files, finished or not.
fn cached(sandbox: &Sandbox) -> Vec<PathBuf> {
    let entries = sandbox.path(".cache/zgrep").read_dir().into_iter().flatten();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| !path.ends_with("recent.zgrep-history")).collect()
}

/// 100 kB of lines, of which one has `word`.
fn log_with(word: &str) -> String {
    let line = |nth| format!("request {} was served\n", if nth == 2500 { word } else { "someone" });
    (0..4000).map(line).collect()
}

/// Flushing makes an encoder end its block.
fn write_in_blocks(encoder: &mut impl Write, text: &[u8], size: usize) {
    for block in text.chunks(size) {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
}

fn gzip_in_blocks(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    write_in_blocks(&mut encoder, text, 700);
    encoder.finish().unwrap()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    write_in_blocks(&mut encoder, text, 3000);
    encoder.finish().unwrap()
}

fn xz(text: &[u8]) -> Vec<u8> {
    let mut encoder = liblzma::write::XzEncoder::new(Vec::new(), 0);
    write_in_blocks(&mut encoder, text, 3000);
    encoder.finish().unwrap()
}

fn zstd_frames(text: &[u8]) -> Vec<u8> {
    text.chunks(2000).flat_map(|part| zstd::encode_all(part, 1).unwrap()).collect()
}

type Pack = fn(&[u8]) -> Vec<u8>;

/// Those with seek points.
const PACKINGS: [Pack; 6] = [
    <[u8]>::to_vec,
    gzip_in_blocks,
    |text| text.chunks(900).flat_map(gzip).collect(),
    bzip2,
    xz,
    zstd_frames,
];

/// The stamp of the file `name`, as `docs/index.md` defines it.
#[cfg(target_os = "linux")]
fn stamp(sandbox: &Sandbox, name: &str, subject: u128) -> [u8; 8] {
    use std::os::unix::fs::MetadataExt;
    let it = sandbox.path(name).metadata().unwrap();
    let times = [it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()].map(|time| time as u64);
    let rest = [it.dev(), it.ino(), it.len(), subject as u64, (subject >> 64) as u64];
    let bytes: Vec<u8> = times.into_iter().chain(rest).flat_map(u64::to_le_bytes).collect();
    twox_hash::XxHash3_64::oneshot(&bytes).to_le_bytes()
}

/// Where the table lies in an index file.
#[cfg(target_os = "linux")]
fn table_of(index: &[u8]) -> std::ops::Range<usize> {
    let end = index.len() - 76;
    end - u64::from_le_bytes(*index.last_chunk().unwrap()) as usize..end
}

/// `index`, as if it had been made from the large file `name` as that is now.
#[cfg(target_os = "linux")]
fn restamped(index: &[u8], sandbox: &Sandbox, name: &str) -> Vec<u8> {
    let table = table_of(index);
    let digest = u128::from_le_bytes(*index[table.start..].first_chunk().unwrap());
    let slots = stamp(sandbox, name, digest).repeat(8);
    [&index[..table.end + 4], &slots, &index[index.len() - 8..]].concat()
}
