//! What is skipped, and what must be read although it has no match.

use super::*;
use crate::support::ZG;

#[test]
fn every_packing_is_skipped_by_blocks_after_one_search() {
    let sandbox = Sandbox::on_disk();
    for (nth, pack) in PACKINGS.iter().enumerate() {
        sandbox.write(nth.to_string(), pack(log_with("needle").as_bytes()));
    }
    settle();
    for name in (0..PACKINGS.len()).map(|nth| nth.to_string()) {
        assert_eq!(skipped(&sandbox, &["absent", &name]), 0.0);
        for flags in ["-nb", "-C3", "-vc", "-iw", "-m1"] {
            assert!(skipped(&sandbox, &[flags, "needle", &name]) > 80.0, "{name} {flags}");
        }
        assert_eq!(skipped(&sandbox, &["-c", "absent", &name]), 100.0);
        assert_eq!(skipped(&sandbox, &["-j4", "-nv", "needle", &name]), 0.0);
    }
}

#[test]
fn zg_builds_the_index_and_tells_what_it_skipped() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("d/f.gz", gzip(log_with("needle")));
    assert_eq!(run(sandbox.command(ZG).args(["--index=build", "d"]), b"").status, Some(0));
    let ran = run(sandbox.command(ZG).args(["--index", "--stats", "absent", "d"]), b"");
    assert!(
        ran.stderr.starts_with("zg: skipped: ") && ran.stderr.ends_with(" 100.0%\n"),
        "{ran:?}"
    );
}

#[test]
fn a_record_is_found_whole_across_blocks() {
    let sandbox = Sandbox::on_disk();
    let (entries, trace) = ("12:00:00 served\n\n".repeat(20_000), "  at frame\n".repeat(400));
    let text =
        format!("{entries}12:00:01 failed\n{trace}  at needle\n{trace}  at last\n\n{entries}");
    sandbox.write("f.gz", gzip_in_blocks(text.as_bytes()));
    build(&sandbox, &["f.gz"]);
    for kind in ["--records=log", "--records=paragraph"] {
        for flag in ["-n", "-C9", "--and=failed", "--not=last"] {
            assert!(skipped(&sandbox, &[kind, flag, "needle", "f.gz"]) > 80.0, "{kind} {flag}");
        }
        assert_eq!(skipped(&sandbox, &[kind, "-vc", "needle", "f.gz"]), 0.0);
    }
}

#[test]
fn a_nul_in_a_block_without_a_match_still_makes_the_file_binary() {
    let sandbox = Sandbox::on_disk();
    let lines = |count| "some filler\n".repeat(count);
    // Before the match, within the 96 KiB that hold it, and beyond those.
    for (before, after) in [("\0", 1), ("", 4000), ("", 12_000)] {
        let text = format!("{before}{}needle\n{}\0\n{}", lines(9000), lines(after), lines(30_000));
        sandbox.write("f", gzip_in_blocks(text.as_bytes()));
        build(&sandbox, &["f"]);
        assert_eq!(
            indexed(&sandbox, "2K", &["--index", "-n", "needle", "f"]),
            sandbox.zgrep(&["-n", "needle", "f"], "")
        );
        assert!(skipped(&sandbox, &["-c", "needle", "f"]) > 50.0);
    }
}

#[test]
fn a_git_object_is_still_unpacked_only_if_it_is_named() {
    let (sandbox, name) = (Sandbox::on_disk(), format!("d/objects/ab/{}", "c".repeat(38)));
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(log_with("needle").as_bytes()).unwrap();
    sandbox.write(&name, encoder.finish().unwrap());
    for (operand, count) in [(&*name, "1\n"), ("d", "0\n"), (&*name, "1\n")] {
        assert_eq!(sandbox.zgrep(&["--index", "-rhc", "needle", operand], "").text(), count);
    }
}

#[test]
fn the_index_of_a_repetitive_log_is_small_beside_its_gzip_file() {
    let (sandbox, mut rng) = (Sandbox::on_disk(), fastrand::Rng::with_seed(1));
    let mut id = 0;
    let line = |nth: u32| {
        id = if nth.is_multiple_of(9) { rng.u64(..) } else { id };
        let (time, step) = (1_700_000_000 + nth / 40, rng.u8(..40));
        format!("{time} INFO scheduler.TaskRunner: request {id:016x} has finished step {step}\n")
    };
    let text: String = (0..50_000).map(line).collect();
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    write_in_blocks(&mut encoder, text.as_bytes(), 100_000);
    let stored = encoder.finish().unwrap();
    sandbox.write("f.gz", &stored);
    sandbox.zgrep(&["--index=build", "f.gz"], "");
    let size = cached(&sandbox)[0].metadata().unwrap().len() as usize;
    assert!(size * 100 <= stored.len() * 40, "{size} of {}", stored.len());
    assert!(skipped(&sandbox, &[&format!("{id:016x}"), "f.gz"]) > 70.0);
}

#[test]
fn a_whole_file_is_skipped_if_it_lacks_one_of_the_words() {
    let sandbox = Sandbox::on_disk();
    sandbox.write("d/large", [log_with("needle"), log_with("thread")].concat());
    sandbox.write("d/small", "needle\nthread\n");
    build(&sandbox, &["-r", "d"]);
    let search = |flag| skipped(&sandbox, &["--records=file", "-rl", "needle", flag, "d"]);
    assert_eq!(["--and=absent", "--and=thread"].map(search), [100.0, 0.0]);
}
