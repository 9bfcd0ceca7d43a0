//! The fuzz target for inflating, which compares it with zlib-rs.

use std::io::Read;

use flate2::{Decompress, FlushDecompress, Status};

use super::decoder::{Decoder, Input, Run};
use super::inflate::Inflate;
use super::peek::testing::{drain, split};
use super::peek::{Peek, Stream};
use crate::budget::DecoderBudget;

/// A few bytes can stand for a thousand times as many, which would only slow the fuzzer.
const MOST_TEXT: usize = 1 << 20;

#[derive(Debug, PartialEq, Eq)]
enum Ending {
    /// After this many bytes of input.
    Sound(u64),
    Cut,
    Corrupt,
    TooLong,
}

/// The first byte chooses the sizes of reads and the threads. The rest is a bare deflate stream.
pub fn inflate(bytes: &[u8]) {
    let Some((&choice, stream)) = bytes.split_first() else { return };
    let choice = usize::from(choice);
    let ours = inflate_here(stream, usize::MAX, 1 << 18, 1);
    let (text, ending) = inflate_with_zlib_rs(stream);
    assert!(ours.0 == text, "{} bytes of text, not {}", ours.0.len(), text.len());
    // How many bits after a fault are asked for before it is reported is a matter of taste.
    let is_cut_near_fault = matches!(
        (&ours.1, &ending),
        (Ending::Cut, Ending::Corrupt) | (Ending::Corrupt, Ending::Cut)
    );
    if is_cut_near_fault {
        let longer = [stream, &[0; 600]].concat();
        assert_eq!(inflate_with_zlib_rs(&longer).1, Ending::Corrupt);
        assert_eq!(inflate_here(&longer, usize::MAX, 1 << 18, 1).1, Ending::Corrupt);
    } else {
        assert_eq!(ours.1, ending);
    }
    let input_size = [usize::MAX, usize::MAX, 1500, 7][choice % 4];
    let output_size = [40_000, 4096, 300, 70_001][choice / 4 % 4];
    let threads = [1, 1, 2, 3][choice / 16 % 4];
    assert!(inflate_here(stream, input_size, output_size, threads) == ours);
}

fn inflate_here(
    stream: &[u8],
    input_size: usize,
    output_size: usize,
    threads: usize,
) -> (Vec<u8>, Ending) {
    let mut reader = OneStream {
        decoder: Inflate::new(&DecoderBudget::alone(threads)),
        input: Peek::<Stream<'_>>::new(split(stream, input_size)),
        run: Run::default(),
    };
    let (text, error) = drain(reader.by_ref().take(MOST_TEXT as u64), output_size);
    let ending = match error {
        _ if text.len() == MOST_TEXT => Ending::TooLong,
        None => Ending::Sound(reader.input.position()),
        Some(message) if message.contains("truncated") => Ending::Cut,
        Some(_) => Ending::Corrupt,
    };
    (text, ending)
}

struct OneStream<'a, D> {
    decoder: D,
    input: Input<'a>,
    run: Run,
}

impl<D: Decoder> Read for OneStream<'_, D> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.run.read(&mut self.decoder, &mut self.input, buffer)
    }
}

fn inflate_with_zlib_rs(stream: &[u8]) -> (Vec<u8>, Ending) {
    let mut inflater = Decompress::new(false);
    let mut text = vec![0; MOST_TEXT.min(stream.len() * 1040 + 1)];
    let status = inflater.decompress(stream, &mut text, FlushDecompress::None);
    text.truncate(inflater.total_out() as usize);
    let ending = match status {
        _ if text.len() == MOST_TEXT => Ending::TooLong,
        Ok(Status::StreamEnd) => Ending::Sound(inflater.total_in()),
        Ok(_) => Ending::Cut,
        Err(_) => Ending::Corrupt,
    };
    (text, ending)
}
