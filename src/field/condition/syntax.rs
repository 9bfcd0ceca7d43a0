//! Splits a test into its name, operator and operand.

use std::cmp::Ordering;

use anyhow::{Result, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Exists,
    Equals,
    /// The value is on this side of the operand.
    Is(Ordering),
    Matches,
    In,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Test<'a> {
    pub name: &'a [u8],
    pub operator: Operator,
    /// Whether a value passes if the operator does not hold. `<=` is the opposite of `>`.
    pub is_negated: bool,
    pub operand: &'a [u8],
}

/// Of two that start at one place, the first is taken.
const OPERATORS: [(&str, Operator, bool); 11] = [
    ("!=", Operator::Equals, true),
    ("==", Operator::Equals, false),
    ("=", Operator::Equals, false),
    ("<=", Operator::Is(Ordering::Greater), true),
    (">=", Operator::Is(Ordering::Less), true),
    ("<", Operator::Is(Ordering::Less), false),
    (">", Operator::Is(Ordering::Greater), false),
    ("!~", Operator::Matches, true),
    ("~", Operator::Matches, false),
    (" not in ", Operator::In, true),
    (" in ", Operator::In, false),
];

impl<'a> Test<'a> {
    /// The first operator ends the name. Spaces after it belong to the operand, unless it has a
    /// space before it too.
    pub fn parse(text: &'a [u8]) -> Result<Self> {
        let operators = (0..text.len()).filter_map(|at| {
            let operator = OPERATORS.iter().find(|it| text[at..].starts_with(it.0.as_bytes()));
            operator.map(|operator| (at, operator))
        });
        // A column may be called `Time in ms`, and a list seldom holds a comparison.
        let mut comparisons = operators.clone().filter(|(_, it)| matches!(it.1, Operator::Is(_)));
        let first = operators.clone().next().map(|first| match first.1.1 {
            Operator::In if !text[first.0..].contains(&b',') => comparisons.next().unwrap_or(first),
            _ => first,
        });
        let Some((at, &(symbol, operator, is_negated))) = first else {
            ensure!(!text.trim_ascii().ends_with(b" in"), "the list is missing");
            let name = text.trim_ascii();
            return Ok(Self { name, operator: Operator::Exists, is_negated: false, operand: b"" });
        };
        let (name, operand) = (&text[..at], &text[at + symbol.len()..]);
        let is_spaced = name.ends_with(b" ") || operator == Operator::In;
        let operand = if is_spaced { operand.trim_ascii_start() } else { operand };
        Ok(Self { name: name.trim_ascii(), operator, is_negated, operand })
    }
}
