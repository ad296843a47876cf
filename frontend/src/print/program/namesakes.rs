//! Arranges a program so that declarations with one name can each keep it.
//!
//! Values print with the names of their constructors, so renaming one would change the output.

use rustc_hash::FxHashSet;

use super::{Entry, is_optional};
use crate::print::writer::Entity;
use crate::tables::Tables;

fn names<'a>(tables: &'a Tables, entry: &'a Entry) -> impl Iterator<Item = (&'a str, bool)> {
    entry.declared.iter().map(|entity| (entity.given_name(tables), entity.is_type()))
}

/// If a constructor is shadowed, moves imported definitions to the start, where they still see it.
pub(super) fn hoist_imports<'p>(tables: &Tables, entries: Vec<Entry<'p>>) -> Vec<Entry<'p>> {
    let mut seen = FxHashSet::default();
    let declared = entries.iter().flat_map(|entry| &entry.declared);
    let mut constructors = declared.filter(|entity| matches!(entity, Entity::Constructor(_)));
    if constructors.all(|constructor| seen.insert(constructor.given_name(tables))) {
        return entries;
    }
    let (mut late_entities, mut late_names) =
        (FxHashSet::<Entity>::default(), FxHashSet::default());
    let mut moves = Vec::new();
    for entry @ Entry { command, used, declared, .. } in &entries {
        let can_move = is_optional(command)
            && used.iter().all(|entity| !late_entities.contains(entity))
            && names(tables, entry).all(|name| !late_names.contains(&name));
        if !can_move {
            late_entities.extend(declared);
            late_names.extend(names(tables, entry));
        }
        moves.push(can_move);
    }
    let (early, late): (Vec<_>, Vec<_>) = entries.into_iter().zip(moves).partition(|it| it.1);
    early.into_iter().chain(late).map(|(entry, _)| entry).collect()
}

/// Ends a run of `def` or `data` before each member that declares a name again.
pub(super) fn separate_runs(tables: &Tables, entries: &mut [Entry]) {
    let (mut in_run, mut repeats) = (FxHashSet::default(), Vec::new());
    for (index, entry) in entries.iter().enumerate() {
        let continues = index > 0 && entries[index - 1].is_continued_by(entry);
        let is_repeat = continues && names(tables, entry).any(|name| in_run.contains(&name));
        if is_repeat || !continues {
            in_run = FxHashSet::default();
        }
        in_run.extend(names(tables, entry));
        repeats.push(is_repeat);
    }
    entries.iter_mut().zip(repeats).for_each(|(entry, repeats)| entry.needs_separator = repeats);
}
