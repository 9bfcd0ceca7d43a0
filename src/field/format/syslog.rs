//! Syslog's lines, read in linear time: `TIME HOST PROGRAM[PID]: MESSAGE` with the traditional time
//! or that of ISO 8601, and the form of RFC 5424.

use std::ops::Range;

use crate::field::line::Line;

pub const NAMES: [&str; 4] = ["host", "program", "pid", "message"];

/// Where each of `NAMES` is.
pub type Header = [Option<Range<usize>>; 4];

/// Many other logs have one of these where syslog has the host.
const LEVELS: [&str; 11] = [
    "trace", "debug", "info", "notice", "warn", "warning", "err", "error", "crit", "critical",
    "fatal",
];

pub fn parse(line: &Line) -> Option<Header> {
    let mut at = line.start;
    if line.get(at)? == b'<' {
        at += 2 + line.from(at + 1).iter().take(4).position(|&byte| byte == b'>')?;
        if line.from(at).starts_with(b"1 ") {
            return parse_rfc_5424(line, at + 2);
        }
    }
    let is_traditional = line.get(at)?.is_ascii_uppercase();
    if is_traditional {
        let month = word(line, &mut at).filter(|month| month.len() == 3);
        at = line.skip_blanks(at);
        let day = month.and(word(line, &mut at)).filter(|day| day.len() <= 2)?;
        line.bytes[day].iter().all(u8::is_ascii_digit).then_some(())?;
    }
    let form: &[u8] = if is_traditional { b"00:00:00" } else { b"0000-00-00T00:00:00" };
    has_form(line.from(at), form).then(|| word(line, &mut at))??;

    let host = word(line, &mut at).filter(|host| is_host(&line.bytes[host.clone()]))?;
    let rest = at.min(line.end)..line.end;
    let tag = word(line, &mut at).filter(|tag| line.bytes[tag.end - 1] == b':');
    let Some(tag) = tag else {
        // Such as "last message repeated 2 times". After an ISO time, this could be any log.
        return is_traditional.then_some([Some(host), None, None, Some(rest)]);
    };
    let (mut program, mut pid) = (tag.start..tag.end - 1, None);
    if let [name @ .., b']'] = &line.bytes[program.clone()]
        && let Some(bracket) = name.iter().rposition(|&byte| byte == b'[')
    {
        pid = Some(program.start + bracket + 1..program.end - 1);
        program.end = program.start + bracket;
    }
    Some([Some(host), Some(program), pid, Some(at.min(line.end)..line.end)])
}

/// `TIME HOST PROGRAM PID KIND [DATA]... MESSAGE`, with a dash for what is not known.
fn parse_rfc_5424(line: &Line, mut at: usize) -> Option<Header> {
    let mut next = || word(line, &mut at).map(|it| (line.bytes[it.clone()] != *b"-").then_some(it));
    let (_time, host, program, pid, _kind) = (next()?, next()?, next()?, next()?, next()?);
    at += usize::from(line.get(at) == Some(b'-'));
    while line.get(at) == Some(b'[') {
        at = line.find(at, *b"\"]");
        while line.get(at) == Some(b'"') {
            at = line.find(line.quoted(at)?.span.end + 1, *b"\"]");
        }
        at += 1;
    }
    at += 1 + 3 * usize::from(line.from(at + 1).starts_with(b"\xEF\xBB\xBF"));
    Some([host, program, pid, Some(at.min(line.end)..line.end)])
}

/// Takes the word at `at`, and the space after it.
fn word(line: &Line, at: &mut usize) -> Option<Range<usize>> {
    let word = *at..line.find(*at, [b' ']);
    *at = word.end + 1;
    (!word.is_empty()).then_some(word)
}

/// Whether `text` starts as `form` does, in which 0 stands for any digit.
pub fn has_form(text: &[u8], form: &[u8]) -> bool {
    let fits =
        |(&byte, &wanted): (&u8, &u8)| byte == wanted || wanted == b'0' && byte.is_ascii_digit();
    text.len() >= form.len() && text.iter().zip(form).all(fits)
}

fn is_host(word: &[u8]) -> bool {
    word.iter().all(|byte| byte.is_ascii_alphanumeric() || b"._-:".contains(byte))
        && !word.ends_with(b":")
        && !LEVELS.iter().any(|level| word.eq_ignore_ascii_case(level.as_bytes()))
}
