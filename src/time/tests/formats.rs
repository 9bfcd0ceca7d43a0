use super::*;

/// Each sample follows the fraction that it has. All are at 15:04:05 UTC on 14 March 2026.
const SAMPLES: &str = concat!(
    r#"
     | 2026-03-14T15:04:05Z x
.123 | 2026-03-14t16:04:05.123+01:00 x
.5   | 2026-03-14 10:04:05,5 -0500 x
     | 2026-03-14 18:04:05 +03 [77] LOG:  x
.123 | 2026-03-14 08:04:05.123 PDT [77] LOG:  x
     | 2026-03-14T06:04:05−09:00 x
     | 2026-03-14 16:04:05 (UTC+01:00) x
     | 2026-03-14 16:04:05  +0100 x
     | 2026-03-14 3:04:05 p. m. utc x
     | <Mar 14, 2026 8:04:05 o'clock AM Pacific Daylight Time> x
     | =INFO REPORT==== 14-Mar-2026::15:04:05 ===
     | 14/03/2026 -- 15:04:05 - <Notice> - x
     | 2026:03:14-15:04:05 host x
     | {"timestamp":"2026-03-14T16:04:05\u002B01:00"}
     | 2026-03-14 09:04:05 CST x
     | 2026-03-14 15:04:05 +0000 UTC x
     | 2026-03-14 23:04:05 GMT+8 x
     | 2026-03-14 15:04:05 -12 degrees
     | 2026-03-14 15:04:05 GET /
.123456789 | 2026-03-14T15:04:05.123456789012Z x
.123456 | 2026-03-14-16.04.05.123456+060 I123 LEVEL: Info
     | 2026-03-14_15-04-05 x
     | 2026-073T15:04:05Z x
     | 2026-W11-6T15:04:05Z x
     | 20260314T150405Z x
     | 20260314150405 x
     | [20260314-15:04:05] [INFO ] x
.06  | 20260314-15:4:5:060|Step|x
     | 2026/03/14 15:04:05 [error] 7#0: x
     | 2026.03.14 15:04:05 x
     | 2026\3\14 15:04:05 PM x
     | 2026年3月14日 15:04:05 x
     | 2026 Mar 14 15:04:05 UTC x
     | Mar 14 15:04:05 host app[7]: x
     | Mar 14 15:04:05 pm-1 app: x
     | <34>Mar 14 15:04:05 host app: x
.003 | <34>1 2026-03-14T15:04:05.003Z host app - - x
     | Mar 14 2026 15:04:05: %ASA-6-302013: x
.12  | 000123: *Mar 14 15:04:05.120: %SYS-5-CONFIG_I: x
     | Sat Mar 14 15:04:05 2026 x
     | Sat Mar 14 11:04:05 EDT 2026 x
     | Sat Mar 14 11:04:05 AM EDT 2026 x
     | Sat. March 14 16:04:05 2026 CET x
     | Sat, 14 Mar 2026 07:04:05 -0800 x
     | Saturday, March 14th, 2026 at 3:04:05 pm x
.123456 | [Sat Mar 14 15:04:05.123456 2026] [core:error] x
     | 192.0.2.1 - - [14/Mar/2026:16:04:05 +0100] "GET / HTTP/1.1" 200 5
     | 2001:db8::10:20:30 - ann [14/Mar/2026:15:04:05 +0000] "GET / HTTP/1.1" 200 5
     | 192.0.2.1 - - [14/Mar/2026 15:04:05] "GET / HTTP/1.1" 200 -
     | E [14/Mar/2026:15:04:05 +0000] x
     | [14-Mar-2026 16:04:05 Europe/Berlin] PHP Warning: x
     | [14-Mar-26 15:04:05] x
.123 | 14-Mar-2026 15:04:05.123 SEVERE x
.123 | 14 Mar 2026 15:04:05,123 INFO x
.123 | 77:M 14 Mar 2026 15:04:05.123 * x
     | Mar 14, 2026 3:04:05 PM a.B run
     | 3/14/2026 3:04:05 PM x
.123 | [3/14/26 11:04:05:123 EDT] 0000001 x
     | 14.03.2026 15:04:05 x
     | 14/03/2026, 15:04:05 x
     | 15:04:05 2026-03-14 x
     | 192.0.2.1, -, 03/14/26, 15:04:05, W3SVC2, x
.000123 | E0314 15:04:05.000123    7 main.go:1] x
     | I20260314 15:04:05.000000 7 main.cc:1] x
.123 | [77:78:0314/150405.123:ERROR:main.cc(1)] x
.811 | 03-14 15:04:05.811  1702  2395 D Tag: x
     | [03.14 15:04:05] x
     | 260314 15:04:05 [Note] x
     | 260314 150405 148 INFO dfs.DataNode: x
     | # Time: 2026-03-14T15:04:05.000000Z
.25  | I, [2026-03-14T15:04:05.250000 #77]  INFO -- : x
     | [2026-03-14][15:04:05][app][INFO] x
     |  INFO [main] 2026-03-14 15:04:05,000 x
     | web-1  | 2026-03-14 15:04:05 x
     | update-alternatives 2026-03-14 15:04:05: x
     | app.log.2020-01-01_10:00:00 2026-03-14 15:04:05 x
     | [   12.345678] 2026-03-14 15:04:05 x
     | 15:04:05 INFO x
.001 |  INFO 15:04:05,001 x
.123 | type=SYSCALL msg=audit(1773500645.123:7): x
.123 | 1773500645.123    4 192.0.2.1 TCP_MISS/200 x
     | 1773500645 x
     | [1773500645] SERVICE ALERT: x
.123 | 1773500645123 x
.123456 | 1773500645123456 x
.123456789 | 1773500645123456789 x
.5   | @4000000069b578ef1dcd6500 x
     | level=info msg="since time=2020-01-01T00:00:00Z" time=2026-03-14T16:04:05+01:00
     | time="2026-03-14 15:04:05" level=info
     | INFO caller=main.go ts=1773500645 x
     | date=2026-03-14 time=15:04:05 devname=x
.123 | {"level":30,"time":1773500645123,"msg":"x"}
     | {"expires":"2030-01-01T00:00:00Z","@timestamp":"2026-03-14T15:04:05Z"}
     | {"user":{"time":"2020-01-01T00:00:00Z"},"time":0.25, "ts" : "2026-03-14 15:04:05"}
.125 | {"level":"info","ts":1.773500645125e+09}
     | {"t":{"$date":"2026-03-14T15:04:05.000+00:00"},"s":"I"}
.005 | {"instant":{"epochSecond":1773500645,"nanoOfSecond":5000000}}
     | {"__CURSOR":"s=1","__REALTIME_TIMESTAMP":"1773500645000000"}
     | {"id":7,"created_at":"2026-03-14T15:04:05Z"}
     | {"text":"x","record":{"time":{"repr":"x","timestamp":1773500645.0}}}
     | pod-1 {"due":"2030-01-01T00:00:00Z","time":"2026-03-14T15:04:05Z"}
     | "2026-03-14","15:04:05","x"
"#,
    "     | 2026-03-14\t15:04:05\tLAX1\n",
    "     | Mar 14, 2026 3:04:05\u{202f}PM a.B run\n",
    "     | \u{feff}2026-03-14 15:04:05, Info x\n",
    "     | \x1b[2m2026-03-14T15:04:05Z\x1b[0m x\n",
    "     | \x1b[32m INFO\x1b[0m[2026-03-14 15:04:05] x\n",
    "     | \x1b[36mweb-1 |\x1b[0m \x1b[2m2026-03-14 15:04:05\x1b[0m x\n",
);

pub fn samples() -> impl Iterator<Item = (&'static str, &'static str)> {
    SAMPLES.lines().filter_map(|line| line.split_once("| "))
}

#[test]
fn each_format_is_read_without_a_flag() {
    let is_wrong = |(fraction, line): &(&str, &str)| {
        times(line) != [format!("2026-03-14T15:04:05{}Z", fraction.trim())]
    };
    let wrong = samples().filter(is_wrong).map(|(_, line)| format!("{line} => {:?}", times(line)));
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn what_only_looks_like_a_stamp_is_none() {
    let lines = [
        "00:11:22:33:44:55 is up",
        "10:20:30::1 is up",
        "20:01:10:db8:0:0:0:1 is up",
        "route to fe80::10:20:30",
        "link 00:11:22:33:44:55",
        "2001:10:12:10:20:30:0:1",
        "10.11.12.13 connected",
        "version 1.2.10.4.5.6",
        "2026-02-30 10:00:00x",
        "25:00:00 x",
        "1234567890123456789012 x",
        "order 1773500645",
        "Marketing 14",
        r#"{"expires":"2030-01-01T00:00:00Z"}"#,
        "path=/a?time=1773500645",
    ];
    for line in lines {
        assert_eq!(times(line), ["-"], "{line}");
    }
}

#[test]
fn what_cannot_be_known_is_refused() {
    let cases = [
        ("03/04/2026 10:00:00 x", "AmbiguousDate"),
        ("17/06/09 20:10:40 INFO x", "AmbiguousDate"),
        ("[    5.600] x", "Uptime"),
        ("14 févr. 2026 15:04:05 x", "Unreadable"),
        ("2026-03-14 INFO 15:04:05 x", "Unreadable"),
        (r#"{"date":"2026-03-14","level":"x","time":"15:04:05"}"#, "Unreadable"),
        ("Sat Mar 14 15:04:05 XYZT 2026", "Unreadable"),
    ];
    for (line, why) in cases {
        assert_eq!(times(line), [why], "{line}");
    }
}

#[test]
fn the_span_is_that_of_the_stamp_alone() {
    let cases = [
        ("E0314 15:04:05.1 7 x", "0314 15:04:05.1"),
        ("a - - [14/Mar/2026:16:04:05 +0100] x", "14/Mar/2026:16:04:05 +0100"),
        (r#"{"a":1,"ts":1773500645}"#, "1773500645"),
    ];
    for (line, stamp) in cases {
        let mut reader = layout_of(line.as_bytes(), &LayoutOverrides::default()).reader();
        assert_eq!(&line[reader.read(line.as_bytes()).unwrap().span], stamp);
    }
}

#[test]
fn a_given_format_is_read_wherever_the_lines_have_it() {
    let cases = [
        ("%d/%m/%Y %H:%M:%S", "03/04/2026 10:00:00 x", "2026-04-03T10:00:00Z"),
        ("%y/%m/%d %T", "a b 17/06/09 20:10:40 x", "2017-06-09T20:10:40Z"),
        ("[%Hh%M %Z %d.%m.]", "[10h30 CET 02.03.] x", "2026-03-02T09:30:00Z"),
        ("%T,%L", "10:00:00,25 x", "2026-03-14T10:00:00.25Z"),
        ("%s.%f", "77.5 x", "1970-01-01T00:01:17.5Z"),
        ("%m%d%Y", r#"{"time":"03042026"}"#, "2026-03-04T00:00:00Z"),
        ("%d/%m/%Y %T", "2026-03-14T15:04:05Z x", "-"),
    ];
    for (format, line, expected) in cases {
        let format = Some(TimeFormat::new(format).unwrap().into());
        let overrides = LayoutOverrides { format, field: None };
        assert_eq!(times_with(line, &overrides, "UTC", "2026-03-14T20:00Z"), [expected], "{line}");
    }
    for format in ["", "yyyy-MM-dd", "%Y-%", "%J", "%Y"] {
        assert!(TimeFormat::new(format).is_err(), "{format}");
    }
}

#[test]
fn a_line_like_the_one_before_is_read_as_it_would_be_alone() {
    for (_, sample) in samples() {
        let line = format!("{sample} and then the rest of a message").into_bytes();
        let layout = layout_of(&line, &LayoutOverrides::default());
        let mut warm = layout.reader();
        warm.read(&line);
        for (at, byte) in (0..line.len().min(64)).flat_map(|at| b"069 Z".map(|byte| (at, byte))) {
            let mut changed = line.clone();
            changed[at] = byte;
            let shown = changed.escape_ascii();
            assert_eq!(warm.clone().read(&changed), layout.reader().read(&changed), "{shown}");
        }
    }
}
