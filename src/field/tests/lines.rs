use super::{ask, error};

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (line, printed, expected) in cases {
        assert_eq!(ask(line, &[], printed), *expected, "{line}");
    }
}

#[test]
fn json_keys() {
    check(&[
        (r#"{ "b" : 2 , "a" : "x" }"#, "a,b,c", "x|2|-"),
        (r#"{"a":{"b":{"c":1}},"a.d":2,"e":{"f.g":3}}"#, "a.b.c,a.d,e.f.g,b", "1|2|3|-"),
        (r#"{"m":"\"a\":1","x":{"a":2}}"#, "a", "-"),
        (r#"{"\u0061":"\ud83d\ude00\/\ud800x"}"#, "a", "😀/\u{fffd}x"),
        (r#"{"a":1,"a":2}"#, "a", "2"),
        (r#"{"a":[1, "x"],"b":null,"c":{}}"#, "a,b,c", r#"[1, "x"]|null|{}"#),
        (r#"{"n":0,"a":[{"b":1},{"b":2}]}"#, "n,a.b", "0|1 0|2"),
        (r#"[{"a":1},{"a":2}]"#, "a", "1 2"),
        (r#"10:00:00 {main} pod=p {"a":"b=1"} c=3"#, "pod,a,b,c", "p|b=1|-|3"),
        (r#"{"a":1,"b":"cut of"#, "a,b", "1|-"),
        (r#"{"a":"x\ty\n\\"}"#, "a", r"x\ty\n\\"),
    ]);
}

#[test]
fn an_array_passes_if_any_item_does() {
    let text = "{\"n\":1,\"a\":[1,[7]]}\n{\"n\":2,\"a\":[]}\n{\"n\":3,\"a\":[{\"b\":7}]}";
    assert_eq!(["a=7", "a", "a.b>5"].map(|test| ask(text, &[test], "n")), ["1", "1 2 3", "3"]);
}

#[test]
fn deep_json_is_an_error() {
    let nested = |depth| format!("{{\"b\":{}{},\"a\":1}}", "[".repeat(depth), "]".repeat(depth));
    assert_eq!(ask(&nested(999), &[], "a"), "1");
    assert!(error(&nested(1000), &[], "a").contains("1000 levels"));
}

#[test]
fn json_that_spans_lines_is_an_error() {
    assert!(error("{\n  \"a\": 1\n}\n", &[], "a").contains("jq -c"));
}

#[test]
fn pairs() {
    check(&[
        (r#"msg="say \"a=1\"" a=2 b= c"#, "msg,a,b,c", r#"say "a=1"|2||-"#),
        (
            "to=<a@b>, relay=x[1.2.3.4]:25, status=sent (ok)",
            "to,relay,status",
            "<a@b>|x[1.2.3.4]:25|sent",
        ),
        ("done (took=5ms, n=2) [id=7]", "took,n,id", "5ms|2|7"),
        ("a=1,b=2;c=x,y", "a,b,c", "1|2|x,y"),
        ("url=/p?x=1&y=2 dn=cn=a,ou=b", "url,x,dn,ou", "/p?x=1&y=2|-|cn=a,ou=b|-"),
        ("GET /p?x=1&y=2 --port=80", "x,y,port", "1|2|80"),
        ("u='a b' msg='op=x res=failed'", "u,res", "a b|failed"),
        ("xa=1 x.a=2 a=3 a=4", "a", "3"),
    ]);
    assert_eq!(ask("a=3 a=4", &["a=4"], "a"), "3");
}

#[test]
fn access_logs() {
    let all = "client,user,method,path,protocol,status,bytes,referer,agent";
    let cases = [
        (
            r#"::1 - al bo @ "GET /a b HTTP/1.1" 200 5 "r" "x \"y\"""#,
            r#"::1|al bo|GET|/a b|HTTP/1.1|200|5|r|x "y""#,
        ),
        (r#"w.org:80 1.2.3.4 - - @ "GET /\x22" 404 -"#, r#"1.2.3.4|-|GET|/"|-|404|-|-|-"#),
        (r#"h id u @ "\x16\x03 \x01" 400 0 "-" "-""#, "h|u|-|-|-|400|0|-|-"),
        (r#"h - - @ "" 408 0"#, "h|-|-|-|-|408|0|-|-"),
        (r#"h - - @ "GET /"x" HTTP/1.0" 200 1"#, r#"h|-|GET|/"x"|HTTP/1.0|200|1|-|-"#),
        (
            r#"Mar  2 10:00:00 web nginx[7]: h - - @ "GET / HTTP/2.0" 200 1"#,
            "h|-|GET|/|HTTP/2.0|200|1|-|-",
        ),
    ];
    for (line, expected) in cases {
        assert_eq!(ask(&line.replace('@', "[02/Mar/2026:10:00:00 +0000]"), &[], all), expected);
    }
    let line = r#"h - - [02/Mar/2026:10:00:00 +0000] "GET /?status=1 HTTP/1.1" 200 1 rt=0.5"#;
    assert_eq!(ask(line, &[], "status,rt"), "200|0.5");
}

#[test]
fn syslog() {
    let all = "host,program,pid,message";
    check(&[
        ("Mar  2 10:00:01 web sshd[7]: a b", all, "web|sshd|7|a b"),
        ("<13>Mar 12 10:00:01 web postfix/smtp:", all, "web|postfix/smtp|-|"),
        ("Mar 12 10:00:01 web last message repeated", all, "web|-|-|last message repeated"),
        ("2026-03-02T10:00:01.5+01:00 web cron: x", all, "web|cron|-|x"),
        ("2026-03-02T10:00:01Z INFO server: host=a", all, "a|-|-|-"),
        (r#"<34>1 2026-03-02T10:00:01Z web su - ID7 [x a="]"][y] hi"#, all, "web|su|-|hi"),
        (r#"Mar  2 10:00:01 web app: {"host":"other","n":1}"#, "host,n", "web|1"),
    ]);
}

#[test]
fn addresses() {
    check(&[
        (
            "from 10.0.0.1:22 to [2001:db8::1]:80, via 10.0.0.2.",
            "@ip",
            "10.0.0.1 2001:db8::1 10.0.0.2",
        ),
        ("9.10.47.9.1 1.2.3.256 v1.2.3.4 1.2.3", "@ip", "-"),
        ("10:00:01 aa:bb:cc:00:11:22 std::vec Add::face", "@ip", "-"),
        ("addr:fe80::1%eth0 ::ffff:10.0.0.1 ::1: closed", "@ip", "fe80::1 ::ffff:10.0.0.1 ::1"),
    ]);
}

#[test]
fn shapes() {
    check(&[
        ("job 41 failed after 3s", "@shape", "job * failed after *"),
        ("sshd[7]: from 10.0.0.1: took=3ms /a/1", "@shape", "sshd[*]: from *: took=* *"),
        (r#"{"n":12,"m":"disk sda1 full"}"#, "@shape", r#"{"n":*,"m":"disk * full"}"#),
    ]);
}
