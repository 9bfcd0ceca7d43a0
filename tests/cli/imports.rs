//! The source must import in one direction: from module to module, and from file to file.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each top-level module may import only those of later layers.
const LAYERS: &[&str] = &[
    "fuzz",
    "cli library",
    "modes",
    "search output",
    "select",
    "sink",
    "field",
    "pattern index",
    "literal approximate input",
    "regex",
    "matcher decode walk",
    "time",
    "frame engine",
    "simd strings",
    "budget locale",
    "sys",
];

/// A module's path from the crate's root, or an item's.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// Every path that the file names, made absolute.
    paths: Vec<Segments>,
    /// The names that it passes on with `pub use`, each with the path that it stands for.
    exports: BTreeMap<String, Segments>,
}

/// Words, `::` and single characters, without comments and without the file's own tests.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("//")) {
            let word = rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len());
            let len = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// Reads a path or a `use` tree that continues `path`. Each result has the name that it binds.
fn read_paths(tokens: &mut &[&str], mut path: Segments, found: &mut Vec<(String, Segments)>) {
    while let Some(&token) = tokens.split_off_first() {
        match token {
            "{" => {
                while tokens[0] != "}" {
                    read_paths(tokens, path.clone(), found);
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return;
            }
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "self" => {}
            name => path.push(name.into()),
        }
        let Some(rest) = tokens.strip_prefix(&["::"]) else { break };
        *tokens = rest;
    }
    let mut name = path.last().cloned().unwrap_or_default();
    if let ["as", alias, rest @ ..] = *tokens {
        (name, *tokens) = ((*alias).into(), rest);
    }
    found.push((name, path));
}

fn read_module(source: &str, own_path: &Segments) -> Module {
    let (all, mut module) = (tokens(source), Module::default());
    let is_child = |name: &str| all.windows(3).any(|it| it == ["mod", name, ";"]);
    for (at, pair) in all.windows(2).enumerate() {
        let before = &all[..at];
        if pair[1] != "::"
            || before.ends_with(&["::"])
            || before.ends_with(&["(", "in"])
            || !(matches!(pair[0], "crate" | "super" | "self") || is_child(pair[0]))
        {
            continue;
        }
        let mut found = Vec::new();
        read_paths(&mut &all[at..], own_path.clone(), &mut found);
        if before.ends_with(&["pub", "use"]) || before.ends_with(&[")", "use"]) {
            module.exports.extend(found);
        } else {
            module.paths.extend(found.into_iter().map(|(_, path)| path));
        }
    }
    module
}

fn read_tree(directory: &Path, parent: &Segments, modules: &mut BTreeMap<Segments, Module>) {
    for file in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let mut path = parent.clone();
        path.extend((name != "mod" && name != "lib").then(|| name.into()));
        if file.is_dir() && !["tests", "bin"].contains(&name) {
            read_tree(&file, &path, modules);
        } else if file.extension().is_some_and(|it| it == "rs") && name != "tests" {
            modules.insert(path.clone(), read_module(&fs::read_to_string(&file).unwrap(), &path));
        }
    }
}

/// The module that defines what `path` names, behind any `pub use`.
fn definer(modules: &BTreeMap<Segments, Module>, path: &[String]) -> Segments {
    let len = (0..=path.len()).rfind(|&len| modules.contains_key(&path[..len])).unwrap();
    match path.get(len).and_then(|item| modules[&path[..len]].exports.get(item)) {
        Some(original) => definer(modules, &[original, &path[len + 1..]].concat()),
        None => path[..len].to_vec(),
    }
}

/// For each file, the other files whose items it uses.
fn imports() -> BTreeMap<Segments, BTreeSet<Segments>> {
    let mut modules = BTreeMap::new();
    read_tree(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut modules);
    let imports_of = |(name, module): (&Segments, &Module)| {
        let foreign_exports = module.exports.values().filter(|path| !path.starts_with(name));
        let used = module.paths.iter().chain(foreign_exports).map(|path| definer(&modules, path));
        (name.clone(), used.filter(|other| other != name).collect())
    };
    modules.iter().map(imports_of).collect()
}

#[test]
fn paths_are_read_from_use_trees_and_from_code() {
    let source = "mod c;\npub use c::D as E;\nuse crate::{x::{self, Y}, z};\n\
        fn f() { super::g(c::H); } // crate::comment";
    let module = read_module(source, &vec!["a".into(), "b".into()]);
    let paths: Vec<_> = module.paths.iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["x", "x::Y", "z", "a::g", "a::b::c::H"]);
    assert_eq!(module.exports["E"], ["a", "b", "c", "D"]);
}

#[test]
fn modules_import_only_later_layers() {
    let layer = |module: &String| {
        let place = LAYERS.iter().position(|layer| layer.split(' ').any(|name| name == module));
        place.unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    let mut faults = Vec::new();
    for (file, used) in imports() {
        for other in used {
            if let (Some(from), Some(to)) = (file.first(), other.first())
                && from != to
                && layer(from) >= layer(to)
            {
                faults.push(format!("{} imports {}", file.join("::"), other.join("::")));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = imports();
    let mut circles = BTreeMap::new();
    for start in imports.keys() {
        // A search by breadth finds the shortest way back.
        let (mut ways, mut seen) = (vec![vec![start]], BTreeSet::new());
        while !ways.is_empty() {
            let way = ways.remove(0);
            let used = &imports[way[way.len() - 1]];
            if used.contains(start) {
                let names: Vec<_> = way.iter().map(|file| file.join("::")).collect();
                circles.entry(BTreeSet::from_iter(way)).or_insert(names.join(" -> "));
                break;
            }
            let unseen = used.iter().filter(|&other| seen.insert(other));
            ways.extend(unseen.map(|other| [&way[..], &[other]].concat()));
        }
    }
    assert!(circles.is_empty(), "{}", Vec::from_iter(circles.into_values()).join("\n"));
}

#[test]
fn only_sys_calls_the_operating_system() {
    fn find_in(directory: &Path, faults: &mut Vec<String>) {
        for file in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
            let name = file.file_stem().unwrap().to_str().unwrap();
            // The entry point in `bin` is the one other place that differs between systems.
            if ["sys", "bin", "tests"].contains(&name) {
                continue;
            } else if file.is_dir() {
                find_in(&file, faults);
            } else if file.extension().is_some_and(|it| it == "rs") {
                let code = tokens(&fs::read_to_string(&file).unwrap()).join(" ");
                let calls =
                    ["std :: os ::", "libc ::", "rustix ::", "windows_sys ::", "memmap2 ::"];
                let conditions = ["( unix )", "cfg ( windows )", "cfg ! ( windows )", "target_os"];
                let found = calls.iter().chain(&conditions).filter(|&words| code.contains(words));
                faults.extend(found.map(|words| format!("{} has {words}", file.display())));
            }
        }
    }
    let mut faults = Vec::new();
    find_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut faults);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
