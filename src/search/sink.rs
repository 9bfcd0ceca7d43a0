//! Where selected lines go. Selection knows nothing of how they are printed.

use std::ops::Range;

use crate::frame::{Chunk, Site};
use crate::output::{Line, Out, Printer, Replaced, Template};

pub trait Sink {
    /// Takes a selected line or one of its context, and as many of its `matches` as it needs.
    fn line(&mut self, line: &Line, matches: impl Iterator<Item = Range<usize>>);

    /// What to put in place of each match, if lines are to go to `replaced_line`.
    fn template(&self) -> Option<&Template>;

    fn replaced_line(&mut self, line: &Line, replaced: &Replaced);

    /// Takes selected lines that have no matches, all at once. Returns false if it needs them one
    /// by one.
    fn lines(&mut self, text: &[u8]) -> bool;

    /// Whether lines or matches may go to `rows`, which is quicker than `line`.
    fn takes_rows(&self) -> bool;

    /// Takes selected lines, or under `-o` their matches, each with its line's number.
    fn rows(&mut self, chunk: &Chunk, rows: impl Iterator<Item = (u64, Range<usize>)>);

    /// Takes a match in a sequence, in place of its entry.
    fn site(&mut self, site: &Site);

    /// The next line does not follow the last one.
    fn start_group(&mut self);

    /// A line was selected, but is binary.
    fn hidden_line(&mut self);

    /// The rest of the input is left out, because it is binary.
    fn cut_short(&mut self);

    /// Whether the search should stop, because nothing more can be delivered.
    fn is_closed(&self) -> bool;
}

pub struct PrinterSink<'a, 'p> {
    pub printer: &'a mut Printer<'p>,
    pub out: Out<'a>,
}

impl Sink for PrinterSink<'_, '_> {
    #[inline]
    fn line(&mut self, line: &Line, matches: impl Iterator<Item = Range<usize>>) {
        self.printer.line(&mut self.out, line, matches);
    }

    fn template(&self) -> Option<&Template> {
        self.printer.format().replacement.as_ref()
    }

    fn replaced_line(&mut self, line: &Line, replaced: &Replaced) {
        self.printer.replaced_line(&mut self.out, line, replaced);
    }

    #[inline]
    fn lines(&mut self, text: &[u8]) -> bool {
        if self.printer.prints_verbatim() {
            self.out.bytes(text);
            self.out.may_pause();
        }
        self.printer.prints_verbatim()
    }

    fn takes_rows(&self) -> bool {
        self.printer.prints_plain_rows()
    }

    #[inline]
    fn rows(&mut self, chunk: &Chunk, rows: impl Iterator<Item = (u64, Range<usize>)>) {
        self.printer.plain_rows(&mut self.out, chunk, rows);
    }

    fn site(&mut self, site: &Site) {
        self.printer.site(&mut self.out, site);
    }

    fn start_group(&mut self) {
        self.printer.start_group(&mut self.out);
    }

    fn hidden_line(&mut self) {
        self.printer.hidden_group(&mut self.out);
    }

    fn cut_short(&mut self) {
        self.printer.is_cut_short = true;
    }

    #[inline]
    fn is_closed(&self) -> bool {
        self.out.is_closed()
    }
}
