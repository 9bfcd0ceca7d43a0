//! `formats` has a sample of each format, `layouts` has logs of several lines, and `times` has
//! zones, missing years and what users type.

mod formats;
mod layouts;
mod times;

use std::time::SystemTime;

use jiff::Timestamp;

use super::fuzz::layout_of;
use super::*;

fn system_time(text: &str) -> SystemTime {
    text.parse::<Timestamp>().unwrap().try_into().unwrap()
}

/// Each line's own time in UTC, `-` if it starts no entry, or why its stamp is unusable.
fn times_with(log: &str, overrides: &LayoutOverrides, zone: &str, modified: &str) -> Vec<String> {
    let mut reader = layout_of(log.as_bytes(), overrides).reader();
    let mut resolver = StampResolver::new(parse_zone(zone).unwrap(), system_time(modified));
    let time_of =
        |line: &str| match reader.read(line.as_bytes()).map(|it| resolver.resolve(it.stamp)) {
            None => "-".into(),
            Some(Ok(time)) => format_time(time.earlier, &TimeZone::UTC),
            Some(Err(why)) => format!("{why:?}"),
        };
    log.lines().map(time_of).collect()
}

fn times(log: &str) -> Vec<String> {
    times_with(log, &LayoutOverrides::default(), "UTC", "2026-03-14T20:00Z")
}

#[test]
fn the_fuzz_target_holds_on_damaged_samples() {
    let mut rng = fastrand::Rng::with_seed(1);
    let formats = ["%d/%m/%Y %H:%M:%S", "%b %e %T %Z", "%s.%f", "%T", "time", "a.b", "2h ago"];
    let samples: Vec<&str> = formats::samples().map(|(_, line)| line).collect();
    for _ in 0..8000 {
        let mut bytes = vec![rng.u8(..)];
        if rng.bool() {
            bytes.extend([rng.choice(formats).unwrap(), "\n"].concat().as_bytes());
        }
        let mut sample = rng.choice(&samples).unwrap();
        for _ in 0..rng.usize(1..6) {
            if rng.u8(..4) == 0 {
                sample = rng.choice(&samples).unwrap();
            }
            let mut line = sample.as_bytes().to_vec();
            // A template applies only to a line of some length.
            line.extend(b" and then the rest of a message".iter().take(rng.usize(..99)));
            for _ in 0..rng.choice([0, 0, 1, 1, 2, 3]).unwrap() {
                let (at, byte) =
                    (rng.usize(..=line.len()), *rng.choice(b"01299 :-./,\"{[=ZT\x1b\xff").unwrap());
                match rng.u8(..8) {
                    0 => line.truncate(at),
                    1 | 2 => line.insert(at, byte),
                    3 => _ = line.drain(at..line.len().min(at + 1)),
                    _ => _ = line.splice(at..line.len().min(at + 1), [byte]),
                }
            }
            bytes.extend(line.into_iter().chain([b'\n']));
        }
        fuzz::time(&bytes);
    }
}
