//! `--json`: ripgrep's JSON Lines format. Lines are streamed, not built as values, because one
//! may be larger than memory.

use std::io::Write;
use std::ops::Range;
use std::time::Duration;

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;

use super::buffer::Out;
use super::template::Replaced;
use super::{Format, Line, Stats};
use crate::locale::Locale;

// Writing to `Out` cannot fail, so the results of the writers here are dropped.

pub(super) fn begin(out: &mut Out, format: &Format, path: &[u8]) {
    open(out, format, "begin", path);
    close(out);
}

pub(super) fn line(
    out: &mut Out,
    format: &Format,
    path: &[u8],
    line: &Line,
    matches: impl Iterator<Item = Range<usize>>,
    replaced: Option<&Replaced>,
) {
    let (bytes, Range { start, end }) = (line.chunk.bytes, line.range.clone());
    open(out, format, if line.selected { "match" } else { "context" }, path);
    out.bytes(br#","lines":"#);
    data(out, format, &bytes[start..bytes.len().min(end + 1)]);
    out.bytes(br#","line_number":"#);
    number_or_null(out, Some(line.number).filter(|_| format.line_number));
    let _ = write!(out, r#","absolute_offset":{},"submatches":["#, line.offset);
    for (nth, span) in matches.enumerate() {
        out.bytes(if nth == 0 { br#"{"match":"# } else { br#",{"match":"# });
        let span = span.start.max(start)..span.end.max(start);
        data(out, format, &bytes[span.clone()]);
        if let Some(Replaced { text, matches, .. }) = replaced {
            out.bytes(br#","replacement":"#);
            data(out, format, &text[matches[nth].1.clone()]);
        }
        let _ = write!(out, r#","start":{},"end":{}}}"#, span.start - start, span.end - start);
    }
    out.byte(b']');
    close(out);
}

pub(super) fn end(out: &mut Out, format: &Format, path: &[u8], stats: &Stats, nul: Option<u64>) {
    open(out, format, "end", path);
    out.bytes(br#","binary_offset":"#);
    number_or_null(out, nul);
    stats_field(out, stats);
    close(out);
}

/// The last message, with the figures of all inputs.
pub fn summary(out: &mut Out, stats: &Stats, elapsed: Duration) {
    let _ = write!(out, r#"{{"type":"summary","data":{{"elapsed_total":{}"#, duration(elapsed));
    stats_field(out, stats);
    close(out);
}

fn open(out: &mut Out, format: &Format, kind: &str, path: &[u8]) {
    let _ = write!(out, r#"{{"type":"{kind}","data":{{"path":"#);
    data(out, format, path);
}

fn close(out: &mut Out) {
    out.bytes(b"}}\n");
    out.may_pause();
}

/// `{"text":...}` for UTF-8, and `{"bytes":...}` in base64 for anything else.
fn data(out: &mut Out, format: &Format, bytes: &[u8]) {
    if str::from_utf8(bytes).is_err() {
        out.bytes(br#"{"bytes":""#);
        let _ = EncoderWriter::new(&mut *out, &BASE64_STANDARD).write_all(bytes);
        return out.bytes(br#""}"#);
    }
    out.bytes(br#"{"text":""#);
    let mut rest = bytes;
    // JSON may hold DEL and the C1 controls raw, and a terminal may obey those.
    let may_need_escape =
        |&byte: &u8| matches!(byte, ..b' ' | b'"' | b'\\') || format.terminal && byte >= 0x7F;
    while let Some(at) = rest.iter().position(may_need_escape) {
        let (code, len) = Locale::Utf8.first_symbol(&rest[at..]);
        out.bytes(&rest[..at]);
        match b"\"\\\x08\x0c\n\r\t".iter().position(|&byte| u32::from(byte) == code) {
            Some(index) => out.bytes(&[b'\\', br#""\bfnrt"#[index]]),
            None if code < 0xA0 => _ = write!(out, "\\u{code:04x}"),
            None => out.bytes(&rest[at..at + len]),
        }
        out.may_pause();
        rest = &rest[at + len..];
    }
    out.bytes(rest);
    out.bytes(br#""}"#);
}

fn number_or_null(out: &mut Out, number: Option<u64>) {
    match number {
        Some(number) => out.number(number, 0),
        None => out.bytes(b"null"),
    }
}

fn stats_field(out: &mut Out, stats: &Stats) {
    let _ = write!(out, r#","stats":{{"elapsed":{}"#, duration(stats.elapsed));
    for (name, value) in [
        ("searches", stats.inputs),
        ("searches_with_match", stats.inputs_with_match),
        ("bytes_searched", stats.bytes_searched),
        ("bytes_printed", stats.bytes_printed),
        ("matched_lines", stats.lines),
        ("matches", stats.matches),
    ] {
        let _ = write!(out, r#","{name}":{value}"#);
    }
    out.byte(b'}');
}

fn duration(time: Duration) -> String {
    let (secs, nanos, seconds) = (time.as_secs(), time.subsec_nanos(), time.as_secs_f64());
    format!(r#"{{"secs":{secs},"nanos":{nanos},"human":"{seconds:.6}s"}}"#)
}
