//! The common and combined logs of Apache and nginx, read in linear time:
//!
//! `CLIENT - USER [TIME] "METHOD PATH PROTOCOL" STATUS BYTES "REFERER" "AGENT"`

use crate::field::line::{Line, Text};

pub const NAMES: [&str; 9] =
    ["client", "user", "method", "path", "protocol", "status", "bytes", "referer", "agent"];

/// A line that is known to be of an access log.
pub struct Request<'a> {
    line: &'a Line<'a>,
    /// The position of the bracket before the time.
    time: usize,
    request: Text,
    status: usize,
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub fn parse(line: &'a Line) -> Option<Self> {
        let (mut time, mut close) = (line.start, line.start);
        // A prefix, such as syslog's, may have brackets of its own.
        while !line.from(close).starts_with(b"] \"") {
            time = line.find(close, [b'[']);
            close = line.find(time, [b']']);
            line.get(close)?;
        }
        if time < line.start + "a b ".len() || !line.get(time + 1)?.is_ascii_digit() {
            return None;
        }
        let mut request = line.quoted(close + 2)?;
        // Some servers do not escape the quotes in a request.
        while !starts_with_status(line.from(request.span.end + 1)) {
            let more = line.quoted(request.span.end)?;
            request.span.end = more.span.end;
        }
        Some(Self { line, time, status: request.span.end + 2, request })
    }

    /// The value of `NAMES[name]`.
    #[inline(always)]
    pub fn get(&self, name: usize) -> Option<Text> {
        match name {
            0 | 1 => self.client_and_user().map(|both| both[name].clone()),
            2..=4 => self.request_part(name - 2),
            5 => Some(Text::plain(self.status..self.status + 3)),
            6 => self.bytes(),
            7 => self.header_after(self.bytes()?.span.end),
            _ => {
                let referer = self.header_after(self.bytes()?.span.end)?;
                self.header_after(referer.span.end + 1)
            }
        }
    }

    /// The client is the word before the first lone dash, which leaves room for a virtual host or a
    /// prefix. Without such a dash, it is the first word.
    #[inline(always)]
    fn client_and_user(&self) -> Option<[Text; 2]> {
        let head = Line { end: self.time - 1, ..*self.line };
        let (mut start, mut end) = (head.start, head.find(head.start, [b' ']));
        let first = start..end;
        while end < head.end && !head.from(end).starts_with(b" - ") {
            (start, end) = (end + 1, head.find(end + 1, [b' ']));
        }
        let (client, user) = match end < head.end {
            true => (start..end, end + 3),
            false => (first.clone(), head.find(first.end + 1, [b' ']) + 1),
        };
        (user <= head.end).then(|| [Text::plain(client), Text::plain(user..head.end)])
    }

    /// The method, the path or the protocol. A request that is not of that form has none of them.
    #[inline(always)]
    fn request_part(&self, part: usize) -> Option<Text> {
        let Text { span, spelling } = self.request.clone();
        let text = &self.line.bytes[span.clone()];
        let method_len = text.iter().position(|&it| !it.is_ascii_alphabetic() && it != b'-')?;
        if method_len == 0 || text[method_len] != b' ' {
            return None;
        }
        let last_word = text.iter().rposition(|&byte| byte == b' ')? + 1;
        let has_protocol = last_word > method_len + 1
            && matches!(
                text[last_word..],
                [b'A'..=b'Z', _, _, _, b'/', ..] | [b'S', b'I', b'P', ..]
            );
        let within = match part {
            0 => 0..method_len,
            1 => method_len + 1..if has_protocol { last_word - 1 } else { text.len() },
            _ => has_protocol.then_some(last_word..text.len())?,
        };
        Some(Text { span: span.start + within.start..span.start + within.end, spelling })
    }

    fn bytes(&self) -> Option<Text> {
        let start = self.status + 4;
        (start < self.line.end).then(|| Text::plain(start..self.line.find(start, [b' '])))
    }

    fn header_after(&self, end: usize) -> Option<Text> {
        self.line.from(end).starts_with(b" \"").then(|| self.line.quoted(end + 1))?
    }
}

#[inline(always)]
fn starts_with_status(text: &[u8]) -> bool {
    matches!(text, [b' ', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', rest @ ..]
        if rest.first().is_none_or(|&byte| byte == b' '))
}
