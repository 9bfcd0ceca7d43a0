//! Tells how often strings occur in a sample of the text. The first questions take a pass each. For
//! more, the sample is sorted once, and a question takes O(m log n).

use std::cell::{Cell, OnceCell};

use memchr::memmem;

/// The bytes of a string that are looked up at once.
const GRAM: usize = size_of::<u64>();

/// Sorting takes about as long as this many passes.
const MAX_PASSES: usize = 64;

#[derive(Default)]
pub struct Sample {
    text: Vec<u8>,
    ignore_case: bool,
    passes: Cell<usize>,
    /// The bytes at each position, as a number that sorts as they do.
    grams: OnceCell<Vec<u64>>,
}

impl Sample {
    pub fn new(text: &[u8], ignore_case: bool) -> Self {
        let text = if ignore_case { text.to_ascii_lowercase() } else { text.to_vec() };
        Self { text, ignore_case, ..Self::default() }
    }

    /// The expected occurrences of `string` for each byte of text. For a string that the sample
    /// lacks, or without a sample, it is a guess from the bytes.
    pub fn rate(&self, string: &[u8]) -> f64 {
        let string = if self.ignore_case { string.to_ascii_lowercase() } else { string.to_vec() };
        let guess: f64 = string.iter().map(|&byte| frequency(byte)).product();
        let len = self.text.len().max(1) as f64;
        self.count(&string) as f64 / len + guess.min(1.0 / len)
    }

    fn count(&self, string: &[u8]) -> usize {
        if self.text.is_empty() {
            return 0;
        } else if self.passes.replace(self.passes.get() + 1) < MAX_PASSES {
            return memmem::find_iter(&self.text, string).count();
        }
        let grams = self.grams.get_or_init(|| {
            let mut grams: Vec<u64> = self.text.windows(GRAM).map(|it| number(it, 0)).collect();
            grams.sort_unstable();
            grams
        });
        let count = |gram: &[u8]| {
            let (first, last) = (number(gram, 0), number(gram, u8::MAX));
            grams.partition_point(|&it| it <= last) - grams.partition_point(|&it| it < first)
        };
        string.windows(GRAM.min(string.len())).map(count).min().unwrap_or(0)
    }
}

fn number(gram: &[u8], padding: u8) -> u64 {
    let mut bytes = [padding; GRAM];
    bytes[..gram.len()].copy_from_slice(gram);
    u64::from_be_bytes(bytes)
}

/// How likely `byte` is to come next in prose, code or logs; high, as neighbours are correlated.
fn frequency(byte: u8) -> f64 {
    match byte {
        b' ' => 0.2,
        b'j' | b'q' | b'x' | b'z' | b'A'..=b'Z' => 0.015,
        b'a'..=b'z' | b'0'..=b'9' => 0.1,
        b'.' | b',' | b'-' | b':' | b'/' | b'_' | b'=' | b'"' | b'\t' => 0.04,
        // The letters of one script share their first bytes.
        0xC0.. => 0.6,
        0x80.. => 0.1,
        _ => 0.01,
    }
}
