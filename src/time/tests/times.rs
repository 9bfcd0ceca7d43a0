use super::*;

const BERLIN: &str = "CET-1CEST,M3.5.0,M10.5.0/3";

fn time_of(line: &str, zone: &str, modified: &str) -> String {
    times_with(line, &LayoutOverrides::default(), zone, modified).remove(0)
}

#[test]
fn a_missing_year_or_date_is_the_latest_that_fits_the_file() {
    let cases = [
        ("Dec 31 23:59:58 x", "2025-01-02T00:00Z", "2024-12-31T23:59:58Z"),
        ("Jan  3 00:00:00 x", "2025-01-02T00:00Z", "2025-01-03T00:00:00Z"),
        ("Jan  3 00:00:01 x", "2025-01-02T00:00Z", "2024-01-03T00:00:01Z"),
        ("Jan  1 00:00:02 x", "2024-12-31T23:00Z", "2025-01-01T00:00:02Z"),
        ("Feb 29 12:00:00 x", "2027-06-01T00:00Z", "2024-02-29T12:00:00Z"),
        ("11:00:00 x", "2026-03-02T10:00Z", "2026-03-02T11:00:00Z"),
        ("11:00:01 x", "2026-03-02T10:00Z", "2026-03-01T11:00:01Z"),
        ("00:10:00 x", "2026-03-02T23:30Z", "2026-03-03T00:10:00Z"),
    ];
    for (line, modified, expected) in cases {
        assert_eq!(time_of(line, "UTC", modified), expected, "{line}");
    }
}

#[test]
fn a_shared_abbreviation_means_the_local_zone_if_that_uses_it() {
    let line = "2026-01-01 12:00:00 CST x";
    assert_eq!(time_of(line, "CST-8", "2026-03-01T00:00Z"), "2026-01-01T04:00:00Z");
    assert_eq!(time_of(line, BERLIN, "2026-03-01T00:00Z"), "2026-01-01T18:00:00Z");
}

#[test]
fn an_hour_that_happens_twice_is_in_range_under_either_reading() {
    let line = b"2026-10-25 02:30:00 x";
    let stamp = layout_of(line, &Default::default()).reader().read(line).unwrap().stamp;
    let mut resolver = StampResolver::new(parse_zone(BERLIN).unwrap(), SystemTime::now());
    let time = resolver.resolve(stamp).unwrap();
    let mut bounds = TimeBounds::default();
    bounds.add(stamp);
    let at = |time| parse_time(&format!("2026-10-25T{time}Z"), &TimeZone::UTC, SystemTime::now());
    let range = |since, until| TimeRange { since: at(since).unwrap(), until: at(until).unwrap() };
    assert_eq!(time.earlier, at("00:30").unwrap());
    assert!(range("00:29", "00:31").contains(time) && range("01:29", "01:31").contains(time));
    assert!(!range("00:31", "01:30").contains(time));
    assert!(bounds.may_overlap(&range("01:29", "01:31"), &resolver));
    assert!(!bounds.may_overlap(&range("01:31", "09:00"), &resolver));
}

#[test]
fn a_typed_time_may_take_many_forms() {
    let (zone, now) = (parse_zone(BERLIN).unwrap(), system_time("2026-03-29T12:00Z"));
    let parse = |text| parse_time(text, &zone, now).map(|it| format_time(it, &TimeZone::UTC));
    let cases = [
        ("2026-03-02", "2026-03-01T23:00:00Z"),
        ("2026-03", "2026-02-28T23:00:00Z"),
        ("20260302", "2026-03-01T23:00:00Z"),
        ("2026-03-02T10", "2026-03-02T09:00:00Z"),
        ("2026-03-02 10:03", "2026-03-02T09:03:00Z"),
        ("2026-03-02T10:03Z", "2026-03-02T10:03:00Z"),
        ("2026-03-02 10:03:00 +0000 UTC", "2026-03-02T10:03:00Z"),
        ("23:30", "2026-03-29T21:30:00Z"),
        ("3:30:15 PM", "2026-03-29T13:30:15Z"),
        ("now", "2026-03-29T12:00:00Z"),
        ("today", "2026-03-28T23:00:00Z"),
        ("yesterday", "2026-03-27T23:00:00Z"),
        ("yesterday 10:30", "2026-03-28T09:30:00Z"),
        ("@0", "1970-01-01T00:00:00Z"),
        ("@1772445601.5", "2026-03-02T10:00:01.5Z"),
        ("1772445601500", "2026-03-02T10:00:01.5Z"),
        ("2h", "2026-03-29T10:00:00Z"),
        ("-1h30m", "2026-03-29T10:30:00Z"),
        ("90 minutes ago", "2026-03-29T10:30:00Z"),
        ("1d", "2026-03-28T13:00:00Z"),
        ("[02/Mar/2026:10:00:02 +0000]", "2026-03-02T10:00:02Z"),
        ("Mar  2 10:00:02", "2026-03-02T09:00:02Z"),
        ("Mar 2", "2026-03-01T23:00:00Z"),
    ];
    for (text, expected) in cases {
        assert_eq!(parse(text).as_deref(), Ok(expected), "{text}");
    }
    assert_eq!(parse_time("9999-01-01", &zone, now), Ok(Nanos::MAX));
    for text in ["", "teatime", "7", "2026-13-01", "03/04/2026", "10:30 or so", "5.600", "@"] {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn a_zone_is_a_name_an_offset_or_a_rule() {
    let noon = |zone| format_time(1_782_907_200_000_000_000, &parse_zone(zone).unwrap());
    assert_eq!(noon("UTC"), "2026-07-01T12:00:00Z");
    assert_eq!(noon("+05:30"), "2026-07-01T17:30:00+05:30");
    assert_eq!(noon("PDT"), "2026-07-01T05:00:00-07:00");
    assert_eq!(noon(BERLIN), "2026-07-01T14:00:00+02:00");
    assert!(parse_zone("Mars/Olympus").is_err() && parse_zone("").is_err());
}

#[test]
fn steps_follow_the_clocks_of_the_zone() {
    let zone = parse_zone(BERLIN).unwrap();
    let cases = [
        ("1d", "2026-03-29T12:00Z", "2026-03-29T00:00:00+01:00", "2026-03-30T00:00:00+02:00"),
        ("6h", "2026-03-29T03:00Z", "2026-03-29T00:00:00+01:00", "2026-03-29T06:00:00+02:00"),
        ("1h", "2026-10-25T01:10Z", "2026-10-25T02:00:00+01:00", "2026-10-25T03:00:00+01:00"),
        ("1w", "2026-03-14T12:00Z", "2026-03-09T00:00:00+01:00", "2026-03-16T00:00:00+01:00"),
        ("3mo", "2026-03-31T22:00Z", "2026-04-01T00:00:00+02:00", "2026-07-01T00:00:00+02:00"),
        ("250ms", "2026-01-01T00:00Z", "2026-01-01T01:00:00+01:00", "2026-01-01T01:00:00.25+01:00"),
    ];
    for (step, time, start, end) in cases {
        let time = parse_time(time, &zone, SystemTime::now()).unwrap();
        let found = TimeStep::parse(step).unwrap().around(time, &zone);
        assert_eq!([found.start, found.end].map(|it| format_time(it, &zone)), [start, end]);
    }
    for step in ["", "0s", "-1h", "5", "1mo1d", "100y", "10:00:00"] {
        assert!(TimeStep::parse(step).is_err(), "{step}");
    }
}

#[test]
fn a_step_holds_its_time_where_the_clocks_change() {
    let zone = parse_zone(BERLIN).unwrap();
    for change in ["2026-03-29T01:00Z", "2026-10-25T01:00Z"] {
        let change = parse_time(change, &zone, SystemTime::now()).unwrap();
        for step in ["7m", "30m", "90m", "2h", "5h"].map(|it| TimeStep::parse(it).unwrap()) {
            for time in (-150..150).map(|minutes| change + minutes * stamp::MINUTE) {
                assert!(step.around(time, &zone).contains(&time), "{step:?} {time}");
            }
        }
    }
}
