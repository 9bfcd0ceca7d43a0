//! Random patterns on random lines, over few letters so that matches happen.

use fastrand::Rng;

use super::*;

const LETTERS: &str = "a a a b b ab c A - _ k é É \u{212A} ×";
const SETS: &str = r". [ab] [^a] [a-c] [bé] \w \W \s [[:upper:]]";
const COUNTS: &str = "* + ? {2} {0} {1,2} {2,} {3} {9}";
const POSIX_LOOKS: &str = r"^ $ \< \> \b \B";
const PERL_ITEMS: &str = r"^ $ \b \K (?=a) (?!b) (?<=a) (?i) (?x) (?:ab|c) (?>a|ab) \x61 \x{62} \141 \Qa|\E \E \pL \- []|] [\]a] [[:<:]] a*? b++ (?#a) (*ACCEPT) a{,2}";

fn pick<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

fn random_pattern(rng: &mut Rng, depth: u32, special: &str) -> String {
    let mut pattern = String::new();
    for _ in 0..rng.u32(1..5) {
        match rng.u32(..16) {
            0..3 => pattern += pick(rng, special),
            3 if !pattern.is_empty() => {
                pattern += "|";
                continue;
            }
            4..7 if depth > 0 => {
                pattern += &format!("({})", random_pattern(rng, depth - 1, special))
            }
            7..9 => pattern += pick(rng, SETS),
            _ => pattern += pick(rng, LETTERS),
        }
        if rng.u32(..4) == 0 {
            pattern += pick(rng, COUNTS);
        }
    }
    pattern
}

fn random_line(rng: &mut Rng) -> Vec<u8> {
    let letters = if rng.bool() { LETTERS } else { "a a a b b c A -" };
    let pieces = (0..rng.u32(..9)).map(|_| match rng.u32(..24) {
        0 => &b"\xA9"[..],
        1..3 => b" ",
        _ => pick(rng, letters).as_bytes(),
    });
    pieces.collect::<Vec<_>>().concat()
}

fn random_flags(rng: &mut Rng, syntax: &str) -> String {
    [syntax, pick(rng, "C  "), pick(rng, "i   "), pick(rng, "w x   ")].concat()
}

/// Compares with the reference, and returns how many lines matched.
fn compare(rng: &mut Rng, patterns: &[u8]) -> usize {
    let flags = random_flags(rng, "E");
    let (syntax, rules) = settings(&flags);
    let mut parser = posix::Parser::new(syntax, rules);
    let parse = |pattern| Ok(parser.parse(pattern)?.bounded(rules.boundary));
    let Ok(trees) = split(patterns).into_iter().map(parse).collect::<Result<Vec<_>>>() else {
        return 0;
    };
    let mut pattern = matcher(&flags, patterns);
    let matching = (0..12).map(|_| random_line(rng)).filter(|text| {
        let expected = reference::spans(&trees, text, rules);
        let (patterns, line) = (patterns.escape_ascii(), text.escape_ascii());
        assert_eq!(spans(&mut pattern, rules, text), expected, "-{flags} {patterns} on {line}");
        expected.is_some()
    });
    matching.count()
}

fn compare_many(rounds: u64, generate: impl Fn(&mut Rng) -> Vec<u8>) {
    let matched = (0..rounds).map(Rng::with_seed).map(|mut rng| {
        let patterns = generate(&mut rng);
        compare(&mut rng, &patterns)
    });
    assert!(matched.sum::<usize>() as u64 > rounds / 2, "too few lines matched to show much");
}

#[test]
fn regular_patterns_agree_with_the_reference() {
    compare_many(2000, |rng| {
        let patterns = (0..rng.u32(1..3)).map(|_| random_pattern(rng, 2, POSIX_LOOKS));
        patterns.collect::<Vec<_>>().join("\n").into()
    });
}

#[test]
fn back_references_agree_with_the_reference() {
    compare_many(1500, |rng| {
        let group = random_pattern(rng, 1, POSIX_LOOKS);
        let (count, rest) = (pick(rng, "* + ?   "), random_pattern(rng, 1, r"\1 \1 \2 \b"));
        format!(r"({group}){count}({rest})\1{}", pick(rng, "? * \nab  ")).into()
    });
}

#[test]
fn stray_bytes_agree_with_the_reference() {
    compare_many(500, |rng| {
        let pattern = random_pattern(rng, 1, r"@ @ \b").into_bytes();
        pattern.into_iter().map(|byte| if byte == b'@' { 0xA9 } else { byte }).collect()
    });
}

#[test]
fn long_lists_agree_with_the_reference() {
    compare_many(12, |rng| {
        let mut word = || (0..rng.u32(3..6)).map(|_| pick(rng, LETTERS)).collect::<String>() + "\n";
        ((0..list::MIN_STRINGS).map(|_| word()).collect::<String>() + "^b+c").into()
    });
}

#[test]
fn perl_matches_hold_a_required_string() {
    let mut filtered_matches = 0;
    for mut rng in (0..4000).map(Rng::with_seed) {
        let flags = random_flags(&mut rng, "P");
        let source = random_pattern(&mut rng, 1, PERL_ITEMS) + pick(&mut rng, "A ab bA");
        let Ok(Compiled::Lines(mut pattern)) = compiled(&flags, source.as_bytes()) else {
            continue;
        };
        for _ in 0..if pattern.required.is_some() { 60 } else { 0 } {
            let found = spans(&mut pattern, settings(&flags).1, &random_line(&mut rng));
            filtered_matches += usize::from(found.is_some());
        }
    }
    assert!(filtered_matches > 1000, "{filtered_matches}");
}
