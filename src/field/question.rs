//! What one search asks about fields.

use anyhow::{Context, Result};

use super::condition::{Check, Comparing, Test};
use super::format::{InputFormat, LineFormats};
use super::line::Key;
use super::name::{Origin, listed};
use super::spelling::requirement_of;
use super::table::{Columns, Recognition, Rows, recognise};
use crate::frame::{Head, SharedFramer};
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
        Ok(Self { fields, conditions, printed, width, format: wording.format })
    }

    pub(super) fn keys(&self) -> Vec<Key> {
        let keys = self.fields.iter().enumerate().filter(|(_, it)| it.origin == Origin::Key);
        keys.map(|(field, Field { name, .. })| Key { field, name: name[..].into() }).collect()
    }

    /// What cuts the input that starts with `head` into units, or `None` if more must be seen.
    pub fn framer(&self, head: &Head) -> Result<Option<SharedFramer>> {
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

    /// What each unit that passes contains, in an input that `finder` reads.
    pub(super) fn requirement(&self, finder: &Finder) -> Requirement {
        let of_condition = |Condition { field, check }: &Condition| {
            let Field { name, origin } = &self.fields[*field];
            let of_value = match origin {
                Origin::Key | Origin::Addresses => check.requirement(),
                Origin::Groups(_) | Origin::File | Origin::Time | Origin::Shape => {
                    return Requirement::Nothing;
                }
            };
            let is_spelled_out = *origin == Origin::Key
                && matches!(finder, Finder::Lines(_))
                && !LineFormats::is_implied(name);
            let parts = name.split(|&byte| byte == b'.').filter(|_| is_spelled_out);
            Requirement::all(
                [of_value].into_iter().chain(parts.map(|it| requirement_of(it, Case::Exact))),
            )
        };
        let of_units = Requirement::all(self.conditions.iter().map(of_condition));
        match finder {
            Finder::Lines(_) => of_units,
            Finder::Table(columns) => columns.requirement(of_units),
        }
    }
}
