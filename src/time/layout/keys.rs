//! The names that a time goes by, and the `key=value` pairs of a line.

/// How sure it is that a key or a column of this name holds the time of its line. Lower is surer.
pub fn rank_of_name(name: &[u8]) -> Option<usize> {
    #[rustfmt::skip]
    const USUAL: [&str; 26] = [
        "timestamp", "time", "ts", "t", "datetime", "eventtime", "logtime", "asctime",
        "realtimetimestamp", "timeiso8601", "timelocal", "timemillis", "timeunixnano", "instant",
        "timegenerated", "timecreated", "eventtimestamp", "timestampms", "utctime", "timeutc",
        "startutc", "unixtime", "epoch", "dt", "when", "date",
    ];
    let (mut letters, mut len) = ([0; 20], 0);
    for byte in name.iter().filter(|byte| !b"@_-$/ ".contains(byte)) {
        *letters.get_mut(len)? = byte.to_ascii_lowercase();
        len += 1;
    }
    USUAL.iter().position(|usual| usual.as_bytes() == &letters[..len])
}

/// Whether a name that is not a usual one may stand in where there is none, as `created_at` may.
pub fn suggests_time(name: &[u8]) -> bool {
    let name = name.to_ascii_lowercase();
    let name = String::from_utf8_lossy(&name);
    let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
    has_any(&["time", "date", "created", "logged", "occurred", "received", "start", "_ts"])
        && !has_any(&["expir", "birth", "due", "until", "valid", "next", "last", "update"])
}

/// The key of each pair outside quotes, and where its value starts. Takes linear time.
pub fn pairs(line: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let mark = at + memchr::memchr2(b'=', b'"', line.get(at..)?)?;
            if line[mark] == b'"' {
                at = string_end(line, mark + 1)? + 1;
                continue;
            }
            let len = line[at..mark].iter().rev().take_while(|&&byte| is_in_key(byte)).count();
            // The parameters of a URL are not the line's own.
            let is_in_url = matches!(line[..mark - len].last(), Some(b'?' | b'&'));
            at = mark + 1;
            if len > 0 && !is_in_url {
                return Some((&line[mark - len..mark], at));
            }
        }
    })
}

fn is_in_key(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-.@".contains(&byte)
}

pub fn starts_with_pair(line: &[u8]) -> bool {
    let len = line.iter().take(64).take_while(|&&byte| is_in_key(byte)).count();
    len > 0 && line.get(len) == Some(&b'=')
}

/// The position of the quote that ends the string whose text starts at `at`.
#[inline]
pub fn string_end(line: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr2(b'"', b'\\', line.get(at..)?)?;
        if line[at] == b'"' {
            return Some(at);
        }
        at += 2;
    }
}
