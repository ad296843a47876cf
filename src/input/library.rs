//! The standard library, which is part of the binary.

macro_rules! modules {
    ($($name:literal)+) => {
        [$((concat!("std/", $name), include_str!(concat!("../../std/", $name, ".fsub")))),+]
    };
}

const MODULES: &[(&str, &str)] = &modules!(
    "array" "buffer" "church" "list" "map" "math" "option" "result" "set" "string" "table" "vector"
);

/// A program may have a file of its own at one of these paths, from before the library had it.
pub const YIELDING: [&str; 4] = ["std/buffer", "std/set", "std/table", "std/vector"];

pub fn paths() -> Vec<&'static str> {
    MODULES.iter().map(|module| module.0).collect()
}

/// The path and the text of the module that `path` names.
pub fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let path = path.strip_suffix(".fsub").unwrap_or(path);
    MODULES.iter().copied().find(|module| module.0 == path)
}

/// The module that defines `name`. This is only advice, so it goes by the layout of the text.
pub fn defining(name: &str) -> Option<&'static str> {
    let defines = |line: &str| {
        let mut words = line.split([' ', ';']);
        match words.next() {
            Some("def") => words.next() == Some(name),
            Some("data") => words
                .zip(line.split(' '))
                .any(|(word, before)| word == name && matches!(before, "data" | "=" | "|")),
            first => first == Some(name),
        }
    };
    MODULES.iter().find(|module| module.1.lines().any(defines)).map(|module| module.0)
}
