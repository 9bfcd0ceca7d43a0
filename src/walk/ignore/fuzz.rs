//! The fuzz target for the files that steer a walk.

use super::rules::Rules;
use super::{config_syntax, reftable};
use crate::walk::wildcard::{Flavor, Wildcard};

/// Reads `bytes` as a reftable and as git's configuration. Then the first line is a name, and the
/// others are globs and ignore rules, whose index must agree with trying each rule by itself.
pub fn ignore_rules(bytes: &[u8]) {
    reftable::find_head(bytes);
    config_syntax::parse_file(bytes);
    config_syntax::parse_parameters(bytes);
    let mut lines = bytes.split(|&byte| byte == b'\n');
    let name = lines.next().unwrap_or_default();
    let path = [b"/", name, b"/"].concat();
    let last_name = &path[memchr::memrchr(b'/', &path[..path.len() - 1]).unwrap_or(0)..];
    let (is_dir, ignore_case) = (bytes.len() & 1 == 0, bytes.len() & 2 == 0);
    let hides = |text| Rules::parse(text, ignore_case).hides(&path, last_name, is_dir);
    let text = bytes.get(name.len() + 1..).unwrap_or_default();
    assert_eq!(hides(text), lines.clone().rev().find_map(hides));
    Rules::with_braces(lines.clone(), ignore_case, is_dir).0.hides(&path, last_name, is_dir);
    for glob in lines {
        Wildcard::new(glob, Flavor::Fnmatch).matches(name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_rules_agree_with_their_index() {
        let mut rng = fastrand::Rng::with_seed(1);
        let words =
            ["a", "B", "*", "*", "?", "/", "**/", "[a-c]", "[", "\\", "{a,", "}", "\n!", "\n"];
        for _ in 0..300 {
            let rules: String = (0..80).filter_map(|_| rng.choice(words)).collect();
            ignore_rules(format!("a/Ba\n{rules}").as_bytes());
        }
    }

    #[test]
    fn a_damaged_reftable_is_no_panic() {
        let mut table =
            [&b"REFT\x01"[..], &[0; 19], b"r\0\0\x2a\0\x23HEAD\0\x01x\0\0\x1c\0\x01"].concat();
        assert_eq!(reftable::find_head(&table), Some(reftable::HeadRecord::Symbolic(b"x")));
        for at in 0..table.len() {
            ignore_rules(&table[..at]);
            for flip in [0x01, 0x80, 0xff] {
                table[at] ^= flip;
                ignore_rules(&table);
                table[at] ^= flip;
            }
        }
    }
}
