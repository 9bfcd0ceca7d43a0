//! The man page, the completions and the help.

use std::path::Path;
use std::{env, fs};

use crate::support::{Sandbox, ZG, ZGREP, is_installed, run};

#[test]
fn the_stored_man_page_and_completions_are_current() {
    for (name, program) in [("zgrep", ZGREP), ("zg", ZG)] {
        let documents = [
            ("man", format!("man/{name}.1")),
            ("bash", format!("completions/{name}.bash")),
            ("zsh", format!("completions/_{name}")),
            ("fish", format!("completions/{name}.fish")),
            ("powershell", format!("completions/_{name}.ps1")),
        ];
        for (document, path) in documents {
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
            let current = run(Sandbox::new().command(program).args(["--generate", document]), b"");
            assert_eq!(current.status, Some(0), "{current:?}");
            if env::var_os("REGENERATE").is_some() {
                fs::write(&path, &current.stdout).unwrap();
            }
            let remedy = "REGENERATE=1 cargo test --test cli generated";
            let is_current = fs::read(&path).unwrap() == current.stdout;
            assert!(is_current, "{} is stale; run: {remedy}", path.display());
        }
    }
}

#[test]
fn the_short_help_of_zg_fits_a_screen() {
    let ran = run(Sandbox::new().command(ZG).arg("-h"), b"");
    let widest = ran.text().lines().map(|line| line.chars().count()).max();
    assert!(ran.text().lines().count() <= 30 && widest <= Some(100), "{ran:?}");
    assert!(["-g, --glob GLOB", "--index"].iter().all(|it| ran.text().contains(it)), "{ran:?}");
}

#[test]
fn bash_completes_flags_and_values_and_leaves_paths_to_the_shell() {
    if !is_installed("bash", "GNU bash") {
        return;
    }
    // The words are as bash splits them, and the last is the one to complete.
    let cases = [
        ("--vimg", "--vimgrep"),
        ("--no-ind", "--no-index"),
        ("-t rus", "rust"),
        ("--engine = km", "kmp"),
        ("--index = b", "build"),
        ("--index b", ""),
        ("foo ''", ""),
        ("-- --vimg", ""),
    ];
    for (words, expected) in cases {
        let script = format!(
            r#"source <(zg --generate bash); COMP_WORDS=(zg {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _zg zg "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[*]}}""#
        );
        let ran = run(Sandbox::new().command("bash").args(["-c", &script]), b"");
        assert_eq!((ran.text().trim_end(), &*ran.stderr), (expected, ""), "{words}");
    }
}

#[test]
fn zg_knows_every_flag_of_ripgrep() {
    if !is_installed("rg", "ripgrep 15") {
        return;
    }
    let sandbox = Sandbox::new();
    let script = run(sandbox.command("rg").arg("--generate=complete-bash"), b"");
    let listed = script.text().lines().filter_map(|line| line.trim().strip_prefix("opts=\""));
    let flags: Vec<_> =
        listed.flat_map(str::split_whitespace).filter(|it| it.starts_with('-')).collect();
    assert!(flags.len() > 100, "{flags:?}");
    for flag in flags {
        // Only the first unknown flag is named. The `x` is a value or a pattern.
        let ran = run(sandbox.command(ZG).args([flag, "x", "--absent"]), b"");
        assert!(ran.stderr.contains("unrecognized flag --absent"), "{flag}: {ran:?}");
    }
}

#[test]
fn help_starts_with_everyday_flags_and_ends_with_examples() {
    let ran = Sandbox::new().zgrep(&["--help"], "");
    let places =
        ["Everyday:", "--ignore-case", "--engine", "Examples:"].map(|text| ran.text().find(text));
    assert!(places[0].is_some() && places.is_sorted() && ran.status == Some(0), "{places:?}");
}
