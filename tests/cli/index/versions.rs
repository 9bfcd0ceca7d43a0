//! Index files that earlier releases wrote go on being used. If a test here fails, the format has
//! changed: give it a new version, and go on reading these.

use std::fs;
use std::os::unix::fs::MetadataExt;

use twox_hash::{XxHash3_64, XxHash3_128};

use super::*;

const LOG: &[u8] = include_bytes!("../../data/index/log.gz");
const LOG_INDEX: &str = ".cache/zgrep/1f08b773a096663c97e526017b31f2fc.index";
const VERSION_1: &[u8] = include_bytes!("../../data/index/version-1.index");

fn index_named(key: &[u8]) -> String {
    format!(".cache/zgrep/{:032x}.index", XxHash3_128::oneshot(key))
}

fn version_of(sandbox: &Sandbox, index: &str) -> u8 {
    fs::read(sandbox.path(index)).unwrap()[8]
}

#[test]
fn version_1_serves_a_compressed_file_until_that_is_read_in_full() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("log.gz", LOG);
    sandbox.write(LOG_INDEX, VERSION_1);
    for version in [1, 2] {
        // One in each block: two long ones, and a short one.
        for word in ["alpha_centauri", "beta_pictoris", "gamma_draconis"] {
            assert!(skipped(&sandbox, &["-nb", word, "log.gz"]) > 40.0, "{word}");
        }
        assert_eq!(skipped(&sandbox, &["delta_cephei", "log.gz"]), 100.0);
        assert_eq!(version_of(&sandbox, LOG_INDEX), version);
        indexed(&sandbox, "2K", &["--index", "-c", "", "log.gz"]);
    }
}

#[test]
fn version_1_does_not_hide_corruption() {
    let (sandbox, mut stored) = (Sandbox::on_disk(), LOG.to_vec());
    // The key covers both ends of a file, so the index is filed under the new one.
    let checksum = stored.len() - 8;
    stored[checksum] ^= 1;
    sandbox.write("log.gz", &stored);
    let ends = [&stored[..stored.len().min(4096)], &stored[stored.len().saturating_sub(4096)..]];
    let key = [ends[0], ends[1], &(stored.len() as u64).to_le_bytes()].concat();
    sandbox.write(index_named(&key), restamped(VERSION_1, &sandbox, "log.gz"));
    assert_eq!(sandbox.zgrep(&["--index", "delta_cephei", "log.gz"], "").status, Some(1));
    assert_eq!(sandbox.zgrep(&["--index", "beta_pictoris", "log.gz"], "").status, Some(2));
}

#[test]
fn version_1_serves_a_plain_file_until_a_build_replaces_it() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f", log_with("needle"));
    let file = sandbox.path("f").metadata().unwrap();
    let name = index_named([file.dev(), file.ino()].map(u64::to_le_bytes).as_flattened());
    let index = include_bytes!("../../data/index/version-1-plain.index");
    sandbox.write(&name, restamped(index, &sandbox, "f"));
    assert!(skipped(&sandbox, &["-nb", "needle", "f"]) > 80.0);
    assert_eq!(version_of(&sandbox, &name), 1);
    build(&sandbox, &["f"]);
    assert_eq!(version_of(&sandbox, &name), 2);
}

#[test]
fn version_1_serves_the_small_files_of_a_directory_also_after_one_has_changed() {
    let sandbox = Sandbox::on_disk();
    let mut pack = include_bytes!("../../data/index/version-1-pack.index").to_vec();
    for word in ["alpha", "bravo", "charlie"] {
        sandbox.write(format!("d/{word}"), format!("{word}\n").repeat(20));
        let name = XxHash3_64::oneshot(word.as_bytes());
        let at = memchr::memmem::find(&pack, &name.to_le_bytes()).unwrap() + 8;
        pack[at..at + 8].copy_from_slice(&stamp(&sandbox, &format!("d/{word}"), name.into()));
    }
    let table = table_of(&pack);
    let checksum = crc32fast::hash(&pack[table.clone()]);
    pack[table.end..][..4].copy_from_slice(&checksum.to_le_bytes());
    let directory = sandbox.path("d").canonicalize().unwrap().join("");
    let name = index_named(directory.to_str().unwrap().as_bytes());
    sandbox.write(&name, pack);
    assert!(skipped(&sandbox, &["-r", "bravo", "d"]) > 60.0);
    assert_eq!(version_of(&sandbox, &name), 1);
    sandbox.write("d/alpha", "delta\n");
    settle();
    assert!(skipped(&sandbox, &["-r", "delta", "d"]) > 90.0);
    assert_eq!(version_of(&sandbox, &name), 2);
    assert!(skipped(&sandbox, &["-r", "bravo", "d"]) > 55.0);
}

#[test]
fn version_2_serves_strings_and_times() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("log.gz", include_bytes!("../../data/index/timed.gz"));
    let name = ".cache/zgrep/cb08c8c6e37e38794bf363a15cbea4cc.index";
    sandbox.write(name, include_bytes!("../../data/index/version-2.index"));
    // One in each block: two long ones, and a short one.
    for question in ["alpha_centauri", "beta_pictoris", "gamma_draconis", "--since=@1772492400"] {
        assert!(skipped(&sandbox, &["-n", question, "log.gz"]) > 50.0, "{question}");
    }
}
