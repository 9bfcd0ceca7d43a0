//! What the targets in `fuzz/` call. Each takes any bytes, and panics only on a fault of ours.

use crate::engine::Engine;
use crate::frame::{Chunk, Layout, LineEnds};
use crate::locale::Locale;
use crate::matcher::{Boundary, Hits, Matcher, Method, Rules, StrategyName};
use crate::pattern::{Query, Syntax};
use crate::simd::Width;

pub use crate::frame::fuzz::records;
pub use crate::index::fuzz::index;
pub use crate::input::fuzz::{archives, decoders, sniffing};
pub use crate::time::fuzz::time;
pub use crate::walk::ignore_rules;

/// The first byte holds the flags, the first line is the pattern, and the rest is the text.
pub fn posix(bytes: &[u8]) {
    let is_basic = bytes.first().is_some_and(|flags| flags & 16 == 0);
    search(if is_basic { Syntax::Basic } else { Syntax::Extended }, bytes);
}

/// As `posix`.
pub fn perl(bytes: &[u8]) {
    search(Syntax::Perl, bytes);
}

fn search(syntax: Syntax, bytes: &[u8]) {
    let Some((flags, rest)) = bytes.split_first() else { return };
    let Some(end) = memchr::memchr(b'\n', rest) else { return };
    let boundaries = [Boundary::Anywhere, Boundary::Anywhere, Boundary::Word, Boundary::Line];
    let rules = Rules {
        locale: if flags & 4 == 0 { Locale::Utf8 } else { Locale::Bytes },
        ignore_case: flags & 8 != 0,
        boundary: boundaries[usize::from(flags & 3)],
        ..Rules::default()
    };
    let ends = LineEnds::Newline;
    let method = Method {
        engine: Engine::Auto,
        width: Some(Width::widest()),
        strategy: [
            None,
            Some(StrategyName::Strings),
            Some(StrategyName::Places),
            Some(StrategyName::Bits),
            Some(StrategyName::Dfa),
        ][usize::from(flags % 5)],
        crlf: true,
        rules,
        ends,
        overlapping: false,
        captures: false,
        sizes: Default::default(),
        lists_empty_matches: false,
    };
    let patterns = [&rest[..end]];
    let query = Query { method, ..Query::new(&patterns, syntax) };
    let chunk = Chunk::whole(&rest[end + 1..], Layout { crlf: true, ..Layout::plain(ends) });
    if let Ok(mut pattern) = query.compile()
        && !chunk.body.is_empty()
    {
        check(&mut *pattern.matcher, &chunk);
    }
}

/// A chunk must have as many matching lines as its lines have one by one, and a line that matches
/// must have a match. Returns `None` if the matcher gives up.
fn check(matcher: &mut dyn Matcher, chunk: &Chunk) -> Option<()> {
    let mut hits = Hits::default();
    matcher.scan(chunk, &mut hits).ok()?;
    let mut matching = 0;
    for line in chunk.lines_from(0).map(|line| chunk.line(line)) {
        matcher.start_matches(&line);
        let mut has_match = false;
        while let Some(found) = matcher.next_match(&line).ok()? {
            assert!(line.body.start <= found.span.start && found.span.end <= line.body.end);
            has_match = true;
        }
        matching += usize::from(has_match);
    }
    assert_eq!(hits.count(), matching);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pattern_targets_hold_under_every_flag() {
        for flags in 0..=u8::MAX {
            for pattern in [r"a\(b\)*\1", "(a|ab)+$", r"\bé?", "["] {
                let bytes =
                    [&[flags], pattern.as_bytes(), b"\nabb\r\n\n\xc3\xa9 ab\n\xff"].concat();
                posix(&bytes);
                perl(&bytes);
            }
        }
    }
}
