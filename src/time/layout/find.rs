//! Looks for a line's stamp in each kind of place.

use super::prefix::{self, PrefixShape, STAMP_REACH};
use super::{json, keys};
use crate::time::stamp::StampExtent;
use crate::time::syntax::{ParsedStamp, StampForm, StampParser};

/// A stamp and the position at which it starts.
pub type PlacedStamp = (usize, ParsedStamp);

/// A layout may change to a clearer form in the same place, but not to a more doubtful one.
#[inline]
pub fn fits(form: StampForm, learned: StampForm) -> bool {
    form == learned || form.is_unmistakable()
}

#[inline(always)]
pub fn at_start(parser: &mut StampParser, line: &[u8]) -> Option<PlacedStamp> {
    // The user's format may include what would otherwise be decoration.
    if parser.has_format()
        && !line.first()?.is_ascii_whitespace()
        && let Some(parsed) = parser.parse(line)
    {
        return Some((0, parsed));
    }
    let at = prefix::after_decoration(line)?;
    Some((at, parser.parse(&line[at..])?))
}

#[inline]
pub fn after_prefix(
    parser: &mut StampParser,
    line: &[u8],
    shape: PrefixShape,
    form: StampForm,
) -> Option<PlacedStamp> {
    // In an access log the first bracket is the one, and nothing else need be looked at.
    if shape.mark == b'['
        && !shape.is_indented
        && !line.first()?.is_ascii_whitespace()
        && let Some(bracket) = memchr::memchr(b'[', &line[..line.len().min(STAMP_REACH)])
        && let Some(parsed) = parser.parse(&line[bracket + 1..]).filter(|it| it.form == form)
    {
        return Some((bracket + 1, parsed));
    }
    after_any_word(parser, line, shape, form)
}

fn after_any_word(
    parser: &mut StampParser,
    line: &[u8],
    shape: PrefixShape,
    form: StampForm,
) -> Option<PlacedStamp> {
    for at in prefix::word_starts(line) {
        let Some(parsed) = parser.parse(&line[at..]) else { continue };
        if fits(parsed.form, form) && PrefixShape::of(&line[..at]) == shape {
            return Some((at, parsed));
        }
        // Any later date is part of the message.
        if parsed.form.is_unmistakable() {
            break;
        }
    }
    None
}

/// The stamp in the value that starts at `at`, which may be in quotes or brackets.
#[inline(always)]
pub fn in_value(parser: &mut StampParser, line: &[u8], at: usize) -> Option<PlacedStamp> {
    let mut start = at;
    while matches!(line.get(start)?, b'"' | b'\'' | b'[' | b' ') && start < at + 3 {
        start += 1;
    }
    let parsed = parser.parse(&line[start..])?;
    // A small number under `time` is how long something took.
    (parsed.form != StampForm::Uptime).then_some((start, parsed))
}

/// As `in_value`, but also inside the objects that MongoDB and Log4j wrap a time in.
#[inline(always)]
pub fn in_json_value(parser: &mut StampParser, line: &[u8], at: usize) -> Option<PlacedStamp> {
    if line.get(at) != Some(&b'{') {
        return in_value(parser, line, at);
    }
    let is_time =
        |key| keys::rank_of_name(key).is_some() || matches!(key, b"epochSecond" | b"seconds");
    let inner = json::members(line, at).find(|&(key, _)| is_time(key))?.1;
    let (start, mut parsed) = in_value(parser, line, inner)?;
    let nanos = json::members(line, at).find(|(key, _)| matches!(*key, b"nanoOfSecond" | b"nanos"));
    if let Some((_, at)) = nanos {
        let digits = line[at..].iter().take(9).take_while(|byte| byte.is_ascii_digit());
        parsed.stamp.wall += digits.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    }
    Some((start, parsed))
}

#[inline(always)]
pub fn under_json_key(parser: &mut StampParser, line: &[u8], key: &[u8]) -> Option<PlacedStamp> {
    in_json_value(parser, line, json::value_of(line, json::object_start(line)?, key)?)
}

pub fn under_pair_key(parser: &mut StampParser, line: &[u8], key: &[u8]) -> Option<PlacedStamp> {
    keys::pairs(line).filter(|pair| pair.0 == key).find_map(|(_, at)| in_value(parser, line, at))
}

/// Of `fields`, the one with the most usual name that holds a stamp. One with a date comes first.
pub fn under_usual_key<'a>(
    fields: impl Iterator<Item = (&'a [u8], usize)>,
    mut read: impl FnMut(usize) -> Option<PlacedStamp>,
) -> Option<(PlacedStamp, &'a [u8])> {
    let ranked = fields.filter_map(|(key, at)| Some((keys::rank_of_name(key)?, read(at)?, key)));
    let best =
        ranked.min_by_key(|(rank, (_, it), _)| (it.stamp.extent == StampExtent::NoDate, *rank));
    best.map(|(_, found, key)| (found, key))
}

/// A stamp whose place and form leave no doubt, whatever the lines before it were like. This is
/// what lets a format change in the middle of a file.
#[inline(never)]
pub fn self_evident<'a>(
    parser: &mut StampParser,
    line: &'a [u8],
) -> Option<(PlacedStamp, EvidentPlace<'a>)> {
    if json::is_object(line) {
        let read = |at| in_json_value(parser, line, at);
        let (found, key) = under_usual_key(json::members(line, 0), read)?;
        return Some((found, EvidentPlace::JsonKey(key)));
    }
    if let Some((at, parsed)) = at_start(parser, line) {
        let has_millis = || parsed.len >= 14 && line[at + 10] == b'.';
        if parsed.form.is_unmistakable() || (parsed.form == StampForm::Epoch && has_millis()) {
            return Some(((at, parsed), EvidentPlace::Start));
        }
    }
    if line.first()?.is_ascii_whitespace() {
        return None;
    }
    if let Some(at) = prefix::in_audit_log(line) {
        return Some(((at, parser.parse(&line[at..])?), EvidentPlace::AfterPrefix));
    }
    if keys::starts_with_pair(line) {
        let (found, key) = under_usual_key(keys::pairs(line), |at| in_value(parser, line, at))?;
        let has_date = found.1.stamp.extent != StampExtent::NoDate;
        return has_date.then_some((found, EvidentPlace::PairKey(key)));
    }
    let at = prefix::in_access_log(line)?;
    let parsed = parser.parse(&line[at..]).filter(|it| it.form.is_unmistakable())?;
    Some(((at, parsed), EvidentPlace::AfterPrefix))
}

/// Where `self_evident` found a stamp.
pub enum EvidentPlace<'a> {
    Start,
    AfterPrefix,
    JsonKey(&'a [u8]),
    PairKey(&'a [u8]),
}
