//! The fuzz target for timestamps.

use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use super::{
    LayoutOverrides, Stamp, StampResolver, TimeBounds, TimeFormat, TimeLayout, TimeRange, TimeZone,
    parse_time,
};
use crate::frame::{Head, Layout, LineEnds};

pub(super) fn layout_of(text: &[u8], overrides: &LayoutOverrides) -> TimeLayout {
    TimeLayout::learn(&Head::new(text, true, Layout::plain(LineEnds::Newline)), overrides)
}

/// The first byte chooses the zone, the file's time and whether the first line is a format or a
/// field's name. The rest is a log.
pub fn time(bytes: &[u8]) {
    let Some((&flags, text)) = bytes.split_first() else { return };
    let rules = ["UTC0", "CET-1CEST,M3.5.0,M10.5.0/3", "CST-8", "<-11>11<-10>,M10.1.0,M4.1.0"];
    let zone = TimeZone::posix(rules[usize::from(flags & 3)]).unwrap();
    let modified = UNIX_EPOCH + Duration::from_secs(u64::from(flags >> 4) * 197_500_000);
    let lines = || text.split(|&byte| byte == b'\n');
    let first = String::from_utf8_lossy(lines().next().unwrap_or_default());
    _ = parse_time(&first, &zone, modified);
    let overrides = LayoutOverrides {
        format: TimeFormat::new(&first).ok().filter(|_| flags & 12 == 4).map(Arc::new),
        field: (flags & 12 == 8).then(|| first.to_string()),
    };
    let layout = layout_of(text, &overrides);
    let fresh_resolver = StampResolver::new(zone, modified);
    let (mut reader, mut resolver) = (layout.reader(), fresh_resolver.clone());
    let mut all_bounds = TimeBounds::default();
    for line in lines() {
        // What was read before must make no difference.
        let found = reader.read(line);
        assert_eq!(found, layout.reader().read(line));
        let Some(found) = found else { continue };
        assert!(found.span.end <= line.len() && layout.starts_entry(line));
        assert_eq!(Stamp::from_bytes(found.stamp.to_bytes()), Some(found.stamp));
        let time = resolver.resolve(found.stamp);
        assert_eq!(time, fresh_resolver.time_of(found.stamp));
        let mut bounds = TimeBounds::default();
        bounds.add(found.stamp);
        all_bounds.merge(&bounds);
        for since in time.iter().flat_map(|time| [time.earlier, time.later]) {
            let range = TimeRange { since, until: since + 1 };
            assert!(bounds.may_overlap(&range, &resolver));
            assert!(all_bounds.may_overlap(&range, &resolver));
        }
    }
    let mut encoded = Vec::new();
    all_bounds.encode(&mut encoded);
    assert_eq!(TimeBounds::decode(&mut &encoded[..]), Some(all_bounds));
    if let Some(damaged) = TimeBounds::decode(&mut &text[..]) {
        damaged.may_overlap(&TimeRange { since: 0, until: 1 }, &resolver);
    }
    if let Some(damaged) = text.first_chunk().copied().and_then(Stamp::from_bytes) {
        _ = resolver.resolve(damaged);
    }
}
