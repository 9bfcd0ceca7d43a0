//! What basic and extended patterns match.

use super::*;

#[test]
fn the_leftmost_match_wins_and_then_the_longest() {
    check(&[
        ("E", "a|ab|abc+", "abc", "abc"),
        ("E", "bcd+|ab", "abcd", "ab"),
        ("E", "a?(ab)?c*", "ab", "ab"),
        ("E", "a*", "baab", "aa"),
        ("E", "^a", "aaa", "a"),
    ]);
}

#[test]
fn whole_words_are_retried_shorter_and_later() {
    check(&[
        ("Ew", "a+(-b)?", "a-bc a-b a-bc", "a,a-b,a"),
        ("Ew", "cat+", "cats cat", "cat"),
        ("w", ".", "%%%", "%,%,%"),
        ("Ew", "[а-я]+", "да ёда", "да"),
        ("EwC", "a+", "éa", "a"),
        ("w", "a*", "b  c", ""),
        ("w", "a*", "é", NONE),
    ]);
}

#[test]
fn word_assertions_follow_the_locale() {
    check(&[
        ("", r"\<.", "éa ²b", "é,b"),
        ("", r".\>", "aé b²", "é,b"),
        ("", r"\B", "é", NONE),
        ("C", r"\ba", "éa", "a"),
    ]);
}

#[test]
fn stray_bytes_match_only_themselves() {
    check::<[u8]>(&[
        ("", b".", b"a\xFFb", b"a,b"),
        ("", br"[^a]\|\W", b"\xFF", NONE.as_bytes()),
        ("", b"[\xFF]", b"\xFF", NONE.as_bytes()),
        ("", b"\xFF\\+", b"a\xFF\xFF", b"\xFF\xFF"),
        ("", b"\xA9$", b"\xC3\xA9", b"\xA9"),
        ("", br"\<b", b"\xD7b", b"b"),
        ("C", b"[^a]", b"\xC3\xA9", b"\xC3,\xA9"),
        ("C", b"[\x80-\xFF]*", b"a\xC3\xA9", b"\xC3\xA9"),
    ]);
}

#[test]
fn newline_and_nul_within_a_line_are_ordinary() {
    check(&[
        ("z", r"a.b[^x]c\sd\We", "a\nb\nc\nd\ne", "a\nb\nc\nd\ne"),
        ("z", r"^b\|a$", "a\nb", NONE),
        ("z", r"$\s", "a\nb", NONE),
        ("", "a.b", "a\0b", "a\0b"),
    ]);
}

#[test]
fn anchors_look_past_the_cr_of_a_line_end() {
    for syntax in ["E", "P"] {
        check(&[
            (syntax, "d$", "end\r", "d"),
            (syntax, "^$", "\r", ""),
            (syntax, "\r$", "end\r", "\r"),
            (syntax, "d.*$", "end\r", "d\r"),
            (syntax, "d$", "end\r\r", NONE),
            (syntax, r"(.)\1$", "too\r", "oo"),
            (&format!("{syntax}x"), "en+d", "end\r", "end"),
        ]);
    }
}

#[test]
fn anchors_look_past_a_byte_order_mark() {
    for syntax in ["E", "P", "EC", "PC"] {
        check(&[
            (syntax, "^a", "\u{FEFF}aa", "a"),
            (syntax, "^[^#]", "\u{FEFF}#x", NONE),
            (syntax, "^\u{FEFF}a", "\u{FEFF}a", "\u{FEFF}a"),
            (syntax, "[^a]+", "\u{FEFF}a", "\u{FEFF}"),
            (&format!("{syntax}x"), "a+", "\u{FEFF}a\r", "a"),
        ]);
    }
    check(&[
        ("PC", r"^\xEF\xBB\xBF", "\u{FEFF}a", "\u{FEFF}"),
        ("P", r"^\x{FEFF}", "\u{FEFF}a", "\u{FEFF}"),
    ]);
}

#[test]
fn back_references() {
    check(&[
        ("", r"\(ab\)\1", "ababab", "abab"),
        ("E", r"(a|ab)\1?", "abab", "abab"),
        ("E", r"(a)*\1", "a", NONE),
        ("E", r"^(ab*)*\1$", "ababbabb", "ababbabb"),
        ("E", r"^(ab*)*\1$", "ababbab", NONE),
        ("E", "(a)\\1\n(b)\\1\nc+", "ccbbaa", "cc,bb,aa"),
        ("Ei", r"(é)\1", "éÉ", "éÉ"),
        ("Ew", r"(\w+) \1", "éa a да да", "да да"),
        ("E", r"(^a)\1", "aa", "aa"),
        ("Ex", r"(()|a)*\2b", "ab", "ab"),
    ]);
}

#[test]
fn a_back_reference_survives_exponential_backtracking() {
    let text = "a".repeat(40) + "b" + &"a".repeat(41);
    check(&[("Ex", r"(a+)+b\1", &*text, NONE)]);
}

#[test]
fn a_run_of_classes_is_found_at_every_offset_and_length() {
    for len in [2, 7, 8, 9, 55, 56, 57, 70] {
        let pattern = format!("[0-9]{{{len}}}[a-z]+");
        let wanted = "7".repeat(len) + "s";
        for offset in 0..20 {
            let text = "-".repeat(offset) + &wanted + &"-".repeat(offset % 3 * 40);
            check(&[("E", &*pattern, &*text, &*wanted)]);
            check(&[("E", &*pattern, &*text.replacen('7', "-", 1), NONE)]);
        }
    }
}
