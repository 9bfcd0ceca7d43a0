//! How basic and extended patterns are read, and what they compile to.

use super::*;

#[test]
fn each_syntax_has_its_own_operators() {
    check(&[
        ("", "a+b?(c|d){2}", "a+b?(c|d){2}", "a+b?(c|d){2}"),
        ("", r"a\+b\?\(c\|d\)\{2\}", "aacd", "aacd"),
        ("E", "a+b?(c|d){2}", "aacd", "aacd"),
        ("E", r"a\+\(\|\{\a\-", "a+(|{a-", "a+(|{a-"),
    ]);
}

#[test]
fn basic_operators_are_plain_by_position() {
    check(&[
        ("", "*a", "a*a", "*a"),
        ("", "^*a", "*a*a", "*a"),
        ("", r"\(*a\|\+b\)", "*a+b", "*a,+b"),
        ("", r"\{1\}a", "{1}a", "{1}a"),
        ("", "a^b$c", "a^b$c", "a^b$c"),
        ("", "^^*$$", "^^$", "^^$"),
        ("", r"\(^a\|b$\)", "aabb", "a,b"),
        ("", r"\`a\|b\'", "aabb", "a,b"),
    ]);
}

#[test]
fn extended_oddities() {
    check(&[
        ("E", "*a|+b", "*a+b", "a,b"),
        ("E", "a**b+?", "aabb", "aabb"),
        ("E", "a^b", "a^b", NONE),
        ("E", "a)", "a)", "a)"),
        ("E", "a()b", "ab", "ab"),
        ("E", "a||b", "c", ""),
    ]);
}

#[test]
fn intervals() {
    check(&[
        ("E", "a{,2}", "aaa", "aa,a"),
        ("E", "a{,}", "aaa", "aaa"),
        ("E", "a{2}{2}", "aaaaa", "aaaa"),
        ("E", "a{0}b", "ab", "b"),
        ("E", "a{1", "a{1", "a{1"),
        ("E", "a{1,x}", "a{1,x}", "a{1,x}"),
        ("E", "{2,1}", "{2,1}", "{2,1}"),
        ("E", "ab{0,32767}", "abb", "abb"),
    ]);
}

#[test]
fn brackets() {
    check(&[
        ("", "[]a]*", "]a", "]a"),
        ("", "[^]a]", "]ab", "b"),
        ("", r"[\n]*", r"\n", r"\n"),
        ("", "[a-c-]*", "b-d", "b-"),
        ("", "[--/]", "a.", "."),
        ("", "[[.a.]-c[=x=][.].]]*", "bx]", "bx]"),
        ("", "[:a-b:]", "a", "a"),
        ("", "[:::]", ":", ":"),
        ("", "[à-ü]", "aéÿ", "é"),
    ]);
}

#[test]
fn classes_are_those_of_glibc() {
    check(&[
        ("", "[[:alpha:]]", "é1٣²", "é,٣"),
        ("", "[[:digit:]]", "1٣", "1"),
        ("", "[[:punct:]]", "a²€\u{A0} ", "²,€,\u{A0}"),
        ("", r"\s", "\u{A0}\u{85}\u{2003}", "\u{2003}"),
        ("", "[[:upper:]]", "éÉǅ", "É,ǅ"),
        ("C", r"\w", "éa", "a"),
    ]);
}

#[test]
fn brackets_when_case_is_ignored() {
    check(&[
        ("i", "[^a]", "aAb", "b"),
        ("i", "[[:upper:]]", "a中1", "a,中"),
        ("i", "[A-z]", "_b", "b"),
        ("iC", "[A-z]", "_b", "_,b"),
        ("i", "[a-Z]", "b", "b"),
        ("i", "[à-ü]", "É", "É"),
        ("iC", "é.*", "É", NONE),
    ]);
}

#[test]
fn errors_use_gnu_wording_and_name_the_pattern() {
    let unmatched_bracket = "Unmatched [, [^, [:, [., or [=";
    for (flags, pattern, cause) in [
        ("E", "a(", r"Unmatched ( or \("),
        ("E", "(*)", r"Unmatched ( or \("),
        ("", r"a\)", r"Unmatched ) or \)"),
        ("", r"a\{1", r"Unmatched \{"),
        ("", r"a\{1,x\}", r"Invalid content of \{\}"),
        ("E", "a{}", r"Invalid content of \{\}"),
        ("E", "a{2,1}", r"Invalid content of \{\}"),
        ("E", "a{1,2,3}", r"Invalid content of \{\}"),
        ("E", "a{32768}", "Regular expression too big"),
        ("E", "a{1,99999999999}", "Regular expression too big"),
        ("", r"a\", "Trailing backslash"),
        ("E", r"(a\1)", "Invalid back reference"),
        ("E", r"(a)|\1", "Invalid back reference"),
        ("", "[^", "Invalid regular expression"),
        ("", "[]", unmatched_bracket),
        ("", "[a-", unmatched_bracket),
        ("", "[[:a]", unmatched_bracket),
        ("", "[[:word:]]", "Invalid character class name"),
        ("", "[[.ab.]]", "Invalid collation character"),
        ("", "[z-a]", "Invalid range end"),
        ("", "[a-c-e]", "Invalid range end"),
        ("", "[[:alpha:]-z]", "Invalid range end"),
        ("i", "[Z-a]", "Invalid range end"),
        ("", "[:space:]", "character class syntax is [[:space:]], not [:space:]"),
    ] {
        assert_eq!(error(flags, pattern), format!("pattern '{pattern}': {cause}"));
    }
    assert_eq!(error("E", "(a)\n\\1"), r"pattern '\1': Invalid back reference");
    assert_eq!(error("", "\x1B\\"), r"pattern '\u{1b}\': Trailing backslash");
}

#[test]
fn a_repetition_of_nothing_is_warned_of() {
    let mut warnings = Vec::new();
    let patterns = split(b"*a\n(^+b)\nc|{1}d\ne$*");
    PosixPatterns::parse(&patterns, Syntax::Extended, Method::default(), false, &mut warnings)
        .unwrap();
    let expected = ["*", "+", "{...}"].map(|it| format!("warning: {it} at start of expression"));
    assert_eq!(warnings, expected);
}

#[test]
fn nesting_works_up_to_the_limit_on_a_small_stack() {
    let nested = |depth| "(a|b".repeat(depth) + "c" + &")*".repeat(depth);
    for tail in [r"\>", r"\1"] {
        let source = nested(1000) + tail;
        let compiler = std::thread::Builder::new().stack_size(8 << 20);
        let pattern = compiler.spawn(move || matchers("E", source.as_bytes())).unwrap().join();
        let mut pattern = pattern.unwrap()[1].fork();
        for (text, start) in [("-aa", 1), ("×aa", 2)] {
            let found = spans(&mut *pattern, Rules::default(), text.as_bytes()).unwrap();
            assert_eq!((found.len(), found[0].clone()), (1, start..start + 2));
        }
    }
    for pattern in [nested(1001), "(".repeat(100_000), format!("a{}", "*".repeat(100_000))] {
        let message = error("E", &pattern);
        assert!(message.contains("limit of 1,000") && message.len() < 200, "{message}");
    }
}

#[test]
fn a_huge_automaton_is_refused() {
    for pattern in ["(a{1000}){1000}{1000}", "(.{3000}){3000}", r"(a)\1{9999}{9999}"] {
        assert!(error("E", pattern).contains("limit of 256 MiB"), "{pattern}");
    }
}

fn joined(strings: &[impl AsRef<[u8]>]) -> String {
    let texts = strings.iter().map(|string| str::from_utf8(string.as_ref()).unwrap());
    texts.collect::<Vec<_>>().join(",")
}

#[test]
fn small_finite_patterns_become_strings() {
    for (flags, patterns, expected) in [
        ("", "a+b\n\nc", Some("a+b,,c")),
        ("", r"a\.[b]", Some("a.b")),
        ("E", "status=(500|502)", Some("status=500,status=502")),
        ("E", "colou?r", Some("color,colour")),
        ("Ei", "[ab]c", Some("Ac,Bc")),
        ("P", "plain", Some("plain")),
        ("Pw", "plain", None),
        ("P", "a|ab", None),
        ("E", "^a", None),
        ("E", "[ab]{7}", None),
        ("E", "[a-z]", None),
    ] {
        let Compiled { strings, matchers, .. } = compiled(flags, patterns.as_bytes()).unwrap();
        let strings = matchers.is_empty().then(|| joined(&strings));
        assert_eq!(strings.as_deref(), expected, "{patterns}");
    }
    let many = (0..500).map(|number| number.to_string()).collect::<Vec<_>>().join("|");
    assert!(compiled("E", many.as_bytes()).is_ok_and(|it| it.strings.len() == 500));
}

/// The plans that are followed in three megabytes of each of `lines`.
fn plans(flags: &str, pattern: &str, lines: &[&str]) -> Vec<String> {
    let (rules, plans) = (settings(flags).1, Plans::default());
    let compiled = compiled_with(flags, pattern.as_bytes(), &plans);
    let mut matcher = compiled.unwrap().matchers.remove(0);
    for text in lines.iter().map(|line| line.repeat((3 << 20) / line.len())) {
        matcher.scan(&chunk(text.as_bytes(), rules), &mut Hits::default()).unwrap();
    }
    plans.list()
}

#[test]
fn the_strings_that_are_rarest_in_the_text_are_searched_for() {
    for (flags, pattern, line, expected) in [
        ("E", "INFO.*deleted", "INFO file created\n", r#"strings "deleted""#),
        ("E", "INFO.*deleted", "WARN file deleted\n", r#"strings "INFO""#),
        ("E", r"[a-z_]+_unlock\(&", "spin_lock(&a);\n", r#"strings "_unlock(&""#),
        ("P", r"(?i)user=\K\w+(?= admin)", "user=ann guest\n", r#"strings " ADMIN""#),
        ("E", "took=[0-9]{4,}ms", "took=12ms\n", "places"),
        ("E", r"\w+ \w+", "some words\n", "bits"),
    ] {
        assert_eq!(plans(flags, pattern, &[line]), [expected], "{pattern}");
    }
}

#[test]
fn the_plan_changes_with_the_text() {
    let (before, after) = ("INFO file created\n", "WARN file deleted\n");
    let expected = [r#"strings "INFO""#, r#"strings "deleted""#];
    assert_eq!(plans("E", "INFO.*deleted", &[before, after, after]), expected);
}
