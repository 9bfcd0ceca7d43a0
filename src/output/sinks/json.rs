//! `--json`: ripgrep's messages, one for each unit, and one each at an input's start and end.

use std::io::Write;
use std::time::Instant;

use crate::field::row;
use crate::output::figures::{Meter, Tally};
use crate::output::json;
use crate::output::style::Style;
use crate::sink::{
    Counting, Detail, Input, Inputs, Matches, Needs, Out, Outcome, Sink, SinkFactory, Spans, Unit,
};

pub struct Json<'a> {
    style: &'a Style,
    /// The names after `--fields`.
    field_names: Vec<Vec<u8>>,
    tally: Tally,
    started: Instant,
}

impl<'a> Json<'a> {
    pub fn new(style: &'a Style, field_names: Vec<Vec<u8>>) -> Self {
        Self { style, field_names, tally: Tally::default(), started: Instant::now() }
    }
}

impl SinkFactory for Json<'_> {
    fn needs(&self) -> Needs {
        Needs {
            detail: Detail::Units,
            spans: Spans::All,
            counting: Counting::Matches,
            inputs: Inputs::Measured,
            line_numbers: self.style.prefix.line_number,
            offsets: true,
            whole_matches: true,
            binary_text: true,
            whole_inputs: true,
            ..Needs::default()
        }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(JsonSink { json: self, name: input.name, meter: Meter::new(&input) })
    }

    fn conclude(&self, out: &mut Out) {
        json::summary(out, &self.tally.get(), self.started.elapsed());
    }
}

struct JsonSink<'a> {
    json: &'a Json<'a>,
    name: &'a [u8],
    meter: Meter,
}

// Writing to `Out` cannot fail, so the results of the writers here are dropped.
impl JsonSink<'_> {
    fn open(&self, out: &mut Out, kind: &str) {
        let _ = write!(out, r#"{{"type":"{kind}","data":{{"path":"#);
        json::data(out, self.json.style, self.name);
    }

    fn unit(
        &mut self,
        out: &mut Out,
        kind: &str,
        unit: &Unit,
        matches: &mut Matches,
        values: Option<&[u8]>,
    ) {
        self.begin(out);
        let style = self.json.style;
        let text = unit.terminated_text();
        self.open(out, kind);
        out.bytes(br#","lines":"#);
        json::data(out, style, text);
        out.bytes(br#","line_number":"#);
        json::number_or_null(out, Some(unit.line_number).filter(|_| style.prefix.line_number));
        let _ = write!(out, r#","absolute_offset":{},"submatches":["#, unit.offset);
        for (nth, span) in matches.map(|span| unit.within(span)).enumerate() {
            out.bytes(if nth == 0 { br#"{"match":"# } else { br#",{"match":"# });
            json::data(out, style, &text[span.start.min(text.len())..span.end.min(text.len())]);
            if let Some(replaced) = unit.replaced {
                out.bytes(br#","replacement":"#);
                json::data(out, style, &replaced.text[replaced.spans[nth].clone()]);
            }
            let _ = write!(out, r#","start":{},"end":{}}}"#, span.start, span.end);
        }
        out.byte(b']');
        if let Some(values) = values {
            json::fields(out, style, &self.json.field_names, values);
        }
        json::close(out);
    }
}

impl Sink for JsonSink<'_> {
    fn begin(&mut self, out: &mut Out) {
        if !self.meter.has_started() {
            self.meter.start(out);
            self.open(out, "begin");
            json::close(out);
        }
    }

    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        let mut rows = row::each(unit.values());
        self.unit(out, "match", unit, matches, rows.next());
        // The first message has taken the matches, so each is still listed once.
        rows.for_each(|values| self.unit(out, "match", unit, matches, Some(values)));
        self.meter.note(out, unit);
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.unit(out, "context", unit, matches, None);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        let figures = self.meter.figures(out, outcome);
        self.json.tally.add(figures);
        if self.meter.has_started() {
            self.open(out, "end");
            out.bytes(br#","binary_offset":"#);
            json::number_or_null(out, outcome.first_nul);
            json::stats_field(out, &figures);
            json::close(out);
        }
    }
}
