//! However a text is read and cut, it has the same units, head and entry lines.

use std::io::{self, Seek, Write};
use std::ops::Range;

use super::{Chunking, Opener, Pool, Raw, Reading, Source};
use crate::budget::DecoderBudget;
use crate::frame::fuzz::QuotedLines;
use crate::frame::{Chunk, Head, Layout, LineEnds, Paragraphs, SharedFramer, UnitKind};

fn random_text(rng: &mut fastrand::Rng, max_lines: usize) -> Vec<u8> {
    let lines = ["", "", "a", "E1", "E22", "b+c", "é and a line that is longer than most chunks"];
    let count = rng.usize(1..max_lines);
    let mut text: Vec<u8> = (0..count)
        .flat_map(|nth| {
            format!("{}{}\n", lines[rng.usize(..lines.len())], " ".repeat(nth % 3)).into_bytes()
        })
        .collect();
    text.extend(b"z".repeat(rng.usize(..2)));
    text
}

fn chunking(chunk_size: usize) -> Chunking {
    Chunking {
        chunk_size,
        ends: LineEnds::Newline,
        wants_head: true,
        shows_open_unit: false,
        margin: None,
        prints_lines: false,
        units_before: 0,
        sees_whole_blocks: false,
        stops_early: false,
        max_line_size: 1 << 30,
    }
}

fn with_source<T>(
    text: &[u8],
    reading: &Reading,
    chunking: Chunking,
    check: impl FnOnce(Source) -> T,
) -> io::Result<T> {
    let mut file = tempfile::tempfile()?;
    file.write_all(text).and_then(|()| file.rewind())?;
    let (raw, pool, budget) = (Raw::new(file, None)?, Pool::default(), DecoderBudget::alone(1));
    Opener { reading, chunking, pool: &pool, budget: &budget }.open_text(&raw).map(check)
}

fn unit_starts(chunk: &Chunk) -> Vec<u64> {
    chunk.units_from(chunk.body.start).map(|unit| chunk.offset(unit.start)).collect()
}

#[test]
fn the_chunks_hold_each_unit_once() {
    let mut rng = fastrand::Rng::with_seed(1);
    let framers =
        [SharedFramer::default(), SharedFramer::new(Paragraphs), SharedFramer::new(QuotedLines)];
    for round in 0..600 {
        let (text, framer) = (random_text(&mut rng, 200), framers[round % 3].clone());
        let whole = Chunk::whole(&text, Layout::plain(LineEnds::Newline));
        let expected = unit_starts(&Chunk { framer: framer.get(), ..whole });
        let unit_kind = UnitKind::learned(move |_| Ok(Some(framer.clone())));
        let reading = Reading { map: Some(rng.bool()), unit_kind, ..Reading::default() };
        let margin = rng.bool().then_some(4);
        let chunking =
            Chunking { margin, units_before: rng.usize(..3), ..chunking(rng.usize(1..30)) };
        let (mut starts, mut bytes) = (Vec::new(), Vec::<u8>::new());
        let visit = |chunk: &Chunk| {
            assert!(margin.is_some() || !chunk.is_piece());
            starts.extend(if chunk.starts_unit { unit_starts(chunk) } else { Vec::new() });
            bytes.extend(&chunk.bytes[chunk.body.clone()]);
            true
        };
        with_source(&text, &reading, chunking, |source| source.for_each_chunk(visit))
            .unwrap()
            .unwrap();
        assert_eq!((starts, bytes), (expected, text), "round {round}");
    }
}

#[test]
fn each_part_comes_with_the_last_entry_line_before_it() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let mut text = random_text(&mut rng, 200);
        let is_long = round % 30 == 0;
        if is_long {
            text.extend([&b"x".repeat(40_000)[..], b"\ny\nz\n"].concat());
        }
        let start = if is_long { text.len() - 3 } else { rng.usize(..text.len()) } as u64;
        let range: Option<Range<u64>> = (round % 2 == 0).then_some(start..u64::MAX);
        let unit_kind =
            if round % 4 == 1 { UnitKind::fixed(Paragraphs) } else { UnitKind::default() };
        let reading = Reading { map: Some(rng.bool()), range, unit_kind, ..Reading::default() };
        let check = |mut source: Source| {
            source.track_entry_starts(Box::new(|line| line.starts_with(b"E"))).unwrap();
            while let Some((_, mut part)) = source.claim() {
                let Some(first) = part.next() else { continue };
                let chunk = source.chunk(&first);
                let mut lines =
                    text[..chunk.offset(chunk.body.start) as usize].rsplit(|&byte| byte == b'\n');
                assert_eq!(part.entry_line().as_deref(), lines.find(|line| line.starts_with(b"E")));
            }
        };
        with_source(&text, &reading, chunking(rng.usize(1..10)), check).unwrap();
    }
}

#[test]
fn the_head_is_that_of_the_whole_text() {
    for len in [0, 1, 5000, Head::MAX_LEN - 1, Head::MAX_LEN, 3 * Head::MAX_LEN] {
        let text: Vec<u8> = b"one line\n".iter().copied().cycle().take(len).collect();
        let wide: Vec<u8> =
            [0xff, 0xfe].into_iter().chain(text.iter().flat_map(|&it| [it, 0])).collect();
        for (stored, map, range) in [
            (&text, true, None),
            (&text, false, None),
            (&text, false, Some(900..999)),
            (&wide, false, None),
        ] {
            let reading =
                Reading { map: Some(map), range, windows_text: true, ..Reading::default() };
            let head = with_source(stored, &reading, chunking(64), |it| it.head().cloned());
            let head = head.unwrap().unwrap();
            assert!(head.bytes == text[..len.min(Head::MAX_LEN)], "{len}");
            assert_eq!(head.is_whole_text, len < Head::MAX_LEN);
        }
    }
}
