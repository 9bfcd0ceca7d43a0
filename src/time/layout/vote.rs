//! Chooses the place of an input's stamps.
//!
//! Each line votes for the place of its stamp. A place that is not self-evident must also explain
//! enough of the lines, or a date in a message would pass for a layout.

use super::find::{
    EvidentPlace, PlacedStamp, at_start, in_json_value, in_value, self_evident, under_usual_key,
};
use super::prefix::{self, PrefixShape};
use super::reader::StampPlace;
use super::{columns, json, keys};
use crate::time::stamp::{DAY, SECOND, StampExtent};
use crate::time::syntax::{StampForm, StampParser};

/// How many lines of titles and comments may stand above a header or a first entry.
const BANNER_LINES: usize = 12;

/// The column that a header names as the time, if the rows below bear that out.
pub fn column_in_header(
    parser: &mut StampParser,
    lines: &[&[u8]],
    field: Option<&[u8]>,
) -> Option<StampPlace> {
    for (nth, header) in lines.iter().enumerate().take(BANNER_LINES) {
        if json::is_object(header) || self_evident(parser, header).is_some() {
            break;
        }
        let rows = || lines[nth + 1..].iter().filter(|row| row[0] != b'#').take(20);
        let mut found = Vec::new();
        for (delimiter, index) in columns::time_columns(header, field) {
            // A row has the header's columns, but for the word that opens a comment which lists them.
            let width = columns::column_starts(header, delimiter).count();
            let read = |row: &&[u8]| {
                let starts: Vec<_> = columns::column_starts(row, delimiter).collect();
                in_value(
                    parser,
                    row,
                    *starts.get(index).filter(|_| starts.len() + 1 >= width.max(3))?,
                )
            };
            let extents: Vec<_> = rows().filter_map(read).map(|(_, it)| it.stamp.extent).collect();
            if !extents.is_empty() && extents.len() * 4 >= rows().count() {
                found.push((extents[0] == StampExtent::NoDate, delimiter, index));
            }
        }
        if let Some(&(_, delimiter, index)) = found.iter().min_by_key(|(lacks_date, ..)| lacks_date)
        {
            return Some(StampPlace::Column { delimiter, index });
        }
    }
    None
}

/// The votes for one place.
struct PlaceVotes {
    place: StampPlace,
    is_evident: bool,
    count: usize,
    first_line: usize,
    /// How many came before any self-evident stamp, and so cannot be part of such an entry.
    leading: usize,
}

/// The place that most lines vote for, of those that can be believed.
pub fn elect(parser: &mut StampParser, lines: &[&[u8]]) -> Option<StampPlace> {
    let (mut tally, mut evident, mut first_evident) = (Vec::<PlaceVotes>::new(), 0, lines.len());
    for (nth, line) in lines.iter().enumerate() {
        let Some((place, is_evident)) = vote(parser, line) else { continue };
        if is_evident {
            (evident, first_evident) = (evident + 1, first_evident.min(nth));
        }
        let known = tally.iter().position(|it| it.place == place).unwrap_or_else(|| {
            tally.push(PlaceVotes { place, is_evident, count: 0, first_line: nth, leading: 0 });
            tally.len() - 1
        });
        tally[known].count += 1;
        tally[known].leading += usize::from(evident == 0);
    }
    let unindented =
        lines.iter().filter(|line| !prefix::is_indented(line) && line[0] != b'#').count();
    let is_believed = |votes: &&PlaceVotes| {
        let outweighs_evident = votes.count >= evident * 20
            || (votes.leading >= 3 && votes.leading * 2 > first_evident);
        votes.is_evident
            || (outweighs_evident
                && (parser.has_format() || explains(votes, unindented, lines.len())))
    };
    // A doubtful place that is believed comes first, since the self-evident ones are read anyway.
    // Of equals, the last in this order wins, which is the first in the text.
    let is_indented =
        |it: &StampPlace| matches!(it, StampPlace::AfterPrefix(shape, _) if shape.is_indented);
    let best = tally
        .iter()
        .rev()
        .filter(is_believed)
        .max_by_key(|it| (!is_indented(&it.place), !it.is_evident, it.count));
    best.map(|votes| votes.place.clone())
}

/// Whether enough lines voted for a place that is not self-evident.
fn explains(votes: &PlaceVotes, unindented: usize, all_lines: usize) -> bool {
    use StampForm::*;
    let percent = votes.count * 100 / unindented.max(1);
    let recurs_from_top = votes.count >= 2 && votes.first_line < BANNER_LINES;
    match votes.place {
        StampPlace::Start(TimeOnly | Terse) => true,
        StampPlace::Start(_) => percent >= 25 || recurs_from_top && percent >= 10,
        StampPlace::AfterPrefix(shape, _) if shape.is_indented => votes.count * 4 > all_lines * 3,
        StampPlace::AfterPrefix(_, DateAndTime | Access) => percent >= 25 || recurs_from_top,
        StampPlace::AfterPrefix(_, TimeOnly | Terse) => {
            percent > 50 || recurs_from_top && percent >= 10
        }
        StampPlace::AfterPrefix(_, Epoch) => percent >= 80 && votes.count >= 3,
        StampPlace::AfterPrefix(..) => false,
        _ => percent >= 25,
    }
}

/// The place of the line's likeliest stamp, and whether it is self-evident.
fn vote(parser: &mut StampParser, line: &[u8]) -> Option<(StampPlace, bool)> {
    let after_prefix = |(at, parsed): PlacedStamp| {
        StampPlace::AfterPrefix(PrefixShape::of(&line[..at]), parsed.form)
    };
    if let Some((found, place)) = self_evident(parser, line) {
        let place = match place {
            EvidentPlace::Start => StampPlace::Start(found.1.form),
            EvidentPlace::AfterPrefix => after_prefix(found),
            EvidentPlace::JsonKey(key) => StampPlace::JsonKey(key.into()),
            EvidentPlace::PairKey(key) => StampPlace::PairKey(key.into()),
        };
        return Some((place, true));
    }
    let object = json::object_start(line);
    let text = &line[..object.unwrap_or(line.len())];
    let is_plausible = |(_, it): &PlacedStamp| {
        it.form != StampForm::Epoch || it.stamp.wall < 2_000_000_000 * SECOND
    };
    let first = at_start(parser, text).filter(is_plausible);
    let mut later = prefix::word_starts(text)
        .filter_map(|at| Some((at, parser.parse(&text[at..])?)))
        .filter(|it| {
            !matches!(it.1.form, StampForm::Uptime | StampForm::MinuteOnly | StampForm::DateOnly)
        })
        .filter(is_plausible);
    let (second, dated) = match later.next() {
        Some(found) if found.1.form.is_unmistakable() => (Some(found), Some(found)),
        found => (found, later.find(|it| it.1.form.is_unmistakable())),
    };
    drop(later);
    if first.is_none()
        && let Some(key) = pair_key(parser, text, second)
    {
        return Some((StampPlace::PairKey(key.into()), false));
    }
    let place = match (first, second, dated) {
        // An uptime gives way to a date that follows it at once.
        (Some((at, it)), _, Some(dated))
            if it.form == StampForm::Uptime && dated.0 <= at + it.len + 3 =>
        {
            after_prefix(dated)
        }
        (Some((_, it)), ..) => StampPlace::Start(it.form),
        // A long number that disagrees with the date after it is no time.
        (_, Some((_, it)), Some(dated))
            if it.form == StampForm::Epoch
                && dated.1.stamp.extent == StampExtent::Complete
                && (it.stamp.wall - dated.1.stamp.wall).abs() > DAY =>
        {
            after_prefix(dated)
        }
        (_, Some(found), _) => after_prefix(found),
        _ => StampPlace::JsonKey(json_key(parser, line, object?, 2)?.into()),
    };
    Some((place, false))
}

/// The key of the pair that holds the time, unless `first`, the line's first stamp, is in no pair.
fn pair_key<'a>(
    parser: &mut StampParser,
    line: &'a [u8],
    first: Option<PlacedStamp>,
) -> Option<&'a [u8]> {
    if first.is_some_and(|(at, _)| !line[..at].contains(&b'=')) || prefix::is_indented(line) {
        return None;
    }
    let mut read = |at| in_value(parser, line, at);
    let usual = under_usual_key(keys::pairs(line), &mut read).map(|(_, key)| key);
    usual.or_else(|| {
        Some(keys::pairs(line).find(|&(key, at)| keys::suggests_time(key) && read(at).is_some())?.0)
    })
}

/// The path of the time in the object at `start`, at most `depth` objects further in.
fn json_key(parser: &mut StampParser, line: &[u8], start: usize, depth: usize) -> Option<Vec<u8>> {
    let members = || json::members(line, start);
    let mut read = |at| in_json_value(parser, line, at);
    let usual = under_usual_key(members(), &mut read).map(|(_, key)| key);
    let own = usual.or_else(|| {
        Some(members().find(|&(key, at)| keys::suggests_time(key) && read(at).is_some())?.0)
    });
    own.map(<[u8]>::to_vec).or_else(|| {
        let mut objects = members().filter(|&(_, at)| depth > 0 && json::is_object(&line[at..]));
        objects.find_map(|(key, at)| {
            Some([key, b".", &json_key(parser, line, at, depth - 1)?].concat())
        })
    })
}
