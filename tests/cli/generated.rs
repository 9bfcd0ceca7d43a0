//! The man page, the completions and the help.

use std::fs;
use std::path::Path;

use crate::support::Sandbox;

#[test]
fn the_stored_man_page_and_completions_are_current() {
    let documents = [
        ("man", "man/zgrep.1"),
        ("bash", "completions/zgrep.bash"),
        ("zsh", "completions/_zgrep"),
        ("fish", "completions/zgrep.fish"),
        ("powershell", "completions/_zgrep.ps1"),
    ];
    for (document, path) in documents {
        let stored = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
        let current = Sandbox::new().zgrep(&["--generate", document], "").stdout;
        assert!(stored == current, "stale; run: cargo run -- --generate {document} > {path}");
    }
}

#[test]
fn help_starts_with_everyday_flags_and_ends_with_examples() {
    let ran = Sandbox::new().zgrep(&["--help"], "");
    let places =
        ["Everyday:", "--ignore-case", "--engine", "Examples:"].map(|text| ran.text().find(text));
    assert!(places[0].is_some() && places.is_sorted() && ran.status == Some(0), "{places:?}");
}
