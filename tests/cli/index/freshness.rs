//! An index is believed only while its file is unchanged.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::time::SystemTime;

use fastrand::Rng;

use super::*;
use crate::support::{random_string, skip};

#[test]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("d/large", log_with("nothing"));
    sandbox.write("d/small", "nothing at all\n");
    build(&sandbox, &["-r", "d"]);
    assert_eq!(skipped(&sandbox, &["-r", "needle", "d"]), 100.0);
    for name in ["d/large", "d/small"] {
        let file = File::options().write(true).open(sandbox.path(name)).unwrap();
        let time = file.metadata().unwrap().modified().unwrap();
        file.write_all_at(b"needle", 3).and_then(|()| file.set_modified(time)).unwrap();
    }
    assert_eq!(sandbox.zgrep(&["--index", "-rl", "needle", "d"], "").text(), "d/large\nd/small\n");
}

#[test]
fn a_file_whose_time_is_not_in_the_past_is_not_believed() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("f", log_with("needle"));
    let file = File::options().write(true).open(sandbox.path("f")).unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(3600)).unwrap();
    let ran = indexed(&sandbox, "2K", &["--index=build", "f"]);
    assert_eq!(ran.stderr, "zgrep: f: not indexed: its time lies in the future\n");
    assert_eq!(skipped(&sandbox, &["needle", "f"]), 0.0);
}

#[test]
fn a_directory_keeps_the_records_of_the_files_that_have_not_changed() {
    let sandbox = Sandbox::on_disk();
    (10..60).for_each(|nth| sandbox.write(format!("d/{nth}"), format!("file {nth}\n").repeat(9)));
    build(&sandbox, &["-r", "d"]);
    fs::remove_file(sandbox.path("d/10")).unwrap();
    sandbox.write("d/11", "a needle\n");
    settle();
    assert!(skipped(&sandbox, &["-r", "needle", "d"]) > 95.0);
    assert_eq!(skipped(&sandbox, &["-rL", "absent", "./d/"]), 100.0);
    assert!(sandbox.zgrep(&["--index=status"], "").text().contains("/d/ (49 small files)"));
    assert_eq!(cached(&sandbox).len(), 1);
}

#[test]
fn a_compressed_file_keeps_its_index_when_renamed_or_copied() {
    let (sandbox, stored) = (Sandbox::on_disk(), gzip_in_blocks(log_with("needle").as_bytes()));
    sandbox.write("log.1.gz", &stored);
    build(&sandbox, &["log.1.gz"]);
    fs::rename(sandbox.path("log.1.gz"), sandbox.path("log.2.gz")).unwrap();
    sandbox.write("elsewhere/copy", &stored);
    assert!(skipped(&sandbox, &["needle", "log.2.gz", "elsewhere/copy"]) > 90.0);
}

#[test]
fn files_that_differ_only_in_the_middle_are_told_apart() {
    let sandbox = Sandbox::on_disk();
    for word in ["needle", "thread"] {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
        encoder.write_all(log_with(word).as_bytes()).unwrap();
        let last = gzip(random_string(&mut Rng::with_seed(1), "0123456789\n", 20_000..20_001));
        sandbox.write("f.gz", [encoder.finish().unwrap(), last].concat());
        assert_eq!(skipped(&sandbox, &[word, "f.gz"]), 0.0);
        assert!(skipped(&sandbox, &["absent", "f.gz"]) > 80.0);
    }
}

#[test]
fn a_file_that_gave_an_error_is_not_indexed() {
    let (sandbox, stored) = (Sandbox::on_disk(), gzip(log_with("needle")));
    sandbox.write("f.gz", &stored[..stored.len() - 1]);
    let ran = indexed(&sandbox, "2K", &["--index=build", "f.gz"]);
    assert!(ran.status == Some(2) && ran.stderr.contains("truncated"), "{ran:?}");
    assert_eq!(cached(&sandbox), [] as [PathBuf; 0]);
}

fn stored_gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    write_in_blocks(&mut encoder, text.as_bytes(), 700);
    encoder.finish().unwrap()
}

/// Writes to a large, a small and a compressed file of `directory` through pages that were dirty
/// when the files were indexed.
fn check_mapped_writes(sandbox: &Sandbox, directory: &std::path::Path) {
    let packed = |word| [gzip(log_with("a")), stored_gzip(&log_with(word))].concat();
    let files: [(_, [Vec<u8>; 2]); 3] = [
        ("large", ["thread", "needle"].map(|word| log_with(word).into())),
        ("small", ["thread\n".into(), "needle\n".into()]),
        ("z", ["thread", "needle"].map(packed)),
    ];
    let mappings = files.each_ref().map(|(name, [before, _])| {
        fs::write(directory.join(name), before).unwrap();
        let file = File::options().read(true).write(true).open(directory.join(name)).unwrap();
        // SAFETY: nothing else changes this test's file.
        let mut mapping = unsafe { memmap2::MmapMut::map_mut(&file) }.unwrap();
        mapping.copy_from_slice(before);
        mapping
    });
    settle();
    let search =
        || indexed(sandbox, "2K", &["--index", "-rh", "needle", directory.to_str().unwrap()]);
    assert_eq!(search(), Ran::printing(""));
    for (mut mapping, (_, [_, after])) in mappings.into_iter().zip(&files) {
        mapping.copy_from_slice(after);
    }
    let line = "request needle was served\n";
    assert_eq!(search(), Ran::printing(format!("{line}needle\n{line}")));
}

#[test]
fn a_write_through_a_shared_mapping_is_seen() {
    let sandbox = Sandbox::on_disk();
    fs::create_dir(sandbox.path("d")).unwrap();
    check_mapped_writes(&sandbox, &sandbox.path("d"));
}

#[test]
fn where_times_cannot_be_trusted_only_compressed_files_are_indexed() {
    let Ok(tmpfs) = tempfile::TempDir::new_in("/dev/shm") else {
        skip("/dev/shm");
        return;
    };
    let (sandbox, directory) = (Sandbox::on_disk(), tmpfs.path().to_str().unwrap());
    check_mapped_writes(&sandbox, tmpfs.path());
    let reason = "not indexed: its file system may not show when it changes";
    assert_eq!(
        indexed(&sandbox, "2K", &["--index=build", "-r", directory]).stderr,
        format!("zgrep: {directory}/large: {reason}\nzgrep: {directory}/small: {reason}\n")
    );
    assert_eq!(skipped(&sandbox, &["absent", &format!("{directory}/large")]), 0.0);
    assert_eq!(skipped(&sandbox, &["absent", &format!("{directory}/z")]), 100.0);
}

#[test]
fn corruption_that_leaves_the_stamp_alone_is_reported() {
    let (sandbox, mut stored) = (Sandbox::on_disk(), stored_gzip(&log_with("needle")));
    sandbox.write("f.gz", &stored);
    build(&sandbox, &["f.gz"]);
    let at = memchr::memmem::find(&stored, b"needle").unwrap();
    stored[at + 8] ^= 1;
    sandbox.write("f.gz", stored);
    let path = cached(&sandbox).remove(0);
    fs::write(&path, restamped(&fs::read(&path).unwrap(), &sandbox, "f.gz")).unwrap();
    let expected = sandbox.zgrep(&["needle", "f.gz"], "");
    let ran = indexed(&sandbox, "2K", &["--index", "needle", "f.gz"]);
    assert_eq!((ran.text(), ran.status), (expected.text(), Some(2)));
    assert!(ran.stderr.contains("f.gz: corrupt data"), "{ran:?}");
    assert_eq!(indexed(&sandbox, "2K", &["--index", "needle", "f.gz"]), expected);
}

#[test]
fn a_growing_log_is_indexed_again_only_once_it_has_stopped() {
    for pack in [<[u8]>::to_vec, gzip_in_blocks] {
        let sandbox = Sandbox::on_disk();
        sandbox.write("log", pack(log_with("needle").as_bytes()));
        build(&sandbox, &["log"]);
        let indexes =
            || cached(&sandbox).iter().map(|it| fs::read(it).unwrap()).collect::<Vec<_>>();
        let first = indexes();
        for _ in 0..3 {
            let mut file = File::options().append(true).open(sandbox.path("log")).unwrap();
            file.write_all(&pack(b"another needle\n")).unwrap();
            settle();
            assert_eq!([(); 2].map(|()| skipped(&sandbox, &["needle", "log"])), [0.0; 2]);
            assert!(indexes() == first);
        }
        assert!((0..12).any(|_| skipped(&sandbox, &["needle", "log"]) > 80.0));
    }
}
