//! What decoders take from the shared budget.

use std::sync::Arc;

use super::*;
use crate::budget::{Budget, MemoryBudget, ThreadBudget};

fn budget(limit: usize, threads: usize) -> DecoderBudget {
    let shared = Budget {
        threads: ThreadBudget::new(Some(threads)),
        memory: MemoryBudget::new(Some(limit)),
    };
    DecoderBudget::new(&Arc::new(shared), 0, threads)
}

fn start<'a>(file: &'a [u8], budget: &DecoderBudget) -> Stream<'a> {
    let Sniff::Compressed(format) = sniff(file, true) else { panic!("not compressed") };
    decompress(format, Peek::new(Box::new(file)), budget)
}

#[test]
fn a_window_counts_while_its_decoder_lives() {
    const LIMIT: usize = 64 << 20;
    let text = text(300_000);
    for compress in [bzip2, xz, lzma, lzip, zstd, lz4] {
        let (file, budget) = (compress(&text), budget(LIMIT, 1));
        let mut reader = start(&file, &budget);
        reader.read_exact(&mut [0; 100]).unwrap();
        assert!(budget.try_reserve(LIMIT - (64 << 10)).is_none(), "{:?}", sniff(&file, true));
        drop(reader);
        assert!(budget.try_reserve(LIMIT).is_some());
    }
}

#[test]
fn segments_are_decoded_ahead_only_within_the_budget() {
    const LIMIT: usize = 64 << 20;
    let text = text(4_000_000);
    for file in [bgzf(&text), zstd_frames(&text)] {
        let ample = budget(LIMIT, 2);
        let mut reader = start(&file, &ample);
        reader.read_exact(&mut [0; 100]).unwrap();
        assert!(ample.try_reserve(LIMIT - (1 << 20)).is_none());
        assert!(drain(reader, 70_000) == (text[100..].to_vec(), None));
        assert!(drain(start(&file, &budget(0, 2)), 70_000) == (text.clone(), None));
    }
}
