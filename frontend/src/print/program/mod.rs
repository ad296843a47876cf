//! Writing whole programs, with their imports in place.

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::Spellings;
use super::sharing::{Abbreviations, Sharing};
use super::writer::{Annotations, Entity, Piece, Writer};
use super::{Style, layout};
use crate::limits::{self, Limit};
use crate::listing::Listing;
use crate::names::Symbol;
use crate::source::Span;
use crate::system::System;
use crate::tables::Tables;
use crate::typed::{Command, CommandKind, Origin, Program};
use crate::types::{Node, Type, TypeName, TypeVar};

mod commands;
mod namesakes;

use commands::Signature;

/// A command that will be printed, and what its printing needs.
struct Entry<'p> {
    command: &'p Command,
    signatures: Vec<Signature>,
    types: Vec<(Type, Vec<Symbol>)>,
    declared: Vec<Entity>,
    used: Vec<Entity>,
    abbreviations: Abbreviations,
    /// Whether it must not be read as a member of the run before it.
    needs_separator: bool,
}

/// The program as one self-contained file. Imported definitions that it never uses are left out.
pub fn show_program(
    tables: &mut Tables,
    program: &Program,
    unicode: bool,
) -> Result<Listing, (Span, Limit)> {
    show(tables, program, unicode, &[], is_optional, heading(program.system))
}

/// Every command of `excerpt`, which may use what it does not declare.
pub fn show_excerpt(
    tables: &mut Tables,
    excerpt: &Program,
    unicode: bool,
) -> Result<Listing, (Span, Limit)> {
    show(tables, excerpt, unicode, &[], |_| false, Listing::default())
}

/// As [`show_program`], with an abbreviation for each assumed type that has one of the `meanings`, and
/// with only those imported commands that declare something that is used.
pub fn show_model(
    tables: &mut Tables,
    program: &Program,
    unicode: bool,
    meanings: &[(TypeVar, Type)],
) -> Result<Listing, (Span, Limit)> {
    let is_imported = |command: &Command| command.origin != Origin::Main;
    show(tables, program, unicode, meanings, is_imported, heading(program.system))
}

/// The start of a file in `system`.
fn heading(system: System) -> Listing {
    let mut listing = Listing::default();
    if system != System::Unified {
        listing.push(&format!("#system {};\n", system.name()));
    }
    listing
}

/// Adds the program to `listing`.
fn show(
    tables: &mut Tables,
    program: &Program,
    unicode: bool,
    meanings: &[(TypeVar, Type)],
    is_optional: fn(&Command) -> bool,
    mut listing: Listing,
) -> Result<Listing, (Span, Limit)> {
    let style = Style { system: program.system, unicode };
    let entries = needed_entries(tables, style, program, meanings, is_optional);
    let mut entries = namesakes::hoist_imports(tables, entries);
    let mut sharing = Sharing::default();
    for Entry { command, types, declared, abbreviations, .. } in &mut entries {
        let own_data = if let CommandKind::Data(group) = &command.kind { &group[..] } else { &[] };
        *abbreviations = sharing.abbreviate(tables, types, own_data);
        for entity in declared {
            if let Entity::Type(TypeName::Var(var)) = *entity {
                sharing.global_vars.insert(var);
            }
        }
        if tables.types.renew_allowance() {
            return Err((command.span, Limit::Types));
        }
    }
    namesakes::separate_runs(tables, &mut entries);

    let as_they_are = FxHashMap::default();
    let mut writer = Writer { meanings, ..Writer::new(tables, style) };
    let mut ends = Vec::new();
    for run in entries.chunk_by(Entry::is_continued_by) {
        if run[0].needs_separator {
            writer.text("_ = unit;");
            ends.push(writer.pieces.len());
        }
        writer.annotations = Annotations::Shared(&as_they_are);
        for &alias in &run[0].abbreviations.declared {
            writer.abbreviation(alias);
            writer.pieces.extend([
                Piece::Declare(Entity::Type(TypeName::Alias(alias))),
                Piece::Text(";".into()),
            ]);
            ends.push(writer.pieces.len());
        }
        write_run(&mut writer, run, &mut ends)?;
    }

    let spellings = Spellings::choose(tables, &writer.pieces, 0);
    for (predefined, name) in spellings.renamed_predefined() {
        let parameter = if matches!(predefined, TypeName::Cell(_)) { " A" } else { "" };
        let given = tables.type_name(predefined);
        listing.push(&format!("{name}{parameter} = {given}{parameter};\n"));
    }
    let mut start = 0;
    for end in ends {
        let before = listing.text.len();
        layout::lay_out(&writer.pieces[start..end], &spellings, &mut listing);
        // A command of several lines is followed by an empty one.
        listing.push(if listing.text[before..].contains('\n') { "\n\n" } else { "\n" });
        start = end;
    }
    Ok(listing)
}

impl Entry<'_> {
    fn is_data(&self) -> bool {
        matches!(self.command.kind, CommandKind::Data(_))
    }

    fn is_def(&self) -> bool {
        !self.signatures.is_empty()
    }

    /// Whether a reader of the text takes the two commands for members of one run.
    fn is_continued_by(&self, next: &Entry) -> bool {
        let alike = (self.is_def() && next.is_def()) || (self.is_data() && next.is_data());
        alike && next.abbreviations.declared.is_empty() && !next.needs_separator
    }
}

fn write_run<'a>(
    writer: &mut Writer<'a>,
    run: &'a [Entry],
    ends: &mut Vec<usize>,
) -> Result<(), (Span, Limit)> {
    let declared = || run.iter().flat_map(|entry| entry.declared.iter().copied());
    let is_recursive = run[0].is_def() || run[0].is_data();
    if is_recursive {
        writer.pieces.extend(declared().map(Piece::Declare).chain(declared().map(Piece::Visible)));
    }
    for entry in run {
        writer.annotations = Annotations::Shared(&entry.abbreviations.replacements);
        writer.command(entry.command, &entry.signatures);
        if writer.pieces.len() > limits::PRINTED_PIECES {
            return Err((entry.command.span, Limit::Printing));
        }
        ends.push(writer.pieces.len());
    }
    if !is_recursive {
        writer.pieces.extend(declared().map(Piece::Declare));
    }
    Ok(())
}

/// Goes through the program backwards, to see what each command that stays has need of.
fn needed_entries<'p>(
    tables: &mut Tables,
    style: Style,
    program: &'p Program,
    meanings: &[(TypeVar, Type)],
    is_optional: fn(&Command) -> bool,
) -> Vec<Entry<'p>> {
    let (mut entries, mut needed) = (Vec::new(), FxHashSet::default());
    for command in program.commands.iter().rev() {
        let declared = declared_by(tables, &command.kind);
        if is_optional(command) && !declared.iter().any(|entity| needed.contains(entity)) {
            continue;
        }
        let signatures = commands::signatures(&mut tables.types, style.system, &command.kind);
        let mut writer = Writer { meanings, ..Writer::new(tables, style) };
        writer.annotations = Annotations::Collected(Vec::new());
        writer.command(command, &signatures);
        let mut used: Vec<Entity> = writer.pieces.iter().filter_map(Piece::used).collect();
        let Annotations::Collected(types) = writer.annotations else { continue };
        tables.types.for_each_distinct(types.iter().map(|root| root.0), |_, node| match *node {
            Node::Alias(alias, _) => used.push(Entity::Type(TypeName::Alias(alias))),
            Node::Data(data, _) => used.push(Entity::Type(TypeName::Data(data))),
            Node::Var(var) => used.push(Entity::Type(TypeName::Var(var))),
            Node::Top
            | Node::Bot
            | Node::Recursive(..)
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Base(_)
            | Node::Bound(_)
            | Node::Arrow(..)
            | Node::Quantified(_)
            | Node::Meet(..)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Cell(..)
            | Node::Hole
            | Node::Error => {}
        });
        needed.extend(used.iter().copied());
        entries.push(Entry {
            command,
            signatures,
            types,
            declared,
            used,
            abbreviations: Abbreviations::default(),
            needs_separator: false,
        });
    }
    entries.reverse();
    entries
}

/// Whether a command is not the main file's own, and has no effect.
fn is_optional(command: &Command) -> bool {
    let only_declares = match &command.kind {
        CommandKind::Abbreviate(_) | CommandKind::Data(_) => true,
        CommandKind::Define(_) | CommandKind::DefineRecursive(_) => {
            command.kind.terms().iter().all(|term| term.is_value())
        }
        CommandKind::Evaluate(..)
        | CommandKind::Assume(_)
        | CommandKind::Open(_)
        | CommandKind::Judgment(..) => false,
    };
    only_declares && command.origin != Origin::Main
}

fn declared_by(tables: &Tables, kind: &CommandKind) -> Vec<Entity> {
    let mut declared: Vec<Entity> = kind.defined().map(|(var, _)| Entity::Term(var)).collect();
    // `_` may be declared again and again, since nothing can use it.
    declared.retain(|entity| entity.given_name(tables) != "_");
    declared.extend(kind.declared_types().into_iter().map(Entity::Type));
    if let CommandKind::Data(group) = kind {
        declared.extend(
            group.iter().flat_map(|&data| tables.types.constructors(data)).map(Entity::Constructor),
        );
    }
    declared
}
