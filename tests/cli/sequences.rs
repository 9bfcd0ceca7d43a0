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
        lines.extend((!is_tidy && !is_fastq && rng.u8(..8) == 0).then(|| ";ACGT >no".into()));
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
    mismatches: usize,
}

impl Search {
    fn random(rng: &mut Rng, optional: &[&'static str]) -> Self {
        let flags: Vec<_> = optional.iter().copied().filter(|_| rng.u8(..3) == 0).collect();
        let (letters, len) =
            if flags.contains(&"--iupac") { ("ACGTRYBVNN", 9) } else { ("AACGT", 5) };
        let mismatches = pick(rng, &[0, 0, 0, 1, 2, 3]);
        let lens = 1 + mismatches..len + 2 * mismatches;
        let mut patterns: Vec<_> =
            (0..rng.usize(1..4)).map(|_| random_string(rng, letters, lens.clone())).collect();
        patterns.sort();
        patterns.dedup();
        Self { patterns, flags, mismatches }
    }

    fn args(&self) -> Vec<&str> {
        let patterns = self.patterns.iter().flat_map(|pattern| ["-e", pattern]);
        let allowed = ["--sequences", "--mismatches=1", "--mismatches=2", "--mismatches=3"];
        let flags = self.flags.iter().copied().chain(["--sequences", allowed[self.mismatches]]);
        patterns.chain(flags).collect()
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
                        && motif.chars().zip(window).filter(|&pair| !fits(pair)).count()
                            <= self.mismatches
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
        let mut search = Search::random(rng, &["--iupac", "--both-strands", "-i"]);
        // Seqkit takes either degenerate bases or mismatches.
        search.mismatches *= usize::from(!search.flags.contains(&"--iupac"));
        let has = |flag| search.flags.contains(&flag);
        let theirs = [(has("--iupac"), "-d"), (!has("--both-strands"), "-P"), (has("-i"), "-i")];
        let seqkit = |command: [&str; 2]| {
            let mut seqkit = sandbox.command("seqkit");
            seqkit.args(command).args(["-t", "dna", "-p", &search.patterns.join(",")]);
            seqkit.args(["-m", &search.mismatches.to_string()]);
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
        // Its own count is wrong under -m.
        let count = seqkit(["grep", "-s"]).text().matches('s').count();
        assert_eq!(ours("-c").0.text(), format!("{count}\n"), "{case}");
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

#[test]
fn files_joined_by_cat_are_searched_as_they_are_apart() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(6));
    for _ in 0..150 {
        let (mut text, mut entries) = (String::new(), Vec::new());
        for nth in 0..rng.usize(1..8) {
            let (bases, end) =
                (random_string(rng, "ACGT", 1..30), pick(rng, &["\n", "\r\n", "\r"]));
            let (first, second) = bases.split_at(bases.len() / 2);
            let (mark, comment) = (pick(rng, &["", "\u{feff}"]), pick(rng, &["#", ";"]));
            let lines =
                [&format!("{mark}>s{nth} GAC>T"), first, &format!("{comment} GAC >x"), second];
            let entry = lines.join(end) + pick(rng, &["", end]);
            text += &entry;
            entries.push((entry, bases));
        }
        let motif = random_string(rng, "ACGT", 2..4);
        let (mut printed, mut others, mut numbered, mut rows) =
            ([const { String::new() }; 4]).into();
        let mut number = 1;
        for (nth, (entry, bases)) in entries.iter().enumerate() {
            let ended = entry.strip_suffix('\n').unwrap_or(entry).to_owned() + "\n";
            *(if bases.contains(&motif) { &mut printed } else { &mut others }) += &ended;
            let mark = if bases.contains(&motif) { ':' } else { '-' };
            numbered.extend(
                (number..).zip(ended.split_inclusive('\n')).map(|(n, it)| format!("{n}{mark}{it}")),
            );
            number += entry.matches('\n').count();
            for (start, _) in bases.match_indices(&motif) {
                rows += &format!("s{nth}\t{start}\t{}\t{motif}\t0\t+\n", start + motif.len());
            }
        }
        let numbered = if printed.is_empty() { "" } else { &numbered };
        let count = format!("{}\n", others.matches(">s").count());
        let reports = [
            ("-s", &*printed),
            ("-v", &others),
            ("-o", &rows),
            ("-nC9", numbered),
            ("-vc", &count),
        ];
        let (flag, expected) = pick(rng, &reports);
        let (ran, case) = sandbox.search_somehow(rng, &["--sequences", flag, &motif], &text);
        assert_eq!((ran.text(), &*ran.stderr), (expected, ""), "{case}");
    }
}

#[test]
fn ids_are_selected_as_seqkit_and_a_set_select_them() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(7));
    for round in 0..60 {
        let ids: Vec<_> = (0..rng.usize(1..20)).map(|_| random_string(rng, "g1.", 1..4)).collect();
        let wanted: Vec<_> =
            (0..rng.usize(1..9)).map(|_| random_string(rng, "g1.", 1..4)).collect();
        let entries: Vec<_> = ids
            .iter()
            .map(|id| format!(">{id}{}\nACGT\n", pick(rng, &["", " g1", "\tg"])))
            .collect();
        let is_plain = round % 4 == 0;
        let forms: &[_] = if is_plain { &["ID\n"] } else { &["ID\n", ">ID \n\n", "@ID more\r\n"] };
        sandbox.write(
            "ids",
            wanted.iter().map(|id| pick(rng, forms).replace("ID", id)).collect::<String>(),
        );
        let (invert, text) = (rng.bool(), entries.concat());
        let kept = entries.iter().zip(&ids).filter(|(_, id)| wanted.contains(id) != invert);
        let expected: String = kept.map(|(entry, _)| entry.as_str()).collect();
        let args = ["--sequences=ids", if invert { "-vf" } else { "-f" }, "ids"];
        let (ran, case) = sandbox.search_somehow(rng, &args, &text);
        assert_eq!(ran, Ran::printing(expected), "{case}");
        if is_plain && is_on_path("seqkit") {
            let theirs =
                run(sandbox.command("seqkit").arg("grep").args(&args[1..]), text.as_bytes());
            assert!(ran.text().split_whitespace().eq(theirs.text().split_whitespace()), "{case}");
        }
    }
}

#[test]
fn lists_of_motifs_and_names_are_read_as_they_come() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(8));
    let text = "@r1 x\nGAATTC\n+\nIIIIII\n@r2\nCCGGCC\n+\nIIIIII\n@r22\nTTTT\n+\nIIII\n";
    let cases = [
        ("GAATTC \n\n", "--sequences -c", "1\n"),
        (
            ">a one\nGAA\nTTY\n>b\nGAATTY\n",
            "--sequences --iupac -o",
            "r1\t0\t6\ta\t0\t+\nr1\t0\t6\tb\t0\t+\n",
        ),
        (">a\nGGCC\n", "--sequences --count-per-pattern -e TT", "3\tTT\n1\ta\n"),
        (">a\nCCGGCA\n", "--sequences --mismatches=1 -o", "r2\t0\t6\ta\t0\t+\n"),
        ("@r1 x \n\nr2\n", "--sequences=names -xc", "2\n"),
        ("@r1\n^r22\n", "--sequences=names -c", "2\n"),
        (">r2 from another file\nACGT\n", "--sequences=ids -c", "1\n"),
        ("R2\nr1\n", "--sequences=ids -io --not=r1", "r2\n"),
        ("r2\nr3\n@r2\n", "--sequences=ids --count-per-pattern", "1\tr2\n0\tr3\n1\t@r2\n"),
    ];
    for (list, args, expected) in cases {
        sandbox.write("list", list);
        let args: Vec<_> = args.split(' ').chain(["-f", "list"]).collect();
        let (ran, case) = sandbox.search_somehow(rng, &args, text);
        assert_eq!(ran, Ran::printing(expected), "{case}");
    }
}

#[test]
fn what_cannot_match_is_explained() {
    let sandbox = Sandbox::new();
    let cases = [
        ("--sequences GANTC", ">a\nAAGAATCAA\n", "try --iupac", 1),
        ("--sequences gaatc", ">a\nAAGAATCAA\n", "upper case; try -i", 1),
        ("--sequences GAATC", ">a\nACGTaagaatcaagaatc\n", "lower case; try -i", 1),
        ("--sequences ACGT", "@r1\rACGT\r+\rFFFF\r", "end in CR alone", 2),
        ("--sequences --mismatches=3 ACG", ">a\nACG\n", "must be below the length", 2),
        ("--sequences --mismatches=1 AC*G", ">a\nACG\n", "--mismatches takes fixed strings", 2),
        ("--mismatches=1 --circular ACG", "ACG\n", "--circular only", 2),
        ("--mismatches=1 --fuzzy=1 ACG", "ACG\n", "--mismatches", 2),
        ("--sequences=ids -E a", ">a\nACG\n", "--sequences=ids", 2),
        ("--sequences=ids --mismatches=1 abc", ">a\nACG\n", "--sequences=ids", 2),
    ];
    for (args, text, message, status) in cases {
        let ran = sandbox.zgrep(&args.split(' ').collect::<Vec<_>>(), text);
        assert!(ran.stderr.contains(message) && ran.status == Some(status), "{args}: {ran:?}");
    }
    assert_eq!(sandbox.zgrep(&["--sequences", "MKV"], ">protein\nMEEPQSDPSV\n").stderr, "");
}
