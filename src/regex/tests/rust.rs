//! What ripgrep's patterns match, and what groups hold in every syntax.

use super::*;

#[test]
fn the_first_alternative_wins() {
    check(&[
        ("R", "a|ab", "ab", "a"),
        ("R", "ab|a", "ab", "ab"),
        ("R", "a\nab", "ab", "a"),
        ("Ri", "a\nAb", "aB", "a"),
        ("Rw", "a\nab\na-b", "ab a-b", "ab,a"),
        ("Rx", "a\nab", "ab", "ab"),
        ("R", "a+?b??", "aab", "a,a"),
        ("R", "|a", "a", ""),
    ]);
}

#[test]
fn classes_and_words_are_unicodes_unless_turned_off() {
    check(&[
        ("R", r"\d\w+", "٣é", "٣é"),
        ("Rw", "e", "e\u{301} e", "e"),
        ("R", r"\bж", "аж ж", "ж"),
        ("R", r"(?-u:\b)b", "éb", "b"),
        ("RC", r"\w+", "aéb", "a,b"),
        ("Ri", "(?-i:a)|b", "ABa", "B,a"),
        ("R", r"(?<=\w)é", "é жé", "é"),
    ]);
    check::<[u8]>(&[
        ("R", br"(?-u:\xFF)a", b"\xFFa", b"\xFFa"),
        ("RC", b"a.", b"a\xC3\xA9", b"a\xC3"),
    ]);
}

#[test]
fn a_newline_is_refused() {
    assert!(matcher_by(pattern::Syntax::Rust, br"a\nb", method(Rules::default())).is_err());
}

#[test]
fn groups_are_found_in_every_syntax() {
    for (flags, pattern, text, expected) in [
        ("R", r"(?<key>\w+)=(x)?(\d+)", "- id=42", "id=42,id,-,42"),
        ("R", "(a)\n(b)", "b", "b,-,b"),
        ("R", "(a|ab)(c|bcd)", "abcd", "abcd,a,bcd"),
        ("E", "(a|ab)(c?)", "abc", "abc,ab,c"),
        ("E", "(a|b)+$", "ab\r", "ab,b"),
        ("", r"\(.\)\(x*\)\1", "abxb", "bxb,b,x"),
        ("P", r"(a)\K(b)", "ab", "b,a,b"),
        ("P", r"(?<=a)(é)(?!x)", "aé", "é,é"),
    ] {
        let (syntax, rules) = settings(flags);
        let method = Method { captures: true, ..method(rules) };
        let mut matcher = matcher_by(syntax, pattern.as_bytes(), method).unwrap();
        let (text, mut groups) = (format!("{text}\n"), Vec::new());
        let span = search(&mut *matcher, rules, text.as_bytes()).1.remove(0);
        matcher.captures(&chunk(text.as_bytes(), rules), span, &mut groups).unwrap();
        let texts: Vec<_> =
            groups.into_iter().map(|group| group.map_or("-", |it| &text[it])).collect();
        assert_eq!(texts.join(","), expected, "{pattern}");
    }
}
