//! Tells the formats that have no magic number from other data, by decoding their start.

use std::io::ErrorKind::UnexpectedEof;

use super::decoder::{Decoder, Input, Output, Step};

/// How much of an input is tried. Other data breaks a format's rules long before that.
pub const TRIAL_LEN: usize = 512;
/// A few bytes can stand for gigabytes, and this much is proof enough.
const MOST_OUTPUT: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trial {
    /// A whole stream took this many bytes.
    Ended(usize),
    /// All the bytes were needed, and only the last of them can be wrong.
    Unfinished,
    Failed,
}

pub fn try_decoding(mut decoder: impl Decoder, head: &[u8]) -> Trial {
    let mut input = Input::holding(head.to_vec());
    let (mut discarded, mut len) = ([0; 4096], 0);
    while len < MOST_OUTPUT {
        let mut output = Output::new(&mut discarded);
        match decoder.step(&mut input, &mut output) {
            Ok(Step::More) => len += output.len(),
            Ok(Step::End) => return Trial::Ended(input.position() as usize),
            Err(error) if error.kind() == UnexpectedEof => break,
            Err(_) if decoder.failed_at(&input) == head.len() as u64 => break,
            Err(_) => return Trial::Failed,
        }
    }
    Trial::Unfinished
}
