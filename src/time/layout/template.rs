//! The quick way to the stamp of a line that is like the one before.
//!
//! Within an hour, a log's stamps differ only in the digits of the minute, the second and the
//! fraction. A template checks all other bytes at once, and then reads only those digits.

use std::ops::Range;

use crate::simd::find_nearby;
use crate::time::stamp::{HOUR, MINUTE, Nanos, SECOND, Stamp, StampExtent, StampZone};
use crate::time::syntax::ParsedStamp;

/// How many bytes a template covers: three vectors on any CPU.
const LEN: usize = 48;

/// Where in a line a template applies. The place of the stamp must follow from the bytes that the
/// template covers, and from nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemplateAnchor {
    LineStart,
    FirstBracket,
}

impl TemplateAnchor {
    #[inline(always)]
    fn position_in(self, line: &[u8]) -> Option<usize> {
        match self {
            Self::LineStart => Some(0),
            Self::FirstBracket => {
                find_nearby(b'[', line.first_chunk::<LEN>().filter(|it| it[0].is_ascii_graphic())?)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct StampTemplate {
    anchor: TemplateAnchor,
    /// Each byte must be in `least..=least + slack`.
    least: [u8; LEN],
    slack: [u8; LEN],
    /// The stamp at the start of its hour.
    pub hour: Stamp,
    /// These count from the anchor.
    span: Range<usize>,
    minute: usize,
    fraction: Range<usize>,
    /// What the fraction's last digit is worth.
    fraction_unit: Nanos,
}

impl StampTemplate {
    /// A template for the lines whose stamps are like `parsed`, which is at `at` in `line`.
    pub fn new(
        anchor: TemplateAnchor,
        line: &[u8],
        at: usize,
        parsed: &ParsedStamp,
    ) -> Option<Self> {
        let deciding_len = at + parsed.len + lookahead(&line[at..], parsed)?;
        let origin = anchor.position_in(line).filter(|&origin| match anchor {
            TemplateAnchor::LineStart => true,
            TemplateAnchor::FirstBracket => origin + 1 == at,
        })?;
        let (text, known) = (line[origin..].first_chunk::<LEN>()?, deciding_len - origin);
        let span = at - origin..at - origin + parsed.len;
        let minute = span.start + usize::from(parsed.minute_end?).checked_sub(2)?;
        let rest = match text[..known.min(LEN)].get(minute..span.end).filter(|_| known <= LEN)? {
            [b'0'..=b'5', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', rest @ ..] => rest,
            _ => return None,
        };
        let digits = match rest {
            [b'.' | b',' | b':', after @ ..] => {
                after.iter().take_while(|it| it.is_ascii_digit()).count()
            }
            [b'0'..=b'9', ..] => return None,
            _ => 0,
        };
        // The offset of a zone such as `Europe/Berlin` may change within the hour.
        if digits > 9 || rest.contains(&b'/') {
            return None;
        }
        let fraction = minute + 6..minute + 6 + digits;
        let (mut least, mut slack) = (*text, [0; LEN]);
        slack[known..].fill(u8::MAX);
        let clock_digits = [(minute, 5), (minute + 1, 9), (minute + 3, 5), (minute + 4, 9)];
        for (at, greatest) in clock_digits.into_iter().chain(fraction.clone().map(|at| (at, 9))) {
            (least[at], slack[at]) = (b'0', greatest);
        }
        let wall = parsed.stamp.wall - parsed.stamp.wall.rem_euclid(HOUR);
        let (hour, fraction_unit) = (Stamp { wall, ..parsed.stamp }, 10_i64.pow(9 - digits as u32));
        let template = Self { anchor, least, slack, hour, span, minute, fraction, fraction_unit };
        Some(template).filter(|it| it.read(line).is_some_and(|(stamp, _)| stamp == parsed.stamp))
    }

    /// The stamp of `line` and its span, if the line fits.
    #[inline(always)]
    pub fn read(&self, line: &[u8]) -> Option<(Stamp, Range<usize>)> {
        let (since_hour, origin) = self.read_clock(line)?;
        let stamp = Stamp { wall: self.hour.wall + since_hour, ..self.hour };
        Some((stamp, origin + self.span.start..origin + self.span.end))
    }

    /// Where the anchor of `line` is, and the bytes from there on, if the line fits.
    #[inline(always)]
    pub fn fit<'a>(&self, line: &'a [u8]) -> Option<(usize, &'a [u8; LEN])> {
        let origin = self.anchor.position_in(line)?;
        let text = line[origin..].first_chunk::<LEN>()?;
        let mut excess = [0; 16];
        for vector in 0..LEN / 16 {
            for (lane, excess) in excess.iter_mut().enumerate() {
                let at = vector * 16 + lane;
                *excess |= text[at].wrapping_sub(self.least[at]).saturating_sub(self.slack[at]);
            }
        }
        (excess == [0; 16]).then_some((origin, text))
    }

    /// How long after the start of the hour the stamp of `line` is, and where its anchor is.
    #[inline(always)]
    pub fn read_clock(&self, line: &[u8]) -> Option<(Nanos, usize)> {
        let (origin, text) = self.fit(line)?;
        let append = |number: Nanos, digit: &u8| number * 10 + Nanos::from(digit & 0xF);
        let clock = text[self.minute..].first_chunk::<5>()?;
        let (minute, second) =
            (clock[..2].iter().fold(0, append), clock[3..].iter().fold(0, append));
        let mut since_hour = minute * MINUTE + second * SECOND;
        if !self.fraction.is_empty() {
            since_hour += text[self.fraction.clone()].iter().fold(0, append) * self.fraction_unit;
        }
        Some((since_hour, origin))
    }
}

/// How many bytes after the stamp that opens `text` show that no zone, year or `PM` follows. `None`
/// if that takes a whole word.
fn lookahead(text: &[u8], parsed: &ParsedStamp) -> Option<usize> {
    let (stamp, after) = text.split_at(parsed.len);
    let is_finished = parsed.stamp.extent == StampExtent::Complete
        && parsed.stamp.zone != StampZone::Unstated
        && matches!(stamp, [.., b'Z'] | [.., b'0' | b'3' | b'4', b'0' | b'5'])
        && !matches!(stamp, [.., b'+' | b'-' | 0x80.., _, _]);
    match after {
        [b']' | b')' | b'"' | b'|' | b'\t', ..] => Some(1),
        [b' ' | b',', ..] if is_finished => Some(1),
        [b' ', b'[' | b'b'..=b'n' | b'q'..=b't' | b'v'..=b'z', ..] => Some(2),
        _ => None,
    }
}
