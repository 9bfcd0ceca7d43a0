//! The times and the one field that the model's logs have, and the tables that are made from them.

use std::collections::BTreeMap;

use fastrand::Rng;

const HOUR: &str = "2026-03-02T10:0";

/// The first line has a timestamp, and so do most others. They are in no order.
pub fn make_into_log(rng: &mut Rng, lines: &mut [String]) {
    for (at, line) in lines.iter_mut().enumerate() {
        if at == 0 || rng.u8(..4) > 0 {
            let field = ["", " k=1", " k=1", " k=2"][rng.usize(..4)];
            *line = format!("{HOUR}{}:00Z {line}{field}", rng.u8(..8));
        }
    }
}

/// The minute of the timestamp that `line` starts with.
pub fn stamp(line: &[u8]) -> Option<u8> {
    line.strip_prefix(HOUR.as_bytes()).map(|rest| rest[0] - b'0')
}

/// The value of `k` in a line.
pub fn field(line: &[u8]) -> Option<char> {
    line.windows(3).find(|it| it.starts_with(b"k=")).map(|it| it[2].into())
}

pub fn histogram(minutes: &[u8]) -> String {
    let (Some(&first), Some(&last)) = (minutes.iter().min(), minutes.iter().max()) else {
        return String::new();
    };
    let count = |minute| minutes.iter().filter(|&&it| it == minute).count();
    (first..=last).map(|minute| format!("{}\t{HOUR}{minute}:00Z\n", count(minute))).collect()
}

/// Each of `values` has its minute, if the counts are to be by step.
pub fn count_by(values: impl Iterator<Item = (Option<u8>, char)>) -> String {
    let mut counts = BTreeMap::new();
    values.for_each(|key| *counts.entry(key).or_insert(0) += 1);
    let mut rows: Vec<_> = counts.into_iter().collect();
    rows.sort_by_key(|&((minute, value), count)| (minute, -count, value));
    let row = |((minute, value), count): ((Option<u8>, char), i32)| match minute {
        Some(minute) => format!("{count}\t{HOUR}{minute}:00Z\t{value}\n"),
        None => format!("{count}\t{value}\n"),
    };
    rows.into_iter().map(row).collect()
}
