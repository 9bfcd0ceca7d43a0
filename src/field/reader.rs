//! Answers a question for the units of one input.

use std::ops::Range;

use anyhow::Result;

use super::line::{Line, Role, Value};
use super::name::Origin;
use super::number::DecimalMark;
use super::question::{Finder, Question};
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
    finder: Finder,
    decimal_mark: DecimalMark,
    /// The values of the keys in the last unit that was read.
    values: Vec<Value>,
    buffer: Vec<u8>,
}

impl Reader {
    /// It fails for a table without a column that is asked for.
    pub fn open(question: &Question, head: &Head) -> Result<Self> {
        let finder = question.finder(head)?;
        let decimal_mark = match &finder {
            Finder::Lines(_) => DecimalMark::Point,
            Finder::Table(columns) => columns.header().decimal_mark,
        };
        Ok(Self {
            question: question.clone(),
            finder,
            decimal_mark,
            values: Vec::new(),
            buffer: Vec::new(),
        })
    }

    /// What each unit that passes contains.
    pub fn requirement(&self) -> Requirement {
        self.question.requirement(&self.finder)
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
        self.values.clear();
        match &mut self.finder {
            Finder::Lines(formats) => formats.find(&line, &mut self.values)?,
            Finder::Table(columns) => {
                if !columns.find(&line, chunk.offset(line.start), &mut self.values)? {
                    return Ok(false);
                }
            }
        }
        let Self { question, values, buffer, .. } = self;
        let mut unit = UnitValues { line, keys: values, surroundings, buffer };
        for condition in &mut question.conditions {
            let (check, mut verdict) = (&mut condition.check, Ok(false));
            let unused = if check.is_of_existence() { None } else { Some(Role::Printed) };
            let origin = &question.fields[condition.field].origin;
            unit.for_each(condition.field, origin, unused, |value| {
                if let (Some(value), Ok(false)) = (value, &verdict) {
                    verdict = check.passes(value, self.decimal_mark);
                }
            })?;
            if !verdict? {
                return Ok(false);
            }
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
        if matches!(self.finder, Finder::Lines(_)) && chunk.has_multiline_units() {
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
        rows.pop();
        rows.push(b'\n');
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
            rows.pop();
            rows.push(b'\n');
        }
        Ok(())
    }
}
