//! Writes ranked counts: with tabs, as JSON, or with shares and bars for a terminal.

use std::io::Write;

use super::ranking::Ranked;
use crate::locale::Locale;
use crate::output::json;
use crate::output::safe::{self, Keep};
use crate::output::sinks::histogram::bar;
use crate::output::style::Style;
use crate::sink::Out;
use crate::time::format_time;

const BAR_WIDTH: usize = 20;
/// A longer value pushes the next one aside in its own row only.
const MAX_COLUMN_WIDTH: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CountForm {
    Tabs,
    Json,
    Bars(Locale),
}

pub struct CountPrinter<'a> {
    pub style: &'a Style,
    pub form: CountForm,
    /// The names of the fields.
    pub names: Vec<Vec<u8>>,
}

// Writing to `Out` cannot fail, so the results of the writers here are dropped.
impl CountPrinter<'_> {
    pub(super) fn print(&self, out: &mut Out, rows: &[Ranked]) {
        match self.form {
            CountForm::Tabs => rows.iter().for_each(|row| self.with_tabs(out, row)),
            CountForm::Json => rows.iter().for_each(|row| self.as_json(out, row)),
            CountForm::Bars(locale) => self.with_bars(out, rows, locale),
        }
    }

    fn with_tabs(&self, out: &mut Out, row: &Ranked) {
        out.number(row.count, 0);
        out.byte(b'\t');
        if let Some(step) = row.step {
            let _ = write!(out, "{}\t", format_time(step.start, step.zone));
        }
        match self.style.is_terminal {
            true => out.bytes(&visible(row.values)),
            false => out.bytes(row.values),
        }
        out.bytes(self.style.terminators.summaries);
        out.may_pause();
    }

    fn as_json(&self, out: &mut Out, row: &Ranked) {
        let _ = write!(out, r#"{{"type":"count","data":{{"count":{}"#, row.count);
        if let Some(step) = row.step {
            let _ = write!(out, r#","start":"{}""#, format_time(step.start, step.zone));
        }
        json::fields(out, self.style, &self.names, row.values);
        json::close(out);
    }

    fn with_bars(&self, out: &mut Out, rows: &[Ranked], locale: Locale) {
        let values =
            |row: &Ranked| Vec::from_iter(row.values.split(|&it| it == b'\t').map(visible));
        let mut widths = vec![0; self.names.len()];
        for row in rows {
            for (width, value) in widths.iter_mut().zip(values(row)) {
                *width = letters_in(&value).clamp(*width, MAX_COLUMN_WIDTH);
            }
        }
        let largest = rows.iter().map(|row| row.count).max().unwrap_or(1);
        let (mut last_start, palette) = (None, &self.style.palette);
        for row in rows {
            if let Some(step) = row.step {
                let label = step.length.label(step.start, step.zone);
                let is_new = last_start.replace(step.start) != Some(step.start);
                let _ = write!(out, "{:1$}  ", if is_new { &label } else { "" }, label.len());
            }
            out.number(row.count, largest.ilog10() as usize + 1);
            let _ = write!(out, " {:5.1}% ", 100.0 * row.count as f64 / row.total as f64);
            let bar = bar(row.count, largest, BAR_WIDTH, locale);
            palette.line_number.paint(out, |out| _ = write!(out, "{bar:BAR_WIDTH$}"));
            let mut padding = 1;
            for (width, value) in widths.iter().zip(values(row)) {
                let _ = write!(out, "{:padding$}", "");
                out.bytes(&value);
                padding = 2 + width.saturating_sub(letters_in(&value));
            }
            out.byte(b'\n');
            out.may_pause();
        }
    }
}

fn visible(text: &[u8]) -> Vec<u8> {
    let mut shown = Vec::new();
    safe::show(text, Keep::Nothing, |bytes| shown.extend_from_slice(bytes));
    shown
}

fn letters_in(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
