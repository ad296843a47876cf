//! No two modules of a crate import each other, directly or through others.
//!
//! A module counts as one with those inside it, which may use it freely. Imports are read from the
//! paths in the text, so a call of a method that another module defines is not seen.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names that lead to a module or an item from the root of its crate.
type Names = Vec<String>;

/// The paths that are written in each module.
type Crate = BTreeMap<Names, Vec<Names>>;

#[test]
fn no_crate_has_a_cycle_of_imports() {
    let manifest = include_str!("../Cargo.toml");
    let members = manifest.lines().find(|line| line.starts_with("default-members")).unwrap();
    let mut found = Vec::new();
    for member in members.split('"').skip(1).step_by(2) {
        let mut modules = Crate::new();
        read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(member).join("src"), &[], &mut modules);
        found.extend(cycles(&modules).iter().map(|import| format!("{member}: {import}")));
    }
    assert!(found.is_empty(), "these imports lie on cycles:\n{}", found.join("\n"));
}

#[test]
fn a_cycle_is_found_through_groups_inner_modules_and_exports() {
    let sources = [
        ("", "pub use b::Exported;"),
        ("a", "use crate::{c::inner::{One, Two}, d}; // crate::b"),
        ("b", "fn f() { super::a::g() }"),
        ("c", ""),
        ("c inner", "use super::super::Exported;"),
        ("d", ""),
    ];
    let module = |(name, text): (&str, _)| {
        (name.split_whitespace().map(String::from).collect(), paths(text))
    };
    assert_eq!(cycles(&sources.map(module).into()), ["a -> c", "b -> a", "c -> b"]);
}

fn read(folder: &Path, module: &[String], modules: &mut Crate) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let mut name = module.to_vec();
        name.extend((!["lib", "mod"].contains(&stem)).then(|| stem.to_owned()));
        if stem == "tests" {
            continue;
        } else if path.is_dir() {
            read(&path, &name, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            modules.insert(name, paths(text.split("#[cfg(test)]\nmod tests {").next().unwrap()));
        }
    }
}

/// Every path outside a comment, with `a::{b, c}` spelled out as `a::b` and `a::c`.
fn paths(text: &str) -> Vec<Names> {
    let code: Vec<_> = text.lines().filter_map(|line| line.split("//").next()).collect();
    let (mut paths, mut path, mut groups) = (Vec::new(), Names::new(), Vec::<Names>::new());
    let is_mark = |character: char| !character.is_alphanumeric() && character != '_';
    for piece in code.join(" ").replace("::", "∷").split_inclusive(is_mark) {
        let word = piece.trim_end_matches(is_mark);
        path.extend((!word.is_empty()).then(|| word.to_owned()));
        match &piece[word.len()..] {
            "∷" => continue,
            "{" if word.is_empty() && !path.is_empty() => groups.push(path),
            mark => {
                paths.extend((!word.is_empty()).then_some(path));
                groups.pop_if(|_| mark == "}");
            }
        }
        path = groups.last().cloned().unwrap_or_default();
    }
    paths
}

/// The module that defines what `path` means in the module `from`.
fn resolve(modules: &Crate, from: &[String], path: &[String]) -> Names {
    let child = |module: &[String], name: &String| {
        Some([module, std::slice::from_ref(name)].concat()).filter(|it| modules.contains_key(it))
    };
    let mut module = from.to_vec();
    for name in path {
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ if let Some(inner) = child(&module, name) => module = inner,
            _ => {
                let mut inward = modules[&module]
                    .iter()
                    .filter(|it| it.len() > 1 && child(&module, &it[0]).is_some());
                let export = inward.find(|it| it.last() == Some(name));
                return export.map_or(module.clone(), |export| resolve(modules, &module, export));
            }
        }
    }
    module
}

/// The imports between sibling modules from which further imports lead back.
fn cycles(modules: &Crate) -> Vec<String> {
    let mut imports = BTreeSet::new();
    for (from, paths) in modules {
        for path in paths.iter().filter(|path| ["crate", "super"].contains(&path[0].as_str())) {
            let to = resolve(modules, from, path);
            if let Some(fork) = from.iter().zip(&to).position(|(own, other)| own != other) {
                imports.insert((from[..=fork].join("::"), to[..=fork].join("::")));
            }
        }
    }
    let reaches = |start: &String, goal: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(next) = pending.pop() {
            let onward = imports.iter().filter(|(from, to)| from == next && seen.insert(to));
            pending.extend(onward.map(|(_, to)| to));
        }
        seen.contains(goal)
    };
    let on_cycles = imports.iter().filter(|(from, to)| reaches(to, from));
    on_cycles.map(|(from, to)| format!("{from} -> {to}")).collect()
}
