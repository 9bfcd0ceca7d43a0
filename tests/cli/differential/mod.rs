//! Random commands must give GNU grep's output and exit status, however the search is done.
//!
//! `ZGREP_COMMANDS=50000` makes a long run, and `ZGREP_SEED` another one. The generators stay away
//! from the differences that `docs/compatibility.md` and `docs/patterns.md` list.

mod patterns;
mod ripgrep;

use std::env;

use fastrand::Rng;

use self::patterns::{Patterns, Piece, Syntax};
use crate::support::{
    Sandbox, ZGREP, is_installed, pick, random_method, random_string, random_variables, run, skip,
};

const TIMED_OUT: i32 = 124;

/// Each with the odds against it.
const FLAGS: &[(u8, &[&str])] = &[
    (4, &["-i"]),
    (5, &["-v"]),
    (5, &["-w", "-x"]),
    (3, &["-o"]),
    (3, &["-n"]),
    (4, &["-b"]),
    (5, &["-c", "-l", "-L", "-q"]),
    (6, &["-m0", "-m1", "-m2", "-m5"]),
    (6, &["-A0", "-A1", "-A3", "-2"]),
    (6, &["-B0", "-B1", "-B4", "-C1"]),
    (12, &["--no-group-separator", "--group-separator=~"]),
    (6, &["-H", "-h", "--label=piped"]),
    (12, &["-Z"]),
    (12, &["-T"]),
    (12, &["-z"]),
    (8, &["-a", "-I", "--binary-files=binary"]),
    (5, &["--color=always"]),
    (20, &["-s", "--line-buffered", "-U"]),
];

fn random_arguments(rng: &mut Rng, letters: &str, has_perl: bool) -> Vec<String> {
    let syntaxes = [
        (Syntax::Fixed, "-F"),
        (Syntax::Basic, "-G"),
        (Syntax::Extended, "-E"),
        (Syntax::Perl, "-P"),
    ];
    let (syntax, flag) = pick(rng, &syntaxes[..if has_perl { 4 } else { 3 }]);
    let mut flags = vec![flag];
    for &(odds, choices) in FLAGS {
        flags.extend((rng.u8(..odds) == 0).then(|| pick(rng, choices)));
    }
    let count = if syntax == Syntax::Perl { 1 } else { pick(rng, &[1, 1, 1, 2, 3]) };
    let mut generator = Patterns { rng, syntax, letters };
    let patterns: Vec<Piece> = (0..count).map(|_| generator.pattern()).collect();

    let shows_matches = flags.contains(&"-o") || flags.contains(&"--color=always");
    let may_be_empty = patterns.iter().any(|(_, may_be_empty)| *may_be_empty);
    let is_one_word = count == 1 && patterns[0].0.starts_with(char::is_alphanumeric);
    let shows_words_soundly = syntax == Syntax::Perl || syntax == Syntax::Fixed && is_one_word;
    if may_be_empty || shows_matches && !shows_words_soundly {
        flags.retain(|&flag| flag != "-w");
    }
    // After an empty match, grep goes on inside a character, and forgets the text before it.
    let looks_back = |(text, _): &Piece| ["(?<", r"\A", "^"].iter().any(|it| text.contains(it));
    if syntax == Syntax::Perl && may_be_empty && !letters.is_ascii() && looks_back(&patterns[0]) {
        flags.retain(|&flag| flag != "-o" && flag != "--color=always");
    }
    if ["-v", "-x", "--color=always"].iter().all(|flag| flags.contains(flag)) {
        flags.retain(|flag| !flag.starts_with("-m"));
    }
    if patterns.iter().any(|(text, _)| text.contains(['^', '$'])) || flags.contains(&"-x") {
        flags.retain(|&flag| flag != "-z");
    }
    let patterns = patterns.into_iter().map(|(text, _)| format!("--regexp={text}"));
    let mut words: Vec<String> = flags.into_iter().map(String::from).chain(patterns).collect();
    rng.shuffle(&mut words);
    words
}

fn random_text(rng: &mut Rng, letters: &str) -> String {
    let extras = pick(rng, &["\n", "\n", "\n\n.", "\n]\t", "\n\n\n\0"]);
    let longest = pick(rng, &[4, 40, 300, 2000]);
    random_string(rng, &(letters.repeat(rng.clone().usize(1..4)) + extras), 0..longest)
}

#[test]
fn random_commands_agree_with_gnu_grep() {
    if !is_installed("grep", "GNU grep") || !is_installed("timeout", "coreutils") {
        return;
    }
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first_seed, commands) = (setting("ZGREP_SEED", 0), setting("ZGREP_COMMANDS", 600));
    let (sandbox, mut differences) = (Sandbox::new(), Vec::new());
    let has_perl =
        run(sandbox.command("grep").args(["-P", "a"]), b"a").status == Some(0) || skip("grep -P");
    for seed in first_seed..first_seed + commands {
        let rng = &mut Rng::with_seed(seed);
        let letters = pick(rng, &["ab", "ab ", "abAB -", "abc_ 1", "aB01-: ", "aéÉ ", "aжЖ€ "]);
        let locale = if letters.is_ascii() && rng.bool() { "C" } else { "C.UTF-8" };
        let mut words = random_arguments(rng, letters, has_perl);
        let operands: &[&str] =
            pick(rng, &[&[], &["one"], &["one"], &["one", "two"], &["two", "missing", "-", "one"]]);
        words.extend(operands.iter().map(|&name| name.to_owned()));
        let [one, two, piped] = [(); 3].map(|()| random_text(rng, letters));
        sandbox.write("one", &one);
        sandbox.write("two", &two);

        let (mut method, variables) = (random_method(rng), random_variables(rng));
        // A file must be at rest for a moment before it is indexed, so only a few commands do that.
        if seed % 16 == 0 && !operands.is_empty() {
            let mut build = sandbox.command(ZGREP);
            build.env("ZGREP_INDEX_BLOCK_SIZE", pick(rng, &["1", "10", "100"]));
            assert_eq!(run(build.args(["--index=build", "one", "two"]), b"").status, Some(0));
            method.push("--index".into());
        }
        let outcome = |program, method: &[String], words: &[String]| {
            let mut command = sandbox.command(program);
            command.envs(variables);
            let ran = run(command.env("LC_ALL", locale).args(method).args(words), piped.as_bytes());
            let is_hint = |line: &str| line.contains("try --encoding");
            let is_silent = ran.stderr.lines().all(is_hint);
            let gave_up =
                ran.status == Some(TIMED_OUT) || ran.stderr.contains("backtracking limit");
            (!gave_up).then(|| (ran.status, ran.stdout.escape_ascii().to_string(), is_silent))
        };
        // On a few patterns GNU grep gives up or never ends, and on a few its PCRE2's JIT is wrong.
        let grep = |words: &[String]| outcome("timeout", &["10".into(), "grep".into()], words);
        let without_jit = |word: &String| word.replace("--regexp=", "--regexp=(*NO_JIT)");
        let (ours, theirs) = (outcome(ZGREP, &method, &words), grep(&words));
        if ours != theirs
            && theirs.is_some()
            && !(words.contains(&"-P".into())
                && ours == grep(&Vec::from_iter(words.iter().map(without_jit))))
        {
            differences.push(format!(
                "seed {seed}, {locale}: {variables:?} {method:?} {words:?}\none {one:?}\ntwo {two:?}\npiped {piped:?}\n\
                 ours {ours:?}\ngrep {theirs:?}"
            ));
        }
    }
    differences.sort_by_key(String::len);
    let shortest = differences[..differences.len().min(8)].join("\n\n");
    assert!(differences.is_empty(), "{} differ; the shortest:\n{shortest}", differences.len());
}
