//! Writes into a pattern the options that GNU grep gives PCRE2 and the `pcre2` crate cannot:
//! ASCII classes in UTF-8 text, `$` only at the very end, whole lines, and any bytes in the source.

use regex_syntax::hir::ClassUnicode;

use super::escapes;
use super::token::{Kind, Token};
use crate::locale::Locale;
use crate::matcher::{Boundary, Rules};
use crate::regex::classes;

const WORD: &str = "(?-i:[0-9A-Z_a-z])";

/// The pattern unchanged in meaning.
pub fn verbatim(tokens: &[Token]) -> String {
    tokens.iter().map(spelled).collect()
}

/// The pattern under `rules`. `unicode` says that PCRE2's classes will be Unicode's.
pub fn source(tokens: &[Token], rules: Rules, unicode: bool) -> String {
    // Settings such as `(*UCP)` and `(*LIMIT_MATCH=9)` count only at the very start.
    let is_setting = |token: &&Token| {
        let verbs: [&[u8]; 6] = [b"(*ANY", b"(*BSR", b"(*CR", b"(*L", b"(*N", b"(*U"];
        token.kind == Kind::Verb && verbs.iter().any(|verb| token.text.starts_with(verb))
    };
    let (settings, body) = tokens.split_at(tokens.iter().take_while(is_setting).count());
    let narrows = unicode && !settings.iter().any(|token| token.text == b"(*UCP)");
    let caseless = rules.ignore_case || body.iter().any(|token| token.sets(b'i'));
    let pins_dollar =
        rules.null_data && !rules.multiline && !body.iter().any(|token| token.sets(b'm'));
    let rewritten = body.iter().map(|token| match (token.kind, token.text) {
        (Kind::Plain, b"$") if pins_dollar && !token.in_class => r"\z".to_owned(),
        (Kind::Comment, _) => "(?#)".to_owned(),
        (Kind::Quoted, text) if !text.ends_with(br"\E") => spelled(token) + r"\E",
        _ if narrows => narrowed(token, caseless).unwrap_or_else(|| spelled(token)),
        _ => spelled(token),
    });
    let (settings, body) = (verbatim(settings), rewritten.collect::<String>());
    let word = if narrows { WORD } else { r"\w" };
    match rules.boundary {
        Boundary::Anywhere => settings + &body,
        Boundary::Word => format!("{settings}(?<!{word})(?:{body})(?!{word})"),
        Boundary::Line if rules.multiline => format!(r"{settings}^(?:{body})$"),
        Boundary::Line => format!(r"{settings}\A(?:{body})\z"),
    }
}

/// The token, with escapes for the bytes that a `str` cannot hold.
fn spelled(token: &Token) -> String {
    let text = match (token.kind, token.text) {
        (_, text) if str::from_utf8(text).is_ok() => text,
        // An error, which an escape for the byte would hide.
        (Kind::Escape, [_, b'c', _]) => "\\c\u{80}".as_bytes(),
        (Kind::Escape, text @ [_, _]) => &text[1..],
        (_, text) => text,
    };
    let (pause, resume) = if token.kind == Kind::Quoted { (r"\E", r"\Q") } else { ("", "") };
    let mut source = String::new();
    for chunk in text.utf8_chunks() {
        source.push_str(chunk.valid());
        source.extend(chunk.invalid().iter().map(|byte| format!(r"{pause}\x{byte:02X}{resume}")));
    }
    source
}

/// The ASCII form of a token whose meaning Unicode classes would change.
fn narrowed(token: &Token, caseless: bool) -> Option<String> {
    let boundary = || format!("(?(?<={WORD})(?!{WORD})|(?={WORD}))");
    match (token.kind, token.text) {
        (Kind::Escape, br"\b") if !token.in_class => return Some(boundary()),
        (Kind::Escape, b"[[:<:]]") => return Some(format!("{}(?={WORD})", boundary())),
        (Kind::Escape, b"[[:>:]]") => return Some(format!("{}(?<={WORD})", boundary())),
        (Kind::Escape, br"\B") => return Some(format!("(?(?<={WORD})(?={WORD})|(?!{WORD}))")),
        _ => {}
    }
    let (mut set, negated) = escapes::ascii_class(token)?;
    if negated {
        // PCRE2 will fold the class, and must not get from the Kelvin sign back to `k`.
        if caseless && token.in_class {
            classes::close_under_case(&mut set, Locale::Utf8);
        }
        set.negate();
    }
    Some(if token.in_class { listed(&set) } else { format!("(?-i:[{}])", listed(&set)) })
}

fn listed(set: &ClassUnicode) -> String {
    let ranges = set.iter().map(|range| (u32::from(range.start()), u32::from(range.end())));
    ranges.map(|(first, last)| format!(r"\x{{{first:X}}}-\x{{{last:X}}}")).collect()
}
