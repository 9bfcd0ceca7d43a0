use std::io::Read;

use fastrand::Rng;

use super::build::{BlockCutter, LogLayout};
use super::format::{IndexReader, IndexedText, Storage};
use super::read::CheckedText;
use super::*;
use crate::budget::DecoderBudget;
use crate::decode::SeekLog;
use crate::frame::{Head, Layout, LineEnds};

/// The index file of `text`, which is handed over in random pieces, to any number of threads.
fn index_of(text: &[u8], block_size: u64, rng: &mut Rng) -> Vec<u8> {
    let budget = DecoderBudget::alone(rng.usize(1..=4));
    let (mut cutter, mut rest) = (BlockCutter::new(Vec::new(), block_size, true, &budget), text);
    cutter.log_layout =
        Some(LogLayout::learn(&Head::new(text, true, Layout::plain(LineEnds::Newline))));
    while !rest.is_empty() {
        let most = if rng.bool() { 4 } else { 3 * block_size as usize };
        let len = rng.usize(1..=most).min(rest.len());
        cutter.add(rest.split_off(..len).unwrap(), &SeekLog::new(block_size)).unwrap();
    }
    let mut writer = cutter.finish(text.len() as u64 / 10).unwrap().into_writer().unwrap();
    writer.table.texts.push(IndexedText::default());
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
            "Mar  2 12:00:{host:02} web-{host} Id={id:016x} GET /shop/basket status=200 agent=\"Wget/1.21.3 (linux-gnu) é\\u00{host}e\\x\"{end}"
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
            assert_eq!(crc32fast::hash(own), reader.table.checksums[nth]);
            let ends =
                (1..10.min(own.len())).flat_map(|len| [&own[..len], &own[own.len() - len..]]);
            // Few strings of 30 bytes are enough to cover the block's grams.
            let strings = ends.chain(own.windows(30).step_by(24)).collect::<Vec<_>>();
            for strings in strings.chunks(200) {
                let query = strings.iter().flat_map(|it| {
                    [
                        GramQuery::contains(it, false),
                        GramQuery::contains(&it.to_ascii_uppercase(), true),
                    ]
                });
                assert!(
                    reader.candidates(&GramQuery::all(query)).unwrap()[nth],
                    "{block_size} {nth}"
                );
            }
        }
        assert!(rest.is_empty());
    }
}

#[test]
fn a_filter_grows_with_its_grams_and_rules_out_absent_ids() {
    let rng = &mut Rng::with_seed(2);
    let varied = log(rng, 2 << 20, 1);
    let repetitive: Vec<u8> = (0..8).flat_map(|_| log(rng, 16 << 10, 1).repeat(16)).collect();
    for (text, least_ratio) in [(varied, 25), (repetitive, 80)] {
        let index = index_of(&text, 1 << 20, rng);
        assert!(index.len() * least_ratio < text.len(), "{}", index.len());
        let reader = open(&index).unwrap();
        let absent = (0..250)
            .map(|_| GramQuery::contains(format!("{:016x}", rng.u64(..)).as_bytes(), false));
        let passed = absent.flat_map(|query| reader.candidates(&query).unwrap()).filter(|&it| it);
        assert!(passed.count() < 5);
    }
}

#[test]
fn the_index_does_not_depend_on_the_number_of_threads() {
    let rng = &mut Rng::with_seed(5);
    let text = log(rng, 50_000, 1);
    let first = index_of(&text, 1000, rng);
    (0..8).for_each(|_| assert!(index_of(&text, 1000, rng) == first));
}

#[test]
fn any_changed_byte_of_a_block_that_is_read_is_an_error() {
    let rng = &mut Rng::with_seed(6);
    let text = log(rng, 1000, 1);
    let table = open(&index_of(&text, 100, rng)).unwrap().table;
    let end_of = |count| table.blocks[..count].iter().map(|block| block.len).sum::<u64>();
    let runs = [end_of(1)..end_of(3), end_of(5)..end_of(6)];
    let sound = runs.clone().map(|run| &text[run.start as usize..run.end as usize]).concat();
    // As a search does, this asks for no more than the runs hold.
    let read = |bytes: &[u8]| {
        let mut text = CheckedText::new(bytes, table.checks_of(&runs), || ());
        let mut copy = vec![0; bytes.len()];
        text.read_exact(&mut copy).ok().map(|()| copy)
    };
    assert_eq!(read(&sound).as_ref(), Some(&sound));
    for at in 0..sound.len() {
        let mut changed = sound.clone();
        changed[at] ^= 1;
        assert_eq!(read(&changed), None, "{at}");
    }
}

#[test]
fn damage_is_noticed_or_makes_no_difference() {
    let rng = &mut Rng::with_seed(3);
    let text = log(rng, 3000, 1);
    let (index, query) = (index_of(&text, 500, rng), GramQuery::contains(&text[10..40], false));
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
    forge_tables(include_bytes!("../../tests/data/index/version-1.index"));
    forge_tables(include_bytes!("../../tests/data/index/version-2.index"));
}

fn forge_tables(index: &[u8]) {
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
