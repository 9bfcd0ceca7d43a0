//! Sound gzip members after a damaged one.

use super::*;

/// The same for any split of the input and any number of threads.
fn unpack_in_every_way(file: &[u8]) -> Outcome {
    let outcome = unpack(file);
    assert!(drain(open(split(file, 3), 1), 77) == outcome);
    assert!(drain(open(Box::new(file), 3), 40_000) == outcome);
    outcome
}

#[track_caller]
fn assert_recovers(file: &[u8], before: &[u8], after: &[u8]) {
    let (bytes, error) = unpack_in_every_way(file);
    assert!(error.is_some_and(|error| error.starts_with("gzip: ")));
    assert!(bytes.starts_with(before) && bytes.ends_with(after));
    assert_eq!(bytes[bytes.len() - after.len() - 1], b'\n', "a line is glued across the damage");
}

fn stored_gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn members_after_one_that_is_cut_anywhere_are_decoded() {
    let later = [gzip(b"three\n"), gzip(&text(300))].concat();
    for cut in [gzip(b"two is cut short\n"), gzip(&text(400)), stored_gzip(b"two is stored\n")] {
        for len in 2..cut.len() {
            let file = [&gzip(b"one\n"), &cut[..len], &later].concat();
            assert_recovers(&file, b"one\n", &[b"three\n", &text(300)[..]].concat());
        }
    }
}

#[test]
fn large_members_and_bgzf_are_found_again() {
    let (text, mut random) = (text(200_000), fastrand::Rng::with_seed(8));
    for sound in [gzip(&text), bgzf(&text)] {
        let (cut, mut flipped) = (&sound[..random.usize(9000..20_000)], sound.clone());
        flipped[random.usize(9000..20_000)] ^= 4;
        for damaged in [cut, &flipped] {
            let file = [damaged, &gzip(b"\n"), &sound].concat();
            assert_recovers(&file, &text[..9000], &text);
        }
    }
}

#[test]
fn the_first_damage_is_reported_and_bytes_between_members_are_skipped() {
    let mut wrong = gzip(b"no line end");
    let checksum_at = wrong.len() - 8;
    wrong[checksum_at] ^= 1;
    let false_header = b"junk\x1f\x8b\x08\0\0\0\0\0\0\x03\xff junk \x1f\x8b\x08 no header";
    let file = [&wrong[..], false_header, &gzip(b"sound\n"), b"junk\x1f"].concat();
    let error = Some("gzip: corrupt data: wrong checksum".into());
    assert_eq!(unpack_in_every_way(&file), (b"no line end\nsound\n".to_vec(), error));
}

#[test]
fn a_reader_that_stops_early_can_learn_of_the_damage() {
    let file = [&gzip(b"one\n")[..], &gzip(b"two\n")[..10], b"\xff", &gzip(b"three\n")].concat();
    let start =
        || decompress(Format::Gzip, Peek::new(Box::new(&file[..])), &DecoderBudget::alone(1));
    let mut text = start();
    text.read_exact(&mut [0; 10]).unwrap();
    assert!(text.damage().before(4).is_none() && text.damage().before(5).is_some());
    let text = start();
    text.damage().stop_at_damage();
    assert_eq!(drain(text, 99), (b"one\n".to_vec(), Some("gzip: corrupt data".into())));
}

#[test]
fn a_live_pipe_shows_a_later_member_at_once() {
    let file = [&gzip(b"one\n")[..], &gzip(b"two\n")[..10], b"\xff", &gzip(b"three\n")].concat();
    let mut bytes = [0; 10];
    open(stalling(&file), 2).read_exact(&mut bytes).unwrap();
    assert_eq!(&bytes, b"one\nthree\n");
}

#[test]
fn false_headers_do_not_multiply_the_text_without_bound() {
    // Each header starts a stored block that holds all the later ones.
    let file = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\0\xff\xff\0\0".repeat(4000);
    let (bytes, error) = unpack(&file);
    assert!(error.is_some() && bytes.len() < 40 * file.len());
}
