//! Compares both commands with a slow, plain model of the whole search, which holds each text in
//! memory and takes one unit at a time. It shares no code with the commands.
//!
//! `--diff` and `--tail` are left to their own tests.
//!
//! `ZGREP_COMMANDS` sets the number of random commands, and `ZGREP_SEED` the first seed.

mod logs;
mod options;
mod pattern;
mod report;
mod rows;
mod select;

use std::env;

use fastrand::Rng;
use serde_json::Value;

use self::options::{FLAGS, ModelFlag, Options, Report, Syntax, UnitKind};
use self::pattern::Pattern;
use self::select::Search;
use crate::support::{Ran, Sandbox, ZG, ZGREP, gzip, pick, random_method, random_string, run};

fn number_from(variable: &str, default: u64) -> u64 {
    env::var(variable).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn every_pair_of_flags_agrees_with_the_model_or_is_refused_by_name() {
    let (mut trials, mut seed) = (Trials::new(), number_from("ZGREP_SEED", 0) << 16);
    for (at, &first) in FLAGS.iter().enumerate() {
        for &second in &FLAGS[at + 1..] {
            for is_zg in [false, true] {
                seed += 1;
                trials.compare(seed, is_zg, vec![first, second]);
            }
        }
    }
    trials.finish();
}

#[test]
fn random_sets_of_flags_agree_with_the_model() {
    let (mut trials, first_seed) = (Trials::new(), number_from("ZGREP_SEED", 0));
    for seed in first_seed..first_seed + number_from("ZGREP_COMMANDS", 800) {
        let rng = &mut Rng::with_seed(!seed);
        let count = rng.usize(3..7);
        let flags = rng.choose_multiple(FLAGS.iter().copied(), count);
        trials.compare(seed, rng.bool(), flags);
    }
    trials.finish();
}

struct Trials {
    sandbox: Sandbox,
    count: usize,
    /// How many commands were accepted, found something, and had their output compared.
    fruitful: usize,
    faults: Vec<String>,
}

impl Trials {
    fn new() -> Self {
        Self { sandbox: Sandbox::new(), count: 0, fruitful: 0, faults: Vec::new() }
    }

    fn compare(&mut self, seed: u64, is_zg: bool, mut flags: Vec<ModelFlag>) {
        let rng = &mut Rng::with_seed(seed);
        rng.shuffle(&mut flags);
        let search = random_search(rng, Options::new(is_zg, &flags));
        let options = &search.options;
        let names = ["one", "two"].into_iter().take(rng.usize(1..=2));
        let files: Vec<_> = names.map(|it| (it.to_owned(), random_text(rng, options))).collect();
        let may_compress = options.byte_range.is_none();
        for (name, text) in &files {
            let is_compressed = may_compress && rng.u8(..4) == 0;
            self.sandbox.write(name, if is_compressed { gzip(text) } else { text.clone() });
        }

        for pattern in &search.not_listed {
            self.sandbox.write("unwanted", pattern.written(options) + "\n");
        }

        let mut words = random_method(rng);
        // In zg these names of engines also choose a syntax.
        words.retain(|word| word != "--engine=auto");
        for (flag, _) in &flags {
            let patterns = if flag.starts_with("--and") { &search.and } else { &search.not };
            let written = patterns.first().map(|it| it.written(options)).unwrap_or_default();
            words.push(flag.replace('?', &written));
        }
        words.extend(search.patterns.iter().map(|it| format!("--regexp={}", it.written(options))));
        words.extend(files.iter().map(|(name, _)| name.clone()));
        let program = if is_zg { ZG } else { ZGREP };
        let ran = run(self.sandbox.command(program).env("TZ", "UTC").args(&words), b"");

        self.count += 1;
        // The words of -P are ASCII, so a pattern under -P -w is not a plain string.
        let is_no_string = options.syntax == Syntax::Perl && options.whole_words;
        if is_refusal(&ran, &flags) || is_no_string && ran.stderr.contains("takes fixed strings") {
            return;
        }
        let expected = report::expect(&search, &files);
        let printed = in_model_terms(&ran, options);
        self.fruitful += usize::from(expected.status == 0 && expected.output.is_some());
        let is_same = expected.output.as_ref().is_none_or(|output| *output == printed);
        if !is_same || ran.status != Some(expected.status) {
            let texts: Vec<_> = files.iter().map(|(_, it)| it.escape_ascii().to_string()).collect();
            self.faults.push(format!(
                "seed {seed}: {} {}\n   on '{}'\n  got {:?} '{}' {}\nmodel Some({}) '{}'\n",
                if is_zg { "zg" } else { "zgrep" },
                words.join(" "),
                texts.join("' '"),
                ran.status,
                printed.escape_ascii(),
                ran.stderr.trim_end(),
                expected.status,
                expected.output.unwrap_or_default().escape_ascii(),
            ));
        }
    }

    fn finish(self) {
        let Self { count, fruitful, faults, .. } = self;
        assert!(faults.is_empty(), "{} of {count} differ\n{}", faults.len(), faults.join("\n"));
        assert!(fruitful > count / 4, "only {fruitful} of {count} commands found anything");
    }
}

fn random_search(rng: &mut Rng, options: Options) -> Search {
    let count = if Search::takes_several_patterns(&options) { pick(rng, &[1, 1, 2, 3]) } else { 1 };
    let mut some = |count| (0..count).map(|_| Pattern::random(rng, &options)).collect::<Vec<_>>();
    let (mut patterns, and, not) =
        (some(count), some(options.has_and.into()), some(options.has_not.into()));
    let not_listed = some(options.has_not_file.into());
    if options.unit == UnitKind::Sequence {
        patterns.sort_by_key(|it| it.written(&options));
        patterns.dedup();
    }
    if options.lets_pattern_span_lines() && rng.bool() {
        patterns.truncate(1);
        patterns[0].extend_past_line_end(rng);
    }
    Search { options, patterns, and, not, not_listed }
}

fn random_text(rng: &mut Rng, options: &Options) -> Vec<u8> {
    let is_fasta = options.unit == UnitKind::Sequence;
    let letters = if is_fasta || options.is_grid { "aaacccgA" } else { "aaacccgA  " };
    let mut lines = Vec::new();
    for number in 0..rng.usize(1..16) {
        if is_fasta && (number == 0 || rng.bool()) {
            lines.push(format!(">ac{number}"));
        }
        let len = if is_fasta || options.is_grid {
            1..9
        } else {
            pick(rng, &[0, 1, 1, 1, 1])..pick(rng, &[2, 5, 12])
        };
        lines.push(random_string(rng, letters, len));
    }
    if options.reads_logs() && !is_fasta {
        logs::make_into_log(rng, &mut lines);
    }
    let terminator = char::from(options.terminator).to_string();
    (lines.join(&terminator) + if rng.u8(..5) == 0 { "" } else { &terminator }).into()
}

/// Whether the command printed nothing but an error that names two of `flags`.
fn is_refusal(ran: &Ran, flags: &[ModelFlag]) -> bool {
    let words: Vec<_> = ran.stderr.split([' ', '\n', '/', ',', ';', '=']).collect();
    let is_named = |(flag, _): &&ModelFlag| words.contains(&flag.split('=').next().unwrap());
    ran.status == Some(2) && ran.stdout.is_empty() && flags.iter().filter(is_named).count() >= 2
}

/// Leaves out what the model does not predict: the wording of notes, and JSON's totals and syntax.
fn in_model_terms(ran: &Ran, options: &Options) -> Vec<u8> {
    if options.reports.contains(&Report::Json) {
        return ran.text().lines().filter_map(json_event).collect::<String>().into();
    }
    let mut parts = ran.text().split("[Omitted");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| text + rows::OMITTED + part.split_once(']').unwrap().1).into()
}

fn json_event(line: &str) -> Option<String> {
    let message: Value = serde_json::from_str(line).unwrap();
    let (kind, data) = (message["type"].as_str()?, &message["data"]);
    let spans = data["submatches"].as_array()?.iter();
    let spans: Vec<_> =
        spans.map(|it| it["start"].as_u64().unwrap()..it["end"].as_u64().unwrap()).collect();
    let (path, text) = (data["path"]["text"].as_str()?, data["lines"]["text"].as_str()?);
    Some(format!(
        "{kind} {path} {} {} {spans:?}\n",
        data["absolute_offset"],
        text.as_bytes().escape_ascii()
    ))
}
