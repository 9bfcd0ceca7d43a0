//! Each mode against a plain reference, on random text, by a random method.

use std::ops::Range;

use fastrand::Rng;

use crate::support::{Ran, Sandbox, lines_at, pick, random_method, random_string};

const ROUNDS: u64 = 120;

/// `case` gives the arguments, the text and the expected output.
fn for_random_cases(case: impl Fn(&mut Rng) -> (Vec<String>, String, Ran)) {
    let (sandbox, mut selections) = (Sandbox::new(), 0);
    for seed in 0..ROUNDS {
        let rng = &mut Rng::with_seed(seed);
        let (args, text, expected) = case(rng);
        let args: Vec<&str> = args.iter().map(String::as_str).collect();
        let (ran, command) = sandbox.search_somehow(rng, &args, &text);
        selections += u64::from(ran.status == Some(0));
        assert_eq!(ran, expected, "seed {seed}: {command}");
    }
    assert!(selections > ROUNDS / 4, "only {selections} cases match at all");
}

fn words(flags: &str, patterns: &[String]) -> Vec<String> {
    let patterns = patterns.iter().map(|pattern| format!("--regexp={pattern}"));
    flags.split_whitespace().map(String::from).chain(patterns).collect()
}

fn some_strings(rng: &mut Rng, letters: &str) -> Vec<String> {
    (0..pick(rng, &[1, 1, 2, 4])).map(|_| random_string(rng, letters, 1..5)).collect()
}

/// The occurrences of `patterns` that start before `limit`: all, or else the leftmost longest.
fn matches(text: &[u8], limit: usize, patterns: &[String], overlapping: bool) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for start in 0..limit {
        let here = patterns.iter().filter(|pattern| text[start..].starts_with(pattern.as_bytes()));
        let mut ends: Vec<usize> = here.map(|pattern| start + pattern.len()).collect();
        ends.sort_unstable();
        ends.dedup();
        if overlapping {
            found.extend(ends.into_iter().map(|end| start..end));
        } else if found.last().is_none_or(|last| last.end <= start) {
            found.extend(ends.last().map(|&end| start..end));
        }
    }
    found
}

/// What `-ob` prints, given each line's text to match in and its matches.
fn with_offsets(text: &str, find: impl Fn(&str) -> (String, Vec<Range<usize>>)) -> Ran {
    let mut printed = String::new();
    for (offset, line) in lines_at(text) {
        let (searched, spans) = find(line);
        for span in spans {
            printed += &format!("{}:{}\n", offset + span.start, &searched[span]);
        }
    }
    Ran::printing(printed)
}

fn overlap_flags(rng: &mut Rng, mode: &str) -> (String, bool) {
    let overlapping = rng.bool();
    (format!("{mode} {}", if overlapping { "--overlapping" } else { "" }), overlapping)
}

#[test]
fn matches_and_their_offsets() {
    for_random_cases(|rng| {
        let (text, patterns) = (random_string(rng, "aaaééé\n", 0..400), some_strings(rng, "aé"));
        let (flags, overlapping) = overlap_flags(rng, "-ob");
        let expected = with_offsets(&text, |line| {
            (line.into(), matches(line.as_bytes(), line.len(), &patterns, overlapping))
        });
        (words(&flags, &patterns), text, expected)
    });
}

#[test]
fn cases_of_different_lengths_fold_together() {
    let fold = |text: &str| -> Vec<char> {
        let simple = |letter| match letter {
            'K' | '\u{212A}' => 'k',
            'S' | 'ſ' => 's',
            'Ⱥ' => 'ⱥ',
            other => other,
        };
        text.chars().map(simple).collect()
    };
    for_random_cases(|rng| {
        let letters = "kK\u{212A}sSſȺⱥ";
        let text = random_string(rng, &format!("{letters}\n"), 0..200);
        let pattern = random_string(rng, letters, 1..4);
        let expected = with_offsets(&text, |line| {
            let starts: Vec<usize> =
                line.char_indices().map(|(at, _)| at).chain([line.len()]).collect();
            let (line_letters, wanted) = (fold(line), fold(&pattern));
            let spans =
                (0..line_letters.len()).filter(|&at| line_letters[at..].starts_with(&wanted));
            (line.into(), spans.map(|at| starts[at]..starts[at + wanted.len()]).collect())
        });
        (words("-iob --overlapping", &[pattern]), text, expected)
    });
}

#[test]
fn circular() {
    for_random_cases(|rng| {
        let (text, patterns) = (random_string(rng, "aaabbb\n", 0..200), some_strings(rng, "ab"));
        let (flags, overlapping) = overlap_flags(rng, "--circular -ob");
        let expected = with_offsets(&text, |line| {
            let fitting: Vec<_> =
                patterns.iter().filter(|p| p.len() <= line.len()).cloned().collect();
            let twice = line.repeat(2);
            let spans = matches(twice.as_bytes(), line.len(), &fitting, overlapping);
            (twice, spans)
        });
        (words(&flags, &patterns), text, expected)
    });
}

#[test]
fn rotations() {
    for_random_cases(|rng| {
        let (text, patterns) = (random_string(rng, "aabbéé\n", 0..200), some_strings(rng, "abé"));
        let turns_of = |string: &String| -> Vec<String> {
            string.char_indices().map(|(at, _)| [&string[at..], &string[..at]].concat()).collect()
        };
        let all: Vec<String> = patterns.iter().flat_map(turns_of).collect();
        let (flags, overlapping) = overlap_flags(rng, "--rotations -ob");
        let expected = with_offsets(&text, |line| {
            (line.into(), matches(line.as_bytes(), line.len(), &all, overlapping))
        });
        (words(&flags, &patterns), text, expected)
    });
}

#[test]
fn grid() {
    #[rustfmt::skip]
    const COMPASS: [(&str, isize, isize); 8] = [
        ("N", -1, 0), ("NE", -1, 1), ("E", 0, 1), ("SE", 1, 1),
        ("S", 1, 0), ("SW", 1, -1), ("W", 0, -1), ("NW", -1, -1),
    ];
    for_random_cases(|rng| {
        let rows: Vec<Vec<char>> = (0..rng.usize(1..7))
            .map(|_| random_string(rng, "aé", 1..8).chars().collect())
            .collect();
        let (pattern, directions) = (random_string(rng, "aé", 1..5), pick(rng, &[4, 8]));
        let cell =
            |row: isize, column: isize| rows.get(row as usize)?.get(column as usize).copied();
        let mut expected = String::new();
        for (row, column) in (0..7).flat_map(|row| (0..8).map(move |column| (row, column))) {
            for &(name, down, right) in COMPASS.iter().step_by(8 / directions) {
                let along = (0..).map(|step| cell(row + step * down, column + step * right));
                let is_there =
                    pattern.chars().zip(along).all(|(wanted, cell)| cell == Some(wanted));
                if is_there && (pattern.chars().count() > 1 || name == "E") {
                    expected += &format!("{}:{}:{name}:{pattern}\n", row + 1, column + 1);
                }
            }
        }
        let gap = pick(rng, &["", " "]);
        let spell = |row: &Vec<char>| row.iter().map(char::to_string).collect::<Vec<_>>().join(gap);
        let text = rows.iter().map(|row| spell(row) + "\n").collect();
        (words(&format!("--grid={directions}"), &[pattern]), text, Ran::printing(expected))
    });
}

#[test]
fn and_and_not() {
    for_random_cases(|rng| {
        let text = random_string(rng, "aabbcc\n", 0..400);
        let [main, and, not] = [1..3, 1..3, 2..4].map(|len| random_string(rng, "abc", len));
        let invert = rng.u8(..4) == 0;
        let numbered = text.split_terminator('\n').zip(1..);
        let kept = numbered.filter(|(line, _)| {
            line.contains(&main) != invert && line.contains(&and) && !line.contains(&not)
        });
        let expected: String = kept.map(|(line, number)| format!("{number}:{line}\n")).collect();
        // A suffix that changes nothing but makes the pattern a true regex.
        let suffix = pick(rng, &["", "z*"]);
        let flags = format!("-n{} --and {and}{suffix} --not {not}", if invert { "v" } else { "" });
        (words(&flags, &[main]), text, Ran::printing(expected))
    });
}

#[test]
fn count_per_pattern() {
    for_random_cases(|rng| {
        let (text, patterns) = (random_string(rng, "aaabbb\n", 0..400), some_strings(rng, "ab"));
        let (flags, overlapping) = overlap_flags(rng, "--count-per-pattern");
        let count = |pattern: &String| {
            matches(text.as_bytes(), text.len(), std::slice::from_ref(pattern), overlapping).len()
        };
        let printed: String = patterns.iter().map(|p| format!("{}\t{p}\n", count(p))).collect();
        let status = Some(patterns.iter().all(|pattern| count(pattern) == 0).into());
        (words(&flags, &patterns), text, Ran { status, ..Ran::printing(printed) })
    });
}

#[test]
fn hex() {
    let spell = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    for_random_cases(|rng| {
        let text = format!("x{}", random_string(rng, "\0\n\ré", 0..400));
        let patterns = some_strings(rng, "\0\n\ré");
        let (flags, overlapping) = overlap_flags(rng, "--hex");
        let spans = matches(text.as_bytes(), text.len(), &patterns, overlapping).into_iter();
        let expected: String = spans
            .map(|span| format!("{}:{}\n", span.start, spell(&text.as_bytes()[span.clone()])))
            .collect();
        let spelled: Vec<String> =
            patterns.iter().map(|pattern| spell(pattern.as_bytes())).collect();
        (words(&flags, &spelled), text, Ran::printing(expected))
    });
}

#[test]
fn excerpt() {
    for_random_cases(|rng| {
        let text = random_string(rng, &("aé😀".repeat(8) + "\n"), 0..300);
        let (patterns, around) = (some_strings(rng, "aé😀"), rng.usize(..6));
        let mut expected = String::new();
        for line in text.lines() {
            for span in matches(line.as_bytes(), line.len(), &patterns, false) {
                let before: Vec<char> = line[..span.start].chars().collect();
                let after: Vec<char> = line[span.end..].chars().collect();
                expected.extend((before.len() > around).then_some('…'));
                expected.extend(&before[before.len().saturating_sub(around)..]);
                expected += &line[span];
                expected.extend(after.iter().take(around));
                expected += if after.len() > around { "…\n" } else { "\n" };
            }
        }
        (words(&format!("--excerpt {around}"), &patterns), text, Ran::printing(expected))
    });
}

/// The fewest edits that turn `pattern` into a substring of `line`, by Sellers's table.
fn least_edits(pattern: &str, line: &str) -> usize {
    let mut row = vec![0; line.chars().count() + 1];
    for wanted in pattern.chars() {
        let mut next = vec![row[0] + 1];
        for (at, letter) in line.chars().enumerate() {
            let replaced = row[at] + usize::from(letter != wanted);
            next.push(replaced.min(row[at + 1] + 1).min(next[at] + 1));
        }
        row = next;
    }
    row.into_iter().min().unwrap()
}

#[test]
fn fuzzy() {
    for_random_cases(|rng| {
        let text = random_string(rng, &("abé".repeat(5) + "\n"), 0..400);
        let (pattern, edits) = (random_string(rng, "abé", 4..10), rng.usize(..4));
        let near = text.lines().filter(|line| least_edits(&pattern, line) <= edits);
        let expected: String = near.map(|line| format!("{line}\n")).collect();
        (words(&format!("--fuzzy {edits}"), &[pattern]), text, Ran::printing(expected))
    });
}

#[test]
fn byte_ranges_that_tile_a_file_give_each_line_once() {
    let sandbox = Sandbox::new();
    for seed in 0..ROUNDS / 3 {
        let rng = &mut Rng::with_seed(seed);
        let text = random_string(rng, "aaab\n", 1..300);
        sandbox.write("text", &text);
        let mut cuts = [0, rng.usize(..=text.len()), rng.usize(..=text.len()), text.len() + 9];
        cuts.sort_unstable();
        for range in cuts.windows(2).map(|pair| pair[0]..pair[1]) {
            let starting =
                lines_at(&text).filter(|(at, line)| range.contains(at) && line.contains('b'));
            let expected: String = starting.map(|(at, line)| format!("{at}:{line}\n")).collect();
            let flags = format!("-b --byte-range {}:{} b text", range.start, range.end);
            let args = [random_method(rng), words(&flags, &[])].concat();
            assert_eq!(sandbox.zgrep(&args, ""), Ran::printing(expected), "{args:?} on {text:?}");
        }
    }
}
