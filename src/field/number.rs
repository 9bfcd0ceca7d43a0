//! Numbers, durations and sizes. They are kept as decimals, so that `1.1s` is exactly `1100ms`, and
//! integers of any length compare exactly. Reading one takes linear time.

use std::cmp::Ordering;

/// What a lone comma or point before three digits means. Elsewhere it is always a decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,200` is twelve hundred.
    Point,
    /// `1.200` is twelve hundred.
    Comma,
    /// Neither is.
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    None,
    /// Counted in seconds.
    Duration,
    /// Counted in bytes.
    Size,
}

/// `mantissa` times ten to the `exponent`.
#[derive(Clone, Debug)]
pub struct Number {
    is_negative: bool,
    mantissa: u128,
    exponent: i32,
    /// The digits that did not fit the mantissa, without the zeros at their end.
    more_digits: Vec<u8>,
    pub dimension: Dimension,
}

/// A mantissa below this has room for another digit.
const MANTISSA_LIMIT: u128 = 10_u128.pow(36);
const CURRENCIES: [&str; 5] = ["$", "€", "£", "¥", "₹"];
/// Besides commas and points, these may stand before each group of three digits.
const GROUP_MARKS: [&str; 5] = [" ", "'", "\u{a0}", "\u{202f}", "’"];

/// A count has at most this many digits, and so fits a `u64`.
const COUNT_DIGITS: usize = 18;
pub const MAX_COUNT: u64 = 10_u64.pow(COUNT_DIGITS as u32) - 1;

/// The value of the few digits that `text` starts with, and what follows them. Most numbers are just
/// that, as `404` and `250ms` are.
#[inline(always)]
pub fn count_and_unit(text: &[u8]) -> Option<(u64, &[u8])> {
    let (mut count, mut rest) = (0_u64, text);
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        (count, rest) = (count.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), after);
    }
    (1..=COUNT_DIGITS).contains(&(text.len() - rest.len())).then_some((count, rest))
}

/// The value of `text` if it is nothing but a few digits.
#[inline(always)]
pub fn small_integer(text: &[u8]) -> Option<u64> {
    count_and_unit(text).filter(|(_, unit)| unit.is_empty()).map(|(count, _)| count)
}

/// Whether `text` is a number in which a comma can only be the decimal mark.
pub fn has_decimal_comma(text: &[u8]) -> bool {
    let digits = &text[text.iter().position(u8::is_ascii_digit).unwrap_or(0)..];
    let digits = &digits[..digits_len(digits)];
    Number::parse(text, DecimalMark::Point).is_some()
        && decimal_mark_in(digits, DecimalMark::Point).is_some_and(|at| digits[at] == b',')
}

impl Number {
    #[inline]
    pub fn parse(text: &[u8], mark: DecimalMark) -> Option<Self> {
        let counted = count_and_unit(text).and_then(|(count, unit)| Self::of_count(count, unit));
        counted.or_else(|| Self::parse_any(text, mark))
    }

    /// `None` if the unit is unknown.
    #[inline]
    pub fn of_count(count: u64, unit: &[u8]) -> Option<Self> {
        let (dimension, factor, exponent) = unit_of(unit)?;
        let mantissa = u128::from(count) * u128::from(factor);
        Some(Self { is_negative: false, mantissa, exponent, more_digits: Vec::new(), dimension })
    }

    fn parse_any(text: &[u8], mark: DecimalMark) -> Option<Self> {
        let mut rest = text.trim_ascii();
        let mut is_negative = false;
        if !rest.first()?.is_ascii_digit() {
            let mut take_sign = |rest: &mut &[u8]| {
                is_negative |= take_any(rest, &["-", "−"]);
                take_any(rest, &["+"]);
            };
            take_sign(&mut rest);
            if take_any(&mut rest, &CURRENCIES) {
                rest = rest.trim_ascii();
                take_sign(&mut rest);
            }
        }
        let mut number = Self::take_with_unit(&mut rest, mark)?;
        // A duration may have several parts, as in `1m30s`.
        while !rest.is_empty() {
            let part = Self::take_with_unit(&mut rest, mark)?;
            ([number.dimension, part.dimension] == [Dimension::Duration; 2]).then_some(())?;
            let exponent = number.exponent.min(part.exponent);
            let sum = number.mantissa_at(exponent)?.checked_add(part.mantissa_at(exponent)?)?;
            (number.mantissa, number.exponent) = (sum, exponent);
        }
        number.is_negative = is_negative && number.mantissa != 0;
        Some(number)
    }

    fn take_with_unit(rest: &mut &[u8], mark: DecimalMark) -> Option<Self> {
        let mut number = Self::of_digits(rest.split_off(..digits_len(rest))?, mark)?;
        if let [b'e' | b'E', after @ ..] = *rest {
            let sign_len = usize::from(matches!(after, [b'+' | b'-', ..]));
            let len = after[sign_len..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            if let Some(power) = small_integer(&after[sign_len..sign_len + len]) {
                let power = power.min(1 << 24) as i32;
                number.exponent += if after[0] == b'-' { -power } else { power };
                *rest = &after[sign_len + len..];
            }
        }
        let unit_len = rest.iter().position(u8::is_ascii_digit).unwrap_or(rest.len());
        let unit = rest.split_off(..unit_len)?.trim_ascii();
        let (dimension, factor, power) =
            unit_of(unit.strip_prefix("\u{a0}".as_bytes()).unwrap_or(unit))?;
        while number.mantissa.checked_mul(factor.into()).is_none() {
            (number.mantissa, number.exponent) = (number.mantissa / 10, number.exponent + 1);
        }
        number.mantissa *= u128::from(factor);
        (number.exponent, number.dimension) = (number.exponent + power, dimension);
        Some(number)
    }

    /// `digits` may hold a decimal mark, and marks between groups of three.
    fn of_digits(digits: &[u8], mark: DecimalMark) -> Option<Self> {
        let (mut whole, mut fraction) = (digits, &[][..]);
        if !digits.iter().all(u8::is_ascii_digit) {
            if let Some(at) = decimal_mark_in(digits, mark) {
                (whole, fraction) = (&digits[..at], &digits[at + 1..]);
            }
            (is_grouped_well(whole) && fraction.iter().all(u8::is_ascii_digit)).then_some(())?;
        }
        let (mut mantissa, mut more_digits) = (0, Vec::new());
        for &digit in whole.iter().chain(fraction).filter(|byte| byte.is_ascii_digit()) {
            match mantissa < MANTISSA_LIMIT {
                true => mantissa = 10 * mantissa + u128::from(digit - b'0'),
                false => more_digits.push(digit),
            }
        }
        let exponent = more_digits.len() as i64 - fraction.len() as i64;
        let exponent = exponent.clamp(-1 << 30, 1 << 30) as i32;
        while more_digits.pop_if(|digit| *digit == b'0').is_some() {}
        let number = Self {
            is_negative: false,
            mantissa,
            exponent,
            more_digits,
            dimension: Dimension::None,
        };
        (whole.len() + fraction.len() > 0).then_some(number)
    }

    /// The mantissa that this would have with a smaller `exponent`, if that fits.
    #[inline]
    fn mantissa_at(&self, exponent: i32) -> Option<u128> {
        match self.exponent.abs_diff(exponent) {
            _ if self.mantissa == 0 => Some(0),
            0 => Some(self.mantissa),
            power => self.mantissa.checked_mul(10_u128.checked_pow(power)?),
        }
    }

    pub fn times_ten_to(self, power: i32) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }

    /// `None` for a duration and a size.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let dimensions = [self.dimension, other.dimension];
        (dimensions[0] == dimensions[1] || dimensions.contains(&Dimension::None)).then_some(())?;
        let exponent = self.exponent.min(other.exponent);
        let magnitudes = match (self.mantissa_at(exponent), other.mantissa_at(exponent)) {
            (Some(one), Some(two)) => {
                one.cmp(&two).then_with(|| self.more_digits.cmp(&other.more_digits))
            }
            (None, _) => Ordering::Greater,
            (_, None) => Ordering::Less,
        };
        let signs = other.is_negative.cmp(&self.is_negative);
        Some(signs.then(if self.is_negative { magnitudes.reverse() } else { magnitudes }))
    }
}

fn take_any(rest: &mut &[u8], prefixes: &[&str]) -> bool {
    let after = prefixes.iter().find_map(|prefix| rest.strip_prefix(prefix.as_bytes()));
    *rest = after.unwrap_or(rest);
    after.is_some()
}

/// The length of the digits that `text` starts with, and of the marks among them.
fn digits_len(text: &[u8]) -> usize {
    let mut rest = text;
    loop {
        let mut after = rest;
        rest = match rest {
            [b'0'..=b'9' | b'.' | b',', after @ ..] => after,
            [] | [b'A'..=b'z', ..] => break,
            _ if take_any(&mut after, &GROUP_MARKS) && matches!(after, [b'0'..=b'9', ..]) => after,
            _ => break,
        };
    }
    text.len() - rest.len()
}

fn decimal_mark_in(digits: &[u8], mark: DecimalMark) -> Option<usize> {
    let at = digits.iter().rposition(|byte| matches!(byte, b'.' | b','))?;
    let (before, symbol) = (&digits[..at], digits[at]);
    let may_group = digits.len() == at + 4
        && matches!(before, [b'1'..=b'9', ..])
        && before.len() <= 3
        && matches!((symbol, mark), (b',', DecimalMark::Point) | (b'.', DecimalMark::Comma));
    (!may_group && !before.contains(&symbol)).then_some(at)
}

/// Whether the marks in `whole` stand before groups of three digits. That rules out versions and lists.
fn is_grouped_well(whole: &[u8]) -> bool {
    let is_mark = |byte: &u8| !byte.is_ascii_digit();
    let mut groups = whole.split(is_mark).filter(|group| !group.is_empty());
    !whole.iter().any(is_mark)
        || whole
            .first()
            .zip(whole.last())
            .is_some_and(|(first, last)| !is_mark(first) && !is_mark(last))
            && groups.next().is_some_and(|first| first.len() <= 3)
            && groups.all(|group| group.len() == 3)
}

/// What `unit` measures, and its worth as a factor and a power of ten.
fn unit_of(unit: &[u8]) -> Option<(Dimension, u64, i32)> {
    let seconds = |factor, power| Some((Dimension::Duration, factor, power));
    match unit {
        b"" | b"%" => Some((Dimension::None, 1, 0)),
        b"ns" => seconds(1, -9),
        b"us" | b"\xC2\xB5s" | b"\xCE\xBCs" => seconds(1, -6),
        b"ms" | b"msec" => seconds(1, -3),
        b"s" | b"sec" | b"secs" | b"second" | b"seconds" => seconds(1, 0),
        b"m" | b"min" | b"mins" | b"minute" | b"minutes" => seconds(60, 0),
        b"h" | b"hr" | b"hour" | b"hours" => seconds(3600, 0),
        b"d" | b"day" | b"days" => seconds(86_400, 0),
        b"w" | b"week" | b"weeks" => seconds(604_800, 0),
        b"B" | b"b" | b"byte" | b"bytes" => Some((Dimension::Size, 1, 0)),
        _ if CURRENCIES.iter().any(|sign| sign.as_bytes() == unit) => Some((Dimension::None, 1, 0)),
        [prefix, rest @ ..] => {
            let steps = 1 + b"KMGTP".iter().position(|it| it.eq_ignore_ascii_case(prefix))?;
            match rest {
                b"B" | b"b" => Some((Dimension::Size, 1, 3 * steps as i32)),
                b"" | b"i" | b"iB" | b"ib" => Some((Dimension::Size, 1 << (10 * steps), 0)),
                _ => None,
            }
        }
    }
}
