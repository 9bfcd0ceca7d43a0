mod formats;

use std::io::Write;
use std::ops::ControlFlow;

use ::tar::{Builder, EntryType, Header};

use super::*;
use crate::decode::peek::testing::{drain, failing, split};
use crate::decode::tests::samples::{self, deflated, piped_zip, stored, text};
use crate::decode::tests::zip_has_many_members;

/// A member's path, its bytes and its error.
type Seen = (String, Vec<u8>, Option<String>);
type Outcome = (Vec<Seen>, Option<String>);

const ZIP: Kind = Kind::Zip { front: Some(0) };

fn stream(bytes: Stream<'_>) -> Input<'_> {
    Input::Stream { bytes, is_whole: false }
}

/// A link is listed as `path -> target`, and what is outside the archive without a path.
fn list(kind: Kind, input: Input<'_>) -> Outcome {
    let mut seen = Vec::new();
    let outcome = for_each_member(kind, input, &DecoderBudget::alone(1), &mut |member| {
        let (path, contents) = match member {
            Member::File { path, contents } => (path.to_vec(), contents),
            Member::HardLink { path, target } => {
                ([path, b" -> ", target].concat(), Ok(Box::new(io::empty()) as Stream))
            }
            Member::Outside(bytes) => (Vec::new(), Ok(bytes)),
        };
        let (bytes, error) = match contents {
            Ok(contents) => drain(contents, 5000),
            Err(error) => (Vec::new(), Some(error.to_string())),
        };
        seen.push((String::from_utf8_lossy(&path).into_owned(), bytes, error));
        ControlFlow::Continue(())
    });
    (seen, outcome.err().map(|error| error.to_string()))
}

/// The archive's members when it is a file, and when it is a stream.
fn list_both_ways(kind: Kind, archive: &[u8]) -> [Outcome; 2] {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(archive).unwrap();
    [list(kind, Input::File(&file)), list(kind, stream(split(archive, 7)))]
}

fn sound(members: &[(&str, &[u8])]) -> Outcome {
    (members.iter().map(|&(path, bytes)| (path.into(), bytes.into(), None)).collect(), None)
}

fn append(builder: &mut Builder<Vec<u8>>, mut header: Header, path: &str, bytes: &[u8]) {
    header.set_size(bytes.len() as u64);
    builder.append_data(&mut header, path, bytes).unwrap();
}

fn tar_with(header: fn() -> Header, members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = Builder::new(Vec::new());
    members.iter().for_each(|(path, bytes)| append(&mut builder, header(), path, bytes));
    builder.into_inner().unwrap()
}

fn every_kind(members: &[(&str, &[u8])]) -> Vec<(Kind, Vec<u8>)> {
    let tars = [Header::new_gnu, Header::new_ustar, Header::new_old];
    let zips = [stored(), deflated(), deflated().large_file(true)]
        .into_iter()
        .flat_map(|options| [samples::zip(members, options), piped_zip(members, options)]);
    let tars = tars.into_iter().map(|header| (Kind::Tar, tar_with(header, members)));
    tars.chain(zips.map(|zip| (ZIP, zip))).collect()
}

#[test]
fn files_are_visited_in_order() {
    let (text, inner) = (text(40_000), piped_zip(&[("x", b"PK\x07\x08 inside")], stored()));
    let members = [("z", &text[..]), ("empty", b""), ("d/inner.zip", &inner), ("a", b"last")];
    for (kind, archive) in every_kind(&[&[("d/", &b""[..])], &members[..]].concat()) {
        assert_eq!(sniff(&archive[..512]), Some(kind));
        assert!(list_both_ways(kind, &archive) == [sound(&members), sound(&members)]);
    }
    assert_eq!([&text[..512], &[0; 512], b"PK"].map(sniff), [None; 3]);
}

#[test]
fn a_visitor_may_leave_members_unread_or_stop() {
    let text = text(40_000);
    for (kind, archive) in every_kind(&[("a", &text), ("b", &text), ("c", b""), ("d", b"")]) {
        let mut paths = Vec::new();
        let visit: &mut Visitor<'_> = &mut |member| {
            let Member::File { path, contents } = member else { panic!("not a file") };
            paths.extend_from_slice(path);
            if path == b"b" {
                contents.unwrap().read_exact(&mut [0; 9]).unwrap();
            }
            if path == b"c" { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        for_each_member(kind, stream(Box::new(&archive[..])), &DecoderBudget::alone(1), visit)
            .unwrap();
        assert_eq!(paths, b"abc");
    }
}

#[test]
fn tar_extensions_are_applied_and_links_skipped() {
    let long = "long/".repeat(60) + "name";
    let mut builder = Builder::new(Vec::new());
    append(&mut builder, Header::new_gnu(), &long, b"gnu");
    let mut link = Header::new_gnu();
    link.set_entry_type(EntryType::Symlink);
    append(&mut builder, link, "link", b"");
    builder.append_pax_extensions([("path", &b"pax"[..])]).unwrap();
    append(&mut builder, Header::new_ustar(), "short", b"posix");
    let sparse = [("name", "holes"), ("realsize", "8"), ("map", "1,2,5,1")]
        .map(|(key, value)| (format!("GNU.sparse.{key}"), value));
    builder
        .append_pax_extensions(sparse.iter().map(|(key, value)| (&**key, value.as_bytes())))
        .unwrap();
    append(&mut builder, Header::new_ustar(), "made-up", b"abc");

    let joined = [builder.into_inner().unwrap(), tar_with(Header::new_old, &[("next", b"")])];
    let members =
        [(&*long, &b"gnu"[..]), ("pax", b"posix"), ("holes", b"\0ab\0\0c\0\0"), ("next", b"")];
    assert_eq!(list(Kind::Tar, stream(Box::new(&joined.concat()[..]))), sound(&members));
}

#[test]
fn a_damaged_tar_header_costs_one_member() {
    let mut archive = tar_with(Header::new_gnu, &[("a", b"1"), ("b", b"2"), ("c", b"3")]);
    archive[1024] ^= 1;
    let (seen, error) = list(Kind::Tar, stream(Box::new(&archive[..])));
    assert_eq!(seen, sound(&[("a", b"1"), ("c", b"3")]).0);
    assert!(error.unwrap().starts_with("tar: corrupt header"));
}

#[test]
fn a_bad_zip_member_does_not_stop_the_others() {
    let members = [("a", &text(3000)[..]), ("b", b"second")];
    let changes = [(6, 1, "encrypted"), (8, 64, "unsupported compression"), (500, 1, "zip: ")];
    for (_, archive) in every_kind(&members).into_iter().filter(|(kind, _)| *kind == ZIP) {
        for (at, bit, cause) in changes {
            let mut archive = archive.clone();
            archive[at] ^= bit;
            for (seen, error) in list_both_ways(ZIP, &archive) {
                assert!(seen[0].2.as_ref().unwrap().contains(cause), "{:?}", seen[0].2);
                assert_eq!((seen[1..].to_vec(), error), sound(&members[1..]));
            }
        }
    }
}

#[test]
fn the_directory_of_another_zip_hides_nothing() {
    let inner = samples::zip(&[("b", b"2")], stored());
    let joined = [samples::zip(&[("a", b"1")], stored()), inner.clone()].concat();
    for outcome in list_both_ways(ZIP, &joined) {
        assert_eq!(outcome, sound(&[("a", b"1"), ("b", b"2")]));
    }
    let outer = samples::zip(&[("inner", &inner)], stored());
    for (seen, error) in list_both_ways(ZIP, &outer[..outer.len() - 30]) {
        assert_eq!(seen, sound(&[("inner", &inner)]).0);
        assert!(error.unwrap().contains("truncated"));
    }
}

#[test]
fn zip_members_may_share_a_name() {
    let mut archive = samples::zip(&[("same", b"1"), ("sam#", b"2")], stored());
    while let Some(at) = memchr::memmem::find(&archive, b"sam#") {
        archive[at + 3] = b'e';
    }
    for outcome in list_both_ways(ZIP, &archive) {
        assert_eq!(outcome, sound(&[("same", b"1"), ("same", b"2")]));
    }
    assert!(zip_has_many_members(&archive));
}

#[test]
fn zip_members_may_use_other_methods() {
    let text = text(3000);
    let lzma = samples::lzma(&text);
    let gzip = samples::gzip(b"no match, so deflate64 too");
    let packed = [
        (9, gzip[10..gzip.len() - 8].to_vec(), &b"no match, so deflate64 too"[..]),
        (12, samples::bzip2(&text), &text),
        (14, [b"\x09\x14\x05\0", &lzma[..5], &lzma[13..]].concat(), &text),
        (93, [samples::zstd(&text[..9]), samples::zstd(&text[9..])].concat(), &text),
        (95, samples::xz(&text), &text),
    ];
    for (method, data, text) in packed {
        let mut archive = samples::zip(&[("a", &data)], stored());
        (archive[6], archive[8]) = (2, method);
        archive[14..18].copy_from_slice(&crc32fast::hash(text).to_le_bytes());
        archive[22..26].copy_from_slice(&(text.len() as u32).to_le_bytes());
        assert_eq!(list(ZIP, stream(split(&archive, 99))), sound(&[("a", text)]));
    }
}

#[test]
fn damage_is_never_silent() {
    let mut random = fastrand::Rng::with_seed(1);
    let members = [("a", &text(1500)[..]), ("b", &text(700))];
    for (kind, archive) in every_kind(&members) {
        let error = list(kind, stream(failing(&archive))).1;
        assert_eq!(error.unwrap(), "disk on fire");
        // A tar is whole once one block of its end mark has come.
        let needed = archive.len() - if kind == Kind::Tar { 512 } else { 0 };
        for _ in 0..100 {
            let at = random.usize(..needed);
            for (seen, error) in list_both_ways(kind, &archive[..at]) {
                assert!(error.is_some(), "{kind:?} cut at {at}");
                assert!(seen.iter().zip(members).all(|(seen, (_, all))| all.starts_with(&seen.1)));
            }
            let mut archive = archive.clone();
            archive[at] ^= random.u8(1..);
            let (seen, error) = list(kind, stream(Box::new(&archive[..])));
            assert!(error.is_some() || seen.len() == 2 || archive[at] == b'/', "{kind:?} at {at}");
        }
    }
}
