use super::*;

/// The seek points that a log with this `spacing` keeps.
fn seek_points(file: &[u8], text: &[u8], spacing: usize, size: usize) -> Vec<(u64, SeekPoint)> {
    let (log, mut input) = (SeekLog::new(spacing as u64), Peek::new(split(file, size)));
    let format = recognise(&mut input).unwrap().unwrap();
    let (bytes, error) =
        drain(decompress_logged(format, input, &DecoderBudget::alone(2), &log), size);
    assert!(bytes == text && error.is_none(), "{format:?}: {error:?}");
    assert_eq!(log.text_len(), Some(text.len() as u64));
    (0..text.len()).step_by(spacing).filter_map(|at| log.take_before(at as u64)).collect()
}

/// A gzip member of many short blocks, which end at all eight bit positions.
fn gzip_in_blocks(text: &[u8]) -> Vec<u8> {
    use flate2::{Compress, Compression, FlushCompress};
    let mut file = b"\x1f\x8b\x08\0\0\0\0\0\0\x03".to_vec();
    file.reserve(2 * text.len());
    let mut deflate = Compress::new(Compression::default(), false);
    for part in text.chunks(1500) {
        deflate.compress_vec(part, &mut file, FlushCompress::Partial).unwrap();
    }
    deflate.compress_vec(&[], &mut file, FlushCompress::Finish).unwrap();
    file.extend([crc32fast::hash(text), text.len() as u32].map(u32::to_le_bytes).as_flattened());
    file
}

fn xz_in_blocks(text: &[u8]) -> Vec<u8> {
    let mut encoder = liblzma::write::XzEncoder::new(Vec::new(), 0);
    for part in text.chunks(30_000) {
        encoder.write_all(part).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

#[test]
fn every_seek_point_gives_the_rest_of_the_text() {
    let text = text(240_000);
    let twice =
        |compress: Compress| [compress(&text[..210_000]), compress(&text[210_000..])].concat();
    let files = [
        (PointKind::Deflate, twice(gzip_in_blocks)),
        (PointKind::Xz, twice(xz_in_blocks)),
        (PointKind::Bzip2, twice(|text| bzip2_at(1, text))),
        (PointKind::Member, bgzf(&text)),
        (PointKind::Member, twice(zstd_frames)),
        (
            PointKind::Member,
            [xz(&text[..9000]), lz4(&text[9000..200_000]), gzip(&text[200_000..])].concat(),
        ),
    ];
    for ((kind, file), size) in files.iter().flat_map(|it| [(it, 61), (it, 100_000)]) {
        let points = seek_points(file, &text, 5000, size);
        assert!(points.iter().any(|(_, point)| point.kind == *kind), "{kind:?}");
        if *kind == PointKind::Deflate {
            assert!((0..8).all(|bit| points.iter().any(|(_, point)| point.bit % 8 == bit)));
        }
        for (offset, point) in points {
            let stored = Box::new(&file[point.bit as usize / 8..]);
            let rest = decompress_from(&point, stored, &DecoderBudget::alone(1)).unwrap();
            let (bytes, error) = drain(rest, 70_000);
            assert!(
                bytes == text[offset as usize..] && error.is_none(),
                "{kind:?} at {offset}: {error:?}"
            );
        }
    }
}

#[test]
fn noting_seek_points_changes_no_error() {
    let file = gzip_in_blocks(&text(6000));
    for at in 10..file.len() {
        let mut flipped = file.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&file[..at], &flipped] {
            let (log, input) = (SeekLog::new(100), Peek::new(split(damaged, 999)));
            let logged = decompress_logged(Format::Gzip, input, &DecoderBudget::alone(1), &log);
            let outcome = drain(logged, 777);
            assert_eq!(log.text_len().is_some(), outcome.1.is_none());
            assert!(outcome == unpack(damaged), "at {at}: {:?}", outcome.1);
        }
    }
}
