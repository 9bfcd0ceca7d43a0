//! The named cases are what GNU grep 3.8 does.

use super::*;

fn matches(glob: &str, name: &str) -> bool {
    Glob::new(glob.as_bytes(), false).matches(Name::Found(name.as_bytes()))
}

#[test]
fn wildcards() {
    let cases = [
        ("*.c", ".hidden.c", "a.cc"),
        ("a?c", "abc", "ac"),
        ("{a,b}", "{a,b}", "a"),
        (r"\*", "*", "a"),
        (r"\a*", "ab", r"\ab"),
        (r"a\", r"a\", "a"),
        ("[!a]", "b", "a"),
        ("[^a]", "^", "a"),
        ("[]-b]", "a", "-"),
        (r"[\]]", "]", r"\"),
        ("[a-]", "-", "b"),
        ("[a", "[a", "a"),
        ("[[:upper:]]", "É", "é"),
        ("[[:punct:]-b]", "-", "a"),
        ("[[:alpha:]", "[a", "a"),
        ("[b[:foo:]c]", "b", "c"),
        ("[[=b=]]", "b", "="),
        ("[[.a.]-c]", "b", "."),
        ("[à-ê]", "é", "ë"),
    ];
    for (glob, hit, miss) in cases {
        assert!(matches(glob, hit) && !matches(glob, miss), "{glob}");
    }
    for (malformed, name) in [(r"*\", r"a\"), ("[a-", "[a-"), ("[c-a]", "b")] {
        assert!(!matches(malformed, name), "{malformed}");
    }
}

#[test]
fn a_name_matches_by_character_or_by_byte() {
    assert!(matches("?", "é") && matches("??", "é"));
    assert!(Glob::new(b"a?", false).matches(Name::Found(b"a\xff")));
    let mut bytes = NameFilter::for_byte_locale();
    bytes.exclude(b"?");
    bytes.exclude(b"[[:alpha:]]*");
    assert_eq!(bytes.judge_file(Name::Found("é".as_bytes())), Verdict::Included);
}

#[test]
fn stars_agree_with_trying_every_split() {
    fn reference(glob: &[u8], name: &[u8]) -> bool {
        match glob {
            [] => name.is_empty(),
            [b'*', rest @ ..] => (0..=name.len()).any(|skip| reference(rest, &name[skip..])),
            [first, rest @ ..] => {
                name.first().is_some_and(|byte| [*byte, b'?'].contains(first))
                    && reference(rest, &name[1..])
            }
        }
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let [glob, name] = ["ab*?", "ab"].map(|letters| -> String {
            (0..rng.usize(..7))
                .filter_map(|_| rng.choice(letters.as_bytes()))
                .map(|&it| char::from(it))
                .collect()
        });
        let expected = reference(glob.as_bytes(), name.as_bytes());
        assert_eq!(matches(&glob, &name), expected, "{glob} {name}");
    }
}

#[test]
fn an_operand_matches_by_any_tail_after_a_slash() {
    let cases = [
        ("d/*", "d/x.c", true),
        ("d*c", "d/x.c", true),
        ("d/x.c", "./d/x.c", true),
        (".c", "d/x.c", false),
        ("/x.c", "d//x.c", true),
        ("/x.?", "d//x.c", false),
        ("d", "d/", false),
    ];
    for (glob, path, expected) in cases {
        let glob = Glob::new(glob.as_bytes(), false);
        assert_eq!(glob.matches(Name::Operand(path.as_bytes())), expected, "{glob:?} {path}");
    }
    assert!(!matches("d/*", "d/x.c"));
}

#[test]
fn the_last_match_wins_and_the_first_option_sets_the_default() {
    let verdicts = |filter: &NameFilter| {
        [b"a.c", b"b.c", b"a.h", b"b.h"].map(|name| filter.judge_file(Name::Found(name)))
    };
    use Verdict::{Excluded, Included, NotIncluded};
    let mut filter = NameFilter::default();
    filter.include(b"*.c");
    filter.exclude(b"a*");
    assert_eq!(verdicts(&filter), [Excluded, Included, Excluded, NotIncluded]);
    let mut filter = NameFilter::default();
    filter.exclude(b"a*");
    filter.include(b"*.c");
    assert_eq!(verdicts(&filter), [Included, Included, Excluded, Included]);
}
