//! From the names that a user asks for to definitions.

use std::collections::{BTreeMap, BTreeSet};

use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::typed::Program;

use super::definitions::{Definition, definitions};
use crate::pipeline::Compiler;

const MAX_SUGGESTIONS: usize = 3;

/// The definitions with these `names`, each once and in the order of the program, or else an error
/// for each name that has none. `compiler` has just checked `program`.
pub fn select(
    compiler: &Compiler,
    program: &Program,
    names: &[String],
) -> Result<Vec<Definition>, Vec<Diagnostic>> {
    let all = definitions(&compiler.tables, program);
    let (mut chosen, mut errors) = (BTreeMap::new(), Vec::new());
    for name in names {
        let found = meanings(compiler, &all, name);
        errors.extend(found.is_empty().then(|| unknown(compiler, &all, name)));
        chosen.extend(found.into_iter().map(|index| (index, as_asked(&all[index], name))));
    }
    if errors.is_empty() { Ok(chosen.into_values().collect()) } else { Err(errors) }
}

/// `definition` with the qualifier by which it was asked for, for notes to repeat.
fn as_asked(definition: &Definition, asked: &str) -> Definition {
    let name = if unqualified(asked) == definition.name { asked } else { &definition.name };
    Definition { name: name.to_owned(), ..definition.clone() }
}

/// The indices of all that the main file defines as `name`. Failing that, of what the name means at
/// the end of that file; failing that, of all that any file defines so.
fn meanings(compiler: &Compiler, all: &[Definition], name: &str) -> Vec<usize> {
    let binders = compiler.environment.binders_of(&compiler.tables, name);
    let readings: [&dyn Fn(&Definition) -> bool; 3] = [
        &|definition| definition.is_own && definition.name == name,
        &|definition| binders.contains(&definition.binder),
        &|definition| definition.name == name,
    ];
    let matching = |fits: &dyn Fn(&Definition) -> bool| {
        (0..all.len()).filter(|&index| fits(&all[index])).collect::<Vec<_>>()
    };
    readings.into_iter().map(matching).find(|found| !found.is_empty()).unwrap_or_default()
}

fn unknown(compiler: &Compiler, all: &[Definition], name: &str) -> Diagnostic {
    let message = format!("`--only` names `{name}`, which the program does not define");
    let error = Diagnostic::error(Code::UnknownName, message);
    let in_scope = || compiler.environment.names_in_scope(&compiler.tables);
    if in_scope().any(|known| known == name) {
        return error.note(format!("`{name}` is predefined, so it has no definition to print"));
    }
    let qualified = in_scope().filter(|known| known.contains('.'));
    let known = all.iter().map(|definition| definition.name.as_str()).chain(qualified);
    match &nearest(name, known)[..] {
        [] => error
            .note("it takes the names of top-level definitions, and prints their local ones too"),
        near => error.note(format!("did you mean `{}`?", near.join("` or `"))),
    }
}

/// Those of `known` that `name` most likely misspells, whether in its qualifier or after it.
fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let distance =
        |one: &str, other: &str| strsim::osa_distance(&one.to_lowercase(), &other.to_lowercase());
    let tolerance = (unqualified(name).chars().count() / 3).clamp(1, 3);
    let near = known.filter(|other| distance(unqualified(name), unqualified(other)) <= tolerance);
    let ranked: BTreeSet<_> = near.map(|other| (distance(name, other), other)).collect();
    // `merge` adds nothing after `Heap.merge`.
    let mut seen = BTreeSet::new();
    let distinct = ranked.into_iter().filter(|(_, other)| seen.insert(unqualified(other)));
    distinct.take(MAX_SUGGESTIONS).map(|(_, other)| other).collect()
}

fn unqualified(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(_, plain)| plain)
}
