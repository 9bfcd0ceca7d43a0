//! `--hex`: patterns written as hexadecimal bytes.

use anyhow::{Result, bail, ensure};

/// Takes pairs of digits in either case, with any white space between the pairs.
pub fn parse(pattern: &[u8]) -> Result<Vec<u8>> {
    let text = String::from_utf8_lossy(pattern);
    let mut bytes = Vec::new();
    for word in text.split_whitespace() {
        let mut digits = Vec::new();
        for letter in word.chars() {
            let Some(digit) = letter.to_digit(16) else {
                bail!("bad hex pattern '{text}': '{letter}' is not a hex digit");
            };
            digits.push(digit as u8);
        }
        let (pairs, odd) = digits.as_chunks();
        ensure!(odd.is_empty(), "bad hex pattern '{text}': '{word}' has an odd number of digits");
        bytes.extend(pairs.iter().map(|[high, low]| high << 4 | low));
    }
    ensure!(!bytes.is_empty(), "bad hex pattern: it is empty");
    Ok(bytes)
}
