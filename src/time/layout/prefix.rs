//! What stands before a timestamp in a line of text.

/// A stamp that starts later than this is taken to be part of the message.
pub const STAMP_REACH: usize = 400;

/// The length of the colour escape that `text` starts with.
fn escape_len(text: &[u8]) -> Option<usize> {
    let parameters = text.strip_prefix(b"\x1b[")?;
    Some(parameters.iter().take(32).position(u8::is_ascii_alphabetic)? + 3)
}

/// The length of the log level that `text` starts with.
fn level_len(text: &[u8]) -> Option<usize> {
    #[rustfmt::skip]
    const LEVELS: [&str; 28] = [
        "INFO", "WARN", "ERROR", "DEBUG", "TRACE", "FATAL", "WARNING", "NOTICE", "SEVERE", "CRIT",
        "CRITICAL", "ALERT", "EMERG", "PANIC", "VERBOSE", "FINE", "FINER", "FINEST", "CONFIG", "LOG",
        "INF", "WRN", "ERR", "DBG", "TRC", "FTL", "ERRO", "DEBU",
    ];
    let len = text.iter().take(9).take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let is_level = match &text[..len] {
        [letter] => b"IWEFDNTV".contains(letter),
        word => LEVELS.iter().any(|level| level.as_bytes().eq_ignore_ascii_case(word)),
    };
    is_level.then_some(len)
}

/// The length of syslog's `<34>` or `<34>1 ` at the start of `text`.
fn priority_len(text: &[u8]) -> Option<usize> {
    let digits = text.strip_prefix(b"<")?.iter().take(4).position(|it| !it.is_ascii_digit())?;
    let rest = text[1 + digits..].strip_prefix(b">")?;
    Some(text.len() - rest.strip_prefix(b"1 ").unwrap_or(rest).len())
}

/// Skips what may open a line without being a message: colours, brackets, a priority and a level.
/// Returns `None` if the line is indented, and no padded level explains that.
#[inline]
pub fn after_decoration(line: &[u8]) -> Option<usize> {
    match line.first()? {
        b'0'..=b'9' => Some(0),
        // An hour or a day of one digit may be padded.
        b' ' if matches!(line, [_, b'0'..=b'9', b':' | b'/' | b'-' | b' ', ..]) => Some(1),
        _ => skip_decoration(line),
    }
}

fn skip_decoration(line: &[u8]) -> Option<usize> {
    let line = &line[..line.len().min(STAMP_REACH)];
    let mut at = 0;
    let (mut is_indented, mut is_opened, mut has_level) = (false, false, false);
    loop {
        let rest = &line[at..];
        at += match *rest.first()? {
            0x1b => escape_len(rest)?,
            b' ' | b'\t' => {
                is_indented |= !is_opened && !has_level;
                1
            }
            b'<' | b'[' | b'(' | b'{' | b'"' => {
                is_opened = true;
                priority_len(rest).unwrap_or(1)
            }
            b']' | b')' | b'>' | b',' | b'|' | b'-' if has_level => 1,
            // `Error: 2020-01-01 ...` is a message, and `[error] 2020-01-01 ...` is not.
            first
                if !has_level
                    && (is_opened || rest.get(1).is_some_and(|it| !it.is_ascii_lowercase()))
                    && first.is_ascii_alphabetic() =>
            {
                let Some(len) = level_len(rest) else { break };
                has_level = true;
                len
            }
            _ => break,
        };
    }
    (!is_indented || has_level).then_some(at)
}

/// Whether a line is indented as the rest of an entry is. A padded level or number does not count.
pub fn is_indented(line: &[u8]) -> bool {
    let text = line.trim_ascii_start();
    let is_padded = || text.first().is_some_and(u8::is_ascii_digit) || level_len(text).is_some();
    text.len() < line.len() && (line[0] == b'\t' || !is_padded())
}

/// The place of a stamp that does not open its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrefixShape {
    /// The punctuation just before the stamp, or a space if a word is there.
    pub mark: u8,
    /// How many words come first or, if `mark` separates columns, how many columns.
    pub count: usize,
    pub is_indented: bool,
}

impl PrefixShape {
    pub fn of(prefix: &[u8]) -> Self {
        let mut text = prefix;
        // Colours around the stamp and quotes around a column say nothing of its place.
        loop {
            let escape = memchr::memrchr(0x1b, text)
                .filter(|&at| escape_len(&text[at..]) == Some(text.len() - at));
            text = match (text, escape) {
                (_, Some(at)) => &text[..at],
                ([before @ .., b' ' | b'"'], _) => before,
                _ => break,
            };
        }
        let mark = text.last().copied().filter(|&byte| !is_in_word(byte)).unwrap_or(b' ');
        let count = match mark {
            b',' | b';' | b'\t' => {
                let unquoted = text.split(|&byte| byte == b'"').step_by(2);
                unquoted.flatten().filter(|&&byte| byte == mark).count()
            }
            _ => text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count(),
        };
        // Brackets and bars set a stamp off however many words a user's or a thread's name has.
        let count = if b"[]|".contains(&mark) { 0 } else { count };
        Self { mark, count, is_indented: is_indented(prefix) }
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"._-/+".contains(&byte)
}

/// The positions in `line` where a stamp may start: those that are not inside a word or an address.
pub fn word_starts(line: &[u8]) -> impl Iterator<Item = usize> {
    let mut escape_end = 0;
    (0..line.len().min(STAMP_REACH)).filter(move |&at| {
        if let Some(len) = escape_len(&line[at..]) {
            escape_end = at + len;
        }
        let is_start = match line[..at] {
            _ if at <= escape_end => at == escape_end,
            // Chrome's `[12:34:0314/150405` and grep's `name:2026-03-14` are not addresses.
            [.., before, b':'] if before.is_ascii_hexdigit() || before == b':' => {
                line.get(at + 2).is_some_and(|&third| third != b':') && line[at + 1] != b':'
            }
            [.., before] => !is_in_word(before),
            [] => true,
        };
        is_start && !line[at].is_ascii_whitespace()
    })
}

/// Where the stamp of an access log starts: in brackets, after a client and two more fields.
pub fn in_access_log(line: &[u8]) -> Option<usize> {
    let at = memchr::memchr(b'[', &line[..line.len().min(STAMP_REACH)])?;
    let mut fields = line[..at].strip_suffix(b" ")?.rsplit(|&byte| byte == b' ');
    let has_fields = fields.nth(1)? == b"-" && (1..=2).contains(&fields.clone().count());
    (has_fields && fields.all(|it| !it.is_empty() && !it.ends_with(b":"))).then_some(at + 1)
}

/// Where the stamp of Linux's audit log starts.
pub fn in_audit_log(line: &[u8]) -> Option<usize> {
    const OPENING: &[u8] = b" msg=audit(";
    if !line.starts_with(b"type=") && !line.starts_with(b"node=") {
        return None;
    }
    memchr::memmem::find(&line[..line.len().min(STAMP_REACH)], OPENING).map(|at| at + OPENING.len())
}
