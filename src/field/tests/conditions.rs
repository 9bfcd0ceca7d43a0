use super::{answer, error, wording};
use crate::simd::Width;

fn passes(test: &str, value: &str, ignore_case: bool) -> bool {
    let line = serde_json::json!({ "a": value, "a_ms": value }).to_string();
    !answer(&wording(&[test], "a"), ignore_case, Width::widest(), line.as_bytes())
        .unwrap()
        .is_empty()
}

#[test]
fn each_test_passes_some_values_and_not_others() {
    let cases: [(&str, &[&str], &[&str]); 21] = [
        ("a=x y", &["x y"], &["x", "X y", "x y "]),
        ("a = x=1", &["x=1"], &[" x=1"]),
        ("a=", &[""], &["x"]),
        ("a!=1", &["1.0", ""], &["1"]),
        ("a>9007199254740992", &["9007199254740993", "1e16"], &["9007199254740992", "x"]),
        ("a<=-1.5", &["-1.50", "-2", "-1e999"], &["-1.49", "0", "", "-", "1.2.3"]),
        ("a>=0", &["-0", "+.5", "1e-999"], &["-1e-999", "0x1", "2026-03-02"]),
        (
            "a>340282366920938463463374607431768211454",
            &["340282366920938463463374607431768211455"],
            &["340282366920938463463374607431768211454"],
        ),
        ("a>=1100ms", &["1.1s", "1m", "0h0m1.2s", "2"], &["1099999µs", "1", "5MB"]),
        ("a_ms>1s", &["1001", "2s"], &["900"]),
        ("a>2MB", &["2000001", "2MiB", "2M", "1 GB"], &["2000kB", "3m"]),
        ("a~^5[0-9]+$", &["503"], &["1503", "5", "x\n503"]),
        ("a~x.y", &["x\ny", "x/y"], &["xy"]),
        ("a~^$", &[""], &["x"]),
        ("a!~é\"", &["e\"", ""], &["é\""]),
        ("a in x, y z", &["x", "y z"], &["y"]),
        ("a not in 1,2", &["3"], &["2"]),
        (
            "a in 10.47.8.0/22,other",
            &["10.47.8.0", "10.47.11.255:80", "::ffff:a2f:901", "other"],
            &["10.47.12.0", "10.47.8"],
        ),
        ("a in 2001:db8::/32,::1", &["2001:DB8:0::5", "[0::1]:80"], &["2001:db9::", "0.0.0.1"]),
        ("a in 0.0.0.0/0", &["255.255.255.255"], &["::1"]),
        ("@ip in 10.0.0.0/8", &["to 1.1.1.1 from 10.1.1.1"], &["110.1.1.1"]),
    ];
    for (test, passing, failing) in cases {
        passing.iter().for_each(|value| assert!(passes(test, value, false), "{test} {value}"));
        failing.iter().for_each(|value| assert!(!passes(test, value, false), "{test} {value}"));
    }
}

#[test]
fn case_can_be_ignored() {
    for test in ["a=zoË k", "a in zoË k,x", "a~^zoË k"] {
        assert!(passes(test, "ZOë K", true) && !passes(test, "ZOë K", false), "{test}");
    }
}

#[test]
fn a_test_that_cannot_be_read_is_named() {
    let cases = [
        ("a>many", "'many'"),
        ("=1", "name"),
        ("a in", "list"),
        ("a in 1.0.0.0/33", "32 bits"),
        ("a~(", "a~("),
    ];
    for (test, expected) in cases {
        assert!(error("", &[test], "a").contains(expected), "{test}");
    }
}
