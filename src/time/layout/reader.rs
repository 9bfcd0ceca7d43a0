//! Applies a layout to a line.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::find::{
    PlacedStamp, after_prefix, at_start, fits, in_value, self_evident, under_json_key,
    under_pair_key,
};
use super::prefix::{self, PrefixShape};
use super::template::{StampTemplate, TemplateAnchor};
use super::{columns, json};
use crate::time::stamp::{Nanos, Stamp, StampExtent};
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
    /// Whether the lines have a date and a time of day, but only one of the two is at `place`.
    pub(super) is_half_read: bool,
    /// Whether the lines are JSON, so that each is an entry with or without a stamp.
    pub(super) is_json: bool,
}

impl TimeLayout {
    pub fn reader(&self) -> StampReader {
        let parser = StampParser::new(self.conventions.clone());
        StampReader { layout: self.clone(), parser, template: None, misses: 0 }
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

    pub(super) fn find(&self, parser: &mut StampParser, line: &[u8]) -> Option<PlacedStamp> {
        self.find_at_place(parser, line).or_else(|| self.find_elsewhere(parser, line))
    }

    fn find_elsewhere(&self, parser: &mut StampParser, line: &[u8]) -> Option<PlacedStamp> {
        if self.is_exclusive { None } else { self_evident(parser, line).map(|(found, _)| found) }
    }

    #[inline(always)]
    fn find_at_place(&self, parser: &mut StampParser, line: &[u8]) -> Option<PlacedStamp> {
        match &self.place {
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
        }
    }

    /// A template for the lines that `find_at_place` would read as it has read this one.
    fn template(&self, line: &[u8], (at, parsed): &PlacedStamp) -> Option<StampTemplate> {
        let anchor = match &self.place {
            StampPlace::AfterPrefix(shape, form) if shape.mark == b'[' => (!shape.is_indented
                && parsed.form == *form)
                .then_some(TemplateAnchor::FirstBracket)?,
            // Text after the stamp could hold a key that counts for more, or a part of the time.
            StampPlace::NamedKey(_) => return None,
            StampPlace::JsonKey(_) if line[1..*at].contains(&b'{') => return None,
            _ => TemplateAnchor::LineStart,
        };
        StampTemplate::new(anchor, line, *at, parsed).filter(|_| !has_level(&line[*at..]))
    }
}

/// The stamp of a line, and where it stands in that line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineStamp {
    pub stamp: Stamp,
    pub span: Range<usize>,
}

/// Reads the stamps of one input, in any order of lines. Each thread has its own.
#[derive(Clone, Debug)]
pub struct StampReader {
    layout: TimeLayout,
    parser: StampParser,
    template: Option<StampTemplate>,
    /// How many stamps have been read without the template.
    misses: u32,
}

impl StampReader {
    /// The stamp with which `line`, given without its terminator, starts an entry. Takes time linear
    /// in the line at worst, and constant time for a stamp that opens it.
    #[inline(always)]
    pub fn read(&mut self, line: &[u8]) -> Option<LineStamp> {
        match self.template.as_ref().and_then(|template| template.read(line)) {
            Some((stamp, span)) => Some(LineStamp { stamp, span }),
            None => self.read_in_full(line),
        }
    }

    /// The start of the hour in which `since_hour` reads stamps. Any `read` may change it.
    pub fn hour(&self) -> Option<Stamp> {
        self.template.as_ref().map(|template| template.hour)
    }

    /// A quicker `read`, for a line that is like the recent ones. It gives no answer for any other.
    #[inline(always)]
    pub fn since_hour(&self, line: &[u8]) -> Option<Nanos> {
        Some(self.template.as_ref()?.read_clock(line)?.0)
    }

    /// A test, quicker still, that holds only for lines whose stamps are in that `hour`.
    #[inline(always)]
    pub fn test_for_hour(&self) -> Option<impl Fn(&[u8]) -> bool + use<>> {
        let template = self.template.clone()?;
        Some(
            #[inline(always)]
            move |line: &[u8]| template.fit(line).is_some(),
        )
    }

    #[inline(never)]
    fn read_in_full(&mut self, line: &[u8]) -> Option<LineStamp> {
        /// Where no template fits for long, making one for each line would double the work.
        const MISSES_PER_TEMPLATE: u32 = 8;
        let (layout, text) = (&self.layout, without_mark(line));
        let placed = layout.find_at_place(&mut self.parser, text);
        if let Some(placed) = &placed {
            if self.misses.is_multiple_of(MISSES_PER_TEMPLATE) {
                self.template = layout.template(text, placed).or(self.template.take());
            }
            self.misses = self.misses.wrapping_add(1);
        }
        let (at, ParsedStamp { mut stamp, len, form, .. }) =
            placed.or_else(|| layout.find_elsewhere(&mut self.parser, text))?;
        if layout.is_half_read
            && (stamp.extent == StampExtent::NoDate || form == StampForm::DateOnly)
        {
            stamp.extent = StampExtent::Unreadable;
        }
        let at = at + line.len() - text.len();
        Some(LineStamp { stamp, span: at + usize::from(has_level(&line[at..at + len]))..at + len })
    }
}

/// The letter that opens glog's stamp is its level.
fn has_level(stamp: &[u8]) -> bool {
    matches!(stamp, [b'A'..=b'Z', b'0'..=b'9', ..])
}

/// A file's first line may start with a byte-order mark, and so may any line of joined files.
#[inline(always)]
pub(super) fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}
