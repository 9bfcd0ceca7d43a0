//! What Perl patterns match.

use super::*;

#[test]
fn the_first_alternative_wins() {
    check(&[("P", "a|ab", "ab", "a"), ("P", r"id=\K\d+", "id=42 id=7", "42,7")]);
}

#[test]
fn text_of_any_length_is_hidden_before_keep() {
    check(&[
        ("P", r"\w+ *= *\K\S+", "a=1 key  =  é2 z= 3", "1,é2,3"),
        ("P", r"é+\b\K\w+(?=;)", "ééab; éc", "ab"),
        ("P", r"a\Kb+\Kc+\Kd", "abbccd", "d"),
        ("P", r".*=\K\d+", "a=1 b=2", "2"),
    ]);
}

#[test]
fn classes_and_words_are_ascii_in_any_locale() {
    check(&[
        ("P", r"\w+", "aéb", "a,b"),
        ("P", r"[\d[:alpha:]]", "٣é1", "1"),
        ("P", r"\S+", "é\u{2003}a b", "é\u{2003}a,b"),
        ("P", r"a\b", "aé", "a"),
        ("P", r"\B.", "éab", "é,b"),
        ("P", r"[[:<:]]\w[[:>:]]", "éaé bc", "a"),
        ("Pw", "a", "éa", "a"),
        ("Pi", r"[\W]", "ké", "é"),
        ("Pi", "é+", "É", "É"),
        ("P", r"(*UCP)\w+", "aéb", "aéb"),
        ("P", r"\p{L}\x{436}", "éж", "éж"),
    ]);
}

#[test]
fn quotes_and_comments_are_not_rewritten() {
    check(&[
        ("P", r"\Q\w\E.", r"\wé", r"\wé"),
        ("P", r"\\w.", r"\wé", r"\wé"),
        ("P", r"(?#[)\w[]\w]", "éa]", "a]"),
        ("Px", r"\Qa)", "a)", "a)"),
        ("Px", "(?x) a b # (", "ab", "ab"),
        ("Px", "(?x: a )#b", "a#b", "a#b"),
        ("Px", r"(*UCP)\w", "é", "é"),
        ("Pw", "(?x) a b # (", "abc ab", "ab"),
        ("Pw", r"(*CR)(*CASELESS_RESTRICT)\Qa", "ab a", "a"),
        ("P", r"(?[\w - [a]])+", "éabé", "b"),
    ]);
}

#[test]
fn invalid_utf8_is_searched_around() {
    check::<[u8]>(&[
        ("P", b".+", b"a\xFF\xC3\xA9", b"a,\xC3\xA9"),
        ("P", b"^b|a$", b"a\xFFb", NONE.as_bytes()),
        ("PC", b"\xFF+\\Q\xFE\\E\\\xFD", b"\xFF\xFE\xFD", b"\xFF\xFE\xFD"),
    ]);
}

#[test]
fn a_newline_within_a_line_ends_nothing_unless_asked() {
    check(&[
        ("Pz", "^b|b$|a.b", "a\nb\n", NONE),
        ("Pzx", "a+", "a\n", NONE),
        ("Pz", "(?m)^b$", "a\nb\n", "b"),
    ]);
}

#[test]
fn errors_are_about_the_pattern_as_typed() {
    assert_eq!(error("P", "a("), "pattern 'a(': missing closing parenthesis");
    assert_eq!(error("Px", "a)(b"), "pattern 'a)(b': unmatched closing parenthesis");
    let several = matcher_by(pattern::Syntax::Perl, b"a\nb", Method::default()).err().unwrap();
    assert_eq!(several.to_string(), "the -P option only supports a single pattern");
    assert!(error("PC", r"\cé").ends_with("followed by a printable ASCII character"));
    assert!(compiled("P", b"a\na").is_ok());
    assert!(compiled("P", b"\xFF").is_err());
    assert!(compiled("PC", b"\\x{\xFC|a").is_err(), "a stray byte does not mend an escape");
}

#[test]
fn the_stack_grows_for_a_long_line() {
    let text = "ab".repeat(200_000);
    check(&[("P", "^(a|b)*$", &*text, &*text)]);
}

#[test]
fn giving_up_is_an_error() {
    let text = format!("aa\n{}b\naa\n", "a".repeat(60));
    let (mut hits, [mut matcher, ..]) = (Hits::default(), matchers("P", br"^(a+)+\1$"));
    let unjudged = matcher.scan(&chunk(text.as_bytes(), Rules::default()), &mut hits).unwrap_err();
    assert!(unjudged.cause.to_string().contains("backtracking limit"));
    assert_eq!((hits.count(), unjudged.line_start), (1, 3));
}

#[test]
fn a_regular_pattern_never_backtracks() {
    check(&[("P", "^(a+)+$", &*("a".repeat(60) + "b"), NONE)]);
}

#[test]
fn a_pattern_that_names_the_cr_sees_the_line_as_stored() {
    for class in
        [r"[^\r]", r"[^\x0d]", r"[^\x{D}]", r"[^\015]", r"[^\15]", r"[^\cM]", "[^\r]", r".(?<!\r)"]
    {
        check(&[
            ("P", &*format!("{class}$"), "dos\r", NONE),
            ("P", &*format!("{class}$"), "unix", "x"),
        ]);
    }
    check(&[
        ("E", "[^\r]$", "dos\r", NONE),
        ("Ex", "[^\r]*", "dos\r", NONE),
        ("P", r"\S$", "dos\r", "s"),
    ]);
}

#[test]
fn properties_hold_the_characters_that_they_do_in_pcre2() {
    let letters = (' '..='\u{3100}').chain('\u{1F100}'..='\u{1F700}');
    let (text, rules) = (letters.collect::<String>(), Rules::default());
    for pattern in [
        r"\pL+",
        r"\p{Lu}+",
        r"\P{Nd}+",
        r"[\p{Greek}\p{Han}]+",
        r"\p{Cyrillic}+",
        r"\p{Common}+",
        r"\p{So}+",
    ] {
        let mut pcre =
            crate::regex::perl::with_pcre_alone(pattern.as_bytes(), method(rules)).unwrap();
        let [mut ours, ..] = matchers("P", pattern.as_bytes());
        assert!(
            spans(&mut *ours, rules, text.as_bytes()) == spans(&mut *pcre, rules, text.as_bytes()),
            "{pattern}"
        );
    }
}
