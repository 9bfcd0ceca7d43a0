//! The values in ripgrep's JSON Lines format. Text is streamed, not built as a value, because one
//! line may be larger than memory.

use std::io::Write;
use std::time::Duration;

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;

use super::figures::Figures;
use super::style::Style;
use crate::field::row;
use crate::locale::Locale;
use crate::sink::Out;

// Writing to `Out` cannot fail, so the results of the writers here are dropped.

/// The last message, with the figures of all inputs.
pub fn summary(out: &mut Out, figures: &Figures, elapsed: Duration) {
    let _ = write!(out, r#"{{"type":"summary","data":{{"elapsed_total":{}"#, duration(elapsed));
    stats_field(out, figures);
    close(out);
}

pub fn close(out: &mut Out) {
    out.bytes(b"}}\n");
    out.may_pause();
}

/// `{"text":...}` for UTF-8, and `{"bytes":...}` in base64 for anything else.
pub fn data(out: &mut Out, style: &Style, bytes: &[u8]) {
    if str::from_utf8(bytes).is_err() {
        out.bytes(br#"{"bytes":""#);
        let _ = EncoderWriter::new(&mut *out, &BASE64_STANDARD).write_all(bytes);
        return out.bytes(br#""}"#);
    }
    out.bytes(br#"{"text":"#);
    string(out, style, bytes);
    out.byte(b'}');
}

/// `bytes` are UTF-8.
fn string(out: &mut Out, style: &Style, bytes: &[u8]) {
    out.byte(b'"');
    let mut rest = bytes;
    // JSON may hold DEL and the C1 controls raw, and a terminal may obey those.
    let may_need_escape =
        |&byte: &u8| matches!(byte, ..b' ' | b'"' | b'\\') || style.is_terminal && byte >= 0x7F;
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
    out.byte(b'"');
}

/// A member `fields` with the `values` of one row, under their `names`.
pub fn fields(out: &mut Out, style: &Style, names: &[Vec<u8>], values: &[u8]) {
    out.bytes(br#","fields":{"#);
    for (nth, (name, value)) in names.iter().zip(row::values(values)).enumerate() {
        out.bytes(if nth == 0 { b"" } else { b"," });
        string(out, style, String::from_utf8_lossy(name).as_bytes());
        out.byte(b':');
        match value {
            Some(value) => data(out, style, &value),
            None => out.bytes(b"null"),
        }
    }
    out.byte(b'}');
}

pub fn number_or_null(out: &mut Out, number: Option<u64>) {
    match number {
        Some(number) => out.number(number, 0),
        None => out.bytes(b"null"),
    }
}

pub fn stats_field(out: &mut Out, figures: &Figures) {
    let _ = write!(out, r#","stats":{{"elapsed":{}"#, duration(figures.stats.elapsed));
    for (name, value) in [
        ("searches", figures.inputs),
        ("searches_with_match", figures.inputs_with_match),
        ("bytes_searched", figures.stats.bytes_searched),
        ("bytes_printed", figures.bytes_printed),
        ("matched_lines", figures.stats.units),
        ("matches", figures.stats.matches),
    ] {
        let _ = write!(out, r#","{name}":{value}"#);
    }
    out.byte(b'}');
}

fn duration(time: Duration) -> String {
    let (secs, nanos, seconds) = (time.as_secs(), time.subsec_nanos(), time.as_secs_f64());
    format!(r#"{{"secs":{secs},"nanos":{nanos},"human":"{seconds:.6}s"}}"#)
}
