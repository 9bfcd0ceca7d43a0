use fastrand::Rng;

use super::build::{BlockCutter, Cut};
use super::file::{IndexReader, Storage};
use super::table::Text;
use super::*;
use crate::decode::SeekLog;

/// The index file of `text`, which is handed over in random pieces.
fn index_of(text: &[u8], block_size: u64, rng: &mut Rng) -> Vec<u8> {
    let (mut cutter, mut rest) = (BlockCutter::new(Vec::new(), block_size), text);
    while !rest.is_empty() {
        let len = rng.usize(1..=3 * block_size as usize).min(rest.len());
        cutter.add(rest.split_off(..len).unwrap(), &SeekLog::new(block_size)).unwrap();
    }
    let mut writer = match cutter.finish().unwrap() {
        Cut::Blocks(writer) => writer,
        Cut::OneBlock(block, filter, mut writer) => {
            writer.add_block(block, filter).map(|()| writer).unwrap()
        }
    };
    writer.table.texts.push(Text::default());
    writer.finish(Default::default()).unwrap()
}

fn open(index: &[u8]) -> Option<IndexReader> {
    IndexReader::new(Storage::Memory(index.to_vec()), index.len() as u64)
}

/// Requests with random ids, and a line end after every `per_line` of them.
fn log(rng: &mut Rng, len: usize, per_line: usize) -> Vec<u8> {
    let request = |nth: usize| {
        let end = if nth.is_multiple_of(per_line) { '\n' } else { ' ' };
        let (id, host) = (rng.u64(..), rng.u8(..12));
        format!(
            "INFO web-{host} Id={id:016x} GET /shop/basket status=200 agent=\"Wget/1.21.3 (linux-gnu) é\"{end}"
        )
    };
    (1..).map(request).flat_map(String::into_bytes).take(len).collect()
}

#[test]
fn blocks_are_whole_lines_and_pass_every_string_that_they_hold() {
    let rng = &mut Rng::with_seed(1);
    let shapes = [(1, 900, 1), (300, 9000, 2), (4000, 100_000, 90), (300_000, 1_000_000, 1)];
    let long_lines = [(1000, 700_000, 3500), (270_000, 1_400_000, 7000)];
    for (block_size, len, per_line) in shapes.into_iter().chain(long_lines) {
        let text = log(rng, len, per_line);
        let index = index_of(&text, block_size, rng);
        let (reader, mut rest) = (open(&index).unwrap(), &text[..]);
        for (nth, block) in reader.table.blocks.iter().enumerate() {
            let own = rest.split_off(..block.len as usize).unwrap();
            assert!(own.ends_with(b"\n") || rest.is_empty());
            assert_eq!(own.split_inclusive(|&byte| byte == b'\n').count() as u64, block.lines);
            let ends =
                (1..10.min(own.len())).flat_map(|len| [&own[..len], &own[own.len() - len..]]);
            // Few strings of 30 bytes are enough to cover the block's grams.
            let strings = ends.chain(own.windows(30).step_by(24)).collect::<Vec<_>>();
            for strings in strings.chunks(200) {
                let query = strings.iter().flat_map(|it| {
                    [Query::contains(it, false), Query::contains(&it.to_ascii_uppercase(), true)]
                });
                assert!(reader.candidates(&Query::all(query)).unwrap()[nth], "{block_size} {nth}");
            }
        }
        assert!(rest.is_empty());
    }
}

#[test]
fn a_log_takes_a_twentieth_of_its_size_and_rules_out_absent_ids() {
    let rng = &mut Rng::with_seed(2);
    let text = log(rng, 4 << 20, 1);
    let index = index_of(&text, 1 << 20, rng);
    assert!(index.len() * 20 < text.len(), "{}", index.len());
    let reader = open(&index).unwrap();
    let absent =
        (0..250).map(|_| Query::contains(format!("{:016x}", rng.u64(..)).as_bytes(), false));
    let passed = absent.flat_map(|query| reader.candidates(&query).unwrap()).filter(|&it| it);
    assert!(passed.count() < 10);
}

#[test]
fn damage_is_noticed_or_makes_no_difference() {
    let rng = &mut Rng::with_seed(3);
    let text = log(rng, 3000, 1);
    let (index, query) = (index_of(&text, 500, rng), Query::contains(&text[10..40], false));
    let answer = |index: &[u8]| open(index).and_then(|it| Some((it.candidates(&query)?, it.table)));
    let right = answer(&index).unwrap();
    assert!(right.0.contains(&false));
    for at in 0..index.len() {
        let mut damaged = index.clone();
        damaged[at] ^= 1 << rng.u8(..8);
        assert!(answer(&damaged).is_none_or(|it| it == right), "a bit in byte {at}");
        assert!(answer(&index[..at]).is_none(), "cut at {at}");
    }
}

#[test]
fn a_false_table_with_a_true_checksum_does_no_harm() {
    let index = include_bytes!("../../tests/data/index/version-1.index");
    let end = index.len() - 76;
    let table = end - u64::from_le_bytes(*index.last_chunk().unwrap()) as usize..end;
    let (rng, mut opened) = (&mut Rng::with_seed(4), 0);
    for _ in 0..1000 {
        let mut forged = index.to_vec();
        for _ in 0..rng.usize(1..4) {
            forged[rng.usize(table.clone())] = [0, 1, 0x7f, 0xff, rng.u8(..)][rng.usize(..5)];
        }
        let checksum = crc32fast::hash(&forged[table.clone()]);
        forged[end..][..4].copy_from_slice(&checksum.to_le_bytes());
        fuzz::index(&forged);
        opened += usize::from(open(&forged).is_some());
    }
    assert!((100..1000).contains(&opened), "{opened}");
}
