//! Arranges a program so that declarations with one name can each keep it.
//!
//! Values print with the names of their constructors, so renaming one would change the output.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, is_optional};
use crate::print::writer::Entity;
use crate::tables::Tables;

fn names<'a>(tables: &'a Tables, entry: &'a Entry) -> impl Iterator<Item = (&'a str, bool)> {
    entry.declared.iter().map(|entity| (entity.given_name(tables), entity.is_type()))
}

/// If a constructor is shadowed, moves each imported definition up to just after what it uses, so
/// that it comes before the shadowing if it can.
pub(super) fn hoist_imports<'p>(tables: &Tables, entries: Vec<Entry<'p>>) -> Vec<Entry<'p>> {
    let mut seen = FxHashSet::default();
    let declared = entries.iter().flat_map(|entry| &entry.declared);
    let mut constructors = declared.filter(|entity| matches!(entity, Entity::Constructor(_)));
    if constructors.all(|constructor| seen.insert(constructor.given_name(tables))) {
        return entries;
    }
    // An entry that stays has a rank of its own, and one that moves has that of what it follows.
    let (mut ranks, mut rank_of, mut taken) =
        (Vec::new(), FxHashMap::default(), FxHashSet::default());
    for (index, entry) in entries.iter().enumerate() {
        let shadows = names(tables, entry).any(|name| taken.contains(&name));
        let rank = match is_optional(entry.command) && !shadows {
            true => entry.used.iter().filter_map(|used| rank_of.get(used)).copied().max(),
            false => Some(index),
        };
        ranks.push(rank);
        rank_of.extend(entry.declared.iter().filter_map(|&entity| Some((entity, rank?))));
        taken.extend(names(tables, entry));
    }
    let mut ranked: Vec<_> = ranks.into_iter().zip(entries).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, entry)| entry).collect()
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
