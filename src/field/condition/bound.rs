//! Compares values with the number after `<` or `>`.

use std::cmp::Ordering;

use anyhow::{Context, Result};

use crate::field::name::listed;
use crate::field::number::{DecimalMark, Dimension, MAX_COUNT, Number, count_and_unit};

/// A log has only a few units. Values in any further ones are compared in the slower way.
const MOST_SCALES: usize = 8;

/// The number that values are compared with.
#[derive(Clone)]
pub struct Bound {
    number: Number,
    /// The same in the unit of values that have none.
    bare: Number,
    scales: Vec<Scale>,
}

/// Where the bound lies among the whole numbers of one unit, such as `ms`.
#[derive(Clone)]
struct Scale {
    unit: Box<[u8]>,
    first_not_below: u64,
    first_above: u64,
}

impl Bound {
    /// A number without a unit counts seconds, unless the field's `name` ends in a smaller unit.
    pub fn new(name: &[u8], operand: &[u8]) -> Result<Self> {
        let number = Number::parse(operand, DecimalMark::Point).with_context(|| {
            format!(
                "{} is not a number, a duration such as 1.5s or a size such as 2MB",
                listed([operand])
            )
        })?;
        let power =
            if number.dimension == Dimension::Duration { digits_per_second(name) } else { 0 };
        Ok(Self { bare: number.clone().times_ten_to(power), number, scales: Vec::new() })
    }

    /// Why a value such as `example` may have been judged in a way that the user did not mean.
    pub fn doubt(&self, example: &[u8]) -> Option<&'static str> {
        let dimension = Number::parse(example, DecimalMark::Point).map(|it| it.dimension);
        match (dimension, self.number.dimension) {
            (None, _) => Some("which is no number"),
            (Some(Dimension::None), Dimension::Duration)
            | (Some(Dimension::Duration), Dimension::None) => {
                (self.bare.compare(&self.number)?.is_eq())
                    .then_some("and a number without a unit counts seconds")
            }
            _ => None,
        }
    }

    /// `None` if `value` is no number, or measures something else.
    #[inline(always)]
    pub fn side_of(&mut self, value: &[u8], mark: DecimalMark) -> Option<Ordering> {
        if let Some((count, unit)) = count_and_unit(value)
            && let Some(scale) = self.scales.iter().find(|scale| scale.unit.iter().eq(unit))
        {
            return Some((count >= scale.first_above).cmp(&(count < scale.first_not_below)));
        }
        self.side_of_any(value, mark)
    }

    #[inline(never)]
    fn side_of_any(&mut self, value: &[u8], mark: DecimalMark) -> Option<Ordering> {
        if self.scales.len() < MOST_SCALES
            && let Some(scale) = count_and_unit(value).and_then(|(_, unit)| self.scale(unit))
        {
            self.scales.push(scale);
        }
        self.side_of_number(&Number::parse(value, mark)?)
    }

    fn side_of_number(&self, value: &Number) -> Option<Ordering> {
        value.compare(if value.dimension == Dimension::None { &self.bare } else { &self.number })
    }

    /// Finds the two counts by bisection, so that they agree with `side_of_number`.
    fn scale(&self, unit: &[u8]) -> Option<Scale> {
        let first_where = |holds: fn(Ordering) -> bool| {
            let (mut low, mut high) = (0, MAX_COUNT + 1);
            while low < high {
                let middle = low.midpoint(high);
                match holds(self.side_of_number(&Number::of_count(middle, unit)?)?) {
                    true => high = middle,
                    false => low = middle + 1,
                }
            }
            Some(low)
        };
        let (first_not_below, first_above) =
            (first_where(Ordering::is_ge)?, first_where(Ordering::is_gt)?);
        Some(Scale { unit: unit.into(), first_not_below, first_above })
    }
}

/// 3 for a name such as `took_ms`, `tookMs` or `Took (ms)`, 6 and 9 for the smaller units, or else 0.
fn digits_per_second(name: &[u8]) -> i32 {
    let name = name.strip_suffix(b")").unwrap_or(name);
    let len = name.iter().rev().take_while(|byte| byte.is_ascii_lowercase()).count();
    let len =
        len + usize::from(name[..name.len() - len].last().is_some_and(u8::is_ascii_uppercase));
    match &name[name.len() - len..].to_ascii_lowercase()[..] {
        b"ms" | b"msec" | b"millis" | b"milliseconds" => 3,
        b"us" | b"usec" | b"micros" | b"microseconds" => 6,
        b"ns" | b"nsec" | b"nanos" | b"nanoseconds" => 9,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scale_gives_the_side_that_the_exact_comparison_does() {
        let counts = [0, 1, 2, 89, 90, 91, 1023, 1024, 1499, 1500, 1501, 90_000, MAX_COUNT];
        let units = ["", "ms", "s", "m", "ns", "µs", "K", "kB", "B", "%", "h", ".5", "m30s", "x"];
        for operand in ["1.5s", "1500", "-1", "0", "1m30s", "1KiB", "1.5", "1e40", "1499.5ms"] {
            let mut bound = Bound::new(b"took_ms", operand.as_bytes()).unwrap();
            for value in units.iter().flat_map(|unit| counts.map(|it| format!("{it}{unit}"))) {
                let number = Number::parse(value.as_bytes(), DecimalMark::Point);
                let expected = number.and_then(|number| bound.side_of_number(&number));
                let found = bound.side_of(value.as_bytes(), DecimalMark::Point);
                assert_eq!(found, expected, "{value} beside {operand}");
            }
            assert!(!bound.scales.is_empty());
        }
    }
}
