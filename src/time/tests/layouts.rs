use super::*;

/// Each line of `log` comes after the minute and second that it must have, or after `-----`.
#[track_caller]
fn check_with(overrides: &LayoutOverrides, log: &str) {
    let (expected, lines): (Vec<_>, Vec<_>) =
        log.lines().skip(1).map(|line| line.trim_start().split_once('|').unwrap()).unzip();
    let found = times_with(&lines.join("\n"), overrides, "UTC", "2026-03-14T20:00Z");
    let found: Vec<_> = found.iter().map(|time| time.get(14..19).unwrap_or("-----")).collect();
    assert_eq!(found, expected, "{log}");
}

#[track_caller]
fn check(log: &str) {
    check_with(&LayoutOverrides::default(), log);
}

#[test]
fn a_date_in_a_message_starts_no_entry() {
    check(
        "
        -----|Starting version 7, built 2020-01-01 00:00:00
        00:01|2026-03-02 10:00:01 ERROR failed at 2020-01-01 00:00:00
        -----|Caused by: expired at 2020-01-01 00:00:00
        -----|Caused by: expired at 2020-01-01 00:00:00
        -----|Error: 2020-01-01 00:00:00 is too early
        -----|  2020-01-01 00:00:00 row
        -----|10:20:30 was the deadline
        -----|1772445601 rows
        00:02|2026-03-02 10:00:02 INFO on",
    );
    check(
        "
        00:01|web-1 2026-03-02 10:00:01 ERROR failed
        -----|Caused by: 2020-01-01 00:00:00
        00:02|db-22 2026-03-02 10:00:02 INFO on",
    );
    check(
        "
        -----|// This file is no log.
        -----|fn main() {
        -----|let a = 1;
        -----|let b = 2;
        -----|let built = \"2020-01-01 00:00:00\";
        -----|}",
    );
}

#[test]
fn the_format_may_change_in_the_middle() {
    let mut reader = layout_of(b"Mar  2 10:00:00 h a: x\n", &Default::default()).reader();
    let later = [
        "2026-03-02T10:00:01+00:00 h a: x",
        r#"{"msg":"x","ts":1772445601}"#,
        "level=info time=2026-03-02T10:00:01Z",
        "192.0.2.1 - - [02/Mar/2026:10:00:01 +0000] x",
        "1772445601.000 x",
        "[INFO] 2026-03-02 10:00:01 x",
    ];
    let mut resolver = StampResolver::new(TimeZone::UTC, SystemTime::now());
    for line in later {
        let time = resolver.resolve(reader.read(line.as_bytes()).expect(line).stamp).unwrap();
        assert_eq!(time.earlier, 1_772_445_601_000_000_000, "{line}");
    }
}

#[test]
fn a_prefix_may_vary() {
    check(
        "
        00:01|192.0.2.1 - - [02/Mar/2026:10:00:01 +0000] x
        00:02|192.0.2.1, 192.0.2.2 - Ann Lee [02/Mar/2026:10:00:02 +0000] x
        00:03|[2001:db8::1] - - [02/Mar/2026:10:00:03 +0000] x",
    );
    check(
        "
        00:01|- 1772445601 2026.03.02 node-1 x
        00:02|KERNEL 1772445602 2026.03.02 node-2 x
        00:03|- 1772445603 2026.03.02 node-1 x",
    );
    check(
        "
        00:01|ERROR 10:00:01,001 write failed
        00:02| INFO 10:00:02,001 read retried
        -----|  since 10:00:00",
    );
    check(
        "
        59:59| 9:59:59 up
        00:00|10:00:00 on
        -----| 10:00:01 is next",
    );
}

#[test]
fn a_header_names_the_column() {
    check(
        r#"
        -----|expires,note,Time
        00:01|2030-01-01 00:00:00,"a, ""b""",2026-03-02 10:00:01
        -----|2030-01-01 00:00:00,c,
        00:02|2030-01-01 00:00:00,d,"2026-03-02 10:00:02""#,
    );
    check(
        "
        -----|#Date: 2026-03-02 00:00:00
        -----|#Fields: date time c-ip
        00:01|2026-03-02 10:00:01 192.0.2.1",
    );
    check(
        "
        -----|id;date;time
        00:01|7;2026-03-02;10:00:01",
    );
}

#[test]
fn a_named_field_is_the_only_one() {
    let overrides = LayoutOverrides { format: None, field: Some("a.seen".into()) };
    check_with(
        &overrides,
        r#"
        00:01|{"time":"2020-01-01T00:00:00Z","a":{"seen":1772445601}}
        00:02|{"a.seen":"2026-03-02T10:00:02Z"}
        00:03|2020-01-01 00:00:00 a.seen=2026-03-02T10:00:03Z
        -----|{"time":"2020-01-01T00:00:00Z"}"#,
    );
    check_with(
        &overrides,
        "
        -----|time,a.seen
        00:01|2020-01-01 00:00:00,1772445601",
    );
}

#[test]
fn other_lines_tell_the_day_from_the_month() {
    let first = |log| times(log).remove(0);
    assert_eq!(first("03/04/2026 10:00:00 x\n13/04/2026 10:00:00 x"), "2026-04-03T10:00:00Z");
    assert_eq!(first("03/04/2026 10:00:00 x\n03/13/2026 10:00:00 x"), "2026-03-04T10:00:00Z");
    assert_eq!(first("03/04/2026 23:59:00 x\n04/04/2026 00:01:00 x"), "2026-04-03T23:59:00Z");
    assert_eq!(first("03/04/2026 10:00:00 x\n04/04/2026 10:00:00 x"), "AmbiguousDate");
    assert_eq!(first("03/04/1900 10:00:00 x\n03/04/2199 10:00:00 x"), "AmbiguousDate");
    assert_eq!(first("03/03/2026 10:00:00 x"), "2026-03-03T10:00:00Z");
}

#[test]
fn a_number_after_the_time_is_a_year_only_if_most_lines_have_one() {
    let log = "Mar  2 10:00:00 1998 bytes\nMar  2 10:00:01 77 bytes\nMar  2 10:00:02 5 bytes";
    assert_eq!(times(log)[0], "2026-03-02T10:00:00Z");
    assert_eq!(times("Mar  2 10:00:00 1998 x"), ["1998-03-02T10:00:00Z"]);
}
