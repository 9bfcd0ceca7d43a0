//! What the targets in `fuzz/` call. Each takes any bytes, and panics only on a fault of ours.

use crate::engine::Engine;
use crate::frame::{Chunk, Layout, LineEnds};
use crate::locale::Locale;
use crate::matcher::{Boundary, Hits, Matcher, Method, Rules, StrategyName};
use crate::pattern::{Query, Syntax};
use crate::regex::fuzz::compare_with_pcre;
use crate::simd::Width;

pub use crate::cli::command_lines;
pub use crate::decode::fuzz::inflate;
pub use crate::field::fuzz::fields;
pub use crate::index::fuzz::index;
pub use crate::input::fuzz::{archives, decoders, sniffing};
pub use crate::time::fuzz::time;
pub use crate::walk::ignore_rules;

/// Cuts the bytes into every kind of unit, and reads them as a list of motifs and of names.
pub fn records(bytes: &[u8]) {
    crate::frame::fuzz::records(bytes);
    crate::pattern::fuzz_lists(bytes);
}

/// The first byte holds the flags, the first line is the pattern, and the rest is the text.
pub fn posix(bytes: &[u8]) {
    let is_basic = bytes.first().is_some_and(|flags| flags & 16 == 0);
    search(if is_basic { Syntax::Basic } else { Syntax::Extended }, bytes);
}

/// As `posix`, but a form feed in the pattern stands for a newline. The matches must be those of
/// PCRE2 when it is given the pattern as typed.
pub fn perl(bytes: &[u8]) {
    let is_greps = bytes.first().is_some_and(|flags| flags & 16 == 0);
    search(if is_greps { Syntax::Perl } else { Syntax::Pcre2 }, bytes);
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
    let (ends, is_perl) = (LineEnds::Newline, matches!(syntax, Syntax::Perl | Syntax::Pcre2));
    let crlf = !is_perl || flags & 32 != 0;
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
        crlf,
        rules,
        ends,
        overlapping: false,
        captures: false,
        sizes: Default::default(),
        lists_empty_matches: false,
    };
    let unescaped = |&byte: &u8| if is_perl && byte == 0x0C { b'\n' } else { byte };
    let source: Vec<u8> = rest[..end].iter().map(unescaped).collect();
    let compiled = Query { method, ..Query::new(&[&source], syntax) }.compile();
    let chunk = Chunk::whole(&rest[end + 1..], Layout { crlf, ..Layout::plain(ends) });
    let (Ok(mut pattern), false) = (compiled, chunk.body.is_empty()) else { return };
    if check(&mut *pattern.matcher, &chunk).is_some() && !crlf {
        let unicode_classes = syntax == Syntax::Pcre2 && rules.locale == Locale::Utf8;
        compare_with_pcre(&mut *pattern.matcher, &source, rules, unicode_classes, &chunk);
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

    /// `ZGREP_FUZZ_ROUNDS` makes it run longer.
    #[test]
    fn perl_patterns_of_odd_pieces_mean_what_they_do_to_pcre2() {
        const PIECES: &str = "a a b b ab k é K - . . ^ $ | * + ? *? ++ {2} {,2} {1, } ( ( ) ) ) (?: (?= (?! \
            (?<= (?<! (?> (?| (?<n> (?'m' (?(1) (?(?=a) (?1) (?&n) (?P=n) (?i) (?-i) (?s) (?m) \
            (?x) (?xx) (?-x) (?^) (?x: (?i: (?n) (?U) (?a) (?r) (?#a) (?C) (*pla: (*F) (*ACCEPT) \
            (*SKIP) (*UCP) (*CR) (*ANY) (*NOTEMPTY) # \x0C \x20 [ [ [^ ] ] [a-k] [^a] [[:alpha:]] \
            [:^lower:] [:upper:] [[:<:]] (?[[a-z]-[b]]) (?[\\w&[^a]]) \\Q \\E \\w \\W \\d \\S \\s \\b \
            \\B \\A \\z \\Z \\G \\K \\R \\X \\N \\h \\1 \\1 \\2 \\g1 \\g{-1} \\k<n> \\x61 \\x{e9} \\141 \
            \\o{141} \\cA \\n \\pL \\p{Lu} \\P{Ll} \\- \\]";
        let pieces: Vec<_> = PIECES.split(' ').filter(|piece| !piece.is_empty()).collect();
        let pieces = [&pieces[..], &[" ", "(a)", "(a|b)", r"(\w)", "[ab]*", "a+"]].concat();
        let letters =
            ["a", "a", "b", "b", "k", "K", "\u{212A}", "é", "É", " ", "-", "]", "#", "1", "\r"];
        let rounds = std::env::var("ZGREP_FUZZ_ROUNDS").map_or(3000, |it| it.parse().unwrap());
        for mut rng in (0..rounds).map(fastrand::Rng::with_seed) {
            let mut input = vec![rng.u8(..)];
            (0..rng.usize(1..7)).for_each(|_| input.extend(rng.choice(&pieces).unwrap().bytes()));
            for _ in 0..8 {
                input.extend(b"\n");
                (0..rng.usize(..6))
                    .for_each(|_| input.extend(rng.choice(letters).unwrap().bytes()));
            }
            perl(&input);
        }
    }
}
