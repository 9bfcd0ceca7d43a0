use std::io::Write;

use super::*;
use crate::input::BINARY_BLOCK;
use crate::lines::LineEnds;

#[test]
fn copied_and_mapped_chunks_tile_the_file_and_show_their_surroundings() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut copies = 0;
    for round in 0..200 {
        let (line_len, len) = ([3, 60, 1_500][round % 3], rng.usize(1..40_000));
        let text: Vec<u8> = (0..len)
            .map(|_| if rng.usize(..line_len) == 0 { b'\n' } else { rng.u8(b'a'..=b'z') })
            .collect();
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&text).unwrap();
        let framing = Framing {
            chunk_size: [7, 100, 3_000][rng.usize(..3)],
            ends: LineEnds::Newline,
            margin: rng.bool().then_some(10),
            prints_lines: true,
            lines_before: rng.usize(..4),
            sees_whole_blocks: round % 8 == 0,
            stops_early: false,
            max_line_size: usize::MAX,
        };
        let (pool, mapping) = (Pool::default(), Mapping::new(&file, len as u64).unwrap());
        let mapped = Mapped::new(mapping, 0..len, framing, &pool, false);
        let mut covered = 0;
        // Claiming two parts at a time is what two threads do.
        while let parts @ [Some(_), _] = [mapped.claim(), mapped.claim()] {
            for (_, mut part) in parts.into_iter().flatten() {
                part.copies = rng.u8(..4) > 0;
                while let Some((window, cut)) = mapped.next_chunk(&mut part) {
                    let base = window.as_ref().map_or(0, |window| window.base as usize);
                    let body = base + cut.body.start..base + cut.body.end;
                    assert_eq!(std::mem::replace(&mut covered, body.end), body.start);
                    assert_eq!(cut.starts_line, body.start == 0 || text[body.start - 1] == b'\n');
                    assert_eq!(cut.ends_line, body.end == len || text[body.end - 1] == b'\n');
                    let Some(window) = window else { continue };
                    copies += 1;
                    let (bytes, end) = (window.bytes(), base + window.bytes().len());
                    assert_eq!(bytes, &text[base..end]);
                    let ends_before = bytes[..cut.body.start].iter().filter(|&&byte| byte == b'\n');
                    assert!(ends_before.count() > framing.lines_before);
                    let block_end = body.end.next_multiple_of(BINARY_BLOCK as usize).min(len);
                    assert!(!framing.sees_whole_blocks || end >= block_end);
                }
            }
        }
        assert_eq!(covered, len, "round {round}");
    }
    assert!(copies > 1_000);
}
