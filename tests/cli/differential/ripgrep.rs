//! Random commands of `zg` in random trees must give the output and exit status of
//! `rg --sort path`. The generators stay away from the differences that `docs/zg.md` lists.

use std::env;

use fastrand::Rng;

use crate::support::{Sandbox, ZG, is_installed, pick, random_string, random_variables, run};

/// Each with the odds against it. Those of a row may contradict each other, and two may be drawn.
#[rustfmt::skip]
const FLAGS: &[(u8, &[&str])] = &[
    (4, &["-i", "-S", "-s"]),
    (6, &["-v", "-v", "--no-invert-match"]),
    (6, &["-w", "-x"]),
    (10, &["-F", "--no-fixed-strings", "--no-unicode"]),
    (10, &["-P", "-P", "--no-pcre2", "--engine=auto", "--dfa-size-limit=1M"]),
    (4, &["-U", "-U", "-U", "--multiline-dotall", "--no-multiline"]),
    (8, &["--mmap", "--no-mmap"]),
    (4, &["-o"]),
    (3, &["-n", "-N", "--column", "--no-column", "-b", "--vimgrep"]),
    (4, &["-c", "--count-matches", "-l", "--files-without-match", "--json", "--no-json", "-q"]),
    (8, &["--include-zero", "--stats"]),
    (7, &["-m0", "-m1", "-m2", "--stop-on-nonmatch"]),
    (4, &["-A0", "-A1", "-A=3", "-B1", "-B2", "-C1", "--passthru"]),
    (9, &["--no-context-separator", "--context-separator=~\\t", "--context-separator="]),
    (9, &["--field-match-separator=\\x01|", "--field-context-separator=", "--path-separator=+"]),
    (4, &["-H", "-I", "--heading", "--no-heading", "-p", "-0"]),
    (6, &["--color=always", "--color=ansi", "--color=never"]),
    (8, &["--colors=match:none", "--colors=path:bg:0x10", "--colors=highlight:fg:blue"]),
    (12, &["--hyperlink-format=vscode", "--hyperlink-format=default"]),
    (6, &["-r<$0>", "-r$2$1", "-r${n}.$$", "--replace="]),
    (7, &["-M3", "-M8", "--max-columns-preview", "--trim"]),
    (8, &["--crlf", "--no-crlf", "--null-data", "-Enone", "-Elatin1"]),
    (6, &["-a", "--binary", "--no-text"]),
    (4, &["-u", "-uu", "-.", "--no-hidden", "--no-ignore", "--ignore", "--no-require-git"]),
    (6, &["--no-ignore-dot", "--no-ignore-vcs", "--no-ignore-parent", "--no-ignore-exclude", "--no-ignore-global"]),
    (8, &["--ignore-file=rules", "--no-ignore-files", "--ignore-file-case-insensitive"]),
    (6, &["-g*.rs", "-g!d", "-gd/**", "-g!*.{py,c}", "--iglob=b.*", "-g.*", "-g!/a.rs", "-gd"]),
    (7, &["-trust", "-Tpy", "-tc", "-tall", "-Tall", "--type-add=c:*.py", "--type-clear=rust"]),
    (8, &["-d0", "-d1", "--maxdepth=2", "--max-filesize=20", "-L", "--sortr=path"]),
];

const NAMES: [&str; 6] = ["a.rs", "B.py", "c.c", ".h.rs", "x", "x-y"];
const DIRECTORIES: [&str; 5] = ["", "d/", "d/e/", ".g/", "k/"];
const IGNORE_FILES: [&str; 4] = [".gitignore", ".ignore", ".rgignore", ".git/info/exclude"];
const RULES: [&str; 16] = [
    "*.rs", "!*.rs", "x", "!x", "/x", "e/", "!.h.rs", "d/e", "**/c.c", "b.py", "x*", "!.g", "*",
    "!*/", "e/*", "# x",
];

fn random_pattern(rng: &mut Rng, is_multiline: bool) -> String {
    let mut atoms =
        vec!["a", "a", "b", "ab", "B", "é", " ", ".", r"\w", "[ab]", "(a|ab)", "(b)", r"\s"];
    if is_multiline {
        atoms.extend([r"\n", r"\n", r"(\n)", r"(?:a\n)", r"(?:\n.)", "[^a]", "[^b]", "(?s:.)"]);
    }
    let atom =
        |rng: &mut Rng| format!("{}{}", pick(rng, &atoms), pick(rng, &["", "", "", "+", "*", "?"]));
    let body: String =
        (0..rng.usize(1..3 + usize::from(is_multiline))).map(|_| atom(rng)).collect();
    format!(
        "{}{body}{}",
        pick(rng, &["", "", "", "", "^", r"\b"]),
        pick(rng, &["", "", "", "", "$"])
    )
}

fn has(words: &[String], starts: &str) -> bool {
    words.iter().any(|word| starts.split(' ').any(|start| word.starts_with(start)))
}

fn patterns_hold(words: &[String], signs: &[char]) -> bool {
    words.iter().any(|word| word.starts_with("-e") && word.contains(signs))
}

fn random_words(rng: &mut Rng) -> Vec<String> {
    let mut words = Vec::new();
    for &(odds, choices) in FLAGS {
        let count = if rng.u8(..odds) == 0 { rng.usize(1..3) } else { 0 };
        words.extend((0..count).map(|_| pick(rng, choices).to_owned()));
    }
    let is_multiline = has(&words, "-U");
    match rng.u8(..8) {
        0 => words.push("--files".into()),
        1 => words.extend([
            format!("-e(?<n>{})", random_pattern(rng, is_multiline)),
            format!("-e{}", random_pattern(rng, is_multiline)),
        ]),
        _ => words.push(format!("-e{}", random_pattern(rng, is_multiline))),
    }
    rng.shuffle(&mut words);
    if meets_listed_difference(&words) { random_words(rng) } else { words }
}

fn meets_listed_difference(words: &[String]) -> bool {
    let has = |starts| has(words, starts);
    let has_anchor = has("-x") || patterns_hold(words, &['^', '$']);
    let may_be_empty = patterns_hold(words, &['*', '?']);
    let looks_back = has("-w -x")
        || words.iter().any(|it| it.replace("[^", "").contains('^') || it.contains(r"\b"));
    has("-U") && has("-o") && has("-A -B -C --passthru")
        || has("-U") && (has("-v -m") || looks_back || may_be_empty && has("--vimgrep --crlf"))
        || has("-U") && (has("-r$2$1 --replace= --colors=high") || has("--trim") && has("-o"))
        || has("-U") && has_anchor && (has("--hyperlink") || may_be_empty && has("--json"))
        || has("-M")
            && (may_be_empty && has("--max-columns-preview") || has("--trim") && has("--color -p"))
        || has("-P") && has_anchor && may_be_empty
        || has("--null-data") && (has_anchor || has("-P"))
        || has("-m") && has("-A -C --passthru") && has("-v -c --count -l --files-with -q")
        || has("--stop-on-nonmatch") && has("-v")
        || has("--crlf") && (has("-P") || may_be_empty && has("-w"))
        || has("--hyperlink-format") && has("--path-separator")
        || has("-q") && has("--files-without-match")
        || has("--type-clear") && has("-tall -Tall")
}

fn random_text(rng: &mut Rng, words: &[String]) -> String {
    let has = |starts| has(words, starts);
    let last_of_rivals = words.iter().rfind(|&word| word == "--null-data" || word == "--crlf");
    let ends_in_nul = last_of_rivals.is_some_and(|word| word == "--null-data");
    let nuls = match rng.u8(..8) {
        _ if ends_in_nul => "\0\0",
        0 if !has("--json --stats -A -B -C --passthru") => "\0",
        _ => "",
    };
    // Ripgrep finds empty matches inside a character.
    let wide = if patterns_hold(words, &['*', '?']) { "" } else { "é" };
    let mut text = random_string(rng, &format!("aaabbB \n\n{wide}{nuls}"), 0..40);
    if rng.u8(..4) == 0 {
        text = text.replace('\n', "\r\n");
    }
    // Ripgrep reads the first three bytes by themselves, and prints their lines before it sees a NUL.
    if nuls == "\0" {
        text.insert_str(0, "a b");
    }
    if !text.is_empty() && rng.u8(..4) > 0 {
        text.push(if ends_in_nul { '\0' } else { '\n' });
    }
    if rng.u8(..10) == 0 && !text.is_empty() && nuls != "\0" && !has("-E -P") {
        text.insert(0, '\u{feff}');
    }
    text
}

fn plant(rng: &mut Rng, sandbox: &Sandbox, words: &[String]) -> String {
    let mut planted = String::new();
    let mut write = |name: String, text: String| {
        planted += &format!("{name} {text:?}\n");
        sandbox.write(name, text);
    };
    let rules =
        |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| format!("{}\n", pick(rng, &RULES))).collect();
    for name in ["top/a.rs", "top/d/x"] {
        write(name.into(), random_text(rng, words));
    }
    for _ in 0..rng.usize(..7) {
        write(
            format!("top/{}{}", pick(rng, &DIRECTORIES), pick(rng, &NAMES)),
            random_text(rng, words),
        );
    }
    for _ in 0..rng.usize(..5) {
        let directory = pick(rng, &["", "top/", "top/", "top/d/"]);
        write(format!("{directory}{}", pick(rng, &IGNORE_FILES)), rules(rng));
    }
    write("top/rules".into(), rules(rng));
    if rng.u8(..4) == 0 {
        write(".config/git/ignore".into(), pick(rng, &["*.rs\n", "x\n"]).into());
    }
    if rng.u8(..4) == 0 {
        // Ripgrep reports a loop even if the filters leave its link out.
        let may_loop = has(words, "-u") && !has(words, "-g --i");
        let target = pick(rng, &["d", "a.rs", "missing", if may_loop { "." } else { "d" }]);
        std::os::unix::fs::symlink(target, sandbox.path("top/link")).unwrap();
        planted += &format!("top/link -> {target}\n");
    }
    planted
}

/// Without the figures that depend on time or on buffers, and with the keys of JSON in order.
fn comparable(stdout: &[u8], words: &[String]) -> String {
    fn strip(value: &mut serde_json::Value, stops_early: bool) {
        let Some(object) = value.as_object_mut() else { return };
        object.retain(|key, _| {
            !(key.starts_with("elapsed") || stops_early && key == "bytes_searched")
        });
        object.values_mut().for_each(|value| strip(value, stops_early));
    }
    let stops_early = has(words, "-m --stop");
    let text = String::from_utf8_lossy(stdout);
    let lines = text.split_inclusive('\n').filter(|line| {
        !(line.contains(" seconds ")
            || line.ends_with(" bytes printed\n")
            || stops_early && line.ends_with(" bytes searched\n"))
    });
    let in_order = |line: &str| match serde_json::from_str(line) {
        Ok(mut value) if line.starts_with('{') => {
            strip(&mut value, stops_early);
            format!("{value}\n")
        }
        _ => line.to_owned(),
    };
    lines.map(in_order).collect()
}

#[test]
fn random_commands_agree_with_ripgrep() {
    if !is_installed("rg", "ripgrep 15") {
        return;
    }
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first_seed, commands) = (setting("ZGREP_SEED", 0), setting("ZGREP_COMMANDS", 600));
    let mut differences = Vec::new();
    for seed in first_seed..first_seed + commands {
        let (rng, sandbox) = (&mut Rng::with_seed(seed), Sandbox::new());
        let mut words = random_words(rng);
        let planted = plant(rng, &sandbox, &words);
        let operands: &[&str] = pick(
            rng,
            &[&[], &[], &[], &["./"], &["d"], &["a.rs"], &["d", "missing", "a.rs"], &["-"]],
        );
        let piped = (operands == ["-"] || rng.u8(..8) == 0).then(|| random_text(rng, &words));
        words.extend(operands.iter().map(|&name| name.to_owned()));

        let variables = random_variables(rng);
        let outcome = |program, method: &[&str]| {
            let mut command = sandbox.command(program);
            command.current_dir(sandbox.path("top")).envs(variables).args(method).args(&words);
            if piped.is_none() {
                command.stdin(std::process::Stdio::null());
            }
            let ran = run(&mut command, piped.as_deref().unwrap_or_default().as_bytes());
            let is_silent = ran.stderr.lines().all(|line| line.contains("no match, but"));
            (ran.status, comparable(&ran.stdout, &words), is_silent)
        };
        let theirs = outcome("rg", &["--sort=path"]);
        let chunk_size = pick(rng, &["--chunk-size=1", "--chunk-size=7", "--chunk-size=96K"]);
        let method = [chunk_size, pick(rng, &["-j1", "-j3"])];
        let ours = outcome(ZG, &method);
        if ours != theirs {
            differences.push(format!(
                "seed {seed}: {variables:?} {method:?}\n{words:?}\n{planted}piped {piped:?}\nours {ours:?}\nrg   {theirs:?}"
            ));
        }
    }
    differences.sort_by_key(String::len);
    let shortest =
        differences[..differences.len().min(setting("ZGREP_SHOWN", 8) as usize)].join("\n\n");
    assert!(differences.is_empty(), "{} differ; the shortest:\n{shortest}", differences.len());
}
