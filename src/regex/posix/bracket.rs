//! Reads a bracket expression.

use anyhow::{Context, Result, bail, ensure};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::locale::{self, Locale, STRAY_BYTE};
use crate::matcher::Rules;
use crate::regex::classes;

const UNMATCHED: &str = "Unmatched [, [^, [:, [., or [=";
const BAD_RANGE: &str = "Invalid range end";

pub struct Bracket<'a> {
    negated: bool,
    ranges: Vec<ClassUnicodeRange>,
    class_names: Vec<&'a [u8]>,
    /// The characters that it spells, alone or as the ends of ranges.
    pub listed: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Element<'a> {
    Plain(u32),
    /// `[.a.]`
    Collating(u32),
    /// `[=a=]`
    Equivalent(u32),
    /// `[:name:]`
    Class(&'a [u8]),
}

impl<'a> Bracket<'a> {
    /// Takes a bracket expression from `rest`, which follows its `[`.
    pub fn parse(rest: &mut &'a [u8], rules: Rules) -> Result<Self> {
        let negated = rest.starts_with(b"^");
        *rest = &rest[usize::from(negated)..];
        ensure!(!rest.is_empty(), "Invalid regular expression");
        let list = *rest;
        let mut bracket =
            Self { negated, ranges: Vec::new(), class_names: Vec::new(), listed: Vec::new() };
        let mut all_plain = true;
        loop {
            let is_first = rest.len() == list.len();
            match **rest {
                [b']', ..] if !is_first => break,
                [b'-', next, ..] if !is_first && next != b']' => bail!(BAD_RANGE),
                _ => {}
            }
            let first = take_element(rest, rules)?;
            all_plain &= matches!(first, Element::Plain(_));
            match (first, *rest) {
                (Element::Class(name), _) => bracket.class_names.push(name),
                (Element::Plain(low) | Element::Collating(low), [b'-', after @ ..])
                    if !after.starts_with(b"]") =>
                {
                    *rest = after;
                    all_plain = false;
                    match take_element(rest, rules)? {
                        Element::Plain(high) | Element::Collating(high) => {
                            bracket.add_range(code_point(low), code_point(high), rules)?;
                        }
                        _ => bail!(BAD_RANGE),
                    }
                }
                (Element::Equivalent(one @ ..STRAY_BYTE), _)
                    if rules.locale == Locale::Utf8 && locale::collates() =>
                {
                    bracket.listed.push(one);
                    bracket.ranges.extend(classes::equivalents(code_point(one)).iter());
                }
                (Element::Plain(one) | Element::Collating(one) | Element::Equivalent(one), _) => {
                    // A set matches only whole characters, so a stray byte adds nothing.
                    if one < STRAY_BYTE || rules.locale == Locale::Bytes {
                        bracket.add_range(code_point(one), code_point(one), rules)?;
                    }
                }
            }
        }
        if let [b':', name @ .., b':'] = &list[..list.len() - rest.len()] {
            ensure!(
                !all_plain || name.iter().all(|&byte| byte == b':'),
                "character class syntax is [[:space:]], not [:space:]"
            );
        }
        *rest = &rest[1..];
        Ok(bracket)
    }

    fn add_range(&mut self, low: char, high: char, rules: Rules) -> Result<()> {
        self.listed.extend([low, high].map(u32::from));
        // Under -i glibc puts the ends and the text in upper case, so `[Z-a]` is backwards.
        let upper_cased = rules.ignore_case && (rules.locale == Locale::Bytes || high.is_ascii());
        let (upper_low, upper_high) = (low.to_ascii_uppercase(), high.to_ascii_uppercase());
        ensure!(if upper_cased { upper_low <= upper_high } else { low <= high }, BAD_RANGE);
        if upper_cased && rules.locale == Locale::Utf8 {
            let mut range = classes::range(upper_low, upper_high);
            range.difference(&classes::range('a', 'z'));
            self.ranges.extend(range.iter());
        } else if low <= high {
            self.ranges.push(ClassUnicodeRange::new(low, high));
        }
        Ok(())
    }

    pub fn to_set(&self, rules: Rules) -> Result<ClassUnicode> {
        let mut set = ClassUnicode::new(self.ranges.iter().copied());
        if rules.ignore_case {
            classes::close_under_case(&mut set, rules.locale);
        }
        let mut names = self.class_names.clone();
        names.sort_unstable();
        names.dedup();
        for name in names {
            let is_cased = matches!(name, b"upper" | b"lower");
            let name = if rules.ignore_case && is_cased { b"alpha" } else { name };
            set.union(&classes::named(name, rules.locale).context("Invalid character class name")?);
        }
        Ok(if self.negated { classes::complement(set, rules.locale) } else { set })
    }
}

fn take_element<'a>(rest: &mut &'a [u8], rules: Rules) -> Result<Element<'a>> {
    let locale = rules.locale;
    let (delimiter, inside) = match *rest {
        [] => bail!(UNMATCHED),
        [b'\\', b'n', after @ ..] if rules.multiline => {
            *rest = after;
            return Ok(Element::Plain(b'\n'.into()));
        }
        [b'[', delimiter @ (b':' | b'.' | b'='), inside @ ..] => (*delimiter, inside),
        _ => {
            let (symbol, len) = locale.first_symbol(rest);
            *rest = &rest[len..];
            return Ok(Element::Plain(symbol));
        }
    };
    let len = inside.windows(2).position(|pair| pair == [delimiter, b']']).context(UNMATCHED)?;
    let name = &inside[..len];
    *rest = &inside[len + 2..];
    match (delimiter, locale.symbols(name).next()) {
        (b':', _) => Ok(Element::Class(name)),
        (b'.', Some((symbol, span))) if span.end == len => Ok(Element::Collating(symbol)),
        (b'=', Some((symbol, span))) if span.end == len => Ok(Element::Equivalent(symbol)),
        _ => bail!("Invalid collation character"),
    }
}

/// A byte that is no character sorts by its value.
fn code_point(symbol: u32) -> char {
    char::from_u32(symbol).unwrap_or_else(|| char::from((symbol - STRAY_BYTE) as u8))
}
