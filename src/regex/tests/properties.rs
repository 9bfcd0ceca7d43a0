//! Random patterns on random lines, over few letters so that matches happen.

use fastrand::Rng;

use super::*;

const LETTERS: &str = "a a a b b ab c A - _ k é É \u{212A} ×";
const SETS: &str = r". [ab] [^a] [a-c] [bé] \w \W \s [[:upper:]]";
const COUNTS: &str = "* + ? {2} {0} {1,2} {2,} {3} {9}";
const POSIX_LOOKS: &str = r"^ $ \< \> \b \B";
const PERL_ITEMS: &str = r"^ $ \b \K (?=a) (?!b) (?<=a) (?i) (?x) (?:ab|c) (?>a|ab) \x61 \x{62} \141 \Qa|\E \E \pL \- []|] [\]a] [[:<:]] a*? b++ (?#a) a{,2} \d \D [\w-] [^\Wa] [[:^upper:]] (?-i) (?i:k) (?s). .+? a?? \S+ \B \z { \0 [\x41-\x61] (?<n>a) \p{Ll}";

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

/// Lines enough for several blocks and lanes. The last may lack its newline.
fn random_text(rng: &mut Rng, line_ends: &str) -> Vec<u8> {
    let lines =
        (0..rng.u32(1..30)).map(|_| [random_line(rng), pick(rng, line_ends).into()].concat());
    [lines.collect::<Vec<_>>().concat(), random_line(rng)].concat()
}

/// Each strategy, at some width that the CPU has.
fn random_methods(rng: &mut Rng, rules: Rules) -> [Method; 4] {
    let widths: Vec<_> = Width::available().collect();
    STRATEGIES.map(|it| Method {
        strategy: Some(it),
        width: rng.choice(&widths).copied(),
        ..method(rules)
    })
}

/// Compares with the reference, and returns how many lines matched.
fn compare(rng: &mut Rng, patterns: &[u8]) -> usize {
    let flags = random_flags(rng, "E");
    let (syntax, rules) = settings(&flags);
    let mut parser = posix::Parser::new(Syntax::Extended, rules);
    let parse = |pattern| Ok(parser.parse(pattern)?.bounded(rules.boundary));
    let Ok(trees) = split(patterns).into_iter().map(parse).collect::<Result<Vec<_>>>() else {
        return 0;
    };
    let text = random_text(rng, "\n");
    let (mut lines, mut spans) = (Vec::new(), Vec::new());
    for line in chunk(&text, rules).lines_from(0) {
        let found = reference::spans(&trees, &text[line.clone()], rules);
        lines.extend(found.is_some().then_some(line.end));
        spans.extend(
            found.into_iter().flatten().map(|it| line.start + it.start..line.start + it.end),
        );
    }
    for method in random_methods(rng, rules) {
        let found = search(&mut *matcher_by(syntax, patterns, method).unwrap(), rules, &text);
        let (patterns, text) = (patterns.escape_ascii(), text.escape_ascii());
        assert_eq!(
            (&found.0, &found.1),
            (&lines, &spans),
            "-{flags} {patterns} on {text}, {method:?}"
        );
    }
    lines.len()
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
fn sequences_of_repeated_classes_agree_with_the_reference() {
    compare_many(1500, |rng| {
        let mut item = |_| match rng.u32(..8) {
            0 => pick(rng, POSIX_LOOKS).to_owned(),
            _ => [pick(rng, r"a b c - é [ab] [^a] [bé] \w \W"), pick(rng, "* + ? {1,2} {2,}  ")]
                .concat(),
        };
        (0..3).map(&mut item).collect::<String>().into()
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
        let pattern = format!("({})[^-]", random_pattern(rng, 1, r"@ @ \b")).into_bytes();
        pattern.into_iter().map(|byte| if byte == b'@' { 0xA9 } else { byte }).collect()
    });
}

#[test]
fn long_lists_agree_with_the_reference() {
    compare_many(60, |rng| {
        let (count, letters) =
            (rng.usize(5..150), *rng.choice(&[LETTERS, "a b c . - k [ab] A+ \\b"]).unwrap());
        let mut word = || (0..rng.u32(2..6)).map(|_| pick(rng, letters)).collect::<String>() + "\n";
        ((0..count).map(|_| word()).collect::<String>() + "^b+c").into()
    });
}

#[test]
fn perl_patterns_agree_with_pcre2() {
    let mut matching = 0;
    for mut rng in (0..4000).map(Rng::with_seed) {
        let flags = random_flags(&mut rng, "P");
        let (syntax, rules) = settings(&flags);
        let (before, after) = (
            pick(&mut rng, r"(?<=a) (?<=é|b) .\K a+\K \w+-*\K é*[ab]\K (?i)      "),
            pick(&mut rng, "(?=a) (?=b+) (?=.$) b    "),
        );
        let source = [before, &random_pattern(&mut rng, 1, PERL_ITEMS), after].concat();
        let text = random_text(&mut rng, "\n");
        // PCRE2 does not look across a byte that is no character.
        let text = if rules.locale == Locale::Utf8 {
            String::from_utf8_lossy(&text).as_bytes().to_vec()
        } else {
            text
        };
        for method in random_methods(&mut rng, rules) {
            let Ok(mut matcher) = matcher_by(syntax, source.as_bytes(), method) else { break };
            let expected = search(
                &mut *crate::regex::perl::with_pcre_alone(source.as_bytes(), method).unwrap(),
                rules,
                &text,
            );
            assert_eq!(
                search(&mut *matcher, rules, &text),
                expected,
                "-{flags} {source} on {}, {method:?}",
                text.escape_ascii()
            );
            matching += expected.0.len();
        }
    }
    assert!(matching > 10_000, "{matching}");
}

#[test]
fn perl_patterns_see_nothing_of_the_next_line() {
    const ITEMS: &str = r"^ $ \A \z \Z \b \B \K \s \s+ \S \D \W \H \v \R \n \12 \x0a \cJ (?s). (?-m)$ (?i) [^]a] [^-a] [\s] [^\S] [\0-a] [[:space:]] [[:^alpha:]] [^\n] [\Db] \r (.)\g-1 (?>a|\W)";
    let mut matching = 0;
    for mut rng in (0..3000).map(Rng::with_seed) {
        let flags = random_flags(&mut rng, "P");
        let (syntax, rules) = settings(&flags);
        let look = pick(&mut rng, "(?! (?! (?= (?<! (?<=");
        let mut items = |count| {
            let item = |_| {
                let choices = *rng.choice(&[ITEMS, "a b - . [^a] [^a]*"]).unwrap();
                pick(&mut rng, choices)
            };
            (0..count).map(item).collect::<String>()
        };
        let source = [&items(1), look, &items(2), ")", &items(1), "(?!c)"].concat();
        // Mostly plain ASCII, and sometimes enough for several windows and a trial.
        let pieces = *rng.choice(&["a,b,-, ,\n,\n", "a,a,b,c,\t,\r\n,\n", "a,b,é,\n"]).unwrap();
        let pieces: Vec<_> = pieces.split(',').collect();
        let len = if rng.u32(..100) == 0 { 40_000 } else { rng.u32(..60) };
        let mark = pick(&mut rng, "\u{FEFF}        ");
        let text = (0..len).map(|_| *rng.choice(&pieces).unwrap()).collect::<String>();
        let text = [mark, &text].concat();
        for strategy in [None, Some(StrategyName::Dfa)] {
            let method = Method { strategy, ..method(rules) };
            let Ok(mut matcher) = matcher_by(syntax, source.as_bytes(), method) else { break };
            let mut alone = crate::regex::perl::with_pcre_alone(source.as_bytes(), method).unwrap();
            let expected = search(&mut *alone, rules, text.as_bytes());
            let found = search(&mut *matcher, rules, text.as_bytes());
            assert_eq!(found, expected, "-{flags} {source} on {text:?}, {method:?}");
            matching += expected.0.len();
        }
    }
    assert!(matching > 10_000, "{matching}");
}

#[test]
fn strategies_agree_on_marks_crlf_long_lines_and_wide_characters() {
    for mut rng in (0..1000).map(Rng::with_seed) {
        let flags = random_flags(&mut rng, "E");
        let (syntax, rules) = settings(&flags);
        let source = random_pattern(&mut rng, 2, "^ $ $ \\b . [^a]{20} .{,70} (a|b.)* 中 [😀é]");
        let ends =
            pick(&mut rng, "\n,\r\n,\r \r\n,中,😀,€,жж 中,😀,a,b,,\n a,b,é").replace(',', " ");
        let texts = (0..rng.u32(1..8)).map(|_| random_text(&mut rng, &ends)).collect::<Vec<_>>();
        let text = [
            pick(&mut rng, "\u{FEFF} ").as_bytes(),
            &texts.concat(),
            pick(&mut rng, "\r \n ").as_bytes(),
        ]
        .concat();
        let found = random_methods(&mut rng, rules).map(|method| {
            matcher_by(syntax, source.as_bytes(), method)
                .ok()
                .map(|mut it| search(&mut *it, rules, &text))
        });
        assert!(
            found.iter().all(|it| *it == found[0]),
            "-{flags} {source} on {}",
            text.escape_ascii()
        );
    }
}
