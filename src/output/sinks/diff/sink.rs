//! Takes units that an outer sink has replaced, and prints the patch for their file.

use std::collections::TryReserveError;
use std::io;

use super::header::patch_name;
use super::hunks::{Hunk, Hunks};
use crate::output::style::Style;
use crate::sink::{Decoding, Detail, Input, Matches, Needs, Out, Outcome, Sink, SinkFactory, Unit};
use crate::sys::TryGrow;

pub struct Diff<'a> {
    pub style: &'a Style,
    /// The lines of context on each side of a change. The search must give one more after it, since
    /// a replacement that takes a newline away changes the next line too.
    pub context: usize,
}

impl SinkFactory for Diff<'_> {
    fn needs(&self) -> Needs {
        Needs {
            detail: Detail::Units,
            line_numbers: true,
            whole_matches: true,
            binary_text: true,
            whole_inputs: true,
            ..Needs::default()
        }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(DiffSink { style: self.style, input, hunks: Hunks::new(self.context), open: None })
    }
}

struct DiffSink<'a> {
    style: &'a Style,
    input: Input<'a>,
    hunks: Hunks,
    /// A change whose new text ends in mid-line, so that the next line becomes part of it.
    open: Option<Change>,
}

struct Change {
    line_number: u64,
    old: Vec<u8>,
    new: Vec<u8>,
}

impl DiffSink<'_> {
    fn take(&mut self, unit: &Unit) -> Result<(), TryReserveError> {
        let (old, line_number) = (unit.terminated_text(), unit.line_number);
        let new = match unit.replaced {
            Some(it) => [&it.text[..], it.terminator(unit)],
            None => [old, &[]],
        };
        let started = || Change { line_number, old: Vec::new(), new: Vec::new() };
        let change = self.open.get_or_insert_with(started);
        change.old.try_grow(old.len()).and(change.new.try_grow(new[0].len() + 1))?;
        change.old.extend_from_slice(old);
        new.iter().for_each(|text| change.new.extend_from_slice(text));
        if change.new.last().is_none_or(|&last| last == b'\n') {
            self.close_change()
        } else {
            Ok(())
        }
    }

    fn close_change(&mut self) -> Result<(), TryReserveError> {
        self.open.take().map_or(Ok(()), |it| self.hunks.add(it.line_number, &it.old, &it.new))
    }

    /// Why no patch could be applied to the input.
    fn obstacle(&self, is_binary: bool) -> Option<&'static str> {
        Some(match self.input.decoding {
            Some(Decoding::Decompressed) => "it is compressed",
            Some(Decoding::Unarchived) => "it is in an archive",
            Some(Decoding::Transcoded) => "it is read in another encoding",
            Some(Decoding::Preprocessed) => "it is read through --pre",
            Some(Decoding::Streamed) => "it is not a file",
            None => is_binary.then_some("it is binary")?,
        })
    }

    /// Writes a line of the patch, which is `text` with any newline, in this SGR colour.
    fn line(&self, out: &mut Out, colour: &str, sign: &[u8], text: &[u8]) {
        let content = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
        let has_colour = self.style.palette.marks_matches() && !colour.is_empty();
        if has_colour {
            [b"\x1b[", colour.as_bytes(), b"m"].iter().for_each(|part| out.bytes(part));
        }
        out.bytes(sign);
        self.style.write_text(out, content);
        out.bytes(if has_colour { b"\x1b[0m" } else { b"" });
        out.bytes(if text.ends_with(b"\r\n") { b"\r\n" } else { b"\n" });
        out.may_pause();
    }

    fn print(&self, out: &mut Out, hunks: &[Hunk]) {
        self.line(out, "1", b"--- ", &patch_name("a", self.input.name));
        self.line(out, "1", b"+++ ", &patch_name("b", self.input.name));
        for hunk in hunks {
            self.line(out, "36", b"", hunk.header().as_bytes());
            for (sign, text) in &hunk.lines {
                let colour = match sign {
                    b'-' => "31",
                    b'+' => "32",
                    _ => "",
                };
                self.line(out, colour, &[*sign], text);
                if !text.ends_with(b"\n") {
                    out.bytes(b"\\ No newline at end of file\n");
                }
            }
        }
    }
}

impl Sink for DiffSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, _: &mut Matches) {
        if self.obstacle(false).is_none() {
            self.take(unit).unwrap_or_else(|error| out.fail_input(error.into()));
        }
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.matched(out, &Unit { replaced: None, ..unit.clone() }, matches);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        if outcome.stats.units == 0 {
            return;
        } else if let Some(obstacle) = self.obstacle(outcome.first_nul.is_some()) {
            return out.fail_input(io::Error::other(format!(
                "it matches, but gets no patch: {obstacle}"
            )));
        }
        match self.close_change().map(|()| self.hunks.finish()) {
            Ok(hunks) if hunks.is_empty() => {}
            Ok(hunks) => self.print(out, &hunks),
            Err(error) => out.fail_input(error.into()),
        }
    }
}
