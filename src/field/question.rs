//! What one search asks about fields.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::condition::{Check, Comparing, Test};
use super::format::{InputFormat, LineFormats};
use super::line::Key;
use super::name::{Origin, listed};
use super::row;
use super::spelling::requirement_of;
use super::table::{Columns, Recognition, Rows, recognise};
use crate::frame::{Head, SharedFramer, UnitKind};
use crate::matcher::{Case, Requirement};
use crate::simd::Width;

/// A question as the user put it.
#[derive(Clone, Debug, Default)]
pub struct Wording {
    pub tests: Vec<Vec<u8>>,
    /// The names of the fields whose values are wanted.
    pub printed: Vec<Vec<u8>>,
    pub format: InputFormat,
}

#[derive(Clone)]
pub struct Field {
    pub name: Vec<u8>,
    pub origin: Origin,
}

#[derive(Clone)]
pub struct Condition {
    /// The index of the field.
    pub field: usize,
    pub check: Check,
}

#[derive(Clone)]
pub struct Question {
    /// Each field that is named anywhere, once.
    pub(super) fields: Vec<Field>,
    pub(super) conditions: Vec<Condition>,
    pub(super) printed: Vec<usize>,
    pub(super) width: Width,
    /// Whether a unit may be all the lines of one match.
    pub(super) matches_span_lines: bool,
    /// What a unit that passes contains because of its values, and because of each tested field's name.
    pub(super) of_values: Arc<Requirement>,
    pub(super) of_names: Arc<[(Requirement, usize)]>,
    format: InputFormat,
}

/// What finds the keys in the units of one input.
#[derive(Clone)]
pub enum Finder {
    Lines(LineFormats),
    Table(Columns),
}

impl Question {
    /// `group_names` are those of the search's pattern, with their numbers.
    pub fn new(
        wording: &Wording,
        comparing: &Comparing,
        group_names: &[(String, usize)],
    ) -> Result<Self> {
        let mut fields: Vec<Field> = Vec::new();
        let mut field_named = |name: &[u8]| -> Result<usize> {
            if let Some(known) = fields.iter().position(|field| field.name == name) {
                return Ok(known);
            }
            fields.push(Field { name: name.to_vec(), origin: Origin::of(name, group_names)? });
            Ok(fields.len() - 1)
        };
        let mut condition = |text: &[u8]| -> Result<Condition> {
            let test = Test::parse(text)?;
            Ok(Condition { field: field_named(test.name)?, check: Check::new(&test, comparing)? })
        };
        let conditions = wording
            .tests
            .iter()
            .map(|text| condition(text).with_context(|| format!("in the test {}", listed([text]))));
        let mut conditions = conditions.collect::<Result<Vec<_>>>()?;
        let printed =
            wording.printed.iter().map(|name| field_named(name)).collect::<Result<_>>()?;
        // The keys have been found by then, and other fields are worked out only when needed.
        conditions.sort_by_key(|condition| fields[condition.field].origin != Origin::Key);
        let width = comparing.method.width.unwrap_or(Width::PORTABLE);
        let of_values =
            Requirement::all(conditions.iter().map(|it| it.of_value(&fields[it.field]))).into();
        let of_names = conditions.iter().map(|it| (fields[it.field].of_name(), it.field)).collect();
        Ok(Self {
            fields,
            conditions,
            printed,
            width,
            of_values,
            of_names,
            matches_span_lines: comparing.method.rules.multiline,
            format: wording.format,
        })
    }

    pub(super) fn keys(&self) -> Vec<Key> {
        let keys = self.fields.iter().enumerate().filter(|(_, it)| it.origin == Origin::Key);
        keys.map(|(field, Field { name, .. })| Key { field, name: name[..].into() }).collect()
    }

    /// The rows of a table, and the lines of any other input.
    pub fn unit_kind(self: Arc<Self>) -> UnitKind {
        UnitKind::learned(move |head| self.framer(head).map_err(std::io::Error::other))
    }

    /// What cuts the input that starts with `head` into units, or `None` if more must be seen.
    pub(super) fn framer(&self, head: &Head) -> Result<Option<SharedFramer>> {
        Ok(match recognise(head, self.format, &self.keys())? {
            Recognition::Undecided => None,
            Recognition::Table(header) if header.rows_span_lines() => {
                Some(SharedFramer::new(Rows {
                    separator: header.syntax.separator,
                    width: self.width,
                }))
            }
            _ => Some(SharedFramer::default()),
        })
    }

    pub(super) fn finder(&self, head: &Head) -> Result<Finder> {
        let keys = self.keys();
        Ok(match recognise(head, self.format, &keys)? {
            Recognition::Table(header) => Finder::Table(Columns::new(header, &head.bytes, &keys)?),
            _ => Finder::Lines(LineFormats::new(keys, self.format)),
        })
    }

    /// What each unit that passes contains, in any input.
    pub fn requirement(&self) -> Requirement {
        Columns::or_change_of_columns(Requirement::clone(&self.of_values))
    }

    pub fn names_shape(&self) -> bool {
        self.fields.iter().any(|field| field.origin == Origin::Shape)
    }

    /// The names of the printed fields, as a row of values.
    pub fn row_of_names(&self) -> Vec<u8> {
        let mut names = Vec::new();
        for &field in &self.printed {
            row::append_value(Some(&self.fields[field].name), &mut names);
            names.push(b'\t');
        }
        row::end(&mut names);
        names
    }
}

impl Condition {
    fn of_value(&self, field: &Field) -> Requirement {
        match field.origin {
            Origin::Key | Origin::Addresses => self.check.requirement(),
            Origin::Groups(_) | Origin::File | Origin::Time | Origin::Shape => Requirement::Nothing,
        }
    }
}

impl Field {
    /// What a line with this field contains, unless it is a table's row.
    fn of_name(&self) -> Requirement {
        let is_spelled_out = self.origin == Origin::Key && !LineFormats::is_implied(&self.name);
        let parts = self.name.split(|&byte| byte == b'.').filter(|_| is_spelled_out);
        Requirement::all(parts.map(|part| requirement_of(part, Case::Exact)))
    }
}

impl Wording {
    fn names(&self) -> impl Iterator<Item = &[u8]> {
        let tested = self.tests.iter().filter_map(|test| Some(Test::parse(test).ok()?.name));
        tested.chain(self.printed.iter().map(Vec::as_slice))
    }

    pub fn names_time(&self) -> bool {
        self.names().any(|name| name == b"@time")
    }

    /// Whether a name may stand for a group of one of `patterns`.
    pub fn may_name_group(&self, patterns: &[&[u8]]) -> bool {
        self.names().any(|name| {
            let is_in = |pattern: &&[u8]| memchr::memmem::find(pattern, name).is_some();
            name.starts_with(b"$") || patterns.iter().any(is_in)
        })
    }
}
