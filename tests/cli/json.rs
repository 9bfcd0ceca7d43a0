//! `--json`, against the text output and against ripgrep.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, is_installed, pick, random_string, run};

/// The events, without the figures that depend on timing and on spelling.
fn events(ran: &Ran) -> Vec<Value> {
    let parse = |line| {
        let mut event: Value = serde_json::from_str(line).unwrap();
        for path in ["/data/elapsed_total", "/data/stats/elapsed", "/data/stats/bytes_printed"] {
            event.pointer_mut(path).map(Value::take);
        }
        event
    };
    ran.text().lines().map(parse).collect()
}

#[test]
fn events_hold_what_the_text_output_shows() {
    let sandbox = Sandbox::new();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let text = random_string(rng, "aaé\"\\\x1b\n", 0..200) + "\n";
        let pattern = random_string(rng, "aé", 1..4);
        let (ran, command) = sandbox.search_somehow(rng, &["--json", "-C1", &pattern], &text);
        let (mut lines, mut matches) = (String::new(), String::new());
        for event in events(&ran).iter().filter(|event| event["data"]["lines"].is_object()) {
            let (data, mark) = (&event["data"], if event["type"] == "match" { ':' } else { '-' });
            let (line, offset) =
                (data["lines"]["text"].as_str().unwrap(), &data["absolute_offset"]);
            lines += &format!("{}{mark}{offset}{mark}{line}", data["line_number"]);
            for found in data["submatches"].as_array().unwrap() {
                let start = offset.as_u64().unwrap() + found["start"].as_u64().unwrap();
                matches += &format!("{start}:{}\n", found["match"]["text"].as_str().unwrap());
            }
        }
        let plain = |flags: &[&str]| sandbox.zgrep(&[flags, &[&pattern]].concat(), &text);
        assert_eq!(lines, plain(&["-nbC1", "--no-group-separator"]).text(), "{command}");
        assert_eq!(matches, plain(&["-ob"]).text(), "{command}");
    }
}

#[test]
fn bytes_that_are_not_utf8_go_as_base64() {
    let all = events(&Sandbox::new().zgrep(&["--json", "b"], b"\xFFb\n"));
    let kinds: Vec<_> = all.iter().map(|event| &event["type"]).collect();
    assert_eq!(kinds, ["begin", "match", "end", "summary"]);
    assert_eq!(all[1]["data"]["lines"], json!({"bytes": "/2IK"}));
    assert_eq!(
        all[1]["data"]["submatches"],
        json!([{"match": {"text": "b"}, "start": 1, "end": 2}])
    );
}

#[test]
fn every_field_is_ripgreps() {
    if !is_installed("rg", "ripgrep") {
        return;
    }
    let sandbox = Sandbox::new();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        // ripgrep's figures leave out a file of which nothing is printed.
        let mut text = format!("ab\n\n{}", random_string(rng, "aabbé\t\n", 0..200)).into_bytes();
        text.extend(pick(rng, &[&b""[..], b"\n", b"ab\xFF\n"]));
        sandbox.write("text", &text);
        let args =
            ["--json", pick(rng, &["-n", "-C1", "-v", "-i"]), "ab", pick(rng, &["text", "-"])];
        let theirs = run(sandbox.command("rg").args(args), &text);
        assert_eq!(events(&sandbox.zgrep(&args, &text)), events(&theirs), "seed {seed}: {args:?}");
    }
}
