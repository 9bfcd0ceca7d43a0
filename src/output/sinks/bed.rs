//! `--sequences -o`: each match as a row of BED6.

use crate::frame::Site;
use crate::output::row::RowWriter;
use crate::output::style::Style;
use crate::sink::{Detail, Input, Needs, Out, Sink, SinkFactory};

pub struct Bed<'a> {
    pub style: &'a Style,
    /// What to call each pattern.
    pub labels: Vec<Vec<u8>>,
}

struct BedSink<'a> {
    writer: RowWriter<'a>,
    labels: &'a [Vec<u8>],
}

impl SinkFactory for Bed<'_> {
    fn needs(&self) -> Needs {
        Needs { detail: Detail::Sites, ..Needs::default() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(BedSink { writer: RowWriter::new(self.style, &input), labels: &self.labels })
    }
}

impl Sink for BedSink<'_> {
    /// The sequence's name, the start from 0, the end, the pattern, a score of 0, and the strand.
    fn site(&mut self, out: &mut Out, site: &Site) {
        let style = self.writer.style;
        self.writer.name_field(out);
        style.write_text(out, &site.name);
        for number in [site.bases.start, site.bases.end] {
            out.byte(b'\t');
            out.number(number, 0);
        }
        out.byte(b'\t');
        let label = &self.labels[site.pattern];
        style.palette.selected_match.paint(out, |out| style.write_text(out, label));
        out.bytes(if site.is_reverse { b"\t0\t-\n" } else { b"\t0\t+\n" });
        out.may_pause();
    }
}
