//! Abbreviated and misspelt flags.

use crate::support::Sandbox;

/// The long flags that have been released. Each may be cut short anywhere from its `|` on.
const RELEASED: &str = "\
    a|fter-context ana|lyze and| ar|chives ba|sic-regexp be|fore-context binary| binary-|files \
    bo|th-strands by|te-offset byte-r|ange ch|unk-size ci|rcular col|or col|our colu|mn con|text \
    cou|nt count-m|atches count-p|er-pattern der|eference-recursive dev|ices di|rectories \
    enc|oding eng|ine exce|rpt exclude| exclude-d|ir exclude-f|rom ext|ended-regexp file| files| \
    files-f|rom files-with-|matches files-witho|ut-match files0|-from fix|ed-regexp \
    fix|ed-strings fu|zzy ge|nerate gi|tignore glob| glob-|case-insensitive gri|d \
    g|roup-separator hea|ding h|elp hex| ho|stname-bin hy|perlink-format igl|ob ig|nore-case \
    inc|lude ind|ex ini|tial-tab inv|ert-match iu|pac j|son la|bel line-b|uffered line-n|umber \
    line-r|egexp max-columns| max-columns-|preview m|ax-count max-d|epth max-f|ilesize \
    max-l|ine-size mm|ap multiline| multiline-|dotall no-d|ecompress no-f|ilename \
    no-g|roup-separator no-i|gnore-case no-m|essages no-mm|ap no-s|imd nor|malize not| null| \
    null-|data of|fsets one|-file-system o|nly-matching ov|erlapping pa|ssthru p|erl-regexp \
    pl|ain pre| pre-|glob pr|ogress q|uiet record-|start records| rec|ursive reg|exp rep|lace \
    ro|tations se|quences sh|ard s|ilent sm|art-case sort| sortr| st|ats sto|p-on-nonmatch t|ext \
    th|reads tr|im type| type-a|dd type-c|lear type-l|ist type-n|ot u|nix-byte-offsets v|ersion \
    vi|mgrep wi|th-filename wo|rd-regexp";

#[test]
fn every_released_abbreviation_keeps_its_meaning() {
    let sandbox = Sandbox::new();
    // The error names the flag, whether it refuses a value, this value, or `--analyze`.
    let error = |word: &str| sandbox.zgrep(&["--analyze", &format!("--{word}=?")], "").stderr;
    for marked in RELEASED.split(' ') {
        let (name, shortest) = (marked.replace('|', ""), marked.find('|').unwrap());
        let main_name = match &*name {
            "colour" => "color",
            "fixed-regexp" => "fixed-strings",
            "silent" => "quiet",
            name => name,
        };
        for word in (shortest..=name.len()).map(|len| &name[..len]) {
            let error = error(word);
            let mut words = error.split([' ', '\n', '\'', '/', '[', '=']);
            let is_named = words.any(|word| word.strip_prefix("--") == Some(main_name));
            let is_refused = error.contains("ambiguous") || error.contains("unexpected argument");
            assert!(is_named && !is_refused, "--{word} is no longer --{name}: {error}");
        }
    }
}

#[test]
fn only_a_close_flag_is_suggested() {
    let cases = [
        ("--colors", Some("--color")),
        ("--ignorecase=1", Some("--ignore-case")),
        ("--recusrvie", Some("--recursive")),
        ("--nclude", Some("--include")),
        ("--filter-from", Some("--files-from")),
        ("--header-from", None),
        ("--paralyze", None),
        ("--include-dirs", None),
        ("--hot-fix", None),
        ("--é", None),
    ];
    for (word, expected) in cases {
        let ran = Sandbox::new().zgrep(&[word, "x"], "");
        let tip = ran.stderr.lines().find(|line| line.contains("tip:"));
        let suggested = tip.and_then(|tip| tip.split('\'').nth(1));
        assert_eq!((suggested, ran.status), (expected, Some(2)), "{word}");
    }
}
