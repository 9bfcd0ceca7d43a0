//! Applies a layout to a line.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::prefix::{self, PrefixShape, STAMP_REACH};
use super::{columns, json, keys};
use crate::time::stamp::{Stamp, StampExtent};
use crate::time::syntax::{Conventions, ParsedStamp, StampForm, StampParser};

/// Where an input's lines have their stamps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum StampPlace {
    /// After nothing but decoration.
    Start(StampForm),
    AfterPrefix(PrefixShape, StampForm),
    JsonKey(Arc<[u8]>),
    PairKey(Arc<[u8]>),
    Column {
        delimiter: u8,
        index: usize,
    },
    /// The key that `--time-field` names, in JSON or in a pair.
    NamedKey(Arc<[u8]>),
}

/// The form of an input's timestamps and their place in the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeLayout {
    pub(super) place: StampPlace,
    pub(super) conventions: Conventions,
    /// Whether only `place` counts, because the user or a header named it.
    pub(super) is_exclusive: bool,
    /// Whether the times of day at `place` have a date beside them that cannot be read.
    pub(super) has_unread_date: bool,
    /// Whether the lines are JSON, so that each is an entry with or without a stamp.
    pub(super) is_json: bool,
}

impl TimeLayout {
    pub fn reader(&self) -> StampReader {
        StampReader { layout: self.clone(), parser: StampParser::new(self.conventions.clone()) }
    }

    /// Whether `line` starts an entry for `--records=log`.
    pub fn starts_entry(&self, line: &[u8]) -> bool {
        thread_local! {
            // Threads share a framer, and a parser is quick only if it is kept from line to line.
            static PARSER: RefCell<StampParser> = RefCell::new(StampParser::new(Conventions::default()));
        }
        let line = without_mark(line);
        let has_stamp = |parser: &mut StampParser| {
            if *parser.conventions() != self.conventions {
                *parser = StampParser::new(self.conventions.clone());
            }
            self.find(parser, line).is_some()
        };
        (self.is_json && json::is_object(line)) || PARSER.with_borrow_mut(has_stamp)
    }

    #[inline(always)]
    pub(super) fn find(&self, parser: &mut StampParser, line: &[u8]) -> Option<PlacedStamp> {
        let found = match &self.place {
            StampPlace::Start(form) => at_start(parser, line).filter(|it| fits(it.1.form, *form)),
            StampPlace::AfterPrefix(shape, form) => after_prefix(parser, line, *shape, *form),
            StampPlace::JsonKey(key) => under_json_key(parser, line, key),
            StampPlace::PairKey(key) => {
                at_start(parser, line).filter(|it| it.1.form.is_unmistakable()).or_else(|| {
                    under_pair_key(parser, line, key).filter(|_| !prefix::is_indented(line))
                })
            }
            StampPlace::Column { delimiter, index } => {
                let at = columns::column_starts(line, *delimiter).nth(*index);
                at.and_then(|at| in_value(parser, line, at))
            }
            StampPlace::NamedKey(key) => {
                under_json_key(parser, line, key).or_else(|| under_pair_key(parser, line, key))
            }
        };
        match found {
            None if !self.is_exclusive => self_evident(parser, line).map(|(found, _)| found),
            found => found,
        }
    }
}

/// The stamp of a line, and where it stands in that line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineStamp {
    pub stamp: Stamp,
    pub span: Range<usize>,
}

/// A stamp and the position at which it starts.
pub(super) type PlacedStamp = (usize, ParsedStamp);

/// Reads the stamps of one input, in any order of lines. Each thread has its own.
#[derive(Clone, Debug)]
pub struct StampReader {
    layout: TimeLayout,
    parser: StampParser,
}

impl StampReader {
    /// The stamp with which `line`, given without its terminator, starts an entry. Takes time linear
    /// in the line at worst, and constant time for a stamp that opens it.
    #[inline(always)]
    pub fn read(&mut self, line: &[u8]) -> Option<LineStamp> {
        let text = without_mark(line);
        let (at, ParsedStamp { mut stamp, len, .. }) = self.layout.find(&mut self.parser, text)?;
        let at = at + line.len() - text.len();
        if self.layout.has_unread_date && stamp.extent == StampExtent::NoDate {
            stamp.extent = StampExtent::Unreadable;
        }
        // The letter that opens glog's stamp is its level.
        let has_level = len > 1 && line[at].is_ascii_uppercase() && line[at + 1].is_ascii_digit();
        Some(LineStamp { stamp, span: at + usize::from(has_level)..at + len })
    }
}

/// A file's first line may start with a byte-order mark, and so may any line of joined files.
#[inline(always)]
pub(super) fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}

/// A layout may change to a clearer form in the same place, but not to a more doubtful one.
#[inline]
fn fits(form: StampForm, learned: StampForm) -> bool {
    form == learned || form.is_unmistakable()
}

#[inline(always)]
pub(super) fn at_start(parser: &mut StampParser, line: &[u8]) -> Option<PlacedStamp> {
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
fn after_prefix(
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
pub(super) fn in_value(parser: &mut StampParser, line: &[u8], at: usize) -> Option<PlacedStamp> {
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
pub(super) fn in_json_value(
    parser: &mut StampParser,
    line: &[u8],
    at: usize,
) -> Option<PlacedStamp> {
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
fn under_json_key(parser: &mut StampParser, line: &[u8], key: &[u8]) -> Option<PlacedStamp> {
    in_json_value(parser, line, json::value_of(line, json::object_start(line)?, key)?)
}

fn under_pair_key(parser: &mut StampParser, line: &[u8], key: &[u8]) -> Option<PlacedStamp> {
    keys::pairs(line).filter(|pair| pair.0 == key).find_map(|(_, at)| in_value(parser, line, at))
}

/// Of `fields`, the one with the most usual name that holds a stamp. One with a date comes first.
pub(super) fn under_usual_key<'a>(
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
pub(super) fn self_evident<'a>(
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
pub(super) enum EvidentPlace<'a> {
    Start,
    AfterPrefix,
    JsonKey(&'a [u8]),
    PairKey(&'a [u8]),
}
