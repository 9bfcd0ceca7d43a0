//! Learns a layout from the first lines of an input: the place of its stamps, and then the habits of
//! its writer.

use std::sync::Arc;

use super::find::PlacedStamp;
use super::json;
use super::reader::{StampPlace, TimeLayout, without_mark};
use super::vote::{column_in_header, elect};
use crate::frame::Head;
use crate::time::stamp::{DAY, HOUR, StampExtent};
use crate::time::syntax::{Conventions, DateOrders, StampForm, StampParser, TimeFormat};

/// What the user says in place of what would be learned.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LayoutOverrides {
    pub format: Option<Arc<TimeFormat>>,
    pub field: Option<String>,
}

/// How many lines vote.
const VOTING_LINES: usize = 200;

impl TimeLayout {
    /// Takes linear time. If `head` shows no stamps, the layout still reads the self-evident ones
    /// that may come later.
    pub fn learn(head: &Head, overrides: &LayoutOverrides) -> Self {
        let mut all_lines = lines_of(head);
        let lines: Vec<_> = all_lines.by_ref().take(VOTING_LINES).collect();
        let conventions = Conventions { format: overrides.format.clone(), ..Default::default() };
        let mut parser = StampParser::new(conventions.clone());
        let field = overrides.field.as_ref().map(String::as_bytes);
        let named = column_in_header(&mut parser, &lines, field)
            .or_else(|| Some(StampPlace::NamedKey(field?.into())));
        let mut layout = Self {
            is_exclusive: named.is_some(),
            place: named
                .or_else(|| elect(&mut parser, &lines))
                .unwrap_or(StampPlace::Start(StampForm::TimeOnly)),
            conventions,
            is_half_read: false,
            is_json: lines.iter().filter(|line| json::is_object(line)).count() * 2 > lines.len(),
        };
        layout.is_json |= matches!(layout.place, StampPlace::JsonKey(_));
        layout.learn_conventions(&lines, field.is_some());
        if layout.stamps(&lines).any(|(_, (_, it))| it.orders != DateOrders::ALL) {
            layout.learn_date_order(&lines.into_iter().chain(all_lines).collect::<Vec<_>>());
        }
        layout
    }

    fn stamps<'a>(&self, lines: &[&'a [u8]]) -> impl Iterator<Item = (&'a [u8], PlacedStamp)> {
        let mut parser = StampParser::new(self.conventions.clone());
        lines.iter().filter_map(move |&line| Some((line, self.find(&mut parser, line)?)))
    }

    /// A date in a field that the user has named is taken as it stands.
    fn learn_conventions(&mut self, lines: &[&[u8]], is_named: bool) {
        let is_in_text = matches!(self.place, StampPlace::Start(_) | StampPlace::AfterPrefix(..));
        let (mut total, mut without_year, mut halves) = (0, 0, 0);
        for (line, (at, parsed)) in self.stamps(lines) {
            total += 1;
            without_year += usize::from(parsed.stamp.extent == StampExtent::NoYear);
            let (before, after) = (&line[..at], &line[at + parsed.len..]);
            halves += usize::from(match parsed.form {
                StampForm::TimeOnly | StampForm::MinuteOnly => {
                    is_in_text && may_hold_date(before, after)
                }
                StampForm::DateOnly => holds_time_of_day(before) || holds_time_of_day(after),
                _ => false,
            });
        }
        self.conventions.has_year_after_time = without_year * 2 <= total;
        self.is_half_read = !is_named && halves * 10 > total * 9;
    }

    /// Keeps the orders in which all dates exist. Of several, one wins if only under it does the
    /// log run through a midnight.
    fn learn_date_order(&mut self, lines: &[&[u8]]) {
        let mut orders = self.stamps(lines).map(|(_, (_, parsed))| parsed.orders);
        let possible = orders.try_fold(DateOrders::ALL, DateOrders::shared_with);
        drop(orders);
        let Some(possible) = possible else { return };
        let passes_midnight = |&orders: &DateOrders| {
            let conventions = Conventions { orders, ..self.conventions.clone() };
            let trial = Self { conventions, ..self.clone() };
            let walls: Vec<_> = trial.stamps(lines).map(|(_, (_, it))| it.stamp.wall).collect();
            walls
                .windows(2)
                .any(|it| it[0] / DAY != it[1] / DAY && it[0].abs_diff(it[1]) < 6 * HOUR as u64)
        };
        self.conventions.orders =
            match possible.each().filter(passes_midnight).collect::<Vec<_>>()[..] {
                [only] => only,
                _ => possible,
            };
    }
}

/// The lines that are not blank. One that is cut off is left out, unless it is the first.
fn lines_of(head: &Head) -> impl Iterator<Item = &[u8]> {
    let terminator = head.layout.ends.terminator();
    let whole = memchr::memrchr(terminator, &head.bytes).filter(|_| !head.is_whole_text);
    let text = &head.bytes[..whole.unwrap_or(head.bytes.len())];
    let mut start = 0;
    let ends = memchr::memchr2_iter(terminator, 0, text).chain([text.len()]);
    let lines = ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end]);
    lines.map(without_mark).map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty())
}

fn holds_time_of_day(text: &[u8]) -> bool {
    text.windows(7)
        .any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'5', _, b':', b'0'..=b'5', _]))
}

/// Whether the text around a time of day looks like a date in a form that is not known.
fn may_hold_date(before: &[u8], after: &[u8]) -> bool {
    let numbers = |text: &'_ [u8]| -> Vec<usize> {
        let words = text.split(|byte| !byte.is_ascii_alphanumeric());
        words
            .filter(|it| !it.is_empty() && it.iter().all(u8::is_ascii_digit))
            .map(<[u8]>::len)
            .collect()
    };
    let near = &before[before.len().saturating_sub(32)..];
    let is_address =
        near.split(|&byte| byte == b' ').any(|it| it.iter().filter(|&&it| it == b'.').count() == 3);
    let has_day = near.split(|&byte| byte == b' ').any(|word| {
        word.first().is_some_and(u8::is_ascii_digit)
            && numbers(word).iter().any(|len| matches!(len, 1 | 2 | 8))
    });
    let mut following = after[..after.len().min(24)].split(|byte| !byte.is_ascii_alphanumeric());
    let has_year = following.any(|word| matches!(word, [b'2', b'0', b'0'..=b'3', b'0'..=b'9']));
    (has_day && !is_address) || (has_year && numbers(&after[..after.len().min(24)]).len() > 1)
}
