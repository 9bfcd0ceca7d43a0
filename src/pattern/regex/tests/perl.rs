//! What Perl patterns match.

use super::*;

#[test]
fn the_first_alternative_wins() {
    check(&[("P", "a|ab", "ab", "a"), ("P", r"id=\K\d+", "id=42 id=7", "42,7")]);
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
    assert_eq!(error("P", "a\nb"), "the -P option only supports a single pattern");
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
    let text = "a".repeat(60) + "b";
    let line = Line { text: text.as_bytes(), mark_len: 0, crlf: false };
    let result = matcher("P", b"^(a+)+$").matcher.is_match(line);
    assert!(result.unwrap_err().to_string().contains("backtracking limit"));
}
