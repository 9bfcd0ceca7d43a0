//! Answers a question for the units of one input.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use super::line::{Line, Role, Value};
use super::name::Origin;
use super::number::DecimalMark;
use super::prefilter::{Prefilter, is_met};
use super::question::{Finder, Question};
use super::sightings::Sightings;
use super::{address, row, shape};
use crate::frame::{Chunk, Head};
use crate::matcher::{Groups, Requirement};

/// What is known of a unit besides its text. Each method is called only if a field needs it.
pub trait Surroundings {
    fn file_name(&self) -> &[u8];

    /// Appends the unit's time, and returns whether it has one.
    fn append_time(&mut self, text: &mut Vec<u8>) -> bool;

    /// Where the timestamp is in the unit's first line.
    fn stamp(&mut self, line: &[u8]) -> Option<Range<usize>>;

    /// The groups of each match in the unit, as positions in its chunk.
    fn matches(&mut self) -> Result<&[Groups]>;
}

/// Each thread has its own clone.
#[derive(Clone)]
pub struct Reader {
    question: Question,
    sightings: Arc<Sightings>,
    /// Whether some key had not been seen when this last asked.
    is_watching: bool,
    finder: Finder,
    decimal_mark: DecimalMark,
    /// The values of the keys in the last unit that was read.
    values: Vec<Value>,
    buffer: Vec<u8>,
}

impl Reader {
    /// It fails for a table without a column that is asked for.
    pub fn open(question: &Question, head: &Head, sightings: Arc<Sightings>) -> Result<Self> {
        let finder = question.finder(head)?;
        let decimal_mark = match &finder {
            Finder::Lines(_) => DecimalMark::Point,
            Finder::Table(columns) => columns.header().decimal_mark,
        };
        let mut reader = Self {
            question: question.clone(),
            sightings,
            is_watching: true,
            finder,
            decimal_mark,
            values: Vec::new(),
            buffer: Vec::new(),
        };
        reader.note_first_lines(head);
        Ok(reader)
    }

    /// Shows `take` what each unit that passes contains. A requirement that asks for a field's name
    /// comes with that field.
    fn with_requirements<T>(
        &self,
        take: impl FnOnce(&mut dyn Iterator<Item = (&Requirement, Option<usize>)>) -> T,
    ) -> T {
        let Question { of_values, of_names, .. } = &self.question;
        let of_values = [(&**of_values, None)].into_iter();
        match &self.finder {
            Finder::Lines(_) => {
                take(&mut of_values.chain(of_names.iter().map(|it| (&it.0, Some(it.1)))))
            }
            Finder::Table(columns) if columns.may_change() => {
                take(&mut [(&self.question.requirement(), None)].into_iter())
            }
            Finder::Table(_) => take(&mut { of_values }),
        }
    }

    pub fn prefilter(&self) -> Prefilter {
        self.with_requirements(|all| Prefilter::new(self.question.width, all))
    }

    /// False if `unit` lacks something that each unit that passes contains.
    pub fn may_pass(&self, unit: &[u8]) -> bool {
        self.with_requirements(|mut all| {
            (&mut all).all(|(requirement, _)| is_met(requirement, unit))
        })
    }

    /// Where the header is, if the input is a table.
    pub fn header(&self) -> Option<Range<usize>> {
        let Finder::Table(columns) = &self.finder else { return None };
        Some(columns.header().span.clone()).filter(|span| !span.is_empty())
    }

    /// Notes the fields at the start of the input, which the search itself may skip.
    fn note_first_lines(&mut self, head: &Head) {
        const FIRST_LINES: usize = 50;
        let text = head.lines();
        for unit in text.lines_from(0).take(FIRST_LINES) {
            let line = self.line_of(&text, unit);
            // A fault is reported when the line is searched.
            _ = self.find(&text, &line);
            if !self.is_watching {
                break;
            }
            self.sightings.note_names(&line);
        }
        if matches!(self.finder, Finder::Table(_)) {
            (0..self.question.fields.len()).for_each(|field| self.sightings.note_value(field, b""));
        }
    }

    fn note_values(&mut self, line: &Line) {
        for Value { field, text, .. } in &self.values {
            self.sightings.note_value(*field, &line.bytes[text.span.clone()]);
        }
        self.is_watching = !self.sightings.are_complete();
    }

    /// Fills `values`, and returns whether `line` is a row.
    #[inline(always)]
    fn find(&mut self, chunk: &Chunk, line: &Line) -> Result<bool> {
        self.values.clear();
        let is_row = match &mut self.finder {
            Finder::Lines(formats) => formats.find(line, &mut self.values).map(|()| true),
            Finder::Table(columns) => {
                columns.find(line, chunk.offset(line.start), &mut self.values)
            }
        };
        if self.is_watching {
            self.note_values(line);
        }
        is_row
    }

    /// Whether `unit`, which is given without its terminator, is a row and passes all tests. If so,
    /// its values are appended to `rows`, each row with a newline. A field with several values, such
    /// as `@ip`, gives a row for each.
    #[inline]
    pub fn read(
        &mut self,
        chunk: &Chunk,
        unit: Range<usize>,
        surroundings: &mut dyn Surroundings,
        rows: &mut Vec<u8>,
    ) -> Result<bool> {
        let line = self.line_of(chunk, unit);
        if !self.find(chunk, &line)? {
            return Ok(false);
        }
        let Self { question, values, buffer, .. } = self;
        let mut unit = UnitValues { line, keys: values, surroundings, buffer };
        for condition in &mut question.conditions {
            let (check, mut verdict) = (&mut condition.check, Ok(false));
            let unused = if check.is_of_existence() { None } else { Some(Role::Printed) };
            let origin = &question.fields[condition.field].origin;
            unit.for_each(
                condition.field,
                origin,
                unused,
                #[inline(always)]
                |value| {
                    if let (Some(value), Ok(false)) = (value, &verdict) {
                        verdict = check.passes(value, self.decimal_mark).map(|passes| {
                            passes.unwrap_or_else(|| {
                                // A log may mix kinds of value under one key, but a column should not.
                                if matches!(self.finder, Finder::Table(_)) {
                                    self.sightings.note_no_number(condition.field, value);
                                }
                                false
                            })
                        });
                    }
                },
            )?;
            if !verdict? {
                return Ok(false);
            }
        }
        if let Finder::Table(columns) = &self.finder
            && let Some(label) = columns.label_of_totals(&line)
        {
            self.sightings.note_totals(label);
        }
        if !question.printed.is_empty() {
            unit.append_rows(question, rows)?;
        }
        Ok(true)
    }

    /// The part of `unit` that has its fields: a table's whole row, or else its first line.
    #[inline]
    fn line_of<'a>(&self, chunk: &Chunk<'a>, unit: Range<usize>) -> Line<'a> {
        let start = chunk.position(chunk.layout.mark_end).clamp(unit.start, unit.end);
        let mut line =
            Line { bytes: chunk.bytes, start, end: unit.end, width: self.question.width };
        if self.question.matches_span_lines
            || matches!(self.finder, Finder::Lines(_)) && chunk.has_multiline_units()
        {
            line.end = line.find(start, chunk.layout.ends.terminators());
        }
        while line.text().ends_with(b"\r") {
            line.end -= 1;
        }
        line
    }
}

/// The values of all fields in one unit.
struct UnitValues<'a> {
    line: Line<'a>,
    keys: &'a [Value],
    surroundings: &'a mut dyn Surroundings,
    buffer: &'a mut Vec<u8>,
}

impl UnitValues<'_> {
    /// Calls `visit` with each decoded value of `field` whose role is not `unused`, and with `None`
    /// for a match in which its group takes no part.
    #[inline(always)]
    fn for_each(
        &mut self,
        field: usize,
        origin: &Origin,
        unused: Option<Role>,
        mut visit: impl FnMut(Option<&[u8]>),
    ) -> Result<()> {
        if !matches!(origin, Origin::Key) {
            return self.for_each_derived(origin, &mut visit);
        }
        for Value { field: of, text, role } in self.keys {
            if *of == field && Some(*role) != unused {
                visit(Some(text.spelling.decode(&self.line.bytes[text.span.clone()], self.buffer)));
            }
        }
        Ok(())
    }

    fn for_each_derived(
        &mut self,
        origin: &Origin,
        visit: &mut dyn FnMut(Option<&[u8]>),
    ) -> Result<()> {
        let Self { line, surroundings, buffer, .. } = self;
        buffer.clear();
        match origin {
            Origin::Key => {}
            Origin::File => visit(Some(surroundings.file_name())),
            Origin::Time => visit(surroundings.append_time(buffer).then_some(buffer)),
            Origin::Addresses => address::for_each_in(line, |span| visit(Some(&line.bytes[span]))),
            Origin::Shape => {
                shape::append_shape(line.text(), surroundings.stamp(line.text()), buffer);
                visit(Some(buffer));
            }
            Origin::Groups(numbers) => {
                for groups in surroundings.matches()? {
                    let span = numbers.iter().find_map(|&number| groups.get(number)?.clone());
                    visit(span.and_then(|span| line.bytes.get(span)));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn append_rows(&mut self, question: &Question, rows: &mut Vec<u8>) -> Result<()> {
        let (start, mut most_values) = (rows.len(), 0);
        for &field in &question.printed {
            let mut count = 0;
            self.for_each(field, &question.fields[field].origin, Some(Role::Tested), |value| {
                count += 1;
                if count == 1 {
                    row::append_value(value, rows);
                }
            })?;
            if count == 0 {
                row::append_value(None, rows);
            }
            most_values = most_values.max(count);
            rows.push(b'\t');
        }
        if most_values > 1 {
            rows.truncate(start);
            return self.append_several_rows(question, most_values, rows);
        }
        row::end(rows);
        Ok(())
    }

    /// The nth row has each field's nth value, or its only one.
    #[cold]
    fn append_several_rows(
        &mut self,
        question: &Question,
        count: usize,
        rows: &mut Vec<u8>,
    ) -> Result<()> {
        let mut columns = Vec::new();
        for &field in &question.printed {
            let mut column = Vec::new();
            let origin = &question.fields[field].origin;
            self.for_each(field, origin, Some(Role::Tested), |it| column.push(it.map(Vec::from)))?;
            columns.push(column);
        }
        for nth in 0..count {
            for column in &columns {
                let value = column.get(if column.len() == 1 { 0 } else { nth });
                row::append_value(value.and_then(Option::as_deref), rows);
                rows.push(b'\t');
            }
            row::end(rows);
        }
        Ok(())
    }
}
