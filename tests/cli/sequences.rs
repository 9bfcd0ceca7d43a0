//! FASTA and FASTQ, against brute force and against seqkit.

use fastrand::Rng;

use crate::records::{Selection, split};
use crate::support::{Ran, Sandbox, ZG, gzip, is_on_path, pick, random_string, run};

struct Entries {
    text: String,
    bases: Vec<String>,
    /// The index of each entry's first line.
    first_lines: Vec<usize>,
}

/// `is_tidy` leaves out what seqkit does not read.
fn random_entries(rng: &mut Rng, letters: &str, is_tidy: bool) -> Entries {
    let (is_fastq, end) = (rng.bool(), pick(rng, &["\n", "\n", "\r\n"]));
    let width = if is_tidy && is_fastq { 1000 } else { pick(rng, &[1, 3, 4, 10, 1000, 1000]) };
    let wrapped = |text: &str| -> Vec<String> {
        text.as_bytes().chunks(width).map(|line| String::from_utf8_lossy(line).into()).collect()
    };
    let (mut lines, mut bases, mut first_lines) = (Vec::new(), Vec::new(), Vec::new());
    for nth in 0..rng.usize(1..12) {
        let sequence = random_string(rng, letters, usize::from(is_tidy)..40);
        first_lines.push(lines.len());
        let mark = if is_fastq { '@' } else { '>' };
        lines.push(format!("{mark}s{nth}{}", pick(rng, &["", " ACAC >x"])));
        lines.extend(wrapped(&sequence));
        if is_fastq {
            lines.push("+".into());
            lines.extend(wrapped(&random_string(rng, "@+AC>", sequence.len()..sequence.len() + 1)));
        }
        lines.extend((!is_tidy && rng.u8(..8) == 0).then(String::new));
        bases.push(sequence);
    }
    let is_ended = rng.bool() || lines.last().is_some_and(String::is_empty);
    Entries { text: lines.join(end) + if is_ended { end } else { "" }, bases, first_lines }
}

const CODES: [(char, char, &str); 9] = [
    ('A', 'T', "A"),
    ('C', 'G', "C"),
    ('G', 'C', "G"),
    ('T', 'A', "TU"),
    ('R', 'Y', "AG"),
    ('Y', 'R', "CTU"),
    ('B', 'V', "CGTU"),
    ('V', 'B', "ACG"),
    ('N', 'N', "ACGTU"),
];

struct Search {
    patterns: Vec<String>,
    flags: Vec<&'static str>,
}

impl Search {
    fn random(rng: &mut Rng, optional: &[&'static str]) -> Self {
        let flags: Vec<_> = optional.iter().copied().filter(|_| rng.u8(..3) == 0).collect();
        let (letters, len) =
            if flags.contains(&"--iupac") { ("ACGTRYBVNN", 9) } else { ("AACGT", 5) };
        let mut patterns: Vec<_> =
            (0..rng.usize(1..4)).map(|_| random_string(rng, letters, 1..len)).collect();
        patterns.sort();
        patterns.dedup();
        Self { patterns, flags }
    }

    fn args(&self) -> Vec<&str> {
        let patterns = self.patterns.iter().flat_map(|pattern| ["-e", pattern]);
        patterns.chain(self.flags.iter().copied()).chain(["--sequences"]).collect()
    }

    /// Each match's start, strand, end and pattern, in the order of the output.
    fn sites(&self, bases: &str) -> Vec<(usize, char, usize, &str)> {
        let has = |flag| self.flags.contains(&flag);
        let code = |letter| CODES.into_iter().find(|it| it.0 == letter).unwrap();
        let bases = if has("-i") { bases.to_uppercase() } else { bases.into() };
        let ring: Vec<char> = bases.repeat(1 + usize::from(has("--circular"))).chars().collect();
        let reads_rna = has("--iupac") || has("--both-strands");
        let fits = |(letter, &base)| letter == base || reads_rna && code(letter).2.contains(base);
        let mut sites = Vec::new();
        for pattern in self.patterns.iter().filter(|pattern| pattern.len() <= bases.len()) {
            let reverse: String = pattern.chars().rev().map(|letter| code(letter).1).collect();
            let strands = [('+', pattern), ('-', &reverse)];
            for &(strand, motif) in &strands[..1 + usize::from(has("--both-strands"))] {
                let mut free_from = 0;
                for (start, window) in ring.windows(motif.len()).enumerate().take(bases.len()) {
                    if (has("--overlapping") || start >= free_from)
                        && (!has("-x") || motif.len() == bases.len())
                        && motif.chars().zip(window).all(fits)
                    {
                        free_from = start + motif.len();
                        sites.push((start, strand, free_from, pattern.as_str()));
                    }
                }
            }
        }
        sites.sort();
        sites
    }
}

const MODES: [&str; 5] = ["--iupac", "--both-strands", "--circular", "-i", "--overlapping"];

#[test]
fn entries_are_selected_as_brute_force_says() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    for _ in 0..400 {
        let Entries { text, bases, first_lines } = random_entries(rng, "AACCGGTTUa", false);
        let (search, selection) = (Search::random(rng, &MODES), Selection::random(rng));
        let records = split(&text, |nth| first_lines.contains(&nth));
        let wanted = |nth: usize| search.sites(&bases[nth]).is_empty() == selection.invert;
        let (flags, mut args) = (selection.flags(), search.args());
        args.extend(flags.iter().map(String::as_str));
        let (ran, case) = sandbox.search_somehow(rng, &args, &text);
        assert_eq!(ran, selection.expected(&records, wanted), "{case}");
    }
}

#[test]
fn matches_are_located_as_brute_force_says() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(2));
    for _ in 0..400 {
        let (entries, mut search) =
            (random_entries(rng, "AACCGGTTUa", false), Search::random(rng, &MODES));
        search.flags.extend((rng.u8(..8) == 0).then_some("-x"));
        let report = pick(rng, &["-o", "-o", "-om2", "--count-matches"]);
        let sites = entries.bases.iter().map(|bases| search.sites(bases)).enumerate();
        let limit = if report == "-om2" { 2 } else { usize::MAX };
        let mut rows = String::new();
        for (nth, sites) in sites.filter(|(_, sites)| !sites.is_empty()).take(limit) {
            for (start, strand, end, pattern) in sites {
                rows += &format!("s{nth}\t{start}\t{end}\t{pattern}\t0\t{strand}\n");
            }
        }
        let mut expected = Ran::printing(rows.as_str());
        if report == "--count-matches" {
            expected.stdout = format!("{}\n", rows.lines().count()).into();
        }
        let args = [search.args(), vec![report]].concat();
        let (ran, case) = sandbox.search_somehow(rng, &args, &entries.text);
        assert_eq!(ran, expected, "{case}");
    }
}

#[test]
fn seqkit_finds_the_same_sites_and_entries() {
    if !is_on_path("seqkit") {
        return;
    }
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(3));
    for _ in 0..40 {
        let text = random_entries(rng, "AACCGGTTa", true).text;
        let search = Search::random(rng, &["--iupac", "--both-strands", "-i"]);
        let has = |flag| search.flags.contains(&flag);
        let theirs = [(has("--iupac"), "-d"), (!has("--both-strands"), "-P"), (has("-i"), "-i")];
        let seqkit = |command: [&str; 2]| {
            let mut seqkit = sandbox.command("seqkit");
            seqkit.args(command).args(["-t", "dna", "-p", &search.patterns.join(",")]);
            run(seqkit.args(theirs.iter().filter(|it| it.0).map(|it| it.1)), text.as_bytes())
        };
        let mut ours = |flag| {
            sandbox.search_somehow(
                rng,
                &[search.args(), vec!["--overlapping", flag]].concat(),
                &text,
            )
        };
        // Under -i, seqkit prints the pattern in lower case.
        let sorted = |ran: Ran| {
            let mut rows: Vec<_> = ran.text().lines().map(str::to_uppercase).collect();
            rows.sort();
            rows
        };
        let (rows, case) = ours("-o");
        assert_eq!(sorted(rows), sorted(seqkit(["locate", "--bed"])), "{case}");
        assert_eq!(ours("-c").0.text(), seqkit(["grep", "-sC"]).text(), "{case}");
    }
}

#[test]
fn a_malformed_read_is_named_and_the_others_are_searched() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(4));
    let sound = |name| format!("@{name}\nACGT\n+\n@III\n");
    let faults = [
        ("@bad\nACGT\n+\nII\n", "'bad' has 4 bases but 2 qualities"),
        ("@bad x\nACGT\n+\n@IIIII\n", "'bad' has 4 bases but 6 qualities"),
        ("@bad\nACG\n+\n", "'bad' has 3 bases but 0 qualities"),
        ("@bad\nACGT\n", "'bad' is cut off"),
        ("ACGT\n", "not with 'ACGT'"),
    ];
    for _ in 0..100 {
        let ((bad, message), after) = (pick(rng, &faults), pick(rng, &[0, 2]));
        let (before, after) = (sound("r1"), sound("r2").repeat(after));
        let args = pick(rng, &[["--sequences", "-e", "ACG"], ["--sequences", "-v", "TT"]]);
        let (ran, case) = sandbox.search_somehow(rng, &args, &format!("{before}{bad}{after}"));
        assert_eq!((ran.text(), ran.status), (&*(before + &after), Some(2)), "{case}");
        assert!(ran.stderr.contains(message) && ran.stderr.lines().count() == 1, "{ran:?} {case}");
    }
}

#[test]
fn other_kinds_of_pattern_and_output_work_across_wraps() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(5));
    let text = "\u{feff}\n>a one\nCCGAA\nTTCGG\n>b two\nGAUU\nACA\n";
    let cases = [
        ("--sequences -o GA*TT", "a\t2\t7\tGA*TT\t0\t+\n"),
        ("--sequences -vc ^CC.*GG$", "1\n"),
        ("--sequences -o --fuzzy=1 --both-strands TGTCATC", "b\t0\t7\tTGTCATC\t0\t-\n"),
        ("--sequences -c --fuzzy=1 --iupac GRWTTCA", "2\n"),
        ("--sequences -o GA --and=TTC --not=ACA", "a\t2\t4\tGA\t0\t+\na\t5\t8\tTTC\t0\t+\n"),
        (
            "--sequences --count-per-pattern --both-strands -e CC -e AAUC -e CC",
            "2\tCC\n1\tAAUC\n2\tCC\n",
        ),
        (
            "--sequences --color=always UA",
            ">b two\nGAU\x1b[01;31m\x1b[KU\x1b[m\x1b[K\n\x1b[01;31m\x1b[KA\x1b[m\x1b[KCA\n",
        ),
        ("--sequences=names -w ^b", ">b two\nGAUU\nACA\n"),
        ("--sequences=names -no ^>b", "5:>b\n"),
        ("--sequences=names -c -e GA -e one", "1\n"),
    ];
    for (args, expected) in cases.repeat(6) {
        let (ran, case) = sandbox.search_somehow(rng, &args.split(' ').collect::<Vec<_>>(), text);
        assert_eq!(ran, Ran::printing(expected), "{case}");
    }
    let ran = run(sandbox.command(ZG).args(["--sequences", "-io", "aatt"]), &gzip(text));
    assert_eq!(ran, Ran::printing("a\t3\t7\taatt\t0\t+\n"));
}

#[test]
fn a_long_sequence_is_held_only_for_a_regular_expression() {
    let sandbox = Sandbox::new();
    for end in ["\n", ""] {
        let text = format!(">chr\nTC{}GAAT", format!("ACACACACAC{end}").repeat(300_000));
        let search = |args: &[&str]| {
            sandbox.zgrep(&[&["--sequences", "--max-line-size=1K"], args].concat(), &text)
        };
        let site = "chr\t3000002\t3000008\tGAAYTC\t0\t+\n";
        assert_eq!(search(&["-o", "--iupac", "--circular", "GAAYTC"]), Ran::printing(site));
        assert_eq!(
            search(&["--count-matches", "--overlapping", "ACA"]),
            Ran::printing("1499999\n")
        );
        assert_eq!(search(&["-o", "AC"]).text().lines().count(), 1_500_000);
        assert!(search(&["-c", "GA*T"]).stderr.contains("--max-line-size"));
        sandbox.write("long.fa", &text);
        assert_eq!(search(&["CGAA", "long.fa"]), Ran::printing(text.clone() + "\n"));
    }
}

#[test]
fn a_text_that_holds_no_sequences_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("plain", "ACGT\n");
    sandbox.write("empty", "\n");
    let ran = sandbox.zgrep(&["--sequences", "-c", "AC", "plain", "empty", "-"], ">a\nAC\n");
    assert_eq!((ran.text(), ran.status), ("empty:0\n(standard input):1\n", Some(2)));
    assert!(ran.stderr.contains("plain: this is neither FASTA nor FASTQ"), "{ran:?}");
}
